"""Folding the records of one edition into one hit."""

import asyncio
from collections.abc import Sequence

from adapters.catalog import Hit
from crosswalks.search.merging.grouping import Grouping
from crosswalks.search.summary import Summary
from gateway.federation.cooperative import yielding
from gateway.federation.summaries import hit_summary

_COMPARISONS_A_TURN = 20

Place = tuple[int, int]
"""A hit's index in its target's list, then the target's index: the interleaved order."""


async def duplicates(lists: Sequence[Sequence[Hit]]) -> list[list[Place]]:
    """Find the groups of two or more hits that are one edition, the preferred target's first."""
    grouping, places = Grouping(), []
    shared: dict[tuple[bytes, str], Summary] = {}
    for target, hits in enumerate(lists):
        async for index, hit in yielding(enumerate(hits)):
            if (summary := hit_summary(hit)) is not None:
                if raw := summary.record.raw:  # copies of one record need be read only once
                    summary = hit.summary = shared.setdefault(
                        (raw, summary.record.flavour), summary
                    )
                grouping.add(summary)
                places.append((index, target))
    compared = 0
    for number in range(len(places)):
        if (compared := compared + grouping.place(number)) >= _COMPARISONS_A_TURN:
            compared = 0
            await asyncio.sleep(0)
    return [[places[number] for number in group] for group in grouping.groups()]
