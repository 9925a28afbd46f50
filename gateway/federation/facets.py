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

_MOST_SPELLINGS = 20  # of one value that are compared to find the commonest


async def count_facet(
    request: FacetRequest, snapshot: Snapshot, hits: Sequence[Sequence[Hit]]
) -> Facet:
    """`hits` has the records of each hit that is to be counted."""
    spellings: dict[str, list[str]] = {}
    if request.index == TARGET:
        counts = _count_targets(snapshot)
    else:
        counts, spellings = await _count_values(BY_CQL[request.index].name, hits)
    if request.by_value:
        keys = sorted(counts)
    else:
        keys = sorted(counts, key=lambda key: (-counts[key], key))
    values = [
        FacetValue(_commonest(spellings[key]) if spellings else key, counts[key])
        for key in keys[request.start : request.start + request.limit]
    ]
    return Facet(request.index, values)


def _count_targets(snapshot: Snapshot) -> Counter[str]:
    """These counts need no records, so they cover the whole result."""
    answers = snapshot.answers
    counts = Counter({answer.name: answer.total - answer.window_size for answer in answers})
    for group in snapshot.window.all():
        counts.update({answers[target].name for _, target in group})
    return +counts


async def _count_values(
    index: str, hits: Sequence[Sequence[Hit]]
) -> tuple[Counter[str], dict[str, list[str]]]:
    values_of = facets.VALUES[index]
    spellings: dict[str, list[str]] = defaultdict(list)
    async for records in yielding(hits):
        values: facets.Values = {}
        for hit in reversed(records):
            if (summary := hit_summary(hit)) is not None:
                values |= values_of(summary)
        for key, written in values.items():
            spellings[key].append(written)
    return Counter({key: len(each) for key, each in spellings.items()}), spellings


def _commonest(spellings: list[str]) -> str:
    return Counter(map(shown, spellings[:_MOST_SPELLINGS])).most_common(1)[0][0]
