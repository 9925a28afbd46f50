"""What tells one edition from another, read from a record of any flavour into one shape.

Whatever a record may give in more than one script is a set, with a member for each. Most records
meet no likely duplicate, so each part is read only when it is asked for.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from crosswalks.codes import languages
from crosswalks.flavour import kind
from crosswalks.record import FLAVOURS, UNIMARC_FAMILY, Field, Record
from crosswalks.search import isbn
from crosswalks.search.headings import filing_title, without_non_sort
from crosswalks.search.identifiers import lccn
from crosswalks.search.index_fields import own_tag
from crosswalks.search.numbering import Numbering, numbers
from crosswalks.search.summary import Summary, summary_of
from crosswalks.search.titles import Title, Titles, forms
from crosswalks.text.folding import ascii_digits, fold, words

Words = frozenset[str]

# Where MARC 21 and UNIMARC keep each element: tags, then subfield codes.
_WHERE = {
    "part number": ("245 n", "200 h"),
    "part name": ("245 p", "200 i"),
    "medium": ("245 h", "200 b"),
    "responsibility": ("245 c", "200 fg"),
    "reproduction": ("533 a", "300 325 a"),
    "statement": ("250 a", "205 a"),
    "place": ("260 264 a", "210 214 a"),
    "publisher": ("260 264 b", "210 214 c"),
    "extent": ("300 a", "215 a"),
    "height": ("300 c", "215 d"),
    "name": ("100 110 111 a", "700 710 720 ab"),
    "series": ("440 490 a", "225 a"),
    "volume": ("440 490 v", "225 461 v"),
    "host": ("773 tg", "461 463 atv"),
    "language": ("041 a", "101 a"),
    "isbn": ("020 a", "010 a"),
    "isbn qualifier": ("020 aq", "010 ab"),
    "issn": ("022 a", "011 a"),
    "ean": ("024 a", "013 073 a"),
    "issue number": ("028 a", "071 a"),
    "system number": ("035 a", "035 a"),
}

_UNIMARC_MATERIALS = {"b": "t", "l": "m", "m": "o"}
_LEVELS = {"b": "a", "d": "c"}
# Each carrier's codes in MARC 21 008 and in UNIMARC 106, and the words that name it.
_CARRIERS = {
    "microform": ("abc", "gt", re.compile("micro|микро")),
    "electronic": ("oqs", "s", re.compile("ele[ck]troni|online|en ligne|электрон|الکترونیک")),
    "large print": ("d", "d", re.compile("large (print|type)|gros caracteres")),
    "braille": ("f", "f", re.compile("braille")),
}
_ELECTRONIC_COPY = re.compile("electronic reproduction|reproduction electronique")
_STOP_WORDS = frozenset(
    words(
        "sn sl np publisher place of publication not identified unknown and the by et de la le du"
        " des co company inc ltd limited pub publ publishers publishing press books ed editions"
        " editora editore editorial verlag изд во издательство انتشارات نشر بی نا جا"
    )
)
_SHORTEST_CONTROL_NUMBER = 6
_NO_LANGUAGE = frozenset({"und", "mul", "zxx"})
_SYSTEM_NUMBER = re.compile(r"\((OCoLC|DLC|[A-Z]{2}-[\w-]+)\)\s*(?:ocm|ocn|on)?0*([\w-]{5,})")
_VOLUME_IN_QUALIFIER = re.compile(
    r"\b(?:v|vol|volume|t|tome|bd|band|pt|т|ج|جلد) ?([0-9]+|[ivx]+)\b"
)


def describe(record: Record) -> "Edition | None":
    """The record's `Edition`; `None` if it is not bibliographic or has no title."""
    if record.flavour not in FLAVOURS or kind(record) != "bibliographic":
        return None
    edition = summary_of(record).edition
    return edition if edition.titles else None


