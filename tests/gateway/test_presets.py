"""Presets are checked as data. No test contacts the catalogue that one names."""

from pathlib import Path

import pytest

from crosswalks.query import cql
from crosswalks.query.indexes import INDEXES
from gateway import config, presets
from gateway.databases.build import target_for
from tests.support.sru import scripted, search_response

GENERIC = ("koha", "alma", "sierra")


def target(keys):
    tables = {"targets": {"t": keys}, "databases": {"d": {"targets": ["t"]}}}
    return config.build(tables, Path.cwd()).targets["t"]


def test_the_catalogues_and_systems_that_the_manual_lists():
    assert {"loc", "bnf", "sudoc", "sbn", "dnb", "k10plus", *GENERIC} <= set(presets.names())
    manual = (Path(__file__).parents[2] / "docs/targets.md").read_text()
    assert [name for name in presets.names() if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("name", presets.names())
def test_a_preset_is_a_whole_target(name):
    keys = {"preset": name}
    if name.startswith(GENERIC):
        with pytest.raises(config.ConfigError, match="url"):
            target(dict(keys))
        keys["url"] = "http://127.0.0.1/db" if name.endswith("sru") else "z3950://127.0.0.1/db"
    settings = target(keys)
    assert all(index in INDEXES or "." in index for index in settings.indexes)
    own_names = {type(own) for own in settings.indexes.values()}
    assert own_names <= ({str} if settings.url.startswith("http") else {int})


def test_the_url_chooses_the_protocol():
    assert target({"preset": "alma", "url": "https://127.0.0.1/x"}).indexes["isbn"] == "alma.isbn"
    assert target({"preset": "alma", "url": "z3950://127.0.0.1/x"}).indexes["isbn"] == 7
    other = target({"preset": "dnb", "url": "z3950://127.0.0.1/x"})
    assert (other.flavour, other.indexes) == ("marc21", {})


def test_an_unknown_name_is_a_key_error():
    with pytest.raises(KeyError):
        presets.load("../settings")


@pytest.mark.parametrize(
    ("name", "query", "schema"),
    [
        ("bnf", 'bib.title all "a b" and bib.fuzzyISBN all "1"', "unimarcxchange"),
        ("sudoc", 'mti="a b" and isb="1"', "unimarc"),
        ("dnb", 'dnb.tit="a b" and dnb.num="1"', "MARC21-xml"),
    ],
)
async def test_what_a_preset_sends(name, query, schema):
    preset = target_for("t", target({"preset": name}))
    keys = ("indexes", "relation", "record_schema", "sru_version")
    settings = {key: getattr(preset, key) for key in keys}
    async with scripted(search_response(0), **settings) as catalog:
        await catalog.search(cql.parse('title="a b" and isbn="1"'))
    assert (catalog.seen[0].query["query"], catalog.seen[0].query["recordSchema"]) == (
        query,
        schema,
    )
