"""YAZ's clients against the gateway, sending what library systems send."""

import re

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.records import record
from tests.support.z3950 import hit_counts, yaz_client, zoomsh


def book(number, year, isbn, author, title, *more):
    return record(
        "marc21",
        f"001 {number}",
        f"008 990101s{year}    fr            000 0 fre d",
        f"010 ##$a  {year}00000{number[-1]}",
        f"020 ##$a{isbn}",
        f"100 1#$a{author}",
        f"245 10$a{title}",
        *more,
    )


BOOKS = [
    book(
        "b1",
        1999,
        "9780306406157",
        "Hugo, Victor.",
        "Les misérables.",
        "260 ##$aParis :$bGallimard,$c1999.",
        "650 #0$aPoverty.",
        "700 1#$aDenny, Norman.$4trl",
    ),
    book("b2", 1985, "0140449132", "Hugo, Victor.", "Notre Dame de Paris.", "300 ##$a9 p. :$bmaps"),
    book("b3", 2005, "9780199535675", "Denny, Norman.", "Paris in history.", "650 #0$aCities."),
]
CONFIGURATION = """
[targets.shelf]
url = "file:{file}"
[databases.db]
targets = ["shelf"]
[databases.old]
targets = ["shelf"]
charset = "marc-8"
[databases.private]
targets = ["shelf"]
public = false
[clients.branch]
password = "secret"
databases = ["private"]
"""


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    file = tmp_path_factory.mktemp("z3950") / "books.mrc"
    file.write_bytes(b"".join(map(iso2709.write, BOOKS)))
    with serve(CONFIGURATION.format(file=file)) as gateway:
        yield f"127.0.0.1:{gateway.port}"


def numbers(printed):
    return re.findall(r"^001 (\w+)", printed, re.MULTILINE)


def found(host, query, database="db", **options):
    """Search, then fetch the records singly, as ZOOM does unless it is told otherwise."""
    search = b"search " + (query if isinstance(query, bytes) else query.encode())
    options = {"preferredRecordSyntax": "usmarc", **options}
    printed = zoomsh(f"{host}/{database}", search, "show 0 1", "show 1 1", "show 2 1", **options)
    assert hit_counts(printed) == [len(numbers(printed))], printed
    return " ".join(sorted(numbers(printed)))


def test_koha(host):
    for query, expected in {
        '@attr 1=7 @attr 5=1 "978-0-306-40615-7"': "b1",
        '@attr 1=7 @attr 5=1 "0-306-40615-2 (pbk.)"': "b1",
        '@and @attr 1=4 "notre dame" @attr 1=1003 "hugo"': "b2",
        '@and @attr 1=1016 "paris" @attr 1=31 "2005"': "b3",
        '@attr 1=4 "misérables"': "b1",
        '@attr 1=12 "b2"': "b2",
        '@attr 1=16 @attr 2=3 @attr 3=1 @attr 4=1 @attr 5=1 @attr 6=1 "PQ"': "",
    }.items():
        assert found(host, query, elementSetName="F") == expected, query


def test_evergreen(host):
    for query, expected in {
        '@attr 1=1003 @attr 4=6 @attr 5=1 "vic hug"': "b1 b2",
        '@attr 1=7 @attr 4=6 @attr 5=1 "0140449132"': "b2",
        '@and @attr 1=4 @attr 4=6 @attr 5=0 "paris notre" @attr 1=31 @attr 5=0 "1985"': "b2",
        '@attr 1=1018 @attr 4=6 @attr 5=0 "gallimard"': "b1",
    }.items():
        assert found(host, query, elementSetName="FI") == expected, query


def test_folio(host):
    login = {"user": "branch", "group": "any", "password": "secret"}
    assert found(host, "@attr 1=9 1999000001", "private", **login) == "b1"
    printed = zoomsh(f"{host}/old", "search @attr 1=12 b1", "show 0 1", charset="utf-8")
    assert "misérables" in printed
    assert re.search(r"^\d{5}nam a", printed, re.MULTILINE)


def test_pmb(host):
    query = '@or @attr 1=7 @attr 4=1 "9780306406157" @attr 1=7 @attr 4=1 "0306406152"'
    options = {"piggyback": 0, "elementSetName": "F", "preferredRecordSyntax": "unimarc"}
    assert found(host, query, **options) == "b1"
    query = '@not @attr 1=1003 @attr 4=1 "hugo" @attr 1=4 @attr 4=1 "misérables"'
    assert found(host, query.encode("latin-1"), **options) == "b2"
    assert "\n200 1  $a" in zoomsh(f"{host}/db", "search hugo", "show 0 1", **options)


def test_slims(host):
    assert found(host, "@or @attr 1=7 0140449132 @attr 1=8 0140449132", "old") == "b2"
    assert found(host, "@or @attr 1=4 history @attr 1=5 history", "old") == "b3"
    printed = zoomsh(f"{host}/old", "search @attr 1=1 hugo", "show 0 50", count=50)
    assert "mis\xe2erables" in printed  # MARC-8 puts the accent first


