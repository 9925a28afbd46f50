"""The result of a search of several targets: a snapshot, and those of its records now in memory.

It begins with the window: the first records of each target, merged and sorted together. The rest
of each target's records follow, interleaved. The snapshot fixes the count and the order. Records
are fetched when a client asks for them, and can be shed at any time and fetched again.
"""

import asyncio
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import add, sub

from adapters.catalog import FacetRequest, Facets, Hit, ResultSet, Source
from crosswalks.errors import TargetTimeout
from crosswalks.query.tree import TARGET, terms
from crosswalks.record import Record
from gateway.federation.cooperative import yielding
from gateway.federation.interleave import between, taken
from gateway.federation.merge_window import WindowMerger
from gateway.federation.snapshot import Group, Place, Snapshot
from gateway.federation.target_results import Part
from gateway.settings import DatabaseSettings
from gateway.targets.deadline import Deadline
from gateway.targets.failures import status_of

_SMALL_PAGE = 10  # a client that asks for fewer records will soon ask again
_LEAST_AHEAD, _MOST_AHEAD = 20, 100
_MOST_PAGE_BYTES = 8 * 1024 * 1024
# The bytes of Python's own objects around the data, measured with tracemalloc.
_RESULT_BYTES, _PART_BYTES, _TERM_BYTES, _PLACE_BYTES = 1500, 2000, 400, 12


