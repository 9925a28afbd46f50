"""Targets that do not know the schema `marcxml`."""

import asyncio

import pytest
from aiohttp import web

from adapters.target import Target
from crosswalks.errors import TargetError
from crosswalks.query import cql
from gateway.databases.build import target_for
from gateway.probe.sample import take_sample
from gateway.settings import TargetSettings
from tests.support.sru import diagnostic, http_server, marcxml, scripted, search_response

FISH = cql.parse("title=fish")
MODS = '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>MODS</title></titleInfo></mods>'
DC = '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>DC</dc:title></dc>'
REFUSALS = [search_response(1, diagnostics=diagnostic(66)), search_response(1, {1: diagnostic(66)})]


def offering(records, refusal=REFUSALS[0]):
    async def answer(request):
        record = records.get(request.query.get("recordSchema"))
        return search_response(1, {1: record}) if record else refusal

    return answer


async def title(catalog):
    (hit,) = await (await catalog.search(FISH, 0, 1)).fetch(0, 1)
    return hit.content.first("245", "a")


@pytest.mark.parametrize("refusal", REFUSALS, ids=["once", "for each record"])
@pytest.mark.parametrize(
    ("records", "best"),
    [
        ({"dc": DC}, "DC"),
        ({"dc": DC, "mods": MODS}, "MODS"),
        ({None: DC, "marc21xml": marcxml("a", "MARC")}, "MARC"),
    ],
)
async def test_the_fullest_schema_is_found_once(records, best, refusal, caplog):
    async with scripted(offering(records, refusal), tries_other_schemas=True) as catalog:
        assert await asyncio.gather(title(catalog), title(catalog)) == [best, best]
        catalog.seen.clear()
        assert await title(catalog) == best
        assert len(catalog.seen) == 1
    assert "is asked with record_schema" in caplog.text


async def test_a_target_with_no_schema_of_ours_is_searched_for_one_only_once():
    async with scripted(offering({}), tries_other_schemas=True) as catalog:
        for _ in range(2):
            catalog.seen.clear()
            with pytest.raises(TargetError, match="check record_schema"):
                await title(catalog)
        assert len(catalog.seen) == 1


def test_a_configured_schema_is_kept():
    url = "http://127.0.0.1/db"
    assert target_for("t", TargetSettings(url=url)).tries_other_schemas
    assert not target_for("t", TargetSettings(url=url, record_schema="marcxml")).tries_other_schemas


async def test_a_probe_prefers_marc_to_a_default_of_dublin_core():
    answer = offering({None: DC, "marc21xml": marcxml("a")})

    async def handler(request):
        return web.Response(text=await answer(request))

    async with http_server(handler) as port:
        url = f"http://127.0.0.1:{port}/db"
        sample = await take_sample(Target("t", url, timeout=60), ["fish"])
    assert sample.target.record_schema == "marc21xml"
