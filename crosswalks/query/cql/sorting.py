"""Sort keys, as CQL's `sortBy` and as SRU's `sortKeys` parameter write them."""

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported, UnsupportedSort
from crosswalks.query.cql.names import Prefixes, bare, index_named
from crosswalks.query.cql.tokens import Modifier
from crosswalks.query.tree import RELEVANCE, SortKey, SortName, distinct

SORTABLE: dict[str, SortName] = {
    "title": "title",
    "name": "name",
    "year": "date",
    "role": "role",
    "bib.role": "role",
    "local.role": "role",
}
_RELEVANCE = frozenset({"relevance", "cql.relevance", "rec.relevance", "score", "rank"})
_COLLATION = frozenset(
    {"ignorecase", "respectcase", "ignoreaccents", "respectaccents", "unicodecollate", "locale"}
    | {"missinghigh", "missinglow", "number", "isodate", "string"}
)
"""Accepted and without effect: YAZ clients send some of these with every key."""
_DIRECTIONS = {"": False, "1": False, "true": False, "0": True, "false": True}


def sort_key(index: str, modifiers: list[Modifier], prefixes: Prefixes) -> SortKey:
    """One key of `sortBy`."""
    descending = False
    for modifier in modifiers:
        name = bare(modifier.name, prefixes, "sort", "cql")
        if name in ("ascending", "descending"):
            descending = name == "descending"
        elif name not in _COLLATION:
            raise UnsupportedSort(
                f"the sort modifier {modifier.name} is not supported",
                modifier.name,
                sru=Sru.UNSUPPORTED_MISSING_VALUE_ACTION
                if name.startswith("missing")
                else Sru.UNSUPPORTED_SORT_SEQUENCE,
            )
    return _key(index, prefixes, descending)


def parse_sort_keys(text: str) -> tuple[SortKey, ...]:
    """Read `path,schema,ascending,caseSensitive,missingValue` for each space-separated key."""
    return distinct(_parameter_key(written) for written in text.split())


def _parameter_key(written: str) -> SortKey:
    path, _, ascending, _, missing, *_ = [part.strip('"') for part in written.split(",")] + [""] * 4
    if ascending.lower() not in _DIRECTIONS:
        raise UnsupportedSort(
            "a sort key's direction is 1 or 0",
            ascending,
            bib1=Bib1.ILLEGAL_SORT_RELATION,
            sru=Sru.UNSUPPORTED_SORT_DIRECTION,
        )
    if missing.lower() not in ("", "highvalue", "lowvalue"):
        message = f"the action {missing} for a missing sort value is not supported"
        raise UnsupportedSort(
            message,
            missing,
            bib1=Bib1.UNSUPPORTED_MISSING_DATA_ACTION,
            sru=Sru.UNSUPPORTED_MISSING_VALUE_ACTION,
        )
    last_step = path.rpartition("/")[2].replace(":", ".")
    return _key(last_step, {}, _DIRECTIONS[ascending.lower()])


def _key(written: str, prefixes: Prefixes, descending: bool) -> SortKey:
    try:
        index = index_named(written, prefixes)
    except Unsupported:
        index = written
    if index in _RELEVANCE:
        return RELEVANCE
    if index not in SORTABLE:
        message = (
            f"cannot sort by {written}: use relevance, dc.title, dc.creator, dc.date or bib.role"
        )
        raise UnsupportedSort(message, written, sru=Sru.UNSUPPORTED_SORT_PATH)
    return SortKey(SORTABLE[index], descending)
