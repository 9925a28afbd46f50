"""Each search is put to the index and to the matcher, which must agree."""

import pytest

from crosswalks.query import cql
from crosswalks.query.tree import Term
from crosswalks.search import matcher
from tests.adapters.embedded.test_catalog import export, ids, over
from tests.support.records import record

DELETED = "00000dam a2200000 i 4500"
FRENCH = "008 200101s2001    fr            000 0 fre d"
BOOKS = [
    record("marc21", "001 q1", "245 10$aReading the Qurʼān"),
    record("marc21", "001 q2", "245 14$aThe Qur’an today"),
    record("unimarc", "001 q3", "200 1#$aQuran studies"),
    record("marc21", "001 g", "100 1#$aO'Brien, Pat", "245 12$aA gardener's year"),
    record("marc21", "001 s1", "245 10$aSalt & pepper"),
    record("marc21", "001 s2", "245 10$aSalt and pepper"),
    record("marc21", "001 s3", "245 10$aSalt, pepper"),
    record("unimarc", "001 s4", "200 1#$aSel & poivre"),
    record("unimarc", "001 s5", "200 1#$aSel et poivre"),
    record("marc21", "001 p1", FRENCH, "245 14$aThe photo club"),
    record("unimarc", "001 p2", "200 1#$a\x98Il \x9cphoto club"),
    record("unimarc", "001 p3", "101 0#$afre", "200 1#$aLe photo club", "225 2#$aL'œil vif"),
    record("unimarc", "001 p4", "101 0#$aeng", "200 1#$aDie photo club"),
    record("unimarc", "001 p5", "200 1#$a<<Der >>photo club"),
    record("marc21", "001 a1", "245 10$aالتاريخ الكبير"),
    record("marc21", "001 a2", "245 10$aتاریخ کبیر"),
    record("marc21", "001 a3", "245 10$aكتاب الله"),
    record("marc21", "001 h", "245 11$aהמדריך לתנ״ך"),
    record("marc21", "001 o1", "035 ##$a(OCoLC)ocm01234567", "019 ##$a777", "245 10$aT"),
    record("marc21", "001 ocn987654321", "010 ##$an  79021164 ", "245 10$aT"),
    record("unimarc", "001 l", "020 ##$aUS$b85-12345", "200 1#$aT"),
]
CASES = {
    "q1 q2 q3": ["dc.title=quran", "qur'an", "dc.title=Qurʼān", "dc.title=qur‘an*"],
    "q1": ['dc.title adj "the qur\'an^"'],
    "g": [
        *["gardeners", "gardener", "gardener’s", 'dc.title="^gardeners year"', "dc.creator=obrien"],
        *["bib.name =/bib.role=aut obrien", "dc.title=gardener's prox/distance<=2 dc.title=year"],
    ],
    "s1": ['dc.title="salt und pepper"'],
    "s1 s2": [
        '"salt" and "and" and "pepper"',
        'dc.title="salt and pepper"',
        'dc.title=="salt and pepper"',
    ],
    "s1 s2 s3": ['dc.title="salt & pepper"', 'dc.title adj "salt & pepper"'],
    "s4 s5": ['"sel et poivre"', 'dc.title adj "sel et poivre"', 'dc.title=="sel & poivre"'],
    "p1 p2 p3 p5": ['dc.title="^photo club"', 'dc.title=="photo club"'],
    "p1": ['dc.title="^the photo"'],
    "p3": ['bath.seriesTitle="^oeil"'],
    "a1 a2": ["تاريخ", "التاريخ", 'dc.title=="تاریخ الکبیر"', "dc.title=تاری*"],
    "h": ['dc.title="^מדריך"', "לתנך"],
    "o1": [
        *['dc.identifier="(OCoLC)1234567"', "dc.identifier=ocm01234567", "local.oclc=1234567"],
        *["1234567", "ocm1234567", "local.oclc=777"],
    ],
    "ocn987654321": ["dc.identifier=987654321", "n79-21164", 'dc.identifier="n 79021164"'],
    "l": ["bath.lccn=85012345", "bath.lccn=۸۵-۱۲۳۴۵", "85012345"],
    "": [
        'dc.title="^club"',
        "له",
        'dc.title adj "salt in pepper"',
        "dc.title=et and dc.title=salt",
    ],
}


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    return over(export(tmp_path_factory.mktemp("typed") / "books.mrc", BOOKS))


@pytest.mark.parametrize(("expected", "query"), [(k, q) for k, some in CASES.items() for q in some])
async def test_searches(catalog, expected, query):
    assert await ids(catalog, query) == expected
    test = matcher.prepared(cql.parse(query).root)
    assert [book.identifier for book in BOOKS if matcher.matches(test, book)] == expected.split()


async def test_a_deletion_withdraws_earlier_records_of_its_number_and_agency(tmp_path):
    books = [
        record("marc21", "001 7", "245 10$aOld gazetteer"),
        record("marc21", "001 8", "003 A", "245 10$aOld atlas"),
        record("marc21", "001 9", "245 10$aOld chart"),
        record("marc21", "245 10$aOld map"),
        *[record("marc21", f"001 {n}", "003 B", "245 10$aOld", leader=DELETED) for n in "7789"],
        record("marc21", "245 10$aOld", leader=DELETED),
        record("marc21", "001 9", "245 10$aOld globe"),
    ]
    catalog = over(export(tmp_path / "a.mrc", books))
    assert await ids(catalog, "old") == "8  9"
    words = await catalog.scan(Term("title", ""), 0, 9)
    assert [each[:2] for each in words.entries] == [
        ("atlas", 1),
        ("globe", 1),
        ("map", 1),
        ("old", 3),
    ]
    titles = await catalog.scan(Term("title", "", first=True), 0, 9)
    assert [each.term for each in titles.entries] == ["old atlas", "old globe", "old map"]
