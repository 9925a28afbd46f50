"""Element set B: a minimal-level record, enough to tell one resource from another."""

from typing import NamedTuple

from crosswalks import flavour
from crosswalks.record import MARC21, UNIMARC, UNIMARC_FAMILY, Field, Record


class _Level(NamedTuple):
    tags: frozenset[str]
    code: str
    """Leader/17 of a record cut down to these fields."""
    lower: str
    """The values of Leader/17 that are at this level or below it, and so stay."""


def _level(tags: str, code: str = "", lower: str = "") -> _Level:
    return _Level(frozenset(tags.split()), code, lower)


_LEVELS = {
    (MARC21, "bibliographic"): _level(
        "001 003 005 007 008 010 020 022 024 028 035 040 100 110 111 130 240 245 250 254 255"
        " 260 264 300 336 337 338 362 440 490 773 850 856",
        code="7",
        lower="358",
    ),
    (UNIMARC, "bibliographic"): _level(
        "001 003 005 010 011 013 035 071 073 100 101 102 120 123 181 182 183 200 205 206 207 208"
        " 210 214 215 225 230 461 463 700 710 720 801 850 856",
        code="3",
        lower="2",
    ),
    (MARC21, "authority"): _level(
        "001 003 005 008 010 024 035 040 100 110 111 130 147 148 150 151 155 162 180 181 182 185",
        code="o",
    ),
    (UNIMARC, "authority"): _level(
        "001 003 005 010 035 100 152 200 210 215 216 217 220 223 230 231 232 235 240 241 242 243"
        " 245 250 260 280 801",
        code="3",
    ),
    (MARC21, "holdings"): _level("001 003 004 005 008 852 866"),
    (UNIMARC, "holdings"): _level("001 004 005 100 171 252 520 801"),
}
_FIRST_AUTHOR = ("700", "710", "720")
_OTHER_AUTHORS = ("701", "711", "721")


def brief(record: Record) -> Record:
    """The record cut down to minimal level, or whole if its format or kind has no such level."""
    family = UNIMARC if record.flavour in UNIMARC_FAMILY else record.flavour
    level = _LEVELS.get((family, flavour.kind(record)))
    if level is None:
        return record
    tags = level.tags
    if family == UNIMARC and _FIRST_AUTHOR[0] in tags and not record.select(_FIRST_AUTHOR):
        tags = tags.union(_OTHER_AUTHORS)
    fields = [_untraced(field) for field in record.fields if _linked_tag(field) in tags]
    leader = record.leader
    if level.code and leader[17:18] not in tuple(level.lower):
        leader = leader[:17] + level.code + leader[18:]
    return Record(leader, fields, record.flavour, record.notes)


def _linked_tag(field: Field) -> str:
    """The field's tag, or for an 880 the tag of the field that it repeats."""
    return field.first("6")[:3] if field.tag == "880" else field.tag


def _untraced(field: Field) -> Field:
    """Mark a 490 as not traced, since the series entry (8XX) is left out."""
    if _linked_tag(field) == "490" and field.text.startswith("1"):
        return Field(field.tag, "0" + field.text[1:])
    return field
