"""MODS's titles, names and subjects, as MARC 21's 1XX, 24X, 6XX and 7XX."""

import re
from typing import TYPE_CHECKING, NamedTuple

from crosswalks.formats.marcxml.reader import local_name
from crosswalks.formats.non_marc.draft import Draft, attribute, children, content, kind
from crosswalks.record import Subfield

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_NAME_TAGS = {"personal": "00", "family": "00", "corporate": "10", "conference": "11"}
_THESAURI = {"lcsh": "0", "lcshac": "1", "mesh": "2", "nal": "3", "csh": "5", "rvm": "6"}
_THESAURI |= {"naf": "0", "lcnaf": "0"}
_TERM_TAGS = {"topic": "650", "geographic": "651", "temporal": "648", "genre": "655"}
_SUBDIVISIONS = {"topic": "x", "geographic": "z", "temporal": "y", "genre": "v"}
_PLACES = {
    **dict.fromkeys(("continent", "country"), "a"),
    **dict.fromkeys(("state", "province", "territory"), "b"),
    **dict.fromkeys(("county", "region"), "c"),
    **dict.fromkeys(("island", "area"), "g"),
    "city": "d",
    "citysection": "f",
    "extraterrestrialarea": "h",
}
_MAP_DATA = {"scale": "a", "projection": "b", "coordinates": "c"}
_AREA_CODES = {"marcgac": "a", "iso3166": "c"}


class Title(NamedTuple):
    nonfiling: str
    """The indicator that counts the characters of an initial article."""
    subfields: list[Subfield]

    def as_heading(self) -> list[Subfield]:
        """For a field that has no subfield for a subtitle."""
        subtitles = [value for code, value in self.subfields if code == "b" and value]
        return [
            (code, " : ".join([value, *subtitles]) if code == "a" else value)
            for code, value in self.subfields
            if code != "b"
        ]

    def __str__(self) -> str:
        return ". ".join(value for _, value in self.as_heading() if value)


class Name(NamedTuple):
    ending: str
    """The tag's last two digits; empty if the kind of name is not stated."""
    indicator: str
    subfields: list[Subfield]

    def __str__(self) -> str:
        return ", ".join(value for code, value in self.subfields if code in "abcd" and value)


def title(draft: Draft, element: "Element") -> Title:
    article = " ".join(draft.texts(element, "nonsort"))
    if article and not article.endswith(("'", "’", "-", "[", '"', "«", "¿", "¡", "ال")):
        article += " "
    subfields = [
        ("a", article + " ; ".join(draft.texts(element, "title"))),
        ("b", " : ".join(draft.texts(element, "subtitle"))),
    ]
    for part in children(element, "partnumber", "partname"):
        subfields.append(("n" if local_name(part) == "partnumber" else "p", draft.text(part)))
    return Title(str(len(article)) if len(article) < 10 else "0", subfields)


def name(draft: Draft, element: "Element") -> Name:
    """The name itself, without roles."""
    parts: dict[str, list[str]] = {}
    for part in children(element, "namepart"):
        if text := draft.text(part):
            parts.setdefault(kind(part), []).append(text)
    dates, terms = parts.pop("date", []), parts.pop("termsofaddress", [])
    family, given = " ".join(parts.pop("family", [])), " ".join(parts.pop("given", []))
    plain = [text for texts in parts.values() for text in texts]
    shown = draft.texts(element, "displayform")  # The same name, as the item has it.
    ending = _NAME_TAGS.get(kind(element), "00" if family else "")
    if family or given:
        plain.insert(0, ", ".join(filter(None, (family, given))))
    first, *rest = plain or shown[:1] or [""]
    if ending in ("10", "11"):
        units = [("b" if ending == "10" else "e", unit) for unit in rest]
        return Name(ending, "2", [("a", first), *units, *[("d", each) for each in dates + terms]])
    entry = ", ".join([first, *rest])
    is_forename = not family and "," not in entry and bool(given or terms)
    indicator = "3" if kind(element) == "family" else "0" if is_forename else "1"
    subfields = [("a", entry), *[("c", term) for term in terms], ("d", ", ".join(dates))]
    return Name(ending, indicator, subfields)


def _roles(draft: Draft, element: "Element", ending: str) -> list[Subfield]:
    """Words first, then codes. A "code" that has not the form of one is a word."""
    words, codes = [], []
    for role in children(element, "role"):
        for term in children(role, "roleterm") or [role]:
            text = draft.text(term)
            if kind(term) != "text" and re.fullmatch("[a-z]{3}", text):
                codes.append(("4", text))
            else:
                words.append(("j" if ending == "11" else "e", text))
    return list(dict.fromkeys(words + codes))


def add_names(draft: Draft, mods: "Element") -> None:
    """The main entry is the name marked primary, or else the first whose role is creator."""
    elements = children(mods, "name")
    typed = [each for each in elements if kind(each) in _NAME_TAGS]
    primary = [each for each in typed if kind(each, "usage") == "primary"]
    main = next(iter(primary + list(filter(_is_creator, typed))), None)
    for element in elements:
        heading = name(draft, element)
        if not str(heading):
            continue
        roles = _roles(draft, element, heading.ending)
        if not heading.ending:
            draft.add("720", "  ", ("a", str(heading)), *roles)
            continue
        links = [attribute(element, "valueURI"), *_name_identifiers(draft, element)]
        draft.add(
            ("1" if element is main else "7") + heading.ending,
            f"{heading.indicator} ",
            *heading.subfields,
            ("u", "; ".join(draft.texts(element, "affiliation"))),
            *roles,
            *[("0", link) for link in dict.fromkeys(links)],
        )


