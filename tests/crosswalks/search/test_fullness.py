import pytest

from crosswalks.marc.convert import convert
from crosswalks.search.fullness import fullness
from tests.support.records import record

BRIEF = ["100 1#$aAusten, Jane", "245 10$aEmma", "260 ##$aLondon :$bPenguin,$c2003"]
ADDITIONS = [
    "082 04$a823.7",
    "300 ##$a474 p. ;$c20 cm",
    "490 0#$aPenguin classics",
    "650 #0$aYoung women$vFiction",
    "700 1#$aStafford, Fiona",
]


def book(*lines, status="n", level=" "):
    return record(
        "marc21", *sorted([*BRIEF, *lines]), leader=f"00000{status}am a2200000{level}i 4500"
    )


@pytest.mark.parametrize("line", ADDITIONS)
def test_what_a_cataloguer_would_have_to_add_counts(line):
    assert fullness(book(line)) > fullness(book())


@pytest.mark.parametrize(
    "line", ["300 ##$ap. cm.", "590 ##$aSigned", "949 ##$aStacks", "700 1#$aOwner, Ann$5UkOxU"]
)
def test_local_fields_and_placeholders_do_not(line):
    assert fullness(book(line)) == fullness(book())


def test_length_does_not_outweigh_subjects_and_classification():
    notes = [f"500 ##$aNote {number}" for number in range(50)]
    assert fullness(book(*notes)) < fullness(book(ADDITIONS[0], ADDITIONS[3]))


def test_the_encoding_level_counts_and_a_deleted_record_comes_last():
    records = [book(*ADDITIONS, status="d"), book(level="8"), book(level="7"), book()]
    points = [fullness(each) for each in records]
    assert points == sorted(set(points))


def test_a_record_is_as_full_in_another_flavour():
    assert fullness(convert(book(*ADDITIONS), "unimarc")) == fullness(book(*ADDITIONS))
