"""Matching a search term against folded text, by regular expressions.

A mask is a wildcard, for one character or for any number. In Arabic script a compound may be
written with a space, a half-space or nothing between its parts ("solid"), so a space between two
such letters is optional, and neighbouring words are also tried as one. The Arabic article
is written joined to its word, and is optional too.
"""

import functools
import re
from collections.abc import Callable
from dataclasses import replace

from crosswalks.query.tree import ANY_CHARACTERS, ONE_CHARACTER, Match, Node, Term, Truncation, join
from crosswalks.text.folding import ARABIC_LETTERS, words

MOST_JOINED = 3
"""How many Arabic-script words one word written solid may stand for."""

_MOST_APART = 16
_ARABIC_LETTER = re.compile(f"[{ARABIC_LETTERS}]")
_LETTERS = frozenset(filter(_ARABIC_LETTER.match, map(chr, range(0x600, 0x700))))
_ARTICLE = "ال"
_WORD_START = re.compile(
    f"(?<![^ ])(?!(?:الله|له)(?![^ ]))({_ARTICLE}|(?!{_ARTICLE}))(?=[{ARABIC_LETTERS}]{{2}})"
)
"""The place for an article: before at least two more letters."""
_SPACE, _TYPED_ARTICLE, _NO_ARTICLE = "\0", "\1", "\2"
_BETWEEN_ARABIC_LETTERS = re.compile(f"(?<=[{ARABIC_LETTERS}]) ?(?=[{ARABIC_LETTERS}\1\2])")
_START, _END = "(?<![^ ])", "(?![^ ])"
_STANDS_FOR = {
    _SPACE: " ?",
    _TYPED_ARTICLE: f"(?:{_ARTICLE} ?|{_START})",
    _NO_ARTICLE: f"(?:{_START}{_ARTICLE} ?)?",
    ONE_CHARACTER: "[^ ]",
}


def is_arabic(text: str) -> bool:
    return not text.isascii() and _ARABIC_LETTER.search(text) is not None


def is_masked(word: str) -> bool:
    return ANY_CHARACTERS in word or ONE_CHARACTER in word


def is_phrase(term: Term) -> bool:
    return term.match in (Match.PHRASE, Match.EXACT) or term.first or term.last


def term_words(term: Term) -> list[str]:
    """The folded words, with truncation written as masks."""
    found = words(term.text)
    if found and term.truncation in (Truncation.LEFT, Truncation.BOTH):
        found[0] = ANY_CHARACTERS + found[0]
    if found and term.truncation in (Truncation.RIGHT, Truncation.BOTH):
        found[-1] += ANY_CHARACTERS
    return found


def any_word_apart(term: Term) -> Node:
    """Any of some Arabic-script words, as an OR, so that half of a compound never counts as one.

    The whole text stays among them, since its spaces may be half-spaces in the record.
    """
    if term.match is not Match.ANY or term.index == "illustration" or not is_arabic(term.text):
        return term
    *others, last = term.text.split()
    if len(others) >= _MOST_APART or term.truncation not in (Truncation.NONE, Truncation.RIGHT):
        return term
    whole = replace(term, match=Match.DEFAULT)
    apart = [replace(whole, text=word, truncation=Truncation.NONE) for word in others]
    return join("or", [*apart, replace(whole, text=last), whole]) if others else whole


def joined_runs(folded: list[str]) -> list[tuple[range, str]]:
    """Each short run of Arabic-script words written solid, with the places that it covers."""
    runs = []
    for start in range(len(folded) - 1):
        solid = folded[start]
        for end in range(start + 1, min(start + MOST_JOINED, len(folded))):
            if not (solid[-1] in _LETTERS and folded[end][0] in _LETTERS):
                break
            solid += folded[end]
            runs.append((range(start, end + 1), solid))
    return runs


def spellings(folded: list[str]) -> list[list[str]]:
    """For each word: itself, and the solid words that it may be a part of."""
    found = [[word] for word in folded]
    for places, solid in joined_runs(folded):
        for place in places:
            found[place].append(solid)
    return found


def article_forms(word: str) -> list[str]:
    """A word, and if it is in Arabic script, that word with the article added or removed."""
    if (start := _WORD_START.match(word)) is None:
        return [word]
    return [word, word[start.end() :] if start[1] else _ARTICLE + word]


def expression(text: str) -> str:
    """A regular expression for these folded words in a row.

    Each mask but a word's last commits to its first fit, which is always right and keeps the
    time linear however many masks a client sends.
    """
    marked = _WORD_START.sub(lambda start: _TYPED_ARTICLE if start[1] else _NO_ARTICLE, text)
    marked = _BETWEEN_ARABIC_LETTERS.sub(_SPACE, marked)
    return _START + " ".join(map(_word_expression, marked.split(" "))) + _END


def _word_expression(word: str) -> str:
    first, *rest = [
        re.escape(piece).translate(str.maketrans(_STANDS_FOR))
        for piece in word.split(ANY_CHARACTERS)
    ]
    if not rest:
        return first
    middle = "".join(f"(?>[^ ]*?{piece})" for piece in rest[:-1])
    return f"(?>{first}{middle}[^ ]*{rest[-1]}{_END})"


@functools.lru_cache(maxsize=256)
def tester(term: Term) -> Callable[[list[str]], bool]:
    """A test of whether the term is found in a list of folded fields."""
    wanted = term_words(term)
    if not wanted:
        return lambda _: False
    if is_phrase(term):
        exact = term.match is Match.EXACT
        whole = exact and term.truncation is Truncation.NONE
        start = "^" if term.first or whole or (exact and wanted[0][0] != ANY_CHARACTERS) else ""
        end = "$" if term.last or whole or (exact and wanted[-1][-1] != ANY_CHARACTERS) else ""
        groups = [start + expression(" ".join(wanted)) + end]
    else:
        groups = ["|".join(map(expression, each)) for each in spellings(wanted)]
    patterns = [re.compile(group) for group in groups]
    enough = any if term.match is Match.ANY else all
    return lambda fields: enough(any(map(pattern.search, fields)) for pattern in patterns)
