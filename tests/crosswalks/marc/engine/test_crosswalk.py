"""Local fields and input that breaks its own format."""

import pytest

from crosswalks.record import Note
from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines


def test_local_fields_and_subfields_are_dropped_and_counted():
    found = converted("marc21", "090 ##$aQA76", "590 ##$aOurs", "952 ##$pB1", "650 #4$aBees.$942")
    assert lines(found, "090", "590", "606", "886", "952") == ["606 ##$aBees"]
    assert [note for note in found.notes if note.kind == "dropped"] == [
        Note("dropped", "090", "local field"),
        Note("dropped", "590", "local field"),
        Note("dropped", "952", "local field"),
        Note("dropped", "650", "local subfield $9"),
    ]


def test_a_target_may_keep_them():
    assert as_unimarc("952 ##$pB1", "650 #4$aBees.$942", keep_local=True) == [
        "606 ##$aBees$942",
        "952 ##$pB1",
    ]


def test_a_kept_local_tag_is_never_written_as_a_standard_field():
    assert as_marc21("490 ##$aOurs", keep_local=True) == ["886 2#$2unimarc$a490$b  $aOurs"]


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("011 9x$a0006-2006", ["022 ##$a0006-2006"]),
        ("300 12$aOne$aTwo", ["500 ##$aOne. Two."]),
        ("676 ##$a100$a200", ["082 04$a100", "082 04$a200"]),
        ("606 ##$xHistory", ["650 #4$aHistory."]),
        ("300 ##$a ", []),
        ("305 ##", []),
        ("777 ##$aWhat", ["886 2#$2unimarc$a777$b  $aWhat"]),
    ],
)
def test_an_invalid_field_gives_a_valid_one(field, expected):
    assert as_marc21(field) == expected


def test_a_note_that_may_not_repeat_overflows_into_the_general_note():
    assert as_unimarc("508 ##$aCamera, Ann Lee.", "508 ##$aMusic, Bo Ek.") == [
        "300 ##$aMusic, Bo Ek",
        "322 ##$aCamera, Ann Lee",
    ]


def test_the_same_field_is_written_once():
    assert as_marc21("517 1#$aBBF", "532 10$aBBF") == ["246 3#$aBBF"]
