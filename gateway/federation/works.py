"""Labelling the hits that are editions or translations of one work."""

from collections.abc import Sequence

from adapters.catalog import Hit
from crosswalks.search.works import work_labels
from gateway.federation.cooperative import yielding
from gateway.federation.summaries import hit_summary

_NO_WORK = "-"  # for a surrogate, which is never shown with a label


async def label_hits(hits: Sequence[Sequence[Hit]]) -> list[str]:
    """A label for each hit, given its records. Any one of them can tie it to another hit."""
    summaries = [
        (position, summary)
        async for position, records in yielding(enumerate(hits))
        for summary in map(hit_summary, records)
        if summary is not None
    ]
    labels = work_labels([summary for _, summary in summaries])
    same_as: dict[str, str] = {}

    def root(label: str) -> str:
        while label in same_as:
            label = same_as[label]
        return label

    first = [_NO_WORK] * len(hits)
    for (position, _), label in zip(summaries, labels, strict=True):
        if first[position] == _NO_WORK:
            first[position] = label
        elif (one := root(first[position])) != (other := root(label)):
            same_as[max(one, other)] = min(one, other)
    return list(map(root, first))


def label_of(hit: Hit) -> str:
    summary = hit_summary(hit)
    return work_labels([summary])[0] if summary else ""
