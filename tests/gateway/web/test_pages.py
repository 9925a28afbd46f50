import re

import pymarc
import pytest
from lxml import etree

from crosswalks.render import SCHEMAS
from tests.support.gateway import eventually, serve
from tests.support.library import books_config
from tests.support.pages import alert, first_record, follow, page, texts, titles

DOWNLOADS = "//*[@class='downloads']//a[contains(@href, 'view=download')]"


def test_results_are_merged_and_say_how_each_target_fared(site):
    found = page(site, q="2-07-036002-4", index="isbn")
    assert titles(found) == ["L'étranger"]
    assert texts(found, "//p[@class='holders']") == [
        "Held by Marc21 library PQ2605.A3734 E8 1972 Unimarc library Compare"
    ]
    assert texts(found, "//p[@class='publication'] | //p[@class='tags']") == [
        "Paris : Gallimard, 1972. — 185 pages ; 18 cm. — (Folio ; 2)",
        "Book French ISBN 9782070360024",
    ]
    fared = texts(found, "//ul[@class='fared']/li")
    assert fared[0].startswith("Marc21 library 1 found")
    assert fared[-1].startswith("gone could not be reached")


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"q": "baudelaire", "role": "trl"}, ["Histoires extraordinaires"]),
        ({"q": "abrahamian", "illustration": "maps"}, ["A history of modern Iran"]),
        ({"q": "dc.title=peste", "index": "cql"}, ["La peste"]),
        ({"q": "tropi*", "index": "title"}, ["Tristes tropiques"]),
        ({"q": 'peste" or "x'}, []),
        ({"q": "yourcenar", "sort": "newest"}, ["Mémoires d'Hadrien", "Les vagues"]),
        ({"name": "yourcenar", "sort": "oldest"}, ["Les vagues", "Mémoires d'Hadrien"]),
        ({"name": "baudelaire", "role": "trl", "q": "poe"}, ["Histoires extraordinaires"]),
        ({"name": "camus", "title": "peste"}, ["La peste"]),
        ({"name": "peste"}, []),
        ({"title": "trist* tropi*"}, ["Tristes tropiques"]),
        ({"title": '"modern iran" history'}, ["A history of modern Iran"]),
        ({"title": "« iran modern »"}, []),
        ({"title": "iran modern"}, ["A history of modern Iran"]),
        ({"number": "ISBN 2-07-036002-4"}, ["L'étranger"]),
        ({"number": "۹۷۸۲۰۷۰۳۶۰۰۲۴"}, ["L'étranger"]),
        ({"name": "camus", "year": "1989"}, ["The stranger"]),
        ({"name": "camus", "year": "1973-"}, ["The stranger"]),
        ({"name": "camus", "year": "-1972", "sort": "title"}, ["L'étranger", "La peste"]),
        ({"name": "camus", "year": "1973 – 1988"}, []),
        ({"title": "بوف", "year": "۱۳۵۱ تا ۱۳۵۱"}, ["بوف کور"]),
        ({"name": "camus", "catalogue": "unimarc", "sort": "title"}, ["L'étranger", "La peste"]),
        ({"title": "peste", "catalogue": "marc21", "offered": "works"}, ["La peste"]),
    ],
)
def test_each_choice_in_the_form_changes_the_search(site, parameters, expected):
    assert titles(page(site, **parameters)) == expected


@pytest.mark.parametrize("database", ["union", "works"])
def test_paging_visits_every_record_once(site, database):
    found, seen = page(site, db=database, year="1800-"), []
    count = int(texts(found, "//h1")[0].split()[0])
    while True:
        seen += [each.partition(":")[2] for each in found.xpath("//input[@name='pick']/@value")]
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
    assert any("Guessed" in note for note in texts(shown, "//*[@id='notes']//li"))


def test_every_offered_download_works(site):
    links = first_record(site, q="peste").xpath(DOWNLOADS)
    replies = {link.text: site.get("/" + link.get("href")) for link in links}
    assert [reply.status for reply in replies.values()] == [200] * (len(SCHEMAS) + 1)
    assert pymarc.Record(replies["Download as MARC 21 (.mrc)"].body)["245"]["a"] == "La peste /"
    assert etree.fromstring(replies["MODS 3.8"].body).findtext(".//{*}title") == "peste"
    assert replies["MODS 3.8"].headers["Content-Disposition"] == 'attachment; filename="u02.xml"'
    assert replies["RIS"].headers["Content-Disposition"] == 'attachment; filename="u02.ris"'


@pytest.mark.parametrize(
    ("word", "title", "formats"),
    [("goethe", "Goethe, Johann von", 16), ("rites", "Rites", 16), ("stacks", "Stacks QA76", 15)],
)
def test_other_kinds_of_record_have_a_title_and_downloads_that_work(site, word, title, formats):
    found = page(site, db="with_odd", q=word)
    assert titles(found) == [title]
    links = first_record(site, db="with_odd", q=word).xpath(f"{DOWNLOADS}/@href")
    assert [site.get("/" + link).status for link in links] == [200] * formats


