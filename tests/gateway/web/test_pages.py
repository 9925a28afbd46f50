import re
from urllib.parse import urlencode

import pymarc
import pytest
from lxml import etree, html

from tests.support.gateway import eventually, serve
from tests.support.library import books_config


def page(site, link="", status=200, login=None, **parameters):
    reply = site.get("/" + (link or "?" + urlencode(parameters)), login=login)
    assert reply.status == status, reply.text
    return html.fromstring(reply.text)


def texts(document, path):
    return [" ".join(each.text_content().split()) for each in document.xpath(path)]


def titles(document):
    return texts(document, "//ol/li/a")


def first_record(site, **parameters):
    return page(site, page(site, **parameters).xpath("//ol/li/a/@href")[0])


def test_results_are_merged_and_say_how_each_target_fared(site):
    found = page(site, q="2-07-036002-4", index="isbn")
    assert titles(found) == ["L'étranger"]
    assert texts(found, "//p[@class='holders']") == ["Held by marc21 m04 unimarc u01"]
    fared = texts(found, "//ul[@class='fared']/li")
    assert fared[0].startswith("marc21 1 found")
    assert fared[-1].startswith("gone unreachable")


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"q": "baudelaire", "role": "trl"}, ["Histoires extraordinaires"]),
        ({"q": "abrahamian", "illustration": "maps"}, ["A history of modern Iran"]),
        ({"q": "dc.title=peste", "index": "cql"}, ["La peste"]),
        ({"q": "tropi*", "index": "title"}, ["Tristes tropiques"]),
        ({"q": 'peste" or "x'}, []),
        ({"q": "yourcenar", "sort": "newest"}, ["Mémoires d'Hadrien", "Les vagues"]),
    ],
)
def test_each_choice_in_the_form_changes_the_search(site, parameters, expected):
    assert titles(page(site, **parameters)) == expected


def test_paging_visits_every_record_once(site):
    found, seen = page(site, q="paris"), []
    count = int(texts(found, "//h1")[0].split()[0])
    while True:
        seen += texts(found, "//p[@class='holders']")
        if not (following := found.xpath("//a[@rel='next']/@href")):
            break
        found = page(site, following[0])
    assert len(set(seen)) == len(seen) == count > 10


def test_a_record_shows_its_card_source_conversion_and_notes(site):
    shown = first_record(site, q="گلستان")
    assert "گلستان سعدی" in texts(shown, "//section[@class='card']")[0]
    assert texts(shown, "//*[@id='source']//tr[th='210']")[0].endswith("۱۳۶۸")
    assert shown.xpath("//*[@id='source']//tr[th='210']/td/@dir") == ["rtl"]
    assert "s1989" in texts(shown, "//*[@id='converted']//tr[th='008']")[0]
    assert any("guessed" in note for note in texts(shown, "//*[@id='notes']//li"))


def test_every_offered_download_works(site):
    links = first_record(site, q="peste").xpath("//ul[@class='downloads']//a")
    replies = {link.text: site.get("/" + link.get("href")) for link in links}
    assert [reply.status for reply in replies.values()] == [200] * 12
    assert pymarc.Record(replies["MARC 21, ISO 2709"].body)["245"]["a"] == "La peste /"
    assert etree.fromstring(replies["MODS"].body).findtext(".//{*}title") == "peste"
    assert replies["MODS"].headers["Content-Disposition"] == 'attachment; filename="u02.xml"'


@pytest.mark.parametrize(
    ("word", "title", "formats"),
    [("goethe", "Goethe, Johann von", 10), ("rites", "Rites", 10), ("stacks", "Stacks QA76", 9)],
)
def test_other_kinds_of_record_have_a_title_and_downloads_that_work(site, word, title, formats):
    found = page(site, db="with_odd", q=word)
    assert texts(found, "//ol/li/a | //ol/li/p[@dir]") == [title, ""]
    links = first_record(site, db="with_odd", q=word).xpath("//ul[@class='downloads']//a/@href")
    assert [site.get("/" + link).status for link in links] == [200] * formats


