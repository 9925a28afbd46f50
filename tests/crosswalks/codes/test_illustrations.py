import pytest

from crosswalks.codes import illustrations
from tests.support.records import record


@pytest.mark.parametrize(
    ("words", "codes"),
    [
        ("مصور", "a"),
        ("نمودار، چاپ عکسی، موسیقی", "dgh"),
        ("مصور، نمودار، نقشه، طرح", "abde"),
        ("مصور (بخشی رنگی)، نقشه، جدول، نمونه، عکس، نمودار", "abcd"),
        ("جدول", ""),
        ("نقشه‌ها، نمودارها، شجره نامه", "bdj"),
        ("ill., maps, ports., geneal. tables ;", "abcj"),
        ("couv. ill. en coul.", ""),
        ("ill. en coul., couv. ill., fac-sim.", "ah"),
        ("ил., портр.", "ac"),
        ("coats of arms, photographs", "ai"),
        ("no illustrations", ""),
    ],
)
def test_words_give_the_first_four_codes(words, codes):
    assert illustrations.codes_from_words(words) == codes


def test_code_o_is_illuminations_in_unimarc_and_photographs_in_marc_21():
    assert illustrations.codes_from_words("تذهیب") == "o"
    assert illustrations.codes_from_words("photographs, illuminations", marc21=True) == "op"


@pytest.mark.parametrize("text", ["maps", "Map", "b", "نقشه", "نقشه‌ها"])
def test_a_kind_is_asked_for_by_name_code_or_word(text):
    assert illustrations.resolve(text) == "maps"


def test_tables_are_not_a_kind():
    assert illustrations.resolve("جدول") is None
    assert [illustrations.resolve(name) for name in illustrations.NAMES] == [*illustrations.NAMES]


def test_a_record_has_the_kinds_of_its_codes_and_its_words():
    found = record("iranmarc", "105 ##$aao  z   000yy", "215 ##$a۲۰۰ ص.، ۳ نقشه$cنمونه")
    assert illustrations.kinds(found) == {"illustrations", "illuminations", "maps", "samples"}


def test_008_holds_illustrations_only_for_books():
    fixed = "008 " + "x" * 18 + "o   "
    assert illustrations.kinds(record("marc21", fixed)) == {"photographs"}
    assert not illustrations.kinds(record("marc21", fixed, leader="00000nem a2200000 i 4500"))
