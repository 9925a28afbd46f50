from itertools import product

import pytest

from crosswalks.search.persian import MOST_VARIANTS, variants


def spellings(template):
    letters = [("ی", "ک"), ("ي", "ك"), ("ي", "ک")]
    return {
        template.replace("ی", yeh).replace("ک", kaf).replace("|", gap).replace("13", digits)
        for (yeh, kaf), gap, digits in product(letters, ["\u200c", " ", ""], ["13", "۱۳", "١٣"])
    }


@pytest.mark.parametrize(
    "template",
    ["کتاب|های درسی", "می|خواهم", "جامعه|شناسی 13", "کلیله و دمنه", "علی|اکبر", "سیاست|نامه"],
)
def test_any_spelling_finds_any_other(template):
    every = spellings(template)
    for typed in every:
        assert every <= set(variants(typed)), typed


def test_every_consistent_spelling_is_within_the_limit_on_variants():
    every = {
        f"کتاب{gap}های علی {digits}".replace("علی", "عل" + last).replace("ی", yeh).replace("ک", kaf)
        for (yeh, last), kaf, gap, digits in product(
            ["یی", "يي"], "کك", ["\u200c", " ", ""], ["13", "۱۳", "١٣"]
        )
    }
    for typed in every:
        assert every <= set(variants(typed)), typed


def test_a_term_may_mix_persian_and_arabic_letter_forms():
    assert {"علي شریعتی", "علی شريعتي", "علی شريعتی"} <= set(variants("علی شریعتی"))


def test_a_final_yeh_may_be_dotless():
    assert {"مصطفى", "مصطفي"} <= set(variants("مصطفی"))
    assert "مصطفی" in variants("مصطفى")
    assert "مصطفى رحيمي" in variants("مصطفی رحیمی")


def test_the_term_as_typed_comes_first():
    assert variants("كليله\u200f")[:2] == ["كليله\u200f", "کلیله"]


def test_windows_1256_gets_only_what_it_can_encode():
    found = variants("تاریخ ۱۳۷۷", "cp1256")
    assert found[0] == "تاريخ 1377"
    assert all(each.encode("cp1256") for each in found)


def test_other_scripts_are_left_alone():
    assert variants("war and peace 1869") == ["war and peace 1869"]


def test_a_number_is_respelled_for_a_persian_catalogue():
    assert variants("1984", persian=True) == ["1984", "۱۹۸۴", "١٩٨٤"]


def test_variants_are_bounded():
    assert len(variants("کتابهای کیمیایی ۱۲ " * 10)) <= MOST_VARIANTS
    assert variants("کی " * 5000) == ["کی " * 5000]
