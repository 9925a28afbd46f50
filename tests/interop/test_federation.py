"""The gateway in front of two Zebras, one of them behind a relay that misbehaves."""

import contextlib
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import pytest

from rig.relay import Relay
from tests.support.gateway import eventually, serve
from tests.support.shared import need

QUERY = "dc.title=histoire"
SCHEMES = {"z": "z3950", "sru": "http"}
FAULTS = {"hang": {"timeout"}, "die": {"unreachable", "error"}, "garbage": {"error", "unreachable"}}
CASES = [*FAULTS, "slow", "die-on-present", "singly", "rated"]


@pytest.fixture(scope="module")
def relays(marc21_zebra):
    """One for each case and protocol, so that no test opens another's circuit breaker."""
    names = [f"{case}-{key}" for case in CASES for key in SCHEMES]
    with contextlib.ExitStack() as stack:
        yield {name: stack.enter_context(Relay(marc21_zebra)) for name in names}


@pytest.fixture(scope="module")
def gateway(relays, marc21_zebra, unimarc_zebra):
    blocks = [
        f'[targets.steady]\nurl = "z3950://127.0.0.1:{unimarc_zebra}/db"',
        f'[targets.one]\nurl = "z3950://127.0.0.1:{marc21_zebra}/db"',
        f'[targets.twin]\nurl = "http://127.0.0.1:{marc21_zebra}/db"',
        '[databases.steady]\ntargets = ["steady"]',
        '[databases.one]\ntargets = ["one"]',
        '[databases.twins]\ntargets = ["one", "twin"]\ndedup = true',
        '[databases.both]\ntargets = ["twin", "steady"]',
    ]
    for name, relay in relays.items():
        scheme = SCHEMES[name.rpartition("-")[2]]
        blocks += [
            f'[targets.{name}]\nurl = "{scheme}://127.0.0.1:{relay.port}/db"\nbreaker_seconds = 2',
            "timeout = 0.5" if name.startswith("hang") else "",
            "rate = 10" if name.startswith("rated") else "",
            f'[databases.{name}]\ntargets = ["{name}", "steady"]',
        ]
    with serve("\n".join([*blocks, "[cache]\npartial_ttl = 0"])) as running:
        yield running


def statuses(reply):
    return {each.get("name"): each.get("status") for each in reply.xml.iter("{*}target")}


def holders(reply):
    return [
        [(source.get("target"), source.get("id")) for source in record.iter("{*}source")]
        for record in reply.xml.iterfind("{*}records/{*}record")
    ]


def zoomsh(gateway, database, *commands):
    connect = f"connect tcp:127.0.0.1:{gateway.port}/{database}"
    command = [need("zoomsh", "yaz"), connect, *commands, "quit"]
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout


@pytest.mark.parametrize("protocol", SCHEMES)
@pytest.mark.parametrize("mode", FAULTS)
def test_a_failing_target_is_reported_then_skipped_then_used_again(gateway, relays, mode, protocol):
    name = f"{mode}-{protocol}"
    alone = gateway.search("steady", QUERY)
    relays[name].mode = mode
    for _ in range(3):
        reply = gateway.search(name, QUERY)
        assert statuses(reply)[name] in FAULTS[mode]
        assert (reply.count, holders(reply)) == (alone.count, holders(alone))
    eventually(lambda: statuses(gateway.search(name, QUERY))[name] == "skipped")
    assert gateway.metrics().total("tarjoman_target_up", target=name) == 0
    relays[name].mode = "ok"
    eventually(lambda: time.sleep(0.1) or statuses(gateway.search(name, QUERY))[name] == "ok")
    assert gateway.search(name, QUERY).count == alone.count + gateway.search("one", QUERY).count


@pytest.mark.parametrize("protocol", SCHEMES)
def test_a_slow_target_keeps_its_place_in_the_order(gateway, relays, protocol):
    name = f"slow-{protocol}"
    relays[name].mode = "slow"
    reply = gateway.search(name, QUERY, maximumRecords=4)
    assert [sources[0][0] for sources in holders(reply)] == [name, "steady"] * 2


def test_a_target_that_dies_on_present_leaves_surrogates_among_the_others_records(gateway, relays):
    relays["die-on-present-z"].mode = "die-on-present"
    shown = zoomsh(gateway, "die-on-present-z", "search @attr 1=4 histoire", "show 2 6")
    assert len(re.findall("die-on-present-z did not deliver", shown)) == 3
    assert len(re.findall("database=steady", shown)) == 3


@pytest.mark.parametrize("protocol", SCHEMES)
def test_twenty_single_fetches_cost_at_most_four_requests(gateway, relays, protocol):
    name, query = f"singly-{protocol}", "dc.title=the"
    gateway.search(name, query, maximumRecords=0)
    pages = [gateway.search(name, query, startRecord=n, maximumRecords=1) for n in range(1, 21)]
    assert relays[name].requests <= 4
    whole = gateway.search(name, query, maximumRecords=20)
    assert [holders(page)[0] for page in pages] == holders(whole)


@pytest.mark.parametrize("protocol", SCHEMES)
def test_the_rate_counts_every_request_that_reaches_the_target(gateway, relays, protocol):
    name, began = f"rated-{protocol}", time.monotonic()
    with ThreadPoolExecutor(3) as pool:
        replies = pool.map(
            lambda word: gateway.search(name, f"dc.title={word}", startRecord=11),
            ["the", "of", "and"],
        )
        assert [statuses(reply)[name] for reply in replies] == ["ok"] * 3
    assert 6 <= relays[name].requests <= 1 + 10 * (time.monotonic() - began)


def test_the_same_records_over_two_protocols_merge(gateway):
    query = "dc.creator=austen or dc.title=faustus"
    alone, merged = (gateway.search(name, query, maximumRecords=50) for name in ("one", "twins"))
    assert (alone.count, merged.count) == (5, 3)  # Zebra holds one edition of Faustus three times
    groups = [[id_ for name, id_ in sources if name == "one"] for sources in holders(merged)]
    assert sorted(chain(*groups)) == sorted(id_ for [(_, id_)] in holders(alone))
    assert holders(merged) == [
        [(name, id_) for name in ("one", "twin") for id_ in group] for group in groups
    ]


@pytest.mark.parametrize(
    ("typed", "holder"),
    [
        ("9782080800336", "steady"),  # held as 2-0808-0033-7, its hyphen misplaced
        ("2-08-080033-7", "steady"),
        ("978-0-14-044434-6", "twin"),  # held without hyphens
    ],
)
def test_an_isbn_finds_its_book_in_the_form_that_the_target_holds(gateway, typed, holder):
    reply = gateway.search("both", f"bath.isbn={typed}")
    assert [sources[0][0] for sources in holders(reply)] == [holder]


def test_an_index_that_no_target_has_is_a_diagnostic(gateway):
    reply = gateway.search("both", "bath.lccn=85000002")
    assert "info:srw/diagnostic/1/16" in reply.text
    assert set(statuses(reply).values()) == {"unsupported"}
