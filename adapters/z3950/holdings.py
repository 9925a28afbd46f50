"""The holdings of an OPAC record, to and from field 852."""

from collections.abc import Sequence

from adapters.catalog import Source
from adapters.z3950.apdu.records import Holding
from crosswalks.formats import iso2709
from crosswalks.record import MARC21, Field, Record

# The subfields behind each part of a Holding, in its order.
_MARC21_CODES = ("a", "b", "c", "hijkm", "t", "z")
_UNIMARC_CODES = ("a", "b", "", "jkl", "t", "y")


def _codes(flavour: str) -> tuple[str, ...]:
    return _MARC21_CODES if flavour == MARC21 else _UNIMARC_CODES


def holdings_of(
    marc: bytes, flavour: str, charset: str, sources: Sequence[Source]
) -> list[Holding]:
    """The copies that the record lists, or else the catalogues that hold it.

    It reads the bytes that the client gets, so a field that was dropped stays dropped.
    """
    fields = iso2709.read(marc, flavour, charset).select({"852"})
    listed = [
        Holding(*[" ".join(field.values(codes)) for codes in _codes(flavour)]) for field in fields
    ]
    return listed or [Holding(institution=source.target) for source in sources]


def with_holdings(record: Record, holdings: Sequence[Holding]) -> Record:
    """Add a target's holdings as 852, unless the record has its own."""
    if record.get("852") or not any(map(any, holdings)):
        return record
    added = [_field(holding, record.flavour) for holding in holdings if any(holding)]
    at = next((at for at, field in enumerate(record.fields) if field.tag > "852"), None)
    before, after = record.fields[:at], [] if at is None else record.fields[at:]
    return Record(record.leader, [*before, *added, *after], record.flavour, record.notes)


def _field(holding: Holding, flavour: str) -> Field:
    subfields = [
        (codes[:1] or "b", " ".join(part.replace("\x1b", " ").split()))
        for codes, part in zip(_codes(flavour), holding, strict=True)
        if part
    ]
    return Field.of("852", "  ", subfields)
