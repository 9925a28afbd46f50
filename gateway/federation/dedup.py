"""Folding the records of one edition into one hit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from adapters.catalog import Hit
from crosswalks.record import Record
from crosswalks.search.edition import Edition, describe
from crosswalks.search.matchkey import lookup_keys, same_edition
from gateway.federation.turns import in_turns

Place = tuple[int, int]
"""A hit's index in its target's list, then the target's index: the interleaved order."""


@dataclass(slots=True)
class _Group:
    places: list[Place]
    editions: list[Edition]

    def lacks(self, target: int) -> bool:
        return self.places[-1][1] != target


async def duplicates(lists: Sequence[Sequence[Hit]]) -> list[list[Place]]:
    """Find the groups of two or more hits that are one edition, the preferred target's first.

    A group has at most one record from each target: a catalogue that keeps two records apart
    may know of a difference that they do not show. Each record must agree with every other.
    """
    groups: list[_Group] = []
    by_key: dict[str, list[_Group]] = defaultdict(list)
    copies: dict[int, list[_Group]] = defaultdict(list)
    for target, hits in enumerate(lists):
        unplaced = []
        async for index, record in in_turns(_records(hits)):
            alike = copies[hash((record.flavour, *_content(record)))]
            if group := next((each for each in alike if each.lacks(target)), None):
                group.places.append((index, target))
            else:
                unplaced.append((index, describe(record), alike))
        async for index, edition, alike in in_turns(unplaced):
            keys = lookup_keys(edition) if edition else []
            candidates = (each for key in keys for each in by_key[key] if each.lacks(target))
            group = next((each for each in candidates if _agrees(edition, each)), None)
            if group is None:
                groups.append(group := _Group([], []))
            group.places.append((index, target))
            group.editions += [edition] if edition else []
            for bucket in (alike, *(by_key[key] for key in keys)):
                bucket.append(group)
    return [group.places for group in groups if len(group.places) > 1]


def _records(hits: Sequence[Hit]) -> Iterator[tuple[int, Record]]:
    return ((at, hit.content) for at, hit in enumerate(hits) if isinstance(hit.content, Record))


def _content(record: Record) -> list[object]:
    """What two copies of one record have in common, even if it is too slight for a match key."""
    return [record.leader[6:8], *(field for field in record.fields if field.tag != "850")]


def _agrees(edition: Edition | None, group: _Group) -> bool:
    return edition is not None and all(same_edition(edition, each) for each in group.editions)
