import pytest

from crosswalks.errors import NotConvertible
from crosswalks.formats import iso2709
from crosswalks.marc.convert import convert
from crosswalks.record import Note, Record
from tests.support.conversion import as_marc21, converted
from tests.support.records import lines, record


@pytest.mark.parametrize("flavour", ["marc21", "unimarc", "iranmarc"])
def test_a_record_in_the_flavour_asked_for_is_untouched(flavour):
    source = record(flavour, "999 xx$a not valid ")
    assert convert(source, flavour) is source


@pytest.mark.parametrize(
    ("kind", "named"), [("w", "classification"), ("q", "community information")]
)
def test_a_kind_of_record_with_no_crosswalk_is_refused_by_name(kind, named):
    source = record("marc21", "001 1", leader=f"00000n{kind}  a2200000n  4500")
    assert convert(source, "marc21") is source
    with pytest.raises(NotConvertible, match=f"a {named} record .* ask for it in MARC 21") as error:
        convert(source, "unimarc")
    assert (error.value.bib1, error.value.sru) == (238, 67)


@pytest.mark.parametrize(
    ("flavour", "named"), [("intermarc", "INTERMARC"), ("unknown", "neither MARC 21 nor UNIMARC")]
)
def test_an_unknown_format_is_refused_by_name(flavour, named):
    with pytest.raises(NotConvertible, match=named):
        convert(record(flavour, "245 1#$aTitre"), "marc21")


def test_an_unknown_destination_lists_the_known():
    with pytest.raises(NotConvertible, match="marc21, unimarc, iranmarc"):
        convert(record("marc21"), "danmarc")


def test_the_source_is_not_changed_and_its_notes_are_kept():
    plain = record("unimarc", "200 1#$aTitle", "995 ##$fB1")
    note = Note("repaired", "LDR", "wrong length")
    source = Record(plain.leader, list(plain.fields), "unimarc", (note,))
    found = convert(source, "marc21")
    assert source.fields == plain.fields
    assert found.notes[0] == note
    assert found.flavour == "marc21"


# Faults that the users of other converters have reported.


def test_non_sort_markers_do_not_show_in_titles():
    assert as_marc21("200 1#$a\x88Le \x89monde$e\x98un \x9cjournal") == [
        "245 03$aLe monde :$bun journal."
    ]


def test_a_publication_statement_in_both_210_and_214_is_written_once():
    assert as_marc21("210 ##$aParis$cSeuil$d2020", "214 #0$aParis$cSeuil$dDL 2020") == [
        "264 #1$aParis :$bSeuil,$cDL 2020."
    ]


def test_switzerland_is_not_china():
    assert converted("unimarc", "102 ##$aCH").control("008")[15:18] == "sz "
    fixed = "008 200101s2020    ch " + " " * 17 + "chi d"
    assert converted("marc21", fixed).first("102", "a") == "TW"


def test_an_isbn_is_not_lost_whatever_stands_beside_it():
    assert as_marc21("010 ##$bbr.$a2-07-036002-4", "010 ##$z978-2-07-036002-0") == [
        "020 ##$a2070360024$q(br.)",
        "020 ##$z9782070360020",
    ]


def test_a_name_without_its_first_subfield_does_not_stop_the_record():
    found = converted("unimarc", "700 #1$bAlbert$4070", "701 #1$3123$4070", "702 #1$9Camus")
    assert lines(found, "100", "700") == ["100 1#$aAlbert.$4aut"]
    assert [note.tag for note in found.notes if note.kind == "parked"] == ["701", "702"]


def test_an_lccn_does_not_become_an_isbn():
    written = iso2709.write(record("marc21", "010 ##$a  2014043016", "245 00$aTitle."))
    found = convert(iso2709.read(written), "unimarc")
    assert lines(found, "010", "020") == ["020 ##$aUS$b2014043016"]
    assert iso2709.read(iso2709.write(found)).flavour == "unimarc"


def test_the_source_librarys_items_and_links_are_not_imported():
    assert as_marc21("995 ##$fB1", "700 #1$aCamus$9123") == ["100 1#$aCamus."]
