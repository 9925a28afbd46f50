"""How well a record answers a query, judged from the record alone.

The score is a query likelihood: the chance that someone who wanted this very record would have
typed these words. People mostly type words of the title, often its first and in their order, and
add a surname. So each word is drawn from the title, a name or another element with a fixed
probability, and within an element from any of its words alike. A short title that holds the words
therefore beats a long one, a phrase beats scattered words, and a word found only in a note counts
for almost nothing. No statistics of the catalogues are needed, so every target is judged alike.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from crosswalks.query.tree import Boolean, Node, Term
from crosswalks.search import patterns
from crosswalks.search.summary import Summary
from crosswalks.text.folding import fold


class _Weights(NamedTuple):
    """The probability that a word typed in some index comes from each element of the record."""

    title: float = 0
    subtitle: float = 0
    surname: float = 0
    name: float = 0
    other_title: float = 0
    subject: float = 0
    series: float = 0
    year: float = 0


_NAME = _Weights(surname=0.9, name=0.1)
_WEIGHTS = {
    "anywhere": _Weights(0.5, 0.08, 0.3, 0.03, 0.03, 0.03, 0.01, 0.02),
    "title": _Weights(title=0.8, subtitle=0.13, other_title=0.05, series=0.02),
    "uniform_title": _Weights(title=0.2, other_title=0.8),
    "name": _NAME,
    "corporate_name": _NAME,
    "conference_name": _NAME,
    "subject": _Weights(title=0.1, subject=0.9),
    "series": _Weights(series=1),
}
_ELSEWHERE = 0.0003
"""For a word in none of those elements. The target may have found it in a note, or by its stem."""
_FIRST_WORD = 0.35
"""The chance that the first title word typed is the title's first."""
_NEXT_WORD = 0.5
"""The chance that a further title word is the one that follows in the title."""
_WHOLE_TITLE = 2.0
"""How much likelier a query is for holding every word of the title."""
_WITHOUT_FUNCTION_WORD = 0.2
_MAIN_NAME = 0.75
_PARALLEL_TITLE = 0.4
_MOST_WORDS = 24  # of a query; more would only cost time
_MOST_TITLE_WORDS = 60

_FUNCTION_WORDS = frozenset(
    """
    a an and at by for from in of on or the to with s
    au aux d dans de des du en et l la le les par pour sur un une
    am das dem den der die ein eine einer fur im mit und vom von zu zum zur
    al con da dal degli dei del dell della delle di e ed el gli i il las lo los nel nella per y
    в во и к на о по с
    و در از به با را ی ها های في فی من علی عن
    """.split()  # noqa: SIM905
)
"""Searchers leave these out, so they neither lengthen a title nor break a phrase."""
_ARABIC_ARTICLE = "ال"


class _Word(NamedTuple):
    text: str
    weights: _Weights
    matches: Callable[[str], object] | None
    """Tests a record's word, where equality is not enough."""


def scorer(root: Node) -> Callable[[Summary], float] | None:
    """A function from a record to its log likelihood; `None` if the query gives no ground."""
    typed = list(islice(_query_words(root), _MOST_WORDS))
    words = [word for word in typed if word.text not in _FUNCTION_WORDS] or typed
    if not words:
        return None
    function_words = [word.text for word in typed if word not in words]
    if not function_words:
        return partial(_score, words)
    return lambda summary: _score(words, summary) + _function_word_score(function_words, summary)


def combined(scores: Sequence[float]) -> float:
    """The score of a hit that stands for several records: the chance that any of them is meant."""
    if len(scores) == 1:
        return scores[0]
    best = max(scores)
    return best + math.log(sum(math.exp(score - best) for score in scores))


def _sought(node: Node) -> Iterator[Term]:
    """The terms that a record should have, in the order typed."""
    stack = [node]
    while stack:
        top = stack.pop()
        if isinstance(top, Term):
            if top.relation == "=" and top.index in _WEIGHTS and not top.facet:
                yield top
        elif isinstance(top, Boolean) and top.operator == "not":
            stack.append(top.left)
        else:
            stack += (top.right, top.left)


def _query_words(root: Node) -> Iterator[_Word]:
    for term in _sought(root):
        for spellings in patterns.spellings(patterns.term_words(term)[:_MOST_WORDS]):
            yield _Word(spellings[0], _WEIGHTS[term.index], _matcher(spellings))


def _matcher(spellings: list[str]) -> Callable[[str], object] | None:
    text = spellings[0]
    if patterns.is_masked(text):
        return re.compile(patterns.expression(text)).match
    if not patterns.is_arabic(text):
        return None
    bare = text.removeprefix(_ARABIC_ARTICLE)
    return {*spellings, bare, _ARABIC_ARTICLE + bare}.__contains__


