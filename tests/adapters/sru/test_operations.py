import asyncio
import json

import pytest
from lxml import etree

from adapters.catalog import Hit, Source, TargetReport
from crosswalks import render
from crosswalks.errors import RecordError, TargetError, TargetTimeout
from crosswalks.limits import Limits
from crosswalks.query.tree import Match, Query, SortKey, Term
from tests.support.shared import shared, validate_if_possible
from tests.support.sru import SRW, Shelf

VERSIONS = ["1.1", "1.2", "2.0"]
OURS = "{urn:tarjoman:1}"


async def test_ten_records_of_marcxml_unless_asked_otherwise(sru, library):
    response = await sru.get(query="dc.title=fish")
    assert response.texts("version") == ["2.0"]
    assert response.headers["Content-Type"] == "application/sru+xml; charset=utf-8"
    assert response.texts("numberOfRecords") == ["25"]
    assert response.positions == list(range(1, 11))
    assert response.texts("nextRecordPosition") == ["11"]
    first = response.all("records/record/recordData")[0][0]
    assert first.tag == "{http://www.loc.gov/MARC21/slim}record"
    assert "Fish & <chips> 1 /" in first.itertext()
    (exchange,) = library.exchanges
    assert (exchange.operation, exchange.database, exchange.hits) == ("search", "db", 25)
    assert (exchange.records, exchange.query, exchange.error) == (10, "dc.title=fish", None)


@pytest.mark.parametrize(
    ("start", "most", "positions", "following", "diagnostics"),
    [
        (24, 5, [24, 25], [], []),
        (24, 1, [24], ["25"], []),
        (1, 0, [], [], []),
        (26, 0, [], [], []),
        (26, 1, [], [], [61]),
        ("9" * 5000, 1, [], [], [61]),
    ],
    ids=["last", "one", "count", "count-past-end", "past-end", "far-past-end"],
)
async def test_paging(sru, start, most, positions, following, diagnostics):
    response = await sru.get(query="a", startRecord=start, maximumRecords=most)
    assert response.texts("numberOfRecords") == ["25"]
    assert (response.positions, response.diagnostics) == (positions, diagnostics)
    assert response.texts("nextRecordPosition") == following


async def test_no_hits_is_no_error(sru, library):
    library.catalog = Shelf(0)
    response = await sru.get(query="a")
    assert (response.texts("numberOfRecords"), response.diagnostics) == (["0"], [])


async def test_a_large_page_is_cut_to_the_limit_and_does_not_block_the_loop(sru, library):
    library.catalog, library.limits = Shelf(130), Limits(page=120)
    rendered, render_hit, seen = [], library.render, set()
    library.render = lambda *args: rendered.append(1) or render_hit(*args)
    request = asyncio.ensure_future(sru.get(query="a", maximumRecords=5000))
    while not request.done():
        seen.add(len(rendered))
        await asyncio.sleep(0)
    response = request.result()
    assert response.positions == list(range(1, 121))
    assert response.texts("nextRecordPosition") == ["121"]
    assert "limits.page" in response.texts("extraResponseData/remark")[0]
    assert len(seen) >= 10


@pytest.mark.parametrize("version", VERSIONS)
async def test_every_kind_of_response_is_valid(sru, library, version):
    shared("schemas")
    shelf = library.catalog
    shelf.hits[1] = Hit(RecordError("unreadable \x00"), (Source("a", ""),))
    shelf.exact, shelf.remarks = False, ["The first 200 are sorted."]
    shelf.warnings = [TargetError("b did not answer", sru=59)]
    for parameters in [
        {"query": "a"},
        {"query": "a", "recordPacking": "string", "recordSchema": "json"},
        {"query": "a", "startRecord": 99},
        {"query": "\x01("},
        {"scanClause": "dc.title=c"},
        {"scanClause": "dc.title=z"},
        {"operation": "scan"},
        {"operation": "explain"},
        {"operation": "explain", "recordPacking": "url"},
        {"operation": "update"},
    ]:
        (await sru.get(version=version, **parameters)).validate()