def _name_identifiers(draft: Draft, element: "Element") -> list[str]:
    return [
        text if text.startswith(("(", "http")) or not kind(each) else f"({kind(each)}){text}"
        for each in children(element, "nameidentifier")
        if (text := draft.text(each))
    ]


def _is_creator(element: "Element") -> bool:
    terms = [term for role in children(element, "role") for term in role]
    return any(content(term).lower() in ("creator", "cre") for term in terms)


def add_titles(draft: Draft, mods: "Element") -> None:
    """Call this after `add_names`, since the tags and indicators depend on the main entry."""
    elements = [each for each in children(mods, "titleinfo") if content(each)]
    elements.sort(key=lambda each: (bool(kind(each)), kind(each, "usage") != "primary"))
    has_main_entry = draft.has("100", "110", "111")
    for element in elements:
        found, which = title(draft, element), kind(element)
        if element is elements[0]:
            notes = children(mods, "note")
            statements = [each for each in notes if kind(each) == "statement of responsibility"]
            statement = [("c", draft.text(each)) for each in statements[:1]]
            is_added = has_main_entry or any(kind(each) == "uniform" for each in elements[1:])
            draft.add("245", f"{is_added:d}{found.nonfiling}", *found.subfields, *statement)
        elif which == "abbreviated":
            draft.add("210", "1 ", ("a", str(found)))
        elif which == "translated":
            draft.add("242", f"1{found.nonfiling}", *found.subfields, ("y", kind(element, "lang")))
        elif which != "uniform":
            draft.add("246", "3 ", ("i", attribute(element, "displayLabel")), *found.subfields)
        elif has_main_entry and not draft.has("240"):
            draft.add("240", f"1{found.nonfiling}", *found.as_heading())
        else:
            tag = "730" if draft.has("130", "240") else "130"
            draft.add(tag, f"{found.nonfiling} ", *found.as_heading())


def thesaurus(*elements: "Element") -> tuple[str, Subfield]:
    """The second indicator and the $2 for the first `authority` that these elements state."""
    authority = next(filter(None, (kind(each, "authority") for each in elements)), "")
    if not authority or authority in _THESAURI:
        return _THESAURI.get(authority, "4"), ("2", "")
    return "7", ("2", authority)


def add_subject(draft: Draft, subject: "Element") -> None:
    """The first term is the heading and the rest subdivide it. A name or a title begins anew."""
    headings: list[tuple[str, str, Element, list[Subfield]]] = []
    for part in subject:
        which = local_name(part)
        if which in _SUBDIVISIONS and headings:
            subfields, text = headings[-1][3], draft.text(part)
            if kind(part, "point") == "end":
                subfields[-1] = (subfields[-1][0], f"{subfields[-1][1]}-{text}")
            else:
                subfields.append((_SUBDIVISIONS[which], text))
        elif which in _TERM_TAGS and content(part):
            headings.append((_TERM_TAGS[which], " ", part, [("a", draft.text(part))]))
        elif which == "occupation":
            draft.add("656", " 7", ("a", draft.text(part)), ("2", _source(subject, part)))
        elif which == "name" and str(found := name(draft, part)):
            if found.ending:
                subfields = found.subfields + _roles(draft, part, found.ending)
                headings.append((f"6{found.ending}", found.indicator, part, subfields))
            else:
                draft.add("653", "  ", ("a", str(found)))
        elif which == "titleinfo":
            work = title(draft, part)
            if headings and headings[-1][0] < "630":
                headings[-1][3].extend((c.replace("a", "t"), v) for c, v in work.as_heading())
            else:
                headings.append(("630", work.nonfiling, part, work.as_heading()))
        else:
            _add_place(draft, part)
    for tag, indicator, first, subfields in headings:
        second, source = thesaurus(subject, first)
        link = attribute(subject, "valueURI") or attribute(first, "valueURI") * (len(subject) == 1)
        draft.add(tag, indicator + second, *subfields, source, ("0", link))


def _source(*elements: "Element") -> str:
    return next(filter(None, (kind(each, "authority") for each in elements)), "local")


def _add_place(draft: Draft, part: "Element") -> None:
    which = local_name(part)
    if which == "geographiccode" and kind(part, "authority") in _AREA_CODES:
        draft.add("043", "  ", (_AREA_CODES[kind(part, "authority")], draft.text(part)))
    elif which in ("hierarchicalgeographic", "cartographics"):
        tag, codes = ("255", _MAP_DATA) if which == "cartographics" else ("662", _PLACES)
        found = [(codes[local_name(each)], draft.text(each)) for each in children(part, *codes)]
        draft.add(tag, "  ", *sorted(found, key=lambda subfield: subfield[0]))
