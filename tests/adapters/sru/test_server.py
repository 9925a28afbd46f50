import asyncio
import base64
import gzip

import pytest
from aiohttp.test_utils import make_mocked_request
from lxml import etree

from adapters.sru.protocol import FORM, SOAP_1_1, SOAP_1_2, V2_0
from adapters.sru.server import SruServer
from crosswalks.errors import TooBusy
from crosswalks.limits import Limits
from tests.support.sru import SRW

XML = {"Content-Type": "text/xml"}


def soap(inner, operation="searchRetrieve", namespace=SRW, envelope=SOAP_1_1):
    call = f'<{operation}Request xmlns="{namespace}"><!-- note -->{inner}</{operation}Request>'
    return f'<e:Envelope xmlns:e="{envelope}"><e:Header/><e:Body>{call}</e:Body></e:Envelope>'


def basic(login, charset="utf-8"):
    return {"Authorization": "Basic " + base64.b64encode(login.encode(charset)).decode()}


async def raw(sru, data):
    """Send bytes, and read the answer's head and body."""
    reader, writer = await asyncio.open_connection("127.0.0.1", sru.port)
    writer.write(data)
    answer = await reader.readuntil(b"Response>\n")
    writer.close()
    return answer


@pytest.mark.parametrize(
    ("query_string", "text"),
    [
        ("query=caf%C3%A9", "café"),
        ("query=caf%E9", "café"),
        ("QUERY=%22a+b%2B%22&maxitem=5&x-info=%zz&&=&query=second", "a b+"),
        ("query=bath.ISBN=^123&recordSchema=&startRecord=", "123"),
        ("query=100%", "100%"),
    ],
)
async def test_query_strings(sru, library, query_string, text):
    response = await sru.send(f"/db?{query_string}")
    assert (response.diagnostics, library.catalog.asked[0].root.text) == ([], text)


@pytest.mark.parametrize(
    ("body", "charset", "text"),
    [
        (b"query=%DA%A9%D8%AA%D8%A7%D8%A8", "", "کتاب"),
        ("query=کتاب".encode(), "", "کتاب"),
        (b"query=%EC%E8%F0", "; charset=windows-1251", "мир"),
        (b"query=caf%E9", "; charset=nonsense", "café"),
    ],
)
async def test_form_post(sru, library, body, charset, text):
    headers = {"Content-Type": FORM + charset}
    response = await sru.send("/db?maximumRecords=2", "POST", data=body, headers=headers)
    assert (response.positions, library.catalog.asked[0].root.text) == ([1, 2], text)


@pytest.mark.parametrize(
    ("namespace", "envelope", "version", "media_type"),
    [
        (SRW, SOAP_1_1, "1.2", "text/xml"),
        (V2_0.request, SOAP_1_1, "2.0", "text/xml"),
        (SRW, SOAP_1_2, "1.2", "application/soap+xml"),
    ],
)
async def test_soap(sru, namespace, envelope, version, media_type):
    inner = "<query>a</query><maximumRecords> 2 </maximumRecords>"
    body = soap(inner, namespace=namespace, envelope=envelope)
    response = await sru.send("/db", "POST", data=body, headers=XML)
    assert etree.fromstring(response.body).tag == f"{{{envelope}}}Envelope"
    assert (response.texts("version"), response.positions) == ([version], [1, 2])
    assert response.headers["Content-Type"].startswith(media_type)


async def test_soap_scan_and_explain(sru):
    scan = soap("<version>1.1</version><scanClause>g</scanClause>", "scan")
    response = await sru.send("/db", "POST", data=scan, headers=XML)
    assert response.texts("terms/term/value") == ["g", "h"]
    response = await sru.send("/db", "POST", data=soap("", "explain"), headers=XML)
    assert response.texts("record/recordData/explain/serverInfo/database") == ["db"]


async def test_a_stylesheet_is_named_and_stays_text(sru):
    response = await sru.get(query="a", stylesheet='/s.xsl?a=1&b="?><x/>')
    instruction = response.xml.getprevious()
    assert instruction.text == 'type="text/xsl" href="/s.xsl?a=1&amp;b=&quot;?&gt;&lt;x/&gt;"'
    assert response.headers["Content-Type"].startswith("text/xml")


async def test_a_browser_gets_a_type_that_it_shows(sru):
    response = await sru.send("/db", headers={"Accept": "text/html,application/xml;q=0.9"})
    assert response.headers["Content-Type"].startswith("application/xml")


