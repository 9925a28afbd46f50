"""Going from record to record, comparing two, and downloading those that are ticked."""

import re

import pytest

from crosswalks.formats import iso2709
from tests.support.gateway import serve
from tests.support.library import books_config
from tests.support.pages import (
    TITLES,
    alert,
    first_record,
    follow,
    identifiers,
    link_to,
    page,
    parsed,
    send,
    texts,
    titles,
)
from tests.support.records import record
from tests.support.servers import yaz_ztest

PICKS = "//input[@type='checkbox'][@name='pick']/@value"


def test_editions_fold_under_their_work_unless_the_hits_are_sorted(site):
    found = page(site, db="works", name="camus")
    assert texts(found, f"//details{TITLES}") == ["The stranger"]
    assert len(found.xpath("//ol/li")) == 2
    assert len(follow(site, found, "Title").xpath("//ol/li")) == 3


def test_next_record_follows_the_list_and_back_leads_to_its_page(site):
    found = page(site, db="works", year="1960-1979")
    listed = titles(found) + titles(last := follow(site, found, "Next"))
    shown, seen = page(site, found.xpath(f"{TITLES}/@href")[0]), []
    while True:
        seen += texts(shown, "//h1")
        if not shown.xpath("//a[@rel='next']"):
            break
        shown = follow(site, shown, "Next record")
    assert seen == listed
    assert titles(follow(site, shown, "Back to the results")) == titles(last)


def test_each_holder_has_its_own_record_and_download(site):
    shown = follow(site, page(site, number="2070360024"), "Unimarc library", "//ol")
    assert texts(shown, "//*[@id='source']/h2") == ["As catalogued, in UNIMARC"]
    assert identifiers(site.get("/" + link_to(shown, "Download as"))) == ["u01"]
    other = follow(site, shown, "Open its record")
    assert identifiers(site.get("/" + link_to(other, "Download as"))) == ["m04"]


def test_a_comparison_pairs_fields_and_marks_what_differs(site):
    shown = follow(site, page(site, number="2070360024"), "Compare")
    assert {"LDR", "020", "245"} <= set(texts(shown, "//tr[@class='same']/th"))
    assert texts(shown, "//tr[starts-with(th, '001')]//mark") == ["m", "4", "u", "1"]
    assert "Camus, Albert," not in texts(shown, "//tr[starts-with(th, '100')]//mark")
    assert texts(shown, "//tr[starts-with(th, '852')]/td")[-1] == "—"
    assert "200" in texts(follow(site, shown, "Show UNIMARC"), "//tr/th")


def test_any_two_ticked_records_can_be_compared(site):
    found = page(site, name="yourcenar")
    shown = parsed(send(site, found, view="compare", pick=found.xpath(PICKS)))
    assert "Both are shown in UNIMARC." in shown.text_content()
    assert sorted(texts(shown, "//*[@class='sides']//p/a")) == sorted(titles(found))


def test_ticks_are_kept_across_pages_and_make_one_file(site):
    found = page(site, year="1800-")
    first = found.xpath(PICKS)[2]
    second_page = parsed(send(site, found, go="start=11", pick=first))
    ticked = parsed(send(site, second_page, tick="page"))
    expected = [each.split(":")[2] for each in [first, *second_page.xpath(PICKS)]]
    assert identifiers(send(site, ticked, view="save")) == expected
    assert len(send(site, ticked, view="save", format="mods").xml) == len(expected) == 11
    assert send(site, ticked, view="save", format="csv").body.count(b"\xef\xbb\xbf") == 1
    assert send(site, parsed(send(site, ticked, tick="none")), view="save").status == 400


def test_a_record_can_be_ticked_where_it_is_shown(site):
    shown = follow(site, page(site, number="2070360024"), "Unimarc library", "//ol")
    found = follow(site, follow(site, shown, "Tick this record"), "Back to the results")
    assert identifiers(send(site, found, view="save")) == ["u01"]


def test_a_file_that_would_lack_a_record_is_not_sent_unannounced(site):
    found = page(site, db="with_odd", index="cql", q="goethe or stacks")
    shown = parsed(send(site, found, view="save", format="mads", pick=found.xpath(PICKS)), 409)
    assert "lack 1 of" in alert(shown)
    assert texts(shown, "//ul[@class='failed']//b") == ["Stacks QA76"]
    assert len(site.get("/" + link_to(shown, "Download the other")).xml) == 1


def test_withheld_fields_show_in_no_view(site):
    found = page(site, db="withheld", index="cql", q="camus or markup")
    picks = found.xpath(PICKS)
    replies = [
        site.get("/" + link) for link in found.xpath("//main//a[starts-with(@href, '?')]/@href")
    ]
    replies += [send(site, found, view="compare", pick=picks[at : at + 2]) for at in (0, 1)]
    for name in found.xpath("//select[@name='format']/option/@value"):
        replies.append(send(site, found, view="save", format=name, pick=picks))
    assert {reply.status for reply in replies} == {200}
    for reply in replies:
        assert not re.search(
            rb"\bm0[34]\b|036002|185 p|Algeria|PQ2605|barcode-withheld", reply.body
        )
        assert "m04" not in str(reply.headers)


