"""Dublin Core, simple or qualified, as MARC 21, after the Library of Congress's crosswalk.

Dublin Core does not say whether a name is a person's, or from what list a subject comes. So names
go to 720 and subjects to 653, MARC's fields for uncontrolled ones, unless a scheme is stated.
"""

import re
from typing import TYPE_CHECKING

from crosswalks.formats.marcxml.reader import local_name
from crosswalks.formats.non_marc import identifiers
from crosswalks.formats.non_marc.draft import Draft, attribute, is_link, kind, years_in
from crosswalks.record import Record

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

WRAPPERS = ("dc", "qualifieddc")
_NAMESPACES = ("{http://purl.org/dc/", "{https://purl.org/dc/")
_PREFIXES = ("dc", "dcterms")

_PLAIN = {
    "alternative": "246 3  a",
    "description": "520    a",
    "abstract": "520 3  a",
    "tableofcontents": "505 0  a",
    "coverage": "500    a",
    "spatial": "522    a",
    "temporal": "513    b",
    "extent": "300    a",
    "medium": "340    a",
    "available": "307 8  a",
    "created": "046    k",
    "modified": "046    j",
    "valid": "046    m",
    "datecopyrighted": "542    g",
    "rightsholder": "542    d",
    "rights": "540    a u",
    "license": "540    a u",
    "accessrights": "506    a u",
    "audience": "521    a",
    "educationlevel": "521 8  a",
    "provenance": "561    a",
    "accrualmethod": "541    c",
    "accrualperiodicity": "310    a",
    "bibliographiccitation": "524    a",
    "requires": "538    a u",
    "isreferencedby": "510 0  a u",
    "ispartof": "773 0  n o",
    "haspart": "774 0  n o",
    "isversionof": "775 0  n o",
    "hasversion": "775 0  n o",
    "isformatof": "776 0  n o",
    "hasformat": "776 0  n o",
    "replaces": "780 00 n o",
    "isreplacedby": "785 00 n o",
    "source": "786 0  n o",
    "relation": "787 0  n o",
}
"""The tag, the indicators, the subfield, and the subfield for a value that is an address."""
_RELATIONS = {
    "references": "References:",
    "isrequiredby": "Required by:",
    "conformsto": "Conforms to:",
}
_LABELLED = {"dateaccepted": "Date accepted", "datesubmitted": "Date submitted"}
_SUBJECTS = {
    "lcsh": ("650", " 0"),
    "mesh": ("650", " 2"),
    "lcc": ("050", " 4"),
    "nlm": ("060", " 4"),
    "udc": ("080", "  "),
    "ddc": ("082", "04"),
}
_TYPES = {
    **dict.fromkeys(("text", "book", "article"), "a"),
    **dict.fromkeys(("image", "stillimage"), "k"),
    **dict.fromkeys(("dataset", "software", "interactiveresource", "service"), "m"),
    **dict.fromkeys(("physicalobject", "threedimensionalobject"), "r"),
    **dict.fromkeys(("sound", "soundrecording", "soundrecordingnonmusical"), "i"),
    **dict.fromkeys(("cartographic", "map"), "e"),
    "movingimage": "g",
    "notatedmusic": "c",
    "soundrecordingmusical": "j",
    "softwaremultimedia": "m",
    "mixedmaterial": "p",
}
"""The DCMI Type Vocabulary, and the words that records made from MARC have in its place."""
_MEDIA_TYPE = re.compile(r"(?:application|audio|image|model|multipart|text|video)/[\w.+-]+")
_RANGE = re.compile(r"\D*\d{4}(?:-\d\d){0,2} ?[-/–] ?\d{4}(?:-\d\d){0,2}\D*")


def is_term(element: "Element") -> bool:
    """Whether the element is one of Dublin Core's, and not a wrapper around them."""
    if not isinstance(element.tag, str) or local_name(element) in WRAPPERS:
        return False
    return element.tag.startswith(_NAMESPACES) or element.prefix in _PREFIXES


