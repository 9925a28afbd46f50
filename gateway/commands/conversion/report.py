"""What became of each record: the report's lines, the failures, and the closing summary."""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, get_args

from crosswalks.charsets.detect import doubt_about
from crosswalks.record import FieldNote, Note, NoteKind, Record
from gateway.commands.common import escape_controls

_KINDS: tuple[NoteKind, ...] = get_args(NoteKind)
_HEADINGS = {
    ("repaired", False): "repaired",
    ("guessed", False): "guessed",
    ("parked", True): "whole fields moved to 886",
    ("parked", False): "details moved to 886",
    ("dropped", True): "whole fields left out",
    ("dropped", False): "details left out (not the field itself)",
}
"""The summary's lines, by the kind of note and whether it is about a whole field."""
_ESCAPED = "characters written as &#x...;"
_LINES = (*_HEADINGS.values(), _ESCAPED)
_TAG_NAMES = {"LDR": "structure", "charset": "character set"}
_TAGS_SHOWN = 8


def say(line: str) -> None:
    """Print a line on standard error, with control characters made harmless."""
    print(escape_controls(line), file=sys.stderr)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class ConversionReport:
    """Counts outcomes for the summary, and writes a JSON line for each to `file`, if given.

    The counters are keyed by flavour, kind of note and tag, so they do not grow with the input.
    """

    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self.read = 0
        self.failed = 0
        self._doubted, self._first_doubt = 0, ""
        self._routes: dict[tuple[str, str], int] = defaultdict(int)
        self._records: dict[str, int] = defaultdict(int)
        self._notes: dict[str, dict[str, int]] = {h: defaultdict(int) for h in _LINES}

    def written(self, source: Record, flavour: str, notes: Sequence[Note]) -> None:
        """Count a record that was written in `flavour`."""
        self.read += 1
        self._routes[source.flavour, flavour] += 1
        if source.notes and (doubt := doubt_about(source)):
            self._doubted += 1
            self._first_doubt = self._first_doubt or f"In record {self.read}, {doubt}."
        headings = set()
        for note in notes:
            is_escape = note.tag == "charset" and note.kind == "parked"
            heading = _ESCAPED if is_escape else _HEADINGS[note.kind, isinstance(note, FieldNote)]
            self._notes[heading][note.tag] += 1
            headings.add(heading)
        for heading in headings:
            self._records[heading] += 1
        if self._file:
            self._write_line(self._file, source, flavour, notes, None)

    def refused(self, source: Record | None, cause: str) -> None:
        """Count and print a failure. `source` is `None` for a record that could not be read."""
        self.read += 1
        self.failed += 1
        name = f" (001 {source.identifier[:60]})" if source and source.identifier else ""
        say(f"record {self.read}{name}: {cause}".replace("\n", " "))
        if self._file:
            self._write_line(self._file, source, None, source.notes if source else (), cause)

    def _write_line(
        self,
        file: BinaryIO,
        source: Record | None,
        flavour: str | None,
        notes: Sequence[Note],
        error: str | None,
    ) -> None:
        line: dict[str, Any] = {
            "record": self.read,
            "id": (source.identifier or None) if source else None,
            "from": source.flavour if source else None,
            "to": flavour,
            "written": error is None,
        }
        if error is not None:
            line["error"] = error
        line |= {kind: [] for kind in _KINDS}
        for kind, tag, detail in notes:
            line[kind].append({"tag": tag, "detail": detail})
        file.write(json.dumps(line, ensure_ascii=False).encode(errors="replace") + b"\n")

    def warnings(self) -> Iterator[str]:
        """The lines printed at the end even with `-q`."""
        if self._doubted:
            records = _count(self._doubted, "record")
            yield f"warning: {records} may have wrong letters. {self._first_doubt}"

    def summary(self) -> Iterator[str]:
        """The lines printed at the end."""
        lost = f"; {self.failed:,} not written" if self.failed else ""
        yield f"Wrote {self.read - self.failed:,} of {_count(self.read, 'record')}{lost}."
        for (source, flavour), count in Counter(self._routes).most_common():
            route = source if source == flavour else f"{source} to {flavour}"
            yield f"  {route}: {count:,}"
        for heading in _LINES:
            if heading in self._records:
                records = _count(self._records[heading], "record")
                yield f"  {heading} in {records}: {self._commonest_tags(heading)}"
        if self._records and not self._file:
            yield "--report FILE gives the details for each record."

    def _commonest_tags(self, heading: str) -> str:
        counts = Counter(self._notes[heading]).most_common()
        shown = [f"{_TAG_NAMES.get(tag, tag)} ({count:,})" for tag, count in counts[:_TAGS_SHOWN]]
        more = len(counts) - len(shown)
        return ", ".join(shown) + (f" and {_count(more, 'other tag')}" if more else "")
