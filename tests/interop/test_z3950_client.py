"""The client against Zebra, yaz-ztest and a relay that misbehaves."""

import contextlib

import pytest

from adapters.target import Target
from adapters.z3950.client import Z3950Catalog
from crosswalks import errors
from crosswalks.query import pqf
from crosswalks.query.tree import Term
from tests.support.servers import yaz_ztest
from tests.support.z3950 import hit_counts, zoomsh

HISTORY = pqf.parse("@attr 1=4 history")


@contextlib.asynccontextmanager
async def catalog_at(port, database="db", **settings):
    url = f"z3950://127.0.0.1:{port}/{database}"
    catalog = Z3950Catalog(Target("far", url, **{"timeout": 60, **settings}))
    try:
        yield catalog
    finally:
        await catalog.close()


@pytest.fixture(scope="module")
def ztest():
    with yaz_ztest() as server:
        yield server.port


# Queries that Zebra takes as they are.
UNCHANGED = [
    "history",
    '@attr 1=4 "of history"',
    '@attr 1=4 @attr 4=1 "history of"',
    '@attr 1=4 @attr 4=2 "history of"',
    '@attr 1=4 @attr 4=6 "of history"',
    "@attr 1=4 @attr 4=6 of-history",
    "@attr 1=4 @attr 2=102 history",
    '@attr 1=4 @attr 4=6 @attr 5=1 "of hist"',
    '@attr 1=4 @attr 4=105 "music history"',
    "@attr 1=4 @attr 5=1 hist",
    "@attr 1=4 @attr 5=2 story",
    "@attr 1=4 @attr 5=3 stor",
    "@attr 1=4 @attr 5=102 hist.ry",
    "@attr 1=4 @attr 3=1 history",
    "@attr 1=21 @attr 6=3 @attr 5=1 museums",
    "@attr 1=31 @attr 2=4 @attr 4=109 1990",
    "@attr 1=31 1990",
    "@attr 1=4 société",
    "@not @or @attr 1=4 music @attr 1=21 history @attr 1=1003 smith",
    "@prox 0 3 1 2 k 2 @attr 1=4 history @attr 1=4 the",
]
# Queries that the client rewrites, each with a query that gives the right count in Zebra.
REWRITTEN = {
    "@attr 1=4 @attr 5=104 hist#ry": "@attr 1=4 @attr 5=102 hist.ry",
    "@attr 1=4 @attr 5=101 h#ory": "@attr 1=4 @attr 5=102 h.*ory",
    "@attr 1=31 @attr 2=1 @attr 3=1 @attr 4=4 1990": "@attr 1=31 @attr 2=1 @attr 4=109 1990",
    "@attr 1=21 @attr 3=1 @attr 6=3 @attr 5=1 museums": "@attr 1=21 @attr 6=3 @attr 5=1 museums",
}


async def test_hit_counts_equal_those_that_zoomsh_gets(marc21_zebra):
    queries = {**dict(zip(UNCHANGED, UNCHANGED, strict=True)), **REWRITTEN}
    searches = [f"search {each}" for each in queries.values()]
    own = hit_counts(zoomsh(f"127.0.0.1:{marc21_zebra}/db", *searches))
    assert all(own), dict(zip(queries, own, strict=True))
    async with catalog_at(marc21_zebra) as catalog:
        ours = {each: (await catalog.search(pqf.parse(each))).count for each in queries}
    assert ours == dict(zip(queries, own, strict=True))


@pytest.mark.parametrize(
    "settings", [{}, {"piggyback": False}, {"syntax": "xml"}, {"negotiate_charset": True}]
)
@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
async def test_records_equal_those_that_zoomsh_gets(request, flavour, settings):
    port = request.getfixturevalue(f"{flavour}_zebra")
    async with catalog_at(port, **settings) as catalog:
        results = await catalog.search(pqf.parse("paris"), 0, 5)
        hits = await results.fetch(0, 5) + await results.fetch(5, 15)
    printed = zoomsh(f"127.0.0.1:{port}/db", "search paris", "show 0 20")
    own = [line[4:].strip() for line in printed.splitlines() if line.startswith("001 ")]
    assert [hit.sources[0].id for hit in hits if hit.content.get("001")] == own
    assert (len(hits), {hit.content.flavour for hit in hits}) == (20, {flavour})


async def test_an_unknown_index_or_database_raises_its_error(marc21_zebra):
    async with catalog_at(marc21_zebra) as catalog:
        with pytest.raises(errors.UnsupportedIndex) as caught:
            await catalog.search(pqf.parse("@attr 1=9 x"))
        assert caught.value.detail == "bath.lccn"
    async with catalog_at(marc21_zebra, "nowhere") as catalog:
        with pytest.raises(errors.TargetError, match="nowhere"):
            await catalog.search(HISTORY)


async def test_scan(marc21_zebra):
    async with catalog_at(marc21_zebra) as catalog:
        entries, before, *_ = await catalog.scan(Term("title", "history"), 2, 5)
        assert (len(entries), before) == (5, 2)
        assert entries[2].hits == (await catalog.search(HISTORY)).count
        assert "history" in (entries[2].term, entries[2].display)


@pytest.mark.parametrize("syntax", [None, "xml", "opac"])
async def test_yaz_ztest_in_each_syntax(ztest, syntax):
    settings = {"syntax": syntax, "element_set": "marcxml" if syntax == "xml" else "F"}
    async with catalog_at(ztest, "Default", user="u", password="p", **settings) as catalog:
        results = await catalog.search(pqf.parse("7"), 0, 2)
        (hit, _) = await results.fetch(0, 2)
    assert (results.count, hit.content.first("245", "a")) == (7, "How to program a computer")
    assert bool(hit.content.get("852")) == (syntax == "opac")


@pytest.mark.parametrize(
    ("mode", "error"),
    [
        ("hang", errors.TargetTimeout),
        ("die", errors.TargetUnreachable),
        ("die-on-present", errors.TargetUnreachable),
        ("garbage", errors.TargetError),
        ("truncate", errors.TargetUnreachable),
    ],
)
async def test_a_failing_target_is_an_error_and_then_recovers(relay, mode, error):
    async with catalog_at(relay.port, timeout=3 if mode == "hang" else 60) as catalog:
        results = await catalog.search(HISTORY)
        relay.mode = mode
        with pytest.raises(error):
            await results.fetch(1, 3)
        relay.mode = "ok"
        assert len(await results.fetch(1, 3)) == 3
    assert relay.connections <= 3


async def test_a_slow_target_gets_one_request_for_each_search(relay):
    relay.mode = "slow"
    async with catalog_at(relay.port) as catalog:
        for _ in range(2):
            assert len(await (await catalog.search(HISTORY, 0, 10)).fetch(0, 10)) == 10
        assert (relay.connections, relay.requests) == (1, 3)
