import re
import shlex
import signal
import subprocess

import pytest
from lxml import etree, html
from stdnum import isbn

from crosswalks.record import FLAVOURS
from gateway.demo import catalogues
from gateway.demo.suggestions import SUGGESTIONS
from tests.support.gateway import demo, get, tarjoman
from tests.support.shared import need


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    with demo(tmp_path_factory.mktemp("demo")) as (_, printed):
        yield dict(re.findall(r"# (.*)\n(.*)", printed))


def run(tour, title):
    [command] = [shlex.split(each) for key, each in tour.items() if title in key]
    need(command[0], "curl yaz")
    return subprocess.run(command, capture_output=True, check=True, timeout=60).stdout


@pytest.mark.parametrize(
    ("title", "holders", "text"),
    [
        ("two libraries", [["m04", "u01"]], "L'étranger /"),
        ("in UNIMARC", [["m17"]], "Houghton Mifflin Harcourt"),
        ("Persian", [["m20", "i05"]], "مينوي"),
        ("by role", [["m07"], ["m08"]], "conference of the birds"),
        ("maps", [["m11"]], "history of modern Iran"),
        ("finding aid", [["m21"]], "Correspondence"),
    ],
)
def test_each_suggested_search_finds_what_it_says(tour, title, holders, text):
    root = etree.fromstring(run(tour, title))
    extras = root.iterfind(".//{*}extraRecordData")
    assert [[each.get("id") for each in extra.iter("{*}source")] for extra in extras] == holders
    assert [each.get("status") for each in root.iterfind(".//{*}target")] == ["ok"] * 3
    assert text in "".join(root.itertext())


def test_the_union_is_ranked_and_grouped_and_has_facets(tour):
    root = etree.fromstring(run(tour, "Ranked"))
    works = {
        extra[0].get("id"): extra.find("{*}work").get("key")
        for extra in root.iterfind(".//{*}extraRecordData")
    }
    assert works["m03"] == works["m04"]
    assert root.findtext(".//{*}facet/{*}terms/{*}term/{*}actualTerm") == "Camus, Albert"


def test_z3950_and_the_metrics(tour):
    assert b"$a Camus $b Albert" in run(tour, "Z39.50")
    assert b'tarjoman_target_up{target="tehran"} 1' in run(tour, "metrics")


def test_each_search_that_the_page_suggests_finds_records(tour):
    port = int(re.search(r":(\d+)/metrics", tour["The metrics"])[1])
    links = html.fromstring(get(port, "/").text).xpath("//ul[@class='suggestions']//a/@href")
    assert len(links) == len(SUGGESTIONS)
    for link in links:
        found = html.fromstring(get(port, "/" + link).text)
        assert found.xpath("//ol/li") and not found.xpath("//*[@class='bad']"), link


def test_ctrl_c_ends_it_cleanly(tmp_path):
    with demo(tmp_path) as (process, _):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_an_address_in_use_is_named(tour):
    address = re.search(r"http://(.*)/metrics", tour["The metrics"])[1]
    ended = tarjoman("demo", "--listen", address)
    assert ended.returncode == 2
    assert address in ended.stderr


@pytest.mark.parametrize("flavour", FLAVOURS)
def test_the_records_are_valid(flavour):
    books = catalogues.records(flavour)
    assert len({book.identifier for book in books}) == len(books) >= 20
    for book in books:
        marc21 = flavour == "marc21"
        assert len(book.control("008") if marc21 else book.first("100", "a")) == (36, 40)[marc21]
        number = book.first("020" if marc21 else "010", "a")
        assert not number or isbn.is_valid(number)
