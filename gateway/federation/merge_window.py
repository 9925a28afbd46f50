"""The first records of each target, merged, ranked and sorted before the result is counted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from adapters.catalog import Hit
from crosswalks.query.tree import Node, Query, SortKey
from crosswalks.record import Record
from crosswalks.search import identifiers
from gateway.federation.cooperative import yielding
from gateway.federation.target_results import TargetResults
from gateway.settings import DatabaseSettings

if TYPE_CHECKING:
    from gateway.federation.dedup import Place


class Window(NamedTuple):
    hits: list[Hit]
    sizes: list[int]
    """How many records of each target went into it."""
    remarks: Sequence[str] = ()


class WindowMerger:
    """`annotate_hit` finishes a merged hit. `merged` is told how many records were merged."""

    def __init__(
        self,
        settings: DatabaseSettings,
        merged: Callable[[int], None] | None = None,
        annotate_hit: Callable[[Hit], Hit] | None = None,
    ) -> None:
        self._dedup = settings.dedup
        self._dedup_window = settings.dedup_window
        self._sort_window = settings.sort_window
        self._merged = merged
        self._annotate_hit = annotate_hit

    def window_for(self, query: Query) -> int:
        """How many records of each target must be seen before the order is known."""
        size = self._dedup_window if self._dedup or identifiers.sought(query.root) else 0
        return max(size, self._sort_window) if query.sort else size

    async def arrange(self, query: Query, targets: Sequence[TargetResults], size: int) -> Window:
        if not size:
            return Window([], [0] * len(targets))
        lists = [target_results.prefix(size) for target_results in targets]
        placed = {
            (index, target): hit
            for target, hits in enumerate(lists)
            for index, hit in enumerate(hits)
        }
        sought = identifiers.sought(query.root)
        inexact = await _inexact(placed, sought) if sought and len(placed) > 1 else set()
        remarks = []
        if self._dedup and sum(target_results.count for target_results in targets) > 1:
            # A sort sees further, but merging no further keeps the count of the unsorted result.
            seen = [hits[: self._dedup_window] for hits in lists]
            await self._merge(seen, placed, inexact)
            remarks += _limits("duplicates are merged", self._dedup_window, targets, seen)
        hits = [placed[at] for at in sorted(placed, key=lambda at: (at in inexact, at))]
        for key in reversed(query.sort):
            hits = await _sorted(hits, key, query.root)
        if query.sort:
            remarks += _limits("the sort is exact", size, targets, lists)
        return Window(hits, [len(each) for each in lists], remarks)

    async def _merge(
        self,
        lists: list[list[Hit]],
        placed: dict[Place, Hit],
        inexact: set[Place],
    ) -> None:
        """Put the preferred target's record at the earliest place of each group."""
        from gateway.federation.dedup import duplicates

        groups = await duplicates(lists)
        for places in groups:
            hits = [placed.pop(place) for place in places]
            sources = dict.fromkeys(each for hit in hits for each in hit.sources)
            winner = Hit(hits[0].content, tuple(sources))
            best = min(places, key=lambda at: (at in inexact, at))
            placed[best] = self._annotate_hit(winner) if self._annotate_hit else winner
        if groups and self._merged:
            self._merged(sum(len(places) - 1 for places in groups))


async def _inexact(placed: dict[Place, Hit], sought: set[str]) -> set[Place]:
    """The places of the records that do not have a sought identifier as their own."""
    return {
        place
        async for place, hit in yielding(placed.items())
        if not isinstance(hit.content, Record) or sought.isdisjoint(identifiers.own(hit.content))
    }


async def _sorted(hits: list[Hit], key: SortKey, root: Node) -> list[Hit]:
    """A stable sort by one key. Hits that lack it come last in either direction."""
    from crosswalks.search.sortkey import sort_value

    valued, lacking = [], []
    async for hit in yielding(hits):
        value = sort_value(hit.content, key.key, root) if isinstance(hit.content, Record) else ""
        if value:
            valued.append((value, hit))
        else:
            lacking.append(hit)
    valued.sort(key=lambda pair: pair[0], reverse=key.descending)
    return [hit for _, hit in valued] + lacking


def _limits(
    what: str, size: int, targets: Sequence[TargetResults], lists: list[list[Hit]]
) -> list[str]:
    """Say how far the window reached, if some records lie beyond it."""
    remarks = []
    for target_results, hits in zip(targets, lists, strict=True):
        if len(hits) < min(size, target_results.count):
            remarks.append(
                f"{what} within only the first {len(hits)} records of {target_results.target}"
            )
        elif size < target_results.count:
            remarks.append(f"{what} within the first {size} records of each target")
    return remarks
