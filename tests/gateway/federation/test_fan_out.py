import asyncio

import pytest

from adapters.catalog import ScanEntry, ScanResult
from crosswalks.errors import (
    RecordError,
    TargetError,
    TargetTimeout,
    TargetUnreachable,
    Unsupported,
    UnsupportedIndex,
)
from crosswalks.query.tree import Term
from gateway.federation import target_results
from gateway.targets.failures import Paused
from tests.support.catalogs import HANG, FakeTarget, ask, book, build, ids, statuses, union

REFUSED = TargetUnreachable("connection refused")


async def test_records_are_interleaved_by_preference_whoever_answers_first():
    catalog = union({"a": FakeTarget(3, delay=0.02), "b": FakeTarget(0), "c": FakeTarget(1)})
    result = await catalog.search(ask(), 0, 10)
    assert ids(await result.fetch(0, 10)) == ["a0", "c0", "a1", "a2"]
    assert [report[:3] for report in result.reports] == [
        ("a", "ok", 3),
        ("b", "ok", 0),
        ("c", "ok", 1),
    ]


async def test_a_first_page_costs_each_target_one_request_for_its_share():
    targets = {name: FakeTarget(100) for name in "abcd"}
    result = await union(targets).search(ask(), 0, 10)
    assert len(await result.fetch(0, 10)) == 10
    assert [target.requests for target in targets.values()] == [[("search", 0, 3)]] * 4


async def test_fifty_targets_are_all_asked_before_any_has_answered():
    targets = {f"t{n}": FakeTarget(5, on_search=HANG) for n in range(50)}
    search = asyncio.create_task(union(targets).search(ask(), 0, 10))
    for _ in range(10):
        await asyncio.sleep(0)
    assert all(target.active for target in targets.values())
    search.cancel()
    await asyncio.wait([search])
    assert not any(target.active for target in targets.values())


async def test_a_deep_page_fetches_nothing_before_it():
    targets = {"a": FakeTarget(100_000), "b": FakeTarget(1000)}
    result = await union(targets).search(ask(), 49_999, 3)
    assert ids(await result.fetch(49_999, 3)) == ["a48999", "a49000", "a49001"]
    assert targets["a"].requests == [("search", 0, 0), ("fetch", 48_999, 3)]
    assert targets["b"].requests == [("search", 0, 0)]


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        (HANG, "timeout", "no answer in 0.2 s"),
        (REFUSED, "unreachable", "connection refused"),
        (TargetError("not Z39.50"), "error", "not Z39.50"),
        (UnsupportedIndex("no such index"), "unsupported", "no such index"),
        (KeyError("secret"), "error", "its answer could not be handled (KeyError)"),
    ],
)
async def test_a_failing_target_costs_only_itself(fault, status, message):
    targets = {"bad": FakeTarget(5, on_search=fault), "good": FakeTarget(4)}
    result = await union(targets, each={"timeout": 0.2}).search(ask(), 0, 4)
    assert ids(await result.fetch(0, 10)) == ["good0", "good1", "good2", "good3"]
    assert result.reports[0] == ("bad", status, None, None, message)
    assert not result.warnings


async def test_the_page_is_filled_even_if_a_silent_target_uses_up_the_deadline():
    targets = {"bad": FakeTarget(5, on_search=HANG), "good": FakeTarget(20)}
    result = await union(targets, deadline=0.4).search(ask(), 0, 10)
    assert "!" not in ids(await result.fetch(0, 10))
    assert result.reports[0].message == "no answer in 0.4 s"


@pytest.mark.parametrize("start", [0, 30])
async def test_the_page_is_made_ready_while_a_silent_target_is_still_awaited(start):
    def fetch_only_meanwhile(*_):
        return None if targets["bad"].active else HANG

    targets = {
        "bad": FakeTarget(5, on_search=HANG),
        "good": FakeTarget(50, on_fetch=fetch_only_meanwhile),
    }
    catalogs = build(targets, deadline=0.5)
    result = await catalogs.databases["db"].search(ask(), start, 10)
    assert ids(await result.fetch(start, 10)) == [f"good{n}" for n in range(start, start + 10)]
    assert len(targets["good"].requests) == 2
    await catalogs.close()
    await asyncio.sleep(0)
    assert len(asyncio.all_tasks()) == 1


