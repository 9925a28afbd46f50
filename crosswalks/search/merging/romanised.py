"""Whether two titles may be one title in two scripts or two romanisations, by their consonants."""

from rapidfuzz.distance import Indel

from crosswalks.search.consonants import consonants
from crosswalks.search.merging.titles import Form, numerals
from crosswalks.search.merging.wording import Words, is_latin

_LEAST_LIKENESS = 0.75


def share_a_script(one: list[Form], other: list[Form]) -> bool:
    return not set(map(_is_latin, one)).isdisjoint(map(_is_latin, other))


def sound_alike(one: list[Form], other: list[Form]) -> bool:
    """Whether one title may be the other romanised, or both be romanised by different rules."""
    exactly = share_a_script(one, other)
    return any(
        _sounds_like(a.proper, b.proper, exactly)
        and (not (a.rest and b.rest) or _sounds_like(a.rest, b.rest, exactly=False))
        for a in one
        for b in other
    )


def _sounds_like(one: Words, other: Words, exactly: bool) -> bool:
    a, b = consonants("".join(one)), consonants("".join(other))
    if not (a and b) or numerals(one) != numerals(other):
        return False
    return a == b if exactly else Indel.normalized_similarity(a, b) >= _LEAST_LIKENESS


def _is_latin(form: Form) -> bool:
    return is_latin("".join(form.proper))
