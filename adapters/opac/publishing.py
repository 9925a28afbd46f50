"""What a client may see of a hit's holdings: those of every holder, less what each withholds.

A holder's holdings are the ones that came with its record, or else those in the record's 852
fields, or else a single one that only names the target.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from adapters.catalog import Hit
from adapters.opac import opac_xml
from adapters.opac.fields import from_852, is_withheld, published
from adapters.opac.holdings import Circulation, Holding, HoldingsRecord, attached
from adapters.service import Database
from crosswalks import render
from crosswalks.errors import RecordError, RecordTooLarge
from crosswalks.options import Options, Output
from crosswalks.record import Record

SCHEMA = render.Schema(
    "opacxml",
    "urn:tarjoman:1:schema:opacxml",
    "MARCXML with holdings and availability, as YAZ writes OPAC records",
    "marcxml",
    render.DEFAULT,
    ("opac", "op"),
)
"""It is not among `render.SCHEMAS`, because it is written from a hit and not from one record."""


def is_schema(name: str | None) -> bool:
    return (name or "").strip().lower() in (SCHEMA.name, SCHEMA.uri, *SCHEMA.aliases)


class Copy(NamedTuple):
    """One line of a table of availability."""

    target: str
    location: str = ""
    call_number: str = ""
    volume: str = ""
    available: bool | None = None
    """`None` where the target does not say."""
    due: str = ""
    note: str = ""


def availability(database: Database, hit: Hit) -> list[Copy]:
    """A line for each item, or for each location that lists no items. Every holder has one."""
    copies = []
    for target, holdings in _by_holder(database, hit):
        listed = [
            copy
            for each in holdings
            for copy in (
                [each]
                if isinstance(each, Holding)
                else from_852(render.prepare(each, None, database.options(target)))
            )
        ]
        copies += [
            _copy(target, holding, item)
            for holding in listed or [Holding()]
            for item in holding.circulations or [Circulation()]
        ]
    return copies


def _copy(target: str, holding: Holding, item: Circulation) -> Copy:
    shelf = item.temporary_location or holding.shelving_location
    return Copy(
        target,
        ", ".join(filter(None, (holding.nuc_code, holding.local_location, shelf))),
        holding.call_number,
        item.enum_and_chron or holding.enum_and_chron,
        item.available_now,
        item.availability_date,
        "; ".join(filter(None, (item.restrictions, holding.public_note))),
    )


class Opac(NamedTuple):
    """The parts of an OPAC record, with each MARC record as bytes and their flavour."""

    bibliographic: tuple[bytes, str]
    holdings: list[Holding | tuple[bytes, str]]


def render_parts(database: Database, hit: Hit, output: Output) -> Opac:
    """Write a hit's MARC records as `output` says. Raises the error that stands in for the hit."""
    bibliographic = _bibliographic(database, hit, output)
    holders = list(_by_holder(database, hit))
    written: list[Holding | tuple[bytes, str]] = []
    for target, holdings in holders:
        for each in holdings or [Holding(nuc_code=target)]:
            if isinstance(each, Record):
                written.append(_marc_holdings(each, output, database.options(target)))
            elif len(holders) > 1 and not each.nuc_code:  # or nothing would say whose it is
                written.append(each._replace(nuc_code=target))
            else:
                written.append(each)
    return Opac(bibliographic, written)


def render_xml(database: Database, hit: Hit, output: Output) -> tuple[bytes, str]:
    """As `Database.render`, but the MARCXML record comes inside an `<opacRecord>`."""
    (data, flavour), holdings = render_parts(database, hit, output)
    listed = [each if isinstance(each, Holding) else each[0] for each in holdings]
    return opac_xml.write(data, listed), flavour


def _bibliographic(database: Database, hit: Hit, output: Output) -> tuple[bytes, str]:
    try:
        return database.render(hit, output)
    except RecordTooLarge:
        if not (isinstance(hit.content, Record) and attached(hit.content) and hit.sources):
            raise
    # A long run of a serial can overfill ISO 2709 with 852s, which only repeat the holdings.
    options = database.options(hit.sources[0].target)
    options = replace(options, drop_fields=(*options.drop_fields, "852"))
    return render.render(hit.content, output, options)[:2]


def _marc_holdings(record: Record, output: Output, options: Options) -> tuple[bytes, str] | Holding:
    """A record that cannot be converted or written gives at least its location."""
    try:
        return render.render(record, output._replace(brief=False), options)[:2]
    except RecordError:
        return next(iter(from_852(render.prepare(record, None, options))), Holding())


def _by_holder(database: Database, hit: Hit) -> Iterator[tuple[str, list[HoldingsRecord]]]:
    """Each holder's target and holdings. `drop_fields` is yet to be applied to MARC records."""
    unread = dict.fromkeys(source.target for source in hit.sources)
    for member in hit.members or (hit,):
        if isinstance(member.content, Record):
            target = member.sources[0].target if member.sources else database.name
            unread.pop(target, None)
            yield target, _holdings(member.content, database.options(target))
    for target in unread:
        yield target, []


def _holdings(record: Record, options: Options) -> list[HoldingsRecord]:
    patterns = options.drop_fields
    if is_withheld("852", "", patterns):
        return []
    return [
        published(each, record.flavour, patterns) if isinstance(each, Holding) else each
        for each in attached(record)
    ] or [*from_852(render.prepare(record, None, options))]
