"""The messages of Z39.50, each with `encode` and `decode` as far as either end needs them.

The standard calls a message an APDU, and defines each in ASN.1 (Z39-50-APDU-1995). `tags` names the
tags of their members. A message is encoded without its reference id, which `frame` adds.
"""

from enum import IntEnum

from adapters.z3950 import ber
from adapters.z3950.apdu import tags


class Tag(IntEnum):
    INIT = 20
    INIT_RESPONSE = 21
    SEARCH = 22
    SEARCH_RESPONSE = 23
    PRESENT = 24
    PRESENT_RESPONSE = 25
    DELETE = 26
    DELETE_RESPONSE = 27
    TRIGGER_RESOURCE_CONTROL = 32
    SCAN = 35
    SCAN_RESPONSE = 36
    SORT = 43
    SORT_RESPONSE = 44
    EXTENDED_SERVICES = 46
    EXTENDED_SERVICES_RESPONSE = 47
    CLOSE = 48


Message = tuple[Tag, list[bytes]]
"""A message's tag and its encoded members."""


def frame(message: Message, reference: bytes | None = None) -> bytes:
    """The bytes to send. A response echoes its request's reference id."""
    tag, members = message
    return ber.constructed(tag, ber.octets(tags.REFERENCE_ID, reference), *members)