def read(root: "Element") -> Record:
    """The record whose terms are the children of `root`. Raises RecordError."""
    draft = Draft(root, "Dublin Core")
    imprint: dict[str, list[str]] = {"publisher": [], "issued": [], "date": [], "created": []}
    for element in root:
        name = local_name(element)
        if not (is_term(element) or (local_name(root) in WRAPPERS and not element.prefix)):
            continue
        if name not in _KNOWN:
            continue
        text = draft.text(element) or attribute(element, "resource")
        if text and name in imprint and text not in imprint[name]:
            imprint[name].append(text)
        if text:
            _add(draft, name, text, kind(element).rpartition(":")[2])
    _add_imprint(draft, imprint)
    if draft.level == "c" and not draft.record_type:
        draft.record_type = "p"
    draft.add("042", "  ", ("a", "dc"))
    return draft.record("3")


_KNOWN = {
    *_PLAIN,
    *_RELATIONS,
    *_LABELLED,
    *("title", "creator", "contributor", "subject", "type", "format", "identifier", "language"),
    *("publisher", "issued", "date"),
}


def _add(draft: Draft, name: str, text: str, scheme: str) -> None:
    if name in _PLAIN:
        rule = _PLAIN[name]
        draft.add(rule[:3], rule[4:6], (rule[-1] if is_link(text) else rule[7], text))
    elif name in _RELATIONS:
        draft.add("787", "08", ("i", _RELATIONS[name]), ("o" if is_link(text) else "n", text))
    elif name in _LABELLED:
        draft.add("500", "  ", ("a", f"{_LABELLED[name]}: {text}"))
    elif name == "title":
        draft.add(*(("246", "3 ") if draft.has("245") else ("245", "00")), ("a", text))
    elif name in ("creator", "contributor"):
        draft.add("720", "  ", ("a", text), ("e", name))
    elif name == "subject":
        _add_subject(draft, text, scheme)
    elif name == "type":
        _add_type(draft, text)
    elif name == "format":
        _add_format(draft, text)
    elif name == "identifier":
        identifiers.add(draft, text, scheme if scheme in ("isbn", "issn", "doi", "uri") else "")
    elif name == "language" and draft.unknown_languages(text.split(";")):
        draft.add("546", "  ", ("a", text))


def _add_subject(draft: Draft, text: str, scheme: str) -> None:
    tag, indicators = _SUBJECTS.get(scheme, ("653", "  "))
    heading, *subdivisions = re.split(" ?-- ?", text) if tag == "650" else [text]
    draft.add(tag, indicators, ("a", heading), *[("x", each) for each in subdivisions])


def _add_type(draft: Draft, text: str) -> None:
    word = re.sub("[^a-z]", "", text.rpartition("/")[2].lower())
    if word == "collection":
        draft.level = "c"
    elif word in _TYPES and (not draft.record_type or (draft.record_type, word) == _NARROWER):
        draft.record_type = _TYPES[word]
    draft.add("655", " 7", ("a", text), ("2", "local"))


_NARROWER = ("k", "movingimage")
"""A film is given both Image and MovingImage."""


def _add_format(draft: Draft, text: str) -> None:
    """The crosswalk has 856 $q for all three kinds of value, but that is for a media type."""
    if _MEDIA_TYPE.fullmatch(text):
        draft.add("856", "  ", ("q", text))
    else:
        draft.add("300" if re.search(r"\d", text) else "340", "  ", ("a", text))


def _add_imprint(draft: Draft, imprint: dict[str, list[str]]) -> None:
    """A repository lists the day of deposit as a date too, so a time of day is the last choice."""
    plain = sorted(imprint["date"], key=lambda date: bool(re.search(r"\dT\d", date)))
    date, *others = list(dict.fromkeys(imprint["issued"] + plain)) or [""]
    draft.add("260", "  ", *[("b", name) for name in imprint["publisher"]], ("c", date))
    for other in others:
        draft.add("500", "  ", ("a", f"Date: {other}"))
    date = date or next(iter(imprint["created"]), "")
    if _RANGE.fullmatch(date) and len(years := re.findall(r"\d{4}", date)) == 2:
        draft.dates("i" if draft.level == "c" else "m", *years)
    elif years := years_in(date):
        draft.dates("s", years[0])
