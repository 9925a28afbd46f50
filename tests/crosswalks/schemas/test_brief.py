import pytest

from crosswalks.schemas.brief import brief
from tests.support.records import lines, record
from tests.support.schemas import AUTHORITY


def test_marc21_keeps_what_identifies_the_resource():
    full = record(
        "marc21",
        "001 1",
        "020 ##$a0140449132",
        "245 10$6880-01$aDīvān.",
        "490 1#$aClassics",
        "650 #0$6880-02$aPoetry.",
        "830 #0$aClassics.",
        "880 10$6245-01$aدیوان.",
        "880 #0$6650-02$aشعر.",
    )
    found = brief(full)
    assert lines(found) == [
        "001 1",
        "020 ##$a0140449132",
        "245 10$6880-01$aDīvān.",
        "490 0#$aClassics",
        "880 10$6245-01$aدیوان.",
    ]
    assert found.leader[17] == "7"
    assert len(full.fields) == 8


@pytest.mark.parametrize("flavour", ["unimarc", "iranmarc"])
def test_unimarc_keeps_its_mandatory_fields(flavour):
    kept = ["001 1", "100 ##$a20200101d1998", "101 0#$aper", "200 1#$aدیوان", "700 #0$aحافظ"]
    found = brief(record(flavour, *kept, "300 ##$aNote", "701 #0$aOther", "801 #0$aIR"))
    assert lines(found) == [*kept, "801 #0$aIR"]
    assert (found.flavour, found.leader[17]) == (flavour, "3")


def test_joint_authors_are_kept_when_there_is_no_main_author():
    assert lines(brief(record("unimarc", "200 1#$aT", "701 #1$aA", "702 #1$aB")), "701", "702") == [
        "701 #1$aA"
    ]


def test_a_lower_level_is_not_raised():
    assert brief(record("marc21", "245 00$aT", leader="00000nam a22000008i 4500")).leader[17] == "8"


def test_an_authority_keeps_its_heading():
    found = brief(record("marc21", "150 ##$aGhazals", "450 ##$aGazels", leader=AUTHORITY))
    assert (lines(found), found.leader[17]) == (["150 ##$aGhazals"], "o")
