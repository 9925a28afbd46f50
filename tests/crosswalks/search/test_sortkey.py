import pytest

from crosswalks.query.tree import Term
from crosswalks.search.sortkey import filing, sort_value
from crosswalks.search.summary import summary_of
from tests.support.records import record


def value(key, flavour, *lines, **options):
    return sort_value(record(flavour, *lines, **options), key, Term("title", "x"))


@pytest.mark.parametrize(
    ("flavour", "line", "expected"),
    [
        ("marc21", "245 14$aThe Trial :$ba novel /$cKafka.", "trial a novel"),
        ("marc21", "245 12$aL'Étranger", "etranger"),
        ("marc21", "245 14$aHē Ilias", "ilias"),
        ("marc21", "245 14$aTrial", "trial"),
        ("marc21", "245 12$aالكتاب", "کتاب"),
        ("unimarc", "200 1#$a\x88Le \x89procès$fKafka", "proces"),
        ("unimarc", "200 1#$a<<Il >>processo", "processo"),
        ("unimarc", "001 no title", ""),
    ],
)
def test_a_title_files_without_its_article(flavour, line, expected):
    assert value("title", flavour, line) == filing(expected)


def test_a_name_files_alike_in_both_flavours_and_the_main_one_leads():
    marc21 = value("name", "marc21", "700 1#$aAdams, A.", "100 1#$aKafka, Franz,$d1883-1924.")
    assert marc21 == value("name", "unimarc", "700 #1$aKafka$bFranz") == "kafka franz"


def test_an_authority_record_files_by_its_heading():
    leader = "00000nz  a2200000n  4500"
    assert value("title", "marc21", "150 ##$aPoetry", leader=leader) == "poetry"


def test_persian_files_in_the_order_of_its_alphabet():
    names = [
        "آب",
        "باد",
        "پدر",
        "تار",
        "چاه",
        "حال",
        "ژاله",
        "كار",
        "گل",
        "لب",
        "وزن",
        "هوا",
        "يار",
    ]
    assert sorted(names, key=filing) == names != sorted(names)


@pytest.mark.parametrize(
    ("flavour", "lines", "expected"),
    [
        ("marc21", ["008 990101s1998    xx", "260 ##$c2001"], 1998),
        ("marc21", ["008 990101nuuuu    xx", "264 #1$cc1985."], 1985),
        ("marc21", ["008 990101q19uu    xx"], 1900),
        ("marc21", ["008 990101s1400    xx"], 1400),
        ("marc21", ["008 990101s9999    xx"], None),
        ("unimarc", ["100 ##$a20010101d1972    "], 1972),
        ("iranmarc", ["100 ##$a13800101d1377    "], 1998),
        ("iranmarc", ["210 ##$d۱۳۶۸"], 1989),
        ("unimarc", ["210 ##$d۱۲۶۰ق"], 1844),
        ("iranmarc", ["210 ##$d1383 = 2005"], 2005),
    ],
)
def test_the_year_is_gregorian(flavour, lines, expected):
    assert summary_of(record(flavour, *lines)).year == expected
