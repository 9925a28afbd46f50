import tomllib
from urllib.parse import unquote_to_bytes

import pytest
from aiohttp import web
from lxml import etree

from adapters.target import Target
from gateway.probe.capabilities import probe
from gateway.probe.sample import listed_indexes
from gateway.probe.toml_output import as_toml, name_for
from tests.support.shared import shared
from tests.support.sru import diagnostic, http_server, marcxml, search_response

EXPLAIN = """<explainResponse><record><recordData><explain><indexInfo>
<index><map><name set="pica">all</name></map></index>
<index><map><name set="pica">tit</name></map></index>
<index><map><name set="dc">creator</name></map></index></indexInfo>
<schemaInfo><schema name="dc"/><schema name="OwnMarc"/></schemaInfo>
</explain></recordData></record></explainResponse>"""


async def probed(answer, **settings):
    async def handler(request):
        return web.Response(text=answer(request))

    async with http_server(handler) as port:
        target = Target("t", f"http://127.0.0.1:{port}/", timeout=60, **settings)
        text = as_toml(await probe(target, ["stopword", "nothing", "fish"]))
    return text, tomllib.loads(text)["targets"]["t"]


def nonstandard_server(request):
    """Speaks only 1.1, with its own schema and indexes, and takes terms in Latin-1."""
    if request.query["version"] != "1.1":
        return search_response(None, diagnostics=diagnostic(5))
    if request.query["operation"] == "explain":
        return EXPLAIN
    query = unquote_to_bytes(request.raw_path.partition("query=")[2].partition("&")[0])
    if query.partition(b"=")[0] not in (b"pica.all", b"pica.tit", b"dc.creator"):
        return search_response(0, diagnostics=diagnostic(16))
    if request.query.get("recordSchema") != "OwnMarc":
        return search_response(0, diagnostics=diagnostic(66))
    if b"stopword" in query:
        return search_response(0, diagnostics=diagnostic(35))
    found = b"fish" in query or "Bücher".encode("latin-1") in query
    return search_response(1, {1: marcxml("a", "Bücher")}) if found else search_response(0)


async def test_version_schema_index_names_and_query_charset_are_found():
    text, target = await probed(nonstandard_server, user="ann", password="hunter2")
    assert (target["sru_version"], target["record_schema"]) == ("1.1", "OwnMarc")
    assert (target["flavour"], target["query_charset"]) == ("marc21", "iso-8859-1")
    working = {name: own for name, own in target["indexes"].items() if own}
    assert working == {"anywhere": "pica.all", "title": "pica.tit"}
    assert "Indexes: anywhere, title, name." in text
    assert (target["user"], target["password"]) == ("ann", "${T_PASSWORD}")


async def test_a_target_that_searches_everywhere_for_an_index_it_lacks():
    def lax(request):
        count = 2 if request.query.get("query", "").startswith("dc.title") else 9
        return search_response(count, {1: marcxml("a")})

    _, target = await probed(lax)
    assert target["only_listed_indexes"] is True
    assert target["indexes"] == {"anywhere": True, "title": True}


async def test_an_empty_catalogue_is_not_guessed_at():
    text, target = await probed(lambda request: search_response(0))
    assert "flavour" not in target
    assert "No record was found" in text


@pytest.mark.parametrize(
    ("name", "some"),
    [
        ("queryer_alma_explain_response", {"anywhere": "alma.all_for_ui", "isbn": "alma.isbn"}),
        ("queryer_explain_response_namespaced", {"isbn": "dnb.isbn", "id": "dnb.idn"}),
        ("queryer_loc_explain_response", {"anywhere": "cql.anywhere"}),
        ("queryer_gapines_explain_response", {"anywhere": "eg.keyword", "isbn": "eg.isbn"}),
    ],
)
def test_index_names_from_real_explain_records(name, some):
    explain = etree.parse(shared(f"corpus/sru/{name}.xml")).find(".//{*}explain")
    assert some.items() <= listed_indexes(explain).items()


@pytest.mark.parametrize(
    ("url", "name"),
    [
        ("https://sru.town-library.example/x", "town_library"),
        ("z3950://127.0.0.1:210/Main DB", "main_db"),
        ("http://localhost", "target"),
    ],
)
def test_the_name_suggested_for_a_target(url, name):
    assert name_for(url) == name
