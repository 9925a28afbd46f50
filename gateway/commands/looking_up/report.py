"""What a lookup says of each entry: a row of the report, and the lines for standard error."""

import codecs
from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from crosswalks.formats import spreadsheet
from crosswalks.options import Options
from crosswalks.record import Record
from gateway.federation.summaries import public_summary
from gateway.lookup.finding import Outcome
from gateway.lookup.lists import Entry

_COLUMNS = (
    "line",
    "input",
    "status",
    "type",
    "target",
    "id",
    "holders",
    "candidates",
    "title",
    "note",
)
_MOST_LISTED = 20


class LookupReport:
    def __init__(self, file: BinaryIO | None) -> None:
        self.counts: Counter[str] = Counter()
        self._file = file
        self._missing: list[str] = []
        if file is not None:  # without the mark, Excel does not read UTF-8
            file.write(codecs.BOM_UTF8 + spreadsheet.row([*_COLUMNS, "number"]).encode())

    def add(self, entry: Entry, outcome: Outcome, options: Options | None) -> None:
        """`options` are those of the target that gave the record, if there is one."""
        self.counts[outcome.status] += 1
        if outcome.status != "found" and len(self._missing) < _MOST_LISTED:
            facts = [f"line {entry.line}", entry.text[:60], outcome.status, outcome.note]
            self._missing.append(": ".join(filter(None, facts)))
        if self._file is None:
            return
        cells = {"line": str(entry.line), "input": entry.text, "status": outcome.status}
        cells |= {"type": outcome.number.kind if outcome.number else "", "note": outcome.note}
        if (hit := outcome.hit) and options and isinstance(hit.content, Record):
            titles = public_summary(hit.content, options).titles
            cells |= {
                "target": hit.sources[0].target,
                "id": hit.id,
                "holders": " ".join(dict.fromkeys(source.target for source in hit.sources)),
                "candidates": str(outcome.candidates),
                "title": titles[0].proper.shown if titles else "",
            }
        row = spreadsheet.row(cells.get(column, "") for column in _COLUMNS)
        # For programs: only letters and digits, so it needs no apostrophe to be safe.
        number = outcome.number.value if outcome.number else ""
        self._file.write(f"{row.rstrip()},{number}\r\n".encode(errors="replace"))

    @property
    def missing(self) -> int:
        return self.counts.total() - self.counts["found"]

    def problems(self) -> Iterator[str]:
        yield from self._missing
        if (more := self.missing - len(self._missing)) > 0:
            where = "the report has them all" if self._file else "--report FILE.csv lists them all"
            yield f"and {more:,} more: {where}"

    def summary(self) -> str:
        others = [
            f"{count:,} {key}" for key, count in sorted(self.counts.items()) if key != "found"
        ]
        found = f"Found {self.counts['found']:,} of {self.counts.total():,}"
        return f"{found}: {', '.join(others)}." if others else f"{found}."
