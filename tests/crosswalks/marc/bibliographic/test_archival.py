import pytest

from crosswalks.marc.convert import convert
from crosswalks.marc.engine.facts import is_archival
from crosswalks.options import Options
from crosswalks.schemas import ead
from tests.support.conversion import as_marc21
from tests.support.records import lines, record
from tests.support.schemas import ARCHIVAL, parsed, texts

ITEM = "00000nbm2a2200000   450 "
SERIES = "00000nbc2a2200000   450 "
FONDS = "00000nbc1a2200000   450 "


def unit(*fields, leader=ITEM, flavour="unimarc"):
    title = [] if any(field.startswith("200") for field in fields) else ["200 1#$aPapers"]
    return record(flavour, *sorted([*fields, *title], key=lambda each: each[:3]), leader=leader)


def marc21(*fields, **keywords):
    return convert(unit(*fields, **keywords), "marc21")


def unimarc(*fields):
    return convert(record("marc21", "245 00$aPapers.", *fields, leader=ARCHIVAL), "unimarc")


def guessed(found):
    return {note.tag: note.detail for note in found.notes if note.kind == "guessed"}


BOTH_WAYS = [
    ("210 ##$h1906-1925", "260 ##$c1906-1925."),
    ("303 ##$aFonds", "351 ##$cFonds."),
    ("215 ##$a12 boxes$cphotographs$e1 map", "300 ##$a12 boxes :$bphotographs +$e1 map"),
    ("700 #1$aDihkhudā$bʻAlī Akbar", "100 1#$aDihkhudā, ʻAlī Akbar."),
    ("710 02$aMajlis", "110 2#$aMajlis."),
    ("710 12$aTehran Conference", "111 2#$aTehran Conference."),
    ("720 ##$aQajar", "100 3#$aQajar."),
    ("304 ##$aFounded in 1906", "545 ##$aFounded in 1906."),
    ("317 ##$aKept by the family$5NLAI", "561 ##$aKept by the family.$5NLAI"),
    ("345 ##$aGift of the heirs", "541 ##$aGift of the heirs."),
    ("330 ##$aLetters and deeds.", "520 2#$aLetters and deeds."),
    (
        "318 ##$aAppraised$c2001$rDuplicates destroyed",
        "583 ##$aAppraised$c2001$zDuplicates destroyed",
    ),
    ("326 ##$aNo more are expected", "584 ##$aNo more are expected."),
    ("313 ##$aBy date", "351 ##$aBy date."),
    ("310 ##$aOpen to all", "506 ##$aOpen to all."),
    ("337 ##$aFragile", "538 ##$aFragile."),
    ("321 ##$aPrinted inventory", "555 0#$aPrinted inventory."),
    ("324 ##$aGolestan Palace", "535 1#$aGolestan Palace"),
    ("325 ##$aAlso on microfilm", "530 ##$aAlso on microfilm."),
    ("311 ##$aSee the court papers", "544 ##$nSee the court papers."),
    ("306 ##$aPrinted in Asnād", "510 3#$aPrinted in Asnād"),
    ("300 ##$aSome leaves are torn", "500 ##$aSome leaves are torn."),
    ("830 ##$aDescribed from a list", "583 ##$zDescribed from a list"),
    ("852 ##$aNLAI$j240/1", "852 ##$aNLAI$h240/1"),
]


@pytest.mark.parametrize(("left", "right"), BOTH_WAYS)
@pytest.mark.parametrize("flavour", ["unimarc", "iranmarc"])
def test_an_element_to_marc21(left, right, flavour):
    assert lines(marc21(left, flavour=flavour), right[:3], "886") == [right]


@pytest.mark.parametrize(("left", "right"), BOTH_WAYS)
def test_an_element_to_unimarc(left, right):
    assert lines(unimarc(right), left[:3], "886") == [left]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("934 ##$aSeries", ["351 ##$cSeries."]),
        ("307 ##$aFaded", ["538 ##$aFaded."]),
        ("320 ##$aIndex in box 1", ["555 0#$aIndex in box 1."]),
        ("310 ##$aOpen$9No copying", ["506 ##$aOpen.", "540 ##$aNo copying."]),
        ("310 ##$9No copying", ["540 ##$aNo copying."]),
    ],
)
def test_older_practice_and_alternative_fields(left, right):
    assert lines(marc21(left), "351", "506", "538", "540", "555", "886") == right


def test_titles_language_and_rules():
    found = marc21("101 0#$aper", "500 11$aDeeds", "801 #0$aIR$bNLAI$gisadg")
    assert (found.first("245", "a"), found.first("130", "a")) == ("Papers.", "Deeds.")
    assert (found.first("041", "a"), found.first("040", "e")) == ("per", "isadg")
    assert (
        marc21("501 0#$aLetters", "700 #0$aJāmī").select(("240", "243"))[0].first("a") == "Letters"
    )


def test_the_dates_of_the_unit_are_coded():
    found = marc21("210 ##$h۱۳۰۵-۱۳۲۰", flavour="iranmarc")
    assert found.control("008")[7:15] == "19261941"
    assert marc21("210 ##$h1906-1925", leader=FONDS).control("008")[7:15] == "19061925"


def test_dates_in_the_title_are_the_dates_of_the_unit():
    source = record("marc21", "245 00$aPapers,$f1900-2007$g(bulk 1940-1991).", leader=ARCHIVAL)
    assert lines(convert(source, "unimarc"), "200", "210") == [
        "200 1#$aPapers",
        "210 ##$h1900-2007$h(bulk 1940-1991)",
    ]


