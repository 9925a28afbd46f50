"""The other ways in which people type the same text, which folding alone does not bring together.

Folding splits a word at an apostrophe and drops an ampersand. So a field that has either is also
held in a second reading, and a term that has either is also sought in one:

    The gardener's year    the gardener s year  |  the gardeners year
    Salt & pepper          salt pepper          |  salt & pepper

Any language's word for "and" finds an ampersand, since a record's language need not be its title's.
A title is also held without its leading article, for searches that are anchored to its start.
"""

import re
from dataclasses import replace

from crosswalks.query.tree import Match, Term
from crosswalks.search.patterns import is_phrase
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold, words

_APOSTROPHES = "'’‘`´′＇·׳״"
"""With what stands for one, Catalan's middle dot, and Hebrew's geresh and gershayim."""
_LETTER = r"[^\W_]"
_INSIDE_A_WORD = re.compile(
    rf'[{_APOSTROPHES}"](?:(?<=[\w\u0300-\u036f][^"])(?={_LETTER})|(?<=[א-ת].)(?=[א-ת]))'
)
_SIGN = re.compile("[&＆](?:amp;)?")
_MAY_DIFFER = re.compile(f'[{_APOSTROPHES}&＆"\x9c]').search

AMPERSAND = "\ua76b"
"""The word that stands for `&` in folded text. It is the old letter for "et"."""
_AND = (
    "and",
    "et",
    "und",
    "y",
    "e",
    "en",
    "och",
    "og",
    "ja",
    "i",
    "a",
    "es",
    "si",
    "ve",
    "ir",
    "dan",
    "agus",
    "и",
    "і",
    "та",
    "και",
    "و",
)
"""Folded."""


def without_apostrophes(text: str) -> str:
    return _INSIDE_A_WORD.sub("", text)


def of_fields(texts: list[str]) -> list[str]:
    """The folded readings of some fields' texts, other than what `fold` gives."""
    found = []
    for text in texts:
        # Most text is ASCII, where `in` is many times quicker than a regular expression.
        if ("'" in text or "&" in text or "`" in text) if text.isascii() else _MAY_DIFFER(text):
            found += _of_field(text)
    return found


def _of_field(text: str) -> list[str]:
    other = without_apostrophes(text)
    if "&" in other or "＆" in other:
        other = _SIGN.sub(f" {AMPERSAND} ", other)
    found = [] if other == text else [other]
    if "\x9c" in text:
        found += [
            each.partition(nonfiling.END)[2]
            for each in (text, *found)
            if each[0] == nonfiling.BEGIN
        ]
    return list(map(fold, found))


def of_term(term: Term) -> list[Term]:
    """The term, and then each other reading of it."""
    texts = list(dict.fromkeys([term.text, without_apostrophes(term.text)]))
    for text in list(texts):
        if _SIGN.search(text):
            # Words in any order are found without it, but a phrase needs the word in its place.
            texts += [_SIGN.sub(f" {word} ", text) for word in _AND if is_phrase(term)]
        elif term.match is not Match.ANY and (shortened := _with_ampersands(text)):
            texts.append(shortened)
    return [term, *[replace(term, text=text) for text in texts[1:]]]


def _with_ampersands(text: str) -> str | None:
    """The text with an ampersand for each word that may mean "and", or `None` if it has none.

    Most of those have other meanings too, so they count only between two words. `and` counts alone
    as well, for the clients that send each word as a term.
    """
    folded = words(text)
    if folded == ["and"]:
        return AMPERSAND
    inner = [AMPERSAND if word in _AND else word for word in folded[1:-1]]
    return None if inner == folded[1:-1] else " ".join([folded[0], *inner, folded[-1]])