@pytest.mark.parametrize(
    ("syntax", "elements", "text"),
    [
        ("usmarc", "B", "245 10 $a Notre Dame"),
        ("unimarc", "F", "200 1  $a Notre Dame"),
        ("sutrs", "F", "Notre Dame de Paris"),
        ("opac", "F", "<nucCode>shelf</nucCode>"),
    ],
)
def test_endnote(host, syntax, elements, text):
    options = {"preferredRecordSyntax": syntax, "elementSetName": elements, "count": 10}
    assert text in zoomsh(f"{host}/db", "search @attr 1=4 notre", "show 0 1", **options)


def test_sisis(host):
    assert found(host, "@attr bib-1 1=4 @attr bib-1 4=2 @attr bib-1 5=1 hist") == "b3"


@pytest.mark.parametrize(
    ("attributes", "term", "expected"),
    [
        ((1003, 3, 3, 2, 100, 1), "denny", "b1 b3"),
        ((21, 3, 3, 2, 100, 1), "poverty", "b1"),
        ((1016, 3, 3, 2, 1, 1), "gallim", "b1"),
        ((4, 3, 1, 1, 100, 3), "paris in history", "b3"),
        ((4, 3, 1, 1, 100, 3), "paris in", ""),
        ((4, 3, 1, 1, 100, 1), "paris", "b3"),
        ((4, 3, 1, 1, 1, 1), "notre da", "b2"),
        ((1007, 3, 1, 1, 100, 1), "9780199535675", "b3"),
        ((31, 1, 1, 4, 100, 1), "1999", "b2"),
        ((31, 4, 1, 4, 100, 1), "1999", "b1 b3"),
    ],
)
def test_bath_profile(host, attributes, term, expected):
    prefix = " ".join(f"@attr {kind}={value}" for kind, value in enumerate(attributes, 1))
    assert found(host, f'{prefix} "{term}"') == expected


def test_role_and_illustration(host):
    assert found(host, "@attr 1=role.trl denny") == "b1"
    assert found(host, "@and @attr 1=1003 hugo @attr 1=illustration maps") == "b2"


def test_xml_schemas(host):
    fetch = f"{host}/db", "search hugo", "show 0 1"
    assert "loc.gov/mods/v3" in zoomsh(*fetch, preferredRecordSyntax="xml", elementSetName="mods")
    assert 'tag="200"' in zoomsh(*fetch, preferredRecordSyntax="xml", schema="unimarc")
    assert "1066" in zoomsh(*fetch, preferredRecordSyntax="xml", schema="GILS-schema")


@pytest.mark.parametrize(
    ("database", "query", "options", "diagnostic"),
    [
        ("nowhere", "x", {}, "Bib-1:235"),
        ("private", "x", {}, "Bib-1:236"),
        ("private", "x", {"user": "branch", "password": "guess"}, "Bib-1:1011"),
        ("db+private", "x", {}, "Bib-1:236"),
        ("db", "cql:(x", {}, "Bib-1:108"),
        ("db", "@attr 1=9999 x", {}, "Bib-1:114) 9999"),
        ("db", "@attr gils 1=4 x", {}, "Bib-1:121"),
        ("db", "@attr 2=100 x", {}, "Bib-1:117) 100"),
    ],
)
def test_diagnostics(host, database, query, options, diagnostic):
    assert diagnostic in zoomsh(f"{host}/{database}", f"search {query}", **options)


@pytest.mark.parametrize("version", [2, 3])
def test_a_whole_session(host, version):
    printed = yaz_client(
        f"zversion {version}",
        "auth branch/secret",
        f"open {host}/private",
        "find paris",
        "sort 1=31 >",
        "show 1+3",
        "find @not @set 1 @attr 1=4 paris",
        "show 1",
        "scan @attr 1=1003 @attr 3=1 @attr 4=1 hugo",
        "delete 1",
        "show 1+1+1",
        "close",
    )
    assert f"accepted by v{version} target" in printed
    assert numbers(printed) == ["b3", "b1", "b2", "b1"]
    assert ("term=ok cnt=3 id=shelf" in printed) == (version == 3)
    assert re.search(r"\* hugo.*\(2\)", printed, re.IGNORECASE)
    for words in ("[shelf]Record type", "1 status=0", "[30]", "Reason: finished"):
        assert words in printed


def test_a_hundred_searches_in_one_session(host):
    printed = yaz_client(f"open {host}/db", *["find hugo"] * 100, "show 1+1+69", "show 1+1+68")
    assert printed.count("Number of hits: 2") == 100
    assert len(numbers(printed)) == 1
    assert re.search(r"\[27\].*'68'", printed)
