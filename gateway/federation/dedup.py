"""Folding the records of one edition into one hit."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from adapters.catalog import Hit
from crosswalks.record import Record
from crosswalks.search.edition import Edition, describe
from crosswalks.search.matchkey import lookup_keys, rough_keys, same_edition
from gateway.federation.cooperative import yielding
from gateway.federation.snapshot import Place


class _Candidate(NamedTuple):
    place: Place
    record: Record
    edition: Edition | None


@dataclass(slots=True, eq=False)
class _Group:
    places: list[Place]
    editions: list[Edition]


async def duplicates(lists: Sequence[Sequence[Hit]]) -> list[list[Place]]:
    """Find the groups of two or more hits that are one edition, the preferred target's first.

    Each record of a group must agree with every other.
    """
    groups: list[_Group] = []
    by_key: dict[str, list[_Group]] = defaultdict(list)
    by_content: dict[Hashable, _Group] = {}
    async for place, record, edition in yielding(await _candidates(lists)):
        if (group := by_content.get(content := _content(record))) is None:
            keys = lookup_keys(edition) if edition else []
            likely = dict.fromkeys(each for key in keys for each in by_key[key])
            group = next((each for each in likely if _agrees(edition, each)), None)
            if group is None:
                groups.append(group := _Group([], []))
            group.editions += [edition] if edition else []
            by_content[content] = group
            for key in keys:
                by_key[key].append(group)
        group.places.append(place)
    return [group.places for group in groups if len(group.places) > 1]


async def _candidates(lists: Sequence[Sequence[Hit]]) -> list[_Candidate]:
    """The records that share a title or an ISBN with another. The rest are read no further."""
    found = []
    counts: Counter[str] = Counter()
    async for place, record in yielding(_records(lists)):
        edition = describe(record)
        counts.update(keys := rough_keys(edition) if edition else {""})
        found.append((_Candidate(place, record, edition), keys))
    return [candidate for candidate, keys in found if any(counts[key] > 1 for key in keys)]


def _records(lists: Sequence[Sequence[Hit]]) -> Iterator[tuple[Place, Record]]:
    for target, hits in enumerate(lists):
        for index, hit in enumerate(hits):
            if isinstance(hit.content, Record):
                yield (index, target), hit.content


def _content(record: Record) -> Hashable:
    """What two copies of one record have in common, even if it is too slight for a match key."""
    fields = [field for field in record.fields if field.tag != "850"]
    return record.flavour, record.leader[6:8], *fields


def _agrees(edition: Edition | None, group: _Group) -> bool:
    return edition is not None and all(same_edition(edition, each) for each in group.editions)
