"""Reads the files of `benchmarks.charsets` through the Python API of any release.

It takes a pickled list of files on standard input. For each it gives every record's text, or `None`
if it was refused, and whether the user was told to name the character set.
"""

import pickle
import sys

from crosswalks import api

Outcome = tuple[list[str] | None, bool]


def read(data: bytes) -> list[Outcome]:
    outcomes: list[Outcome] = []
    notes: list[api.Note] = []

    def refused(error: Exception) -> None:
        outcomes.append((None, "--in-charset" in str(error)))

    for record in api.read(data, notes=notes, on_error=refused):
        texts = [field["a"] for field in record.fields if field.tag in ("200", "245", "300", "500")]
        outcomes.append((texts, any("--in-charset" in note.detail for note in notes)))
        notes.clear()
    return outcomes


if __name__ == "__main__":
    pickle.dump(list(map(read, pickle.load(sys.stdin.buffer))), sys.stdout.buffer)
