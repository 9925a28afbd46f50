"""Identifiers, class numbers, places of publication and links, which several schemas want."""

import re
from typing import NamedTuple

from crosswalks.schemas import heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.text.isbd_punctuation import strip_punctuation

SERIES = frozenset({"440", "490", "800", "810", "811", "830"})
LINKS = frozenset(
    {"760", "762", "765", "767", "770", "772", "773", "774", "775", "776", "777", "780", "785"}
    | {"786", "787"}
)

# In this order, because some clients look at the first identifier alone.
_IDENTIFIERS = {
    "020": "isbn", "022": "issn", "024": "", "028": "", "010": "lccn", "027": "strn",
    "030": "coden", "015": "nbn", "035": "local", "037": "stock number",
}  # fmt: skip
_STANDARD_NUMBERS = {"0": "isrc", "1": "upc", "2": "ismn", "3": "ean", "4": "sici"}
_PUBLISHER_NUMBERS = {
    "0": "issue number", "1": "matrix number", "2": "music plate", "3": "music publisher",
    "4": "videorecording identifier",
}  # fmt: skip
_SCHEMES = {
    "050": "lcc",
    "055": "lcc",
    "060": "nlm",
    "080": "udc",
    "082": "ddc",
    "084": "",
    "086": "",
}
_GOVERNMENT_SCHEMES = {"0": "sudocs", "1": "candoc"}
_NUMBER = re.compile(r"[0-9][0-9-]{6,}[0-9Xx](?!\w)")
_OCLC_PREFIX = re.compile(r"^\(OCoLC\)\s*(?:oc[mn]|on)?0*")
_DEWEY_SEGMENT = re.compile(r"[/']")


class Identifier(NamedTuple):
    kind: str
    value: str
    valid: bool
    qualifier: str


class ClassNumber(NamedTuple):
    scheme: str
    number: str
    edition: str


def identifiers(view: MarcView) -> list[Identifier]:
    """Valid ones first, each without a qualifier such as `(pbk.)`."""
    order = list(_IDENTIFIERS)
    found = []
    for entry in sorted(view.select(_IDENTIFIERS), key=lambda entry: order.index(entry.tag)):
        for code, value in entry.subfields:
            if code == "l" and entry.tag == "022":
                found.append(Identifier("issn-l", strip_punctuation(value), True, ""))
            elif code in "az" or (code == "y" and entry.tag == "022"):
                found.append(_identifier(entry, value, valid=code == "a"))
    return sorted(dict.fromkeys(found), key=lambda identifier: not identifier.valid)


def _identifier(entry: Entry, value: str, valid: bool) -> Identifier:
    kind, qualifier = _IDENTIFIERS[entry.tag], entry.phrase("q")
    if entry.tag == "024":
        kind = _STANDARD_NUMBERS.get(entry.ind1) or entry.first("2")
    elif entry.tag == "028":
        kind = _PUBLISHER_NUMBERS.get(entry.ind1, "publisher number")
        qualifier = entry.phrase("bq")
    elif entry.tag == "035" and value.startswith("(OCoLC)"):
        kind, value = "oclc", _OCLC_PREFIX.sub("", value)
    elif kind in ("isbn", "issn") and (number := _NUMBER.search(value)):
        parts = [value[number.end() :], *entry.values("bq")]
        value, qualifier = number[0], " ; ".join(filter(None, map(_qualifier, parts)))
    if qualifier.count("(") == 1:
        qualifier = qualifier.removeprefix("(").removesuffix(")")
    return Identifier(kind, value.strip(" :;"), valid, qualifier)


def _qualifier(text: str) -> str:
    """One qualifier of an ISBN, without the parentheses that it may share with the next."""
    text = _balanced(strip_punctuation(text.strip()))
    return text[1:-1].strip() if text.count("(") == 1 and text[0] + text[-1] == "()" else text


def class_numbers(view: MarcView) -> list[ClassNumber]:
    """Dewey first, since a client that takes only one is likeliest to shelve by it."""
    found = []
    for entry in view.select(_SCHEMES):
        scheme, edition, numbers = _SCHEMES[entry.tag], "", entry.values("a")
        if entry.tag == "082":
            edition, numbers = entry.first("2"), [_DEWEY_SEGMENT.sub("", each) for each in numbers]
        elif entry.tag == "086":
            scheme = _GOVERNMENT_SCHEMES.get(entry.ind1, "")
        elif numbers and entry.tag != "084":
            numbers[0] = " ".join([numbers[0], *entry.values("bx")])
        found += [ClassNumber(scheme or entry.first("2"), number, edition) for number in numbers]
    return sorted(dict.fromkeys(found), key=lambda number: number.scheme != "ddc")


def imprints(view: MarcView) -> list[Entry]:
    """The statements of publication or, for what is unpublished, of production."""
    stated = view.select(("260", "264"))
    published = [entry for entry in stated if entry.tag == "260" or entry.ind2 in "1 "]
    return published or [entry for entry in stated if entry.ind2 == "0"]


def imprint_terms(entry: Entry, code: str) -> list[str]:
    """A bracket or parenthesis that spans subfields is closed in each of them."""
    return [_balanced(term) for term in entry.terms(code)]


def _balanced(text: str) -> str:
    if text.count("(") != text.count(")"):
        text = (
            text.removeprefix("(") if text.count("(") > text.count(")") else text.removesuffix(")")
        )
    extra = text.count("[") - text.count("]")
    return text + "]" if extra == 1 else "[" + text if extra == -1 else text


def related_title(entry: Entry) -> str:
    """A series or a linked resource, cited in one string."""
    if entry.tag in ("800", "810", "811", "830"):
        title = heading_parts.heading(entry._replace(subfields=entry.cut("vx")[0].subfields))
        return " ; ".join(filter(None, [title, entry.phrase("v")]))
    if entry.tag in SERIES:
        return entry.phrase("anpv")
    cited = entry.terms("a") + (entry.terms("t") or entry.terms("sp")) + entry.terms("bdg")
    return ". ".join([part.removesuffix(".") for part in cited[:-1]] + cited[-1:])


def is_private(entry: Entry) -> bool:
    """Whether the cataloguer has marked a note as not for the public."""
    return entry.tag in ("541", "542", "561", "583") and entry.ind1 == "0"


def note_text(entry: Entry) -> str:
    """A note as a reader sees it. Subfields that carry no punctuation of their own get some."""
    text = ""
    for code, value in entry.subfields:
        if (code.isalpha() or code == "3") and not (code == "x" and entry.tag == "583"):
            if text and entry.tag != "505" and text[-1].isalnum():
                text += "،" if "\u0600" <= text[-1] <= "\u06ff" else ","
            text += f" {value}:" if code == "3" and value[-1].isalnum() else f" {value}"
    return text.lstrip()