def _score(words: list[_Word], summary: Summary) -> float:
    """The likelihood by the best of the record's titles, in whichever script or language."""
    as_surname = [_as_surname(word, summary) for word in words]
    scores = []
    for proper, subtitle, part, parallels in summary.titles:
        rest = f"{subtitle.folded} {part.folded}"
        scores.append(_title_score(words, as_surname, summary, proper.folded, rest, 1))
        for each in parallels:
            scores.append(
                _title_score(words, as_surname, summary, each.folded, "", _PARALLEL_TITLE)
            )
    return max(scores) if scores else _title_score(words, as_surname, summary, "", "", 1)


def _title_score(
    words: list[_Word],
    as_surname: list[float],
    summary: Summary,
    title: str,
    subtitle: str,
    prior: float,
) -> float:
    """The log likelihood by one title. `prior` is how likely it is to be the one that was typed."""
    proper = _content_words(title)
    whole = proper + _content_words(subtitle, may_be_empty=True)
    used: set[int] = set()
    score, previous = 0.0, None
    for word, chance in zip(words, as_surname, strict=True):
        weights = word.weights
        places = _places(word, whole) if weights.title else []
        # A word of the title is typed once, unless it is a compound that is typed in parts.
        if used and not word.matches:
            places = [place for place in places if place not in used]
        if places:
            if places[0] < len(proper):
                in_title = weights.title * min(len(places) / max(len(proper) - len(used), 1), 1)
            else:
                in_title = weights.subtitle / (len(whole) - len(proper))
            if previous is None:
                expected, is_expected = _FIRST_WORD, places[0] == 0
            else:
                expected, is_expected = _NEXT_WORD, previous + 1 in places or previous in places
            chance += in_title * (1 - expected) + weights.title * expected * is_expected
            previous = places[-1] if word.matches else places[0]
            used.update(places if word.matches else places[:1])
        if not chance or (places and places[0] >= len(proper)):
            chance += _in_other_element(word, summary)
        score += math.log(chance + _ELSEWHERE)
    if not used:
        return score
    return score + math.log(prior * (_WHOLE_TITLE if used >= set(range(len(proper))) else 1))


def _function_word_score(typed: list[str], summary: Summary) -> float:
    """Those that were typed tell apart only titles that are otherwise alike."""
    texts = [f"{fold(title.proper.written)} {title.subtitle.folded}" for title in summary.titles]
    present = set(" ".join([*texts, *summary.surnames]).split())
    return math.log(_WITHOUT_FUNCTION_WORD) * sum(word not in present for word in typed)


def _as_surname(word: _Word, summary: Summary) -> float:
    if not (word.weights.surname and _may_be_in_a_heading(word, summary)):
        return 0
    shares = [_share(word, surname) for surname in summary.surnames]
    if not any(shares):
        return 0
    any_name = sum(shares) / len(shares)
    return word.weights.surname * (_MAIN_NAME * shares[0] + (1 - _MAIN_NAME) * any_name)


def _in_other_element(word: _Word, summary: Summary) -> float:
    """Elements are read only until one has the word, the likeliest first."""
    weights = word.weights
    if _may_be_in_a_heading(word, summary):
        for weight, texts in (
            (weights.other_title, _other_titles),
            (weights.name, _names),
            (weights.subject, _subjects),
            (weights.series, _series),
        ):
            shares = [_share(word, text) for text in texts(summary)] if weight else []
            if any(shares):
                return weight * (shares[0] + sum(shares) / len(shares)) / 2
    return weights.year if word.text.isdigit() and word.text in map(str, summary.years) else 0


def _may_be_in_a_heading(word: _Word, summary: Summary) -> bool:
    return word.matches is not None or word.text in summary.heading_text


def _other_titles(summary: Summary) -> list[str]:
    return [title.folded for title in summary.uniform_titles + summary.variant_titles]


def _names(summary: Summary) -> list[str]:
    return [name.key for name in summary.names]


def _subjects(summary: Summary) -> list[str]:
    return [f"{subject.key} {subject.subdivisions}" for subject in summary.subjects]


def _series(summary: Summary) -> list[str]:
    return [series.folded for series in summary.series]


def _share(word: _Word, text: str) -> float:
    """The chance that a word picked from the text is this one."""
    if word.matches is None and word.text not in text:
        return 0
    words = _content_words(text)
    return min(len(_places(word, words)) / len(words), 1) if words else 0


def _content_words(folded: str, may_be_empty: bool = False) -> list[str]:
    words = folded.split()[:_MOST_TITLE_WORDS]
    content = [word for word in words if word not in _FUNCTION_WORDS]
    return content if content or may_be_empty else words


def _places(word: _Word, words: list[str]) -> list[int]:
    """Where a typed word stands among a record's. An Arabic-script one may cover several."""
    if word.matches is None:
        if word.text not in words:
            return []
        return [at for at, each in enumerate(words) if each == word.text]
    places = [at for at, each in enumerate(words) if word.matches(each)]
    if not places and patterns.is_arabic(word.text):
        runs = patterns.joined_runs(words)
        places = [at for run, solid in runs if word.matches(solid) for at in run]
    return places
