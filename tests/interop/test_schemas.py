"""Every schema from every flavour, over SRU, over Z39.50 and in `convert`."""

import re

import pytest
from lxml import etree

from crosswalks.formats import iso2709
from tests.support.gateway import serve, tarjoman
from tests.support.library import zoomsh
from tests.support.records import record
from tests.support.schemas import AUTHORITY, parsed, texts


def unimarc(flavour, year, country):
    return record(
        flavour,
        "001 1",
        f"100 ##$a20200101d{year}    k  y0pery50      fa",
        "200 1#$aدیوان$fحافظ",
        f"210 ##$aتهران$d{year}",
        "606 ##$aGhazals",
        f"801 #0$a{country}$bX",
    )


RECORDS = {
    "marc21": record(
        "marc21",
        "001 1",
        "008 200101s1998    ir            000 0 per d",
        "245 00$aدیوان /$cحافظ.",
        "650 #4$aGhazals.",
    ),
    "unimarc": unimarc("unimarc", 1998, "FR"),
    "iranmarc": unimarc("iranmarc", 1377, "IR"),
    "names": record("marc21", "001 1", "100 0#$aحافظ", leader=AUTHORITY),
}
FLAVOURS = ["marc21", "unimarc", "iranmarc"]
TITLE_AND_YEAR = {
    "dc": "title | date",
    "mods": "titleInfo/title | originInfo/dateIssued[@keyDate]",
    "ead": "archdesc/did/unittitle | archdesc/did/unitdate/@normal",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("schemas")
    for name, each in RECORDS.items():
        (path / name).write_bytes(iso2709.write(each))
    return path


@pytest.fixture(scope="module")
def gateway(folder):
    tables = [
        f"[targets.{name}]\nurl = 'file:{folder / name}'\n"
        f"[databases.{name}]\ntargets = ['{name}']\n"
        for name in RECORDS
    ]
    with serve("".join(tables)) as running:
        yield running


def by_sru(gateway, database, schema):
    reply = gateway.search(database, "حافظ", recordSchema=schema)
    return etree.tostring(reply.xml.find(".//{*}recordData")[0])


def by_z3950(gateway, database, syntax, elements):
    return zoomsh(
        f"set preferredRecordSyntax {syntax}",
        f"set elementSetName {elements}",
        f"open 127.0.0.1:{gateway.port}/{database}",
        "search حافظ",
        "show 0",
    )


@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize("schema", TITLE_AND_YEAR)
def test_an_xml_schema(gateway, flavour, schema):
    shown = re.search("<.*>", by_z3950(gateway, flavour, "xml", schema), re.DOTALL)[0]
    for text in (by_sru(gateway, flavour, schema), shown.encode()):
        assert texts(parsed(text), TITLE_AND_YEAR[schema]) == ["دیوان", "1998"]


def test_mads_is_for_authorities_only(gateway):
    assert texts(parsed(by_sru(gateway, "names", "mads")), "authority") == ["حافظ"]
    assert b"info:srw/diagnostic/1/67" in by_sru(gateway, "marc21", "mads")


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_sutrs_is_an_isbd_card(gateway, flavour):
    assert "دیوان / حافظ." in by_z3950(gateway, flavour, "sutrs", "F")


@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize("syntax", ["usmarc", "unimarc"])
def test_element_set_b_leaves_out_subjects(gateway, flavour, syntax):
    full, brief = (by_z3950(gateway, flavour, syntax, elements) for elements in "FB")
    assert ("Ghazals" in full, "Ghazals" in brief, "دیوان" in brief) == (True, False, True)


@pytest.mark.parametrize("schema", TITLE_AND_YEAR)
def test_convert(folder, schema):
    out = folder / f"{schema}.xml"
    tarjoman("convert", str(folder / "iranmarc"), "--format", schema, "-o", str(out))
    written = next(etree.parse(out).iter("{*}" + schema))
    assert texts(parsed(etree.tostring(written)), TITLE_AND_YEAR[schema]) == ["دیوان", "1998"]