class FederatedResult(ResultSet):
    def __init__(
        self,
        snapshot: Snapshot,
        parts: Sequence[Part],
        merger: WindowMerger,
        settings: DatabaseSettings,
    ) -> None:
        answers = snapshot.answers
        self.snapshot, self.parts = snapshot, parts
        for part in parts:
            part.is_one_of_several = len(parts) > 1
        self._merger = merger
        self._settings = settings
        self._merged: dict[Place, Hit] = {}
        """The hits that stand for several records, by the first place of each group."""
        self._in_window = [answer.window_size for answer in answers]
        self._past_window = [answer.total - answer.window_size for answer in answers]
        self.count = len(snapshot.window) + sum(self._past_window)
        self.exact = all(answer.exact for answer in answers)
        self.reports = self._reports = list(snapshot.reports)
        self.remarks = snapshot.remarks
        self.age = max(part.age for part in parts)
        self.weight = _weigh(snapshot)
        self.fetched = 0
        """How many times it has gone to its targets for records."""
        self._report_failures()

    def kept(self) -> Iterable[Hit]:
        """The hits that it holds in memory."""
        return chain(self._merged.values(), *(part.kept() for part in self.parts))

    def shed(self) -> None:
        """Let go of every record."""
        self._merged = {}
        for part in self.parts:
            part.shed()

    async def fetch(self, start: int, size: int) -> list[Hit]:
        """Stops short where the deadline does. Raises `TargetTimeout` if that leaves no hit."""
        page = self._relayed(start, size) or await self._assemble(start, size)
        if self._settings.works:
            await self._label_works(page, start)
        return page

    def _relayed(self, start: int, size: int) -> list[Hit]:
        """A lone target's page as it came, if all of it is in memory; otherwise nothing.

        Not placing each record saves 7% of the CPU of relaying ten.
        """
        if len(self.parts) > 1 or self._in_window[0]:
            return []
        self._follow_reload()
        return self.parts[0].whole_page(start, min(start + size, self.count))

    async def _assemble(self, start: int, size: int) -> list[Hit]:
        ahead = min(max(start, _LEAST_AHEAD), _MOST_AHEAD) if size < _SMALL_PAGE else size
        groups, hits = await self._read(start, size, ahead)
        page = []
        for group in groups:
            if (hit := self._hit_for(group, hits)) is None:
                break
            page.append(hit)
        if groups and not page:
            late = self.parts[groups[0][0][1]]
            cause = f" ({late.target}: {late.delay})" if late.delay else ""
            error = TargetTimeout(f"record {start + 1} did not come in time{cause}: try again")
            error.reports = self.reports
            raise error
        return page

    async def facets(self, requests: Sequence[FacetRequest]) -> Facets:
        """They cover the first `sort_window` records of each target, or the window if larger."""
        from gateway.federation.facets import count_facets

        groups, remark = [], ""
        if any(request.index != TARGET for request in requests):
            with Deadline(self._settings.deadline):
                lists = await self.load_window(self._settings.sort_window)
            groups = [
                [lists[target][index] for index, target in group if index < len(lists[target])]
                for group in self.snapshot.window.all()
            ]
            for hits, in_window in zip(lists, self._in_window, strict=True):
                groups += [[hit] for hit in hits[in_window:]]
            if (covered := sum(map(bool, groups))) < self.count:
                remark = f"the facets count only {covered} of the {self.count} hits"
        return Facets(await count_facets(requests, self.snapshot, groups), remark)

    async def load(self, start: int, size: int) -> None:
        """Bring in the first page, with nothing ahead."""
        if size and not self._relayed(start, size):
            await self._read(start, size, size)

    async def load_window(self, size: int) -> list[list[Hit]]:
        """The first `size` records of each target, or all in the window, as far as they come."""
        self._follow_reload()
        sizes = [max(size, in_window) for in_window in self._in_window]
        lists = list(map(Part.prefix, self.parts, sizes))
        if any(
            len(hits) < min(size, part.count)
            for hits, size, part in zip(lists, sizes, self.parts, strict=True)
        ):
            await asyncio.gather(*map(Part.prefetch, self.parts, [0] * len(sizes), sizes))
            lists = list(map(Part.prefix, self.parts, sizes))
            self.fetched += 1
            self._report_failures()
        return lists

    async def _label_works(self, page: list[Hit], start: int) -> None:
        """A hit past the window is labelled from its own record alone."""
        from gateway.federation.works import label_of

        known = self.snapshot.works.split()
        async for position, hit in yielding(enumerate(page, start)):
            if isinstance(hit.content, Record):
                hit.work = known[position] if position < len(known) else label_of(hit)

    async def _read(
        self, start: int, size: int, ahead: int
    ) -> tuple[list[Group], dict[Place, Hit]]:
        """The places of a page, and the hits that could be had for them."""
        self._follow_reload()
        groups = self._groups(start, min(start + size, self.count))
        hits: dict[Place, Hit] = {}
        missing: dict[int, list[int]] = {}
        for place in chain.from_iterable(groups):
            index, target = place
            if (hit := self.parts[target].peek(index)) is not None:
                hits[place] = hit
            else:
                missing.setdefault(target, []).append(index)
        if missing:
            with Deadline(self._settings.deadline):
                hits |= await self._fetch_missing(missing, self._reach(start + ahead))
        return groups, hits

    async def _fetch_missing(
        self, missing: dict[int, list[int]], ahead: list[int]
    ) -> dict[Place, Hit]:
        hits: dict[Place, Hit] = {}
        most_bytes = _MOST_PAGE_BYTES // len(missing)

        async def fetch_from(target: int) -> None:
            first, last = min(missing[target]), max(missing[target])
            page = await self.parts[target].page(first, last + 1, ahead[target], most_bytes)
            hits.update(((index, target), hit) for index, hit in enumerate(page, first))

        if len(missing) == 1:
            await fetch_from(*missing)
        else:
            await asyncio.gather(*map(fetch_from, missing))
        self.fetched += 1
        self._report_failures()
        return hits

    def _groups(self, start: int, end: int) -> list[Group]:
        groups = self.snapshot.window.between(start, end)
        if end > len(self.snapshot.window):
            firsts, ends = (list(map(sub, self._reach(at), self._in_window)) for at in (start, end))
            groups += [
                [(index + self._in_window[target], target)]
                for target, index in between(firsts, ends)
            ]
        return groups

    def _reach(self, position: int) -> list[int]:
        """How far into each target's records the result has come by a position."""
        shares = taken(self._past_window, max(position - len(self.snapshot.window), 0))
        return list(map(add, shares, self._in_window))

    def _hit_for(self, group: Group, hits: dict[Place, Hit]) -> Hit | None:
        """A merged hit shows another holder's record where its own can no longer be had."""
        if len(group) == 1:
            return hits.get(group[0])
        if (merged := self._merged.get(group[0])) is not None:
            return merged
        if any(place not in hits for place in group):
            return None
        held = [hits[place] for place in group if isinstance(hits[place].content, Record)]
        sources = [source for hit in held for source in hit.sources]
        sources += [self._source_at(place) for place in group if hits[place] not in held]
        merged = self._merger.merged_hit(held or [hits[group[0]]], sources)
        self._merged[group[0]] = merged
        return merged

    def _source_at(self, place: Place) -> Source:
        index, target = place
        answer = self.snapshot.answers[target]
        return Source(answer.name, answer.ids[index])

    def _follow_reload(self) -> None:
        """Records that came under other settings must not leave under today's."""
        for part in self.parts:
            if part.source.follow_reload():
                part.shed()
                self._merged = {}

    def _report_failures(self) -> None:
        """Amend the report of a target that answered the search and then failed to deliver."""
        for part in self.parts:
            if (error := part.failure) is None:
                continue
            status = status_of(error)
            self._reports[:] = [
                report._replace(
                    status="error" if status == "unsupported" else status, message=str(error)
                )
                if report.name == part.target
                else report
                for report in self._reports
            ]


def _weigh(snapshot: Snapshot) -> int:
    weight = _RESULT_BYTES + len(snapshot.works)
    for answer in snapshot.answers:
        weight += _PART_BYTES + _PLACE_BYTES * answer.window_size + len(answer.joined_ids)
    return weight + sum(_TERM_BYTES + 4 * len(term.text) for term in terms(snapshot.query.root))
