import json
import os

from adapters.catalog import TargetReport
from adapters.service import Caller, Exchange
from crosswalks.errors import QueryError
from crosswalks.query.tree import Query, Term
from gateway.observability import logs
from gateway.observability.logs import Log


def logged(tmp_path, *exchanges):
    with (tmp_path / "log").open("wb") as file:
        log = Log(file.fileno())
        for exchange in exchanges:
            log.request(exchange, "partial", 0.0123)
        log.close(30)
    return (tmp_path / "log").read_text()


def search(**facts):
    return Exchange("sru", "search", Caller("192.0.2.1", "branch"), "union", **facts)


def test_a_request_is_one_line_with_each_targets_outcome(tmp_path):
    reports = [TargetReport("a", "ok", 12, 84), TargetReport("b", "timeout", message="no answer")]
    exchange = search(query=Query(Term("title", "کتاب")), hits=12, records=10, reports=reports)
    first, second = map(json.loads, logged(tmp_path, exchange, exchange).splitlines())
    assert first.pop("id") != second["id"]
    assert first.pop("time").endswith("Z")
    assert "کتاب" in first.pop("query")
    assert first == {
        "level": "info",
        "event": "request",
        "protocol": "sru",
        "operation": "search",
        "address": "192.0.2.1",
        "client": "branch",
        "database": "union",
        "outcome": "partial",
        "ms": 12.3,
        "hits": 12,
        "records": 10,
        "targets": [
            {"name": "a", "status": "ok", "hits": 12, "ms": 84},
            {"name": "b", "status": "timeout", "message": "no answer"},
        ],
    }


def test_a_users_text_stays_inside_its_string(tmp_path):
    text = 'a"}\n{"event":"x"}\r\x1b[2J\x85\u2028\u202e\udc80\\'
    line = logged(tmp_path, search(query=text, error=QueryError(text)))
    assert line[:-1].isprintable()
    assert json.loads(line)["query"] == json.loads(line)["error"] == text


def test_a_long_query_is_cut(tmp_path):
    assert len(logged(tmp_path, search(query="a" * 30_000))) < 1000


def test_lines_are_dropped_and_counted_when_the_reader_stalls():
    reading, writing = os.pipe()
    log = Log(writing)
    for _ in range(3 * logs.MOST_WAITING_LINES):
        log.request(search(), "ok", 0)
    assert log.dropped > logs.MOST_WAITING_LINES
    assert json.loads(os.read(reading, 4096).splitlines()[0])["event"] == "request"
    os.close(reading)
    log.close(30)
    os.close(writing)


def test_surrogates_are_logged_apart_from_records(tmp_path):
    line = json.loads(logged(tmp_path, search(records=0, surrogates=20)))
    assert (line["records"], line["surrogates"]) == (0, 20)
