"""What YAZ's clients can ask, what reaches yaz-ztest, and what Zebra answers."""

import re
import subprocess

import pytest

from tests.support.gateway import eventually, serve
from tests.support.library import zoomsh
from tests.support.servers import yaz_ztest
from tests.support.shared import need

ZEBRAS = ["z3950", "sru"]


@pytest.fixture(scope="module")
def ztest():
    with yaz_ztest() as server:
        yield server


@pytest.fixture(scope="module")
def gateway(marc21_zebra, ztest):
    z3950, sru = (f"url = '{scheme}://127.0.0.1:{marc21_zebra}/db'" for scheme in ("z3950", "http"))
    lacks = "lacks = ['comparison', 'phrase', 'exact', 'anchor', 'any', 'all']"
    targets = {
        "z3950": z3950,
        "sru": sru,
        "z3950-lacking": f"{z3950}\n{lacks}",
        "sru-lacking": f"{sru}\n{lacks}",
        "ztest": f"url = 'z3950://127.0.0.1:{ztest.port}/Default'\nattributes = '3=1 5=1'",
        "koha": f"url = 'z3950://127.0.0.1:{ztest.port}/Default'\npreset = 'koha'",
        "alma": f"url = 'http://127.0.0.1:{ztest.port}/Default'\npreset = 'alma'",
    }
    config = "".join(
        f"[targets.{name}]\n{keys}\ntimeout = 60\n"
        f"[databases.{name}]\ntargets = ['{name}']\ndeadline = 60\n"
        for name, keys in targets.items()
    )
    with serve(config) as running:
        yield running


def ids(gateway, database, query):
    reply = gateway.search(database, query, maximumRecords=200)
    assert reply.xml.find("{*}diagnostics") is None, reply.text
    return sorted(reply.xml.xpath("//*[local-name()='source']/@id"))


def shown(port, database, search):
    said = zoomsh(
        f"connect 127.0.0.1:{port}/{database}",
        "set preferredRecordSyntax usmarc",
        f"search {search}",
        "show 0 4",
    )
    return re.findall(r"(?m)^001 (\S+)", said) or said


@pytest.mark.parametrize(
    ("database", "query", "logged"),
    [
        ("ztest", "@attr 1=4 @attr 3=3 @attr 5=100 cat", "1=4 @attr 3=3 @attr 5=100 cat"),
        ("ztest", "@attr 1=1 twain", "1=1 @attr 3=1 @attr 5=1 twain"),
        ("ztest", "@attr 1=4 a\ufffeb", '@attr 5=1 "a b"'),
        ("koha", 'cql:dc.date within "1990 1991"', "@or @attr 1=31 1990 @attr 1=31 1991"),
        ("alma", "@attr 1=7 @attr 4=1 12345", 'alma.isbn="12345"'),
        ("alma", '@attr 1=4 @attr 4=105 "x y"', 'alma.title="x" or alma.title="y"'),
    ],
)
def test_what_reaches_the_target(gateway, ztest, database, query, logged):
    assert " hits" in zoomsh(f"connect 127.0.0.1:{gateway.port}/{database}", f"search {query}")
    assert eventually(lambda: logged in ztest.log(), 10), ztest.log()


@pytest.mark.parametrize("database", ZEBRAS)
@pytest.mark.parametrize(
    "query",
    [
        'dc.date within "1994 1996"',
        "dc.title=faustus and dc.date>1995",
        'dc.title adj "doctor faustus" not dc.title adj "faustus doctor"',
        'dc.title="^doctor" and dc.creator=marlowe',
        'dc.title any "faustus nosuchword"',
        'dc.title all "faustus doctor"',
    ],
)
def test_a_rewritten_or_filtered_search_finds_what_zebra_does(gateway, database, query):
    assert ids(gateway, f"{database}-lacking", query) == ids(gateway, "z3950", query) != []


def test_a_target_is_not_sent_what_it_lacks(gateway):
    assert "diagnostic/1/19" in gateway.search("koha", "dc.date>1990").text


@pytest.mark.parametrize("database", ZEBRAS)
def test_language_and_type_narrow_a_search_of_a_target_that_has_neither(gateway, database):
    every = ids(gateway, database, "dc.title=faustus")
    assert ids(gateway, database, "dc.title=faustus and dc.language=en and dc.type=book") == every
    assert ids(gateway, database, "dc.title=faustus not dc.language=eng") == []
    assert ids(gateway, database, "dc.title=faustus and dc.type=score") == []
    assert "diagnostic/1/16" in gateway.search(database, "dc.language=eng").text


@pytest.mark.parametrize("database", ZEBRAS)
def test_odd_characters_neither_cut_the_query_nor_shut_the_target_off(gateway, database):
    assert ids(gateway, database, 'dc.title="faustus\0" and dc.title=nosuchword') == []
    for character in "\ufffe\uffff\x01\x1b":
        assert "diagnostic/1/36" in gateway.search(database, f'"{character}"').text
        assert ids(gateway, database, f'dc.title="doctor{character}faustus"')


def test_a_use_attribute_that_zebra_refuses_is_replaced_by_the_usual_one(gateway):
    assert shown(gateway.port, "z3950", "@attr 1=1 marlowe") == shown(
        gateway.port, "z3950", "@attr 1=1003 marlowe"
    )


def test_cql_over_z3950(gateway):
    query = "dc.title = (faustus or nosuchword) sortBy dc.date/sort.descending"
    assert shown(gateway.port, "z3950", f"cql:{query}")[0] == "faustus-3"
    finds = [f"find {each}" for each in (query, "cql.resultSetId=1 and dc.date=2010", "(")]
    script = "\n".join([f"open 127.0.0.1:{gateway.port}/z3950", "querytype cql", *finds, "quit\n"])
    said = subprocess.run(
        [need("yaz-client", "yaz")], input=script, capture_output=True, text=True, timeout=60
    ).stdout
    assert re.findall(r"Number of hits: (\d+)", said)[:2] == ["4", "1"], said
    assert "[108]" in said


@pytest.mark.parametrize("direction", [1, 2])
def test_sort_attributes_give_zebras_order(gateway, marc21_zebra, direction):
    query = f"@or @attr 1=4 faustus @attr 7={direction} @attr 1=31 0"
    ours, zebras = shown(gateway.port, "z3950", query), shown(marc21_zebra, "db", query)
    assert ours.index("faustus-3") == zebras.index("faustus-3") == (3 if direction == 1 else 0)
