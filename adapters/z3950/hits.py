"""Reads the records that a target delivers (ISO 2709, XML or OPAC) as hits."""

from adapters.catalog import Hit, Source
from adapters.opac.fields import with_holdings
from adapters.opac.holdings import Holding, HoldingsRecord
from adapters.opac.opac_xml import unreadable, with_xml_holdings
from adapters.other_xml import Unconverted, is_described
from adapters.target import Target
from adapters.z3950 import ber, oids
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.apdu.opac import decode_opac
from adapters.z3950.diagnostics import record_error
from crosswalks.charsets import detect
from crosswalks.charsets.guess import Clues
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError
from crosswalks.formats import iso2709
from crosswalks.record import Note, Record

NOT_MARC = frozenset({oids.SUTRS, oids.GRS1})
_XML_START = (b"<", b"\xef\xbb\xbf<")


def to_hit(
    delivered: External | Diagnostic, target: Target, neighbours: Neighbours | None = None
) -> Hit:
    """Return the record as a hit. One that cannot be read gives a hit that holds the error."""
    if isinstance(delivered, Diagnostic):
        return Hit(record_error(delivered), (Source(target.name, ""),))
    try:
        read = _read_opac if delivered.oid == oids.OPAC else _read_bytes
        return hit_of(read(delivered, target, neighbours), target)
    except RecordError as error:
        return hit_of(error.with_traceback(None), target)


def hit_of(content: Record | RecordError, target: Target) -> Hit:
    identifier = content.identifier if isinstance(content, Record) else ""
    return Hit(content, (Source(target.name, identifier),))


def iso2709_of(delivered: External | Diagnostic) -> bytes:
    """The bytes of an item that is plainly an ISO 2709 record; empty for any other."""
    if isinstance(delivered, Diagnostic) or delivered.oid in NOT_MARC:
        return b""
    data = delivered.value
    return data if isinstance(data, bytes) and data[:1].isdigit() else b""


def _read_opac(delivered: External, target: Target, neighbours: Neighbours | None) -> Record:
    if isinstance(delivered.value, bytes):
        return _read_bytes(delivered, target, neighbours)
    notes: list[Note] = []

    def read_text(data: bytes) -> str:
        text, noted = detect.decode(data, target.charset, None, Clues(neighbours=neighbours))
        notes.extend(noted)
        return text

    try:
        bibliographic, listed = decode_opac(delivered.value, read_text)
    except ber.ProtocolError as error:
        raise RecordError(f"the OPAC record is malformed: {error}") from None
    record = _read_bytes(bibliographic, target, neighbours)
    holdings: list[HoldingsRecord] = []
    for each in listed:
        try:
            holdings.append(
                each if isinstance(each, Holding) else _read_bytes(each, target, neighbours)
            )
        except RecordError as error:
            notes.append(unreadable(error))
    return with_holdings(record, holdings, list(dict.fromkeys(notes)))


def _read_bytes(delivered: External, target: Target, neighbours: Neighbours | None) -> Record:
    """Labels are often wrong, so the bytes say whether it is ISO 2709 or XML."""
    if delivered.oid in NOT_MARC:
        raise RecordError(f"the target sent syntax {oids.dotted(delivered.oid)}, which is not MARC")
    data = ber.as_octets(delivered.value)
    if data[:1].isdigit() or not data.lstrip().startswith(_XML_START):
        return iso2709.read(data, target.flavour, target.charset, neighbours)
    return _read_xml(data, target)


def _read_xml(data: bytes, target: Target) -> Record:
    """Raises Unconverted for a record that is not yet MARC."""
    from crosswalks.formats import safe_xml  # lxml is slow to import, and seldom needed here
    from crosswalks.formats.marcxml import reader as marcxml_reader

    root, flavour = safe_xml.parse(data), target.flavour
    marc = next(filter(marcxml_reader.is_record, root.iter()), root)
    if target.stylesheet or (not marcxml_reader.is_record(marc) and is_described(root)):
        raise Unconverted(root)
    return with_xml_holdings(marcxml_reader.read_element(marc, flavour), marc, root, flavour)
