"""Answers a Search's facet fields from its result, each under the name that was asked."""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.catalog import FacetRequest, FacetValue, ResultSet
from adapters.z3950.apdu.facets import FacetField
from crosswalks.errors import TarjomanError
from crosswalks.query.rpn.read import index_for
from crosswalks.query.rpn.structure import FOREIGN

_MOST_FACETS = 16
_DEFAULT_LIMIT = 10
_NAMES = {
    "dc.creator": "name creator",
    "dc.subject": "subject subject-heading",
    "dc.date": "year date date-of-publication",
    "dc.language": "language code-language",
    "dc.type": "type material-type medium",
    "local.target": "local.target target",
}
"""The names of each facet, once `index_for` has read the use attributes and names that it knows."""
_FACET_OF = {name: facet for facet, names in _NAMES.items() for name in names.split()}


class Counted(NamedTuple):
    facets: Sequence[tuple[int | str, Sequence[FacetValue]]] = ()
    remarks: Sequence[str] = ()


async def count_facets(fields: Sequence[FacetField], results: ResultSet, most: int) -> Counted:
    """A facet that cannot be given is left out with a remark, and does not fail the search."""
    names, requests, remarks = [], [], []
    for field in fields[:_MOST_FACETS]:
        if (index := _facet_named(field.name)) is None:
            remarks.append(f"there is no facet {str(field.name)[:40]!r}")
            continue
        limit = min(field.limit if field.limit > 0 else _DEFAULT_LIMIT, most)
        names.append(field.name)
        requests.append(FacetRequest(index, limit, max(field.start - 1, 0), field.by_value))
    if len(fields) > _MOST_FACETS:
        remarks.append(f"only the first {_MOST_FACETS} facets are given")
    if not requests:
        return Counted((), remarks)
    try:
        facets, remark = await results.facets(requests)
    except TarjomanError as error:
        return Counted((), [*remarks, f"no facets: {error}"])
    named = [(name, facet.values) for name, facet in zip(names, facets, strict=True)]
    return Counted(named, [*remarks, remark] if remark else remarks)


def _facet_named(name: int | str) -> str | None:
    if isinstance(name, str):
        name = name.partition(":")[0]  # Zebra's clients add the kind of index, as in subject:p
    try:
        index, role = index_for(name)
    except TarjomanError:
        return None
    return None if role else _FACET_OF.get(index.removeprefix(FOREIGN).lower())