def test_the_date_of_description_has_no_place():
    found = marc21("910 ##$f13900101", flavour="iranmarc")
    assert "13900101" not in str(found)


def test_a_field_that_serves_two_elements_is_reported():
    found = guessed(marc21("300 ##$aA note", "325 ##$aMicrofilm"))
    assert "read as a note" in found["300"]
    assert "read as the location of copies" in found["325"]
    reproduction = unimarc("540 ##$aNo copying.")
    assert lines(reproduction, "325") == ["325 ##$aNo copying"]
    assert "540" in guessed(reproduction)


@pytest.mark.parametrize(
    ("right", "left"),
    [
        (
            "351 ##$cSeries$aIn 3 parts;$bby date.",
            ["303 ##$aSeries", "313 ##$aIn 3 parts; by date"],
        ),
        ("541 ##$cGift;$aThe heirs;$d1990.", ["345 ##$aGift; The heirs; 1990"]),
        ("535 2#$3Letters$aNLAI$bTehran", ["325 ##$aLetters: NLAI, Tehran"]),
        ("504 ##$aHas a bibliography.", ["300 ##$aHas a bibliography"]),
    ],
)
def test_subfields_that_unimarc_lacks_run_on(right, left):
    assert lines(unimarc(right), "300", "303", "313", "325", "345", "886") == left


@pytest.mark.parametrize(
    ("flavour", "leader", "expected"),
    [
        ("marc21", ARCHIVAL, True),
        ("marc21", "00000npc a2200000 i 4500", False),
        ("unimarc", ITEM, True),
        ("iranmarc", "00000nmc0a2200000   450 ", True),
        ("unimarc", "00000nam0a2200000   450 ", False),
        ("unimarc", "00000nbm0 2200000   450 ", False),
    ],
)
def test_which_records_are_archival(flavour, leader, expected):
    found = record(flavour, leader=leader)
    assert is_archival(found, Options()) is expected
    assert is_archival(found, Options(archival=True))


def test_in_a_serial_326_is_a_frequency():
    serial = unit("326 ##$aMonthly", leader="00000nas0a2200000   450 ")
    assert [field.tag for field in convert(serial, "marc21").select(("310", "584"))] == ["310"]
    found = convert(serial, "marc21", Options(archival=True))
    assert [field.tag for field in found.select(("310", "584"))] == ["584"]


def test_a_converted_record_is_still_archival():
    assert is_archival(marc21(), Options())
    assert is_archival(unimarc(), Options())


@pytest.mark.parametrize(
    ("leader", "tag", "to"),
    [
        (ITEM, "461", "773"),
        (ITEM, "462", "773"),
        (ITEM, "463", "773"),
        (ITEM, "464", "774"),
        (SERIES, "462", "773"),
        (SERIES, "463", "774"),
        (FONDS, "462", "774"),
    ],
)
@pytest.mark.parametrize("link", ["$0R7$tCourt", "$1001R7$12001 $aCourt"])
def test_the_hierarchy_survives_in_both_techniques(leader, tag, to, link):
    found = marc21(f"{tag} #1{link}", leader=leader)
    [field] = found.select(("773", "774"))
    assert (field.tag, field.first("t").rstrip("."), field.first("w")) == (to, "Court", "R7")
    [again] = convert(found, "unimarc").select(("461", "462", "463", "464", "311"))
    assert (again.tag, again.first("t"), again.first("0")) == (tag, "Court", "R7")


def test_a_whole_is_also_a_related_unit_unless_a_note_says_so():
    assert lines(marc21("461 #1$0F$tCourt"), "544") == ["544 1#$dCourt."]
    assert lines(marc21("311 ##$aPart of Court", "461 #1$0F$tCourt"), "544") == [
        "544 ##$nPart of Court."
    ]


def test_a_unimarc_file_becomes_one_finding_aid():
    agency = "801 #0$aIR$bNLAI"
    file = [
        unit("001 I", "200 1#$aنامه", "303 ##$aسند", "461 #1$0F", "462 #1$0S", agency),
        unit("001 F", "200 1#$aدربار", "303 ##$aفوند", agency, leader=FONDS),
        unit("001 S", "200 1#$aمکاتبات", "303 ##$aسری", "461 #1$0F$tدربار", agency, leader=SERIES),
    ]
    root = parsed("".join(ead.nest(convert(each, "marc21") for each in file)))
    assert texts(root, "archdesc/dsc/c/c/did/unittitle") == ["نامه"]
    assert texts(root, "//@level") == ["fonds", "series", "item"]
    assert texts(root, "//relatedmaterial") == []


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (["500 10$aDeeds"], ["130 0#$aDeeds."]),
        (["501 0#$aLetters", "720 ##$aQajar"], ["100 3#$aQajar.", "240 10$aLetters"]),
        (["303 ##$aSeries", "313 ##$aBy date"], ["351 ##$cSeries;$aBy date."]),
        (["303 ##$aSeries", "463 #1$0p"], ["351 ##$cSeries.", "774 0#$7|||m$wp"]),
        (["303 ##$aItem", "463 #1$0p"], ["351 ##$cItem.", "773 0#$7|||m$wp"]),
        (
            ["303 ##$aFile", "463 #1$0p", "464 #1$0a"],
            ["351 ##$cFile.", "773 0#$7|||m$wp", "774 0#$wa"],
        ),
        (["303 ##$aFonds", "462 #1$0s"], ["351 ##$cFonds.", "774 0#$7|||d$ws"]),
    ],
)
def test_titles_levels_and_the_way_that_links_point(fields, expected):
    assert as_marc21(*fields, archival=True) == expected
