"""Reading MARCXML and MarcXchange, under any prefix or namespace."""

import functools
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

from crosswalks import flavour as flavours
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats.repair import assemble
from crosswalks.record import DELIMITER, Record

if TYPE_CHECKING:
    from lxml.etree import _Element

_PARTS = ("leader", "controlfield", "datafield")


def local_name(element: "_Element") -> str:
    """The name without namespace or prefix, in lower case; empty for what is not an element."""
    return _local(element.tag)


@functools.lru_cache(maxsize=256)
def _local(tag: Hashable) -> str:
    return tag.rpartition("}")[2].lower() if isinstance(tag, str) else ""


def is_record(element: "_Element") -> bool:
    """Whether this is a MARC record. SRU and OAI have `record` elements of their own."""
    return any(local_name(child) in _PARTS for child in element)


def read_element(element: "_Element", flavour: str = AUTO) -> Record:
    """The record that this element is, or the first that it wraps. Raises RecordError."""
    found = element if is_record(element) else next(filter(is_record, element.iter()), None)
    if found is None:
        raise RecordError(f"no MARC record in <{local_name(element)}>")
    leader = ""
    pairs: list[tuple[str, str]] = []
    for child in found:
        name = _local(child.tag)
        if name == "datafield":
            pairs.append((child.get("tag", ""), _data(child)))
        elif name == "leader" or child.get("tag") == "LDR":
            leader = leader or _text(child)
        elif name == "controlfield":
            pairs.append((child.get("tag", ""), _text(child)))
    if "intermarc" in found.get("format", "").lower():
        flavour = flavours.INTERMARC
    if pairs and all(len(tag) == 4 for tag, _ in pairs):
        raise RecordError("the record is PICA, not MARC: its tags have four characters; see xslt")
    return assemble(leader, pairs, flavour, [])


def _text(element: "_Element") -> str:
    if len(element):
        return "".join(map(str, element.itertext()))
    return element.text or ""


def _data(field: "_Element") -> str:
    parts = [(field.get("ind1") or " ")[0] + (field.get("ind2") or " ")[0]]
    for child in field:
        if (code := child.get("code")) is not None:
            parts.append((code or "a") + (_text(child) if len(child) else child.text or ""))
        elif local_name(child) == "embeddeddata":
            parts += _embedded(child)
        elif local_name(child) == "subfield":
            parts.append("a" + _text(child))
    if len(parts) == 1:
        return parts[0] + (field.text or "").strip()
    return DELIMITER.join(parts)


def _embedded(data: "_Element") -> Iterator[str]:
    """MarcXchange's nested fields, as UNIMARC writes them: each behind a $1."""
    for child in data:
        if local_name(child) in _PARTS[1:]:
            content = _data(child) if local_name(child) == "datafield" else _text(child)
            yield f"1{child.get('tag', '')}{content}"
