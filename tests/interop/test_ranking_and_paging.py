"""Named results, facets and ranking through the real gateway, Zebra and YAZ."""

import pytest

from rig.catalogue import catalogue
from tests.support.gateway import serve
from tests.support.library import zoomsh
from tests.support.records import record
from tests.support.servers import zebra
from tests.support.sru import Response

WORD = "dc.title = the"


@pytest.fixture(scope="module")
def gateway(marc21_zebra, unimarc_zebra):
    config = f"""
        [targets.english]
        url = "z3950://127.0.0.1:{marc21_zebra}/db"
        [targets.french]
        url = "http://127.0.0.1:{unimarc_zebra}/db"
        [databases.union]
        targets = ["english", "french"]
        dedup = true
        order = "relevance"
    """
    with serve(config, "--workers", 2) as running:
        yield running


def search(gateway, query, database="union", **parameters):
    reply = gateway.search(database, query, **parameters)
    response = Response(reply.status, reply.headers, reply.body)
    response.validate()
    return response


def sources(response):
    return [extra[0].get("id") for extra in response.all("records/record/extraRecordData")]


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_a_result_is_paged_by_its_id_in_any_worker(gateway, version):
    whole = search(gateway, WORD, version=version, maximumRecords=12)
    (id,) = whole.texts("resultSetId")
    pages = [
        search(
            gateway, f'cql.resultSetId="{id}"', version=version, startRecord=at, maximumRecords=2
        )
        for at in range(1, 13, 2)
    ]
    assert [each for page in pages for each in sources(page)] == sources(whole)
    assert {page.texts("resultSetId")[0] for page in pages} == {id}


def test_a_named_result_is_sorted_or_narrowed(gateway):
    whole = search(gateway, WORD, maximumRecords=100)
    named = f'cql.resultSetId="{whole.texts("resultSetId")[0]}"'
    by_title = search(gateway, f"{named} sortBy dc.title", maximumRecords=100)
    assert sources(by_title) == sources(
        search(gateway, f"{WORD} sortBy dc.title", maximumRecords=100)
    )
    assert sources(by_title) != sources(whole)
    narrowed = search(gateway, f"{named} and dc.title = stranger")
    assert sources(narrowed) == sources(search(gateway, f"{WORD} and dc.title = stranger")) != []


def test_a_result_that_is_gone_gives_diagnostic_51(gateway):
    assert search(gateway, 'cql.resultSetId="0123"').diagnostics == [51]


@pytest.mark.parametrize("version", ["1.2", "2.0"])
def test_each_facet_term_has_the_query_that_finds_its_hits(gateway, version):
    response = search(gateway, "camus or austen", version=version, maximumRecords=0, facetLimit=2)
    facets = response.xml.findall(".//{*}facetedResults/{*}facet")
    assert {"dc.creator", "dc.date", "dc.language", "dc.type", "local.target"} <= {
        facet.findtext("{*}index") for facet in facets
    }
    for term in response.xml.iterfind(".//{*}term"):
        narrowed = search(gateway, term.findtext("{*}query"), maximumRecords=0)
        assert narrowed.texts("numberOfRecords") == [term.findtext("{*}count")]


@pytest.mark.parametrize(("limit", "code"), [("3:dc.format", 16), ("many:dc.date", 6)])
def test_a_wrong_facet_request_is_named(gateway, limit, code):
    assert search(gateway, "camus", version="2.0", facetLimit=limit).diagnostics == [code]


@pytest.mark.parametrize(
    "connect",
    [
        ["connect 127.0.0.1:{}/union"],
        ["set sru get", "set sru_version 2.0", "connect http://127.0.0.1:{}/union"],
    ],
    ids=["z3950", "sru"],
)
def test_zoomsh_shows_facets(gateway, connect):
    commands = [each.format(gateway.port) for each in connect]
    shown = zoomsh(*commands, "set facets @attr 1=dc.creator @attr 3=2", "search camus", "facets")
    assert "dc.creator" in shown
    assert "Camus, Albert" in shown


def test_the_record_whose_title_was_typed_comes_first(gateway):
    first = search(gateway, "petit and prince", recordSchema="dc", maximumRecords=1)
    assert first.xml.findtext(".//{*}title").lower().startswith("le petit prince")


@pytest.mark.parametrize("scheme", ["z3950", "http"])
def test_records_added_at_a_target_during_a_harvest_are_announced(scheme):
    added = [record("marc21", f"001 new{n}", "245 14$aThe new book") for n in range(3)]
    with zebra("marc21", catalogue("marc21")) as target:
        config = f"""
            [targets.a]
            url = "{scheme}://127.0.0.1:{target.port}/db"
            connections = 1
            [databases.union]
            targets = ["a"]
        """
        with serve(config) as gateway:
            (count,) = search(gateway, WORD).texts("numberOfRecords")
            target.add(added)
            search(gateway, "dc.title = other")  # the connection's result set is now another
            second = search(gateway, WORD, startRecord=11)
            assert second.texts("numberOfRecords") == [count]
            assert (
                f"counted {count} records and now counts {int(count) + 3}" in second.body.decode()
            )
            assert second.xml.find(".//{*}leader") is None
            assert search(gateway, WORD).texts("numberOfRecords") == [str(int(count) + 3)]