async def test_says_how_each_target_fared_and_who_holds_each_record(sru, library):
    library.catalog.hits[0].sources = (Source("a", 'x"1'), Source("b", "2"))
    response = await sru.get(version="1.2", query="a", maximumRecords=1)
    targets = response.xml.findall(f"{{{SRW}}}extraResponseData/{OURS}targets/{OURS}target")
    assert [(dict(each.attrib), each.text) for each in targets] == [
        ({"name": "a", "status": "ok", "hits": "25", "ms": "3"}, None),
        ({"name": "b", "status": "timeout"}, "no answer"),
    ]
    sources = response.xml.findall(f".//{{{SRW}}}extraRecordData/{OURS}source")
    assert [(each.get("target"), each.get("id")) for each in sources] == [("a", 'x"1'), ("b", "2")]
    assert response.diagnostics == []


async def test_a_failure_is_a_diagnostic_with_the_targets(sru, library):
    library.catalog.error = error = TargetTimeout("no target answered")
    error.reports = [TargetReport("a", "timeout")]
    response = await sru.get(query="a")
    assert (response.status, response.diagnostics) == (200, [2])
    assert response.all("extraResponseData/targets/target")[0].get("status") == "timeout"
    assert library.exchanges[0].error is error


async def test_an_internal_error_is_a_diagnostic_without_its_details(sru, library, caplog):
    library.catalog.error = KeyError("internals")
    response = await sru.get(query="a")
    assert response.diagnostics == [1]
    assert b"internals" not in response.body
    assert "internals" in caplog.text


async def test_a_partial_result_has_no_diagnostic_uri_for_vufind_to_trip_on(sru, library):
    library.catalog.reports = [TargetReport("b", "error", message="info:srw/diagnostic/1/2")]
    assert b"info:srw/diagnostic" not in (await sru.get(version="1.1", query="a")).body


@pytest.mark.parametrize("version", VERSIONS)
async def test_a_surrogate_is_in_the_form_that_yaz_knows(sru, library, version):
    library.catalog.hits[1] = Hit(RecordError("unreadable"))
    response = await sru.get(version=version, query="a", maximumRecords=3)
    assert (response.positions, response.diagnostics) == ([1, 2, 3], [])
    assert response.texts("records/record/recordSchema")[1] == "info:srw/schema/1/diagnostics-v1.1"
    assert response.xml.findtext(f".//{{{SRW}diagnostic/}}uri") == "info:srw/diagnostic/1/63"
    assert library.exchanges[0].records == 2


async def test_a_count_that_is_a_minimum_says_so(sru, library):
    precision = "info:srw/vocabulary/resultCountPrecision/1/"
    assert (await sru.get(query="a")).texts("resultCountPrecision") == [precision + "exact"]
    assert b"minimum" not in (await sru.get(version="1.2", query="a")).body
    library.catalog.exact = False
    assert (await sru.get(query="a")).texts("resultCountPrecision") == [precision + "minimum"]
    older = await sru.get(version="1.2", query="a")
    assert older.texts("extraResponseData/resultCountPrecision") == [precision + "minimum"]
    assert older.texts("extraResponseData/remark") == ["The count is a minimum."]


@pytest.mark.parametrize(
    ("schema", "root"),
    [
        *[(name, "record") for name in ("marcxml", "marc21xml", "unimarcxml", "iranmarcxml")],
        *[("marcxchange", "record"), ("unimarcxchange", "record")],
        *[("dc", "dc"), ("mods", "mods"), ("ead", "ead"), ("mads", "diagnostic")],
    ],
)
async def test_xml_schemas_by_name_and_by_uri(sru, schema, root):
    for name in (schema.upper(), render.SCHEMAS[schema].uri):
        response = await sru.get(query="a", recordSchema=name, maximumRecords=1)
        assert etree.QName(response.all("records/record/recordData")[0][0]).localname == root


async def test_text_schemas_are_strings(sru):
    response = await sru.get(query="a", recordSchema="json", maximumRecords=1)
    assert response.texts("records/record/recordXMLEscaping") == ["string"]
    assert json.loads(response.texts("records/record/recordData")[0])["fields"][0] == {"001": "b1"}
    card = await sru.get(query="a", recordSchema="isbd", maximumRecords=1)
    assert "Fish & <chips> 1" in card.texts("records/record/recordData")[0]


@pytest.mark.parametrize(
    ("version", "parameter", "label"),
    [
        ("1.2", "recordPacking", "recordPacking"),
        ("2.0", "recordXMLEscaping", "recordXMLEscaping"),
        ("2.0", "recordPacking", "recordXMLEscaping"),
    ],
)
async def test_string_packing(sru, version, parameter, label):
    response = await sru.get(version=version, query="a", maximumRecords=1, **{parameter: "string"})
    assert response.texts(f"records/record/{label}") == ["string"]
    inner = etree.fromstring(response.texts("records/record/recordData")[0])
    assert "Fish & <chips> 1 /" in inner.itertext()


