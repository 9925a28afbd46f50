"""The demo's records: real books, described by a model from its own knowledge of them.

Each flavour has a text file with a field to a line and a blank line between records. `$` starts
a subfield, `#` is a blank in indicators and coded data, and braces enclose non-filing words.
"""

from importlib.resources import files
from pathlib import Path

from crosswalks.formats import iso2709
from crosswalks.record import DELIMITER, Field, Record

_NOTATION = str.maketrans({"$": DELIMITER, "#": " ", "{": "\x98", "}": "\x9c"})


def records(flavour: str) -> list[Record]:
    text = files(__package__).joinpath(f"{flavour}.txt").read_text(encoding="utf-8")
    found = []
    for block in text.strip().translate(_NOTATION).split("\n\n"):
        leader, *fields = [Field(line[:3], line[4:]) for line in block.split("\n")]
        found.append(Record(leader.text, fields, flavour))
    return found


def write(flavour: str, folder: Path) -> Path:
    """Export one catalogue as a library would: a file of ISO 2709."""
    path = folder / f"{flavour}.mrc"
    path.write_bytes(b"".join(iso2709.write(record) for record in records(flavour)))
    return path
