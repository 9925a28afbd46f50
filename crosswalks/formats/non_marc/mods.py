"""MODS as MARC 21, after the Library of Congress's mapping.

It departs from the Library's stylesheet where that states what the source does not (that a text is
no translation, say), or puts in a general note what MARC has a field for.
"""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from crosswalks.codes import languages
from crosswalks.formats.marcxml.reader import local_name
from crosswalks.formats.non_marc import identifiers, mods_headings, mods_origin, mods_related
from crosswalks.formats.non_marc.draft import Draft, attribute, children, content, kind
from crosswalks.record import Record

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_TYPES = {
    "text": "a",
    "cartographic": "e",
    "notated music": "c",
    "sound recording": "i",
    "sound recording-nonmusical": "i",
    "sound recording-musical": "j",
    "still image": "k",
    "moving image": "g",
    "three dimensional object": "r",
    "software, multimedia": "m",
    "mixed material": "p",
}
_MANUSCRIPTS = {"a": "t", "c": "d", "e": "f"}
_FORMS = {"print": " ", "microfilm": "a", "microfiche": "b", "braille": "f", "electronic": "s"}
_AUDIENCES = {
    "preschool": "a",
    "adolescent": "d",
    "adult": "e",
    "specialized": "f",
    "general": "g",
    "juvenile": "j",
}
_NOTES = {
    "thesis": "502  ",
    "bibliography": "504  ",
    "restriction": "506  ",
    "creation/production credits": "508  ",
    "citation/reference": "5100 ",
    "performers": "5110 ",
    "numbering": "515  ",
    "venue": "518  ",
    "preferred citation": "524  ",
    "additional physical form": "530  ",
    "reproduction": "533  ",
    "original location": "5351 ",
    "funding": "536  ",
    "system details": "538  ",
    "acquisition": "541  ",
    "biographical/historical": "545  ",
    "language": "546  ",
    "ownership": "561  ",
    "publications": "581  ",
    "action": "583  ",
    "exhibitions": "585  ",
    "date/sequential designation": "3621 ",
}
"""The tag and indicators for each type of note. Any other is a 500."""
_SUMMARIES = {"subject": "0", "review": "1", "scope and content": "2", "abstract": "3"}
_SUMMARIES |= {"content advice": "4"}
_CONTENTS = {"incomplete contents": "1", "partial contents": "2"}
_CLASSES = {
    "lcc": "050 4",
    "nlm": "060 4",
    "udc": "080  ",
    "ddc": "08204",
    "sudocs": "0860 ",
    "candoc": "0861 ",
    "candocs": "0861 ",
}
_LANGUAGE_PARTS = {"summ": "b", "abst": "b", "sung": "d", "libr": "e", "tabl": "f", "acco": "g"}
_LANGUAGE_PARTS |= {"orig": "h", "tran": "h", "subt": "j"}
"""The subfield of 041, by the start of `objectPart`."""
_RDA_TYPES = {"rdacontent": "336", "rdamedia": "337", "rdacarrier": "338"}
_RDA_TYPES |= {"media": "337", "carrier": "338"}
_URL_RELATIONS = {"raw object": "0", "object in context": "0", "preview": "2"}
_COPY = {"sublocation": "b", "shelflocator": "h", "enumerationandchronology": "3", "note": "z"}


def read(mods: "Element") -> Record:
    """The record for a `mods` element. Raises RecordError."""
    draft = Draft(mods, "MODS")
    _set_type(draft, mods)
    mods_headings.add_names(draft, mods)
    mods_headings.add_titles(draft, mods)
    mods_origin.add(draft, mods)
    for element in mods:
        if rule := _RULES.get(local_name(element)):
            rule(draft, element)
    return draft.record("u")


def _set_type(draft: Draft, mods: "Element") -> None:
    for element in children(mods, "typeofresource"):
        if kind(element, "collection") == "yes":
            draft.level = "c"
        if (code := _TYPES.get(content(element).lower())) and not draft.record_type:
            draft.text(element)
            is_manuscript = kind(element, "manuscript") == "yes"
            draft.record_type = _MANUSCRIPTS.get(code, code) if is_manuscript else code
        else:
            _add_genre(draft, element)


def _add_genre(draft: Draft, element: "Element") -> None:
    text, authority = draft.text(element), kind(element, "authority")
    if authority in _RDA_TYPES:
        draft.add(_RDA_TYPES[authority], "  ", ("a", text), ("2", authority))
    elif text:
        indicator, source = mods_headings.thesaurus(element)
        draft.add(
            "655", f" {indicator}", ("a", text), source, ("0", attribute(element, "valueURI"))
        )


def _add_language(draft: Draft, element: "Element") -> None:
    """A language may be given twice, as a code and as a name."""
    subfield = _LANGUAGE_PARTS.get(kind(element, "objectPart")[:4], "a")
    terms = [draft.text(each) for each in children(element, "languageterm")]
    if not len(element):
        terms = [draft.text(element)]
    if draft.unknown_languages(terms, subfield) == terms:
        draft.add("546", "  ", ("a", ", ".join(filter(None, terms))))
    draft.add("546", "  ", *[("b", script) for script in draft.texts(element, "scriptterm")])


def _add_physical_description(draft: Draft, element: "Element") -> None:
    for extent in children(element, "extent"):
        if text := draft.text(extent):
            draft.add("300", "  ", ("a", text), ("f", attribute(extent, "unit")))
    for form in children(element, "form"):
        _add_form(draft, form)
    for media_type in draft.texts(element, "internetmediatype"):
        draft.add("856", "  ", ("q", media_type))
    for note in children(element, "note"):
        _add_note(draft, note)


