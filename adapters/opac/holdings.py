"""The holdings that come with a record, as the ASN.1 of the OPAC syntax has them.

Each tuple has the ASN.1's members in the ASN.1's order, so a member's tag is its position counted
from 1. An empty string or `None` stands for a member that the target did not send.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from crosswalks.record import Record

MOST_HOLDINGS = 6000
"""More than the 99,999 bytes of a record have room for."""


class Volume(NamedTuple):
    enumeration: str = ""
    chronology: str = ""
    enum_and_chron: str = ""


class Circulation(NamedTuple):
    """The state of one item."""

    available_now: bool | None = None
    availability_date: str = ""
    available_thru: str = ""
    restrictions: str = ""
    item_id: str = ""
    renewable: bool | None = None
    on_hold: bool | None = None
    enum_and_chron: str = ""
    midspine: str = ""
    temporary_location: str = ""


class Holding(NamedTuple):
    """HoldingsAndCircData: what one location has."""

    type_of_record: str = ""
    encoding_level: str = ""
    format: str = ""
    receipt_acq_status: str = ""
    general_retention: str = ""
    completeness: str = ""
    date_of_report: str = ""
    nuc_code: str = ""
    local_location: str = ""
    shelving_location: str = ""
    call_number: str = ""
    shelving_data: str = ""
    copy_number: str = ""
    public_note: str = ""
    reproduction_note: str = ""
    terms_use_repro: str = ""
    enum_and_chron: str = ""
    volumes: tuple[Volume, ...] = ()
    circulations: tuple[Circulation, ...] = ()


Part: TypeAlias = Holding | Volume | Circulation
LISTS: dict[str, type[Volume | Circulation]] = {"volumes": Volume, "circulations": Circulation}
"""The members that are lists, and what they list."""
FLAGS = frozenset({"available_now", "renewable", "on_hold"})
"""The members that are booleans. All others are strings."""

HoldingsRecord: TypeAlias = Holding | Record
"""The ASN.1's two forms: the data above, or a MARC holdings record."""


class OpacRecord(Record):
    """A bibliographic record that came with holdings. Conversion sees only the record."""

    __slots__ = ("holdings",)

    def __init__(self, record: Record, holdings: Sequence[HoldingsRecord]) -> None:
        super().__init__(record.leader, record.fields, record.flavour, record.notes)
        self.raw = record.raw
        self.holdings = tuple(holdings)


def attach(record: Record, holdings: Sequence[HoldingsRecord]) -> Record:
    """The record with these holdings beside it."""
    return OpacRecord(record, holdings) if holdings else record


def attached(record: object) -> tuple[HoldingsRecord, ...]:
    """The holdings that came with a record, before anything is withheld."""
    return record.holdings if isinstance(record, OpacRecord) else ()


def parts(holding: Holding) -> Iterator[Part]:
    """The holding, its volumes and its items."""
    yield holding
    yield from holding.volumes
    yield from holding.circulations
