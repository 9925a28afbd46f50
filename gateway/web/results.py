"""The result that a request reads, and the records in it that links and tick boxes name.

Links carry the result's id, so later pages, records and downloads come from the result that the
visitor saw. If it has gone, the search is made again, and a record is then recognised by its holder
and its control number. Another record is never given in its place.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

from adapters.catalog import Hit, ResultSet, TargetReport
from adapters.service import Database, Reader
from crosswalks.errors import ResultGone, TargetError, TarjomanError, Unsupported
from crosswalks.query.tree import RELEVANCE, Query
from crosswalks.record import Record
from gateway.cache.cached_result import CachedResult
from gateway.web.form import Reference
from gateway.web.language import N_, FormError
from gateway.web.listing import Listing

_SEARCHED_FOR_A_MOVED_RECORD = 200


class Located(NamedTuple):
    n: int
    merged: Hit
    """The hit at that position, with every holder."""
    hit: Hit
    """The chosen holder's record. For the first holder it is the merged hit."""

    @property
    def reference(self) -> Reference:
        return Reference.to(self.n, self.hit)

    @property
    def record(self) -> Record:
        assert isinstance(self.hit.content, Record)
        return self.hit.content


class Results:
    def __init__(self, found: ResultSet, query: Query, chosen: Sequence[str]) -> None:
        self.found = found
        self._chosen = chosen
        self._hits: dict[int, Hit] = {}
        # Folding editions would undo an order by title, name or date.
        folds = query.sort in ((), (RELEVANCE,))
        works = found.result.snapshot.works if folds and isinstance(found, CachedResult) else ""
        self.listing = Listing(found.count, works.split())

    @classmethod
    async def open(
        cls,
        database: Database,
        query: Query,
        chosen: Sequence[str],
        id: str,
        page: tuple[int, int],
        reader: Reader,
    ) -> "Results":
        """Return the result with this id, or else search. Raises `TarjomanError`.

        `chosen` are the targets that the query is narrowed to, and `page` is the start and the
        size of the first fetch.
        """
        try:
            found, asked = await database.named(id) if id else (None, None)
        except ResultGone:
            found, asked = None, None
        if found is None or asked is None or asked.root != query.root:
            found, _ = await database.page(query, *((0, 0) if id else page), reader)
        results = cls(found, query, chosen)
        results._require_an_answer()
        return results

    @property
    def reports(self) -> list[TargetReport]:
        return chosen_reports(self.found.reports, self._chosen)

    async def hits(self, positions: Iterable[int]) -> dict[int, Hit]:
        """Return the hit at each position. One that does not come in time holds that error."""
        wanted = {n for n in positions if n <= self.found.count}
        missing = wanted - self._hits.keys()
        while missing:
            first = last = min(missing)
            while last + 1 in missing:
                last += 1
            try:
                hits = await self.found.fetch(first - 1, last - first + 1)
            except TargetError as error:
                hits = [Hit(error)] * (last - first + 1)
            self._hits.update(enumerate(hits or [Hit(TargetError("no record came"))], first))
            missing -= self._hits.keys()
        return {n: self._hits[n] for n in wanted}

    async def locate(self, reference: Reference) -> Located:
        """Return the record, or raise `FormError` or the error that stands in its place."""
        there = await self.hits([reference.n])
        located = next(_among(there, reference), None)
        if located is None and reference.id:
            first = await self.hits(range(1, _SEARCHED_FOR_A_MOVED_RECORD + 1))
            moved = list(_among(first, reference))
            located = moved[0] if len(moved) == 1 else None  # catalogues may share a number
        if located is not None and isinstance(located.hit.content, Record):
            return located
        for hit in [located.hit] if located else there.values():
            if isinstance(hit.content, TarjomanError):
                raise copy(hit.content)
        raise FormError(N_("The results have changed since this link was made. Search again."))

    def _require_an_answer(self) -> None:
        """A target that was left out answers with no hits, which must not hide the others' fate."""
        reports = self.reports
        if self.found.count or not reports or any(each.status == "ok" for each in reports):
            return
        is_refused = all(each.status == "unsupported" for each in reports)
        causes = "; ".join(f"{each.name}: {each.message}" for each in reports)
        error = (Unsupported if is_refused else TargetError)(f"no target answered ({causes})")
        error.reports = reports
        raise error


def chosen_reports(reports: Sequence[TargetReport], chosen: Sequence[str]) -> list[TargetReport]:
    return [each for each in reports if not chosen or each.name in chosen]


def holders_hits(merged: Hit) -> list[Hit]:
    """Return each holder's record. The first is the merged hit, which may have gained 850s."""
    return [merged, *merged.members[1:]]


def _among(hits: dict[int, Hit], reference: Reference) -> Iterator[Located]:
    for n, merged in sorted(hits.items()):
        for hit in holders_hits(merged):
            if reference.names(hit):
                yield Located(n, merged, hit)
