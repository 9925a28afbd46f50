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


class Outcomes:
    """What became of the records of one batch.

    They are numbered from 1, since the process that converts them does not know how many came
    before. The counters are keyed by flavour, heading and tag, so they do not grow with the input.
    """

    def __init__(self, with_lines: bool) -> None:
        self._with_lines = with_lines
        self.read = self.failed = self.doubted = 0
        self.is_cut = False
        """Whether the last of them says that the input is cut short."""
        self.first_doubt: tuple[int, str] | None = None
        self.routes: dict[tuple[str, str], int] = defaultdict(int)
        self.records: dict[str, int] = defaultdict(int)
        self.notes: dict[tuple[str, str], int] = defaultdict(int)
        self.messages: list[tuple[int | None, str]] = []
        """For standard error, each with the number of the record that it is about, if any."""
        self.lines: list[bytes] = []
        """For the report file: a JSON object for each record, without its number."""

    def written(self, source: Record, flavour: str, notes: Sequence[Note]) -> None:
        """Count a record that was written in `flavour`."""
        self.read += 1
        self.routes[source.flavour, flavour] += 1
        if source.notes and (doubt := doubt_about(source)):
            self.doubted += 1
            self.first_doubt = self.first_doubt or (self.read, doubt)
        headings = set()
        for note in notes:
            is_escape = note.tag == "charset" and note.kind == "parked"
            heading = _ESCAPED if is_escape else _HEADINGS[note.kind, isinstance(note, FieldNote)]
            self.notes[heading, note.tag] += 1
            headings.add(heading)
        for heading in headings:
            self.records[heading] += 1
        if self._with_lines:
            self.lines.append(_line(source, flavour, notes, None))

    def refused(self, source: Record | None, cause: str) -> None:
        """Count a failure. `source` is `None` for a record that could not be read."""
        self.read += 1
        self.failed += 1
        name = f" (001 {source.identifier[:60]})" if source and source.identifier else ""
        self.messages.append((self.read, f"{name}: {cause}".replace("\n", " ")))
        if self._with_lines:
            self.lines.append(_line(source, None, source.notes if source else (), cause))

    def remark(self, message: str) -> None:
        self.messages.append((None, message))


def _line(
    source: Record | None, flavour: str | None, notes: Sequence[Note], error: str | None
) -> bytes:
    line: dict[str, Any] = {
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
    return json.dumps(line, ensure_ascii=False).encode(errors="replace")


class ConversionReport:
    """Adds up the batches' outcomes, prints their failures, and writes their lines to `file`."""

    def __init__(self, file: BinaryIO | None) -> None:
        self._file = file
        self.read = self.failed = 0
        self.is_cut = False
        self._doubted, self._first_doubt = 0, ""
        self._routes: Counter[tuple[str, str]] = Counter()
        self._records: Counter[str] = Counter()
        self._notes: Counter[tuple[str, str]] = Counter()

    def add(self, batch: Outcomes) -> None:
        for number, message in batch.messages:
            say(message if number is None else f"record {self.read + number}{message}")
        if self._file:
            for number, line in enumerate(batch.lines, self.read + 1):
                self._file.write(b'{"record": %d, %b\n' % (number, line[1:]))
        if batch.first_doubt and not self._first_doubt:
            number, doubt = batch.first_doubt
            self._first_doubt = f"In record {self.read + number}, {doubt}."
        if batch.read:
            self.is_cut = batch.is_cut
        self.read += batch.read
        self.failed += batch.failed
        self._doubted += batch.doubted
        self._routes.update(batch.routes)
        self._records.update(batch.records)
        self._notes.update(batch.notes)

    def warnings(self) -> Iterator[str]:
        """The lines printed at the end even with `-q`."""
        if self._doubted:
            records = _count(self._doubted, "record")
            yield f"warning: {records} may have wrong letters. {self._first_doubt}"

    def summary(self) -> Iterator[str]:
        """The lines printed at the end."""
        lost = f"; {self.failed:,} not written" if self.failed else ""
        yield f"Wrote {self.read - self.failed:,} of {_count(self.read, 'record')}{lost}."
        for (source, flavour), count in self._routes.most_common():
            route = source if source == flavour else f"{source} to {flavour}"
            yield f"  {route}: {count:,}"
        for heading in _LINES:
            if heading in self._records:
                records = _count(self._records[heading], "record")
                yield f"  {heading} in {records}: {self._commonest_tags(heading)}"
        if self._records and not self._file:
            yield "--report FILE gives the details for each record."

    def _commonest_tags(self, heading: str) -> str:
        counts = [(tag, n) for (its, tag), n in self._notes.most_common() if its == heading]
        shown = [f"{_TAG_NAMES.get(tag, tag)} ({count:,})" for tag, count in counts[:_TAGS_SHOWN]]
        more = len(counts) - len(shown)
        return ", ".join(shown) + (f" and {_count(more, 'other tag')}" if more else "")
