import os
import random
import sqlite3
import time
from unittest import mock

import pytest

from adapters.embedded import reader
from adapters.embedded.catalog import FileCatalog
from adapters.embedded.errors import CatalogBusy
from adapters.target import Target
from crosswalks.errors import RequestError, TargetError, Unsupported
from crosswalks.formats import iso2709
from crosswalks.query import cql
from crosswalks.query.tree import Match, Query, Term, Truncation
from crosswalks.search import matcher
from crosswalks.search.index_fields import indexed_text
from crosswalks.text.folding import words
from gateway.demo import catalogues
from tests.support.records import record

BOOKS = [book for each in ("marc21", "unimarc", "iranmarc") for book in catalogues.records(each)]


def export(path, books):
    path.write_bytes(b"".join(map(iso2709.write, books)))
    return path


def over(path, **settings):
    return FileCatalog(Target("local", f"file:{path}", **settings))


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    return over(export(tmp_path_factory.mktemp("file") / "books.mrc", BOOKS))


async def ids(catalog, query):
    found = await catalog.search(cql.parse(query) if isinstance(query, str) else query)
    return " ".join(hit.sources[0].id for hit in await found.fetch(0, found.count))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("dc.title=PRINCE", "m05 u03"),
        ("dc.title=etranger", "m03 m04 u01"),
        ('dc.title="prejudice pride"', "m01 u07"),
        ('dc.title adj "prejudice pride"', ""),
        ('dc.title adj "pride and"', "m01 u07"),
        ('dc.title any "hobbit peste"', "m17 u02"),
        ('dc.title=="persepolis"', "u04"),
        ('dc.title="^iran"', "m12"),
        ('dc.title="iran^"', "m11"),
        ('dc.title="^a brief hist*"', "m14"),
        ("dc.title=hobb*", "m17"),
        ("dc.title=*obbit", "m17"),
        ("dc.title=h?b*t", "m17"),
        ("dc.creator=camus and dc.title=peste", "u02"),
        ("dc.creator=camus not dc.title=etranger", "u02"),
        ("dc.title=peste or dc.creator=achebe", "m15 u02"),
        ("dc.title=brief prox/distance<=3/unit=word dc.title=time", "m14"),
        ("dc.title=brief prox/distance<=2/unit=word dc.title=time", ""),
        ("dc.title=time prox/distance<=3/unit=word/ordered dc.title=brief", ""),
        ("dc.subject=cosmology", "m14"),
        ("dc.publisher=plon", "u13 u15"),
        ("dc.date=1857", "u08 u09"),
        ("dc.date<1857", "m21 m22 u10"),
        ("dc.date>=2010", "m06 m17"),
        ("dc.creator=یوسفی and dc.date=1989", "i06"),
        ("dc.creator=یوسفی and dc.date=۱۳۶۸", "i06"),
        ("dc.creator=یوسفی and dc.date=1368", "i06"),
        ("dc.creator=یوسفی and dc.date<1900", ""),
        ("dc.date=185*", "u08 u09 u10"),
        ("rec.id=u07", "u07"),
        ("rabassa", "m16"),
        ("bath.isbn=978-0-14-143951-8", "m01 u07"),
        ("bath.isbn=0141439513", "m01 u07"),
        ('bath.isbn="0 14 143951 3 (pbk.)"', "m01 u07"),
        ("bath.isbn=0-14-143951-3*", "m01 u07"),
        ("dc.identifier=9780141439518", "m01 u07"),
        ("978-0-14-143951-8", "m01 u07"),
        ("dc.title=سووشون", "m19 i03"),
        ('dc.title="كليله و دمنه"', "m20 i05"),
        ('dc.title adj "کلیله و دمنه"', "m20 i05"),
        ('dc.title="چراغها میکنم"', "i16"),
        ('dc.title adj "چراغ ها را من خاموش میکنم"', "i16"),
        ('dc.creator="محمد رضا شفيعي"', "i09 i10"),
        ("dc.subject=١٤ and dc.creator=سپهری", "i15"),
        ("dc.creator=davis", "m07 m08 m09"),
        ("bib.name =/bib.role=trl davis", "m07 m08"),
        ("bib.name =/bib.role=author davis", "m09"),
        ("bib.name =/bib.role=730 baudelaire", "u10"),
        ("bib.name =/bib.role=مترجم هدایت", "i02"),
        ("bib.name =/bib.role=edt مینوی", "m20"),
        ("local.illustration=maps", "m11 m17 u13 i20"),
        ("local.illustration=نقشه and dc.creator=معین", "i20"),
    ],
)
async def test_searches(books, query, expected):
    assert await ids(books, query) == expected


