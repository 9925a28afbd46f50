"""What the other records of a file or a target say about a record's character set.

A record with one accent fits many sets, but twenty together seldom do. The latest records that
needed a guess are kept, each as its cost in every set. They are put into groups that one set
explains: one group for most sources, and more for a source that mixes sets. A record may then join
a group, where a set costs what it costs the whole group. Or it may stand alone, which costs more
the more neighbours it has, so that only clear text of its own makes it differ from them.
"""

from collections.abc import Hashable, Mapping
from math import log
from typing import NamedTuple

from crosswalks.charsets.candidates import RARITY

Costs = Mapping[str, float]

MOST_KEPT = 40
_ENOUGH = 12
"""After this many, a record that reads well in their set need not be scored or kept."""
_MOST_GROUPS = 6
_EXPLAINED = 11.0
"""A set explains a record if it costs at most this much more than the record's best."""
_ALONE, _PER_LOG_RECORD = 5.0, 3.0
_CLUES_SHARE = 0.3
"""How much of its own clues against a group's set a record still pays for joining it."""
_SMALL_GROUP = 8.0
"""The cost of joining a minority of one against the record's label: two may be misread alike."""
_REAL_GROUP = 4
_NEARLY_ALL = 0.8
_AGREES = 4.0
_FEWEST_FOR_SHARES = 5


class _Group(NamedTuple):
    name: str
    members: set[Hashable]
    totals: dict[str, float]


class Neighbours:
    """The evidence of up to `MOST_KEPT` records of one source. It keeps none of their text."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Costs] = {}
        self._odd: set[Hashable] = set()
        self._grouped: list[_Group] | None = []
        self.settled = ""
        """The set of nearly all the records when they were last grouped, if they are enough."""

    def __len__(self) -> int:
        return len(self._kept)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._kept

    def add(self, key: Hashable, costs: Costs, is_odd: bool) -> None:
        """Keep a record's costs, and whether its best reading is odd."""
        lowest = min(costs.values())
        self._kept[key] = {name: costs[name] - lowest for name in RARITY}
        if len(self._kept) > MOST_KEPT:
            del self._kept[oldest := next(iter(self._kept))]
            self._odd.discard(oldest)
        if is_odd:
            self._odd.add(key)
        self._grouped = None

    def prior(self, key: Hashable, alone: Costs) -> Costs:
        """What each set costs the record with this key before its text is read.

        `alone` is the same for a record without neighbours.
        """
        others = len(self._kept) - (key in self._kept)
        if not others:
            return alone
        # In a source that already mixes sets, one more is less of a surprise.
        sets = max(1, sum(len(group.members) >= _REAL_GROUP for group in self._groups()))
        least = min(alone.values()) - (_ALONE + _PER_LOG_RECORD * log(others)) / sets
        prior = {name: cost - least for name, cost in alone.items()}
        for _, members, totals in self._groups():
            own = self._kept[key] if key in members else {}
            if size := len(members) - bool(own):
                joined = {name: totals[name] - own.get(name, 0.0) + alone[name] for name in totals}
                best = min(joined, key=joined.__getitem__)
                least = joined[best] - log(others / size)
                if against := alone[best] - min(alone.values()):
                    least -= against * _CLUES_SHARE + log(others / size)
                    least -= (1 - size / others) * _SMALL_GROUP / size
                for name, cost in joined.items():
                    prior[name] = min(prior[name], cost - least)
        return prior

    def leader(self) -> str:
        """The set that explains the most records; empty while they are few."""
        return self._groups()[0].name if self.are_several() else ""

    def are_several(self) -> bool:
        return len(self) >= _FEWEST_FOR_SHARES

    def share_odd(self) -> float:
        """The share of the records that read well in no set; 0 while they are few."""
        return len(self._odd) / len(self) if self.are_several() else 0.0

    def share_in(self, name: str) -> float:
        """The share of the records that read about as well in this set as in any."""
        if name not in RARITY:
            return 0.0
        return sum(costs[name] <= _AGREES for costs in self._kept.values()) / len(self)

    def _groups(self) -> list[_Group]:
        if self._grouped is None:
            self._grouped, rest = [], dict(self._kept)
            self.settled = ""
            while rest and len(self._grouped) < _MOST_GROUPS:
                best = _best_for(list(rest.values()))
                members = {key for key, costs in rest.items() if costs[best] <= _EXPLAINED}
                if not members:
                    members = {next(iter(rest))}
                kept = [rest.pop(key) for key in list(rest) if key in members]
                totals = {name: sum([costs[name] for costs in kept]) for name in RARITY}
                self._grouped.append(_Group(best, members, totals))
                if len(members) >= max(_ENOUGH, _NEARLY_ALL * len(self)):
                    self.settled = best
        return self._grouped


def _best_for(records: list[Costs]) -> str:
    totals = dict(RARITY)
    for costs in records:
        for name, cost in costs.items():
            if cost < _EXPLAINED:
                totals[name] += cost - _EXPLAINED
    return min(totals, key=totals.__getitem__)
