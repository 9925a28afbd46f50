import pytest

from tests.support.conversion import as_marc21, as_unimarc, there_and_back

PAIRED = (
    "100 1#$6880-01$aTolstoy, Leo.",
    "245 10$6880-02$aVoĭna i mir.",
    "880 1#$6100-01/(N$aТолстой, Лев.",
    "880 10$6245-02/(N$aВойна и мир.",
)


def test_an_880_becomes_a_linked_field_with_the_same_tag():
    assert as_unimarc(*PAIRED) == [
        "200 1#$6a02$7ba$aVoĭna i mir",
        "200 1#$6a02$7ca$aВойна и мир",
        "700 #1$6a01$7ba$aTolstoy$bLeo",
        "700 #1$6a01$7ca$aТолстой$bЛев",
    ]


def test_linked_fields_survive_a_round_trip():
    assert sorted(there_and_back("marc21", *PAIRED)) == sorted(PAIRED)


def test_the_latin_form_is_the_regular_field_and_a_number_serves_one_pair():
    assert as_marc21(
        "200 1#$6a01$7fa$aگلستان$fسعدی",
        "200 1#$6a01$7ba$aGulistān$fSaʻdī",
        "210 ##$6a01$7ba$aTihrān$cSukhan$d1989",
        "210 ##$6a01$7fa$aتهران$cسخن$d۱۳۶۸",
    ) == [
        "245 00$6880-01$aGulistān /$cSaʻdī.",
        "260 ##$6880-02$aTihrān :$bSukhan,$c1989.",
        "880 00$6245-01/(3/r$aگلستان /$cسعدی.",
        "880 ##$6260-02/(3/r$aتهران :$bسخن،$c۱۳۶۸.",
    ]


def test_the_script_is_read_from_the_text_where_the_linkage_names_none():
    assert as_unimarc("250 ##$6880-01$aMahad. 2.", "880 ##$6250-01$aמהד׳ 2.")[1][:16] == (
        "205 ##$6a01$7ha$"
    )


def test_an_unlinked_880_is_kept():
    assert as_unimarc("880 ##$6260-00$aМосква") == ["210 ##$aМосква"]
    assert as_unimarc("260 ##$aMoscow", "880 ##$6260-00$aМосква") == [
        "210 ##$aMoscow",
        "210 ##$7ca$aМосква",
    ]


def test_a_link_to_a_missing_field_is_left_out():
    assert as_unimarc("250 ##$6880-07$a2nd ed.") == ["205 ##$a2nd ed."]


def test_a_pair_with_no_mapping_is_parked_with_its_linkage():
    pair = "366 ##$6880-01$aMoskva", "880 ##$6366-01/(N$aМосква"
    assert there_and_back("marc21", *pair) == list(pair)


@pytest.mark.parametrize("link", ["$6a00", "$601", "$6z01", ""])
def test_each_way_of_pairing_two_scripts_is_read(link):
    assert as_marc21(f"200 1#{link}$7ca$aСад", f"200 1#{link}$7ba$aSad") == [
        "245 00$6880-01$aSad.",
        "880 00$6245-01/(N$aСад.",
    ]


def test_direction_marks_are_not_data():
    found = as_unimarc("250 ##$6880-01$aChāp-i 2.", "880 ##$6250-01/(3/r$a\u200f\u202bچاپ 2.\u202c")
    assert found[1] == "205 ##$6a01$7fa$aچاپ 2"
