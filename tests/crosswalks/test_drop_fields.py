import pytest

from crosswalks import render
from crosswalks.drop_fields import without
from crosswalks.options import Options, Output
from crosswalks.record import FLAVOURS
from tests.support.records import record

CASES = [
    ("marc21", "541", "880 ##$6541-01/(N$aSecret", None),
    ("marc21", "5XX", "880 ##$aSecret$6\u200f500-00/(3/r", None),
    ("marc21", "541$a", "880 ##$6541-01$aSecret$d1990", "880 ##$6541-01$d1990"),
    ("marc21", "541$a", "880 ##$6541-01$aSecret", None),
    ("marc21", "XXX$6 500$a", "880 ##$6500-01$aSecret$5X", "880 ##$5X"),
    ("marc21", "9XX", "886 2#$2unimarc$a995$b##$fSecret", None),
    ("marc21", "9XX", "886 2#$a995$2unimarc$b##$fSecret", None),
    ("marc21", "009", "886 1#$2unimarc$a009$bSecret", None),
    (
        "marc21",
        "317$a$b",
        "886 2#$2unimarc$a317$b##$aSecret$bSecret$5X",
        "886 2#$2unimarc$a317$b##$5X",
    ),
    ("marc21", "317$a", "886 2#$2unimarc$a317$b##$aSecret", None),
    ("marc21", "9XX", "886 2#$2unimarc$a461$b#1$1995##$fSecret", None),
    ("unimarc", "541", "886 2#$2marc21$a880$b##$6541-01$aSecret", None),
    ("unimarc", "9XX", "461 #1$1995##$fSecret$12001#$aSet", "461 #1$12001#$aSet"),
    ("unimarc", "001", "461 #1$1001Secret$12001#$aSet", "461 #1$12001#$aSet"),
    (
        "unimarc",
        "700$f",
        "604 ##$1700#1$aLee$fSecret$15001#$fOpen",
        "604 ##$1700#1$aLee$15001#$fOpen",
    ),
    ("unimarc", "200$a", "423 #1$12001#$aSecret", None),
    ("unimarc", "700", "790 #1$6a01700$7ba$aSecret", None),
    ("iranmarc", "852", "481 #1$12001#$aSet$1852##$jSecret", "481 #1$12001#$aSet"),
]


@pytest.mark.parametrize(("flavour", "patterns", "line", "left"), CASES)
def test_a_field_under_another_tag_follows_the_rule_of_its_own(flavour, patterns, line, left):
    kept = without(record(flavour, line), tuple(patterns.split()))
    assert kept.fields == (record(flavour, left).fields if left else [])
    assert [(note.kind, note.tag) for note in kept.notes] == [("dropped", line[:3])]


@pytest.mark.parametrize(("flavour", "patterns", "line", "_"), CASES)
def test_it_leaves_in_no_flavour_or_schema(flavour, patterns, line, _):
    source = record(flavour, "005 1", "245 00$aT" if flavour == "marc21" else "200 1#$aT", line)
    options = Options(drop_fields=tuple(patterns.split()), keep_local=True)
    outputs = [Output("marcxchange", each) for each in FLAVOURS]
    for output in [*outputs, *map(Output, ["dc", "mods", "ead", "isbd", "json"])]:
        assert b"Secret" not in render.render(source, output, options).data


@pytest.mark.parametrize(
    ("flavour", "line"),
    [
        ("marc21", "880 10$6245-01$a952"),
        ("marc21", "700 1#$aLee$1952"),
        ("marc21", "886 2#$2unimarc$a802$b##$a952"),
        ("unimarc", "700 #1$6a01952$aLee"),
        ("unimarc", "461 #1$1001952$12001#$a952"),
    ],
)
def test_text_that_only_looks_like_a_tag_stays(flavour, line):
    source = record(flavour, line)
    assert without(source, ("9XX",)) is source


def test_endless_nesting_is_withheld():
    nested = "886 2#" + "$2x$a886$b2#" * 2000 + "$2x$a952$b##$aSecret"
    assert without(record("marc21", nested), ("952",)).fields == []
