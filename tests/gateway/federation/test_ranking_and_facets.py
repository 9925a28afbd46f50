import pytest

from adapters.catalog import FacetRequest
from adapters.sru.facets import narrowed
from crosswalks.errors import UnsupportedIndex
from crosswalks.query import cql
from crosswalks.query.tree import terms
from crosswalks.search.summary import summary_of
from gateway.federation import summaries
from tests.support.catalogs import FakeTarget, book, ids, union
from tests.support.records import record

ISBN = "9780141439518"


def english(id, title, name, year, *more):
    fixed = f"008 260105s{year}####enk###########000#1#eng#d"
    return book(id, title, fixed, f"100 1#$a{name}", *more)


def french(id, title, name, year, language, *more):
    general = f"100 ##$a20200101d{year}####u##y0frey50######ba"
    lines = f"001 {id}", general, f"101 0#$a{language}", f"200 1#$a{title}", f"700 #1{name}"
    return record("unimarc", *lines, *more)


@pytest.fixture
def targets():
    return {
        "a": FakeTarget(
            [
                english("a0", "Notes on Emma", "Lee, Al.", 1990, "650 #0$aFiction$xHistory."),
                english("a1", "Emma", "Austen, Jane,$d1775-1817.", 2003, f"020 ##$a{ISBN}"),
                english("a2", "Letters", "Austen, Jane.", 1990, "650 #0$aFiction."),
            ]
        ),
        "b": FakeTarget(
            [
                french("b0", "Emma et moi", "$aAusten$bJane$f1775-1817", 1990, "fre"),
                french("b1", "Emma", "$aAUSTEN$bJane", 2003, "eng", f"010 ##$a{ISBN}"),
            ]
        ),
    }


async def found(catalog, query):
    result = await catalog.search(cql.parse(query) if isinstance(query, str) else query)
    return ids(await result.fetch(0, result.count)) if result.count else []


async def facet(result, index, **options):
    counted = await result.facets([FacetRequest(index, **options)])
    return [tuple(value) for value in counted.facets[0].values]


@pytest.mark.parametrize(
    ("order", "query"),
    [
        ("relevance", "emma"),
        ("interleaved", "emma sortBy relevance"),
        ("interleaved", "cql.serverChoice =/relevant emma"),
    ],
)
async def test_the_likeliest_record_comes_first(targets, order, query):
    catalog = union(targets, order=order, dedup=True)
    assert await found(catalog, query) == ["a1", "b0", "a0", "a2"]
    assert not targets["a"].queries[0].sort


async def test_a_database_is_not_ranked_unless_asked_and_a_sort_wins_over_its_order(targets):
    assert await found(union(targets), "emma") == ["a0", "b0", "a1", "b1", "a2"]
    catalog = union(targets, order="relevance")
    assert await found(catalog, "emma sortBy dc.title") == ["a1", "b1", "b0", "a2", "a0"]


async def test_a_ranked_database_merges_as_far_as_it_ranks():
    records = [book(f"r{n}", f"Title {n}") for n in range(5)]
    targets = {name: FakeTarget(records) for name in "ab"}
    catalog = union(targets, order="relevance", dedup=True, dedup_window=1, sort_window=4)
    result = await catalog.search(cql.parse("title"))
    assert result.count == 6
    assert "hits are ranked within the first 4 records of each target" in result.remarks


async def test_the_owner_of_an_isbn_stays_first_when_ranked():
    mention = book("print", "Emma", f"020 ##$z{ISBN}")
    targets = {name: FakeTarget([mention]) for name in "ab"}
    targets["c"] = FakeTarget([book("own", "Emma in full", f"020 ##$a{ISBN}")])
    catalog = union(targets, order="relevance", dedup=True)
    assert await found(catalog, ISBN) == ["own", "print"]


async def test_facets_count_merged_hits_and_one_name_in_any_flavour_or_form(targets):
    result = await union(targets, dedup=True).search(cql.parse("emma"))
    assert await facet(result, "dc.creator") == [("Austen, Jane", 3), ("Lee, Al.", 1)]
    assert await facet(result, "dc.subject") == [("Fiction", 2)]
    assert await facet(result, "dc.date") == [("1990", 3), ("2003", 1)]
    assert await facet(result, "dc.language") == [("eng", 3), ("fre", 1)]
    assert await facet(result, "dc.type") == [("book", 4)]
    assert await facet(result, "local.target") == [("a", 3), ("b", 2)]
    assert await facet(result, "dc.language", start=1, by_value=True) == [("fre", 1)]
    assert not (await result.facets([FacetRequest("dc.date")])).remark


async def test_facets_say_when_they_cover_only_the_window():
    result = await union({"a": FakeTarget(30)}, sort_window=20).search(cql.parse("x"))
    counted = await result.facets([FacetRequest("dc.type"), FacetRequest("local.target")])
    assert [each.values[0].hits for each in counted.facets] == [20, 30]
    assert counted.remark == "the facets count only 20 of the 30 hits"


