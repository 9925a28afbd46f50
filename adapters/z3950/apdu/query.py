"""Type-1 queries on the wire."""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal

from adapters.z3950 import ber, oids
from adapters.z3950.apdu.common import RESULT_SET_ID
from adapters.z3950.ber import Element, Value
from crosswalks.diagnostics import Bib1
from crosswalks.errors import QueryError, Unsupported
from crosswalks.limits import Limits
from crosswalks.query.rpn.structure import (
    Attribute,
    Near,
    Operand,
    Operation,
    Rpn,
    SetReference,
    check_bytes,
    check_depth,
)

ReadText = Callable[[bytes], str]
WriteText = Callable[[str], bytes]

ATTRIBUTES_PLUS_TERM = 102
GENERAL_TERM, _NUMERIC_TERM, _STRING_TERM = 45, 215, 216
_OPERAND, _OPERATION, _OPERATOR, _ATTRIBUTES = 0, 1, 46, 44
_BOOLEANS: tuple[Literal["and", "or", "not"], ...] = ("and", "or", "not")
_PROXIMITY = 3
_OTHER_TYPES = {2: "type-2 (CCL)", 104: "type-104 (CQL)"}


def decode_query(query: Element, read_text: ReadText, limits: Limits) -> Rpn:
    """Read a type-1 or type-101 query, and refuse any other."""
    kind, value = query
    if kind not in (1, 101):
        name = _OTHER_TYPES.get(kind, f"type-{kind}")
        raise Unsupported(
            f"{name} queries are not supported: send type-1 (RPN)", bib1=Bib1.UNSUPPORTED_QUERY_TYPE
        )
    members = ber.as_list(value)
    if len(members) != 2:
        raise QueryError("a query holds an attribute set and one structure")
    attribute_set = ber.as_octets(members[0][1])
    size = 0

    def measured(data: bytes) -> str:
        nonlocal size
        size += len(data)
        check_bytes(size, limits)
        return read_text(data)

    return _structure(members[1], 0, limits, lambda each: _operand(each, attribute_set, measured))


def _structure(
    element: Element, depth: int, limits: Limits, read_operand: Callable[[Element], Rpn]
) -> Rpn:
    check_depth(depth, limits)
    tag, value = element
    if tag == _OPERAND:
        return read_operand(ber.as_choice(value))
    parts = ber.as_list(value)
    if tag != _OPERATION or len(parts) != 3:
        raise QueryError("an operation holds two operands and an operator")
    operator = _operator(ber.as_choice(parts[2][1]))
    left = _structure(parts[0], depth + 1, limits, read_operand)
    return Operation(operator, left, _structure(parts[1], depth + 1, limits, read_operand))


def _operand(element: Element, attribute_set: bytes, read_text: ReadText) -> Rpn:
    tag, value = element
    if tag == ATTRIBUTES_PLUS_TERM:
        return decode_operand(value, attribute_set, read_text)
    if tag == RESULT_SET_ID:
        return SetReference(ber.as_text(value))
    raise Unsupported(
        "a result set cannot be restricted by attributes", bib1=Bib1.RESTRICTION_OPERAND_UNSUPPORTED
    )


def decode_operand(value: Value, attribute_set: bytes, read_text: ReadText) -> Operand:
    members = ber.as_list(value)
    if len(members) != 2:
        raise QueryError("an operand holds attributes and a term")
    attributes = decode_attributes(members[0][1], attribute_set)
    return Operand(attributes, decode_term(members[1], read_text))


def decode_term(element: Element, read_text: ReadText) -> str:
    tag, value = element
    if tag in (GENERAL_TERM, _STRING_TERM):
        return read_text(ber.as_octets(value))
    if tag == _NUMERIC_TERM:
        return str(ber.as_integer(value))
    raise Unsupported(
        "a term must be a string or a number", str(tag), bib1=Bib1.UNSUPPORTED_TERM_TYPE
    )


def decode_attributes(value: Value, attribute_set: bytes) -> list[Attribute]:
    attributes: list[Attribute] = []
    for _, element in ber.as_list(value):
        fields = ber.as_fields(element)
        if (oid := fields.octets(1) or attribute_set) != oids.BIB1:
            name = oids.dotted(oid)
            raise Unsupported(
                f"the attribute set {name} is not supported",
                name,
                bib1=Bib1.UNSUPPORTED_ATTRIBUTE_SET,
            )
        meant = ber.as_integer(fields[121]) if 121 in fields else _complex(fields[224])
        attributes.append((ber.as_integer(fields[120]), meant))
    return attributes


def _complex(value: Value) -> int | str:
    choices = ber.as_fields(value).members(1)
    if len(choices) != 1:
        raise Unsupported(
            "a complex attribute must have one value", bib1=Bib1.COMPLEX_ATTRIBUTE_UNSUPPORTED
        )
    tag, choice = choices[0]
    return ber.as_text(choice) if tag == 1 else ber.as_integer(choice)


def _operator(element: Element) -> Literal["and", "or", "not"] | Near:
    tag, value = element
    if 0 <= tag < len(_BOOLEANS):
        return _BOOLEANS[tag]
    if tag != _PROXIMITY:
        raise Unsupported("unknown operator", str(tag), bib1=Bib1.UNSUPPORTED_OPERATOR)
    fields = ber.as_fields(value)
    return Near(
        exclusion=bool(fields.number(1, 0)),
        distance=ber.as_integer(fields[2]),
        ordered=bool(ber.as_integer(fields[3])),
        relation=ber.as_integer(fields[4]),
        unit=ber.as_fields(fields[5]).number(1, 0),
    )


def encode_query(rpn: Rpn, write_text: WriteText) -> bytes:
    return ber.constructed(1, ber.octets(ber.OID, oids.BIB1), _encode(rpn, write_text))


def _encode(rpn: Rpn, write_text: WriteText) -> bytes:
    if isinstance(rpn, Operand):
        return ber.constructed(_OPERAND, encode_operand(rpn, write_text))
    if isinstance(rpn, SetReference):
        return ber.constructed(_OPERAND, ber.text(RESULT_SET_ID, rpn.name))
    left, right = _encode(rpn.left, write_text), _encode(rpn.right, write_text)
    operator = ber.constructed(_OPERATOR, _encode_operator(rpn.operator))
    return ber.constructed(_OPERATION, left, right, operator)


def _encode_operator(operator: Literal["and", "or", "not"] | Near) -> bytes:
    if not isinstance(operator, Near):
        return ber.octets(_BOOLEANS.index(operator), b"")
    return ber.constructed(
        _PROXIMITY,
        ber.integer(1, operator.exclusion),
        ber.integer(2, operator.distance),
        ber.integer(3, operator.ordered),
        ber.integer(4, operator.relation),
        ber.constructed(5, ber.integer(1, operator.unit)),
    )


def encode_operand(operand: Operand, write_text: WriteText) -> bytes:
    attributes = ber.constructed(_ATTRIBUTES, *map(_encode_attribute, operand.attributes))
    term = ber.octets(GENERAL_TERM, write_text(operand.text))
    return ber.constructed(ATTRIBUTES_PLUS_TERM, attributes, term)


@lru_cache(maxsize=256)
def _encode_attribute(attribute: Attribute) -> bytes:
    kind, value = attribute
    if isinstance(value, int):
        encoded = ber.integer(121, value)
    else:
        encoded = ber.constructed(224, ber.constructed(1, ber.text(1, value)))
    return ber.constructed(ber.SEQUENCE, ber.integer(120, kind), encoded)
