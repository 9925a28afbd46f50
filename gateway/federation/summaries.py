"""A record's summary, as merging, ranking, facets and works may see it."""

from adapters.catalog import Hit
from crosswalks.options import Options
from crosswalks.record import Record
from crosswalks.render import prepare
from crosswalks.search.summary import Summary, summary_of


def hit_summary(hit: Hit) -> Summary | None:
    """`None` for a surrogate. It stays with the hit until the cache next weighs that."""
    if hit.summary is None and isinstance(hit.content, Record):
        hit.summary = public_summary(hit.content, hit.options)
    return hit.summary


def public_summary(record: Record, options: Options) -> Summary:
    """What a site withholds must show in no facet, and sway no order."""
    return summary_of(prepare(record, None, options) if options.drop_fields else record)