def _add_form(draft: Draft, form: "Element") -> None:
    text, authority = draft.text(form), kind(form, "authority")
    position = 29 if draft.record_type in ("e", "f", "g", "k", "r") else 23
    if tag := _RDA_TYPES.get(authority) or _RDA_TYPES.get(kind(form)):
        draft.add(tag, "  ", ("a", text), ("2", authority))
    elif not (text in _FORMS and draft.record_type != "m" and draft.code(position, _FORMS[text])):
        draft.add("340", "  ", ("d" if kind(form) == "technique" else "a", text), ("2", authority))


def _add_abstract(draft: Draft, element: "Element") -> None:
    indicator = _SUMMARIES.get(kind(element, "displayLabel") or kind(element), " ")
    draft.add("520", f"{indicator} ", ("a", draft.text(element)), ("u", attribute(element, "href")))


def _add_contents(draft: Draft, element: "Element") -> None:
    indicator = _CONTENTS.get(kind(element, "displayLabel") or kind(element), "0")
    draft.add("505", f"{indicator} ", ("a", draft.text(element)), ("u", attribute(element, "href")))


def _add_audience(draft: Draft, element: "Element") -> None:
    text = draft.text(element)
    has_place = draft.level not in "si" and draft.record_type not in ("e", "f", "p")
    if not (text in _AUDIENCES and has_place and draft.code(22, _AUDIENCES[text])):
        draft.add("521", "  ", ("a", text))


def _add_note(draft: Draft, element: "Element") -> None:
    if draft.has_read(element):
        return
    field, text = _NOTES.get(kind(element), "500  "), draft.text(element)
    if text and field.startswith("500") and (label := attribute(element, "displayLabel")):
        text = f"{label.rstrip(':')}: {text}"
    draft.add(field[:3], field[3:], ("a", text))
    draft.add("856", "42", ("u", attribute(element, "href")))


def _add_access_condition(draft: Draft, element: "Element") -> None:
    tag = "506" if kind(element).startswith("restriction") else "540"
    draft.add(tag, "  ", ("a", draft.text(element)), ("u", attribute(element, "href")))


def _add_classification(draft: Draft, element: "Element") -> None:
    text, authority = draft.text(element), kind(element, "authority")
    if field := _CLASSES.get(authority):
        edition = attribute(element, "edition") if authority in ("ddc", "udc") else ""
        draft.add(field[:3], field[3:], ("a", text), ("2", edition))
    else:
        draft.add("084", "  ", ("a", text), ("2", authority))


def _add_identifier(draft: Draft, element: "Element") -> None:
    identifiers.add(draft, draft.text(element), kind(element), kind(element, "invalid") == "yes")


def _add_location(draft: Draft, element: "Element") -> None:
    for url in children(element, "url"):
        if address := draft.text(url):
            draft.add(
                "856",
                "4" + _URL_RELATIONS.get(kind(url, "access"), " "),
                ("3", attribute(url, "displayLabel")),
                ("u", address),
                ("z", attribute(url, "note")),
            )
    first, *others = draft.texts(element, "physicallocation") or [""]
    place = [("a", first), *[("b", each) for each in others]]
    place.append(("h", " ".join(draft.texts(element, "shelflocator"))))
    holdings = children(element, "holdingsimple")
    copies = [copy for each in holdings for copy in children(each, "copyinformation")]
    for copy in copies:
        details = [(code, "; ".join(draft.texts(copy, name))) for name, code in _COPY.items()]
        draft.add("852", "  ", *place, *details)
    if not copies:
        draft.add("852", "  ", *place)


def _add_record_info(draft: Draft, element: "Element") -> None:
    for number in children(element, "recordidentifier"):
        text, source = draft.text(number), attribute(number, "source")
        if text and not draft.has("001"):
            draft.control("001", text)
            draft.control("003", source)
        elif text:
            draft.add("035", "  ", ("a", f"({source}){text}" if source else text))
    for date in children(element, "recordcreationdate")[:1]:
        if found := re.match(r"(?:\d\d)?(\d\d[01]\d[0-3]\d)(?:\d{6}|\b|T)", _digits(date)):
            draft.text(date)
            draft.fixed[:6] = found[1]
    for date in children(element, "recordchangedate")[:1]:
        if found := re.match(r"(\d{8})T?(\d{6})?", _digits(date)):
            draft.text(date)
            draft.control("005", f"{found[1]}{found[2] or '000000'}.0")
    if not draft.has("040"):
        _add_cataloguing_source(draft, element)


def _digits(date: "Element") -> str:
    return re.sub("[-:]", "", content(date)) if content(date).isascii() else ""


def _add_cataloguing_source(draft: Draft, element: "Element") -> None:
    first, *others = draft.texts(element, "recordcontentsource") or [""]
    codes = [
        languages.normalise(draft.text(term)) or ""
        for language in children(element, "languageofcataloging")[:1]
        for term in children(language, "languageterm")
        if languages.normalise(content(term))
    ]
    draft.add(
        "040",
        "  ",
        ("a", first),
        *[("b", code) for code in codes[:1]],
        *[("e", rules) for rules in draft.texts(element, "descriptionstandard")],
        *[("d", agency) for agency in others],
    )


_RULES: dict[str, Callable[[Draft, "Element"], None]] = {
    "genre": _add_genre,
    "language": _add_language,
    "physicaldescription": _add_physical_description,
    "abstract": _add_abstract,
    "tableofcontents": _add_contents,
    "targetaudience": _add_audience,
    "note": _add_note,
    "subject": mods_headings.add_subject,
    "classification": _add_classification,
    "relateditem": mods_related.add,
    "identifier": _add_identifier,
    "location": _add_location,
    "accesscondition": _add_access_condition,
    "recordinfo": _add_record_info,
}
