"""What tells one edition from another, read from a record of any flavour into one shape.

Whatever a record may give in more than one script is a set, with a member for each.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from crosswalks.flavour import kind
from crosswalks.record import FLAVOURS, UNIMARC_FAMILY, Field, Record
from crosswalks.search import isbn
from crosswalks.search.fields import own_tag
from crosswalks.search.folding import ascii_digits, fold, words
from crosswalks.search.identifiers import lccn
from crosswalks.search.numbering import numbers
from crosswalks.search.sortkey import filing_title, possible_years, without_non_sort

Words = frozenset[str]


class Edition(NamedTuple):
    form: tuple[str, str, str]
    """Type of material, bibliographic level and carrier."""
    identifiers: dict[str, frozenset[str]]
    """The valid ones, by scheme."""
    titles: frozenset[str]
    """The title proper without spaces, with its article and without."""
    full_titles: frozenset[str]
    """The same followed by the other title information, where there is any."""
    part_numbers: tuple[int | str, ...]
    part_names: frozenset[str]
    volume: tuple[int | str, ...]
    """Its number in a set or series."""
    years: tuple[int, ...]
    language: str
    statements: frozenset[tuple[int | str, ...]]
    """The edition statement: its numbers, or else its words."""
    extent: int
    """The largest number in the extent: pages, or else volumes."""
    height: int
    names: Words
    responsibility: Words
    publishers: frozenset[Words]
    places: Words
    series: Words
    host: Words


class _Layout(NamedTuple):
    """Where one family of formats keeps each thing: tags, then subfield codes."""

    title: str
    other_title: str
    part_number: str
    part_name: str
    responsibility: str
    statement: str
    extent: str
    height: str
    names: str
    publisher: str
    place: str
    series: str
    volume: str
    host: str
    medium: str


_MARC21 = _Layout(
    *("245", "245 b", "245 n", "245 p", "245 c", "250 a", "300 a", "300 c", "100 110 111 a"),
    *("260 264 b", "260 264 a", "440 490 a", "440 490 v", "773 tg", "245 h"),
)
_UNIMARC = _Layout(
    *("200", "200 e", "200 h", "200 i", "200 fg", "205 a", "215 a", "215 d", "700 710 720 a"),
    *("210 214 c", "210 214 a", "225 a", "225 461 v", "461 463 atv", "200 b"),
)

_UNIMARC_MATERIALS = {"b": "t", "l": "m", "m": "o"}
_LEVELS = {"b": "a", "d": "c"}
_MARC21_CARRIERS = {
    **dict.fromkeys("abc", "microform"),
    **dict.fromkeys("oqs", "electronic"),
    "d": "large print",
    "f": "braille",
}
_UNIMARC_CARRIERS = {**dict.fromkeys("gt", "microform"), "s": "electronic"} | {
    "d": "large print",
    "f": "braille",
}
_CARRIER_WORDS = {
    "microform": re.compile("micro|микро"),
    "electronic": re.compile("ele[ck]troni|online|en ligne|computer|электрон|الکترونیک"),
    "large print": re.compile("large (print|type)|gros caracteres"),
}
_UNTELLING = frozenset(
    words(
        "s n l sn sl n p np publisher place of publication not identified unknown and the by et de"
        " la le du des co company inc ltd limited pub publ publishers publishing press books ed"
        " editions editora editore editorial verlag изд во издательство б и м انتشارات نشر بی نا جا"
    )
)
_NO_LANGUAGE = ("und", "mul", "zxx")
_SYSTEM_NUMBER = re.compile(r"\((.+?)\)\s*(?:ocm|ocn|on)?0*([\w-]{5,})")
_AGENCY = re.compile(r"OCoLC|DLC|[A-Z]{2}-[\w-]+")


def describe(record: Record) -> Edition | None:
    """`None` for a record that is not of a published thing with a title."""
    if record.flavour not in FLAVOURS or kind(record) != "bibliographic":
        return None
    reader = _Reader(record)
    at = reader.layout
    titles, full_titles = _titles(reader)
    if not titles:
        return None
    form = _form(reader)
    language = record.first("101", "a") if reader.unimarc else record.control("008")[35:38]
    return Edition(
        form=form,
        identifiers=_identifiers(reader, form[1]),
        titles=titles,
        full_titles=full_titles,
        part_numbers=numbers(reader.first(at.part_number)),
        part_names=frozenset(map(_squeezed, reader.texts(at.part_name))),
        volume=numbers(reader.first(at.volume)),
        years=possible_years(record),
        language=language if _names_a_language(language) else "",
        statements=frozenset(map(numbers, reader.texts(at.statement))),
        extent=_largest_number(reader.first(at.extent)),
        height=_largest_number(reader.first(at.height)),
        names=_telling(reader.texts(at.names)),
        responsibility=_telling(reader.texts(at.responsibility)),
        publishers=frozenset(filter(None, (_telling([t]) for t in reader.texts(at.publisher)))),
        places=_telling(reader.texts(at.place)),
        series=_telling(reader.texts(at.series)),
        host=_telling(reader.texts(at.host)) if form[1] == "a" else frozenset(),
    )


class _Reader:
    """A record's fields by tag, each 880 under the tag that it stands for."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.unimarc = record.flavour in UNIMARC_FAMILY
        self.layout = _UNIMARC if self.unimarc else _MARC21
        self.fields: dict[str, list[Field]] = defaultdict(list)
        for field in record.fields:
            self.fields[field.tag if self.unimarc else own_tag(field)].append(field)

    def texts(self, where: str) -> list[str]:
        """One string for each field that has any of the subfields."""
        *tags, codes = where.split()
        found = [" ".join(field.values(codes)) for tag in tags for field in self.fields[tag]]
        return [text for text in found if text]

    def first(self, where: str) -> str:
        return next(iter(self.texts(where)), "")

    def each_a(self, *tags: str) -> list[str]:
        return [text for tag in tags for field in self.fields[tag] for text in field.values("a")]


