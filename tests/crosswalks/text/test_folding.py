import pytest

from crosswalks.text.folding import ascii_digits, fold, words


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("L'Étranger : roman", "l etranger roman"),
        ("\x98Le \x9cpetit prince", "le petit prince"),
        ("Łódź, Ærø; Straße", "lodz aero strasse"),
        ("Saʻdī", "sadi"),
        ("Война и МИР", "воина и мир"),
        ("كتاب\u200cهاي ۱۳۷۷", "کتاب های 1377"),
        ("مُصْطَفَى\u200f ١٣", "مصطفی 13"),
        ("تـــاریخ", "تاریخ"),
        ("ﻛﺘﺎﺏ", "کتاب"),
    ],
)
def test_fold(text, folded):
    assert fold(text) == folded


def test_each_ideograph_is_a_word():
    assert words("紅樓夢 2") == ["紅", "樓", "夢", "2"]


def test_ascii_and_other_text_fold_alike():
    everything = "".join(map(chr, range(128)))
    assert words(everything + " é") == [*words(everything), "e"]


def test_ascii_digits_changes_only_digits():
    assert ascii_digits("۶۱۶/٨٥ ب") == "616/85 ب"
