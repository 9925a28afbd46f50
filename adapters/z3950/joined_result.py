"""One result set over the several databases that a Search names.

Each database is searched by itself, and keeps its own settings, cache and result. The set lists
the first database's records, then the second's, and so on, so its count is the sum of theirs. If
the query sorts, the first records of each are sorted together and come before all the rest.
Duplicates are not merged across databases.
"""

import asyncio
from array import array
from collections import Counter
from collections.abc import Awaitable, Iterable, Sequence
from itertools import islice, takewhile
from typing import TypeVar

from adapters.catalog import Facet, FacetRequest, Facets, FacetValue, Hit, ResultSet
from adapters.service import Database
from crosswalks.errors import TargetTimeout
from crosswalks.query.tree import Query
from crosswalks.record import Record
from crosswalks.text.folding import fold

_SORT_WINDOW = 200
_FACET_VALUES = 1000
"""How many of a facet's values are read from each database, to be added up."""
_RECORDS_BETWEEN_YIELDS = 32

Place = tuple[int, int]
"""Which database a record is in, and its position in that one's result."""
_Answer = TypeVar("_Answer")


async def _all_of(calls: Iterable[Awaitable[_Answer]]) -> list[_Answer]:
    """Await the calls together. If some fail, raise the error of the first of them."""
    answers = []
    for answer in await asyncio.gather(*calls, return_exceptions=True):
        if isinstance(answer, BaseException):
            raise answer
        answers.append(answer)
    return answers


class JoinedResult(ResultSet):
    def __init__(self, parts: Sequence[ResultSet], window: Sequence[Place] = ()) -> None:
        self.parts = parts
        self._window_parts = array("H", [part for part, _ in window])
        self._window_positions = array("H", [position for _, position in window])
        self._in_window = [self._window_parts.count(part) for part in range(len(parts))]
        self.count = sum(part.count for part in parts)
        self.exact = all(part.exact for part in parts)
        self.weight = sum(part.weight for part in parts) + 4 * len(window)
        self.warnings = [warning for part in parts for warning in part.warnings]
        remarks = [remark for part in parts for remark in part.remarks]
        if 0 < len(window) < self.count:
            taken = max(self._in_window)
            remarks.append(f"the databases are sorted together within the first {taken} of each")
        self.remarks = list(dict.fromkeys(remarks))
        self._gather_reports()

    def _gather_reports(self) -> None:
        self.reports = list(dict.fromkeys(each for part in self.parts for each in part.reports))

    def places(self, start: int, size: int) -> list[Place]:
        """Where the records of a page are."""
        page = slice(start, start + size)
        places = list(zip(self._window_parts[page], self._window_positions[page], strict=True))
        skip = max(start - len(self._window_parts), 0)
        for number, part in enumerate(self.parts):
            rest = range(self._in_window[number], part.count)
            places += [(number, at) for at in islice(rest[skip:], size - len(places))]
            skip = max(skip - len(rest), 0)
        return places

    async def fetch(self, start: int, size: int) -> list[Hit]:
        places = self.places(start, size)
        hits: dict[Place, Hit] = {}
        late: dict[int, TargetTimeout] = {}

        async def fetch_from(number: int) -> None:
            positions = [at for part, at in places if part == number]
            first = min(positions)
            try:
                page = await self.parts[number].fetch(first, max(positions) + 1 - first)
            except TargetTimeout as error:
                late[number] = error
            else:
                hits.update(((number, at), hit) for at, hit in enumerate(page, first))

        await _all_of(map(fetch_from, {part for part, _ in places}))
        self._gather_reports()
        if places and places[0] not in hits:
            raise late.get(places[0][0]) or TargetTimeout(
                f"record {start + 1} did not come in time"
            )
        return [hits[place] for place in takewhile(hits.__contains__, places)]

    async def facets(self, requests: Sequence[FacetRequest]) -> Facets:
        whole = [FacetRequest(each.index, _FACET_VALUES, 0, each.by_value) for each in requests]
        answers = await _all_of(part.facets(whole) for part in self.parts)
        facets = []
        for number, request in enumerate(requests):
            counts = Counter[str]()
            for answer in answers:
                counts.update(dict(answer.facets[number].values))
            values = sorted(map(FacetValue._make, counts.items()), key=lambda each: fold(each.text))
            if not request.by_value:
                values.sort(key=lambda each: -each.hits)
            facets.append(Facet(request.index, values[request.start :][: request.limit]))
        return Facets(
            facets, "; ".join(dict.fromkeys(each.remark for each in answers if each.remark))
        )


async def search_in(databases: Sequence[Database], query: Query, size: int) -> ResultSet:
    """Search one database or several. If one of them fails, so does the search."""
    if len(databases) == 1:
        return await databases[0].catalog.search(query, 0, size)
    parts = await _all_of(each.catalog.search(query, 0, size) for each in databases)
    return await _joined(parts, query)


async def sort_in(databases: Sequence[Database], results: ResultSet, query: Query) -> ResultSet:
    """Sort what `search_in` found in these databases."""
    if not isinstance(results, JoinedResult):
        return await databases[0].sort(results, query)
    pairs = zip(databases, results.parts, strict=True)
    return await _joined(await _all_of(each.sort(part, query) for each, part in pairs), query)


async def _joined(parts: Sequence[ResultSet], query: Query) -> JoinedResult:
    """Join the databases' results, each already in the order of `query.sort`."""
    if not query.sort:
        return JoinedResult(parts)
    from crosswalks.search.sortkey import sort_value

    # Scores are not comparable between databases, so by relevance they take turns.
    places = [
        (number, at)
        for at in range(_SORT_WINDOW)
        for number, part in enumerate(parts)
        if at < part.count
    ]
    keys = list(takewhile(lambda key: key.key != "relevance", query.sort))
    pages = await _all_of(map(_first_hits, parts)) if keys else []
    for key in reversed(keys):
        values: dict[Place, str] = {}
        for done, (number, at) in enumerate(places):
            if isinstance(record := pages[number][at].content, Record):
                values[number, at] = sort_value(record, key.key, query.root)
            if done % _RECORDS_BETWEEN_YIELDS == 0:
                await asyncio.sleep(0)
        valued = sorted(filter(values.get, places), key=values.__getitem__, reverse=key.descending)
        places = valued + [place for place in places if not values.get(place)]
    return JoinedResult(parts, places)


async def _first_hits(part: ResultSet) -> list[Hit]:
    """Raises `TargetTimeout` unless they all come."""
    wanted = min(part.count, _SORT_WINDOW)
    hits = await part.fetch(0, wanted) if wanted else []
    if len(hits) < wanted:
        raise TargetTimeout("the records to be sorted did not all come in time")
    return hits
