"""The consonants of a text, which survive romanisation: `Būf-i kūr` and `بوف کور` are `bfkr`."""

import re

from crosswalks.text.folding import words

ROMANISED_LANGUAGES = frozenset(words("ara per urd pus kur rus ukr bel bul srp mac tgk gre heb"))

# Consonants that one romanisation or another confuses share a line. The other letters are left
# out: Arabic and Hebrew write few vowels, and h, j, v, w and y stand for one as often as not.
_CONSONANTS = (
    "bбبב",
    "pпπپפף",
    "fфφف",
    "tтτθتطטת",
    "dдδدד",
    "kqgкгґхκγχکگقغخקגכך",
    "szcxсзжшщчцσζξسصثزذضظژشچסשזצץ",
    "lлλلל",
    "rрρرר",
    "mмμمמם",
    "nнνنנן",
)
_SOUNDS = {letter: line[0] for line in _CONSONANTS for letter in line}
_DOUBLED = re.compile(r"t(?=s)|(.)(?=\1)")
_LONGEST_SOUND = 100


def consonants(folded: str) -> str:
    """Each consonant as the first of its line in `_CONSONANTS`."""
    found = "".join([_SOUNDS.get(letter, "") for letter in folded])
    return _DOUBLED.sub("", found[:_LONGEST_SOUND])
