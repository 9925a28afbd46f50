"""YAZ's clients on sets that span databases, are sorted, have facets or have lost a target."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import eventually, serve
from tests.support.records import record
from tests.support.z3950 import hit_counts, yaz_client, zoomsh


def book(number, year, author, subject):
    return record(
        "marc21",
        f"001 {number}",
        f"008 990101s{year}    fr            000 0 fre d",
        f"100 1#$a{author}",
        f"245 10$aParis {number}.",
        f"650 #0$a{subject}",
        "952 ##$aPrice",
    )


SHELVES = {
    "east": [book("e1", 1990, "Hugo, Victor", "Cafés"), book("e2", 1970, "Zola, Émile", "Cafés")],
    "west": [book("w1", 1980, "Zola, Émile", "Art"), book("w2", 2000, "Zola, Émile", "Cafés")],
}


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shelves")
    for name, books in SHELVES.items():
        (folder / name).write_bytes(b"".join(map(iso2709.write, books)))
    with serve(f"""
        [targets]
        e = {{url = "file:{folder}/east", drop_fields = ["952"]}}
        w.url = "file:{folder}/west"
        [databases]
        east.targets = ["e"]
        west.targets = ["w"]
        both.targets = ["e", "w"]
        french = {{targets = ["w"], flavour = "unimarc", public = false}}
        [clients.branch]
        password = "secret"
        databases = ["french"]
    """) as gateway:
        yield f"127.0.0.1:{gateway.port}"


def numbers(printed):
    return " ".join(re.findall(r"^001 (\S+)", printed, re.MULTILINE))


def test_each_record_is_written_by_its_own_database_and_names_it(host):
    login = {"user": "branch", "password": "secret"}
    printed = zoomsh(f"{host}/east+french+EAST", "search paris", "show 0 4", **login)
    assert (hit_counts(printed), numbers(printed)) == ([4], "e1 e2 w1 w2")
    named = re.findall(r"database=(\w+) syntax=(\w+)", printed)
    assert named == [("east", "USmarc")] * 2 + [("french", "Unimarc")] * 2
    assert zoomsh(f"{host}/east+west", "search paris", "show 0 4").count("Price") == 2
    assert "Bib-1:236" in zoomsh(f"{host}/east+french", "search paris")


@pytest.mark.parametrize("databases", ["both", "east west"])
@pytest.mark.parametrize(
    "commands",
    [
        ["find paris", "sort 1=31 >"],
        ["find @or paris @attr 7=2 @attr 1=31 0"],
        ["querytype cql", "find dc.title=paris sortBy dc.date/sort.descending"],
    ],
)
def test_the_ways_to_sort(host, databases, commands):
    printed = yaz_client(f"open {host}", f"base {databases}", *commands, "show 1+4")
    assert numbers(printed) == "w2 e1 w1 e2"


@pytest.mark.parametrize("databases", ["both", "east+west"])
def test_zoom_gets_facets_under_the_names_that_it_asked_for(host, databases):
    asked = (
        "@attr 1=author,@attr 1=21 @attr 3=1,@attr 1=dc.date @attr 2=1 @attr 3=2 @attr 4=2,"
        "@attr 1=language:w,@attr 1=colour,@attr 1=local.target"
    )
    printed = zoomsh(f"{host}/{databases}", "search paris", "facets", facets=f'"{asked}"')
    assert re.findall(r"^ +(.+?):? *$", printed, re.MULTILINE) == [
        *["author", "Zola, Émile(3)", "Hugo, Victor(1)"],
        *["21", "Cafés(3)"],
        *["dc.date", "1980(1)", "1990(1)"],
        *["language:w", "fre(4)"],
        *["local.target", "e(2)", "w(2)"],
    ]
    assert "there is no facet 'colour'" in printed


def test_yaz_client_gets_facets(host):
    printed = yaz_client(f"open {host}/both", "facets @attr 1=subject", "find paris")
    assert re.search(r"subject \(2\):\s+Cafés \(3\)\s+Art \(1\)", printed)


@pytest.fixture
def fragile(marc21_zebra, relay):
    with serve(f"""
        [targets]
        sound.url = "z3950://127.0.0.1:{marc21_zebra}/db"
        frail.url = "z3950://127.0.0.1:{relay.port}/db"
        [databases]
        db = {{targets = ["sound", "frail"], partial = "diagnose"}}
    """) as gateway:
        yield gateway


def test_a_sort_keeps_the_count_of_a_set_whose_target_has_died(fragile, relay, tmp_path):
    died = tmp_path / "died"
    commands = [
        f"open 127.0.0.1:{fragile.port}/db",
        "find @attr 1=4 history",
        f"! while [ ! -e {died} ]; do /bin/sleep 0.05; done",
        "sort 1=4 <",
        "show all",
        "scan @attr 1=4 history",
    ]
    with ThreadPoolExecutor() as pool:
        typed = pool.submit(yaz_client, *commands)
        try:
            eventually(
                lambda: fragile.metrics().total("tarjoman_requests_total", operation="search")
            )
            relay.mode = "die"
        finally:
            died.touch()
        printed = typed.result()
    count = int(re.search(r"Number of hits: (\d+)", printed)[1])
    assert "status=success" in printed
    assert f"Records: {count}\n" in printed
    assert len(numbers(printed).split()) + printed.count("[frail]Diagnostic") == count
    scan = printed.partition("Received ScanResponse")[2]
    assert re.search(r"\* history \(\d+\).*\[109\].*frail", scan, re.DOTALL)
