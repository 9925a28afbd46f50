import pytest

from crosswalks.errors import NotConvertible
from crosswalks.schemas import mads
from tests.support.records import record
from tests.support.schemas import AUTHORITY, parsed, texts


def written(*lines):
    return parsed(mads.write(record("marc21", *lines, leader=AUTHORITY)))


def test_a_person():
    root = written(
        "001 n1",
        "008 800101n| azannaabn          |a aaa      ",
        "010 ##$an  80001 ",
        "046 ##$f1903$g1951",
        "100 1#$aHidāyat, Ṣādiq,$d1903-1951",
        "370 ##$aTehran$bParis",
        "374 ##$aNovelists",
        "400 1#$aهدایت، صادق",
        "670 ##$aBūf-i kūr, 1936:$bt.p.",
    )
    assert texts(root, "authority/name[@type='personal'][@authority='naf']/*") == [
        "Hidāyat, Ṣādiq",
        "1903-1951",
    ]
    assert texts(root, "variant") == ["هدایت، صادق"]
    assert texts(root, "personInfo/*") == ["1903", "1951", "Tehran", "Paris"]
    assert texts(root, "fieldOfEndeavor/profession") == ["Novelists"]
    assert texts(root, "note[@type='source']") == ["Būf-i kūr, 1936: t.p."]
    assert texts(root, "identifier[@type='lccn']") == ["n  80001"]


def test_a_subject_and_its_relations():
    root = written(
        "053 #0$aPK6416$bPK6420",
        "150 ##$aPersian poetry$y747-1500",
        "550 ##$wg$aPersian literature",
        "550 ##$wh$aGhazals",
        "750 #7$aPoésie persane$2ram",
    )
    assert [each.tag for each in root.find("authority")] == ["topic", "temporal"]
    assert texts(root, "related/@type") == ["broader", "narrower", "equivalent"]
    assert texts(root, "classification[@authority='lcc']") == ["PK6416-PK6420"]


def test_a_work_has_a_name_and_a_title():
    root = written("100 0#$aFirdawsī.$tShāhnāmah.$lEnglish")
    assert texts(root, "authority/*") == ["Firdawsī", "Shāhnāmah. English"]


def test_a_record_without_a_heading_is_still_valid():
    assert texts(written("400 1#$aSomeone"), "variant") == ["Someone"]


def test_a_bibliographic_record_is_refused():
    with pytest.raises(NotConvertible, match="authority"):
        mads.write(record("marc21", "245 00$aTitle"))
