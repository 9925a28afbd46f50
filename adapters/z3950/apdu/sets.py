"""Sort and Delete, which only the server needs: the gateway sorts across targets itself."""

from typing import NamedTuple

from adapters.z3950 import ber
from adapters.z3950.apdu import Message, Tag
from adapters.z3950.apdu.common import RESULT_SET_ID, Diagnostic
from adapters.z3950.apdu.query import decode_attributes
from adapters.z3950.ber import Fields, Value
from crosswalks.diagnostics import Bib1
from crosswalks.errors import UnsupportedSort
from crosswalks.query.rpn.structure import USE

_SORT_FAILED, _SET_UNCHANGED = 2, 3
_DELETED, _NO_SUCH_SET, _NOT_ALL_DELETED = 0, 1, 9


class SortRequest(NamedTuple):
    inputs: list[str]
    output: str
    keys: list[tuple[int | str, bool]]
    """A use attribute or a field's name, and whether it descends."""

    @classmethod
    def decode(cls, fields: Fields) -> "SortRequest":
        inputs = [ber.as_text(name) for _, name in ber.as_list(fields[3])]
        return cls(inputs, ber.as_text(fields[4]), [_key(key) for _, key in ber.as_list(fields[5])])


def _key(value: Value) -> tuple[int | str, bool]:
    # The key and the relation are both tagged [1], so they are told apart by their order.
    members = ber.as_list(value)
    relation = ber.as_integer(Fields(members[1:])[1])
    if relation not in (0, 1):
        raise UnsupportedSort(
            "sorting by frequency is not supported", str(relation), bib1=Bib1.ILLEGAL_SORT_RELATION
        )
    scope, element = members[0]
    if scope != 1:
        raise UnsupportedSort(
            "a sort key cannot be given for one database",
            bib1=Bib1.DATABASE_SPECIFIC_SORT_UNSUPPORTED,
        )
    kind, key = ber.as_choice(element)
    if kind == 0:
        return ber.as_text(key), bool(relation)
    if kind == 2:
        parts = ber.as_fields(key)
        attributes = dict(decode_attributes(parts[44], ber.as_octets(parts[ber.OID])))
        if USE in attributes:
            return attributes[USE], bool(relation)
    raise UnsupportedSort("a sort key needs a field name or a use attribute")


def sort_response(count: int | None) -> Message:
    return Tag.SORT_RESPONSE, [ber.integer(3, 0), ber.integer(6, count)]


def sort_refusal(diagnostic: Diagnostic, version: int) -> Message:
    return Tag.SORT_RESPONSE, [
        ber.integer(3, _SORT_FAILED),
        ber.integer(4, _SET_UNCHANGED),
        ber.constructed(5, diagnostic.encode(version)),
    ]


def names_to_delete(fields: Fields) -> list[str] | None:
    """`None` means every result set."""
    if ber.as_integer(fields[32]):
        return None
    return [ber.as_text(name) for _, name in fields.members(ber.SEQUENCE)]


def delete_response(existed: dict[str, bool]) -> Message:
    statuses = [
        ber.constructed(
            ber.SEQUENCE,
            ber.text(RESULT_SET_ID, name),
            ber.integer(33, _DELETED if found else _NO_SUCH_SET),
        )
        for name, found in existed.items()
    ]
    status = ber.integer(0, _DELETED if all(existed.values()) else _NOT_ALL_DELETED)
    return Tag.DELETE_RESPONSE, [status, ber.constructed(1, *statuses) if statuses else b""]
