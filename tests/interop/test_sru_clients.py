"""The requests of real SRU clients, through the running gateway to Zebra."""

import re
import subprocess
from urllib.parse import quote

import pytest

from tests.support.gateway import serve
from tests.support.shared import need, validate_if_possible
from tests.support.sru import Response

SLIM = "{http://www.loc.gov/MARC21/slim}"
SEARCH = "operation=searchRetrieve&query="


@pytest.fixture(scope="module")
def gateway(marc21_zebra, unimarc_zebra):
    with serve(f"""
        [targets]
        marc21.url = "z3950://127.0.0.1:{marc21_zebra}/db"
        unimarc.url = "http://127.0.0.1:{unimarc_zebra}/db"
        [databases]
        books.targets = ["marc21"]
        french = {{targets = ["unimarc"], record_schema = "unimarcxchange"}}
        union.targets = ["marc21", "unimarc"]
        staff = {{targets = ["marc21"], public = false}}
        [clients.koha]
        password = "secret"
        databases = ["staff"]
    """) as running:
        yield running


def curl(gateway, path, *options):
    command = [need("curl", "curl"), "-sg", "--noproxy", "*", *options, gateway.url + path]
    response = Response(200, {}, subprocess.run(command, capture_output=True, check=True).stdout)
    response.validate()
    assert response.diagnostics == []
    return response


def zoomsh(url, *commands, **options):
    settings = [f"set {name} {value}" for name, value in options.items()]
    command = [need("zoomsh", "yaz"), *settings, f"connect {url}", *commands, "quit"]
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout


def hits(output):
    return int(re.search(r"(\d+) hits", output)[1])


def count(response):
    return int(response.texts("numberOfRecords")[0])


def values(response, tag, code):
    path = f".//{{*}}datafield[@tag='{tag}']/{{*}}subfield[@code='{code}']"
    return [each.text for each in response.xml.iterfind(path)]


def an_isbn(gateway, database, tag):
    listed = values(curl(gateway, f"/{database}?{SEARCH}bath.isbn=978*"), tag, "a")
    return next(found[0] for each in listed if (found := re.match(r"978\d{10}", plain(each))))


def plain(isbn):
    return isbn.replace("-", "")


@pytest.fixture(scope="module")
def isbn(gateway):
    return an_isbn(gateway, "books", "020")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sru": "get", "sru_version": "1.1"},
        {"sru": "post"},
        {"sru": "get", "sru_version": "2.0"},
        {"sru": "soap", "sru_version": "2.0"},
    ],
    ids=["soap", "get-1.1", "post", "get-2.0", "soap-2.0"],
)
def test_zoom_with_no_schema_in_cql_and_pqf(gateway, marc21_zebra, options):
    own = hits(zoomsh(f"127.0.0.1:{marc21_zebra}/db", "search @attr 1=4 history"))
    for query in ("cql:dc.title=history", "@attr 1=4 history"):
        output = zoomsh(f"{gateway.url}/books", f"search {query}", "show 0 3", **options)
        assert hits(output) == own
        assert len(re.findall(r"<record xmlns[^>]*MARC21/slim", output)) == 3


@pytest.mark.parametrize("options", [{}, {"sru": "get"}, {"sru": "get", "sru_version": "2.0"}])
def test_zoom_scans(gateway, options):
    for clause in ("cql:dc.title=history", "@attr 1=4 history"):
        output = zoomsh(f"{gateway.url}/books", f"scan {clause}", **options)
        assert re.search(r"(?mi)^history \d+", output), output


def test_zoom_understands_a_diagnostic_and_a_surrogate(gateway):
    url = f"{gateway.url}/books"
    assert "(info:srw/diagnostic/1:16)" in zoomsh(url, "search cql:dc.nothing=a")
    output = zoomsh(url, "search cql:history", "show 0 1", schema="mads")
    assert hits(output)
    assert "info:srw/diagnostic/1:67" in output


