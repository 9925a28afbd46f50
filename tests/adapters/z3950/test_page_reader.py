import random
import tomllib

import pytest

from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu import Tag
from adapters.z3950.apdu.records import Page, encode_record
from benchmarks.charsets import load_texts, make_file
from crosswalks.errors import UnknownCharset
from gateway.probe.capabilities import probe
from gateway.probe.toml_output import as_toml
from tests.support.iso2709 import MARC8_LEADER, marc21
from tests.support.z3950_targets import QUERY, client_of, found, sound

TEXTS = load_texts()


def made(language, charset):
    return [each.data for each in make_file(TEXTS, language, charset, random.Random(1))]


def titled(text, charset):
    return marc21(text.encode(charset), leader=MARC8_LEADER)


def sending(records):
    """A target that answers every search with what the list then holds."""

    def answer(tag, fields):
        if tag != Tag.SEARCH:
            return sound(tag, fields)
        page = Page([encode_record("db", oids.USMARC, each) for each in records])
        return found(len(records), page)

    return answer


async def contents(client, size):
    return [hit.content for hit in await (await client.search(QUERY, 0, size)).fetch(0, size)]


async def test_a_short_record_gains_from_its_page_and_from_earlier_searches(caplog):
    records = [titled("Kovač", "cp1250"), *made("hrv", "cp1250")[:9]]
    async with client_of(sending(records)) as (client, _):
        assert (await contents(client, 10))[0].first("245", "a") == "Kovač"
        records[:] = [titled("Meč", "cp1250")]
        assert (await contents(client, 1))[0].first("245", "a") == "Meč"
    assert not caplog.messages


async def test_client_and_operator_hear_of_a_set_that_cannot_be_told(caplog):
    async with client_of(sending(made("tha", "cp874")[:5])) as (client, _):
        errors = await contents(client, 5) + await contents(client, 5)
    assert all(isinstance(each, UnknownCharset) and "charset" in str(each) for each in errors)
    [warning] = caplog.messages
    assert "may be cp874" in warning


@pytest.mark.parametrize(
    ("records", "advice", "remark"),
    [
        (made("cze", "cp1250"), "windows-1250", ""),
        (made("pol", "iso8859-2"), "iso-8859-2", ""),
        (made("kor", "euc_kr"), "euc_kr", ""),
        (made("hun", "cp1250"), None, "fit both windows-1250 and iso-8859-2"),
        (made("cze", "cp1250")[:10] + made("rus", "cp1251")[:10], None, "not all in one"),
        (made("tha", "cp874"), None, "may be cp874"),
        ([titled("Kovač", "cp1250")], None, "uncertain"),
    ],
    ids=["czech", "polish", "korean", "ambiguous", "mixed", "thai", "too-little"],
)
async def test_probe_advises_a_set_only_when_it_is_sure(records, advice, remark):
    async with client_of(sending(records)) as (_, server):
        text = as_toml(await probe(Target("far", server.url, timeout=60), ["word"]))
    [target] = tomllib.loads(text)["targets"].values()
    assert target.get("charset") == advice
    assert remark in " ".join(text.replace("#", "").split())
