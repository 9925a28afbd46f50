"""What tells one edition from another, beyond what a record's summary holds.

Most records meet no likely duplicate, so each element is read only when it is asked for.
"""

import re
from typing import NamedTuple

from crosswalks.record import Field
from crosswalks.search.headings import Text
from crosswalks.search.lazy import cached_property
from crosswalks.search.merging import physical
from crosswalks.search.merging.numbering import RATIO, Numbering, figures, numbers
from crosswalks.search.merging.titles import Form, form, forms
from crosswalks.search.merging.wording import MOST_WORDS, Words, spelled, vocabulary
from crosswalks.search.summary import Summary, Where
from crosswalks.search.title_words import MINOR, is_generic, letters
from crosswalks.text.folding import ascii_digits, fold

_TITLE = Where("245 a", "200 a")
_RESPONSIBILITY = Where("245 c", "200 fg")
_PERFORMERS = Where("511 a", "323 a")
_PLACE = Where("260 264 a", "210 214 a")
_PUBLISHER = Where("260 264 b", "210 214 c")
_LABEL = Where("028 b", "071 b")
_DATE = Where("260 264 c", "210 214 d")
_SERIES = Where("440 490 773 800 810 830 v", "225 410 461 463 v")
_HOST = Where("773 tg", "461 463 atv")
_ISBN_QUALIFIER = Where("020 aq", "010 ab")
_PUBLISHERS_NUMBER = Where("028 a", "071 a")
_SYSTEM_NUMBER = Where("035 a", "035 a")
_PREDECESSOR = Where("780 t", "430 431 432 433 434 435 436 437 t")
_SUCCESSOR = Where("785 t", "440 441 442 443 444 445 446 447 t")
_THESIS = Where("502 abc", "328 abe")

_MOST_OCCURRENCES = 12
_SHORTEST_CONTROL_NUMBER = 6
_YEAR = re.compile("(?<![0-9])(?:1[5-9]|20)[0-9]{2}(?![0-9])")
_GUESSED = re.compile(
    r"\b(?:ca|circa|um|vers|env)\b|\b[12][0-9]{1,2}[-_.?uxX]|\b[sSoOn]\. ?[daJ]\."
)
_NUMBER = re.compile(r"0*([0-9]{2,})([a-z]\b)?")
_TYPED_VOLUME = re.compile(r"[;,] ?(?:\w{1,6}\.? ?)?[0-9]{1,5}\W{0,3}$")
_VOLUME_IN_QUALIFIER = re.compile(
    r"\b(?:v|vol|volume|t|tome|bd|band|pt|т|ج|جلد) ?([0-9]+|[ivx]+)\b"
)
_NOT_IDENTIFIED = re.compile(
    r"not identified|unknown|non identifi|nicht ermittelbar|\b(?:sine|sans|senza|ohne) "
    r"|^(?:s ?[ln]|n ?p|o o|б [ми]|بی (?:نا|جا))$"
)
_TRADE_WORDS = MINOR | vocabulary(
    "co company inc ltd limited corp pub publ publisher publishers publishing publications press"
    " pr books book printed printer printers print printing sold sale sons son bros brothers house"
    " ed edit edition editions editeur editeurs cie impr imprimerie librairie presses diffusion"
    " editora editore editori editrice edizioni editorial casa tip tipografia verlag verl"
    " musikverlag gmbh ag kg sa srl spa druck komm vertrieb distrib distributed distributor"
    " distribution prod records music video изд во издательство انتشارات نشر"
)
_SEPARATOR = re.compile(r"[\s.,;:'’()\[\]-]+")
_ROLE = re.compile(
    "(?:edit|ed$|transl|illus|introd|forew|prefa|compil|prepar|with$|the$|and$|notes?$|prof|rev$"
    "|sir$|mrs$|hrsg|heraus|ubers|ubertr|bearb|vorw|nachw|einl|einf|mitarb|beitr|text|bild|foto"
    "|photo|zeichn|red$|redak|regie|drehb|musi|kamera|dirig|leit|trad|adapt|reali|scen|dire|cura"
    "|von$|mit$|aus$|unter$|deutsch|engl|franz[o]|amerikan|italien|french|german)"
)


