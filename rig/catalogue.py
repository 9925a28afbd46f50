"""A made-up catalogue for the tests to search, the same on every run.

It holds the demo's records, a serial, and books with titles made of English and French phrases.
So common words, phrases, names and years each find some of the records, and not all.
"""

import itertools
import random
from collections.abc import Iterator

from stdnum import ean

from crosswalks.record import MARC21, Field, Record
from gateway.demo import catalogues

_TITLES = {
    "eng": (
        ["History of", "A short history of", "The story of", "Music and", "The archaeology of",
         "Uses of history in", "Music history and", "Historians of", "Letters from"],
        ["the Silk Road", "Isfahan", "the printing press", "the Caspian coast", "modern Paris",
         "the bazaar", "geology", "gardens and orchards", "the Qajar court", "Shiraz"],
    ),
    "fre": (
        ["Histoire de", "Petite histoire de", "Un été près de", "La société de", "Mémoires de",
         "Études à propos de"],
        ["Téhéran", "la Méditerranée", "Besançon", "la vallée du Rhône", "Persépolis", "Genève",
         "la forêt de Compiègne", "Nîmes", "la côte d'Émeraude", "Montréal"],
    ),
}  # fmt: skip
_SURNAMES = ["Smith", "Jones", "Lefèvre", "Karimi", "Müller", "Okafor", "Tanaka"]
_FORENAMES = ["Anne", "Dariush", "Hélène", "John", "Maryam"]
_SUBJECTS = ["Museums", "Music", "Trade routes", "Cities and towns", "Printing", "Gardens"]
_SUBDIVISIONS = ["History", "Social aspects", "Research"]
_IMPRINTS = [("Paris", "Éditions du Pont"), ("London", "Quince Press"), ("Leiden", "Lantern")]
_YEARS = range(1940, 2021, 5)


def catalogue(flavour: str) -> list[Record]:
    """About 170 records, in `marc21` or `unimarc`. The two hold different editions."""
    return [*catalogues.records(flavour), _serial(flavour), *_books(flavour)]


def _serial(flavour: str) -> Record:
    """Zebra knows an index only once a record is in it, and no book has an ISSN."""
    issn, title = [("a", "1234-5679")], [("a", "Caravanserai quarterly")]
    if flavour == MARC21:
        leader = "00000nas a2200000 i 4500"
        fields = [Field.of("022", "  ", issn), Field.of("245", "00", title)]
    else:
        leader = "00000nas0 2200000   450 "
        fields = [Field.of("011", "  ", issn), Field.of("200", "1 ", title)]
    return Record(leader, [Field("001", f"{flavour}-serial"), *fields], flavour)


def _books(flavour: str) -> Iterator[Record]:
    chance = random.Random(flavour)
    titles = [
        (language, " ".join(phrases))
        for language, parts in _TITLES.items()
        for phrases in itertools.product(*parts)
    ]
    chance.shuffle(titles)
    for number, (language, title) in enumerate(titles):
        digits = f"978{1 if flavour == MARC21 else 2}{chance.randrange(10**8):08}"
        isbn, year = digits + ean.calc_check_digit(digits), chance.choice(_YEARS)
        surname, forename = chance.choice(_SURNAMES), chance.choice(_FORENAMES)
        place, publisher = chance.choice(_IMPRINTS)
        subject = [("a", chance.choice(_SUBJECTS)), ("x", chance.choice(_SUBDIVISIONS))]
        extent = f"{chance.randrange(90, 600)} p."
        if flavour == MARC21:
            leader = "00000nam a2200000 i 4500"
            fields = [
                Field("008", f"260105s{year}    xx            000 0 {language} d"),
                Field.of("020", "  ", [("a", isbn)]),
                Field.of("100", "1 ", [("a", f"{surname}, {forename}.")]),
                Field.of("245", "10", [("a", f"{title} /"), ("c", f"{forename} {surname}.")]),
                Field.of(
                    "260", "  ", [("a", f"{place} :"), ("b", f"{publisher},"), ("c", f"{year}.")]
                ),
                Field.of("300", "  ", [("a", extent)]),
                Field.of("650", " 4", subject),
            ]
        else:
            leader = "00000nam0 2200000   450 "
            fields = [
                Field.of("010", "  ", [("a", isbn)]),
                Field.of("100", "  ", [("a", f"20260105d{year}    m  y0frey50      ba")]),
                Field.of("101", "0 ", [("a", language)]),
                Field.of("200", "1 ", [("a", title), ("f", f"{forename} {surname}")]),
                Field.of("210", "  ", [("a", place), ("c", publisher), ("d", str(year))]),
                Field.of("215", "  ", [("a", extent)]),
                Field.of("606", "  ", subject),
                Field.of("700", " 1", [("a", surname), ("b", forename), ("4", "070")]),
                Field.of("801", " 0", [("a", "FR"), ("b", "TRJ-U")]),
            ]
        local = Field.of("995", "  ", [("a", f"Shelf {number % 12}")])
        yield Record(leader, [Field("001", f"{flavour}-{number}"), *fields, local], flavour)
