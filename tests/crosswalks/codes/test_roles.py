import json

import pytest

from crosswalks.codes import roles
from tests.support.shared import shared


@pytest.mark.parametrize(
    ("code", "numeric", "texts"),
    [
        ("aut", "070", ["author.", "پدیدآور", "نویسنده", "نويسنده", "۰۷۰", "VerfasserIn"]),
        ("com", "220", ["گردآورنده", "comp.", "сост."]),
        ("crr", "270", ["مصحح"]),
        ("aui", "080", ["مقدمه‌نویس", "مقدمه نویس", "مقدمهنویس", "Préfacier"]),
        ("trl", "730", ["مترجم. ", "TRL", "tr.", "http://id.loc.gov/vocabulary/relators/trl"]),
        ("edt", "340", ["ویراستار", "Editor (edt)", "主编"]),
        ("oth", "570", ["570 bak."]),
    ],
)
def test_a_role_is_known_by_either_code_or_a_word(code, numeric, texts):
    assert {roles.resolve(text) for text in [code, numeric, *texts]} == {code}
    assert roles.to_unimarc(code) == numeric


@pytest.mark.parametrize("text", ["", "9990", "956", "qqq", "witness of reading statement."])
def test_an_unknown_role_is_not_guessed(text):
    assert roles.resolve(text) is None


def test_a_phrase_may_name_several_roles():
    assert roles.resolve_all("ed. and tr.") == ["edt", "trl"]
    assert roles.resolve_all("مترجم و مصحح") == ["trl", "crr"]


def test_a_role_without_an_equal_gets_the_nearest():
    assert roles.to_unimarc("win") == "080"
    assert roles.resolve("195") == "cnd"
    assert roles.term("195") == "choral director"
    assert [roles.is_exact(code) for code in ("win", "195", "aui", "080")] == [0, 0, 1, 1]


def test_both_published_lists_are_covered():
    def codes(table, name):
        return json.loads(shared(f"tables/{table}.json").read_text())["codelists"][name]["codes"]

    for numeric in codes("avram_unimarc_bib", "unimarc-relator-codes"):
        assert roles.resolve(numeric) in roles.TO_UNIMARC
    for code in codes("avram_marc21_bib", "https://www.loc.gov/marc/relators/relaterm.html"):
        if not code.startswith("-"):
            assert roles.resolve(code) == code
            assert roles.to_unimarc(code) in roles.TO_MARC21
            assert roles.resolve(roles.term(code)) == code