def test_a_persian_result_runs_from_right_to_left(site):
    assert page(site, q="گلستان").xpath("//ol//a/bdi/@dir | //ol//p/bdi/@dir") == ["rtl", "rtl"]


def test_text_stays_text_and_withheld_fields_stay_withheld(site):
    assert not page(site, q='"><script>x</script>').xpath("//script")
    shown = first_record(site, q="markup")
    assert "<script>" in texts(shown, "//h1")[0]
    assert not shown.xpath("//script | //img | //i")
    assert "barcode-withheld" not in shown.text_content()
    download = site.get("/" + shown.xpath(f"{DOWNLOADS}/@href")[0])
    assert (download.status, download.headers["Set-Cookie"]) == (200, None)


@pytest.mark.parametrize(
    ("parameters", "status", "cause"),
    [
        ({"db": "dead"}, 502, "gone"),
        ({"db": "nowhere"}, 404, "no database"),
        ({"index": "cql", "q": "a and"}, 400, "term"),
        ({"index": "title", "role": "trl"}, 400, "goes with a name"),
        ({"index": "cql", "role": "trl"}, 400, "goes with a name"),
        ({"catalogue": "gone"}, 502, "may still have"),
        ({"offered": "union"}, 400, "at least one catalogue"),
        ({"catalogue": "staff_only"}, 400, "at least one catalogue"),
        ({"year": "long ago"}, 400, "such as 1972"),
        ({"year": "1990-1980"}, 400, "earlier year"),
        ({"facet": "colour:red"}, 400, "no facet"),
        ({"view": "save"}, 400, "Tick the records"),
        ({"view": "save", "pick": "x"}, 400, "must be a number"),
        ({"view": "save", "pick": range(1, 202)}, 400, "at most 200"),
        ({"view": "compare", "pick": "1"}, 400, "exactly two"),
        ({"q": "*"}, 400, "letter or digit"),
        ({"start": "-1"}, 400, "start"),
        ({"start": "99"}, 400, "none is at 99"),
        ({"view": "record", "id": "another"}, 400, "changed"),
        ({"view": "download", "format": "doc"}, 400, "doc"),
    ],
)
def test_a_failure_is_explained_and_never_looks_like_no_hits(site, parameters, status, cause):
    shown = page(site, status=status, **{"q": "peste", **parameters})
    assert cause in alert(shown)


def test_nothing_found_says_when_a_catalogue_did_not_answer(site):
    assert texts(page(site, q="zzz"), "//h1") == ["Nothing found in the catalogues that answered"]
    chosen = page(site, q="zzz", catalogue=["marc21", "unimarc"])
    assert texts(chosen, "//h1 | //ul[@class='fared']/li") == [
        "Nothing found",
        "Marc21 library none found",
        "Unimarc library none found",
    ]


def test_a_mistyped_isbn_is_searched_for_and_pointed_out(site):
    assert "check digit" in texts(page(site, number="9782070360025"), "//*[@class='notice']")[0]


def test_a_facet_narrows_to_its_count_and_can_be_removed(site):
    found = page(site, db="works", name="camus")
    assert "French 2" in texts(found, "//aside//li")
    french = follow(site, found, "French", "//aside")
    assert sorted(titles(french)) == ["L'étranger", "La peste"]
    assert titles(follow(site, french, "Marc21 library", "//aside")) == ["L'étranger"]
    assert titles(follow(site, french, "Remove")) == titles(found)


def test_a_private_database_needs_its_login(site):
    for view in ("search", "status"):
        shown = site.get(f"/?view={view}").text.lower()
        assert "private" not in shown
        assert "staff_only" not in shown
    for view in ("search", "record", "download"):
        page(site, status=401, db="private", q="markup", view=view)
    page(site, status=401, login="staff:wrong")
    assert titles(page(site, login="staff:open sesame", db="private", q="markup"))
    assert "Staff_only" in site.get("/?view=status", login="staff:open sesame").text


def test_status_shows_health_and_latency(site):
    page(site, q="hobbit")
    shown = page(site, view="status")
    rows = texts(shown, "//ul[@class='status']/li")
    assert re.match(r"Marc21 library Working. A search usually takes \d+ ms", rows[0])
    assert any(re.match("gone Failing.* Its last failure: cannot connect", row) for row in rows)
    assert texts(shown, "//h1") == ["1 catalogue is not working"]
    assert "breaker" not in shown.text_content().lower()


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
        assert texts(page(running), "//h2") == ["far"]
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
    names = [each.text_content() for each in shown.xpath("//h2")]
    assert names == ["Shelf <1>", "Shelf <1>, first address", "Shelf <1>, mirror 1"]
    assert "copy.mrc" not in shown.text_content()