@pytest.mark.parametrize(
    "index", ["dc.creator", "dc.subject", "dc.date", "dc.language", "dc.type", "local.target"]
)
async def test_choosing_a_value_gives_the_hits_that_it_counted(targets, index):
    catalog, query = union(targets, dedup=True), cql.parse("emma")
    for text, hits in await facet(await catalog.search(query), index):
        again = cql.parse(cql.write(narrowed(query, index, text)))
        assert len(await found(catalog, again)) == hits
    assert {term.index for each in targets["a"].queries for term in terms(each.root)} == {
        "anywhere"
    }


@pytest.mark.parametrize(
    ("narrowing", "expected"),
    [
        ('and dc.creator =/local.facet "Austen, Jane, 1775-1817"', "a1 b0 a2 b1"),
        ("and dc.date =/local.facet 1990 not dc.language =/local.facet eng", "b0"),
        ("and (local.target = b or dc.date =/local.facet 2003)", "a1 b0 b1"),
        ("not local.target = a", "b0 b1"),
    ],
)
async def test_chosen_values_combine(targets, narrowing, expected):
    assert await found(union(targets), f"emma {narrowing}") == expected.split()


async def test_a_target_that_is_not_chosen_is_not_asked(targets):
    await found(union(targets), "emma and local.target = b")
    assert not targets["a"].requests
    with pytest.raises(UnsupportedIndex, match="only narrows"):
        await found(union(targets), "local.target = b")


@pytest.mark.parametrize("chosen", ["dc.date =/local.facet 1991", "dc.creator =/local.facet Bo"])
@pytest.mark.parametrize("has_index", [True, False])
async def test_a_large_result_is_narrowed_by_the_target_where_it_can(has_index, chosen):
    shelf = [english(f"r{n}", "Tales", ("Al", "Bo")[n % 2], 1990 + n % 2) for n in range(40)]

    class Target(FakeTarget):
        async def search(self, query, start=0, size=0):
            if len(list(terms(query.root))) == 1:
                return await super().search(query, start, size)
            if not has_index:
                raise UnsupportedIndex("no such index")
            return await FakeTarget(shelf[1::2]).search(query, start, size)

    catalog = union({"a": Target(shelf)}, sort_window=10, filter_candidates=25)
    result = await catalog.search(cql.parse(f"tales and {chosen}"))
    assert (result.count, result.exact) == ((20, True) if has_index else (12, False))


async def test_a_withheld_field_shows_in_no_facet_and_narrows_nothing(targets):
    catalog = union(targets, each={"drop_fields": ["650"]})
    assert await facet(await catalog.search(cql.parse("emma")), "dc.subject") == []
    assert await found(catalog, "emma and dc.subject =/local.facet fiction") == []


async def test_a_withheld_control_number_is_not_named_as_a_hits_source(targets):
    result = await union(targets, each={"drop_fields": ["001"]}, dedup=True).search(
        cql.parse("emma")
    )
    hits = await result.fetch(0, result.count)
    assert {source for hit in hits for source in hit.sources} == {("a", ""), ("b", "")}


@pytest.mark.parametrize(("prefer", "shown"), [("target", "brief"), ("fullest", "full")])
async def test_a_merged_hit_shows_the_preferred_record_and_has_every_holders_own(prefer, shown):
    brief = book("brief", "Emma", f"020 ##$a{ISBN}")
    more = "082 04$a823.7", "300 ##$a474 p. ;$c20 cm.", "650 #0$aCourtship."
    full = english("full", "Emma", "Austen, Jane.", 2003, f"020 ##$a{ISBN}", *more)
    catalog = union({"a": FakeTarget([brief]), "b": FakeTarget([full])}, dedup=True, prefer=prefer)
    (hit,) = await (await catalog.search(cql.parse("emma"))).fetch(0, 1)
    assert (hit.content.identifier, hit.id, hit.members[0].id) == (shown, shown, shown)
    assert sorted(ids(hit.members)) == ["brief", "full"]


@pytest.mark.parametrize("window", [50, 1])
async def test_works_label_editions_and_translations_and_change_no_count(window):
    a = [
        english("first", "Emma", "Austen, Jane.", 1990),
        english("other", "Persuasion", "Austen, Jane.", 1990),
        english("later", "Emma", "Austen, Jane,$d1775-1817.", 2003),
    ]
    b = [french("fr", "La nouvelle Emma", "$aAusten$bJane", 1996, "fre", "500 10$aEmma$mfrançais")]
    catalog = union({"a": FakeTarget(a), "b": FakeTarget(b)}, works=True, dedup_window=window)
    result = await catalog.search(cql.parse("emma"))
    work = {hit.id: hit.work for hit in await result.fetch(0, 9)}
    assert result.count == 4
    assert work["first"] == work["later"] == work["fr"] != work["other"] != ""


async def test_a_first_page_with_facets_reads_each_record_once(monkeypatch):
    read = []
    monkeypatch.setattr(
        summaries, "summary_of", lambda found: read.append(found) or summary_of(found)
    )
    books = [english(f"a{n}", f"Emma {n}", "Austen, Jane.", 1900 + n) for n in range(80)]
    catalog = union({"a": FakeTarget(books)}, dedup=True, order="relevance")
    result = await catalog.search(cql.parse("emma"), 0, 10)
    await result.fetch(0, 10)
    assert await facet(result, "dc.creator", limit=1) == [("Austen, Jane", 80)]
    assert len(read) == 80