async def test_the_deadline_bounds_a_later_fetch():
    result = await union({"a": FakeTarget(50, on_fetch=HANG)}, deadline=0.2).search(ask(), 0, 2)
    assert ids(await result.fetch(1, 3)) == ["a1", "!", "!"]
    assert result.reports[0][:3] == ("a", "timeout", 50)


async def test_partial_diagnose_warns_beside_the_result():
    targets = {"a": FakeTarget(on_search=REFUSED), "b": FakeTarget(2)}
    result = await union(targets, partial="diagnose").search(ask())
    assert result.count == 2
    assert [(each.sru, str(each)) for each in result.warnings] == [
        (59, "partial results (a: connection refused)")
    ]


@pytest.mark.parametrize("fault", ["on_search", "on_fetch"])
async def test_partial_fail_gives_a_diagnostic_with_the_reports(fault):
    targets = {"a": FakeTarget(2, piggyback=False, **{fault: REFUSED}), "b": FakeTarget(2)}
    with pytest.raises(TargetError, match="a: connection refused") as caught:
        await union(targets, partial="fail").search(ask(), 0, 4)
    assert statuses(caught.value) == {"a": "unreachable", "b": "ok"}


async def test_no_answer_is_never_zero_hits():
    targets = {"a": FakeTarget(on_search=UnsupportedIndex("no")), "b": FakeTarget(on_search=HANG)}
    with pytest.raises(TargetTimeout, match=r"no target answered \(a: no; b: no answer") as caught:
        await union(targets, each={"timeout": 0.1}).search(ask())
    assert statuses(caught.value) == {"a": "unsupported", "b": "timeout"}


async def test_a_query_that_every_target_refuses_gets_its_own_diagnostic():
    targets = {name: FakeTarget(on_search=UnsupportedIndex("no", "dc.x")) for name in "ab"}
    with pytest.raises(UnsupportedIndex) as caught:
        await union(targets).search(ask())
    assert caught.value.detail == "dc.x"


async def test_a_negative_count_is_the_targets_error():
    result = await union({"a": FakeTarget(-1), "b": FakeTarget(1)}).search(ask(), 0, 5)
    assert (result.count, statuses(result)) == (1, {"a": "error", "b": "ok"})


async def test_one_failed_fetch_is_retried_unseen():
    faults = [None, None, None, REFUSED]
    target = FakeTarget(5, on_fetch=lambda *_: faults.pop())
    result = await union({"a": target}).search(ask())
    assert ids(await result.fetch(0, 5)) == ["a0", "a1", "a2", "a3", "a4"]
    assert statuses(result) == {"a": "ok"}


async def test_an_undelivered_position_keeps_its_surrogate_after_the_target_recovers():
    target = FakeTarget(30, on_fetch=REFUSED)
    result = await union({"a": target, "b": FakeTarget(2)}).search(ask())
    first = await result.fetch(0, 5)
    assert ids(first) == ["!", "b0", "!", "b1", "!"]
    assert isinstance(first[0].content, RecordError)
    assert str(first[0].content) == "a did not deliver this record: connection refused"
    assert first[0].sources[0].target == "a"
    target.on_fetch = None
    assert ids(await result.fetch(0, 7)) == ["!", "b0", "!", "b1", "!", "a3", "a4"]


async def test_a_record_that_spoils_its_request_costs_only_itself():
    def spoil(start, size):
        return TargetError("system error") if start <= 6 < start + size else None

    catalogs = build({"a": FakeTarget(10, on_fetch=spoil)})
    result = await catalogs.databases["db"].search(ask())
    assert ids(await result.fetch(0, 10)) == [*(f"a{n}" for n in range(6)), "!", "a7", "a8", "a9"]
    assert catalogs.health()[0].up