async def test_unknown_database(sru, library):
    response = await sru.send("/other?query=a")
    assert (response.status, response.diagnostics) == (200, [235])
    assert (await sru.send("/favicon.ico")).status == 404
    assert [exchange.database for exchange in library.exchanges] == ["", ""]


@pytest.mark.parametrize(
    ("extra", "headers", "status"),
    [
        ("", basic("branch:sé:cret"), 200),
        ("", basic("branch:sé:cret", "latin-1"), 200),
        ("&x-username=branch&x-password=s%C3%A9:cret", {}, 200),
        ("", {}, 401),
        ("", basic("branch:wrong"), 401),
        ("", {"Authorization": "Basic !"}, 401),
        ("", {"Authorization": "Bearer token"}, 401),
        ("", basic("other:sé:cret"), 403),
    ],
)
async def test_login(sru, extra, headers, status):
    response = await sru.send(f"/private?query=a{extra}", headers=headers)
    assert (response.status, response.diagnostics) == (status, [] if status == 200 else [3])
    assert ("WWW-Authenticate" in response.headers) == (status == 401)
    assert b"cret" not in response.body


async def test_a_request_whose_client_went_away_is_still_counted(library):
    library.catalog.error = asyncio.CancelledError()
    with pytest.raises(asyncio.CancelledError):
        await SruServer(library).handle(make_mocked_request("GET", "/db?query=a"), "db")
    assert [(each.query, each.abandoned) for each in library.exchanges] == [("a", True)]


async def test_too_busy(sru, library):
    library.catalog.error = TooBusy("more than 5 requests a second")
    response = await sru.get(query="a")
    assert (response.status, response.diagnostics) == (429, [2])
    assert response.headers["Retry-After"] == "1"


@pytest.mark.parametrize("size", [32769, 100_000])
async def test_a_long_query_names_its_limit(sru, size):
    response = await sru.get(query="a" * size)
    assert response.diagnostics == [12]
    assert b"limits.query_bytes" in response.body


async def test_a_flood_of_parameters_is_refused(sru):
    assert (await sru.send("/db", "POST", data=b"a&" * 400_000)).diagnostics == [8]


async def test_a_huge_declared_length_is_refused_before_its_body(sru):
    head = b"POST /db HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\n"
    answer = await raw(sru, head + b"Content-Length: 99999999999\r\n\r\n")
    assert answer.startswith(b"HTTP/1.1 413")
    assert b"limits.request_bytes" in answer


async def test_a_chunked_body_is_counted(sru, library):
    library.limits = Limits(request_bytes=20)
    head = b"POST /db HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n"
    assert b"limits.request_bytes" in await raw(sru, head + b"8\r\nquery=aa\r\n" * 3)


async def test_expect_100_continue_is_answered(sru):
    response = await sru.send("/db", "POST", data={"query": "a"}, expect100=True)
    assert len(response.positions) == 10


async def test_a_slow_sender_is_cut_off(sru, library):
    library.limits = Limits(request_seconds=0.05)
    answer = await raw(sru, b"POST /db HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nquery")
    assert answer.startswith(b"HTTP/1.1 408")
    assert b"limits.request_seconds" in answer


async def test_xml_entities_are_never_expanded(sru, library, tmp_path):
    (tmp_path / "file").write_text("private")
    swelling = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    for declarations in (
        f'<!ENTITY e9 SYSTEM "{(tmp_path / "file").as_uri()}">',
        f'<!ENTITY e0 "private">{swelling}',
    ):
        body = f"<!DOCTYPE e:Envelope [{declarations}]>{soap('<query>a&e9;</query>')}"
        response = await sru.send("/db", "POST", data=body, headers=XML)
        assert (response.status, response.diagnostics) == (400, [6])
        assert b"private" not in response.body
    assert library.catalog.asked == []


@pytest.mark.parametrize(
    ("method", "body", "headers", "status"),
    [
        ("PUT", b"query=a", {}, 405),
        ("POST", gzip.compress(b"query=a"), {"Content-Encoding": "gzip"}, 415),
        ("POST", b"{}", {"Content-Type": "application/json"}, 415),
        ("POST", b"<a><b></a>", XML, 400),
        ("POST", b"<a/>", XML, 400),
        ("POST", b"<a>" * 50_000, XML, 400),
    ],
    ids=["method", "compressed", "json", "malformed", "not-soap", "deep"],
)
async def test_what_is_not_sru_is_refused_with_a_diagnostic(sru, method, body, headers, status):
    response = await sru.send("/db", method, data=body, headers=headers)
    assert (response.status, len(response.diagnostics)) == (status, 1)
