"""`[schemas.NAME]` and the text schemas, through the real gateway and commands."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree

from crosswalks.formats import iso2709
from gateway import config
from tests.support.gateway import serve, tarjoman
from tests.support.records import record
from tests.support.xslt import ENDLESS, stylesheet
from tests.support.z3950 import zoomsh

TITLE = "<xsl:value-of select=\"/marc:record/marc:datafield[@tag='245']\"/>"
EVERYTHING = (
    f"<all><xsl:if test=\"contains(., 'Endless')\">{ENDLESS}</xsl:if>"
    "<xsl:value-of select='.'/></all>"
)


def site(folder):
    """A UNIMARC catalogue of three records, whose second makes the schema `all` run for ever."""
    records = [
        record("unimarc", f"001 {n}", f"200 1#$a{title} whale", "300 ##$aWithheld")
        for n, title in enumerate(["First", "Endless", "Third"], 1)
    ]
    (folder / "records.mrc").write_bytes(b"".join(map(iso2709.write, records)))
    (folder / "all.xsl").write_text(stylesheet(EVERYTHING))
    (folder / "title.xsl").write_text(stylesheet(f"T: {TITLE}", '<xsl:output method="text"/>'))
    text = f"""
        [targets.file]
        url = "file:{folder}/records.mrc"
        flavour = "unimarc"
        drop_fields = ["300"]
        [databases.books]
        targets = ["file"]
        flavour = "unimarc"
        deadline = 4
        [databases.again]
        targets = ["file"]
        [schemas.all]
        xslt = "{folder}/all.xsl"
        title = "All the text"
        identifier = "urn:example:all"
        [schemas.title]
        xslt = "{folder}/title.xsl"
    """
    (folder / "tarjoman.toml").write_text(text)
    return text


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with serve(site(tmp_path_factory.mktemp("site"))) as running:
        yield running


def data(reply):
    return ["".join(each.itertext()) for each in reply.xml.iter("{*}recordData")]


def test_explain_lists_it(gateway):
    listed = {each.get("name"): each for each in gateway.get("/books").xml.iter("{*}schema")}
    assert listed.keys() >= {"mrk", "ris", "bibtex", "csv", "mets", "all", "title"}
    assert listed["all"].get("identifier") == "urn:example:all"
    assert listed["all"].findtext("{*}title") == "All the text"


def test_sru_gives_it_from_marc21_without_withheld_fields(gateway):
    reply = gateway.search("books", "first", recordSchema="urn:example:all")
    assert "First whale" in reply.xml.findtext(".//{*}recordData/all")
    assert "Withheld" not in reply.text
    reply = gateway.search("books", "first", recordSchema="Title")
    assert data(reply)[0].startswith("T: First whale")
    assert reply.xml.findtext(".//{*}recordPacking") == "string"


@pytest.mark.parametrize(
    ("schema", "text"),
    [
        ("mrk", "=200  1\\$aFirst whale"),
        ("ris", "TI  - First whale\r\n"),
        ("bibtex", "title = {First whale}"),
        ("csv", '"book","First whale"'),
        ("title", "T: First whale"),
    ],
)
def test_text_schemas_over_both_protocols(gateway, schema, text):
    assert text in data(gateway.search("books", "first", recordSchema=schema))[0]
    for syntax in ("xml", "sutrs"):
        options = {"preferredRecordSyntax": syntax, "elementSetName": schema}
        printed = zoomsh(f"127.0.0.1:{gateway.port}/books", "search first", "show 0 1", **options)
        assert "syntax=SUTRS" in printed
        assert text in printed


def test_a_search_of_two_databases_at_once(gateway):
    options = {"preferredRecordSyntax": "sutrs", "elementSetName": "title"}
    printed = zoomsh(f"127.0.0.1:{gateway.port}/books+again", "search whale", "show 0 6", **options)
    assert [printed.count(f"T: {word}") for word in ("First", "Endless", "Third")] == [2, 2, 2]


def test_an_endless_run_costs_only_its_record_and_the_page_is_cut_at_the_deadline(gateway):
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(gateway.search, "books", "whale", recordSchema="all")
        assert "Third" in data(gateway.search("books", "third", recordSchema="all"))[0]
        reply = slow.result()
    first, second = data(reply)
    assert "First" in first
    assert "all.xsl: it was stopped after 5 s" in second
    assert reply.xml.findtext("{*}nextRecordPosition") == "3"
    options = {"preferredRecordSyntax": "xml", "elementSetName": "all"}
    printed = zoomsh(f"127.0.0.1:{gateway.port}/books", "search whale", "show 0 3", **options)
    assert printed.count("<all>") == 2
    assert "stopped after 5 s" in printed


def test_a_reload_takes_a_changed_stylesheet_and_refuses_a_broken_one(tmp_path):
    text = site(tmp_path).replace("deadline = 4", 'record_schema = "all"')
    with serve(text) as running:
        assert "First" in data(running.search("books", "first"))[0]
        (tmp_path / "all.xsl").write_text(stylesheet("<new>changed</new>"))
        assert running.reload(text)
        assert data(running.search("books", "first")) == ["changed"]
        (tmp_path / "all.xsl").write_text("<broken")
        assert not running.reload(text)
        assert data(running.search("books", "third")) == ["changed"]


@pytest.mark.parametrize(
    ("section", "problem"),
    [
        ('[schemas.MODS]\nxslt = "good.xsl"', "schemas.MODS: this name is taken by the built-in"),
        ('[schemas.opac]\nxslt = "good.xsl"', "taken by the built-in schema opacxml"),
        ('[schemas.B]\nxslt = "good.xsl"', "taken by an element set"),
        ('[schemas.x]\nxslt = "good.xsl"\n[schemas.X]\nxslt = "good.xsl"', "taken by schemas.x"),
        ('[schemas."a b"]\nxslt = "good.xsl"', "a name is a letter"),
        ('[schemas.x]\nxslt = "gone.xsl"', "schemas.x.xslt: stylesheet gone.xsl: there is no file"),
        ('[schemas.x]\nxslt = "bad.xsl"', "schemas.x.xslt: stylesheet bad.xsl: .*line 1"),
    ],
)
def test_the_configuration_is_checked(tmp_path, section, problem):
    (tmp_path / "good.xsl").write_text(stylesheet("<a/>"))
    (tmp_path / "bad.xsl").write_text(stylesheet("<xsl:value-of select='(('/>"))
    (tmp_path / "tarjoman.toml").write_text(section)
    with pytest.raises(config.ConfigError, match=problem):
        config.load(tmp_path / "tarjoman.toml", serving=False)


def test_the_commands(tmp_path):
    site(tmp_path)
    options = {"env": {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}}
    common = ("--config", tmp_path / "tarjoman.toml")
    done = tarjoman("search", "books", "first", *common, "--schema", "all", **options)
    assert "First whale" in etree.fromstring(done.stdout).text
    assert "Withheld" not in done.stdout
    done = tarjoman("search", "books", "whale", *common, "--schema", "csv", **options)
    assert len(done.stdout.splitlines()) == 4
    done = tarjoman("convert", tmp_path / "records.mrc", *common, "--format", "title")
    assert [line[:8] for line in done.stdout.splitlines()] == ["T: First", "T: Endle", "T: Third"]
