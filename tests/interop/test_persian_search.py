"""Any spelling of a Persian term finds any other, in a literal Zebra and in a file."""

import contextlib
import re
from itertools import product
from unittest import mock

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.library import zoomsh
from tests.support.records import record
from tests.support.shared import need, tool

HALF = "\u200c"
EVERY_HABIT = [
    f"کتاب{gap}های مصطفی {digits}".replace("ی", yeh).replace("ک", kaf)
    for yeh, kaf, gap, digits in product("یي", "کك", [HALF, " ", ""], ["12", "۱۲", "١٢"])
]
WORKS = {
    "habits": EVERY_HABIT,
    "dotless": ["موسی کلیم", "موسى كليم", "موسي كليم", "موسى کلیم", "موسى كلىم"],
    "mixed words": ["علی شریعتی", "علي شریعتی", "علی شريعتي", "علي شريعتي"],
    "mixed letters": ["کیمیا", "کيمیا", "كیمیا", "کیميا", "كيميا"],
    "name": ["محمدجواد مشکور", "محمد جواد مشكور", f"محمد{HALF}جواد مشکور"],
    "no affix": [f"زیست{HALF}محیطی", "زيست محيطي", "زیستمحیطی", f"زيست{HALF}محيطي"],
    "long": [
        f"تاریخ اجتماعی ایران در دوره{HALF}های کهن و یادداشت{HALF}های سال ۱۳۵۷",
        "تاريخ اجتماعي ايران در دوره هاي كهن و يادداشت هاي سال 1357",
    ],
}
LITERAL = ["marc21-z3950", "marc21-sru", "unimarc-z3950", "unimarc-sru"]
DATABASES = [*LITERAL, "marc21-file", "unimarc-file"]


def in_1256(title):
    return not re.search("[ی۰-۹٠-٩]", title)


def export(path, flavour, titles):
    field = "245 00$a" if flavour == "marc21" else "200 1#$a"
    books = [record(flavour, f"001 {n}", field + title) for n, title in enumerate(titles)]
    path.write_bytes(b"".join(map(iso2709.write, books)))
    return path


@contextlib.contextmanager
def zebra_in_1256(path):
    """A Zebra that reads its terms, and writes its records, in Windows-1256."""
    rig = tool("rig")
    running = rig.running

    def reconfigured(command, port, **options):
        settings = options["cwd"] / "zebra.cfg"
        settings.write_text(settings.read_text().replace("encoding: utf-8", "encoding: cp1256"))
        return running(command, port, **options)

    with (
        mock.patch.object(rig, "running", reconfigured),
        rig.zebra("unimarc", path, "cp1256") as port,
    ):
        yield port


def published(name, url, more=""):
    return f"[targets.{name}]\nurl = '{url}'\n{more}\n[databases.{name}]\ntargets = ['{name}']\n"


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    need("zebrasrv", "idzebra-2.0")
    folder, config = tmp_path_factory.mktemp("persian"), ""
    titles = [title for work in WORKS.values() for title in work]
    with contextlib.ExitStack() as stack:
        for flavour in ("marc21", "unimarc"):
            path = export(folder / f"{flavour}.mrc", flavour, titles)
            port = stack.enter_context(tool("rig").zebra(flavour, path))
            config += published(f"{flavour}-z3950", f"z3950://127.0.0.1:{port}/db")
            config += published(f"{flavour}-sru", f"http://127.0.0.1:{port}/db")
            config += published(f"{flavour}-file", f"file:{path}")
        config += published("typed", f"z3950://127.0.0.1:{port}/db", "spelling_variants = false")
        path = export(folder / "old.mrc", "unimarc", filter(in_1256, titles))
        port = stack.enter_context(zebra_in_1256(path))
        config += published("old", f"z3950://127.0.0.1:{port}/db", "query_charset = 'windows-1256'")
        yield stack.enter_context(serve(config))


def titles_found(gateway, database, typed):
    reply = gateway.search(database, f'dc.title="{typed}"', maximumRecords=99)
    assert reply.xml.find("{*}diagnostics") is None, reply.text
    found = reply.xml.iterfind(".//{*}datafield[@tag='245']/{*}subfield")
    return sorted(each.text.rstrip(".") for each in found)


def typings(work):
    return WORKS[work][::5] if work == "habits" else WORKS[work]


def test_the_target_is_literal(gateway):
    assert titles_found(gateway, "typed", "کیمیا") == ["کیمیا"]


@pytest.mark.parametrize("work", WORKS)
@pytest.mark.parametrize("database", DATABASES)
def test_any_spelling_finds_every_other_and_none_is_respelled(gateway, database, work):
    for typed in typings(work):
        assert titles_found(gateway, database, typed) == sorted(WORKS[work]), typed


@pytest.mark.parametrize("work", WORKS)
def test_a_target_in_windows_1256(gateway, work):
    for typed in typings(work):
        assert titles_found(gateway, "old", typed) == sorted(filter(in_1256, WORKS[work])), typed


@pytest.mark.parametrize("database", DATABASES)
def test_over_z3950(gateway, database):
    searches = [f'search @attr 1=4 "{typed}"' for typed in typings("habits")]
    said = zoomsh(f"connect 127.0.0.1:{gateway.port}/{database}", *searches)
    assert re.findall(r"(\d+) hits", said) == [str(len(EVERY_HABIT))] * len(searches)


@pytest.mark.parametrize("database", DATABASES)
def test_several_persian_terms_in_one_query(gateway, database):
    query = " or ".join(f'dc.title="{WORKS[work][0]}"' for work in ("long", "name", "dotless"))
    assert gateway.search(database, query).count == 10


@pytest.mark.parametrize("database", ["unimarc-z3950", "unimarc-file"])
def test_half_of_a_word_is_not_one_of_any_words(gateway, database):
    assert gateway.search(database, f'dc.title any "دوره{HALF}های کیمیا"').count == 2 + 5
