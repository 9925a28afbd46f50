"""What merging, ranking, facets and works need from a record, in one shape for every flavour.

The record is not converted. Each part of a `Summary` is read when it is first asked for, from its
own fields alone, and then kept. Whatever a record gives in two scripts (an 880, or a repeated
UNIMARC field) appears once for each.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from crosswalks.codes import languages
from crosswalks.flavour import kind
from crosswalks.record import FIELD_END, IRANMARC, UNIMARC_FAMILY, Field, Record, tags_of
from crosswalks.search import headings, isbn
from crosswalks.search.headings import Name, Subject, Text, Title
from crosswalks.search.identifiers import lccn
from crosswalks.search.index_fields import own_tag
from crosswalks.search.lazy import cached_property
from crosswalks.text import hijri
from crosswalks.text.folding import ascii_digits, fold_characters

if TYPE_CHECKING:
    from crosswalks.search.merging.edition import Edition


class Where:
    """The tags that hold an element, and its subfields: `Where("260 264 b", "210 214 c")`.

    The first is for MARC 21 and the second for UNIMARC.
    """

    def __init__(self, marc21: str, unimarc: str) -> None:
        rows = marc21.split(), unimarc.split()
        self.codes = [row[-1] for row in rows]
        self.tags = [row[:-1] for row in rows]
        self.finders = [headings.finder(codes) for codes in self.codes]


_TITLE = Where("245 a", "200 a")
_VARIANT_TITLE = Where("242 246 247 740 abnp", "510 512 513 514 515 516 517 518 532 540 541 aehi")
_UNIFORM_TITLE = Where("130 240 amnpr", "500 ahirsu")
_ORIGINAL = Where("765 t", "454 t")
_SERIES = Where("440 490 830 anp", "225 ahi")
_NAME = Where("100 110 111 700 710 711 720 a", "700 701 702 710 711 712 720 721 722 730 a")
_SUBJECT = Where("600 610 611 630 647 650 651 653 a", "600 601 602 604 605 606 607 610 a")
_GENERAL_DATA = Where("008 -", "100 a")
_DATE = Where("260 264 c", "210 214 d")
_LANGUAGE = Where("041 ad", "101 a")
_KIND_OF_FILE = Where("-", "135 a")
_ISBN = Where("020 a", "010 a")
_ISSN = Where("022 a", "011 a")
_EAN = Where("024 a", "013 072 073 a")
_LCCN = Where("010 a", "020 b")
_SYSTEM_NUMBER = Where("035 a", "035 a")
_AGENCY = Where("003 -", "-")
_HEADINGS = (_NAME, _SUBJECT, _SERIES, _VARIANT_TITLE, _UNIFORM_TITLE, _ORIGINAL)
_HEADING = Where(
    *[
        " ".join([tag for where in _HEADINGS for tag in where.tags[flavour]]) + " -"
        for flavour in (0, 1)
    ]
)

_new = tuple.__new__  # makes a named tuple in half the time of its own constructor
_UNIMARC_MATERIALS = {"b": "t", "l": "m", "m": "o"}
_LEVELS = {"b": "a", "d": "c"}
_TEXT_TYPES = {"a": "article", "s": "serial", "i": "serial"}
_TYPES = {
    **dict.fromkeys("cd", "score"),
    **dict.fromkeys("ef", "map"),
    **dict.fromkeys("ij", "recording"),
    "g": "film",
    "k": "image",
    "m": "software",
    "o": "kit",
    "p": "archive",
    "r": "object",
    "t": "manuscript",
}
_TAG = re.compile("(...) ?", re.DOTALL)
_NO_LANGUAGE = frozenset({"und", "mul", "zxx"})
_CODED_YEAR = re.compile(r"[12][0-9][0-9u ]{2}")
_HEBREW_YEARS = 5000
"""An imprint that gives such a year also gives the Gregorian one."""
_ARABIC_SCRIPT = re.compile("[\u0600-\u06ff]")
_OLD_ISMN = re.compile("^(?:ISMN )?M")
_AGENCY_NUMBER = re.compile(r"\((OCoLC|DLC|[A-Z]{2}-[\w-]+)\)\s*(?:ocm|ocn|on)?0*([\w-]{5,})")


def summary_of(record: Record) -> Summary:
    """The record's summary. Nothing is read yet."""
    return Summary(record)


