"""Presets are checked as data. No test contacts the catalogue that one names."""

from pathlib import Path

import pytest

from crosswalks.errors import UnsupportedRelation
from crosswalks.query import cql, pqf
from crosswalks.query.indexes import INDEXES
from crosswalks.query.rpn.write import Dialect
from gateway import config, presets
from gateway.databases.build import target_for
from gateway.federation.filter_plan import Abilities
from gateway.federation.post_filter import PostFilteredCatalog
from tests.crosswalks.query.test_rpn import written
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
    is_attribute = {str(own)[0].isdigit() for own in settings.indexes.values()}
    assert is_attribute <= {settings.url.startswith("z3950")}


def test_the_url_chooses_the_protocol():
    assert target({"preset": "alma", "url": "https://127.0.0.1/x"}).indexes["isbn"] == "alma.isbn"
    assert target({"preset": "alma", "url": "z3950://127.0.0.1/x"}).indexes["isbn"] == 7
    other = target({"preset": "dnb", "url": "z3950://127.0.0.1/x"})
    assert (other.flavour, other.indexes) == ("marc21", {})


def test_an_unknown_name_is_a_key_error():
    with pytest.raises(KeyError):
        presets.load("../settings")


def preset_target(name, url):
    return target_for("t", target({"preset": name, "url": url}))


@pytest.mark.parametrize(
    ("name", "query", "sent"),
    [
        ("bnf", 'title="a b" and isbn=1', 'bib.title all "a b" and bib.fuzzyISBN all "1"'),
        ("sudoc", 'title="a b" and isbn=1', '(mti="a" and mti="b") and isb="1"'),
        ("sudoc", 'title adj "a b" and language=per', 'mti="a b"'),
        ("k10plus", 'name="Thomas Mann"', 'pica.per="Thomas" and pica.per="Mann"'),
        ("dnb", 'name="Thomas Mann"', 'dnb.atr all "Thomas Mann"'),
        ("loc", 'name="Mark Twain"', 'dc.creator all "Mark Twain"'),
        ("alma", 'name="Mark Twain"', 'alma.creator all "Mark Twain"'),
        ("alma", 'title adj "a b" and isbn adj 1', 'alma.title="a b" and alma.isbn="1"'),
        ("alma", 'title any "a b*"', 'alma.title="a" or alma.title="b*"'),
        ("alma", 'title any "a b"', 'alma.title="a" or alma.title="b"'),
        ("alma", "isbn==1 and title==a", 'alma.isbn all "1" and alma.title=="a"'),
    ],
)
async def test_what_a_preset_sends_over_sru(name, query, sent):
    preset = preset_target(name, "http://127.0.0.1/db")
    keys = ("indexes", "relation", "record_schema", "sru_version", "lacks")
    settings = {key: getattr(preset, key) for key in keys}
    async with scripted(search_response(0), **settings) as catalog:
        await PostFilteredCatalog(catalog, 500, preset).search(cql.parse(query))
    assert catalog.seen[0].query["query"] == sent
    assert catalog.seen[0].query["recordSchema"] == preset.record_schema


@pytest.mark.parametrize(
    ("name", "query", "sent"),
    [
        (
            "koha",
            "@and @attr 1=31 @attr 2=5 1990 @attr 1=31 @attr 2=2 1992",
            "(1=31 1991 or 1=31 1992)",
        ),
        ("koha", "@and @attr 1=1 twain @attr 1=31 @attr 2=5 1990", "1=1 twain"),
        ("koha", "@attr 1=1004 twain", "1=1003 twain"),
        ("alma", "@attr 1=1211 7", "1=1211 7"),
        ("sierra", '@attr 1=4 "a b"', "(1=4 3=3 4=2 a and 1=4 3=3 4=2 b)"),
        ("sierra", "@attr 1=7 1", "1=7 3=1 4=1 1"),
    ],
)
def test_what_a_preset_sends_over_z3950(name, query, sent):
    preset = preset_target(name, "z3950://127.0.0.1/db")
    dialect = Dialect.of(preset.indexes, preset.only_listed_indexes, preset.attributes)
    assert written(Abilities.of(preset).plan(pqf.parse(query).root).sent, dialect) == sent


def test_koha_is_not_sent_an_open_range_of_years():
    koha = Abilities.of(preset_target("koha", "z3950://127.0.0.1/db"))
    with pytest.raises(UnsupportedRelation):
        koha.plan(cql.parse("dc.date>1990").root)
