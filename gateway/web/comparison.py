"""Two records of one flavour, field against field."""

import unicodedata
from collections import defaultdict
from itertools import groupby, zip_longest
from typing import NamedTuple

from crosswalks.record import Record
from gateway.web.display import Line, lines


class Row(NamedTuple):
    """A field of each record, or of only one."""

    tag: str
    left: Line | None
    right: Line | None

    @property
    def is_same(self) -> bool:
        return self.left == self.right


def compare(left: Record, right: Record) -> list[Row]:
    """Return rows in the order of tags. Within a tag, equal fields are paired first."""
    lefts, rights = _by_tag(left), _by_tag(right)
    rows = []
    for tag in sorted(lefts.keys() | rights.keys(), key=lambda tag: (tag != "LDR", tag)):
        unpaired = []
        for line in lefts[tag]:
            if line in rights[tag]:
                rights[tag].remove(line)
                rows.append(Row(tag, line, line))
            else:
                unpaired.append(line)
        rows += [Row(tag, *pair) for pair in zip_longest(unpaired, rights[tag])]
    return rows


def runs(text: str, other: str) -> list[tuple[str, bool]]:
    """Split coded data into runs of positions, each with whether the other record differs there."""
    grouped = groupby(enumerate(text), key=lambda each: other[each[0] : each[0] + 1] != each[1])
    return [("".join(character for _, character in run), differs) for differs, run in grouped]


def _by_tag(record: Record) -> defaultdict[str, list[Line]]:
    """The leader's lengths, and the way that accents are encoded, are no difference to a reader."""
    found = defaultdict(list)
    leader = f"00000{record.leader[5:12]}00000{record.leader[17:]}"
    for line in lines(Record(leader, record.fields, record.flavour)):
        parts = tuple((code, unicodedata.normalize("NFC", text)) for code, text in line.parts)
        found[line.tag].append(line._replace(parts=parts))
    return found
