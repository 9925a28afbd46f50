"""Sort and Delete, which only the server needs: the gateway sorts across targets itself."""

from typing import NamedTuple

from adapters.z3950 import ber
from adapters.z3950.apdu import Message, Tag, tags
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.query import decode_attributes
from adapters.z3950.ber import Fields, Value
from crosswalks.diagnostics import Bib1
from crosswalks.errors import UnsupportedSort
from crosswalks.query.rpn.read import sort_key
from crosswalks.query.rpn.structure import USE
from crosswalks.query.tree import SortKey

_ASCENDING, _DESCENDING = 0, 1
_SORTED, _SORT_FAILED = 0, 2
_SET_UNCHANGED = 3
_DELETED, _NO_SUCH_SET, _NOT_ALL_DELETED = 0, 1, 9


class SortRequest(NamedTuple):
    inputs: list[str]
    output: str
    keys: list[tuple[int | str, bool]]
    """A use attribute or a field's name, and whether it descends."""

    @classmethod
    def decode(cls, fields: Fields) -> "SortRequest":
        inputs = [
            ber.as_text(name) for _, name in ber.as_list(fields[tags.SortRequest.INPUT_NAMES])
        ]
        return cls(
            inputs,
            ber.as_text(fields[tags.SortRequest.SORTED_NAME]),
            [_key(key) for _, key in ber.as_list(fields[tags.SortRequest.SEQUENCE])],
        )

    def sort_keys(self) -> tuple[SortKey, ...]:
        """Return the keys as a query has them, or raise `UnsupportedSort`."""
        keys: dict[str, SortKey] = {}
        for name, descending in self.keys:
            key = sort_key(name, descending)
            if key.key in keys:
                raise UnsupportedSort(
                    f"{name} is given twice", str(name), bib1=Bib1.DUPLICATE_SORT_KEYS
                )
            keys[key.key] = key
        return tuple(keys.values())


def _key(value: Value) -> tuple[int | str, bool]:
    # The key and the relation are both tagged [1], so they are told apart by their order.
    members = ber.as_list(value)
    relation = ber.as_integer(Fields(members[1:])[tags.SortKeySpec.RELATION])
    if relation not in (_ASCENDING, _DESCENDING):
        raise UnsupportedSort(
            "sorting by frequency is not supported", str(relation), bib1=Bib1.ILLEGAL_SORT_RELATION
        )
    scope, element = members[0]
    if scope != tags.SortKeySpec.GENERIC_ELEMENT:
        raise UnsupportedSort(
            "a sort key cannot be given for one database",
            bib1=Bib1.DATABASE_SPECIFIC_SORT_UNSUPPORTED,
        )
    kind, key = ber.as_choice(element)
    if kind == tags.SortKey.FIELD:
        return ber.as_text(key), relation == _DESCENDING
    if kind == tags.SortKey.ATTRIBUTES:
        parts = ber.as_fields(key)
        attributes = dict(
            decode_attributes(parts[tags.ATTRIBUTE_LIST], ber.as_octets(parts[ber.OID]))
        )
        if USE in attributes:
            return attributes[USE], relation == _DESCENDING
    raise UnsupportedSort("a sort key needs a field name or a use attribute")


def sort_response(count: int | None) -> Message:
    return Tag.SORT_RESPONSE, [
        ber.integer(tags.SortResponse.STATUS, _SORTED),
        ber.integer(tags.SortResponse.RESULT_COUNT, count),
    ]


def sort_refusal(diagnostic: Diagnostic, version: int) -> Message:
    return Tag.SORT_RESPONSE, [
        ber.integer(tags.SortResponse.STATUS, _SORT_FAILED),
        ber.integer(tags.SortResponse.RESULT_SET_STATUS, _SET_UNCHANGED),
        ber.constructed(tags.SortResponse.DIAGNOSTICS, diagnostic.encode(version)),
    ]


def names_to_delete(fields: Fields) -> list[str] | None:
    """Return the names in a Delete request, or `None` if it deletes every result set."""
    if ber.as_integer(fields[tags.DeleteRequest.FUNCTION]):
        return None
    return [ber.as_text(name) for _, name in fields.members(ber.SEQUENCE)]


def delete_response(existed: dict[str, bool]) -> Message:
    statuses = [
        ber.constructed(
            ber.SEQUENCE,
            ber.text(tags.RESULT_SET_ID, name),
            ber.integer(tags.DELETE_SET_STATUS, _DELETED if found else _NO_SUCH_SET),
        )
        for name, found in existed.items()
    ]
    status = ber.integer(
        tags.DeleteResponse.OPERATION_STATUS,
        _DELETED if all(existed.values()) else _NOT_ALL_DELETED,
    )
    return Tag.DELETE_RESPONSE, [
        status,
        ber.constructed(tags.DeleteResponse.LIST_STATUSES, *statuses) if statuses else b"",
    ]
