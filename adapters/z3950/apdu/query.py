"""Queries on the wire: type-1 in both directions, and CQL from clients."""

from collections.abc import Callable
from typing import Literal

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import tags
from adapters.z3950.apdu.common import External
from adapters.z3950.ber import Element, Value
from crosswalks.diagnostics import Bib1
from crosswalks.errors import QueryError, Unsupported
from crosswalks.limits import Limits
from crosswalks.query import cql
from crosswalks.query.rpn.read import check_size, to_query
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
from crosswalks.query.tree import RESULT_SET, Node, Query, Term, rewrite

ReadText = Callable[[bytes], str]
WriteText = Callable[[str], bytes]

_BOOLEANS: tuple[Literal["and", "or", "not"], ...] = ("and", "or", "not")
"""Each at the index that is its tag in Operator."""
_OTHER_TYPES = {tags.Query.TYPE_2: "type-2 (CCL)"}
_CQL = oids.encode("1.2.840.10003.16.2")


def read_query(
    query: Element, read_text: ReadText, limits: Limits, result_set: Callable[[str], Node]
) -> Query:
    """Return a Search's query, in RPN or CQL, with its sort. Raises a `RequestError`.

    `result_set` gives the query that made a named set.
    """
    kind, value = query
    if kind != tags.Query.TYPE_104:
        return to_query(decode_query(query, read_text, limits), limits, result_set)
    wrapped = External.decode(value)
    if wrapped.oid != _CQL:
        raise Unsupported(
            f"the type-104 query {oids.dotted(wrapped.oid)} is not supported: send RPN or CQL",
            bib1=Bib1.UNSUPPORTED_QUERY_TYPE,
        )
    data = ber.as_octets(wrapped.value)
    check_bytes(len(data), limits)
    parsed = cql.parse(read_text(data), limits)

    def resolved(term: Term) -> Node:
        return result_set(term.text) if term.index == RESULT_SET else term

    root = rewrite(parsed.root, resolved)
    check_size(root, limits)
    return Query(root, parsed.sort)


