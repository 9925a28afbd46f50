"""The parts of the query language that a target may lack, as its `lacks` setting names them.

An entry is a feature, such as `any`, or an index and a feature, such as `isbn:exact`. The names
are the same for both protocols.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from crosswalks.query.indexes import BY_CQL, INDEXES


class Feature(StrEnum):
    ALL = "all"
    ANY = "any"
    ADJ = "adj"
    """Only the relation: the target reads several words after `=` as a phrase."""
    PHRASE = "phrase"
    EXACT = "exact"
    ANCHOR = "anchor"
    COMPARISON = "comparison"
    TRUNCATION = "truncation"
    """Of any kind, and so masks too."""
    LEFT_TRUNCATION = "left-truncation"
    MASK = "mask"
    PROXIMITY = "proximity"
    ALONE = "alone"
    """The index only limits a search in another."""


@dataclass(frozen=True, slots=True)
class Lacks:
    """What one target lacks: pairs of an index, or an empty string for all, and a feature."""

    entries: frozenset[tuple[str, Feature]] = frozenset()

    @classmethod
    def of(cls, setting: Iterable[str]) -> "Lacks":
        """Read a target's `lacks`. Raises `ValueError`, with a message for whoever wrote it."""
        return cls(frozenset(map(_entry, setting)))

    def __call__(self, index: str, feature: Feature) -> bool:
        return ("", feature) in self.entries or (index.lower(), feature) in self.entries

    def adding(self, index: str, feature: Feature) -> "Lacks":
        return Lacks(self.entries | {(index, feature)})


def _entry(written: str) -> tuple[str, Feature]:
    index, _, name = (part.strip() for part in written.lower().rpartition(":"))
    if name not in list(Feature):
        raise ValueError(f"{name!r} is not one of {', '.join(Feature)}")
    if index and index not in INDEXES and "." not in index:
        raise ValueError(f"{index!r} is not an index")
    if not index and name == Feature.ALONE:
        raise ValueError('"alone" needs an index, as in "year:alone"')
    return BY_CQL[index].name if index in BY_CQL else index, Feature(name)