async def test_page_size_bounds_each_request_and_reading_ahead_adds_none():
    target = FakeTarget(30)
    result = await union({"a": target}, each={"page_size": 1}).search(ask())
    await result.fetch(0, 2)
    assert target.requests[1:] == [("fetch", 0, 1), ("fetch", 1, 1)]


async def test_a_result_keeps_a_bounded_number_of_records(monkeypatch):
    monkeypatch.setattr(target_results, "MOST_KEPT", 20)
    result = await union({"a": FakeTarget(200)}).search(ask())
    for start in (*range(0, 200, 40), 0):
        assert ids(await result.fetch(start, 40)) == [f"a{n}" for n in range(start, start + 40)]
        assert len(list(result.result.kept())) <= 20


async def test_scans_merge_terms_that_file_alike():
    a, b = FakeTarget(), FakeTarget()
    a.terms = ScanResult([ScanEntry("Camus", 1), ScanEntry("Émile", 2), ScanEntry("Zola", 1)], 1)
    b.terms = ScanResult([ScanEntry("dumas", 4), ScanEntry("emile", 3), ScanEntry("hugo", 1)], 1)
    merged = await union({"a": a, "b": b, "c": FakeTarget()}).scan(Term("name", "e"), 1, 3)
    assert [entry[:2] for entry in merged.entries] == [("dumas", 4), ("Émile", 5), ("hugo", 1)]
    assert merged.before == 1
    assert statuses(merged) == {"a": "ok", "b": "ok", "c": "unsupported"}


async def test_a_scan_that_nobody_can_do_is_refused():
    with pytest.raises(Unsupported):
        await union({"a": FakeTarget()}).scan(Term("name", "e"), 0, 3)


async def test_a_page_that_runs_out_of_time_is_cut_short_and_nothing_is_lost():
    targets = {"slow": FakeTarget(200, delay=0.03), "quick": FakeTarget(200)}
    catalogs = build(targets, deadline=0.4, each={"page_size": 10})
    result, seen, pages = await catalogs.databases["db"].search(ask()), [], 0
    while len(seen) < 400:
        seen += ids(await result.fetch(len(seen), 400))
        pages += 1
    assert pages > 1
    assert seen == [f"{name}{n}" for n in range(200) for name in targets]
    assert statuses(result) == {"slow": "ok", "quick": "ok"}
    assert catalogs.health()[0].up


async def test_a_page_of_very_large_records_is_cut_short():
    large = book("large", None, *[f"500 ##$a{'x' * 9000}"] * 10)
    result = await union({"a": FakeTarget([large] * 1000)}).search(ask())
    assert 50 <= len(await result.fetch(0, 1000)) <= 150


async def test_a_scan_that_lacks_a_target_warns_if_asked_to():
    a = FakeTarget()
    a.terms = ScanResult([ScanEntry("Camus", 1)], 0)
    catalog = union({"a": a, "b": FakeTarget()}, partial="diagnose")
    assert [each.sru for each in (await catalog.scan(Term("name", "c"), 0, 3)).warnings] == [59]


async def test_a_target_that_asks_for_a_pause_holds_up_only_a_result_of_its_own():
    paused = FakeTarget(5, on_fetch=Paused("it asked for a pause"))
    result = await union({"a": paused, "b": FakeTarget(2)}).search(ask())
    assert ids(await result.fetch(0, 4)) == ["!", "b0", "!", "b1"]
    result = await union({"a": paused}).search(ask())
    with pytest.raises(TargetTimeout, match=r"\(a: it asked for a pause\): try again"):
        await result.fetch(0, 4)
    paused.on_fetch = None
    assert ids(await result.fetch(0, 2)) == ["a0", "a1"]