@pytest.mark.parametrize(
    ("link", "shown"),
    [
        ("?db=union&q=peste&index=title&view=record&n=1&id=u02&to=iranmarc", b"to Iran MARC"),
        ("?db=union&q=camus&index=name&sort=title&view=download&n=2&id=u02&format=json", b'{"le'),
        ("?db=works&q=camus&view=record&n=1&id=u02", b"<title>La peste"),
        ("?db=UNION&q=paris&index=anywhere&start=11", b'<ol class="results" start="11"'),
        ("?db=works&q=camus&start=3", b"La peste"),
    ],
)
def test_the_first_release_s_addresses_work(site, link, shown):
    reply = site.get("/" + link)
    assert reply.status == 200
    assert shown in reply.body


def test_later_pages_keep_to_the_result_that_was_seen(tmp_path):
    settings = books_config(tmp_path)
    second = f"[targets.annexe]\nurl = 'file:{tmp_path / 'books.mrc'}'\n"
    with serve(settings) as gateway:
        search = {"title": '"the whale"', "year": "1800-", "facet": "dc.language:eng"}
        found = page(gateway, sort="relevance", **search)
        assert gateway.reload(second + settings.replace("['shelf']", "['shelf', 'annexe']"))
        assert texts(page(gateway, **search), "//h1") == ["24 records"]
        assert texts(follow(gateway, found, "Next"), "//h1 | //*[@class='notice']") == [
            "12 records"
        ]


def test_records_that_can_no_longer_be_had_are_named_and_can_be_passed(tmp_path):
    settings = books_config(tmp_path)
    with serve(settings) as gateway:
        found = page(gateway, q="whale")
        assert gateway.reload(settings.replace("shelf", "annexe"))
        later = follow(gateway, found, "Next")
        assert ["removed" in each for each in texts(later, "//ol/li")] == [True, True]
        shown = page(gateway, found.xpath(f"{TITLES}/@href")[0], status=422)
        assert shown.xpath("//a[@rel='next']")
        assert send(gateway, found, view="save", pick=found.xpath(PICKS)).status == 409


def test_a_site_s_own_schema_is_offered_and_a_carrier_is_named(tmp_path):
    (tmp_path / "ids.xsl").write_text(
        """<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
        <output method="text"/>
        <template match="/"><value-of select="//*[@tag='001']"/></template></stylesheet>"""
    )
    books = [
        record("marc21", "001 b1", "245 00$aMoby", "250 ##$a2nd ed.", "300 ##$a1 online resource"),
        record("marc21", "001 b2", "245 00$aMoby", "300 ##$a600 pages"),
    ]
    (tmp_path / "books.mrc").write_bytes(b"".join(map(iso2709.write, books)))
    settings = f"""
        targets.shelf.url = 'file:{tmp_path / "books.mrc"}'
        databases.all.targets = ['shelf']
        schemas.ids = {{xslt = '{tmp_path / "ids.xsl"}', title = 'Our {{numbers}}'}}
    """
    with serve(settings) as gateway:
        found = page(gateway, q="moby")
        assert texts(found, "//p[@class='tags'] | //*[@class='edition']") == [
            "2nd ed.",
            "Book Online",
            "Book",
        ]
        assert texts(found, "//option[@value='ids']") == ["Our {numbers}"]
        saved = send(gateway, found, view="save", format="ids", pick=found.xpath(PICKS))
        assert saved.text == "b1\nb2\n"


def test_a_link_finds_its_record_when_the_result_has_gone(tmp_path):
    def settings(*numbers):
        path = tmp_path / f"{len(numbers)}.mrc"
        books = [record("marc21", f"001 b{n}", f"245 00$aBook {n}") for n in numbers]
        path.write_bytes(b"".join(map(iso2709.write, books)))
        return f'[targets.shelf]\nurl = "file:{path}"\n[databases.all]\ntargets = ["shelf"]'

    with serve(settings(1, 2)) as gateway:
        found = page(gateway, q="book")
        one, two = found.xpath(f"{TITLES}/@href")
        assert "result=" in one
        assert not page(gateway, one).xpath("//*[@class='notice']")
    with serve(settings(3, 4, 2)) as gateway:
        shown = page(gateway, two)
        assert texts(shown, "//h1") == ["Book 2"]
        assert "search was made again" in texts(shown, "//*[@class='notice']")[0]
        assert "have changed" in alert(page(gateway, one, status=400))
        shown = parsed(send(gateway, found, view="save", pick=found.xpath(PICKS)), 409)
        assert identifiers(gateway.get("/" + link_to(shown, "Download the other"))) == ["b2"]


def test_availability_comes_from_a_target_s_holdings():
    with yaz_ztest() as target:
        url = f"z3950://127.0.0.1:{target.port}/Default"
        settings = f'[targets.z]\nurl = "{url}"\nsyntax = "opac"\n'
        with serve(settings + '[databases.all]\ntargets = ["z"]') as gateway:
            assert "1 of 1 available" in texts(page(gateway, q="3"), "//p[@class='holders']")[0]
            assert "Available" in texts(first_record(gateway, q="3"), "//*[@id='copies']//tr")[1]
