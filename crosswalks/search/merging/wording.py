"""Whether two cataloguers wrote the same words, allowing for typos and abbreviations."""

from collections.abc import Iterable, Sequence, Set
from enum import IntEnum
from typing import NamedTuple, TypeVar

from rapidfuzz.distance import OSA, Indel, LCSseq

from crosswalks.search.title_words import MINOR, without_umlauts
from crosswalks.text.folding import words

T = TypeVar("T")
Words = tuple[str, ...]

MOST_WORDS = 80
"""Any more of one element are not read, which bounds the cost of a comparison."""

_LATIN_END = "\u0250"
_SHORTEST_MISSPELT = 5
_SHORTEST_MISSPELT_TWICE = 11


class Agreement(IntEnum):
    """How well two records agree in one element. The least is the best."""

    SAME = 1
    CLOSE = 2
    DOUBTFUL = 3
    DIFFERENT = 4
    UNKNOWN = 5
    """One of them does not give it."""


SAME, CLOSE, DOUBTFUL, DIFFERENT, UNKNOWN = Agreement


def best(found: Iterable[Agreement]) -> Agreement:
    return min(found, default=UNKNOWN)


def overlap(one: Set[T], other: Set[T]) -> Agreement:
    """`SAME` if one has all of the other's values, and `DOUBTFUL` if only some."""
    if not (one and other):
        return UNKNOWN
    if one <= other or other <= one:
        return SAME
    return DIFFERENT if one.isdisjoint(other) else DOUBTFUL


def spelled(text: str) -> Words:
    """The folded words, with `Müller` and `Mueller` alike."""
    return tuple(without_umlauts(" ".join(words(text)[:MOST_WORDS])).split())


def vocabulary(text: str) -> frozenset[str]:
    """A list of words to look `spelled` words up in."""
    return frozenset(without_umlauts(word) for word in words(text))


def is_latin(folded: str) -> bool:
    return max(folded, default="") < _LATIN_END


def is_typo(one: str, other: str) -> bool:
    """Whether two words differ by a slip.

    A figure or a Roman numeral is never one, nor a change in the first two letters: `macro` is not
    `micro`.
    """
    longest = max(len(one), len(other))
    if not (one.isalpha() and other.isalpha()) or not (one + other).strip("ivxlc"):
        return False
    if longest < _SHORTEST_MISSPELT or one[:2] != other[:2]:
        return longest > 3 and sorted(one) == sorted(other) and OSA.distance(one, other) == 1
    slips = 1 if longest < _SHORTEST_MISSPELT_TWICE else 2
    return OSA.distance(one, other, score_cutoff=slips) <= slips


def is_short_for(short: str, long: str) -> bool:
    """Whether a word may abbreviate another: `Verl` for `Verlag`, or `Govt` for `Government`."""
    if len(short) >= len(long) or not short.isalpha():
        return False
    if long.startswith(short):
        return True
    has_ends = (short[0], short[-1]) == (long[0], long[-1])
    return has_ends and len(short) <= 5 < len(long) and LCSseq.similarity(short, long) == len(short)


def is_among(word: str, others: Sequence[str], abbreviated: bool = False) -> bool:
    """Whether the word is one of the others, or is one of them misspelt or perhaps abbreviated."""
    return word in others or any(
        is_typo(word, other) or (abbreviated and _either_is_short(word, other))
        for other in others
        if other[0] == word[0]
    )


def _either_is_short(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return len(short) > 1 and short not in MINOR and is_short_for(short, long)


class Gap(NamedTuple):
    """A place where two texts differ: the words of each there, and the position of those words."""

    one: Words
    other: Words
    at: int
    other_at: int


def gaps(one: Words, other: Words, abbreviations: frozenset[str]) -> tuple[list[Gap], int]:
    """Where two texts differ in more than spacing, and how many words differ only in spelling."""
    found, slips = [], 0
    at = other_at = 0
    for block in Indel.opcodes(one, other).as_matching_blocks():
        mine, theirs = one[at : block.a], other[other_at : block.b]
        if (letters := "".join(mine)) != (other_letters := "".join(theirs)):
            same = 0
            for a, b in zip(mine, theirs, strict=False):
                if not _same_word(a, b, abbreviations):
                    break
                same += 1
            if same == len(mine) == len(theirs) or not is_typo(letters, other_letters):
                slips += same
                if mine[same:] or theirs[same:]:
                    found.append(Gap(mine[same:], theirs[same:], at + same, other_at + same))
            else:
                slips += 1
        at, other_at = block.a + block.size, block.b + block.size
    return found, slips


def _same_word(one: str, other: str, abbreviations: frozenset[str]) -> bool:
    short, long = sorted((one, other), key=len)
    return is_typo(one, other) or (short in abbreviations and is_short_for(short, long))
