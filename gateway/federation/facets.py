"""Counting facets over a result's window. A merged hit counts once for each value that it has."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from adapters.catalog import Facet, FacetRequest, FacetValue, Hit
from crosswalks.query.indexes import BY_CQL
from crosswalks.query.tree import TARGET
from crosswalks.search import facets
from crosswalks.search.headings import shown
from gateway.federation.cooperative import yielding
from gateway.federation.snapshot import Snapshot
from gateway.federation.summaries import hit_summary

Spellings = dict[str, list[str]]
"""For each value's key, how each hit that has the value writes it."""

_MOST_SPELLINGS = 20  # of one value that are compared to find the commonest


async def count_facets(
    requests: Sequence[FacetRequest], snapshot: Snapshot, hits: Sequence[Sequence[Hit]]
) -> list[Facet]:
    """`hits` has the records of each hit that is to be counted."""
    # The summaries are taken at once, since the cache may let go of them at any pause.
    summaries = [dict.fromkeys(filter(None, map(hit_summary, records[::-1]))) for records in hits]
    wanted = {request.index for request in requests} - {TARGET}
    spellings: dict[str, Spellings] = {index: defaultdict(list) for index in wanted}
    readers = [(facets.VALUES[BY_CQL[index].name], spellings[index]) for index in wanted]
    async for each in yielding(summaries):
        for values_of, found in readers:
            values: facets.Values = {}
            for summary in each:
                values |= values_of(summary)
            for key, written in values.items():
                found[key].append(written)
    return [_facet(request, snapshot, spellings.get(request.index, {})) for request in requests]


def _facet(request: FacetRequest, snapshot: Snapshot, spellings: Spellings) -> Facet:
    if request.index == TARGET:
        counts = _count_targets(snapshot)
    else:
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


def _commonest(spellings: list[str]) -> str:
    counts: dict[str, int] = defaultdict(int)
    for written, count in Counter(spellings[:_MOST_SPELLINGS]).items():
        counts[shown(written)] += count
    return max(counts, key=counts.__getitem__)