class Series(NamedTuple):
    """A series, or the set that a volume belongs to."""

    title: Words
    numbers: frozenset[int]


class Edition:
    """The elements of one bibliographic record that `evidence` compares."""

    def __init__(self, summary: Summary) -> None:
        self.summary = summary

    @cached_property
    def titles(self) -> list[Form]:
        return forms(self.summary.titles)

    @cached_property
    def has_generic_title(self) -> bool:
        return all(is_generic(title.proper.folded) for title in self.summary.titles)

    @cached_property
    def context(self) -> Words:
        """The words that another cataloguer might have put in the title."""
        summary = self.summary
        others = [text for title in summary.titles for text in (title.part, *title.parallel)]
        others += summary.series + summary.variant_titles + summary.uniform_titles
        texts = summary.texts(physical.STATEMENT) + [text.folded for text in others if text.folded]
        volumes = [str(number) for series in self.series for number in series.numbers]
        return (
            *[word for text in texts[:_MOST_OCCURRENCES] for word in spelled(text)],
            *volumes,
            *self.credits,
        )

    @cached_property
    def part_numbers(self) -> Numbering:
        return numbers(next(iter(self._parts("hv" if self.summary.unimarc else "n")), ""))

    @cached_property
    def part_names(self) -> list[Form]:
        texts = self._parts("i" if self.summary.unimarc else "p")
        return [form(Text(text, fold(text))) for text in texts]

    @cached_property
    def isbn_volumes(self) -> frozenset[Numbering]:
        """The volumes named beside its ISBNs."""
        qualifiers = fold(" ".join(self.summary.texts(_ISBN_QUALIFIER)))
        return frozenset(map(numbers, _VOLUME_IN_QUALIFIER.findall(qualifiers)))

    @cached_property
    def series(self) -> list[Series]:
        fields = self.summary.fields(_SERIES)[:_MOST_OCCURRENCES]
        return [series for field in fields if (series := _series(field)).title]

    @cached_property
    def host(self) -> Words:
        """The title and numbering of the journal or book that an article is in."""
        return _without(MINOR, " ".join(self.summary.texts(_HOST)))

    @cached_property
    def statements(self) -> list[Words]:
        """The edition statement, in each script."""
        return self._each(physical.STATEMENT, frozenset())

    @cached_property
    def written_years(self) -> frozenset[int]:
        """Every year in the imprint, such as those of copyright and of printing."""
        return frozenset(map(int, _YEAR.findall(ascii_digits(" ".join(self.summary.texts(_DATE))))))

    @property
    def all_years(self) -> frozenset[int]:
        return self.written_years.union(self.summary.years)

    @cached_property
    def is_roughly_dated(self) -> bool:
        """Whether the year is the cataloguer's guess: `[ca. 1950]`, `[189-?]`."""
        dates = self.summary.values(_DATE)
        return bool(dates and _GUESSED.search(dates[0]))

    @cached_property
    def last_year(self) -> int | None:
        """The year in which a serial ceased."""
        coded = self.summary.general_data[13 if self.summary.unimarc else 11 :][:4]
        return int(coded) if _YEAR.fullmatch(coded) else None

    @cached_property
    def predecessors(self) -> list[str]:
        """The titles of the serials that it continues, as `letters`."""
        return [letters(fold(text)) for text in self.summary.texts(_PREDECESSOR)]

    @cached_property
    def successors(self) -> list[str]:
        return [letters(fold(text)) for text in self.summary.texts(_SUCCESSOR)]

    @cached_property
    def publishers(self) -> list[Words]:
        """Each publisher's name, without the words that any might have."""
        return self._each(_PUBLISHER, _TRADE_WORDS) or self._each(_LABEL, _TRADE_WORDS)

    @cached_property
    def acronyms(self) -> frozenset[str]:
        """The initials of each publisher: `dtv`, `puf`."""
        names = self._each(_PUBLISHER, MINOR) + self.publishers
        return frozenset("".join(word[0] for word in name) for name in names if len(name) > 1)

    @cached_property
    def places(self) -> list[Words]:
        return self._each(_PLACE, MINOR | {"etc", "new", "st", "saint", "san", "bad"})

    @cached_property
    def people(self) -> Words:
        """The persons' surnames, and the proper names in the statement of responsibility."""
        found = _SEPARATOR.split(" ".join(self.summary.texts(_RESPONSIBILITY)))[:MOST_WORDS]
        said = spelled(" ".join([word for word in found if not word.islower()]))
        surnames = spelled(" ".join([name.surname for name in self.summary.names if name.personal]))
        named = [
            word for word in said if len(word) > 2 and word.isalpha() and not _ROLE.match(word)
        ]
        return tuple([word for word in dict.fromkeys([*surnames, *named]) if word not in MINOR])

    @cached_property
    def credits(self) -> Words:
        """Every word of its names and statement of responsibility."""
        summary = self.summary
        stated = summary.texts(_RESPONSIBILITY) + summary.texts(_PERFORMERS)
        found = spelled(" ".join([name.key for name in summary.names])) + spelled(" ".join(stated))
        return tuple(dict.fromkeys(found + self.people))

    @cached_property
    def is_thesis(self) -> bool:
        return bool(self.summary.fields(_THESIS))

    @cached_property
    def publishers_numbers(self) -> dict[str, str]:
        """Issue, plate and order numbers, each with the indicator that gives its kind.

        Cataloguers write the prefix in many ways, so only the figures and a last letter are kept.
        """
        found = {}
        for field in self.summary.fields(_PUBLISHERS_NUMBER)[:MOST_WORDS]:
            text = re.sub("(?<=[0-9]) ", "", fold(field.first("a").partition("(")[0]))
            if written := _NUMBER.findall(text[:MOST_WORDS]):
                found["".join(max(written, key=lambda each: len(each[0])))] = field.text[:1]
        return found

    @cached_property
    def control_numbers(self) -> frozenset[str]:
        """Its own and those of the records that it was copied from, whoever gave them."""
        texts = [self.summary.record.identifier, *self.summary.values(_SYSTEM_NUMBER)]
        found = (text.rpartition(")")[2].strip() for text in texts)
        return frozenset(number for number in found if len(number) >= _SHORTEST_CONTROL_NUMBER)

    @cached_property
    def carriers(self) -> frozenset[str]:
        return physical.carriers(self.summary)

    @cached_property
    def extent(self) -> physical.Extent:
        return physical.extent(self.summary)

    @cached_property
    def height(self) -> int:
        return physical.height(self.summary)

    @cached_property
    def minutes(self) -> frozenset[int]:
        return physical.minutes(self.summary)

    @cached_property
    def music(self) -> physical.Music:
        return physical.music(self.summary)

    @cached_property
    def scales(self) -> frozenset[int]:
        return physical.scales(self.summary)

    def _parts(self, codes: str) -> list[str]:
        """These subfields of the title, as one text for each language and script."""
        found = []
        for field in self.summary.fields(_TITLE):
            text = ""
            for code, value in field.subfields:
                if code in codes:
                    text += " " + value
                elif "=" in value or (code == "d" and self.summary.unimarc):
                    text += "="
            found += [each for each in text.split("=") if fold(each)]
        return found[:_MOST_OCCURRENCES]

    def _each(self, element: Where, ignored: frozenset[str]) -> list[Words]:
        texts = map(fold, self.summary.values(element)[:_MOST_OCCURRENCES])
        found = [_without(ignored, text) for text in texts if not _NOT_IDENTIFIED.search(text)]
        return [each for each in found if each]


def _series(field: Field) -> Series:
    title = RATIO.sub("", " ".join(field.values("t") or field.values("a")))
    numbered = " ".join(field.values("g" if field.tag == "773" else "v"))
    if not numbered and (typed := _TYPED_VOLUME.search(title)):
        title, numbered = title[: typed.start()], typed[0]
    return Series(_without(MINOR, title), figures(numbered))


def _without(ignored: frozenset[str], text: str) -> Words:
    return tuple([word for word in spelled(text) if word not in ignored])
