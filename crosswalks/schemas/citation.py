"""What a reference to a resource says, read once for RIS, BibTeX and CSV.

These formats know a work by its kind, such as a book or an article, where MARC spreads that over
the leader, 008, 502 and 773. They also want one value where MARC has many, so the first title,
edition and imprint are taken. Every text is on one line.
"""

import re
from typing import NamedTuple

from crosswalks.errors import NotConvertible
from crosswalks.record import Record
from crosswalks.schemas import citation_names, facts, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.text.folding import ascii_digits

_BY_TYPE_OF_RECORD = {
    "c": "score", "d": "score", "e": "map", "f": "map", "i": "sound recording",
    "j": "sound recording", "k": "image", "p": "archival material", "r": "object", "o": "kit",
}  # fmt: skip
_PROJECTED = {"m": "film", "v": "video", "f": "slides", "s": "slides", "t": "slides"}
"""By 008/33."""
_COMPUTER_FILES = {"a": "dataset", "e": "database", "j": "website", "d": "e-book"}
"""By 008/26."""
_CONTINUING = {"w": "website", "d": "database", "h": "website"}
"""By 008/21."""
_CONTENTS = {"m": "thesis", "j": "patent", "u": "standard", "t": "report"}
"""By 008/24-27."""

_UNKNOWN = re.compile(
    r"\W*(s\. ?[ln]|б\. ?[им]|بی.?(جا|نا)|.*\bnot identified|.*\bnon identifié)\W*", re.IGNORECASE
)
_YEAR = re.compile(r"(?<![0-9])(?:1[5-9]|20)[0-9]{2}(?![0-9])")
_VOLUME = re.compile(r"(?i:\b(?:vol|v|volume|bd|jg|t|т)\b\.?|دوره|سال|جلد) ?(\d+|[IVXLC]+\b)")
_ISSUE = re.compile(
    r"(?:\b(?:nos?|nr|n|issue|h|heft|fasc)\b[.°º]?|№|nº|شماره|\bش\b\.?) ?(\d+(?:[-/]\d+)?)",
    re.IGNORECASE,
)
_PAGES = re.compile(
    r"(?:\b(?:pp?|pages?|s|с|صص?)\b[.:]? ?|^(?=\d{1,3}-\d+$))\[?(\d+)\]?(?: ?[-–] ?\[?(\d+))?",
    re.IGNORECASE,
)
_ENUMERATION = re.compile(r"(\w+)(?::(\w+))?[^<]*(?:<(\w+))?")
"""773 $q, as in `24:3<279`."""
_DOI = re.compile(r"(?:^|^doi: ?|doi\.org/)(10\.\d{4,9}/\S+)", re.IGNORECASE)
_REVISED_THESIS = re.compile(
    r"originally|based on|revis(?:ed|ion)|remani|zugl\b|fassung", re.IGNORECASE
)
"""A book that was made from a thesis is cited as a book."""
_UNIVERSITY = re.compile(r"univ|college|institut|school|schule|унив|инст|دانشگاه", re.IGNORECASE)
_THESIS_NOTE = re.compile(r"(.+?) ?(?:--|—|–| - ) ?(.+?)(?:[,،] *\[?\d{4}.*)?")
"""As in `Thesis (Ph. D.)--Yale University, 1974`."""

_NO_FIELD = Entry("", " ", " ", [])


class Host(NamedTuple):
    """The journal or the book that a part is in, and where in it."""

    title: str = ""
    volume: str = ""
    issue: str = ""
    first_page: str = ""
    last_page: str = ""


class Citation(NamedTuple):
    kind: str
    identifier: str
    title: str
    title_880: str
    """The title in its other script."""
    names: citation_names.Names
    year: str
    """Gregorian if the record gives that, and else the date as printed."""
    edition: str
    place: str
    publisher: str
    extent: str
    series: str
    series_number: str
    host: Host
    degree: str
    institution: str
    """The one that granted the degree."""
    report_number: str
    isbns: list[str]
    issns: list[str]
    doi: str
    urls: list[str]
    languages: list[str]
    subjects: list[str]
    class_numbers: list[str]
    abstract: str
    notes: list[str]


def one_line(text: str) -> str:
    """With each run of white space, and so every kind of line end, as one blank."""
    return " ".join(text.split()).encode(errors="replace").decode()


def read(record: Record, schema: str) -> Citation:
    """Raises NotConvertible, naming `schema`, unless the record is MARC 21 and bibliographic."""
    view = MarcView(record, schema)
    if view.is_authority or view.is_holdings:
        what = "an authority" if view.is_authority else "a holdings"
        raise NotConvertible(f"{schema} is for bibliographic records, and this is {what} record")
    kind = _kind(view)
    link = _first(view, "773") if kind in ("article", "chapter", "conference paper") else _NO_FIELD
    titles = view.each("245") or view.select(("130", "222", "240", "246"))
    place, publisher, date = _imprint(view, link)
    series = _first(view, "490", "440", "830")
    degree, institution = _thesis(_first(view, "502"), publisher) if kind == "thesis" else ("", "")
    numbers = [each for each in facts.identifiers(view) if each.valid]
    urls = [url for each in view.each("856") if each.ind2 != "2" for url in each.values("u")]
    dois = [each.value for each in numbers if each.kind.lower() == "doi"] + urls
    return Citation(
        kind=kind,
        identifier=view.control("001"),
        title=heading_parts.title_text(titles[0]) if titles else "",
        title_880=next((heading_parts.title_text(t) for t in titles[1:] if t.is_880), ""),
        names=citation_names.read(view),
        year=_year(view, date, link),
        edition=_first(view, "250").phrase("a"),
        place=place,
        publisher=publisher,
        extent=_first(view, "300").phrase("af"),
        series=series.phrase("anp"),
        series_number=series.phrase("v"),
        host=_host(link),
        degree=degree,
        institution=institution,
        report_number=view.first("027", "a") or view.first("088", "a"),
        isbns=_distinct([n.value for n in numbers if n.kind == "isbn"] or link.terms("z")),
        issns=_distinct([n.value for n in numbers if n.kind == "issn"] or link.terms("x")),
        doi=next((found[1] for text in dois if (found := _DOI.search(text))), ""),
        urls=_distinct(urls),
        languages=view.languages(),
        subjects=_subjects(view),
        class_numbers=_distinct([each.number for each in facts.class_numbers(view)]),
        abstract=" ".join([each.text("ab") for each in view.each("520")]),
        notes=_distinct([facts.note_text(each) for each in view.select(("500", "502"))]),
    )


