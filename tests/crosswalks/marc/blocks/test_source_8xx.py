import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted, there_and_back
from tests.support.records import lines

BOTH_WAYS = [
    ("850 ##$aDLC$aUk", "850 ##$aDLC$aUk"),
    (
        "856 40$uhttp://example.org/a.$2Full text$zFree.",
        "856 40$uhttp://example.org/a.$yFull text$zFree.",
    ),
]
TO_MARC21 = [
    ("801 #3$aFR$bCCN0016-1071", "035 ##$aCCN0016-1071 | 040 ##$aCCN$cCCN"),
    ("801 #0$aSK$b01", "040 ##$a01 (SK)$c01 (SK)"),
    ("801 #0$bNLR$gAFNOR | 801 #2$bOCLC", "040 ##$aRuSpRNB$encafnor$cRuSpRNB$dOCoLC"),
    ("801 #0$bDLC$h123 | 801 #3$bXX-1", "035 ##$a(DLC)123 | 040 ##$aDLC$cDLC"),
    ("830 ##$aChecked", "886 2#$2unimarc$a830$b  $aChecked"),
]
TO_UNIMARC = [
    ("856 42$3Contents$uhttp://example.org/", "856 4#$zContents$uhttp://example.org/"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_each_agency_gets_an_801():
    found = converted("marc21", "003 OCoLC", "040 ##$aDLC$erda$cDE-101$dXYZ$dXYZ")
    assert lines(found, "801") == [
        "801 #0$aUS$bDLC$gRDA",
        "801 #1$aDE$bDE-101",
        "801 #2$bXYZ",
        "801 #3$aUS$bOCoLC",
    ]


def test_the_agencies_come_back():
    fields = ["003 OCoLC", "040 ##$aDLC$beng$erda$cDLC$dXYZ"]
    assert there_and_back("marc21", "001 1", *fields)[1:] == fields


def test_a_unimarc_record_always_has_an_801():
    assert lines(converted("marc21"), "801") == ["801 #2$bTarjoman"]
    assert lines(converted("marc21", agency="IR-1"), "801") == ["801 #0$aIR$bIR-1"]


def test_what_040_has_no_place_for_is_reported():
    found = converted("unimarc", "801 #0$aFR$bBNF$c19961216")
    assert ("dropped", "801") in [note[:2] for note in found.notes]


def test_rules_with_no_code_are_reported_except_in_archives():
    found = converted("unimarc", "801 #0$bX$gISAD(G)$gAFNOR")
    assert found.get("040").values("e") == ["ncafnor"]
    assert "ISAD(G)" in str(found.notes)
    assert converted("unimarc", "801 #0$bX$gISAD(G)", archival=True).first("040", "e") == "ISAD(G)"


@pytest.mark.parametrize(("original", "agency"), [("123", "XX-1"), ("456", "")])
def test_an_agency_owns_the_numbers_unless_it_knew_the_record_by_another(original, agency):
    assert converted("unimarc", "001 123", f"801 #0$bXX-1$h{original}").control("003") == agency


@pytest.mark.parametrize(
    ("agency", "country"), [("DE-101", "DE"), ("UK-BiTAL", "GB"), ("QQ-1", "")]
)
def test_an_agency_gets_only_a_country_that_exists(agency, country):
    assert converted("marc21", f"040 ##$a{agency}").first("801", "a") == country
