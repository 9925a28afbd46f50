"""Counting facets over a result's window. A merged hit counts once for each value that it has."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from adapters.catalog import Facet, FacetRequest, FacetValue, Hit
from crosswalks.query.indexes import BY_CQL
from crosswalks.query.tree import TARGET
from crosswalks.search import facets
from crosswalks.search.headings import shown
from crosswalks.search.summary import Summary
from gateway.federation.cooperative import yielding
from gateway.federation.snapshot import Snapshot
from gateway.federation.summaries import hit_summary

_MOST_SPELLINGS = 20  # of one value that are compared to find the commonest


async def count_facets(
    requests: Sequence[FacetRequest], snapshot: Snapshot, hits: Sequence[Sequence[Hit]]
) -> list[Facet]:
    """`hits` has the records of each hit that is to be counted."""
    # The summaries are taken at once, since the cache may let go of them at any pause.
    summaries = [[*dict.fromkeys(filter(None, map(hit_summary, records)))] for records in hits]
    return [await _facet(request, snapshot, summaries) for request in requests]


async def count_facet(
    request: FacetRequest, snapshot: Snapshot, hits: Sequence[Sequence[Hit]]
) -> Facet:
    return (await count_facets([request], snapshot, hits))[0]


async def _facet(request: FacetRequest, snapshot: Snapshot, hits: list[list[Summary]]) -> Facet:
    spellings: dict[str, list[str]] = {}
    if request.index == TARGET:
        counts: Mapping[str, int] = _count_targets(snapshot)
    else:
        spellings = await _spellings(BY_CQL[request.index].name, hits)
        counts = {key: len(each) for key, each in spellings.items()}
    keys = sorted(counts)
    if not request.by_value:
        keys.sort(key=counts.__getitem__, reverse=True)
    values = [
        FacetValue(_commonest(spellings[key]) if spellings else key, counts[key])
        for key in keys[request.start : request.start + request.limit]
    ]
    return Facet(request.index, values)


def _count_targets(snapshot: Snapshot) -> dict[str, int]:
    """These counts need no records, so they cover the whole result."""
    answers = snapshot.answers
    counts = [answer.total - answer.window_size for answer in answers]
    for group in snapshot.window.all():
        for target in {target for _, target in group}:
            counts[target] += 1
    return {answer.name: count for answer, count in zip(answers, counts, strict=True) if count > 0}


async def _spellings(index: str, hits: list[list[Summary]]) -> dict[str, list[str]]:
    """For each value's key, how each hit that has it writes it."""
    values_of = facets.VALUES[index]
    spellings: dict[str, list[str]] = defaultdict(list)
    async for summaries in yielding(hits):
        values: facets.Values = {}
        for summary in reversed(summaries):
            values |= values_of(summary)
        for key, written in values.items():
            spellings[key].append(written)
    return spellings


def _commonest(spellings: list[str]) -> str:
    counts: dict[str, int] = defaultdict(int)
    for written, count in Counter(spellings[:_MOST_SPELLINGS]).items():
        counts[shown(written)] += count
    return max(counts, key=counts.__getitem__)