def test_a_persian_result_runs_from_right_to_left(site):
    assert page(site, q="گلستان").xpath("//ol/li/*/@dir") == ["rtl", "rtl"]


def test_text_stays_text_and_withheld_fields_stay_withheld(site):
    assert not page(site, q='"><script>x</script>').xpath("//script")
    shown = first_record(site, q="markup")
    assert "<script>" in texts(shown, "//h1")[0]
    assert not shown.xpath("//script | //img | //i")
    assert "barcode-withheld" not in shown.text_content()
    download = site.get("/" + shown.xpath("//ul[@class='downloads']//a/@href")[0])
    assert (download.status, download.headers["Set-Cookie"]) == (200, None)


@pytest.mark.parametrize(
    ("parameters", "status", "cause"),
    [
        ({"db": "dead"}, 502, "gone"),
        ({"db": "nowhere"}, 404, "no database"),
        ({"index": "cql", "q": "a and"}, 400, "term"),
        ({"index": "title", "role": "trl"}, 400, "goes with a name"),
        ({"index": "cql", "role": "trl"}, 400, "goes with a name"),
        ({"q": "*"}, 400, "letter or digit"),
        ({"start": "-1"}, 400, "start"),
        ({"start": "99"}, 400, "none is at 99"),
        ({"view": "record", "id": "another"}, 400, "changed"),
        ({"view": "download", "format": "doc"}, 400, "doc"),
    ],
)
def test_a_failure_is_explained_and_never_looks_like_no_hits(site, parameters, status, cause):
    shown = page(site, status=status, **{"q": "peste", **parameters})
    assert cause in texts(shown, "//*[@role='alert']")[0]


def test_a_private_database_needs_its_login(site):
    for view in ("search", "status"):
        shown = site.get(f"/?view={view}").text
        assert "private" not in shown
        assert "staff_only" not in shown
    for view in ("search", "record", "download"):
        page(site, status=401, db="private", q="markup", view=view)
    page(site, status=401, login="staff:wrong")
    assert titles(page(site, login="staff:open sesame", db="private", q="markup"))
    assert "staff_only" in site.get("/?view=status", login="staff:open sesame").text


def test_status_shows_health_and_latency(site):
    page(site, q="hobbit")
    rows = texts(page(site, view="status"), "//tr")
    assert any(re.match(r"marc21 up \d+ ms closed", row) for row in rows)
    assert any(row.startswith("gone down") for row in rows)
    assert rows[-1].startswith("Last failure of gone: cannot connect")


def test_status_moves_with_the_admin_address():
    settings = """
        [server]
        admin_listen = "127.0.0.1:0"
        [targets.far]
        url = "z3950://127.0.0.1:1/db"
        [databases.all]
        targets = ["far"]
    """
    with serve(settings) as running:
        assert running.get("/?view=status").status == 404
        running.port = running.admin_port
        assert texts(page(running), "//tr/th[@scope='row']") == ["far"]
        assert running.get("/?view=search&q=x").status == 404


def test_a_wrong_password_is_logged_and_counted(site):
    def denied():
        return site.metrics().total("tarjoman_requests_total", protocol="web", outcome="denied")

    before = denied()
    assert site.get("/", login="staff:wrong", source="127.0.0.9").status == 401
    assert denied() == before + 1
    [line] = eventually(lambda: [e for e in site.events("request") if e["address"] == "127.0.0.9"])
    assert line["outcome"] == "denied"


def test_status_shows_a_title_and_each_mirror(tmp_path):
    copy = tmp_path / "copy.mrc"
    text = books_config(tmp_path)
    copy.write_bytes((tmp_path / "books.mrc").read_bytes())
    mirror = "[databases", f"title = 'Shelf <1>'\nmirrors = ['file:{copy}']\n[databases"
    with serve(text.replace(*mirror)) as gateway:
        shown = page(gateway, view="status")
    names = [each.text_content() for each in shown.xpath("//th[@scope='row']")]
    assert names == ["Shelf <1>", "Shelf <1>, first address", "Shelf <1>, mirror 1"]
    assert "copy.mrc" not in shown.text_content()
