"""Any number of records to measure with: the demo's books, filled out to a full record's size."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from pathlib import Path

from crosswalks.formats import iso2709
from crosswalks.formats.stream import read_records
from crosswalks.record import MARC21, Field, Record
from gateway.demo import catalogues

TITLE_TAGS = {"marc21": "245", "unimarc": "200"}
_SYLLABLES = [consonant + vowel for consonant in "bdfklmnprstv" for vowel in "aeiou"]
_COMMON_WORDS = 60

# For each flavour: a note, a summary, a subject and an added name.
_EXTRAS = {
    "marc21": (("500", "  "), ("520", "  "), ("650", " 0"), ("700", "1 ")),
    "unimarc": (("300", "  "), ("330", "  "), ("606", "  "), ("702", " 1")),
}


def invented(flavour: str, count: int, fill: int = 3) -> Iterator[Record]:
    """`fill` is how many notes, subjects and names are added to each record."""
    chance, common = random.Random(count), common_words()
    books = [book for book in catalogues.records(flavour) if book.leader[6] == "a"]
    for number, book in enumerate(islice(cycle(books), count)):
        fields = [Field("001", f"{flavour}-{number}")]
        for field in book.fields[1:]:
            if field.tag == TITLE_TAGS[flavour]:
                title = field.first("a")
                words = f"{chance.choice(common)} {_word(chance)}"
                field = Field(field.tag, field.text.replace(title, f"{title[:-2]} {words}", 1))
            fields.append(field)
        fields += _extras(flavour, fill, chance)
        yield Record(book.leader, sorted(fields, key=lambda field: field.tag), flavour)


def common_words() -> list[str]:
    """Each made-up title has one of these, and one rare word."""
    chance = random.Random(0)
    return [_word(chance) for _ in range(_COMMON_WORDS)]


def write(records: Iterable[Record], path: Path) -> Path:
    with path.open("wb") as file:
        file.writelines(iso2709.write(record) for record in records)
    return path


def title_words(path: Path, flavour: str, least: int = 20) -> list[str]:
    """Words that are in the titles of at least `least` records, commonest first."""
    counts: Counter[str] = Counter()
    with path.open("rb") as file:
        for record in read_records(file):
            if isinstance(record, Record):
                counts.update(set(record.first(TITLE_TAGS[flavour], "a").lower().split()))
    plain = [word for word, n in counts.most_common() if n >= least and word.isascii()]
    words = [word for word in plain if word.isalpha() and len(word) > 3 and word != "prox"]
    if not words:
        raise SystemExit(f"{path} is too small: no word is in {least} of its titles")
    return words


def _extras(flavour: str, fill: int, chance: random.Random) -> Iterator[Field]:
    note, summary, subject, name = _EXTRAS[flavour]
    yield Field.of(*summary, [("a", _sentence(chance, 50))])
    for _ in range(fill):
        yield Field.of(*note, [("a", _sentence(chance, 8))])
        yield Field.of(*subject, [(code, _word(chance).title()) for code in "axx"])
        surname, forename = _word(chance).title(), _word(chance).title()
        if flavour == MARC21:
            yield Field.of(*name, [("a", f"{surname}, {forename},"), ("e", "editor.")])
        else:
            yield Field.of(*name, [("a", surname), ("b", forename), ("4", "340")])


def _word(chance: random.Random) -> str:
    return "".join(chance.choices(_SYLLABLES, k=3))


def _sentence(chance: random.Random, length: int) -> str:
    return " ".join(_word(chance) for _ in range(length)).capitalize() + "."
