"""The elements that MODS and MADS write alike: names, titles, subject terms, record information."""

import datetime
import re

from crosswalks.codes import languages
from crosswalks.schemas import heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves, uri
from crosswalks.text.isbd_punctuation import strip_punctuation

LANGUAGE_CODE = ' type="code" authority="iso639-2b"'

_TERM_ELEMENTS = {"48": "temporal", "51": "geographic", "55": "genre", "56": "occupation"}
_PART_ELEMENTS = {"n": "partNumber", "p": "partName"}
_CODE = re.compile(r"[A-Za-z][A-Za-z0-9:/-]{1,15}")
_CHANGED = re.compile(r"[0-9]{14}")


def name_parts(entry: Entry) -> str:
    """The `namePart`s of a heading. The name itself is first, for readers that take only one."""
    entry = heading_parts.name_and_title(entry)[0]
    if entry.tag[1:] == "00":
        return (
            leaf("namePart", entry.phrase("aq"))
            + leaf("namePart", entry.phrase("bcj"), ' type="termsOfAddress"')
            + leaf("namePart", _dates(entry.phrase("d")), ' type="date"')
        )
    if entry.tag[1:] != "10":
        return leaf("namePart", heading_parts.name(entry))
    units: list[str] = []
    for code, value in entry.subfields:
        if code in "cdgn" and units:
            units[-1] += " " + value
        elif code in "abcdgn":
            units.append(value)
    return "".join([leaf("namePart", strip_punctuation(unit)) for unit in units])


def _dates(text: str) -> str:
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text


def title_parts(entry: Entry) -> str:
    """The content of a `titleInfo`."""
    title = heading_parts.title(entry)
    return (
        leaf("nonSort", title.article)
        + leaf("title", title.main or title.other)
        + leaf("subTitle", title.other if title.main else "")
        + "".join([leaf(_PART_ELEMENTS[code], text) for code, text in title.parts])
    )


def terms(entry: Entry, attributes: str = "") -> str:
    """A subject or an authority heading, as a run of elements that each get the attributes."""
    head, rest = entry.cut("vxyz")
    if heading_parts.is_name(entry):
        kind = attribute("type", heading_parts.name_kind(entry))
        work = title_parts(heading_parts.name_and_title(head)[1])
        text = branch("name", name_parts(head), kind + attributes)
        text += branch("titleInfo", work, attributes)
    elif entry.tag[1:] == "30":
        text = branch("titleInfo", title_parts(head), attributes)
    else:
        text = leaf(_TERM_ELEMENTS.get(entry.tag[1:], "topic"), head.phrase("abcdg"), attributes)
    for code, value in rest.subfields:
        if code in heading_parts.SUBDIVISIONS:
            text += leaf(heading_parts.SUBDIVISIONS[code], strip_punctuation(value), attributes)
    return text


def link(entry: Entry) -> str:
    """The address of the heading's authority record, if the field has one."""
    for value in entry.values("01"):
        address = value.removeprefix("(uri)").strip()
        if address.startswith(("http://", "https://")):
            return uri(address)
    return ""


def language(codes: list[str], element: str = "language", attributes: str = "") -> str:
    return "".join(
        [branch(element, leaf("languageTerm", code, LANGUAGE_CODE), attributes) for code in codes]
    )


def changed(view: MarcView) -> datetime.datetime | None:
    """When the record was last changed, if 005 is a time."""
    if not (found := _CHANGED.match(view.control("005"))):
        return None
    try:
        return datetime.datetime.fromisoformat(f"{found[0][:8]}T{found[0][8:]}")
    except ValueError:
        return None


def record_info(view: MarcView, schema: str) -> str:
    """Who made the record, when, in what language and by what rules."""
    entered = view.fixed[:6]
    if not (entered.isascii() and entered.isdigit() and entered.strip("0")):
        entered = ""
    agency, when = view.first("040", "a"), changed(view)
    rules = [rule for entry in view.each("040") for rule in entry.values("e")]
    if view.leader[18] == "a" and not rules:
        rules = ["aacr"]
    spoken = languages.normalise(view.first("040", "b"))
    return branch(
        "recordInfo",
        leaf("recordContentSource", agency, ' authority="marcorg"' * bool(_CODE.fullmatch(agency)))
        + leaf("recordCreationDate", entered, ' encoding="marc"')
        + leaf("recordChangeDate", when.isoformat() if when else "", ' encoding="iso8601"')
        + leaf("recordIdentifier", view.control("001"), attribute("source", view.control("003")))
        + leaf("recordOrigin", f"Converted from MARC to {schema} by Tarjoman")
        + language([spoken] if spoken else [], "languageOfCataloging")
        + leaves("descriptionStandard", rules),
    )
