"""Targets that send MODS, Dublin Core, or XML that needs their `xslt`."""

import pytest

from adapters.embedded.catalog import FileCatalog
from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.records import Page, encode_record
from crosswalks.query import cql
from crosswalks.xslt.stylesheet import Stylesheet
from gateway import config
from tests.support.sru import scripted
from tests.support.xslt import stylesheet
from tests.support.z3950_targets import QUERY, client_of, on_present

MODS = (
    '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Quarry</title></titleInfo></mods>'
)
DC = '<dc><title xmlns="http://purl.org/dc/elements/1.1/">Quarry</title></dc>'
PICA_NAMESPACE = "info:srw/schema/5/picaXML-v1.0"
PICA = '<record><datafield tag="021A"><subfield code="a">Quarry</subfield></datafield></record>'
TO_MARCXML = stylesheet(
    f'<xsl:for-each xmlns:p="{PICA_NAMESPACE}" select="p:record/p:datafield[@tag=\'021A\']">'
    "<marc:record><marc:leader>00000nam a2200000uu 4500</marc:leader>"
    '<marc:datafield tag="245" ind1="0" ind2="0"><marc:subfield code="a">'
    '<xsl:value-of select="."/></marc:subfield></marc:datafield></marc:record></xsl:for-each>'
)
OWN_PICA = PICA.replace("<record>", f'<record xmlns="{PICA_NAMESPACE}">')


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "pica.xsl").write_text(TO_MARCXML)
    yield (made := Stylesheet(path))
    made.close()


def response(*records):
    wrapped = "".join(
        f"<record><recordData>{each}</recordData><recordIdentifier>r{at}</recordIdentifier></record>"
        for at, each in enumerate(records)
    )
    return (
        f"<searchRetrieveResponse><numberOfRecords>{len(records)}</numberOfRecords>"
        f"<records>{wrapped}</records></searchRetrieveResponse>"
    )


async def hits(catalog, query=QUERY, count=2):
    return await (await catalog.search(query, 0, count)).fetch(0, count)


async def test_sru_gives_mods_and_dublin_core_as_marc():
    async with scripted(response(MODS, DC)) as catalog:
        found = await hits(catalog)
    assert [(hit.sources[0].id, hit.content.first("245", "a")) for hit in found] == [
        ("r0", "Quarry"),
        ("r1", "Quarry"),
    ]


async def test_a_record_that_the_stylesheet_cannot_convert_costs_only_itself(sheet):
    async with scripted(response("<other/>", OWN_PICA), stylesheet=sheet) as catalog:
        bad, good = await hits(catalog)
    assert "stylesheet" in str(bad.content)
    assert good.content.first("245", "a") == "Quarry"


async def test_without_a_stylesheet_the_error_names_the_setting():
    async with scripted(response(OWN_PICA)) as catalog:
        [hit] = await hits(catalog, count=1)
    assert "xslt" in str(hit.content)


@pytest.mark.parametrize("xml", [MODS, DC, OWN_PICA], ids=["MODS", "Dublin Core", "PICA"])
async def test_a_z3950_target_that_has_only_xml(xml, sheet):
    def reply(request):
        if request.form.syntax != oids.XML:
            return Page(diagnostics=[Diagnostic(239)])
        return Page([encode_record("db", oids.XML, xml.encode())])

    settings = {"stylesheet": sheet} if xml is OWN_PICA else {}
    async with client_of(on_present(reply), **settings) as (catalog, _):
        [hit] = await (await catalog.search(QUERY)).fetch(0, 1)
    assert hit.content.first("245", "a") == "Quarry"


@pytest.mark.parametrize(
    "text",
    [f'<collection xmlns="{PICA_NAMESPACE}">{PICA * 2}</collection>', response(*[OWN_PICA] * 2)],
    ids=["collection", "saved response"],
)
async def test_a_file_goes_through_the_stylesheet(text, sheet, tmp_path):
    (path := tmp_path / "pica.xml").write_text(text, "utf-16")
    catalog = FileCatalog(Target("local", f"file:{path}", stylesheet=sheet))
    assert len(await hits(catalog, cql.parse("dc.title=quarry"))) == 2
    await catalog.close()


def test_the_configuration_finds_the_stylesheet_beside_it_and_compiles_it(sheet, tmp_path):
    def settings(name):
        target = {"url": "http://127.0.0.1:1/db", "xslt": name}
        return config.build(
            {"targets": {"t": target}, "databases": {"d": {"targets": ["t"]}}}, tmp_path
        )

    assert settings("pica.xsl").targets["t"].stylesheet.path == sheet.path
    (tmp_path / "bad.xsl").write_text("<a>")
    with pytest.raises(config.ConfigError, match=r"targets\.t\.xslt: stylesheet bad\.xsl"):
        settings("bad.xsl")
