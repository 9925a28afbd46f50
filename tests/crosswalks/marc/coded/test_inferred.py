"""Codes that follow from the rest of the record, and codes that must agree with each other."""

import pytest

from tests.support.coded import GENERAL, fixed, from_marc21, from_unimarc, parked, text
from tests.support.records import lines


@pytest.mark.parametrize(
    ("kind", "fields", "leader", "form", "physical"),
    [
        ("lm", ["181 ##$ctxt", "183 ##$aceb$2RDAfrCarrier"], "a", "o", "cr"),
        ("lm", ["181 ##$ctxt", "215 ##$a1 CD-ROM"], "a", "q", "co"),
        ("lm", ["181 ##$cntm"], "c", "s", "cu"),
        ("lm", ["135 ##$agr", "181 ##$ctxt"], "m", "o", "cr"),
        ("ls", ["106 ##$ar", "110 ##$aaha"], "a", "s", "cu"),
        ("am", ["200 1#$aT$b[Ressource électronique]", "215 ##$a200 p."], "a", "s", "cu"),
        ("am", ["215 ##$a200 p. sur 3 microfiches"], "a", "b", "he"),
        ("dm", ["106 ##$ah", "130 ##$ae", "200 1#$aT$bMicroforme"], "d", "b", "he"),
        ("am", ["135 ##$ado", "182 ##$cn", "215 ##$a200 p.$e1 CD-ROM"], "a", " ", "co"),
        ("jm", ["215 ##$a1 disque compact"], "j", " ", "sd"),
    ],
)
def test_the_leader_007_and_008_agree_on_the_carrier(kind, fields, leader, form, physical):
    result = from_unimarc(*fields, kind=kind)
    found = result.leader[6], text(result, "008")[23], text(result, "007")[:2]
    assert found == (leader, form, physical)
    assert not result.parked


def test_a_book_about_discs_has_no_007():
    assert not lines(from_unimarc("215 ##$a1 vol. (200 p.) + 1 disque"), "006", "007")


@pytest.mark.parametrize(
    ("kind", "fields", "carrier"),
    [
        ("am", ["182 ##$cn", "215 ##$a203 p."], "nc"),
        ("am", ["182 ##$cn", "183 ##$angb$2RDAfrCarrier", "215 ##$a1 vol."], "nc"),
        ("am", ["183 ##$anda", "215 ##$a1 vol. (957 p.)"], "nc"),
        ("jm", ["126 ##$ac", "182 ##$cs"], "ss"),
        ("am", ["182 ##$cc", "215 ##$a1 CD-ROM"], "cd"),
    ],
)
def test_338_follows_the_carrier(kind, fields, carrier):
    result = from_unimarc(*fields, kind=kind)
    assert [field.first("b") for field in result.fields if field.tag == "338"] == [carrier]
    assert not result.parked


def test_each_content_form_of_one_181_is_read():
    result = from_unimarc("181 #0$ai $bxxxe  $ab $bxb2e  ")
    assert [field.first("b") for field in result.fields if field.tag == "336"] == ["txt", "sti"]


@pytest.mark.parametrize(
    ("kind", "fields", "expected"),
    [
        ("am", [], ["106 ##$ar"]),
        ("tm", [], []),
        ("dm", [], []),
        ("am", ["245 00$aT$h[microform]", "300 ##$a2 microfiches"], ["106 ##$at"]),
        ("am", ["338 ##$bcr"], ["106 ##$as"]),
    ],
)
def test_a_blank_form_of_item_is_print_only_if_nothing_says_otherwise(kind, fields, expected):
    assert lines(from_marc21(fixed(), *fields, kind=kind), "106") == expected


def test_an_online_newspaper_is_electronic():
    result = from_marc21(fixed("dr neo     0   a0"), kind="as")
    assert lines(result, "106") == ["106 ##$as"]


def test_an_empty_007_takes_its_carrier_from_the_extent():
    result = from_marc21("007 s             ", "300 ##$a1 sound cassette", kind="jm")
    assert text(result, "126")[0] == "c"


def test_a_count_of_slides_is_no_running_time():
    assert text(from_unimarc("115 ##$ab036byxlk", kind="gm"), "008")[18:21] == "nnn"


def test_a_spoken_recording_is_not_coded_as_music():
    assert text(from_unimarc(kind="im"), "008")[30:32] == "||"


