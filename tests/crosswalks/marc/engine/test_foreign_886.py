import pytest

from crosswalks.marc.convert import convert
from crosswalks.options import Options
from crosswalks.record import Note
from tests.support.conversion import as_marc21, as_unimarc, converted, there_and_back
from tests.support.records import lines, record


def test_a_field_with_no_mapping_is_parked_whole_and_reported():
    found = converted("marc21", "018 ##$a0856-A-01")
    assert lines(found, "886") == ["886 2#$2marc21$a018$b  $a0856-A-01"]
    assert [note[:2] for note in found.notes if note.tag == "018"] == [("parked", "018")]


def test_a_subfield_with_no_mapping_is_parked_beside_the_first_that_has_one():
    found = converted("unimarc", "510 1#$aPopular music$eA history$zeng")
    assert lines(found, "246", "886") == [
        "246 31$aPopular music :$bA history",
        "886 2#$2unimarc$a510$b1 $aPopular music$zeng",
    ]
    assert Note("parked", "510", "no place for $z") in found.notes


@pytest.mark.parametrize(
    ("flavour", "fields"),
    [
        ("marc21", ["018 ##$a0856-A-01", "866 30$80$av.1-10"]),
        ("marc21", ["246 3#$aHits$5DLC"]),
        ("marc21", ["776 0#$tHits$w(DLC)1$w(OCoLC)2"]),
        ("marc21", ["773 0#$tHits$gv. 1$rR-1", "773 0#$tHits$gv. 2$rR-2"]),
        ("marc21", ["773 0#$tHits$gv. 1", "773 0#$tHits$gv. 2$rR-2"]),
        ("marc21", ["600 10$aLee, Ann,$edepicted."]),
        ("marc21", ["600 10$aLee, Ann.$tOdes.", "600 12$aLee, Ann.$tSongs."]),
        ("marc21", ["773 0#$tNature$gVol. 3, p. 2$q3<2"]),
        ("unimarc", ["454 #1$1001123$1700 1$aAusten$bJane$150010$aEmma$1606  $aBees"]),
        ("marc21", ["583 ##$aappraised", "583 0#$aappraised$c1990"]),
        ("unimarc", ["670 ##$b123$cString", "802 ##$a07"]),
        ("unimarc", ["510 1#$aPopular music$zeng", "686 ##$a81.07$2rubbk$vLBC"]),
    ],
)
def test_parked_data_is_restored(flavour, fields):
    assert there_and_back(flavour, *fields) == fields


def test_an_edit_made_meanwhile_survives():
    edited = record(
        "marc21",
        "245 00$aTitle.",
        "246 31$aPopular music :$ba new subtitle",
        "886 2#$2unimarc$a510$b1 $aPopular music$zeng",
    )
    assert lines(convert(edited, "unimarc"), "510", "886") == [
        "510 1#$aPopular music$ea new subtitle$zeng"
    ]


def test_a_third_formats_886_stays_as_it_is():
    foreign = "886 2#$2ukmarc$a690$b00$zx"
    assert as_unimarc(foreign) == as_marc21(foreign) == [foreign]


def test_what_would_make_the_record_invalid_stays_parked():
    assert there_and_back("marc21", "245 00$aOne.", "245 00$aTwo.") == [
        "245 00$aOne.",
        "886 2#$2marc21$a245$b00$aTwo.",
    ]


def test_a_relation_to_a_work_is_not_given_to_its_author():
    related = "700 1#$iBased on:$aHugo, Victor,$d1802-1885.$tOdes."
    assert there_and_back("marc21", related) == ["700 1#$aHugo, Victor,$d1802-1885."]
    assert as_unimarc(related)[0] == "311 ##$aBased on: Hugo, Victor, 1802-1885. Odes"


def test_a_field_of_punctuation_alone_is_not_parked():
    assert as_unimarc("546 ##$a.") == []


def test_a_whole_field_is_not_merged_into_one_that_begins_like_it():
    edited = record(
        "marc21", "245 00$aT.", "490 0#$aFolio junior", "886 2#$2unimarc$a225$b1 $aFolio"
    )
    assert lines(convert(edited, "unimarc"), "225") == ["225 1#$aFolio junior", "225 1#$aFolio"]


@pytest.mark.parametrize(
    ("flavour", "fields", "leader", "to"),
    [
        ("unimarc", ["200 1#$aT$zfre", "830 ##$aChecked"], None, "marc21"),
        ("marc21", ["245 00$aT.", "018 ##$a1", "583 0#$aappraised"], None, "iranmarc"),
        ("marc21", ["100 1#$aRoy", "885 ##$ax"], "00000nz  a2200000n  4500", "unimarc"),
        ("marc21", ["852 ##$aDLC", "883 ##$ax"], "00000nx  a22000001n 4500", "unimarc"),
    ],
)
def test_with_drop_there_is_no_886_and_the_report_names_the_same_data(flavour, fields, leader, to):
    source = record(flavour, *fields, leader=leader)
    kept, dropped = convert(source, to), convert(source, to, Options(unmapped="drop"))
    assert lines(kept, "886")
    assert dropped.fields == [field for field in kept.fields if field.tag != "886"]
    assert [note[1:] for note in dropped.notes] == [note[1:] for note in kept.notes]
    assert "parked" not in {note.kind for note in dropped.notes}


def test_an_unknown_choice_for_unmapped_is_refused():
    with pytest.raises(ValueError, match="use keep or drop"):
        Options(unmapped="lose")
