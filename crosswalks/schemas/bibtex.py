"""BibTeX, in UTF-8, with only the entry types that its standard styles know.

Fields such as `isbn`, `url` and `translator` are biblatex's, and BibTeX passes over them.
"""

import re
from collections.abc import Iterator
from urllib.parse import quote

from crosswalks.record import Record
from crosswalks.schemas import citation
from crosswalks.schemas.citation import Citation
from crosswalks.schemas.citation_names import Name
from crosswalks.text.folding import fold

_TYPES = {
    "book": "book", "e-book": "book", "chapter": "incollection", "article": "article",
    "proceedings": "proceedings", "conference paper": "inproceedings", "thesis": "phdthesis",
    "report": "techreport", "manuscript": "unpublished",
}  # fmt: skip
_PUBLISHER = {"techreport": "institution", "misc": "howpublished"}
_TITLE_KEEPS_ITS_CASE = frozenset({"book", "proceedings", "phdthesis"})
_MASTERS = re.compile(
    r"\b(?:M\. ?(?:A|S|Sc|Ed|Phil|F\. ?A|B\. ?A)\b|MA\b|MSc?\b|(?i:master|magist|maîtrise))|ارشد"
)
_ESCAPES = str.maketrans(
    {
        **{mark: "\\" + mark for mark in "#$%&_"},
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",  # BibTeX counts even the brace in \{
        "}": r"\textbraceright{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_WORD = re.compile(r"((?:[^\W_]|[\u0300-\u036f\ufe20-\ufe2f])+)")
_PARTS_NAMES = re.compile(r",|(?:^| )and(?: |$)|^others$", re.IGNORECASE)
_NOT_IN_KEY = re.compile("[^a-z0-9]")


def write(record: Record) -> str:
    """One entry. `formats.collection` makes the keys of a file differ."""
    cited = citation.read(record, "BibTeX")
    kind = _TYPES.get(cited.kind, "misc")
    if kind == "phdthesis" and _MASTERS.search(cited.degree):
        kind = "mastersthesis"
    elif kind == "proceedings" and any(not name.is_body for name in cited.names.authors):
        kind = "book"  # styles print no author of proceedings
    fields = "".join(
        [f"  {name} = {{{value}}},\n" for name, value in _fields(cited, kind) if value]
    )
    return f"@{kind}{{{_key(cited)},\n{fields}}}\n"


def _fields(cited: Citation, kind: str) -> Iterator[tuple[str, str]]:
    names = cited.names
    yield "author", " and ".join(map(_name, names.authors))
    yield "editor", " and ".join(map(_name, names.editors))
    yield "translator", " and ".join(map(_name, names.translators))
    yield "title", _text(cited.title) if kind in _TITLE_KEEPS_ITS_CASE else _title(cited.title)
    yield from ((name, _text(value)) for name, value in _plain_fields(cited, kind))
    yield "doi", _address(cited.doi)
    yield "url", _address(next(iter(cited.urls), ""))


def _plain_fields(cited: Citation, kind: str) -> Iterator[tuple[str, str]]:
    host = cited.host
    yield "titleaddon", cited.title_880
    yield "journal" if kind == "article" else "booktitle", host.title
    yield "edition", re.sub(r"(?<=\w) (?:ed\.?|edition)$", "", cited.edition)  # styles add the word
    yield "series", cited.series
    yield "volume", host.volume
    number = cited.report_number if kind == "techreport" else host.issue
    yield "number", number or (cited.series_number if cited.series and not host.volume else "")
    yield "pages", "--".join(filter(None, (host.first_page, host.last_page)))
    if kind == "proceedings" and cited.names.authors:
        yield "organization", cited.names.authors[0].family
    yield "school", cited.institution
    if not cited.institution:
        yield _PUBLISHER.get(kind, "publisher"), cited.publisher
    yield "address", cited.place
    yield "year", cited.year
    if cited.kind == "thesis":
        yield "type", cited.degree or "Thesis"  # or a style would call any thesis a PhD
    elif kind in ("misc", "unpublished"):
        yield "note", cited.kind.capitalize()
    yield "isbn", ", ".join(cited.isbns)
    yield "issn", ", ".join(cited.issns)
    yield "language", " and ".join(cited.languages)
    yield "keywords", "; ".join(cited.subjects)
    yield "abstract", cited.abstract


def _text(text: str) -> str:
    return citation.one_line(text).translate(_ESCAPES)


def _title(title: str) -> str:
    """Braces keep the capitals that a style would lower. In a catalogue's titles they are meant."""
    parts = _WORD.split(citation.one_line(title))
    for at, part in enumerate(parts):
        inner = part[1:] if at == 1 and not parts[0] else part
        is_capitalised = at % 2 and inner != inner.lower()
        parts[at] = f"{{{part}}}" if is_capitalised else part.translate(_ESCAPES)
    return "".join(parts)


def _name(name: Name) -> str:
    """`Last, Jr, First`. Braces keep a part whole where BibTeX would divide it."""
    if not name.given:
        return f"{{{_text(name.family)}}}"
    parts = [_text(part) for part in (name.family, name.suffix, name.given) if part]
    return ", ".join([f"{{{part}}}" if _PARTS_NAMES.search(part) else part for part in parts])


def _address(text: str) -> str:
    """Styles print these fields verbatim, so what TeX could act on is percent-encoded."""
    return quote(text, "/?:@!$&'()*+,;=%#[]", errors="replace")


def _key(cited: Citation) -> str:
    """Such as `austen1998emma`. With no word in Latin letters, the record's number is used."""
    first = next(iter(cited.names.authors + cited.names.editors), Name(""))
    surname = _NOT_IN_KEY.sub(
        "", fold(first.family.split(" ")[0] if first.is_body else first.family)
    )
    words = [word for word in fold(cited.title).split() if word.isascii() and word.isalpha()]
    word = next((word for word in words if len(word) > 3), words[0] if words else "")
    if not surname and not word:
        return "record" + _NOT_IN_KEY.sub("", fold(cited.identifier))[:40]
    year = cited.year if re.fullmatch("[0-9]+", cited.year) else ""
    return surname[:20] + year + word[:20]
