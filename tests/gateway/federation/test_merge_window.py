import pytest

from crosswalks.errors import TargetError
from crosswalks.query.tree import SortKey
from tests.support.catalogs import Events, FakeTarget, ask, book, ids, statuses, union
from tests.support.records import lines, record

ISBN = "9780141439518"


def emma(identifier, *more):
    return book(identifier, "Emma", f"020 ##$a{ISBN}", *more)


def dated(identifier, title, year):
    return book(identifier, title, f"260 ##$c{year}")


async def everything(catalog, query=None):
    result = await catalog.search(query or ask())
    return result, await result.fetch(0, result.count)


async def test_the_preferred_record_wins_at_the_earliest_place_and_names_every_holder():
    french = record("unimarc", "001 b0", "010 ##$a0-14-143951-3", "200 1#$aEmma")
    targets = {"a": FakeTarget([book("a0"), book("a1"), emma("a2")]), "b": FakeTarget([french])}
    events = Events()
    result, hits = await everything(union(targets, dedup=True, events=events))
    assert (result.count, ids(hits), events.merged) == (3, ["a0", "a2", "a1"], 1)
    assert hits[1].sources == (("a", "a2"), ("b", "b0"))
    assert [report.hits for report in result.reports] == [3, 1]
    assert not result.remarks


async def test_nothing_merges_unless_asked():
    result, _ = await everything(union({name: FakeTarget([emma(name)]) for name in "ab"}))
    assert result.count == 2


@pytest.mark.parametrize("names", ["a", "ab"])
async def test_duplicates_within_a_catalogue_merge_and_so_do_copies_of_a_slight_record(names):
    records = [emma("x"), book("slight"), emma("y"), book("other", "slight"), book("slight")]
    _, hits = await everything(union({name: FakeTarget(records) for name in names}, dedup=True))
    assert [list(hit.sources) for hit in hits] == [
        [(name, id_) for name in names for id_ in group]
        for group in (["x", "y"], ["slight"], ["other"])
    ]


async def test_a_vague_record_does_not_join_two_that_differ():
    records = [emma("a"), emma("b", "260 ##$c1996"), emma("c", "260 ##$c2003")]
    targets = {each.identifier: FakeTarget([each]) for each in records}
    _, hits = await everything(union(targets, dedup=True))
    assert [len(hit.sources) for hit in hits] == [2, 1]


async def test_holders_go_into_850_by_setting():
    targets = {
        "a": FakeTarget([emma("a0", "999 ##$ax"), book("a1")]),
        "b": FakeTarget([emma("b0")]),
    }
    _, hits = await everything(union(targets, dedup=True, holders_850=True))
    assert lines(hits[0].content)[-3:] == ["850 ##$aa", "850 ##$ab", "999 ##$ax"]
    assert lines(hits[1].content, "850") == ["850 ##$aa"]
    assert not targets["a"].records[0].get("850")


async def test_past_the_window_records_stream_unmerged_and_a_remark_says_so():
    records = [book(f"r{n}") for n in range(5)]
    targets = {name: FakeTarget(records) for name in "ab"}
    catalog = union(targets, dedup=True, dedup_window=3)
    result, hits = await everything(catalog)
    assert ids(hits) == ["r0", "r1", "r2", "r3", "r3", "r4", "r4"]
    assert result.remarks == ("duplicates are merged within the first 3 records of each target",)
    assert (await catalog.search(ask("x", "title", SortKey("title")))).count == result.count


async def test_a_target_that_cannot_fill_the_window_still_has_a_position_for_each_record():
    broken = FakeTarget(2, piggyback=False, on_fetch=TargetError("no"))
    result, hits = await everything(union({"a": broken, "b": FakeTarget(2)}, dedup=True))
    assert (ids(hits), statuses(result)) == (["b0", "b1", "!", "!"], {"a": "error", "b": "ok"})
    assert result.remarks == ("duplicates are merged within only the first 0 records of a",)


@pytest.mark.parametrize("index", ["isbn", "identifier", "anywhere"])
async def test_the_book_that_owns_an_isbn_comes_before_one_that_only_mentions_it(index):
    targets = {"a": FakeTarget([book("print", "Emma", f"020 ##$z{ISBN}"), emma("ebook")])}
    _, hits = await everything(union(targets), ask("0-14-143951-3", index))
    assert ids(hits) == ["ebook", "print"]


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        ([SortKey("title")], "b1 a1 b0 a0 a2"),
        ([SortKey("date", descending=True)], "b0 a0 b1 a1 a2"),
        ([SortKey("date"), SortKey("title")], "a1 b1 a0 b0 a2"),
    ],
)
async def test_sorting_runs_across_targets_and_what_lacks_the_key_comes_last(keys, order):
    a = [dated("a0", "Persuasion", 1990), dated("a1", "Émile", 1762), book("a2", "Zadig")]
    b = [dated("b0", "Emma", 2003), dated("b1", "candide", 1990)]
    targets = {"a": FakeTarget(a), "b": FakeTarget(b)}
    result, hits = await everything(union(targets), ask("x", "title", *keys))
    assert (ids(hits), result.remarks) == (order.split(), ())
    assert not targets["a"].queries[0].sort


async def test_sorting_by_role_puts_authorship_first():
    records = [
        book("translated", None, "700 1#$aHedayat, Sadegh$4trl"),
        book("wrote", None, "100 1#$aHedayat, Sadegh"),
    ]
    catalog = union({"a": FakeTarget(records)})
    _, hits = await everything(catalog, ask("hedayat", "name", SortKey("role")))
    assert ids(hits) == ["wrote", "translated"]


async def test_a_sort_states_its_window():
    catalog = union({"a": FakeTarget([book(title) for title in "dcba"])}, sort_window=3)
    result, hits = await everything(catalog, ask("x", "title", SortKey("title")))
    assert ids(hits) == ["b", "c", "d", "a"]
    assert result.remarks == ("the sort is exact within the first 3 records of each target",)
