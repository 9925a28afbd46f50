"""RIS, with the types and tags of its 2011 specification, which EndNote and Zotero read.

RIS has no escapes. A value stays a value because it is always on one line, after its tag.
"""

from collections.abc import Iterator

from crosswalks.record import Record
from crosswalks.schemas import citation
from crosswalks.schemas.citation import Citation
from crosswalks.schemas.citation_names import Name

_TYPES = {
    "book": "BOOK", "e-book": "EBOOK", "chapter": "CHAP", "article": "JOUR", "serial": "JFULL",
    "proceedings": "CONF", "conference paper": "CPAPER", "thesis": "THES", "report": "RPRT",
    "patent": "PAT", "standard": "STAND", "manuscript": "MANSCPT", "archival material": "MANSCPT",
    "score": "MUSIC", "map": "MAP", "sound recording": "SOUND", "film": "MPCT", "video": "VIDEO",
    "slides": "SLIDE", "audiovisual": "ADVS", "image": "ART", "software": "COMP",
    "dataset": "DATA", "database": "DBASE", "website": "ELEC",
}  # fmt: skip
_SERIES_IN_T2 = frozenset({"BOOK", "EBOOK", "RPRT", "MAP", "COMP"})
_NO_ASTERISK = frozenset({"AU", "A2", "A3", "A4", "KW", "T2"})


def write(record: Record) -> str:
    """One reference. Lines end in CR LF, as the specification asks."""
    lines = []
    for tag, value in _tags(citation.read(record, "RIS")):
        if text := citation.one_line(value.replace("*", " ") if tag in _NO_ASTERISK else value):
            lines.append(f"{tag}  - {text}\r\n")
    return "".join(lines) + "ER  - \r\n"


def _tags(cited: Citation) -> Iterator[tuple[str, str]]:
    kind, host = _TYPES.get(cited.kind, "GEN"), cited.host
    yield "TY", kind
    yield from (("AU", _name(name)) for name in cited.names.authors)
    # A book's A2 is the editor of its series.
    yield from (("A3" if kind == "BOOK" else "A2", _name(name)) for name in cited.names.editors)
    yield from (("A4", _name(name)) for name in cited.names.translators)
    yield "TI", cited.title
    yield "T2", host.title
    if kind in _SERIES_IN_T2:
        yield "T2", cited.series
    else:
        yield "T3", cited.series
    yield "M1", cited.series_number if kind == "BOOK" else ""
    yield "ET", cited.edition
    yield "PY", cited.year if cited.year.isascii() and cited.year.isdigit() else ""
    yield "DA", "" if cited.year.isascii() and cited.year.isdigit() else _other_date(cited.year)
    yield "CY", cited.place
    yield "PB", cited.institution or cited.publisher
    yield "M3", cited.degree
    yield from zip(("VL", "IS", "SP", "EP"), host[1:], strict=True)
    numbers = cited.isbns + cited.issns
    if kind == "RPRT" and cited.report_number:
        numbers = [cited.report_number]
    yield "SN", "; ".join(numbers)
    yield "DO", cited.doi
    yield "LA", "; ".join(cited.languages)
    yield "AB", cited.abstract
    yield from (("KW", subject) for subject in cited.subjects)
    yield from (("N1", note) for note in (cited.title_880, *cited.notes))
    yield "CN", next(iter(cited.class_numbers), "")
    yield "AN", cited.identifier
    yield from (("UR", url.replace(";", "%3B")) for url in cited.urls)  # ; parts two addresses


def _name(name: Name) -> str:
    """A final comma keeps a reader from taking a body's last word for a surname."""
    return name.family.replace(",", "") + "," if name.is_body else str(name)


def _other_date(printed: str) -> str:
    """A date is `YYYY/MM/DD/other`, and any part may be empty."""
    return "///" + printed.replace("/", "-") if printed else ""