def decode_query(query: Element, read_text: ReadText, limits: Limits) -> Rpn:
    """Return a type-1 or type-101 query's structure.

    Raises a `RequestError` for any other type, and for a query that is malformed or too large.
    """
    kind, value = query
    if kind not in (tags.Query.TYPE_1, tags.Query.TYPE_101):
        name = _OTHER_TYPES.get(kind, f"type-{kind}")
        raise Unsupported(
            f"{name} queries are not supported: send RPN or CQL", bib1=Bib1.UNSUPPORTED_QUERY_TYPE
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
    if tag == tags.RpnStructure.OPERAND:
        return read_operand(ber.as_choice(value))
    parts = ber.as_list(value)
    if tag != tags.RpnStructure.OPERATION or len(parts) != 3:
        raise QueryError("an operation holds two operands and an operator")
    operator = _operator(ber.as_choice(parts[2][1]))
    left = _structure(parts[0], depth + 1, limits, read_operand)
    return Operation(operator, left, _structure(parts[1], depth + 1, limits, read_operand))


def _operand(element: Element, attribute_set: bytes, read_text: ReadText) -> Rpn:
    tag, value = element
    if tag == tags.ATTRIBUTES_PLUS_TERM:
        return decode_operand(value, attribute_set, read_text)
    if tag == tags.RESULT_SET_ID:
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
    if tag in (tags.Term.GENERAL, tags.Term.CHARACTER_STRING):
        return read_text(ber.as_octets(value))
    if tag == tags.Term.NUMERIC:
        return str(ber.as_integer(value))
    raise Unsupported(
        "a term must be a string or a number", str(tag), bib1=Bib1.UNSUPPORTED_TERM_TYPE
    )


def decode_attributes(value: Value, attribute_set: bytes) -> list[Attribute]:
    attributes: list[Attribute] = []
    for _, element in ber.as_list(value):
        fields = ber.as_fields(element)
        if (oid := fields.octets(tags.Attribute.SET) or attribute_set) != oids.BIB1:
            name = oids.dotted(oid)
            raise Unsupported(
                f"the attribute set {name} is not supported",
                name,
                bib1=Bib1.UNSUPPORTED_ATTRIBUTE_SET,
            )
        meant = (
            ber.as_integer(fields[tags.Attribute.NUMERIC])
            if tags.Attribute.NUMERIC in fields
            else _complex(fields[tags.Attribute.COMPLEX])
        )
        attributes.append((ber.as_integer(fields[tags.Attribute.TYPE]), meant))
    return attributes


def _complex(value: Value) -> int | str:
    choices = ber.as_fields(value).members(tags.Attribute.COMPLEX_LIST)
    if len(choices) != 1:
        raise Unsupported(
            "a complex attribute must have one value", bib1=Bib1.COMPLEX_ATTRIBUTE_UNSUPPORTED
        )
    tag, choice = choices[0]
    return ber.as_text(choice) if tag == tags.StringOrNumeric.STRING else ber.as_integer(choice)


def _operator(element: Element) -> Literal["and", "or", "not"] | Near:
    tag, value = element
    if 0 <= tag < len(_BOOLEANS):
        return _BOOLEANS[tag]
    if tag != tags.Operator.PROXIMITY:
        raise Unsupported("unknown operator", str(tag), bib1=Bib1.UNSUPPORTED_OPERATOR)
    fields = ber.as_fields(value)
    return Near(
        exclusion=bool(fields.number(tags.Proximity.EXCLUSION, 0)),
        distance=ber.as_integer(fields[tags.Proximity.DISTANCE]),
        ordered=bool(ber.as_integer(fields[tags.Proximity.ORDERED])),
        relation=ber.as_integer(fields[tags.Proximity.RELATION_TYPE]),
        unit=ber.as_fields(fields[tags.Proximity.UNIT_CODE]).number(tags.Proximity.KNOWN_UNIT, 0),
    )


def encode_query(rpn: Rpn, write_text: WriteText) -> bytes:
    return ber.constructed(
        tags.Query.TYPE_1, ber.octets(ber.OID, oids.BIB1), _encode(rpn, write_text)
    )


def _encode(rpn: Rpn, write_text: WriteText) -> bytes:
    if isinstance(rpn, Operand):
        return ber.constructed(tags.RpnStructure.OPERAND, encode_operand(rpn, write_text))
    if isinstance(rpn, SetReference):
        return ber.constructed(tags.RpnStructure.OPERAND, ber.text(tags.RESULT_SET_ID, rpn.name))
    left, right = _encode(rpn.left, write_text), _encode(rpn.right, write_text)
    operator = ber.constructed(tags.OPERATOR, _encode_operator(rpn.operator))
    return ber.constructed(tags.RpnStructure.OPERATION, left, right, operator)


def _encode_operator(operator: Literal["and", "or", "not"] | Near) -> bytes:
    if not isinstance(operator, Near):
        return ber.octets(_BOOLEANS.index(operator), b"")
    return ber.constructed(
        tags.Operator.PROXIMITY,
        ber.integer(tags.Proximity.EXCLUSION, operator.exclusion),
        ber.integer(tags.Proximity.DISTANCE, operator.distance),
        ber.integer(tags.Proximity.ORDERED, operator.ordered),
        ber.integer(tags.Proximity.RELATION_TYPE, operator.relation),
        ber.constructed(
            tags.Proximity.UNIT_CODE, ber.integer(tags.Proximity.KNOWN_UNIT, operator.unit)
        ),
    )


def encode_operand(operand: Operand, write_text: WriteText) -> bytes:
    attributes = ber.constructed(tags.ATTRIBUTE_LIST, *map(encode_attribute, operand.attributes))
    term = ber.octets(tags.Term.GENERAL, write_text(operand.text))
    return ber.constructed(tags.ATTRIBUTES_PLUS_TERM, attributes, term)


def encode_attribute(attribute: Attribute) -> bytes:
    kind, value = attribute
    if isinstance(value, int):
        encoded = ber.integer(tags.Attribute.NUMERIC, value)
    else:
        encoded = ber.constructed(
            tags.Attribute.COMPLEX,
            ber.constructed(
                tags.Attribute.COMPLEX_LIST, ber.text(tags.StringOrNumeric.STRING, value)
            ),
        )
    return ber.constructed(ber.SEQUENCE, ber.integer(tags.Attribute.TYPE, kind), encoded)
