"""The named result sets of each session, and the bounds on them.

Many clients name a new set for every search and never delete one, so a search is never refused
for want of room. An old set is dropped instead, as the standard lets a server do, and a later
request for it gets Bib-1 27. That happens when a session passes `limits.result_sets`, and when the
sets of all a worker's sessions pass the `Budget`.
"""

from array import array
from collections import Counter, defaultdict
from typing import NamedTuple

from adapters.catalog import ResultSet
from adapters.z3950.apdu.sets import SortRequest
from crosswalks.diagnostics import Bib1
from crosswalks.errors import RequestError, ResultGone, Unsupported, UnsupportedSort
from crosswalks.limits import MIB, Limits
from crosswalks.query.tree import Node, Query

_LONGEST_NAME = 256
_MOST_DROPPED_NAMES = 256
_ENTRY_BYTES = 300


class StoredSearch(NamedTuple):
    """What a result set's name stands for. The query is kept for sorting and for reuse."""

    databases: tuple[str, ...]
    query: Query
    results: ResultSet


class Budget:
    """The bytes that result sets may take, apart from their records, which the cache bounds.

    Past it, the address that holds the most loses the oldest set of its fullest session.
    """

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.used = 0
        self._by_address = Counter[str]()
        self._sessions: dict[str, Counter[ResultSets]] = defaultdict(Counter)

    def charge(self, sets: "ResultSets", size: int) -> None:
        """Count a set's bytes, or with a negative size give them back."""
        address = sets.address
        sessions = self._sessions[address]
        self.used += size
        self._by_address[address] += size
        sessions[sets] += size
        if not sessions[sets]:
            del sessions[sets]
        if not sessions:
            del self._sessions[address], self._by_address[address]

    def make_room(self, size: int) -> None:
        while self.used and self.used + size > self.most_bytes:
            ((address, _),) = self._by_address.most_common(1)
            ((sets, _),) = self._sessions[address].most_common(1)
            sets.drop_oldest()


WORKER_BUDGET = Budget(64 * MIB)


class ResultSets:
    """One session's sets. Call `clear` when it ends, or the budget keeps them."""

    __slots__ = ("_budget", "_dropped", "_has_forgotten", "_sets", "address")

    def __init__(self, address: str) -> None:
        self.address = address
        self._budget = WORKER_BUDGET
        self._sets: dict[str, tuple[StoredSearch, int]] = {}
        """Each with its bytes, the oldest first."""
        self._dropped = array("q")
        """The hashes of the names of the latest sets that were dropped."""
        self._has_forgotten = False

    def check_name(self, name: str, replace: bool) -> None:
        """Raise a `RequestError`, before any work is done, if a set cannot have this name."""
        if len(name) > _LONGEST_NAME:
            raise RequestError(
                f"a result set's name has at most {_LONGEST_NAME} characters",
                bib1=Bib1.ILLEGAL_RESULT_SET_NAME,
            )
        if name in self._sets and not replace:
            raise RequestError(f"the result set {name} exists", name, bib1=Bib1.RESULT_SET_EXISTS)

    def put(self, name: str, found: StoredSearch, limits: Limits) -> None:
        self.delete(name)
        while self._sets and len(self._sets) >= limits.result_sets:
            self.drop_oldest()
        size = _ENTRY_BYTES + 4 * len(name) + found.results.weight
        self._budget.make_room(size)
        self._sets[name] = found, size
        self._budget.charge(self, size)

    def get(self, name: str) -> StoredSearch:
        """Return a named set, or raise `RequestError`."""
        if name in self._sets:
            return self._sets[name][0]
        shown = name[:_LONGEST_NAME]
        if self._has_forgotten or hash(name) in self._dropped:
            raise ResultGone(f"the result set {shown} was dropped for newer ones", shown)
        raise RequestError(
            f"there is no result set {shown}", shown, bib1=Bib1.RESULT_SET_DOES_NOT_EXIST
        )

    def delete(self, name: str) -> bool:
        """Delete a set, and return whether the client could believe that it existed."""
        if name in self._sets:
            self._budget.charge(self, -self._sets.pop(name)[1])
        elif self._dropped and hash(name) in self._dropped:
            self._dropped.remove(hash(name))
        else:
            return False
        return True

    def clear(self) -> None:
        for name in list(self._sets):
            self.delete(name)
        self._dropped, self._has_forgotten = array("q"), False

    def drop_oldest(self) -> None:
        name = next(iter(self._sets))
        self.delete(name)
        self._dropped.append(hash(name))
        if len(self._dropped) > _MOST_DROPPED_NAMES:
            del self._dropped[0]
            self._has_forgotten = True

    def operand(self, name: str, databases: tuple[str, ...]) -> Node:
        """Return the query that made a set, which stands in for the set as a search term."""
        found = self.get(name)
        if set(found.databases) != set(databases):
            raise Unsupported(
                f"the result set {name} is from another database",
                bib1=Bib1.UNSUPPORTED_DATABASE_COMBINATION,
            )
        return found.query.root

    def to_sort(self, request: SortRequest) -> StoredSearch:
        """Return the one set that a Sort names, or raise a `RequestError`."""
        if len(request.inputs) > 1:
            raise UnsupportedSort(
                "a Sort takes one result set", "1", bib1=Bib1.TOO_MANY_SORT_INPUTS
            )
        if not request.inputs or not request.output:
            raise UnsupportedSort(
                "a Sort names its input and its output", bib1=Bib1.NO_RESULT_SET_NAME_ON_SORT
            )
        self.check_name(request.output, True)
        return self.get(request.inputs[0])
