"""The first records of each target, merged, ranked and sorted before the result is counted."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from adapters.catalog import Hit, Source
from crosswalks.query.tree import RELEVANCE, Query
from crosswalks.search import identifiers
from gateway.federation.cooperative import yielding
from gateway.federation.ordering import ordered
from gateway.federation.snapshot import Group, Groups, Place, Snapshot, TargetAnswer
from gateway.federation.target_results import Part
from gateway.settings import DatabaseSettings


class Window(NamedTuple):
    groups: Groups
    answers: list[TargetAnswer]
    """The targets' answers, with the records that each gave to the window."""
    works: str = ""
    remarks: Sequence[str] = ()


class WindowMerger:
    """`annotate_hit` finishes a merged hit. `merged` is told how many records were merged."""

    def __init__(
        self,
        settings: DatabaseSettings,
        merged: Callable[[int], None] | None = None,
        annotate_hit: Callable[[Hit], Hit] | None = None,
    ) -> None:
        self._settings = settings
        self._merged = merged
        self._annotate_hit = annotate_hit

    def is_ranked(self, query: Query) -> bool:
        return self._settings.order == "relevance" or RELEVANCE in query.sort

    def window_for(self, query: Query) -> int:
        """How many records of each target must be seen before the order is known."""
        settings = self._settings
        needs_one = settings.dedup or settings.works or identifiers.sought(query.root)
        size = settings.dedup_window if needs_one else 0
        return max(size, settings.sort_window) if query.sort or self.is_ranked(query) else size

    async def arrange(
        self, query: Query, parts: Sequence[Part], earlier: Snapshot | None = None
    ) -> Window:
        """Order the records that `parts` hold. What `earlier` merged stays merged, and no more."""
        answers = [part.source.answer for part in parts]
        if not (size := self.window_for(query)) and earlier is None:
            return Window(Groups(), answers)
        lists = [
            part.prefix(max(size, answer.window_size))
            for part, answer in zip(parts, answers, strict=True)
        ]
        hits = {
            (index, target): hit
            for target, each in enumerate(lists)
            for index, hit in enumerate(each)
        }
        remarks = []
        groups = earlier.window.all() if earlier else []
        if earlier is None and self._settings.dedup and sum(part.count for part in parts) > 1:
            # A sort sees further, but merging no further keeps the count of the unsorted result.
            reach = size if self._settings.order == "relevance" else self._settings.dedup_window
            seen = [each[:reach] for each in lists]
            groups = await self._duplicates(seen)
            remarks += _limits("duplicates are merged", reach, parts, seen)
        grouped = {place for group in groups for place in group}
        groups += [[place] for place in hits if place not in grouped]

        keys = query.sort or ((RELEVANCE,) if self.is_ranked(query) else ())
        groups = await ordered(groups, hits, query.root, keys)
        if keys:
            what = "hits are ranked" if keys[0] == RELEVANCE else "the sort is exact"
            remarks += _limits(what, size, parts, lists)
        works = await self._works(groups, hits) if self._settings.works else []
        answers = [
            answer.with_window([hit.id for hit in each])
            if len(each) > answer.window_size
            else answer
            for answer, each in zip(answers, lists, strict=True)
        ]
        return Window(Groups(groups), answers, " ".join(works), remarks)

    def merged_hit(self, hits: Sequence[Hit], sources: Sequence[Source]) -> Hit:
        """One hit for the records of one edition. It shows the first."""
        merged = Hit(hits[0].content, tuple(dict.fromkeys(sources)), tuple(hits))
        return self._annotate_hit(merged) if self._annotate_hit else merged

    async def _duplicates(self, lists: list[list[Hit]]) -> list[Group]:
        from gateway.federation.dedup import duplicates

        groups: list[Group] = [*await duplicates(lists)]
        if groups and self._merged:
            self._merged(sum(len(group) - 1 for group in groups))
        if self._settings.prefer == "fullest":
            groups = [_fullest_first(group, lists) async for group in yielding(groups)]
        return groups

    async def _works(self, groups: list[Group], hits: dict[Place, Hit]) -> list[str]:
        from gateway.federation.works import label_hits

        return await label_hits([[hits[at] for at in group if at in hits] for group in groups])


def _fullest_first(group: Group, lists: list[list[Hit]]) -> Group:
    """Of equally full records, the preferred target's stays first."""
    from crosswalks.search.fullness import fullness
    from gateway.federation.summaries import hit_summary

    def fullness_at(place: Place) -> int:
        summary = hit_summary(lists[place[1]][place[0]])
        return fullness(summary.record) if summary else 0

    best = max(group, key=fullness_at)
    return [best, *(place for place in group if place != best)]


def _limits(what: str, size: int, parts: Sequence[Part], lists: list[list[Hit]]) -> list[str]:
    """Say how far the window reached, if some records lie beyond it."""
    remarks = []
    for part, hits in zip(parts, lists, strict=True):
        if len(hits) < min(size, part.count):
            remarks.append(f"{what} within only the first {len(hits)} records of {part.target}")
        elif size < part.count:
            remarks.append(f"{what} within the first {size} records of each target")
    return remarks