def _first(view: MarcView, *tags: str) -> Entry:
    return next((entry for tag in tags for entry in view.each(tag)), _NO_FIELD)


def _distinct(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def _kind(view: MarcView) -> str:
    material, level, fixed = view.leader[6], view.leader[7], view.fixed
    if material in _BY_TYPE_OF_RECORD:
        return _BY_TYPE_OF_RECORD[material]
    if material == "g":
        return _PROJECTED.get(fixed[33], "audiovisual")
    if material == "m":
        return _COMPUTER_FILES.get(fixed[26], "software")
    if level in "si":
        return _CONTINUING.get(fixed[21], "serial")
    contents = [kind for code, kind in _CONTENTS.items() if code in fixed[24:28]]
    if view.each("502") or "thesis" in contents:
        if not _REVISED_THESIS.search(_first(view, "502").text()):
            return "thesis"
        contents = [kind for kind in contents if kind != "thesis"]
    if material == "t":
        return "manuscript"
    is_conference = fixed[29] == "1" or bool(view.each("111"))
    if level in "ab" and view.each("773"):
        if level == "b" or _is_in_a_serial(view.each("773")[0]):
            return "article"
        return "conference paper" if is_conference else "chapter"
    if level in "ab":
        return "article"
    if is_conference:
        return "proceedings"
    if contents or view.each("027"):
        return contents[0] if contents else "report"
    return "e-book" if fixed[23] in "oqs" else "book"


def _is_in_a_serial(link: Entry) -> bool:
    """By the host's level in $7, or else its standard number, or else how it is cited.

    A journal has issues. A book has an author or an imprint, or is cited by its pages alone.
    """
    level = link.first("7")[3:4]
    if level in ("s", "m"):
        return level == "s"
    if link.first("z") or link.first("x"):
        return not link.first("z")
    parts = ascii_digits(link.text("g"))
    if link.first("q") or _ISSUE.search(parts):
        return True
    return not (link.values("ad") or _PAGES.fullmatch(parts.rstrip(".")))


def _imprint(view: MarcView, link: Entry) -> tuple[str, str, str]:
    """The first place, publisher and date. `[S.l.]` and the like are no name, and are left out."""
    imprint = next(iter(facts.imprints(view)), _NO_FIELD)
    place, publisher, date = (next(iter(facts.imprint_terms(imprint, code)), "") for code in "abc")
    if not publisher and (found := re.match(r"([^:]+?) ?: ([^,،]+)", link.phrase("d"))):
        place, publisher = found[1], found[2]
    place, publisher = ("" if _UNKNOWN.fullmatch(each) else each for each in (place, publisher))
    return place, publisher, date


def _year(view: MarcView, printed: str, link: Entry) -> str:
    """A coded year such as 0001 stands for an unknown one."""
    if (coded := view.years()[0]) > "0100":
        return coded.lstrip("0")
    others = [link.text("dg"), view.first("502", "d"), *[e.text("c") for e in view.each("264")]]
    found = _YEAR.search(ascii_digits(printed or " ".join(others)))
    return found[0] if found else printed


def _host(link: Entry) -> Host:
    parts = ascii_digits(link.text("g"))
    coded = _ENUMERATION.match(link.first("q"))
    volume, issue, first_page = coded.groups("") if coded else ("", "", "")
    pages = _PAGES.search(parts)
    return Host(
        link.phrase("t").partition(" / ")[0] or link.phrase("sp") or link.phrase("a"),
        found[1] if (found := _VOLUME.search(parts)) else volume,
        found[1] if (found := _ISSUE.search(parts)) else issue,
        *(pages.groups("") if pages else (first_page, "")),
    )


def _thesis(note: Entry, publisher: str) -> tuple[str, str]:
    """The degree and the institution, from their own subfields or from the note's usual form."""
    university = publisher.strip("[]") if _UNIVERSITY.search(publisher) else ""
    if note.values("bc"):
        return note.first("b").rstrip(" ,;:"), note.phrase("c") or university
    text = one_line(note.phrase("a"))[:500]
    found = _THESIS_NOTE.fullmatch(text)
    return (found[1], found[2]) if found else (text, university)


def _subjects(view: MarcView) -> list[str]:
    subjects = []
    for entry in view.select(heading_parts.SUBJECTS):
        subjects += entry.terms("a") if entry.tag == "653" else [heading_parts.heading(entry)]
    return _distinct(subjects)
