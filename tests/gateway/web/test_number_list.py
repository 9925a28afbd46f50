from urllib.parse import urlencode

import pytest
from aiohttp import web
from multidict import MultiDict

from adapters.service import Caller, Exchange
from gateway import config
from gateway.databases.gateway import Gateway
from gateway.demo import catalogues
from gateway.web import number_list
from tests.support.pages import alert, follow, identifiers, parsed, request, send, texts

LIST = """
ISBN;Title
978-0-14-143951-8;<b>Pride</b>
9,78207E+12;Ruined
9780306406157;Absent
2070360024;</textarea>
9782070360024;Again
"""


def look_up(site, numbers, status=200, **more):
    body = urlencode({"numbers": numbers, "db": "works", **more})
    return parsed(request(site, "?view=list", body), status)


def test_the_report_names_what_is_missing_and_the_file_has_the_rest_in_order(site):
    shown = look_up(site, LIST)
    assert texts(shown, "//h1") == ["3 of 5 numbers found"]
    ruined, absent = texts(shown, "//table[@id='missing']//tr")
    assert ruined.startswith("9,78207E+12 line 4 Not a valid number A spreadsheet has rounded")
    assert absent == "9780306406157 line 5 Not found"
    assert "The same record as for line 6." in shown.text_content()
    assert identifiers(send(site, shown, download=1)) == ["m01", "m04"]
    assert texts(follow(site, shown, "Pride"), "//h1") == ["Pride and prejudice"]


def test_missing_numbers_keep_their_kind_to_be_tried_again(site):
    shown = look_up(site, "OCLC number\n85153773\n20012345")
    assert shown.xpath("//textarea")[0].text.split() == ["OCLC", "85153773", "OCLC", "20012345"]


def test_a_number_is_not_known_while_a_catalogue_fails(site):
    assert texts(look_up(site, "9780306406157", db="union"), "//table//td") == [
        "Not known gone could not be reached"
    ]


def test_another_record_is_never_sent_in_place_of_a_ticked_one(site):
    shown = look_up(site, "2070360024", 409, download=1, pick="1:marc21:withdrawn")
    assert "No file was made" in alert(shown)


@pytest.mark.parametrize(
    ("numbers", "more", "status", "cause"),
    [
        (" \n", {}, 400, "no numbers"),
        ("2070360024\n" * 201, {}, 400, "200 numbers at a time"),
        ("2070360024", {"db": "private"}, 401, "Sign in"),
        ("2070360024", {"download": 1}, 409, "Tick the records"),
        ("2070360024", {"download": 1, "pick": "1", "format": "doc"}, 400, "no format"),
    ],
    ids=range(5),
)
def test_a_refused_list_is_explained_and_kept(site, numbers, more, status, cause):
    shown = look_up(site, numbers, status, **more)
    assert cause in alert(shown)
    assert shown.xpath("//textarea")[0].text.split() == numbers.split()


def test_a_list_past_the_request_limit_is_refused_unread(site):
    reply = request(site, "?view=list", "", Content_Length="2000000")
    assert "request_bytes" in alert(parsed(reply, 413))


def test_any_other_post_is_still_sru(site):
    assert request(site, "", "operation=explain").xml is not None


async def test_each_number_counts_against_the_rate_until_time_runs_out(tmp_path, monkeypatch):
    monkeypatch.setattr(number_list, "REPORT_SECONDS", 0.3)
    catalogues.write("marc21", tmp_path)
    text = '[server]\nrate = 0.01\n[targets.a]\nurl = "file:marc21.mrc"\n'
    gateway = Gateway(config.parse(text + '[databases.all]\ntargets = ["a"]', tmp_path))
    await gateway.open()
    try:
        exchange = Exchange("web", "search", Caller("127.0.0.1"))
        database = gateway.database("all", exchange.caller)
        fields = MultiDict(numbers="2070360024\n9780141439518\n9780141439519")
        view = await number_list.NumberList(gateway, database, fields, exchange).answer()
    finally:
        await gateway.close()
        gateway.log.close()
    assert not isinstance(view, web.Response)
    _, second, third = view.variables["rows"]
    assert (second.outcome.status, third.outcome.status) == ("unknown", "invalid")
    assert "time ran out" in second.note
