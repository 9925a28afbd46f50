"""The MARC fields that the parts of a holding stand for.

A client that asks for plain MARC gets a target's holdings as 852, and one that asks for OPAC gets
a record's 852 as holdings. The same correspondence lets `drop_fields`, which names MARC fields,
withhold the parts of a holding.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeVar

from adapters.opac.holdings import Circulation, Holding, HoldingsRecord, Volume, attach
from crosswalks.drop_fields import without
from crosswalks.record import MARC21, Field, Note, Record

_MARC21_852 = {
    "nuc_code": "a",
    "local_location": "b",
    "shelving_location": "c",
    "call_number": "hijkm",
    "copy_number": "t",
    "public_note": "z",
}
_UNIMARC_852 = {
    "nuc_code": "a",
    "local_location": "b",
    "call_number": "jkl",
    "copy_number": "t",
    "public_note": "y",
}
_ITEMS = ("876", "877", "878")
_ENUMERATION = ("853", "854", "855", "863", "864", "865", "866", "867", "868")
_MARC21_SOURCES: dict[str, tuple[tuple[str, ...], str]] = {
    **{name: (("852",), codes) for name, codes in _MARC21_852.items()},
    "call_number": (("852",), "hi"),
    "shelving_data": (("852",), "jklm"),
    "reproduction_note": (("843",), "a"),
    "terms_use_repro": (("845",), "a"),
    "enum_and_chron": (_ENUMERATION, "a"),
    "volumes": (_ENUMERATION, "a"),
    "circulations": (_ITEMS, ""),
    "item_id": (_ITEMS, "ap"),
    "restrictions": (_ITEMS, "h"),
    "temporary_location": (_ITEMS, "l"),
}
"""The tags and subfields behind each member. With no subfield, only the whole field counts."""
_UNIMARC_SOURCES = {
    **_MARC21_SOURCES,  # UNIMARC has no fields for items, so MARC 21's tags serve to name them
    **{name: (("852",), codes) for name, codes in _UNIMARC_852.items()},
    "shelving_location": (("852",), "b"),
    "shelving_data": (("852",), "gjkl"),
}

_Part = TypeVar("_Part", Holding, Volume, Circulation)


def _codes_852(flavour: str) -> dict[str, str]:
    return _MARC21_852 if flavour == MARC21 else _UNIMARC_852


def _locations(record: Record) -> list[Field]:
    """UNIMARC's holdings format has the subfields of 852 under the tag 252."""
    return record.select({"852"} if record.flavour == MARC21 else {"252", "852"})


def from_852(record: Record) -> list[Holding]:
    """The copies that a bibliographic or holdings record lists."""
    codes = _codes_852(record.flavour)
    listed: list[dict[str, Any]] = [
        {name: " ".join(field.values(some)) for name, some in codes.items()}
        for field in _locations(record)
    ]
    return [Holding(**values) for values in listed]


def with_holdings(
    record: Record, holdings: Sequence[HoldingsRecord], notes: Sequence[Note] = ()
) -> Record:
    """The record with a target's holdings beside it, and also as 852 unless it has its own."""
    if not holdings and not notes:
        return record
    fields = record.fields
    if not record.get("852"):
        added = [
            Field.of("852", "  ", subfields)
            for holding in holdings
            for subfields in _as_852(holding, record.flavour)
            if subfields
        ]
        at = next((at for at, field in enumerate(fields) if field.tag > "852"), len(fields))
        fields = [*fields[:at], *added, *fields[at:]]
    return attach(Record(record.leader, fields, record.flavour, (*record.notes, *notes)), holdings)


def _as_852(holding: HoldingsRecord, flavour: str) -> list[list[tuple[str, str]]]:
    codes = _codes_852(flavour)
    if isinstance(holding, Holding):
        texts = {name: getattr(holding, name).replace("\x1b", " ").split() for name in _MARC21_852}
        return [[(codes.get(name, "b")[0], " ".join(text)) for name, text in texts.items() if text]]
    if _codes_852(holding.flavour) is not codes:
        return [each for copy in from_852(holding) for each in _as_852(copy, flavour)]
    public = "".join(codes.values())
    return [
        [pair for pair in field.subfields if pair[0] in public] for field in _locations(holding)
    ]


@lru_cache(maxsize=4096)
def is_withheld(tag: str, codes: str, patterns: tuple[str, ...]) -> bool:
    """Whether `drop_fields` takes this whole field, or any of these subfields."""
    field = Field.of(tag, "  ", [(code, "x") for code in codes])
    return without(Record("", [field], MARC21), patterns).fields != [field]


@lru_cache(maxsize=256)
def _withheld_members(flavour: str, patterns: tuple[str, ...]) -> frozenset[str]:
    sources = _MARC21_SOURCES if flavour == MARC21 else _UNIMARC_SOURCES
    return frozenset(
        name
        for name, (tags, codes) in sources.items()
        if any(is_withheld(tag, codes, patterns) for tag in tags)
    )


def published(holding: Holding, flavour: str, patterns: tuple[str, ...]) -> Holding:
    """A holding less the parts whose fields `drop_fields` names, in the target's flavour."""
    if not (withheld := _withheld_members(flavour, patterns)):
        return holding
    items = tuple(_emptied(item, withheld) for item in holding.circulations)
    return _emptied(holding._replace(circulations=items), withheld)


def _emptied(part: _Part, names: frozenset[str]) -> _Part:
    defaults = part._field_defaults
    return part._replace(**{name: defaults[name] for name in names if name in defaults})
