"""Folding the records of one edition into one hit."""

import asyncio
from collections.abc import Sequence

from adapters.catalog import Hit
from crosswalks.search.merging.grouping import Grouping
from gateway.federation.cooperative import yielding
from gateway.federation.summaries import hit_summary

Place = tuple[int, int]
"""A hit's index in its target's list, then the target's index: the interleaved order."""


async def duplicates(lists: Sequence[Sequence[Hit]]) -> list[list[Place]]:
    """Find the groups of two or more hits that are one edition, the preferred target's first."""
    grouping, places = Grouping(), []
    for target, hits in enumerate(lists):
        async for index, hit in yielding(enumerate(hits)):
            if (summary := hit_summary(hit)) is not None:
                grouping.add(summary)
                places.append((index, target))
    for number in range(len(places)):
        if grouping.place(number):
            await asyncio.sleep(0)
    return [[places[number] for number in group] for group in grouping.groups()]