@pytest.mark.parametrize(
    "text", ['"', 'a" OR "b', "NEAR(a b)", "title : x", "|", "§", "'; --", "\0"]
)
async def test_a_term_is_never_read_as_the_index_s_own_syntax(books, text):
    for match in (Match.ALL, Match.PHRASE):
        for truncation in Truncation.NONE, Truncation.RIGHT:
            query = Query(Term("title", text, match=match, truncation=truncation))
            assert await ids(books, query) == ""


async def test_a_phrase_stays_within_one_field(books):
    assert await ids(books, 'dc.creator adj "austen jane"') == "m01 u07"
    assert await ids(books, 'dc.creator adj "1817 jones"') == ""


@pytest.mark.parametrize(
    ("query", "sru"),
    [
        ("foo.bar=x", 16),
        ("dc.title<x", 19),
        ("dc.date<soon", 36),
        ("local.illustration=cats", 36),
        ("bib.name =/bib.role=nonsense davis", 20),
    ],
)
async def test_what_cannot_be_searched_is_the_query_s_fault(books, query, sru):
    with pytest.raises(RequestError) as caught:
        await books.search(cql.parse(query))
    assert caught.value.sru == sru


async def test_a_mask_that_fits_too_many_words_is_refused(books, monkeypatch):
    monkeypatch.setattr(reader, "MOST_EXPANSIONS", 5)
    with pytest.raises(Unsupported, match="more letters"):
        await books.search(cql.parse("dc.title=*e*"))


async def test_a_search_stops_at_the_timeout(tmp_path):
    with pytest.raises(CatalogBusy, match="too long"):
        await ids(over(export(tmp_path / "a.mrc", BOOKS), timeout=1e-9), "the")


async def test_a_costly_search_gives_up_before_the_timeout_would_blame_the_target(tmp_path):
    catalog = over(export(tmp_path / "a.mrc", BOOKS), timeout=100)
    with (
        mock.patch.object(reader, "monotonic", lambda: time.monotonic() + 90),
        pytest.raises(CatalogBusy),
    ):
        await ids(catalog, "the")


async def test_the_index_agrees_with_testing_every_record(books):
    chance = random.Random(1)
    for _ in range(150):
        index = chance.choice(["title", "name", "anywhere"])
        texts = indexed_text(chance.choice(BOOKS)).get(index) or ["none"]
        some = words(chance.choice(texts))
        start = chance.randrange(len(some))
        term = Term(
            index,
            chance.choice([" ", " ", ""]).join(some[start : start + chance.randint(1, 3)]),
            match=chance.choice(list(Match)),
            truncation=chance.choice([Truncation.NONE] * 3 + [Truncation.RIGHT]),
            first=chance.random() < 0.2,
        )
        test = matcher.prepared(term)
        expected = [book.identifier for book in BOOKS if matcher.matches(test, book)]
        assert (await ids(books, Query(term))).split() == expected, term


async def test_scan_lists_words_or_whole_headings(books):
    found = await books.scan(Term("name", "Davis"), 1, 3)
    assert [(each.term, each.hits) for each in found.entries[1:2]] == [("davis", 3)]
    assert found.before == 1
    assert [each.term for each in found.entries] == sorted(each.term for each in found.entries)
    found = await books.scan(Term("name", "davis", match=Match.EXACT), 0, 1)
    assert found.entries == [("davis dick 1945", 3, "Davis, Dick, 1945-")]


@pytest.mark.parametrize("title", ["\x98The \x9chobbit", "\x88The \x89hobbit", "<<The >>hobbit"])
async def test_a_scanned_heading_is_shown_without_its_non_sort_markers(tmp_path, title):
    book = record("unimarc", "001 u1", f"200 1 $a{title}")
    catalog = over(export(tmp_path / "books.mrc", [book]), flavour="unimarc")
    found = await catalog.scan(Term("title", "", match=Match.EXACT), 0, 5)
    assert {each.display for each in found.entries} == {"The hobbit"}


