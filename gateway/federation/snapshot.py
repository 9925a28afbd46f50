"""A result without its records: who answered, with what counts, and the order of the window.

A snapshot is fixed when a search ends. It takes a few kilobytes and can be written as JSON, so it
outlives the cached records and passes between workers. With it, any process can tell which
record of which target stands at each position, and fetch that record again.
"""

import dataclasses
import hashlib
import json
from array import array
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple

from adapters.catalog import TargetReport
from crosswalks.query.tree import Boolean, Node, Proximity, Query, SortKey, Term

Place = tuple[int, int]
"""A record's index in its target's list, then the target's index. Places sort as interleaved."""
Group = Sequence[Place]
"""The records that one hit stands for. The first is the one that is shown."""

_VERSION = 1
_SEPARATOR = "\x1e"  # ends a MARC field, so no control number holds it
_NODES: dict[str, Any] = {kind.__name__: kind for kind in (Term, Boolean, Proximity)}


class TargetAnswer(NamedTuple):
    """One target's answer to the search."""

    name: str
    identity: str
    """See `Member.identity`."""
    mirror: str
    total: int
    exact: bool
    is_ranked: bool = False
    """Whether it was asked for its likeliest records first."""
    window_size: int = 0
    """How many of its first records are in the window."""
    joined_ids: str = ""
    """Their control numbers, as one string to save memory."""

    @property
    def ids(self) -> list[str]:
        return self.joined_ids.split(_SEPARATOR) if self.window_size else []

    def with_window(self, ids: Sequence[str]) -> "TargetAnswer":
        return self._replace(window_size=len(ids), joined_ids=_SEPARATOR.join(ids))


class Groups:
    """The hits of the window, in order. Two arrays take a tenth of the memory of tuples."""

    __slots__ = ("_ends", "_numbers")

    def __init__(self, groups: Iterable[Group] = ()) -> None:
        self._numbers, self._ends = array("I"), array("I", [0])
        for group in groups:
            for place in group:
                self._numbers.extend(place)
            self._ends.append(len(self._numbers))

    def __len__(self) -> int:
        return len(self._ends) - 1

    def between(self, start: int, end: int) -> list[Group]:
        numbers, ends = self._numbers, self._ends
        return [
            [(numbers[at], numbers[at + 1]) for at in range(ends[position], ends[position + 1], 2)]
            for position in range(start, min(end, len(self)))
        ]

    def all(self) -> list[Group]:
        return self.between(0, len(self))


@dataclasses.dataclass(frozen=True, slots=True)
class Snapshot:
    query: Query
    answers: Sequence[TargetAnswer]
    """Of the targets that answered, in order of preference."""
    window: Groups
    works: str
    """The work of each hit of the window, with spaces between; empty if they are not told."""
    reports: Sequence[TargetReport]
    remarks: Sequence[str]
    time: float
    """When the search ended, in seconds since the epoch."""

    def id(self, database: str) -> str:
        """Two searches get the same id only if the same record stands at each position."""
        facts = [database, query_as_data(self.query), self.answers, self.window.all()]
        return hashlib.blake2b(json.dumps(facts).encode(), digest_size=12).hexdigest()

    def encode(self) -> bytes:
        facts = [query_as_data(self.query), self.answers, self.window.all(), self.works]
        return json.dumps(
            [_VERSION, *facts, self.reports, self.remarks, self.time], separators=(",", ":")
        ).encode()

    @classmethod
    def decode(cls, data: bytes) -> "Snapshot | None":
        """Return `None` for anything but a snapshot of this version."""
        try:
            version, query, answers, groups, works, reports, remarks, time = json.loads(data)
            if version != _VERSION:
                return None
            return cls(
                _query_from_data(query),
                [TargetAnswer(*answer) for answer in answers],
                Groups(groups),
                str(works),
                [TargetReport(*report) for report in reports],
                tuple(remarks),
                float(time),
            )
        except (ValueError, TypeError, LookupError, OverflowError):
            return None


@lru_cache(maxsize=16)  # an SRU search needs it three times
def query_as_data(query: Query) -> list[Any]:
    """A query in JSON's types. The nodes are listed operands first, so deep trees stay flat."""
    nodes, stack = [], [query.root]
    while stack:
        node = stack.pop()
        nodes.append([type(node).__name__, _stated_fields(node)])
        if not isinstance(node, Term):
            stack += (node.left, node.right)
    return [nodes[::-1], [_stated_fields(key) for key in query.sort]]


def _stated_fields(value: Any) -> dict[str, Any]:
    return {
        name: getattr(value, name)
        for name, field in value.__dataclass_fields__.items()
        if name not in ("left", "right") and getattr(value, name) != field.default
    }


def _query_from_data(data: list[Any]) -> Query:
    nodes, sort = data
    stack: list[Node] = []
    for kind, fields in nodes:
        if kind != "Term":
            fields["right"], fields["left"] = stack.pop(), stack.pop()
        stack.append(_rebuilt(_NODES[kind], fields))
    return Query(stack.pop(), tuple(_rebuilt(SortKey, key) for key in sort))


def _rebuilt(kind: Any, fields: dict[str, Any]) -> Any:
    for name, value in fields.items():
        default = kind.__dataclass_fields__[name].default
        if isinstance(default, StrEnum):
            fields[name] = type(default)(value)
        elif isinstance(value, list):
            fields[name] = tuple(tuple(each) if isinstance(each, list) else each for each in value)
    return kind(**fields)
