"""The order of the window's hits. It depends only on the records, never on who answered first."""

from collections.abc import Sequence

from adapters.catalog import Hit
from crosswalks.query.tree import RELEVANCE, Node, SortKey
from crosswalks.record import Record
from crosswalks.search import identifiers
from gateway.federation.cooperative import yielding
from gateway.federation.snapshot import Group, Place


async def ordered(
    groups: list[Group], hits: dict[Place, Hit], root: Node, keys: Sequence[SortKey]
) -> list[Group]:
    """Sort by `keys`. Ties stay interleaved, each group at the earliest place of its records.

    In a search by number, a record whose own number it is comes before one that only mentions it.
    """
    if len(groups) < 2:
        return groups
    owners = await _owners(hits, root)
    if owners:
        groups.sort(key=lambda group: min((place not in owners, place) for place in group))
    else:
        groups.sort(key=min)
    for key in reversed(keys):
        if key == RELEVANCE:
            groups = await _ranked(groups, hits, root)
            groups.sort(key=owners.isdisjoint)
        else:
            groups = await _sorted(groups, hits, key, root)
    return groups


async def _owners(hits: dict[Place, Hit], root: Node) -> set[Place]:
    if not (sought := identifiers.sought(root)):
        return set()
    return {
        place
        async for place, hit in yielding(hits.items())
        if isinstance(hit.content, Record) and not sought.isdisjoint(identifiers.own(hit.content))
    }


async def _ranked(groups: list[Group], hits: dict[Place, Hit], root: Node) -> list[Group]:
    from crosswalks.search import ranking
    from gateway.federation.summaries import hit_summary

    if (score := ranking.scorer(root)) is None:
        return groups
    scored = []
    known: dict[object, float] = {}  # copies of one record share a summary
    async for group in yielding(groups):
        scores = []
        for place in group:
            if place in hits and (summary := hit_summary(hits[place])) is not None:
                if summary not in known:
                    known[summary] = score(summary)
                scores.append(known[summary])
        scored.append((ranking.combined(scores) if scores else float("-inf"), group))
    scored.sort(key=lambda pair: pair[0], reverse=True)
    return [group for _, group in scored]


async def _sorted(
    groups: list[Group], hits: dict[Place, Hit], key: SortKey, root: Node
) -> list[Group]:
    """A stable sort by one key. Hits that lack it come last in either direction."""
    from crosswalks.search.sortkey import sort_value
    from gateway.federation.summaries import hit_summary

    valued, lacking = [], []
    async for group in yielding(groups):
        summary = hit_summary(hits[group[0]]) if group[0] in hits else None
        if summary is not None and (value := sort_value(summary.record, key.key, root)):
            valued.append((value, group))
        else:
            lacking.append(group)
    valued.sort(key=lambda pair: pair[0], reverse=key.descending)
    return [group for _, group in valued] + lacking
