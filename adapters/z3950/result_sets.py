"""The named result sets of one session."""

from typing import Literal, NamedTuple

from adapters.catalog import ResultSet
from adapters.z3950.apdu.sets import SortRequest
from crosswalks.diagnostics import Bib1
from crosswalks.errors import LimitExceeded, RequestError, Unsupported, UnsupportedSort
from crosswalks.limits import Limits
from crosswalks.query.rpn.read import index_for
from crosswalks.query.tree import Node, Query, SortKey

_LONGEST_NAME = 256
_SORT_KEYS: dict[str, Literal["title", "name", "date", "role"]] = {
    "title": "title",
    "name": "name",
    "year": "date",
    "bib1.creator": "name",
    "bib1.date": "date",
    "bib1.date-of-publication": "date",
    "bib1.role": "role",
}


class StoredSearch(NamedTuple):
    """What a result set's name stands for. The query is kept for sorting and for reuse."""

    database: str
    query: Query
    results: ResultSet


class ResultSets:
    __slots__ = ("_sets",)

    def __init__(self) -> None:
        self._sets: dict[str, StoredSearch] = {}

    def check_room(self, name: str, replace: bool, limits: Limits) -> None:
        """Raise a `RequestError`, before any work is done, if a set of this name cannot be kept."""
        if len(name) > _LONGEST_NAME:
            raise RequestError(
                f"a result set's name has at most {_LONGEST_NAME} characters",
                bib1=Bib1.ILLEGAL_RESULT_SET_NAME,
            )
        if name in self._sets:
            if not replace:
                raise RequestError(
                    f"the result set {name} exists", name, bib1=Bib1.RESULT_SET_EXISTS
                )
        elif len(self._sets) >= limits.result_sets:
            raise LimitExceeded(
                f"limits.result_sets ({limits.result_sets}) is reached: delete or reuse a set"
                " (in yaz-client, type: delete)",
                bib1=Bib1.TOO_MANY_RESULT_SETS,
            )

    def put(self, name: str, found: StoredSearch) -> None:
        self._sets[name] = found

    def get(self, name: str) -> StoredSearch:
        """Return a named set, or raise `RequestError`."""
        if name not in self._sets:
            raise RequestError(
                f"there is no result set {name[:_LONGEST_NAME]}",
                name,
                bib1=Bib1.RESULT_SET_DOES_NOT_EXIST,
            )
        return self._sets[name]

    def delete(self, name: str) -> bool:
        """Delete a set, and return whether it existed."""
        return self._sets.pop(name, None) is not None

    def operand(self, name: str, database: str) -> Node:
        """Return the query that made a set, which stands in for the set as a search term."""
        found = self.get(name)
        if found.database != database:
            raise Unsupported(
                f"the result set {name} is from another database",
                bib1=Bib1.UNSUPPORTED_DATABASE_COMBINATION,
            )
        return found.query.root

    def to_sort(self, request: SortRequest, limits: Limits) -> StoredSearch:
        """Return the one set that a Sort names, or raise a `RequestError`."""
        if len(request.inputs) > 1:
            raise UnsupportedSort(
                "a Sort takes one result set", "1", bib1=Bib1.TOO_MANY_SORT_INPUTS
            )
        if not request.inputs or not request.output:
            raise UnsupportedSort(
                "a Sort names its input and its output", bib1=Bib1.NO_RESULT_SET_NAME_ON_SORT
            )
        self.check_room(request.output, True, limits)
        return self.get(request.inputs[0])


def sort_keys(request: SortRequest) -> tuple[SortKey, ...]:
    """Return a Sort's keys, or raise `UnsupportedSort`."""
    keys: dict[str, SortKey] = {}
    for name, descending in request.keys:
        key = _SORT_KEYS.get(index_for(name)[0].lower())
        if key is None:
            raise UnsupportedSort(f"cannot sort by {name}", str(name))
        if key in keys:
            raise UnsupportedSort(
                f"{name} is given twice", str(name), bib1=Bib1.DUPLICATE_SORT_KEYS
            )
        keys[key] = SortKey(key, descending)
    return tuple(keys.values())