@pytest.mark.parametrize(
    ("parameters", "query"),
    [
        ({"x-pquery": "@attr 1=4 fish"}, Query(Term("title", "fish"))),
        ({"query": "@attr 1=4 fish", "queryType": "pqf"}, Query(Term("title", "fish"))),
        (
            {"query": 'a "or* b', "queryType": "searchTerms"},
            Query(Term("anywhere", 'a "or* b', match=Match.ALL)),
        ),
        (
            {"query": "a", "sortKeys": "title,,0"},
            Query(Term("anywhere", "a"), (SortKey("title", True),)),
        ),
        (
            {"query": "a sortBy dc.date", "version": "1.1"},
            Query(Term("anywhere", "a"), (SortKey("date"),)),
        ),
    ],
)
async def test_query_languages_and_sorting(sru, library, parameters, query):
    await sru.get(**parameters)
    assert library.catalog.asked == [query]


@pytest.mark.parametrize(
    ("parameters", "code", "details"),
    [
        ({"operation": "update"}, 4, "update"),
        ({"version": "3.0", "query": "a"}, 5, "2.0"),
        ({"query": "a", "startRecord": "0"}, 6, "startRecord"),
        ({"query": "a", "maximumRecords": "-1"}, 6, "maximumRecords"),
        ({"query": "a", "maximumRecords": "²"}, 6, "maximumRecords"),
        ({"operation": "searchRetrieve", "query": ""}, 7, "query"),
        ({"operation": "scan"}, 7, "scanClause"),
        ({"query": "a", "queryType": "sql"}, 11, "sql"),
        ({"query": "title near a"}, 19, "near"),
        ({"query": "a", "recordSchema": "<rdf>"}, 66, "<rdf>"),
        ({"query": "a", "recordPacking": "url"}, 71, "url"),
        ({"query": "a", "recordXPath": "/a"}, 72, "recordXPath"),
        ({"query": "a", "sortKeys": "isbn"}, 88, "isbn"),
        ({"scanClause": "a", "maximumTerms": "2", "responsePosition": "4"}, 120, "4"),
        ({"scanClause": "a", "maximumTerms": "1001"}, 121, "1000"),
    ],
)
async def test_diagnostics(sru, library, parameters, code, details):
    response = await sru.get(**parameters)
    assert (response.status, response.diagnostics) == (200, [code])
    assert response.texts("diagnostics/diagnostic/details") == [details]
    assert library.catalog.asked == []


@pytest.mark.parametrize(
    ("term", "position", "values"),
    [("d", 1, "def"), ("d", 3, "bcd"), ("d", 4, "abc"), ("d", 0, "efg"), ("dd", 0, "efg")],
)
async def test_scan(sru, term, position, values):
    response = await sru.get(scanClause=f"title={term}", responsePosition=position, maximumTerms=3)
    assert response.texts("terms/term/value") == list(values)
    assert response.texts("terms/term/displayTerm") == list(values.upper())
    assert response.texts("terms/term/numberOfRecords") == ["2"] * 3


async def test_scan_in_pqf(sru, library):
    await sru.get(version="1.2", **{"x-pScanClause": "@attr 1=1003 c"})
    assert library.catalog.asked == [Term("name", "c")]


async def test_explain_is_made_from_the_configuration(sru, library):
    library.indexes, library.limits = ["title", "name", "illustration"], Limits(page=77)
    response = await sru.send("/db")
    explain = response.all("record/recordData/explain")[0]
    assert [each.text for each in explain.find("{*}serverInfo")] == [
        "127.0.0.1",
        str(sru.port),
        "db",
    ]
    assert explain.findtext("{*}databaseInfo/{*}title") == "Books & more"
    names = {f"{each.get('set')}.{each.text}" for each in explain.iter("{*}name")}
    assert {"dc.title", "bib.name", "bib.role", "local.illustration"} <= names
    assert "bath.isbn" not in names
    assert {name.partition(".")[0] for name in names} <= {
        each.get("name") for each in explain.iter("{*}set")
    }
    assert [each.get("name") for each in explain.iter("{*}schema")] == [*render.SCHEMAS, "opacxml"]
    assert explain.findtext("{*}configInfo/{*}setting") == "77"
    assert "maps" in [each.text for each in explain.iter("{*}supports")]
    validate_if_possible("zeerex/zeerex-2.0.xsd", explain)
