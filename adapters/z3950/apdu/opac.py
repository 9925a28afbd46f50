"""The OPAC record syntax in BER. A member's tag is its position in `adapters.opac.holdings`."""

from collections.abc import Callable, Sequence
from typing import Any

from adapters.opac.holdings import FLAGS, LISTS, MOST_HOLDINGS, Holding, Part
from adapters.z3950 import ber
from adapters.z3950.apdu import common, tags
from adapters.z3950.apdu.common import External
from adapters.z3950.ber import ProtocolError, Value

Marc = tuple[bytes, bytes]
"""A record syntax, and a record in ISO 2709."""


def encode_opac(
    bibliographic: Marc,
    holdings: Sequence[Holding | Marc],
    write_text: Callable[[str], bytes] = str.encode,
) -> bytes:
    encoded = [
        _encode(tags.OpacRecord.HOLDINGS_AND_CIRC, each, write_text)
        if isinstance(each, Holding)
        else common.external_octets(*each, tags.OpacRecord.MARC_HOLDINGS_RECORD)
        for each in holdings
    ]
    return ber.constructed(
        ber.SEQUENCE,
        common.external_octets(*bibliographic, tags.OpacRecord.BIBLIOGRAPHIC_RECORD),
        ber.constructed(tags.OpacRecord.HOLDINGS_DATA, *encoded),
    )


def _encode(part_tag: int, part: Part, write_text: Callable[[str], bytes]) -> bytes:
    members = []
    for tag, (name, value) in enumerate(zip(part._fields, part, strict=True), 1):
        if name in FLAGS:  # the ASN.1 requires these, so one that XML left out is false
            members.append(ber.integer(tag, bool(value)))
        elif value and isinstance(value, tuple):
            listed = [_encode(ber.SEQUENCE, each, write_text) for each in value]
            members.append(ber.constructed(tag, *listed))
        elif value:
            members.append(ber.octets(tag, write_text(str(value))))
    return ber.constructed(part_tag, *members)


def decode_opac(
    value: Value, read_text: Callable[[bytes], str] = ber.as_text
) -> tuple[External, list[Holding | External]]:
    """Return the bibliographic record and the holdings, or raise `ProtocolError`."""
    fields = ber.as_fields(value)
    if len(listed := fields.members(tags.OpacRecord.HOLDINGS_DATA)) > MOST_HOLDINGS:
        raise ProtocolError(f"it lists over {MOST_HOLDINGS} holdings")
    holdings = [
        External.decode(each)
        if tag == tags.OpacRecord.MARC_HOLDINGS_RECORD
        else Holding(**_members(each, Holding, read_text))
        for tag, each in listed
    ]
    return External.decode(fields[tags.OpacRecord.BIBLIOGRAPHIC_RECORD]), holdings


def _members(value: Value, kind: type[Part], read_text: Callable[[bytes], str]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for tag, member in ber.as_list(value):
        if not 1 <= tag <= len(kind._fields):
            continue
        name = kind._fields[tag - 1]
        if listed := LISTS.get(name):
            members[name] = tuple(
                listed(**_members(each, listed, read_text)) for _, each in ber.as_list(member)
            )
        elif name in FLAGS:
            members[name] = bool(ber.as_integer(member))
        else:
            members[name] = read_text(ber.as_octets(member))
    return members
