"""Which character set some bytes are in, and how sure that is.

Each candidate has a cost for the text that it makes (`candidates`) and a prior cost, which comes
from its rarity, the record's label, languages and countries, and the record's `neighbours`. The
lowest sum wins. The winner is doubtful if another reading comes close or if its text is odd. There
is no winner if the best text is not like writing, or is in a set that is only read when named.
"""

from typing import NamedTuple

from crosswalks import charsets
from crosswalks.charsets import ISIRI3342, ISO5426, ISO6937, LATIN1, candidates, plausibility
from crosswalks.charsets.candidates import (
    ARABIC_SETS,
    EXTENSIONS,
    LATIN_SETS,
    LIBRARY_SETS,
    ONLY_IF_NAMED,
    RARITY,
)
from crosswalks.charsets.neighbours import Costs, Neighbours
from crosswalks.errors import UnknownCharset

__all__ = ["ADVICE", "LATIN1", "NO_CLUES", "Clues", "Guess", "guess", "introduce"]

ADVICE = "name the set with --in-charset, or with charset in the settings"

_LABELLED, _USUAL, _CLOSE_SECOND = -4.0, -1.5, 1.0
"""The prior costs of candidates that a clue favours."""
_EXPECTED = 5.5
"""How much less a set costs if it was made for one of the record's languages."""
_UNEXPECTED = 3.0
"""How much more a set costs if its script is that of none of the record's languages."""
_FAVOURED = 0.7
"""What a record's label and languages count for with its neighbours. They tend to err together."""
_SLIGHT = 2.5
"""A smaller lead in each record does not add up to refusing a whole source.

It may only reflect the language: Dutch has ë and ï where Mac Roman has the commoner â and ã.
"""
_OFTEN_ODD, _MOSTLY_ODD = 0.3, 0.5
"""With these shares of odd records, a source is probably, or surely, in no set that we know."""
_FEW = 0.3
_LEAD_IF_BACKED, _LEAD_IF_ALONE, _LEAD_IF_OPPOSED = 2.5, 5.0, 9.0
_CLEAN_LATIN, _CLEAN_OTHER = 6.3, 4.2
"""A likely set is accepted at once if what is not ASCII costs no more than this on average."""
_ODD_LATIN, _ODD_OTHER = 9.5, 4.8
"""Text is odd if it costs more than this on average, with its faults."""
_ODD_EXCESS, _UNREADABLE_EXCESS = 10.0, 45.0
"""By how much, in all, it must exceed that to be doubtful, and to be refused."""


class Clues(NamedTuple):
    """What is known of a record besides its bytes. It decides where they leave doubt."""

    usual: str = ""
    """The set that such records are in by custom."""
    letters: str = ""
    """The Latin letters beyond ASCII of its languages."""
    expected: frozenset[str] = frozenset()
    """The sets that were made for its languages."""
    neighbours: Neighbours | None = None
    """The other records of its file or target, to which a guess adds this one."""
    guessed: "Guess | None" = None
    """The guess, if it has been made already."""


NO_CLUES = Clues()


class Guess(NamedTuple):
    charset: str
    doubt: str = ""
    """Why the guess may be wrong; empty if it is convincing."""


def introduce(data: bytes, label: str | None, clues: Clues) -> None:
    """Add a record to its neighbours ahead of its turn, so that those before it gain from it."""
    sample = candidates.sample_of(data)
    if not _obvious(sample, label, clues):
        _weigh(sample, label, clues)


def guess(data: bytes, label: str | None = None, clues: Clues = NO_CLUES) -> Guess:
    """The likeliest set. `label` is the one that the record declares. Raises UnknownCharset."""
    sample = candidates.sample_of(data)
    if name := _obvious(sample, label, clues):
        return Guess(_version(name, data))
    costs, prior = _weigh(sample, label, clues)
    if clues.neighbours is not None:
        prior = clues.neighbours.prior(hash(sample), prior)
    totals = {name: costs[name] + prior[name] for name in costs}
    best, *others = sorted(totals, key=totals.__getitem__)
    text = candidates.reading(sample, best)
    if best in ONLY_IF_NAMED and best != label:
        same = (name for name in others if candidates.reading(sample, name) == text)
        if not (twin := next((name for name in same if name not in ONLY_IF_NAMED), "")):
            raise UnknownCharset(f"the character set cannot be told, but may be {best}: {ADVICE}")
        best = twin
    excess = _excess(text, sample, best)
    share_odd = clues.neighbours.share_odd() if clues.neighbours and best != label else 0.0
    is_unreadable = excess > _UNREADABLE_EXCESS and not _is_damaged(text, best, label)
    if is_unreadable or (share_odd > _MOSTLY_ODD and excess > 0):
        raise UnknownCharset(f"the character set cannot be told: {ADVICE}")
    limit = min(totals.values()) + _lead_needed(best, label, clues)
    for rival in others:
        if totals[rival] < limit and candidates.reading(sample, rival) != text:
            return Guess(_version(best, data), f"it may be {rival}")
    is_odd = excess > _ODD_EXCESS or share_odd > _OFTEN_ODD
    return Guess(_version(best, data), "the text looks odd" if is_odd else "")


