"""zoomsh and curl get either flavour from two Zebra servers, over each pair of protocols."""

import copy
import html
import itertools
import re
import subprocess
import unicodedata
from typing import NamedTuple

import pytest
from lxml import etree

from tests.support.gateway import search_path, serve
from tests.support.library import zoomsh
from tests.support.servers import zebra
from tests.support.shared import need, shared, validate_if_possible
from tests.support.sru import Response

WORD = "histoire"
PAGE = 10
FLAVOURS = ("marc21", "unimarc")
SCHEMES = ("z3950", "http")
SYNTAX = {"marc21": "usmarc", "unimarc": "unimarc"}
TITLE_TAG = {"marc21": "245", "unimarc": "200"}


class Found(NamedTuple):
    count: int
    titles: list[str]


def letters(title):
    """A title without the punctuation and non-sort marks that differ between the flavours."""
    return re.sub(r"\W", "", unicodedata.normalize("NFC", html.unescape(title)))


def ask_zoomsh(port, database, flavour, *, over_sru=False):
    if over_sru:
        setup = ["set sru get", f"set schema {flavour}xml", f"connect http://127.0.0.1:{port}/"]
        query, title = f"cql:dc.title={WORD}", rf'tag="{TITLE_TAG[flavour]}".*?code="a">([^<]*)'
    else:
        setup = [f"set preferredRecordSyntax {SYNTAX[flavour]}", f"connect 127.0.0.1:{port}/"]
        query, title = f"@attr 1=4 {WORD}", rf"^{TITLE_TAG[flavour]} [^\n]*?\$a ([^$\n]*)"
    setup[-1] += database
    output = zoomsh(*setup, f"search {query}", f"show 0 {PAGE}")
    titles = re.findall(title, output, re.MULTILINE | re.DOTALL)
    return Found(int(re.search(r": (\d+) hits", output)[1]), list(map(letters, titles)))


def ask_curl(port, database, flavour, version):
    path = search_path(database, f"dc.title={WORD}", recordSchema=f"{flavour}xml", version=version)
    command = [need("curl", "curl"), "-sS", "--fail", "--noproxy", "*", f"127.0.0.1:{port}{path}"]
    response = etree.fromstring(subprocess.check_output(command))
    Response(200, {}, etree.tostring(response)).validate()
    records = response.findall(".//{*}recordData/{http://www.loc.gov/MARC21/slim}record")
    if flavour == "marc21":  # the schema's pattern for a leader is MARC 21's
        for record in records:
            validate_if_possible("marcxml/MARC21slim.xsd", copy.deepcopy(record))
    title = f"{{*}}datafield[@tag='{TITLE_TAG[flavour]}']/{{*}}subfield[@code='a']"
    titles = [letters(record.findtext(title)) for record in records]
    return Found(int(response.findtext("{*}numberOfRecords")), titles)


CLIENTS = {
    "zoomsh over Z39.50": ask_zoomsh,
    "zoomsh over SRU": lambda *args: ask_zoomsh(*args, over_sru=True),
    "curl 1.1": lambda *args: ask_curl(*args, "1.1"),
    "curl 1.2": lambda *args: ask_curl(*args, "1.2"),
    "curl 2.0": lambda *args: ask_curl(*args, "2.0"),
}


@pytest.fixture(scope="module", params=["made-up records", "public corpus"])
def zebras(request, marc21_zebra, unimarc_zebra):
    if request.param == "made-up records":
        yield {"marc21": marc21_zebra, "unimarc": unimarc_zebra}
        return
    with (
        zebra("marc21", shared("corpus/marc21.mrc")) as marc21,
        zebra("unimarc", shared("corpus/unimarc.mrc")) as unimarc,
    ):
        yield {"marc21": marc21.port, "unimarc": unimarc.port}


@pytest.fixture(scope="module")
def expected(zebras):
    """What the two servers answer when asked directly, interleaved."""
    direct = [ask_zoomsh(port, "db", flavour) for flavour, port in zebras.items()]
    assert min(each.count for each in direct) >= PAGE // 2
    titles = itertools.chain(*zip(*[each.titles for each in direct], strict=False))
    return Found(sum(each.count for each in direct), list(titles)[:PAGE])


@pytest.fixture(scope="module")
def gateway(zebras):
    """Databases `z3950` and `http`, named for the way in which they reach both servers."""
    text = "[cache]\nttl = 0\n"
    for scheme in SCHEMES:
        text += f"[databases.{scheme}]\ntargets = ['{scheme}-marc21', '{scheme}-unimarc']\n"
        for flavour, port in zebras.items():
            text += f"[targets.{scheme}-{flavour}]\nurl = '{scheme}://127.0.0.1:{port}/db'\n"
    with serve(text) as running:
        yield running


@pytest.mark.parametrize("flavour", FLAVOURS)
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("client", CLIENTS)
def test_records_and_count_equal_those_from_zebra_directly(
    gateway, expected, client, scheme, flavour
):
    assert CLIENTS[client](gateway.port, scheme, flavour) == expected


@pytest.mark.parametrize("scheme", SCHEMES)
def test_metrics_count_requests_targets_and_conversions(gateway, scheme):
    before = gateway.metrics()
    ask_curl(gateway.port, scheme, "marc21", "1.2")
    ask_zoomsh(gateway.port, scheme, "unimarc")
    after = gateway.metrics()

    def more(name, **labels):
        return after.total(f"tarjoman_{name}", **labels) - before.total(
            f"tarjoman_{name}", **labels
        )

    for protocol in ("sru", "z3950"):
        search = {"protocol": protocol, "operation": "search", "database": scheme}
        assert more("requests_total", outcome="ok", **search) == 1
        assert more("request_duration_seconds_count", **search) == 1
    assert more("requests_total", operation="present", outcome="ok") >= 1
    for source, destination in itertools.permutations(FLAVOURS):
        search = {"target": f"{scheme}-{source}", "operation": "search"}
        assert more("target_requests_total", outcome="ok", **search) == 2
        assert more("target_duration_seconds_count", **search) == 2
        assert after.total("tarjoman_target_up", target=search["target"]) == 1
        assert more("records_converted_total", source=source, destination=destination) == PAGE / 2
    assert more("unmapped_fields_total") > 0