def test_zoom_logs_in(gateway):
    url, search = f"{gateway.url}/staff", "search cql:history"
    assert "hits" not in zoomsh(url, search)
    assert hits(zoomsh(url, search, user="koha", password="secret"))
    assert hits(
        zoomsh(url, search, user="koha", password="secret", sru="get", authenticationMode="url")
    )
    assert "secret" not in gateway.log()


def test_koha(gateway, isbn):
    url = f"{gateway.url}/union"
    typed = f"{isbn[:3]}-{isbn[3:]}"
    output = zoomsh(url, f'search cql:bath.isbn="{typed}"', "show 0 1")
    assert isbn in plain(output)
    query = 'search cql:dc.title="history of" and cql.anywhere="the"'
    output = zoomsh(url, query, "show 0 20")
    assert output.count("</record>") == min(hits(output), 20) > 1
    assert hits(zoomsh(url, 'search cql:dc.author="smith"'))


@pytest.mark.parametrize("index", ["bath.ISBN=^", "pica.isb="], ids=["loc", "k10plus"])
def test_zotero(gateway, isbn, index):
    response = curl(gateway, f"/books?version=1.1&{SEARCH}{index}{isbn}&maximumRecords=1")
    assert len(response.xml.findall(f".//{SLIM}record")) == 1
    assert any(isbn in plain(each) for each in values(response, "020", "a"))


def test_zotero_bnf(gateway):
    wanted = an_isbn(gateway, "french", "010")
    query = quote(f'bib.isbn all "{wanted}"')
    response = curl(gateway, f"/french?version=1.2&{SEARCH}{query}")
    assert response.texts("records/record/recordSchema")[0] == "marcxchange"
    assert b'<mxc:record xmlns:mxc="info:lc/xmlns/marcxchange-v2"' in response.body
    assert b'<mxc:datafield tag="200"' in response.body
    assert wanted in map(plain, values(response, "010", "a"))


def test_slims(gateway):
    path = f"/union?version=1.1&{SEARCH}dc.title=de&startRecord=1&maximumRecords=20"
    records = curl(gateway, f"{path}&recordSchema=mods").all("records/record/recordData/mods")
    assert len(records) == 20
    for record in records:
        validate_if_possible("mods/mods-3-8.xsd", record)
    response = curl(
        gateway, f"/books?version=1.1&{SEARCH}bath.name+any+%22smith+jones%22&maxitem=5"
    )
    assert response.xml.find(f".//{SLIM}record") is not None


def test_vufind(gateway):
    path = f"/books?version=1.1&recordSchema=marcxml&maximumRecords=200&{SEARCH}"
    response = curl(gateway, path + quote('title="history" sortBy dc.date/sort.descending'))
    assert b"info:srw/diagnostic" not in response.body
    fixed = [each.text for each in response.xml.iterfind(".//{*}controlfield[@tag='008']")]
    years = [each[7:11] for each in fixed if re.fullmatch(r"[12]\d{3}", each[7:11])]
    assert len(set(years)) > 5
    assert years == sorted(years, reverse=True)
    first = response.all("records/record/extraRecordData/source")[0].get("id")
    similar = curl(gateway, path + quote(f'title="history" NOT rec.id={first}'))
    assert count(similar) == count(response) - 1
    listed = curl(gateway, "/books?version=1.1&operation=scan&scanClause=title%3Dhistory")
    assert len(listed.texts("terms/term/value")) == 20


def test_biblioteq(gateway, isbn):
    query = quote(f"bath.isbn={isbn[3:]} or bath.isbn={isbn}")
    response = curl(gateway, f"/books?version=2.0&{SEARCH}{query}&maximumRecords=1")
    assert (response.texts("version"), response.positions) == (["2.0"], [1])


def test_curl_by_post_with_a_login(gateway):
    form = ["--data-urlencode", "query=dc.title=history", "-d", "recordSchema=unimarcxml"]
    response = curl(gateway, "/staff", "-u", "koha:secret", *form)
    assert len(values(response, "200", "a")) >= 10
