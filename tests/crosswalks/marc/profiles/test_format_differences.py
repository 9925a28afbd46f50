"""Where UNIMARC and MARC 21 differ. Iran MARC inherits each of these from UNIMARC."""

import pytest

from crosswalks.errors import NotConvertible
from crosswalks.marc.convert import convert
from tests.support.records import lines, record

pytestmark = pytest.mark.parametrize("flavour", ["unimarc", "iranmarc"])


def marc21(flavour, *fields, leader=None):
    return convert(record(flavour, *fields, leader=leader), "marc21")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("210 ##$aParis$aNew York$cVogue$d1964-", "260 ##$aParis ;$aNew York :$bVogue,$c1964-"),
        (
            "210 ##$aLondon$cLane$d1970$eOxford$gHart$h1971",
            "260 ##$aLondon :$bLane,$c1970$e(Oxford :$fHart,$g1971)",
        ),
    ],
)
def test_only_marc21_stores_punctuation(flavour, left, right):
    found = marc21(flavour, "200 1#$aT", left)
    assert lines(found, "260") == [right]
    assert lines(convert(found, flavour), "210") == [left]


def test_a_field_in_another_script_is_an_880(flavour):
    found = marc21(flavour, "200 1#$6a01$7ba$aDīvān", "200 1#$6a01$7fa$aدیوان")
    assert lines(found, "245", "880") == ["245 00$6880-01$aDīvān.", "880 00$6245-01/(3/r$aدیوان."]
    first, second = convert(found, flavour).select(("200",))
    assert first.first("6")[:3] == second.first("6")[:3] == "a01"
    persian = first if flavour == "iranmarc" else second
    assert (persian.first("7")[:2], persian.first("a")) == ("fa", "دیوان")


def test_links_map_to_76x_to_78x(flavour):
    found = marc21(flavour, "200 1#$aT", "430 #1$tEarlier")
    assert found.first("780", "t").rstrip(".") == "Earlier"


def test_embedded_holdings_are_kept_and_9xx_is_local(flavour):
    source = record("marc21", "245 00$aT.", "852 ##$aDLC", "866 40$av.1-9", "952 ##$aShelf")
    found = convert(source, flavour)
    assert lines(convert(found, "marc21"), "852", "866", "952") == ["852 ##$aDLC$zv.1-9"]
    assert ("dropped", "952") in [note[:2] for note in found.notes]


def test_leader_08_and_09_are_translated_not_copied(flavour):
    found = marc21(flavour, "200 1#$aT", leader="00000nam2 2200000   450 ")
    assert found.leader[8:10] == " a"
    assert convert(record("marc21", "245 00$aT."), flavour).leader[8:10] == "  "


def test_a_code_with_no_equivalent_is_the_fill_character(flavour):
    source = record("marc21", "008 200101s1998    ir a    ||||||||||||per d", "245 00$aT.")
    assert convert(source, flavour).first("105", "a")[4:] == "|" * 9


def test_only_marc21_has_community_information(flavour):
    source = record("marc21", "245 00$aA fair.", leader="00000nqo a2200000   4500")
    with pytest.raises(NotConvertible, match="community information"):
        convert(source, flavour)
