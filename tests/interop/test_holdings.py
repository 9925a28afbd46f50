"""Holdings from YAZ's test server and from a scripted one, through the gateway, to zoomsh."""

import asyncio
import re

import pytest
from lxml import etree

from adapters.z3950 import oids
from adapters.z3950.apdu.opac import encode_opac
from adapters.z3950.apdu.records import Page, encode_record
from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.servers import yaz_ztest
from tests.support.z3950 import Scripted, book, zoomsh
from tests.support.z3950_holdings import FULL, MARC_HOLDINGS
from tests.support.z3950_targets import found


@pytest.fixture(scope="module")
def ztest():
    with yaz_ztest() as server:
        yield f"127.0.0.1:{server.port}/Default"


@pytest.fixture(scope="module")
def gateway(ztest):
    with serve(f"""
        [targets]
        ber = {{url = "z3950://{ztest}", syntax = "opac"}}
        xml = {{url = "z3950://{ztest}", syntax = "xml", element_set = "OP"}}
        sru = {{url = "http://{ztest}", record_schema = "OP"}}
        shy = {{url = "z3950://{ztest}", syntax = "opac", drop_fields = ["876$a"]}}
        [databases]
        ber.targets = ["ber"]
        xml.targets = ["xml"]
        sru.targets = ["sru"]
        french = {{targets = ["ber"], flavour = "unimarc"}}
        union = {{targets = ["ber", "sru", "shy"], dedup = true, holders_850 = true}}
    """) as running:
        yield running


def holdings_in(root):
    """Each holding as the names and values of its elements, in their order."""
    return [
        [(each.tag, each.get("value") or (each.text or "").strip()) for each in holding.iter()]
        for holding in root.iter("holding")
    ]


def shown(address, how="xml", **options):
    """The first record for the query `5`, as zoomsh writes it."""
    options = {"preferredRecordSyntax": "opac", **options}
    printed = zoomsh(address, "search 5", f'show 0 1 "{how}"', **options)
    return etree.fromstring(re.search("<opacRecord>.*</opacRecord>", printed, re.DOTALL)[0])


@pytest.mark.parametrize("database", ["ber", "xml", "sru", "french"])
def test_every_client_gets_what_the_target_gives_directly(ztest, gateway, database):
    direct, address = holdings_in(shown(ztest)), f"127.0.0.1:{gateway.port}/{database}"
    assert ("itemId", "1226176") in direct[0]
    opac = shown(address)
    assert holdings_in(opac) == direct
    assert opac.find(".//{*}datafield[@tag='200']") is not None or database != "french"
    assert opac.find(".//{*}datafield[@tag='852']") is not None
    assert (
        holdings_in(shown(address, "raw", preferredRecordSyntax="xml", elementSetName="OP"))
        == direct
    )
    assert (
        holdings_in(gateway.search(database, "5", recordSchema="opacxml", maximumRecords=1).xml)
        == direct
    )


def test_a_merged_hit_has_the_holdings_of_each_holder(ztest, gateway):
    (direct,) = holdings_in(shown(ztest))
    without_item = [pair for pair in direct if pair[0] != "itemId"]
    merged = holdings_in(shown(f"127.0.0.1:{gateway.port}/union"))
    assert merged == [direct, direct, without_item]


async def test_yaz_reads_every_member_and_both_forms_as_our_xml_has_them():
    marc = [(oids.USMARC, iso2709.write(each)) for each in (book(1), MARC_HOLDINGS)]
    page = Page([encode_record("db", oids.OPAC, encode_opac(marc[0], [FULL, marc[1]]))])

    def ask(url):
        with serve(f"""
            targets.far = {{url = "{url}", syntax = "opac"}}
            databases.db.targets = ["far"]
            databases.old = {{targets = ["far"], charset = "marc-8"}}
        """) as gateway:
            host = f"127.0.0.1:{gateway.port}"
            by_sru = gateway.search("db", "5", recordSchema="opacxml").xml
            return shown(f"{host}/db"), shown(f"{host}/old", "xml; charset=marc8"), by_sru

    async with Scripted(lambda *_: found(1, page)) as target:
        by_yaz, from_marc8, ours = await asyncio.to_thread(ask, target.url)
    structured, in_marc = holdings_in(by_yaz)
    assert holdings_in(ours) == [structured, in_marc]
    assert {("temporaryLocation", "Bindery"), ("chronology", "1999")} <= set(structured)
    assert "v.1-12" in dict(in_marc).values()
    assert from_marc8.findtext(".//localLocation") == "Me\u0301diathe\u0300que"
