"""Any spelling of a Persian term finds any other, in a literal Zebra and in a file."""

import contextlib
import re
from itertools import product

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.library import zoomsh
from tests.support.records import record
from tests.support.servers import zebra

ZWNJ = "\u200c"
EVERY_SPELLING = [
    f"کتاب{gap}های مصطفی {digits}".replace("ی", yeh).replace("ک", kaf)
    for yeh, kaf, gap, digits in product("یي", "کك", [ZWNJ, " ", ""], ["12", "۱۲", "١٢"])
]
WORKS = {
    "spellings": EVERY_SPELLING,
    "dotless": ["موسی کلیم", "موسى كليم", "موسي كليم", "موسى کلیم", "موسى كلىم"],
    "mixed words": ["علی شریعتی", "علي شریعتی", "علی شريعتي", "علي شريعتي"],
    "mixed letters": ["کیمیا", "کيمیا", "كیمیا", "کیميا", "كيميا"],
    "name": ["محمدجواد مشکور", "محمد جواد مشكور", f"محمد{ZWNJ}جواد مشکور"],
    "no affix": [f"زیست{ZWNJ}محیطی", "زيست محيطي", "زیستمحیطی", f"زيست{ZWNJ}محيطي"],
    "long": [
        f"تاریخ اجتماعی ایران در دوره{ZWNJ}های کهن و یادداشت{ZWNJ}های سال ۱۳۵۷",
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


def published(name, url, more=""):
    return f"[targets.{name}]\nurl = '{url}'\n{more}\n[databases.{name}]\ntargets = ['{name}']\n"


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    folder, config = tmp_path_factory.mktemp("persian"), ""
    titles = [title for work in WORKS.values() for title in work]
    with contextlib.ExitStack() as stack:
        for flavour in ("marc21", "unimarc"):
            path = export(folder / f"{flavour}.mrc", flavour, titles)
            port = stack.enter_context(zebra(flavour, path)).port
            config += published(f"{flavour}-z3950", f"z3950://127.0.0.1:{port}/db")
            config += published(f"{flavour}-sru", f"http://127.0.0.1:{port}/db")
            config += published(f"{flavour}-file", f"file:{path}")
        config += published("typed", f"z3950://127.0.0.1:{port}/db", "spelling_variants = false")
        path = export(folder / "old.mrc", "unimarc", filter(in_1256, titles))
        in_cp1256 = zebra("unimarc", path, charset="cp1256", query_charset="cp1256")
        port = stack.enter_context(in_cp1256).port
        config += published("old", f"z3950://127.0.0.1:{port}/db", "query_charset = 'windows-1256'")
        yield stack.enter_context(serve(config))


def titles_found(gateway, database, typed):
    reply = gateway.search(database, f'dc.title="{typed}"', maximumRecords=99)
    assert reply.xml.find("{*}diagnostics") is None, reply.text
    found = reply.xml.iterfind(".//{*}datafield[@tag='245']/{*}subfield")
    return sorted(each.text.rstrip(".") for each in found)


def typings(work):
    return WORKS[work][::5] if work == "spellings" else WORKS[work]


def test_without_spelling_variants_zebra_finds_only_the_typed_spelling(gateway):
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
    searches = [f'search @attr 1=4 "{typed}"' for typed in typings("spellings")]
    said = zoomsh(f"connect 127.0.0.1:{gateway.port}/{database}", *searches)
    assert re.findall(r"(\d+) hits", said) == [str(len(EVERY_SPELLING))] * len(searches)


@pytest.mark.parametrize("database", DATABASES)
def test_several_persian_terms_in_one_query(gateway, database):
    query = " or ".join(f'dc.title="{WORKS[work][0]}"' for work in ("long", "name", "dotless"))
    assert gateway.search(database, query).count == 10


@pytest.mark.parametrize("database", ["unimarc-z3950", "unimarc-file"])
def test_relation_any_does_not_split_a_word_at_a_zwnj(gateway, database):
    assert gateway.search(database, f'dc.title any "دوره{ZWNJ}های کیمیا"').count == 2 + 5