@pytest.mark.parametrize(
    ("fields", "script"),
    [
        (["101 0#$aeng"], "a"),
        (["101 0#$afre"], "b"),
        (["101 0#$arus", "200 1#$aНовый мир"], "c"),
    ],
)
def test_a_serials_alphabet_follows_its_language_and_title(fields, script):
    assert text(from_unimarc(*fields, kind="as"), "008")[33] == script


@pytest.mark.parametrize(
    ("language", "fields", "codes"),
    [
        ("fre", ["245 00$aMaison"], "yba"),
        ("rus", ["245 00$aДом"], "yca"),
        ("rus", ["245 00$aStaryĭ dom"], "bca"),
        ("rus", ["245 00$aThe house of the dead"], "yba"),
        ("jpn", ["245 00$6880-01$aSanson", "880 00$6245-01$a山村"], "bdb"),
        ("eng", ["245 00$6880-01$aBagh", "880 00$6245-01$aباغ"], "bfa"),
    ],
)
def test_the_script_is_that_of_the_title_on_the_item(language, fields, codes):
    general = text(from_marc21(fixed(language=language), *fields), "100")
    assert general[25] + general[34:] == codes


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ([], "|#$afre"),
        (["041 0#$afre"], "0#$afre"),
        (["245 10$aT /$cX ; traduit de l'anglais par Y."], "1#$afre$ceng"),
        (["500 ##$aTranslation of: The house."], "1#$afre"),
        (["700 1#$aY,$etranslator."], "1#$afre"),
        (["240 10$aHouse.$lFrench & English"], "2#$afre"),
        (["041 1#$afre$alat$hlat"], "2#$afre$alat$clat"),
        (["041 1#$afreger"], "1#$afre$cger"),
        (["041 0#$afre$hfre"], "0#$afre"),
        (["245 10$aOn translation /$cX.", "500 ##$aEssays on translation of verse."], "|#$afre"),
    ],
)
def test_a_translation_is_coded_only_where_the_record_shows_one(fields, expected):
    assert lines(from_marc21(fixed(), *fields), "101") == ["101 " + expected]


@pytest.mark.parametrize(
    ("field", "language"),
    [
        ("040 ##$aDLC$bspa", "spa"),
        ("040 ##$aDLC", "eng"),
        ("504 ##$aIncludes index.", "eng"),
        ("300 ##$a200 Seiten", "ger"),
        ("300 ##$a285 с.", "rus"),
        ("650 #0$aCats.", "eng"),
        ("040 ##$aFRBNF", "fre"),
        ("500 ##$aTitre du dos: The house", "fre"),
        ("300 ##$a200 p.", "und"),
    ],
)
def test_the_language_of_cataloguing_is_inferred(field, language):
    assert text(from_marc21(field), "100")[22:25] == language


def test_iso_639_3_keeps_a_code_that_marc_has_withdrawn():
    result = from_unimarc("101 07$atar$2iso639-3")
    assert lines(result, "041") == ["041 07$atar$2iso639-3"]
    assert text(result, "008")[35:38] == "|||"


@pytest.mark.parametrize(
    ("place", "country"),
    [("СПб.", "ru "), ("[Paris]", "fr "), ("London, Ont.", "|||"), ("[S.l.]", "xx ")],
)
def test_a_missing_country_is_taken_from_a_well_known_place(place, country):
    assert text(from_unimarc(f"210 ##$a{place}"), "008")[15:18] == country


def test_a_coded_country_beats_the_place():
    assert text(from_marc21(fixed(place="txu"), "260 ##$aParis :"), "102") == "US"
    assert text(from_marc21(fixed(place="|||"), "260 ##$aParis :"), "102") == "FR"


@pytest.mark.parametrize(
    ("kind", "unimarc", "marc21"),
    [
        ("am", "c2002    ", "s2002    "),
        ("as", "d1990    ", "u1990uuuu"),
        ("as", "g19901995", "d19901995"),
    ],
)
def test_the_type_of_date_suits_the_level(kind, unimarc, marc21):
    general = f"100 ##$a20010912{unimarc}u  y0frey50      ba"
    assert text(from_unimarc(general, kind=kind), "008")[6:15] == marc21


@pytest.mark.parametrize(
    ("marc21", "unimarc"), [("t20152015", "d2015    "), ("c19751974", "h19751974")]
)
def test_a_copyright_date_is_coded_where_it_differs(marc21, unimarc):
    assert text(from_marc21(fixed(dates=marc21)), "100")[8:17] == unimarc


