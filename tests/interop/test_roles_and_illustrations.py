"""Searching by role and by illustration, through both protocols, in Zebra and in a file."""

import contextlib
import re
import subprocess

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.library import zoomsh
from tests.support.records import record
from tests.support.servers import zebra
from tests.support.shared import need

UNIMARC = {
    "translated": ["700 #1$aCamus", "702 #1$aمشکور$bمحمدجواد$4730"],
    "compiled": ["702 #1$aمشکور$bمحمدجواد$f۱۲۹۷-$4220$4270"],
    "unstated": ["702 #1$aمشكور$bمحمد جواد"],
    "written": ["700 #1$aمشکور$bمحمدجواد", "702 #1$aLee$4مترجم"],
    "coded": ["105 ##$ab   z   000yy"],
    "fifth": ["105 ##$aabcdz   000yy", "215 ##$cمصور (بخشی رنگی)، نقشه، جدول، نمونه، عکس، نمودار"],
    "extent": ["215 ##$a۲۴۰ ص.، نقشه"],
    "tables": ["215 ##$a۲۴۰ ص.$cجدول"],
}
MARC21 = {
    "translated": ["100 1#$aCamus.", "700 1#$aمشکور، محمدجواد،$etranslator."],
    "compiled": ["700 1#$aمشکور، محمدجواد،$d۱۲۹۷-$4com$4crr"],
    "unstated": ["700 1#$aمشكور، محمد جواد"],
    "written": ["100 1#$aمشکور، محمدجواد", "700 1#$aLee,$eمترجم"],
    "coded": ["008 260105s1990    ir b          000 0 per d"],
    "fifth": ["008 260105s1990    ir abcd       000 0 per d", "300 ##$bill., maps, samples"],
    "extent": ["300 ##$a240 pages, 2 maps"],
    "tables": ["300 ##$a240 pages :$btables"],
}
CANDIDATES = (499, 500, 501)
REMOTE = ["marc21-z3950", "marc21-sru", "unimarc-z3950", "unimarc-sru"]
FILES = ["marc21-file", "unimarc-file"]


def books(flavour):
    """The named cases, then sets of `CANDIDATES` books by one name, translator of every third."""
    marc21 = flavour == "marc21"
    title = "245 00$aAtlas" if marc21 else "200 1#$aAtlas"
    for name, lines in (MARC21 if marc21 else UNIMARC).items():
        yield record(flavour, *sorted([f"001 {name}", title, *lines]))
    added, roles = (
        ("700 1#", ["trl", "edt", "ill"]) if marc21 else ("702 #1", ["730", "340", "440"])
    )
    for count in CANDIDATES:
        for n in range(count):
            name = f"{added}$aBusy{count}$4{roles[(n + 1) % 3]}"
            yield record(flavour, f"001 {count}-{n}", title.replace("Atlas", "Other"), name)


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    urls = {}
    with contextlib.ExitStack() as stack:
        for flavour in ("marc21", "unimarc"):
            path = tmp_path_factory.mktemp("roles") / "books.mrc"
            path.write_bytes(b"".join(map(iso2709.write, books(flavour))))
            port = stack.enter_context(zebra(flavour, path)).port
            urls[f"{flavour}-z3950"] = f"z3950://127.0.0.1:{port}/db"
            urls[f"{flavour}-sru"] = f"http://127.0.0.1:{port}/db"
            urls[f"{flavour}-file"] = f"file:{path}"
        config = "".join(
            f"[targets.{name}]\nurl = '{url}'\ntimeout = 60\n"
            f"[databases.{name}]\ntargets = ['{name}']\ndeadline = 60\n"
            for name, url in urls.items()
        )
        yield stack.enter_context(serve(config))


def ids(reply):
    assert reply.xml.find("{*}diagnostics") is None, reply.text
    return " ".join(reply.xml.xpath("//*[local-name()='source']/@id"))


def yaz_client(gateway, database, *commands):
    script = "\n".join([f"open 127.0.0.1:{gateway.port}/{database}", *commands, "quit\n"])
    command = [need("yaz-client", "yaz")]
    return subprocess.run(command, input=script, capture_output=True, text=True, timeout=60).stdout


