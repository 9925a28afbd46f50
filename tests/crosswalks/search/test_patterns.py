import pytest

from crosswalks.query.tree import ANY_CHARACTERS, ONE_CHARACTER, Match, Term, Truncation
from crosswalks.search import patterns
from crosswalks.text.folding import fold


def finds(text, field, **how):
    masked = text.replace("*", ANY_CHARACTERS).replace("?", ONE_CHARACTER)
    return patterns.tester(Term("title", masked, **how))([fold(field)])


@pytest.mark.parametrize("match", [Match.DEFAULT, Match.PHRASE, Match.EXACT])
@pytest.mark.parametrize("typed", ["کتاب‌های", "كتاب هاي", "کتابهای"])
@pytest.mark.parametrize("stored", ["کتاب‌های", "كتاب هاي", "کتابهای"])
def test_a_half_space_matches_a_half_space_a_space_or_nothing(typed, stored, match):
    assert finds(typed, stored, match=match)


def test_a_word_is_not_found_inside_another():
    assert not finds("کتاب", "کتابخانه")
    assert not finds("cat", "concatenate")
    assert finds("cat", "concatenate", truncation=Truncation.BOTH)


def test_masks_stay_within_a_word():
    assert finds("c*t?r", "the caterer cater")
    assert not finds("c*r", "cat runner")


def test_any_number_of_masks_ends_promptly():
    assert not finds("a*" * 200 + "b", "a" * 5000)
    assert not finds("a*a " * 60 + "b", "aaaa " * 500, match=Match.PHRASE)