async def test_records_come_back_as_they_are(books):
    found = await books.search(cql.parse("rec.id=u03"))
    [hit] = await found.fetch(0, 10)
    assert hit.content.flavour == "unimarc"
    assert hit.content.fields == next(each for each in BOOKS if each.identifier == "u03").fields


async def test_an_authority_file_is_searched_by_its_headings(tmp_path):
    heading = record("marc21", "001 a1", "150 ##$aCats", leader="00000nz  a2200000n  4500")
    assert await ids(over(export(tmp_path / "a.mrc", [heading])), "dc.subject=cats") == "a1"


async def test_a_broken_record_costs_only_itself(tmp_path):
    first, second = map(iso2709.write, BOOKS[:2])
    (tmp_path / "a.mrc").write_bytes(first + b"00030nonsense that is no record\x1d" + second)
    assert await ids(over(tmp_path / "a.mrc"), "austen or orwell") == "m01 m02"


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), (b"hello", "no MARC")])
async def test_an_unusable_file_is_named(tmp_path, content, cause):
    if content:
        (tmp_path / "a.mrc").write_bytes(content)
    with pytest.raises(TargetError, match=cause):
        await over(tmp_path / "a.mrc").open()


async def test_a_changed_file_is_indexed_again_and_old_results_stay_good(tmp_path):
    catalog = over(export(tmp_path / "a.mrc", BOOKS[:1]))
    old = await catalog.search(cql.parse("austen"))
    export(tmp_path / "a.mrc", BOOKS[1:3])
    await catalog.open()
    assert await ids(catalog, "austen or orwell") == "m02"
    assert [hit.content.identifier for hit in await old.fetch(0, 1)] == ["m01"]


async def test_a_kept_index_is_used_again(tmp_path):
    path, index = export(tmp_path / "a.mrc", BOOKS), tmp_path / "a.index"
    await over(path, index_file=str(index)).open()
    made = index.stat().st_ino
    assert await ids(over(path, index_file=str(index)), "achebe") == "m15"
    assert index.stat().st_ino == made
    assert sorted(os.listdir(tmp_path)) == ["a.index", "a.mrc"]


async def test_another_file_is_never_overwritten_by_the_index(tmp_path):
    path, other = export(tmp_path / "a.mrc", BOOKS[:1]), tmp_path / "loans.sqlite"
    sqlite3.connect(other).executescript("CREATE TABLE loans (id)").connection.close()
    for taken in (path, other):
        before = taken.read_bytes()
        with pytest.raises(TargetError, match="some other file"):
            await over(path, index_file=str(taken)).open()
        assert taken.read_bytes() == before


CONFIDENTIAL = record(
    "iranmarc",
    "001 s1",
    "200 1#$aOpen title$ehushed",
    "702 #1$aLee$cjunior$4730",
    "801 #0$aIR$bNLAI",
    "910 ##$aClerk",
    "911 ##$aChecker",
    "952 ##$aDonor",
)


async def test_what_is_withheld_can_be_neither_searched_nor_scanned(tmp_path):
    path, index = export(tmp_path / "a.mrc", [CONFIDENTIAL]), str(tmp_path / "a.index")
    secrets = ["clerk", "checker", "donor", "hushed", "*usHe?", 'dc.title adj "title hush*"']
    secrets += ["bib.name =/bib.role=trl lee", "dc.title=open prox/distance<=2 dc.title=hushed"]
    frank = over(path, index_file=index, keep_staff=True)
    assert {await ids(frank, each) for each in secrets} == {"s1"}
    guarded = over(path, index_file=index, drop_fields=["95X", "200$e", "702$4"])
    assert {await ids(guarded, each) for each in secrets} == {""}
    scanned = await guarded.scan(Term("anywhere", ""), 0, 99)
    assert " ".join(each.term for each in scanned.entries) == "ir junior lee nlai open s1 title"
    scanned = await guarded.scan(Term("title", "", match=Match.EXACT), 0, 99)
    assert scanned.entries == [("open title", 1, "Open title")]


@pytest.mark.parametrize("typed", ["85-2", "85000002", "  85000002 //r86"])
@pytest.mark.parametrize("held", ["85-2", "   85000002 /AC/r86"])
async def test_an_lccn_is_found_with_or_without_its_zeros(tmp_path, typed, held):
    book = record("marc21", "001 a1", f"010 ##$a{held}", "245 00$aTitle")
    assert await ids(over(export(tmp_path / "a.mrc", [book])), f'bath.lccn="{typed}"') == "a1"
