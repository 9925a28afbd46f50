"""Whether two cataloguers have written down the same title.

Titles are compared by their letters run together, so that spacing and punctuation do not count.
Titles in different scripts or romanisations are compared by their consonants.
"""

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from crosswalks.search.numbering import numbers
from crosswalks.text.folding import words
from crosswalks.text.nonfiling import ARTICLES


class Title(NamedTuple):
    proper: list[str]
    rest: list[str]
    """The words of the other title information."""


Titles = Mapping[str, Title]
"""A record's title in each script, with and without its article, by its letters run together."""

_ARTICLES = frozenset(words(" ".join(ARTICLES.values())))
_ARABIC_ARTICLE = "ال"
_AMPERSANDS = frozenset({"and", "et", "und"})  # `&` itself is no word
_ISBD_MARK = re.compile(" [:=/] ")
_FEWEST_LETTERS_CUT = 4
_LATIN_END = "\u0250"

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
_LEAST_LIKENESS = 0.75


def forms(proper: str, rest: str) -> Iterator[tuple[str, Title]]:
    """The entries of `Titles` for one title. An article is often left unmarked, or left out."""
    proper, *run_in = _ISBD_MARK.split(proper, 1)
    if not (found := _words(proper)):
        return
    others = _words(" ".join([*run_in, rest]))
    yield "".join(found), Title(found, others)
    if found[0] in _ARTICLES and len(found) > 1:
        yield "".join(found[1:]), Title(found[1:], others)
    elif found[0].startswith(_ARABIC_ARTICLE):
        yield "".join(found).removeprefix(_ARABIC_ARTICLE), Title(found, others)


def whole(titles: Titles) -> set[str]:
    """Each form of the title with its other title information, as letters run together."""
    return {letters + "".join(title.rest) for letters, title in titles.items()}


def same_title(one: Titles, other: Titles) -> bool:
    """Whether the titles agree.

    One record may lack the other title information, cut it short or run it into the title.
    """
    if any(_may_be_cut(one[each].rest, other[each].rest) for each in one.keys() & other.keys()):
        return True
    return not whole(one).isdisjoint(whole(other))


def share_a_script(one: Titles, other: Titles) -> bool:
    return not set(map(_is_latin, one)).isdisjoint(map(_is_latin, other))


def sound_alike(one: Titles, other: Titles) -> bool:
    """Whether one title may be the other romanised, or both be romanised by different rules."""
    exactly = share_a_script(one, other)
    if exactly and not one.keys().isdisjoint(other):  # so the subtitles tell them apart
        return False
    return any(
        _numerals(a.proper) == _numerals(b.proper)
        and _sounds_like(a.proper, b.proper, exactly)
        and (not (a.rest and b.rest) or _same_subtitle(a.rest, b.rest))
        for a in one.values()
        for b in other.values()
    )


def _words(text: str) -> list[str]:
    return [word for word in words(text) if word not in _AMPERSANDS]


def _may_be_cut(one: list[str], other: list[str]) -> bool:
    """Whether one subtitle may be the other shortened or reordered.

    Their numbers must agree: `part I` is not `part II` cut short.
    """
    short, long = sorted(("".join(one), "".join(other)), key=len)
    if not short or short == long:
        return True
    if _numerals(one) != _numerals(other):
        return False
    if short in long:
        return len(long) - len(short) >= _FEWEST_LETTERS_CUT
    return sorted(one) == sorted(other)


def _same_subtitle(one: list[str], other: list[str]) -> bool:
    return _numerals(one) == _numerals(other) and _sounds_like(one, other, exactly=False)


def _numerals(found: list[str]) -> list[int]:
    """The figures, and a last word that is a number in letters."""
    said = [word for word in found[:-1] if not word.isalpha()] + found[-1:]
    return [each for each in numbers(" ".join(said)) if isinstance(each, int)]


def _sounds_like(one: list[str], other: list[str], exactly: bool) -> bool:
    a, b = _sound(one), _sound(other)
    if not (a and b):
        return False
    return a == b if exactly else SequenceMatcher(None, a, b).ratio() >= _LEAST_LIKENESS


def _sound(found: list[str]) -> str:
    """The consonants of the words, each as the first of its line in `_CONSONANTS`."""
    consonants = "".join([_SOUNDS.get(letter, "") for letter in "".join(found)])
    return _DOUBLED.sub("", consonants[:_LONGEST_SOUND])


def _is_latin(letters: str) -> bool:
    return max(letters, default="") < _LATIN_END
