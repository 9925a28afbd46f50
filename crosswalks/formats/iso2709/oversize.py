"""Fields too long for ISO 2709, which allows 9,999 bytes.

A field is split into several with the same tag where that keeps its meaning. Any other makes the
record too large to write.
"""

import re
from collections.abc import Callable, Iterator

from crosswalks.errors import RecordTooLarge
from crosswalks.formats.iso2709.directory import MAX_FIELD
from crosswalks.record import DELIMITER, MARC21, UNIMARC_FAMILY, Field

Measure = Callable[[str], int]

_BREAKS = (" -- ", ". ", "; ", " ")
_REPEATED = "6"
"""The link to a field in another script, which each part of an 880 needs."""


def _may_be_split(field: Field, flavour: str) -> bool:
    """Notes, keywords, parked and local data read the same in two fields. A title does not."""
    tag = field.first("6")[:3] if field.tag == "880" else field.tag
    if flavour == MARC21:
        return bool(re.fullmatch("5..|653|86[678]|88[67]|9..|6[678].", tag))
    return flavour in UNIMARC_FAMILY and bool(re.fullmatch("3..|610|8[13]0|886|9..", tag))


def split(field: Field, flavour: str, measure: Measure) -> list[Field]:
    """The field as one or more that each fit. Raises RecordTooLarge.

    `measure` gives the bytes of a text in the output's character set.
    """
    if measure(field.text) < MAX_FIELD:
        return [field]
    head = field.indicators
    subfields = field.subfields
    repeated = _REPEATED if field.tag == "880" else "2ab" if field.tag == "886" else ""
    for code in repeated:
        if subfields and subfields[0][0] == code and len(subfields[0][1]) < 40:
            head += DELIMITER + "".join(subfields.pop(0))
    if field.is_control or not subfields or not _may_be_split(field, flavour):
        raise RecordTooLarge(
            f"field {field.tag} has {measure(field.text) + 1:,} bytes, and ISO 2709 allows"
            f" {MAX_FIELD:,}; XML has no such limit"
        )
    room = MAX_FIELD - 1 - measure(head)
    parts, used = [""], 0
    for code, value in subfields:
        for piece in _pieces(DELIMITER + code, value, room, measure):
            size = measure(piece)
            if used + size > room:
                parts.append("")
                used = 0
            parts[-1] += piece
            used += size
    return [Field(field.tag, head + part) for part in parts]


def _pieces(prefix: str, value: str, room: int, measure: Measure) -> Iterator[str]:
    """The subfield as several that each fit, broken between items, sentences or words."""
    while True:
        end = min(len(value), room)
        while (size := measure(prefix + value[:end])) > room:
            end = min(end - 1, end * room // size)
        if end == len(value):
            yield prefix + value
            return
        for mark in _BREAKS:
            if (at := value.rfind(mark, end // 2, end)) > 0:
                yield prefix + value[: at + len(mark) - 1]
                value = value[at + len(mark) :]
                break
        else:
            yield prefix + value[:end]
            value = value[end:]