def _titles(reader: _Reader) -> tuple[frozenset[str], frozenset[str]]:
    titles, full_titles = set(), set()
    for field in reader.fields[reader.layout.title]:
        written = field.first("a")
        filed = without_non_sort(written if reader.unimarc else filing_title(field))
        forms = {_squeezed(text) for text in {written, filed}} - {""}
        titles |= forms
        # MARC 21 puts a parallel title or a second work in $b too.
        rest = field.values("ade")[1:] if reader.unimarc else field.values("b")
        if other := _squeezed(" ".join(rest)):
            full_titles |= {form + other for form in forms}
    return frozenset(titles), frozenset(full_titles)


def _form(reader: _Reader) -> tuple[str, str, str]:
    record = reader.record
    material, level = record.leader[6:7], record.leader[7:8]
    if reader.unimarc:
        material = _UNIMARC_MATERIALS.get(material, material)
        carrier = _UNIMARC_CARRIERS.get(record.first("106", "a")[:1], "")
    else:
        at = 29 if material in "efgkor" else 23
        carrier = _MARC21_CARRIERS.get(record.control("008")[at : at + 1], "")
    if material == "m":  # UNIMARC's habit for an electronic text, and once MARC 21's
        material, carrier = "a", "electronic"
    if not carrier:
        layout = reader.layout
        places = (layout.medium, layout.extent, layout.statement)
        said = fold(" ".join(text for where in places for text in reader.texts(where)))
        carrier = next((name for name, word in _CARRIER_WORDS.items() if word.search(said)), "")
    return material, _LEVELS.get(level, level), carrier


def _identifiers(reader: _Reader, level: str) -> dict[str, frozenset[str]]:
    """The ISBN on an article or chapter is its host's, and the ISSN on a book its series'."""
    found: dict[str, Iterable[str | None]] = {}
    if level in ("s", "i"):
        found["issn"] = map(isbn.issn, reader.each_a("011" if reader.unimarc else "022"))
    elif level != "a":
        found["isbn"] = map(isbn.isbn13, reader.each_a("010" if reader.unimarc else "020"))
        others = reader.each_a("013", "073") if reader.unimarc else reader.each_a("024")
        found["ean"] = [number for number in map(isbn.bare, others) if isbn.is_ean(number)]
    if not reader.unimarc:
        found["lccn"] = map(lccn, reader.each_a("010"))
    for agency, number in _system_numbers(reader):
        found[agency] = [*found.get(agency, ()), number]
    valid = {
        scheme: frozenset(each for each in values if each and len(set(each[3:-1])) > 1)
        for scheme, values in found.items()
    }
    return {scheme: values for scheme, values in valid.items() if values}


def _system_numbers(reader: _Reader) -> list[tuple[str, str]]:
    """Record numbers of named agencies. Labels such as `(local)` mean one thing in each library."""
    texts = reader.each_a("035")
    if not reader.unimarc:
        texts.append(f"({reader.record.control('003')}){reader.record.identifier}")
    matches = (_SYSTEM_NUMBER.fullmatch(text.strip()) for text in texts)
    return [(each[1], each[2]) for each in matches if each and _AGENCY.fullmatch(each[1])]


def _names_a_language(code: str) -> bool:
    return len(code) == 3 and code.isalpha() and code.islower() and code not in _NO_LANGUAGE


def _largest_number(text: str) -> int:
    return max(map(int, re.findall("[0-9]{1,6}", ascii_digits(text))), default=0)


def _squeezed(text: str) -> str:
    return "".join(words(text.replace("&", " and ")))


def _telling(texts: list[str]) -> Words:
    return frozenset(word for word in words(" ".join(texts)) if len(word) > 1) - _UNTELLING
