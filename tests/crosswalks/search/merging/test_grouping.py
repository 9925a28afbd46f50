import random

import pytest

from crosswalks.record import Field, Record
from crosswalks.search.fullness import fullness
from crosswalks.search.merging import grouping
from crosswalks.search.summary import summary_of
from crosswalks.search.works import work_labels
from tests.support.merging import groups
from tests.support.records import record


def poems(number, author="Keats", publisher="Dent", extent="200 p.", part=""):
    return record(
        "marc21",
        f"001 {number}",
        f"100 1#$a{author}",
        f"245 10$aPoems{part}",
        f"260 ##$aLondon :$b{publisher},$c2003",
        f"300 ##$a{extent}",
    )


@pytest.fixture
def comparisons(monkeypatch):
    made, same_edition = [], grouping.same_edition
    monkeypatch.setattr(
        grouping, "same_edition", lambda *pair: made.append(1) or same_edition(*pair)
    )
    return made


@pytest.mark.parametrize(
    ("element", "pattern"),
    [("author", "A{}"), ("publisher", "P{}"), ("extent", "{}00 p."), ("part", ".$n{}")],
)
def test_duplicates_are_found_in_a_crowd_with_one_title(comparisons, element, pattern):
    records = [poems(n, **{element: pattern.format(n % 100 + 1)}) for n in range(200)]
    assert groups(records) == [[n, n + 100] for n in range(100)]
    assert len(comparisons) < 20 * len(records)


def test_any_number_of_holders_make_one_group(comparisons):
    assert groups([poems(n) for n in range(100)]) == [list(range(100))]
    assert len(comparisons) < 10 * 100


def test_a_record_that_agrees_with_two_editions_does_not_join_them():
    records = [poems(1, extent="1 v."), poems(2, extent="200 p."), poems(3, extent="300 p.")]
    assert groups(records) == [[0, 1]]


def test_identical_records_merge_however_little_they_say():
    lines = [["001 7"], ["001 8", "245 00$aPoems"]] * 2
    assert groups([record("marc21", *each) for each in lines]) == [[0, 2], [1, 3]]


def test_no_text_in_any_field_causes_an_error():
    chance = random.Random(1)
    pieces = "| |.| : | = | / |(|[|1|²|۲|1:25 000|v.|The|and|ال|\x98|\x9c|Ode|s|1999|p.|中|\u0301"
    tags = "008 020 024 028 100 130 200 210 215 225 240 245 250 255 260 300 454 490 500 700 773"

    def anything():
        return "".join(chance.choices([*pieces.split("|"), "9" * 5000], k=chance.randrange(4)))

    for _ in range(15):
        flavour, codes = (
            chance.choice(["marc21", "iranmarc"]),
            chance.choice("acegj") + chance.choice("mmsa"),
        )
        fields = [
            Field.of(tag, chance.choice(["14", "  "]), [(c, anything()) for c in "abcdehinptv"])
            for tag in tags.split()
        ]
        records = [Record(f"00000n{codes}", chance.sample(fields, 19), flavour) for _ in range(4)]
        assert all(len(group) > 1 for group in groups(records))
        assert all(work_labels([summary_of(each) for each in records]))
        assert all(fullness(each) > 0 for each in records)