@pytest.mark.parametrize("database", REMOTE + FILES)
@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        ("trl 730 translator مترجم", "translated"),
        ("com 220 گردآورنده crr 270 مصحح", "compiled"),
        ("aut 070 author پدیدآور نويسنده", "written"),
        ("edt 340 ویراستار aui 080 مقدمه‌نویس", ""),
    ],
)
def test_a_name_in_a_role(gateway, database, roles, expected):
    for role in roles.split():
        query = f'bib.name =/bib.role={role} "مشكور محمد جواد"'
        assert ids(gateway.search(database, query)) == expected, role
    searches = [f"search @attr 1=role.{role} مشکور" for role in roles.split()]
    said = zoomsh(f"connect 127.0.0.1:{gateway.port}/{database}", *searches)
    assert re.findall(r"(\d+) hits", said) == [str(len(expected.split()))] * len(searches)


@pytest.mark.parametrize("database", REMOTE + FILES)
def test_sorting_by_role(gateway, database):
    expected = "written compiled translated unstated"
    assert ids(gateway.search(database, "dc.creator=مشکور sortBy bib.role")) == expected
    said = yaz_client(gateway, database, "find @attr 1=1003 مشکور", "sort role <", "show 1+4")
    assert re.findall(r"(?m)^001 (\w+)", said) == expected.split(), said


@pytest.mark.parametrize("database", REMOTE + FILES)
@pytest.mark.parametrize(
    ("kind", "expected"),
    [("maps", "coded fifth extent"), ("نقشه", "coded fifth extent"), ("samples", "fifth")],
)
def test_illustrations_in_codes_and_in_words(gateway, database, kind, expected):
    assert (
        ids(gateway.search(database, f"dc.title=atlas and local.illustration={kind}")) == expected
    )
    search = f"search @and @attr 1=4 atlas @attr 1=illustration {kind}"
    said = zoomsh(f"connect 127.0.0.1:{gateway.port}/{database}", search)
    assert f": {len(expected.split())} hits" in said


@pytest.mark.parametrize("database", REMOTE + FILES)
def test_only_a_file_can_be_searched_by_illustration_alone(gateway, database):
    reply = gateway.search(database, "local.illustration=maps")
    said = zoomsh(
        f"connect 127.0.0.1:{gateway.port}/{database}", "search @attr 1=illustration maps"
    )
    if database in FILES:
        assert (reply.count, ": 3 hits" in said) == (3, True)
    else:
        assert reply.xml.findtext(".//{*}uri") == "info:srw/diagnostic/1/16"
        assert "Bib-1:114" in said


@pytest.mark.parametrize("database", ["marc21-z3950", "unimarc-sru", "unimarc-file"])
@pytest.mark.parametrize("candidates", CANDIDATES)
def test_past_500_candidates_the_count_is_a_minimum(gateway, database, candidates):
    minimum = candidates > 500 and database in REMOTE
    count = (500 if minimum else candidates) // 3
    query = f"bib.name =/bib.role=trl busy{candidates}"
    for version in ("1.2", "2.0"):
        reply = gateway.search(database, query, version=version, maximumRecords=0)
        assert (reply.count, "minimum" in reply.text) == (count, minimum)
    precision = reply.xml.findtext("{*}resultCountPrecision")
    assert precision.endswith("/minimum" if minimum else "/exact")
    said = yaz_client(gateway, database, f"find @attr 1=role.trl busy{candidates}")
    assert f"Number of hits: {count}," in said
    assert ("Result Set Status: estimate" in said, "minimum" in said) == (minimum, minimum)


def test_explain_lists_the_role_and_illustration_indexes(gateway):
    explain = gateway.get("/marc21-z3950").xml
    names = {(each.get("set"), each.text) for each in explain.iterfind(".//{*}map/{*}name")}
    assert names >= {("bib", "name"), ("local", "illustration")}
    assert "bib.role" in [each.text for each in explain.iterfind(".//{*}supports")]
