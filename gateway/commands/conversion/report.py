"""What became of each record: the report's lines, the failures, and the closing summary."""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, get_args

from crosswalks.record import Note, NoteKind, Record
from gateway.commands.common import escape_controls

_KINDS: tuple[NoteKind, ...] = get_args(NoteKind)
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
        self._routes: dict[tuple[str, str], int] = defaultdict(int)
        self._records: dict[str, int] = defaultdict(int)
        self._notes: dict[str, dict[str, int]] = {kind: defaultdict(int) for kind in _KINDS}

    def written(self, source: Record, flavour: str, notes: Sequence[Note]) -> None:
        """Count a record that was written in `flavour`."""
        self.read += 1
        self._routes[source.flavour, flavour] += 1
        for note in notes:
            self._notes[note.kind][note.tag] += 1
        for kind in {note.kind for note in notes}:
            self._records[kind] += 1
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

    def summary(self) -> Iterator[str]:
        """The lines printed at the end."""
        lost = f"; {self.failed:,} not written" if self.failed else ""
        yield f"Wrote {self.read - self.failed:,} of {_count(self.read, 'record')}{lost}."
        for (source, flavour), count in Counter(self._routes).most_common():
            route = source if source == flavour else f"{source} to {flavour}"
            yield f"  {route}: {count:,}"
        for kind in _KINDS:
            if kind in self._records:
                records = _count(self._records[kind], "record")
                yield f"  {kind} in {records}: {self._commonest_tags(kind)}"
        if self._records and not self._file:
            yield "--report FILE gives the details for each record."

    def _commonest_tags(self, kind: str) -> str:
        counts = Counter(self._notes[kind]).most_common()
        shown = [f"{_TAG_NAMES.get(tag, tag)} ({count:,})" for tag, count in counts[:_TAGS_SHOWN]]
        more = len(counts) - len(shown)
        return ", ".join(shown) + (f" and {_count(more, 'other tag')}" if more else "")
