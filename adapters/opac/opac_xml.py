"""Holdings in XML: YAZ's `<opacRecord>`, and MARCXML holdings records beside a bibliographic one.

The elements have no namespace, and are read by their local names. Each is named as the ASN.1's
member is, and a boolean is an empty element with `value="1"` or `value="0"`.
"""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from adapters.opac.fields import with_holdings
from adapters.opac.holdings import FLAGS, LISTS, MOST_HOLDINGS, Holding, HoldingsRecord, Part
from crosswalks.errors import RecordError
from crosswalks.formats.safe_xml import escape
from crosswalks.record import Note, Record

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_MISSPELT = {"availability_date": "availablityDate"}
"""The ASN.1's own spelling, which older versions of YAZ wrote."""
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


@cache
def _element_name(member: str) -> str:
    first, *rest = member.split("_")
    return first + "".join(map(str.capitalize, rest))


def with_xml_holdings(record: Record, marc: "Element", content: "Element", flavour: str) -> Record:
    """Add the holdings in `content` to the record that was read from its element `marc`.

    A MARC holdings record that cannot be read leaves a note. Raises `RecordError` if there are
    too many holdings.
    """
    if content is marc:
        return record
    from crosswalks.formats.marcxml.reader import read_element

    listed = content.findall("{*}holdings/{*}holding") or [
        each for each in content.iter("{*}record") if each.get("type") == "Holdings"
    ]
    if len(listed) > MOST_HOLDINGS:
        raise RecordError(f"the record lists over {MOST_HOLDINGS} holdings")
    holdings: list[HoldingsRecord] = []
    notes = []
    for element in listed:
        inner = (
            element if element.get("type") == "Holdings" else element.find("{*}marcHoldingsRecord")
        )
        try:
            if inner is None:
                holdings.append(Holding(**_members(element, Holding)))
            elif inner is not marc:
                holdings.append(read_element(inner, flavour))
        except RecordError as error:
            notes.append(unreadable(error))
    return with_holdings(record, holdings, notes)


def unreadable(error: Exception) -> Note:
    return Note("dropped", "852", f"a holdings record cannot be read: {error}")


def _members(element: "Element", kind: type[Part]) -> dict[str, Any]:
    children = {each.tag.rpartition("}")[2]: each for each in element if isinstance(each.tag, str)}
    values: dict[str, Any] = {}
    for name in kind._fields:
        child = children.get(_element_name(name), children.get(_MISSPELT.get(name, "")))
        if child is None:
            continue
        if listed := LISTS.get(name):
            items = child.iterfind("{*}" + name.removesuffix("s"))
            values[name] = tuple(listed(**_members(each, listed)) for each in items)
        elif name in FLAGS:
            values[name] = _BOOLEANS.get(child.get("value", child.text or "").strip().lower())
        else:
            values[name] = child.text or ""
    return values


def write(bibliographic: bytes, holdings: Sequence[Holding | bytes]) -> bytes:
    """An `<opacRecord>`. The bibliographic record, and any holding in bytes, are MARCXML."""
    listed = [
        _written(each).encode()
        if isinstance(each, Holding)
        else b"<marcHoldingsRecord>%b</marcHoldingsRecord>" % each
        for each in holdings
    ]
    return (
        b"<opacRecord><bibliographicRecord>%b</bibliographicRecord><holdings>%b</holdings>"
        b"</opacRecord>"
    ) % (bibliographic, b"".join(b"<holding>%b</holding>" % each for each in listed))


def _written(part: Part) -> str:
    elements = []
    for member, value in zip(part._fields, part, strict=True):
        name = _element_name(member)
        if isinstance(value, bool):
            elements.append(f'<{name} value="{value:d}"/>')
        elif value and isinstance(value, tuple):
            item = name.removesuffix("s")
            items = "".join(f"<{item}>{_written(each)}</{item}>" for each in value)
            elements.append(f"<{name}>{items}</{name}>")
        elif value:
            elements.append(f"<{name}>{escape(str(value))}</{name}>")
    return "".join(elements)
