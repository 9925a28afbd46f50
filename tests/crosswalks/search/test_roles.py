import pytest

from crosswalks.query.tree import Term
from crosswalks.search.roles import has_name_in_role, role_rank
from tests.support.records import record

COMPILED = record("iranmarc", "700 #1$aسعدی", "702 #1$aمشکور$bمحمدجواد$f۱۲۹۷-$4220$4270")


def found(book, name, role):
    return has_name_in_role(book, Term("name", name, role=role))


@pytest.mark.parametrize("role", ["220", "com", "compiler", "گردآورنده", "270", "crr", "مصحح"])
def test_a_role_is_asked_for_by_either_code_or_a_word(role):
    assert found(COMPILED, "محمد جواد مشكور", role)


def test_name_and_role_must_be_in_one_field():
    assert not found(COMPILED, "سعدی", "com")
    assert not found(COMPILED, "مشکور", "aut")


@pytest.mark.parametrize(
    ("flavour", "line", "is_author"),
    [
        ("unimarc", "700 #1$aLee", True),
        ("unimarc", "701 #1$aLee", True),
        ("unimarc", "711 02$aLee", True),
        ("iranmarc", "700 #1$9Lee", True),
        ("unimarc", "702 #1$aLee", False),
        ("unimarc", "700 #1$aLee$4730", False),
        ("marc21", "100 1#$aLee.", True),
        ("marc21", "700 1#$aLee.", False),
        ("marc21", "700 1#$aLee,$eauthor.", True),
    ],
)
def test_a_primary_or_equal_name_with_no_role_is_an_author(flavour, line, is_author):
    assert found(record(flavour, line), "lee", "aut") == is_author


@pytest.mark.parametrize("role", ["$etranslator.", "$4trl", "$etr.", "$eed. and tr.", "$eمترجم"])
def test_a_role_is_found_as_a_code_or_a_word(role):
    assert found(record("marc21", f"700 1#$aLee,{role}"), "lee", "trl")


def test_a_name_in_two_scripts_has_one_role():
    book = record("marc21", "100 1#$6880-01$aQāz̤ī,$etranslator.", "880 1#$6100-01/(3/r$aقاضي")
    assert found(book, "قاضی", "trl")
    assert not found(book, "قاضی", "aut")


def test_works_file_by_role_with_authorship_first():
    lines = ["700 #1$aLee", "702 #1$aLee$4340", "702 #1$aLee$4730", "702 #1$aLee", "700 #1$aKim"]
    ranks = [role_rank(record("unimarc", line), Term("name", "lee")) for line in lines]
    assert ranks == sorted(set(ranks))
