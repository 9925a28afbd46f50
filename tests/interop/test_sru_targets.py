"""Our SRU client against Zebra and yaz-ztest."""

import urllib.request
from urllib.parse import urlencode

import pytest
from lxml import etree

from crosswalks.errors import (
    TargetError,
    TargetTimeout,
    TargetUnreachable,
    UnsupportedIndex,
    UnsupportedRelation,
)
from crosswalks.query import cql
from crosswalks.query.tree import Term
from tests.support.servers import yaz_ztest
from tests.support.sru import connected

HISTORY = cql.parse("dc.title=history")


def ask_directly(port, query, start=1, most=0, database="db"):
    parameters = {"version": "1.2", "query": query, "startRecord": start, "maximumRecords": most}
    url = f"http://127.0.0.1:{port}/{database}?operation=searchRetrieve&{urlencode(parameters)}"
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return etree.fromstring(response.read())


async def test_hit_counts_equal_those_from_zebra_directly(marc21_zebra):
    async with connected(f"http://127.0.0.1:{marc21_zebra}/db") as catalog:
        for query in [
            "history",
            'dc.title="history of"',
            'dc.title adj "of the"',
            'dc.title all "the history"',
            'dc.title any "history music"',
            'dc.title all "hist* of"',
            'dc.title="^the"',
            "dc.title=hist*",
            "dc.title=*ology",
            'dc.date>=1990 and dc.date<2000 not dc.title=the not dc.title="and"',
            "dc.title=history or dc.subject=music and dc.date>1950",
            "dc.title=history prox/unit=word/distance<=2/ordered dc.title=the",
        ]:
            own = int(ask_directly(marc21_zebra, query).findtext("{*}numberOfRecords"))
            assert own, query
            assert (await catalog.search(cql.parse(query))).count == own, query


@pytest.mark.parametrize("method", ["get", "post", "soap"])
@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
async def test_records_and_scan_in_every_version_and_binding(unimarc_zebra, version, method):
    own = ask_directly(unimarc_zebra, "dc.title=été or dc.title=de", 4, 5)
    url = f"http://127.0.0.1:{unimarc_zebra}/db"
    async with connected(url, sru_version=version, sru_method=method) as catalog:
        found = await catalog.search(cql.parse("dc.title=été or dc.title=de"))
        hits = await found.fetch(3, 5)
        listed = await catalog.scan(Term("title", "histoire"), 2, 5)
    assert found.count == int(own.findtext("{*}numberOfRecords"))
    assert [hit.content.identifier for hit in hits] == [
        each.text.strip() for each in own.iterfind(".//{*}controlfield[@tag='001']")
    ]
    assert {hit.content.flavour for hit in hits} == {"unimarc"}
    assert (len(listed.entries), listed.before) == (5, 2)
    assert (listed.entries[2].display or listed.entries[2].term).lower() == "histoire"


async def test_an_unknown_index_relation_or_database_raises_its_error(marc21_zebra):
    async with connected(f"http://127.0.0.1:{marc21_zebra}/db") as catalog:
        for query in ("bath.lccn=1", "other.index=1"):
            with pytest.raises(UnsupportedIndex):
                await catalog.search(cql.parse(query))
        with pytest.raises(UnsupportedRelation):
            await catalog.search(cql.parse("dc.date<>1990"))
        past_the_end = await catalog.search(HISTORY, 90_000, 10)
        assert past_the_end.count == (await catalog.search(HISTORY)).count
    async with connected(f"http://127.0.0.1:{marc21_zebra}/nowhere") as catalog:
        with pytest.raises(TargetError):
            await catalog.search(HISTORY)


@pytest.mark.parametrize(
    ("mode", "timeout", "error"),
    [
        ("slow", 60, None),
        ("die-on-present", 60, None),
        ("hang", 0.2, TargetTimeout),
        ("die", 60, TargetUnreachable),
        ("garbage", 60, TargetError),
    ],
)
async def test_behind_a_relay_that_misbehaves_and_recovers(relay, mode, timeout, error):
    relay.mode = mode
    async with connected(f"http://127.0.0.1:{relay.port}/db", timeout=timeout) as catalog:
        if error:
            with pytest.raises(error):
                await catalog.search(HISTORY, 0, 2)
            assert catalog.pool_use() == (0, 0)
            relay.mode = "ok"
        if mode != "hang":
            assert len(await (await catalog.search(HISTORY, 0, 2)).fetch(0, 2)) == 2


async def test_yaz_ztest():
    with yaz_ztest() as server:
        port = server.port
        async with connected(f"http://127.0.0.1:{port}/Default") as catalog:
            found = await catalog.search(cql.parse("computer"), 0, 3)
            hits = await found.fetch(0, 3)
            own = ask_directly(port, '"computer"', database="Default")
    assert found.count == int(own.findtext("{*}numberOfRecords"))
    assert hits[0].content.first("245", "a") == "How to program a computer"
