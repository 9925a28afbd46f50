"""Writes the manual's tables of coded data, authorities and holdings from the rules themselves.

python -m crosswalks.marc.docgen.coded docs
"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from crosswalks.codes import countries, illustrations, roles, subject_sources
from crosswalks.marc.authority import access_points, controls, rules
from crosswalks.marc.authority import coded as authority
from crosswalks.marc.coded import (
    carriers,
    dates,
    languages,
    leader,
    materials,
    music,
    rda,
    scale,
    terms,
)
from crosswalks.marc.coded.positions import Codes, Layout
from crosswalks.marc.engine.rules import Rule
from crosswalks.marc.engine.verbatim import verbatim
from crosswalks.marc.holdings import coded as holdings
from crosswalks.marc.holdings import conversion
from crosswalks.record import MARC21, UNIMARC

_INTRODUCTION = """\
# Mapping: coded data

`python -m crosswalks.marc.docgen.coded docs` generates this page from the tables that the converter
uses. [Coded data](crosswalk.md#coded-data) explains the rules around them.

Codes are written UNIMARC first, with `#` for a blank. `a=j` holds both ways, `c>l` only going to
MARC 21, and `e<m` only coming from it. A code alone is the same in both formats, and `[abc]` is
short for `a b c`. Where two rows fill one position, the first that has a value wins.
"""

_FIELDS_INTRODUCTION = """\
# Mapping: authorities and holdings

`python -m crosswalks.marc.docgen.coded docs` generates this page from the rules that the converter
uses. [Authority and holdings records](other-records.md#authority-and-holdings-records)
explains them, and [the tables of coded data](mapping-coded.md#008-of-other-records) have 008.
"""
_ARROWS = {(MARC21, UNIMARC): "↔", (MARC21,): "→", (UNIMARC,): "←"}

_ELEMENTS = (
    ("Status", "Leader/05", "Leader/05", leader.STATUS),
    ("Type of record", "Leader/06", "Leader/06", leader.TYPE),
    ("Bibliographic level", "Leader/07", "Leader/07", leader.LEVEL),
    ("Encoding level", "Leader/17", "Leader/17", leader.ENCODING),
    ("Form of description", "Leader/18", "Leader/18", leader.DESCRIPTION),
    ("Type of date", "100$a/8", "008/06", dates.TYPES),
    ("Translation", "101 indicator 1", "041 indicator 1", languages.TRANSLATION),
    ("Languages", "101 subfields", "041 subfields", languages.SUBFIELDS),
    ("Kind of scale", "123 indicator 1", "034 indicator 1", scale.KIND_OF_SCALE),
    ("Scale and coordinates", "123 subfields", "034 subfields", scale.SUBFIELDS),
    ("Form of composition", "128$a", "008/18-19, 047", music.FORMS),
    ("Medium of performance", "145, 146", "048", music.MEDIA),
)
_COLUMNS = ("Element", "UNIMARC", "MARC 21", "Codes")


def _table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    cells = ("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)
    return "\n".join([title, "", *cells, ""])


def _codes(codes: Codes) -> str:
    return f"`{codes.spec}`" + (", and any number" if codes.numbers else "")


def _span(start: int, length: int, digits: int) -> str:
    return f"{start:0{digits}}" + (f"-{start + length - 1:0{digits}}" if length > 1 else "")


def _layout(layout: Layout, tag: str) -> str:
    rows = []
    for row in layout.rows:
        lengths = [width * room for width, room in zip(row.codes.widths, row.room, strict=True)]
        unimarc = f"{row.subfield[:3]}${row.subfield[3]}/{_span(row.unimarc, lengths[0], 1)}"
        marc21 = f"{tag}/{_span(row.marc21, lengths[1], 2)}"
        rows.append((row.label, unimarc, marc21, _codes(row.codes)))
    return _table(f"### {layout.label}", _COLUMNS, rows)


def _roles() -> Iterator[Sequence[str]]:
    for numeric, code in sorted(roles.TO_MARC21.items()):
        others = [each for each, to in roles.TO_UNIMARC.items() if to == numeric and each != code]
        yield numeric, code, roles.term(numeric), " ".join(sorted(others))


def _lists() -> Iterator[str]:
    yield _table(
        "## Content types",
        ("181$c, 336$b", "181$a", "181$b", "336$a"),
        (
            (code, form, f"`{qualification.replace(' ', '#')}`", rda.CONTENT[code])
            for code, (form, qualification) in rda.ISBD_CONTENT.items()
        ),
    )
    yield _table(
        "## Media types",
        ("182$c, 337$b", "182$a", "337$a"),
        ((code, isbd, rda.MEDIA[code]) for code, isbd in rda.ISBD_MEDIA.items()),
    )
    yield _table(
        "## Codes that MARC 21 says in words",
        ("UNIMARC", "MARC 21", "Terms"),
        (
            (
                f"{each.subfield[:3]}${each.subfield[3]}/{each.start}",
                f"{each.destination[:3]}${each.destination[3]}",
                ", ".join(f"`{code}` {term}" for code, term in each.words.items() if term),
            )
            for each in terms.TABLES
        ),
    )
    yield _table(
        "## Illustrations",
        ("Name", "105$a/0-3", "008/18-21"),
        (
            (name, illustrations.UNIMARC_CODES[name], illustrations.MARC21_CODES[name])
            for name in illustrations.NAMES
        ),
    )
    sources = (*subject_sources.BY_INDICATOR.values(), *subject_sources.RENAMED)
    yield _table(
        "## Subject systems",
        ("UNIMARC $2", "MARC 21 indicator 2", "MARC 21 $2"),
        ((name, *subject_sources.to_marc21(name)) for name in sources),
    )
    yield _table("## Roles", ("UNIMARC", "MARC 21", "Term", "Also from MARC 21"), _roles())
    places = [
        f"{iso}{'=' if countries.TO_ISO[marc] == iso else '>'}{marc}"
        for iso, marc in countries.TO_MARC.items()
    ]
    places += [
        f"{iso}<{marc}" for marc, iso in countries.TO_ISO.items() if countries.TO_MARC[iso] != marc
    ]
    yield f"## Countries\n\n`{' '.join(sorted(places))}`\n"


def _coded_page() -> str:
    elements = ((*where, _codes(codes)) for *where, codes in _ELEMENTS)
    parts = [
        _INTRODUCTION,
        _table("## Leader and general codes", _COLUMNS, elements),
        "## 008 and 006, by material\n\nA 006 holds 008/18-34 in its positions 1-17.\n",
        *(_layout(each, "008") for each in dict.fromkeys(materials.BY_TYPE.values())),
        "## 007, by carrier\n",
        *(_layout(each, "007") for each in carriers.BY_CATEGORY.values()),
        "## 008 of other records\n",
        *(_layout(each, "008") for each in (authority.LAYOUT, holdings.LAYOUT)),
        *_lists(),
    ]
    return "\n".join(parts)


def _rules(title: str, rules: Iterable[Rule]) -> str:
    rows = []
    for rule in rules:
        pairs = [(word[0], word[-1]) for word in rule.codes.split()]
        subfields = ", ".join(f"${a}" if a == b else f"${a}=${b}" for a, b in pairs)
        handlers = dict.fromkeys(rule.handlers.get(to) for to in rule.writes)
        remarks = [each.__doc__ or "" for each in handlers if each and each is not verbatim]
        where = rule.unimarc, _ARROWS[rule.writes], rule.marc21
        rows.append((rule.label, *where, subfields, " ".join(remarks)))
    return _table(title, ("Field", "UNIMARC", "", "MARC 21", "Subfields", "Remarks"), rows)


def _fields_page() -> str:
    points = (
        (rule.label, "X" + rule.unimarc[1:], _ARROWS[rule.writes], "X" + rule.marc21[1:])
        for rule in access_points.RULES
    )
    parts = [
        _FIELDS_INTRODUCTION,
        _table("## Access points", ("Names", "UNIMARC", "", "MARC 21"), dict.fromkeys(points)),
        _table("## Relationships said in words", ("$5/0", "$i"), controls.DESIGNATORS.items()),
        _rules("## Other fields of authority records", rules.RULES),
        _rules("## Fields of holdings records", conversion.RULES),
    ]
    return "\n".join(parts)


def pages() -> dict[str, str]:
    """Markdown, by the name of its file."""
    return {"mapping-coded.md": _coded_page(), "mapping-authority-holdings.md": _fields_page()}


if __name__ == "__main__":
    for name, page in pages().items():
        Path(sys.argv[1], name).write_text(page, encoding="utf-8")