class Summary:
    """One record's titles, names, year, languages, type, subjects and identifiers."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.unimarc = record.flavour in UNIMARC_FAMILY

    @cached_property
    def titles(self) -> tuple[Title, ...]:
        """The title statement, in each script."""
        read = headings.unimarc_title if self.unimarc else headings.marc21_title
        return tuple([title for field in self.fields(_TITLE) if (title := read(field))])

    @cached_property
    def variant_titles(self) -> tuple[Text, ...]:
        """Cover, spine, former, translated and other added titles."""
        return self._titles(_VARIANT_TITLE)

    @cached_property
    def uniform_titles(self) -> tuple[Text, ...]:
        """The uniform title, and the title of the original if this is a translation."""
        return self._titles(_UNIFORM_TITLE) + self._titles(_ORIGINAL)

    @cached_property
    def series(self) -> tuple[Text, ...]:
        return self._titles(_SERIES)

    @cached_property
    def names(self) -> tuple[Name, ...]:
        """Its persons and bodies in the record's order, without those of one library's copy."""
        return headings.names(self.fields(_NAME), self.unimarc)

    @cached_property
    def surnames(self) -> tuple[str, ...]:
        """The `surname` of each name, in half the time. A body is without its subordinate units."""
        return tuple([headings.surname(field) for field in self.fields(_NAME)])

    @cached_property
    def subjects(self) -> tuple[Subject, ...]:
        return headings.subjects(self.fields(_SUBJECT), self.unimarc)

    @cached_property
    def heading_text(self) -> str:
        """The folded fields of its names, subjects, series and other titles, codes and all.

        A word that is not somewhere in this is in none of those, so they need not be read.
        """
        return fold_characters(self._joined(_HEADING))

    @property
    def year(self) -> int | None:
        """The Gregorian year of publication; of two that a Hijri year overlaps, the earlier."""
        return self.years[0] if self.years else None

    @cached_property
    def years(self) -> tuple[int, ...]:
        """The year of publication, from coded data or else the imprint. A Hijri year gives two."""
        coded = ascii_digits(self.general_data[9:13] if self.unimarc else self.general_data[7:11])
        is_coded = _CODED_YEAR.fullmatch(coded) is not None
        if is_coded and coded >= "15" and coded.isdigit():
            return (int(coded),)
        imprint = next(iter(self.values(_DATE)), "")
        written = [each for each in hijri.years(imprint) if each.span[0] < _HEBREW_YEARS]
        written = written or hijri.years(coded.replace(" ", "u") if is_coded else "")
        if not written:
            return ()
        gregorian = [each for each in written if each.calendar == "gregorian"]
        if gregorian or not (self._may_be_hijri(imprint) or written[0].mark):
            return ((gregorian or written)[0].span[0],)
        first = written[0].gregorian[0]
        return first, first + 1

    @cached_property
    def languages(self) -> tuple[str, ...]:
        """The languages of the text, as ISO 639-2 bibliographic codes, the main one first."""
        codes = () if self.unimarc else languages.split(self.general_data[35:38])
        for text in self.values(_LANGUAGE):
            codes += languages.split(text)
        return tuple([code for code in dict.fromkeys(codes) if code not in _NO_LANGUAGE])

    @cached_property
    def type(self) -> str:
        """`book`, `serial`, `article`, one of `_TYPES`, or a kind of record such as `authority`."""
        if self.kind != "bibliographic":
            return self.kind
        material = self.material
        if material in _TYPES and not (material == "m" and self._is_electronic_text()):
            return _TYPES[material]
        return _TEXT_TYPES.get(self.level, "book")

    @cached_property
    def kind(self) -> str:
        """As `crosswalks.flavour.kind`, which splits every field of a UNIMARC record."""
        if self.unimarc and self.record.leader[6:7] not in "wxyz" and len(self.general_data) > 30:
            return "bibliographic"
        return kind(self.record)

    @property
    def material(self) -> str:
        """The type of record, as MARC 21 codes it in Leader/06."""
        code = self.record.leader[6:7]
        return _UNIMARC_MATERIALS.get(code, code) if self.unimarc else code

    @property
    def level(self) -> str:
        """The bibliographic level: `m` monograph, `s` or `i` serial, `a` part, `c` collection."""
        code = self.record.leader[7:8]
        return _LEVELS.get(code, code)

    @cached_property
    def isbns(self) -> frozenset[str]:
        """The valid ISBNs, with 13 digits."""
        return _real(map(isbn.isbn13, self.values(_ISBN)))

    @cached_property
    def barcodes(self) -> frozenset[str]:
        """The valid EANs, UPCs and ISMNs, with 13 digits. A serial and an article have none."""
        return _real(() if self.level in ("s", "i", "a") else map(_ean, self.values(_EAN)))

    @cached_property
    def identifiers(self) -> dict[str, frozenset[str]]:
        """The valid identifiers by scheme: `isbn`, `issn`, `ean`, `lccn` or an agency's code.

        A chapter's ISBN and a book's ISSN are left out: they identify the book and the series.
        """
        found = {"lccn": _real(map(lccn, self._lccns()))}
        if self.level in ("s", "i"):
            found["issn"] = _real(map(isbn.issn, self.values(_ISSN)))
        elif self.level != "a":
            found["isbn"] = self.isbns
            found["ean"] = self.barcodes
        own = [f"({field.text}){self.record.identifier}" for field in self.fields(_AGENCY)]
        for text in own + self.values(_SYSTEM_NUMBER):
            if match := _AGENCY_NUMBER.fullmatch(text.strip()):
                found[match[1]] = found.get(match[1], frozenset()) | _real([match[2]])
        return {scheme: numbers for scheme, numbers in found.items() if numbers}

    @cached_property
    def edition(self) -> Edition:
        """The further elements that tell one edition from another, which only merging reads."""
        from crosswalks.search.merging.edition import Edition

        return Edition(self)

    def forget_edition(self) -> None:
        """It refers to this summary, which would keep both until the next garbage collection."""
        self.__dict__.pop("edition", None)

    @cached_property
    def work_keys(self) -> frozenset[str]:
        from crosswalks.search.works import work_keys

        return work_keys(self)

    @cached_property
    def general_data(self) -> str:
        """MARC 21 008, or UNIMARC 100 `$a`."""
        for field in self.fields(_GENERAL_DATA):
            return field.first("a") if self.unimarc else field.text
        return ""

    def fields(self, where: Where) -> list[Field]:
        """The fields that hold an element, with any 880 that stands for one of them.

        A record that has its bytes is not split into fields: only these are decoded.
        """
        if not (places := self._places(where)):
            return []
        if self.record.raw is None:
            return [self.record.fields[at] for at in places]
        tags, texts = self.tags, self.encoded
        return [_new(Field, (tags[4 * at : 4 * at + 3], texts[at].decode())) for at in places]

    def values(self, where: Where) -> list[str]:
        """Each subfield that holds an element."""
        return where.finders[self.unimarc](text) if (text := self._joined(where)) else []

    def texts(self, where: Where) -> list[str]:
        """An element's subfields, joined into one text for each field."""
        values = where.finders[self.unimarc]
        return [text for field in self.fields(where) if (text := " ".join(values(field.text)))]

    @cached_property
    def tags(self) -> str:
        """Every field's tag in order, with a space between each and the next."""
        if (raw := self.record.raw) is None:
            return " ".join([field.tag[:3].ljust(3) for field in self.record.fields])
        return b" ".join(tags_of(raw, len(self.encoded))).decode()

    @cached_property
    def encoded(self) -> list[bytes]:
        """Every field's text, in UTF-8."""
        if (raw := self.record.raw) is None:
            return [field.text.encode(errors="replace") for field in self.record.fields]
        return raw.split(FIELD_END)[1:-1]

    @cached_property
    def _own_tags(self) -> str:
        """`tags`, with each 880 as the tag that it stands for."""
        if "880" not in self.tags:
            return self.tags
        return " ".join(
            [
                own_tag(Field(tag, text.decode())).ljust(3) if tag == "880" else tag
                for tag, text in zip(_TAG.findall(self.tags), self.encoded, strict=True)
            ]
        )

    def _places(self, where: Where) -> list[int]:
        """The indexes of the fields that hold an element."""
        tags, places = self._own_tags, []
        for tag in where.tags[self.unimarc]:
            if tag in tags:
                at = tags.find(tag)
                while at >= 0:
                    places.append(at // 4)
                    at = tags.find(tag, at + 4)
        places.sort()
        return places

    def _joined(self, where: Where) -> str:
        """The fields that hold an element, as one text in which each ends its last subfield."""
        if not (places := self._places(where)):
            return ""
        if self.record.raw is None:
            return "\x1f ".join([self.record.fields[at].text for at in places])
        return b"\x1f ".join(map(self.encoded.__getitem__, places)).decode()

    def _titles(self, where: Where) -> tuple[Text, ...]:
        codes = where.codes[self.unimarc]
        found = [headings.added_title(field, codes, self.unimarc) for field in self.fields(where)]
        return tuple([title for title in found if title.folded])

    def _may_be_hijri(self, imprint: str) -> bool:
        """Whether the record is Iranian or Persian. In any other, a bare 1400 is Gregorian."""
        if self.record.flavour == IRANMARC or _ARABIC_SCRIPT.search(imprint):
            return True
        return self.languages[:1] == ("per",)

    def _is_electronic_text(self) -> bool:
        """UNIMARC calls an electronic text a computer file, as MARC 21 once did."""
        if self.level in _TEXT_TYPES:
            return True
        if self.unimarc:
            return all(code[:1] in "du| " for code in self.values(_KIND_OF_FILE))
        return self.general_data[26:27] in ("d", "e")

    def _lccns(self) -> list[str]:
        if self.unimarc:
            return [field.first("b") for field in self.fields(_LCCN) if field.first("a") == "US"]
        return self.values(_LCCN)


def _ean(text: str) -> str | None:
    """A barcode with 13 digits. A UPC lacks the first zero, and an old ISMN has M for 9790."""
    number = isbn.bare(_OLD_ISMN.sub("9790", text))
    number = number.zfill(13) if len(number) == 12 else number
    return number if isbn.is_ean(number) else None


def _real(numbers: Iterable[str | None]) -> frozenset[str]:
    """Leave out what is invalid, and placeholders such as 0000000000."""
    return frozenset([each for each in numbers if each and each[3:-1].strip(each[3:4])])