class Edition:
    """The elements of one bibliographic record that `matchkey` compares."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        self._record = record = summary.record
        self._unimarc = record.flavour in UNIMARC_FAMILY
        self._fields: dict[str, list[Field]] = defaultdict(list)
        for field in record.fields:
            self._fields[own_tag(field) if field.tag == "880" else field.tag].append(field)
        material, level = record.leader[6:7], record.leader[7:8]
        if self._unimarc:
            material = _UNIMARC_MATERIALS.get(material, material)
        # UNIMARC calls an electronic text a computer file, as MARC 21 once did.
        self._is_file = material == "m"
        self.material = "a" if self._is_file else material
        self.level = _LEVELS.get(level, level)
        self.titles = self._titles()

    @cached_property
    def carrier(self) -> str:
        """Empty for ordinary print, and for the usual carrier of any other material."""
        notes = self._texts("reproduction")
        if self._is_file or any(_ELECTRONIC_COPY.match(fold(note)) for note in notes):
            return "electronic"
        at = 29 if self.material in "efgkor" else 23
        coded = (
            self._record.first("106", "a") if self._unimarc else self._record.control("008")[at:]
        )
        said = fold(
            " ".join(self._texts("medium") + self._texts("extent") + self._texts("statement"))
        )
        for name, (marc21, unimarc, word) in _CARRIERS.items():
            if coded.startswith(tuple(unimarc if self._unimarc else marc21)) or word.search(said):
                return name
        return ""

    @cached_property
    def isbns(self) -> list[str]:
        return _without_placeholders(map(isbn.isbn13, self._values("isbn")))

    @cached_property
    def identifiers(self) -> dict[str, frozenset[str]]:
        """The valid identifiers, by scheme.

        A chapter's ISBN and a book's ISSN are left out: they identify the book and the series.
        """
        found: dict[str, Iterable[str | None]] = {"lccn": map(lccn, self._lccns())}
        if self.level in ("s", "i"):
            found["issn"] = map(isbn.issn, self._values("issn"))
        elif self.level != "a":
            found["isbn"] = self.isbns
            found["ean"] = [n for n in map(isbn.bare, self._values("ean")) if isbn.is_ean(n)]
            if self.material in ("g", "i", "j"):
                found["issue"] = map(_run_together, self._values("issue number"))
        for agency, number in self._system_numbers():
            found[agency] = [*found.get(agency, ()), number]
        valid = {
            scheme: frozenset(_without_placeholders(values)) for scheme, values in found.items()
        }
        return {scheme: values for scheme, values in valid.items() if values}

    @cached_property
    def control_numbers(self) -> frozenset[str]:
        """Its own and those of the records that it was copied from, whoever gave them."""
        texts = [self._record.identifier, *self._values("system number")]
        found = (text.rpartition(")")[2].strip() for text in texts)
        return frozenset(number for number in found if len(number) >= _SHORTEST_CONTROL_NUMBER)

    @cached_property
    def years(self) -> frozenset[int]:
        return frozenset(self._summary.years)

    @cached_property
    def languages(self) -> Words:
        coded = "" if self._unimarc else self._record.control("008")[35:38]
        texts = [coded, *self._values("language")]
        return frozenset(code for text in texts for code in languages.split(text)) - _NO_LANGUAGE

    @cached_property
    def part_numbers(self) -> Numbering:
        return numbers(self._first("part number"))

    @cached_property
    def part_names(self) -> frozenset[str]:
        return frozenset(map(_run_together, self._texts("part name")))

    @cached_property
    def volume(self) -> Numbering:
        """Its number in a set or series."""
        return numbers(self._first("volume"))

    @cached_property
    def isbn_volumes(self) -> frozenset[Numbering]:
        """The volumes named beside its ISBNs."""
        qualifiers = fold(" ".join(self._texts("isbn qualifier")))
        return frozenset(map(numbers, _VOLUME_IN_QUALIFIER.findall(qualifiers)))

    @cached_property
    def statements(self) -> frozenset[Numbering]:
        """The edition statement: its numbers, or else its words."""
        return frozenset(map(numbers, self._texts("statement")))

    @cached_property
    def extent(self) -> int:
        """The largest number in the extent: pages, or else volumes."""
        return _largest_number(self._first("extent"))

    @cached_property
    def height(self) -> int:
        return _largest_number(self._first("height"))

    def each(self, element: str) -> frozenset[Words]:
        """The significant words of each occurrence of an element, such as `publisher` or `name`."""
        return frozenset(filter(None, map(_significant_words, self._texts(element))))

    def words(self, element: str) -> Words:
        """The significant words of all its occurrences together."""
        return frozenset().union(*self.each(element))

    def _titles(self) -> Titles:
        found: dict[str, Title] = {}
        for field in self._fields["200" if self._unimarc else "245"]:
            written = field.first("a")
            filed = without_non_sort(written if self._unimarc else filing_title(field))
            # MARC 21 puts a parallel title or a second work in $b too.
            rest = " ".join(field.values("ade")[1:] if self._unimarc else field.values("b"))
            for each in dict.fromkeys((written, filed)):
                found.update(forms(each, rest))
        return found

    def _lccns(self) -> list[str]:
        if self._unimarc:
            return [field.first("b") for field in self._fields["020"] if field.first("a") == "US"]
        return [field.first("a") for field in self._fields["010"]]

    def _system_numbers(self) -> list[tuple[str, str]]:
        """Record numbers of named agencies. A label such as `(local)` names nobody."""
        own = f"({self._record.control('003')}){self._record.identifier}"
        texts = [own, *self._values("system number")]
        matches = [_SYSTEM_NUMBER.fullmatch(text.strip()) for text in texts]
        return [(each[1], each[2]) for each in matches if each]

    def _by_field(self, element: str) -> list[list[str]]:
        *tags, codes = _WHERE[element][self._unimarc].split()
        return [field.values(codes) for tag in tags for field in self._fields[tag]]

    def _texts(self, element: str) -> list[str]:
        return [" ".join(values) for values in self._by_field(element) if values]

    def _values(self, element: str) -> list[str]:
        return [value for values in self._by_field(element) for value in values]

    def _first(self, element: str) -> str:
        return next(iter(self._texts(element)), "")


def _without_placeholders(numbers: Iterable[str | None]) -> list[str]:
    """Leave out what is invalid, and placeholders such as 0000000000."""
    return [number for number in numbers if number and len(set(number[3:-1])) > 1]


def _largest_number(text: str) -> int:
    return max(map(int, re.findall("[0-9]{1,6}", ascii_digits(text))), default=0)


def _significant_words(text: str) -> Words:
    """The folded words, without initials and the words that any imprint might have."""
    return frozenset(word for word in words(text) if len(word) > 1 or word.isdigit()) - _STOP_WORDS


def _run_together(text: str) -> str:
    return "".join(words(text.replace("&", " and ")))
