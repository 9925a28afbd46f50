"""The best record for one entry of a list."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from adapters.catalog import Catalog, Hit, TargetReport
from crosswalks.errors import RequestError, TarjomanError
from crosswalks.query.tree import Query, Term
from crosswalks.search.fullness import fullness
from crosswalks.search.summary import Summary
from gateway.federation.summaries import hit_summary
from gateway.lookup.lists import Entry
from gateway.lookup.numbers import NAMES, Number

Status = Literal["found", "not found", "invalid", "unknown", "not written"]

_MOST_CANDIDATES = 50
_SCHEMES = {"isbn": "isbn", "issn": "issn", "lccn": "lccn", "oclc": "OCoLC"}


class Outcome(NamedTuple):
    status: Status
    """`unknown` means that a target which may hold it gave no answer, and `not written` that
    the record has no form in the format asked for."""
    number: Number | None = None
    hit: Hit | None = None
    candidates: int = 0
    """How many records have the number, counting each holder's."""
    note: str = ""
    reports: Sequence[TargetReport] = ()

    @property
    def failures(self) -> list[TargetReport]:
        """The targets that might answer another time."""
        return _failures(self.reports)


async def look_up(catalog: Catalog, entry: Entry, prefer_fullest: bool = False) -> Outcome:
    """Try each number that the entry can be, until one is found. It raises no `TarjomanError`."""
    misses = []
    for number in entry.numbers:
        outcome = await _find(catalog, number, prefer_fullest)
        if outcome.status == "found":
            return outcome
        misses.append(outcome)
    for miss in misses:
        if miss.status == "unknown" and miss.failures:
            return miss
    if entry.problem or not misses:
        return Outcome("invalid", note=entry.problem)
    return next((miss for miss in misses if miss.status == "not found"), misses[0])


async def _find(catalog: Catalog, number: Number, prefer_fullest: bool) -> Outcome:
    query = Query(Term(number.kind, number.value))
    try:
        found = await catalog.search(query, 0, _MOST_CANDIDATES)
        hits: list[Hit] = []
        while len(hits) < min(found.count, _MOST_CANDIDATES):
            hits += await found.fetch(len(hits), _MOST_CANDIDATES - len(hits))
    except RequestError as error:
        note = f"no target can search for an {NAMES[number.kind]}: {error}"
        return Outcome("unknown", number, note=note, reports=error.reports)
    except TarjomanError as error:
        reports = error.reports or [TargetReport("", "error", message=str(error))]
        return Outcome("unknown", number, note=str(error), reports=reports)

    notes = [
        f"{report.name}: {report.message}" for report in found.reports if report.status != "ok"
    ]
    owners = [hit for hit in hits if number.value in _own_numbers(hit, number)]
    # A record that has other numbers of this kind is another edition, which only mentions this one.
    silent = [hit for hit in hits if _summaries(hit) and not _own_numbers(hit, number)]
    if candidates := owners or silent:
        best = max(candidates, key=_fullness) if prefer_fullest else candidates[0]
        if not owners:
            notes.insert(0, f"the record does not give this {NAMES[number.kind]} as its own")
        count = sum(len(hit.sources) for hit in candidates)
        return Outcome("found", number, best, count, "; ".join(notes), found.reports)
    if unread := [hit for hit in hits if not _summaries(hit)]:
        note = "; ".join(notes) or str(unread[0].content)
        reports = [*found.reports, TargetReport("", "error", message=note)]
        return Outcome("unknown", number, note=note, reports=reports)
    if hits:
        holder = " ".join(hits[0].sources[0]).strip()
        notes.insert(0, f"{holder} mentions it, but has another {NAMES[number.kind]} as its own")
    status: Status = "unknown" if _failures(found.reports) else "not found"
    return Outcome(status, number, note="; ".join(notes), reports=found.reports)


def _failures(reports: Sequence[TargetReport]) -> list[TargetReport]:
    return [report for report in reports if report.status not in ("ok", "unsupported")]


def _summaries(hit: Hit) -> list[Summary]:
    return [each for each in map(hit_summary, hit.members or [hit]) if each is not None]


def _own_numbers(hit: Hit, number: Number) -> set[str]:
    """Those of this kind. A book in a series has its ISBN and not the series' ISSN as its own."""
    own: set[str] = set()
    for summary in _summaries(hit):
        own |= summary.identifiers.get(_SCHEMES[number.kind], frozenset())
        if number.kind == "issn" and summary.level not in ("s", "i"):
            own.add("not a serial")
    return own


def _fullness(hit: Hit) -> int:
    summary = hit_summary(hit)
    return fullness(summary.record) if summary else 0