@pytest.mark.parametrize(
    ("kind", "field", "expected"),
    [
        ("km", "116 ##$aii|bal||||bhcb||zz", ["340 ##$cgouache$detching$dengraving"]),
        ("rm", "117 ##$abgfc    a", ["655 #4$aCoins.", "340 ##$abronze$gmonochrome"]),
        ("em", "120 ##$ab||abg ccaabg", ["500 ##$aPrime meridian: Paris."]),
        ("cm", "128 ##$dbbm", ["384 ##$aB♭ minor"]),
        (
            "am",
            "140 ##$aac--y----ad----------0100",
            ["500 ##$aOrnamental letters; printer's device.", "655 #4$aSermons."],
        ),
        (
            "am",
            "141 ##$ab  a0cb $5FR-1: Rés. 4",
            [
                "563 ##$3Rés. 4$aLeather; original binding; binding worn; "
                "text block in good condition.$5FR-1"
            ],
        ),
        ("am", "141 ##$a---1d--", ["563 ##$aBound with other works; binding damaged."]),
    ],
)
def test_codes_that_marc_21_lacks_become_words(kind, field, expected):
    result = from_unimarc(GENERAL.replace("fre", "eng"), field, kind=kind)
    assert [line for line in lines(result) if line > "300"] == expected
    assert not parked(result)


def test_the_sudocs_104_fills_the_blanks_of_100():
    result = from_unimarc("100 ##$a20010912d1999" + " " * 23, "104 ##$ak$ba$cy$dba$e0$ffre")
    assert text(result, "008")[22] + text(result, "008")[28] == "ef"


def test_the_leader_names_aacr2_if_801_does():
    assert from_unimarc("801 #0$aUS$bDLC$gAACR2").leader[18] == "a"


def test_an_unknown_country_gives_way_to_the_place():
    assert text(from_marc21(fixed(place="xx "), "264 #1$aBologna :"), "102") == "IT"
    assert text(from_marc21(fixed(place="xx "), "264 #1$aSomewhere :"), "102") == "XX"


def test_a_former_german_state_is_germany():
    assert lines(from_marc21(fixed(place="xx "), "044 ##$cXA-DDDE$cXA-DE"), "102") == ["102 ##$aDE"]


@pytest.mark.parametrize(
    ("extent", "minutes"),
    [("1 DVD (01 h 07 mn 10 s)", "067"), ("2 DVD (50 min, 45 min)", "---"), ("1 DVD", "---")],
)
def test_a_running_time_is_taken_from_the_extent(extent, minutes):
    assert text(from_unimarc(f"215 ##$a{extent}", kind="gm"), "008")[18:21] == minutes


def test_no_english_note_is_made_in_a_record_in_another_language():
    result = from_unimarc("140 ##$aac--y----ad-----------0000", "141 ##$ab  a0cb ")
    assert lines(result, "500", "563", "655") == ["655 #4$aSermons."]
    assert parked(result) == ["141 ##$ab  a0cb "]
    assert [note.detail for note in result.notes] == ["MARC 21 has no code for: ornamental letters"]


def test_a_printed_book_gets_no_135_for_its_online_copy():
    result = from_marc21(fixed(), "007 cr |||||||||||")
    assert lines(result, "106", "135") == ["106 ##$ar"]
    assert ("dropped", "007") in [note[:2] for note in result.notes]


@pytest.mark.parametrize(
    ("coded", "imprint", "dates"),
    [("g2001    ", "2001-", "m20019999"), ("d9   . ..", "1999", "s1999    ")],
)
def test_the_imprint_mends_a_broken_date(coded, imprint, dates):
    general = f"100 ##$a20010912{coded}u  y0frey50      ba"
    assert text(from_unimarc(general, f"210 ##$d{imprint}"), "008")[6:15] == dates


@pytest.mark.parametrize(("titles", "modified"), [(["Dom"], "o"), (["Dom", "Дом"], " ")])
def test_a_romanized_record_lacks_no_characters(titles, modified):
    general = "100 ##$a20010912d1999    u  y1frea50      ca"
    result = from_unimarc(general, *[f"200 1#$a{title}" for title in titles])
    assert text(result, "008")[38] == modified


def test_a_record_was_not_entered_in_the_future():
    assert text(from_marc21(fixed().replace("010912", "590101")), "100")[:8] == "19590101"