def _lead_needed(name: str, label: str | None, clues: Clues) -> float:
    """By how much a set must beat every other reading to be beyond doubt."""
    if name == label or (label, name) == (ISO5426, ISO6937):
        return _LEAD_IF_BACKED
    if clues.neighbours and clues.neighbours.are_several():
        return _LEAD_IF_BACKED if clues.neighbours.share_in(name) >= _FEW else _LEAD_IF_OPPOSED
    return _LEAD_IF_BACKED if name in (clues.usual, *clues.expected) else _LEAD_IF_ALONE


def _obvious(sample: bytes, label: str | None, clues: Clues) -> str:
    """The set that is expected, if it makes such good text that no other need be tried."""
    name = label if clues.neighbours is None else clues.neighbours.settled
    if not name or name in ONLY_IF_NAMED:
        return ""
    text = candidates.reading(sample, name)
    others = plausibility.beyond_ascii(text)
    if name in LATIN_SETS:
        foreign = "".join([each for each in others if each not in clues.letters])
        # Any bytes make letters in a Latin code page, so it must fit the record's languages.
        if name not in LIBRARY_SETS and any(map(str.isalpha, foreign)):
            return ""
        if label in LIBRARY_SETS and name in LIBRARY_SETS and name != label and foreign:
            return ""
        is_cheap = plausibility.of_characters(foreign) <= _CLEAN_LATIN * len(foreign)
    else:
        is_cheap = (name == label or name in clues.expected) and (
            plausibility.of_characters(others) <= _CLEAN_OTHER * _size(others, sample)
        )
    return name if others and is_cheap and not plausibility.faults(text) else ""


def _size(others: str, sample: bytes) -> int:
    """The bytes that the characters beyond ASCII take, in a set that is not Latin."""
    return max(
        candidates.high_bytes(sample), len(others) + sum(each >= "\u3000" for each in others)
    )


def _weigh(sample: bytes, label: str | None, clues: Clues) -> tuple[Costs, Costs]:
    """The costs of the record's text and its prior costs, which its neighbours are told."""
    costs = candidates.costs(sample, clues.letters, label)
    prior = dict(RARITY)
    if clues.expected or clues.letters:
        prior |= {name: prior[name] + _UNEXPECTED for name in prior.keys() - LATIN_SETS}
    for name in clues.expected:
        prior[name] = max(RARITY[name] - _EXPECTED, RARITY[name] / 10)
    if clues.usual in ARABIC_SETS:  # In an Iranian record the national set is not rare.
        prior = {name: cost + _EXPECTED * (name not in LATIN_SETS) for name, cost in prior.items()}
        prior[ISIRI3342] = _CLOSE_SECOND
    if clues.usual:
        prior[clues.usual] = _USUAL
    if label == ISO5426:  # UNIMARC has no code for the similar ISO 6937, so this covers both.
        prior[ISO6937] = _CLOSE_SECOND
    if label:
        prior[label] = _LABELLED
    if clues.neighbours is not None and hash(sample) not in clues.neighbours:
        favoured = {label, ISO6937 if label == ISO5426 else label, *clues.expected}
        heard = {name: costs[name] - _FAVOURED * (name in favoured) for name in RARITY}
        heard |= {name: heard[name] + _SLIGHT for name in ONLY_IF_NAMED.keys() - favoured}
        best = min(costs, key=lambda name: costs[name] + prior[name])
        is_odd = best != label and _excess(candidates.reading(sample, best), sample, best) > 0
        clues.neighbours.add(hash(sample), heard, is_odd)
    return costs, prior


def _excess(text: str, sample: bytes, name: str) -> float:
    """How much more the characters beyond ASCII cost than those of the oddest real text."""
    others = plausibility.beyond_ascii(text)
    cost = plausibility.of_letters(others, "") + plausibility.of_faults(text)
    if name in LATIN_SETS:
        return cost - _ODD_LATIN * len(others)
    return cost - _ODD_OTHER * _size(others, sample)


def _is_damaged(text: str, name: str, label: str | None) -> bool:
    """Whether the text is in its labelled set, but for a few bytes that will be reported."""
    return name == label and text.count("\ufffd") <= 4 and plausibility.faults(text) <= 6


def _version(name: str, data: bytes) -> str:
    """The set itself, or if that lacks some of the characters, an extension that has them."""
    for version in (name, *EXTENSIONS[name]) if name in EXTENSIONS else ():
        if "\ufffd" not in charsets.decode(data, version, "replace"):
            return version
    return name
