from pathlib import Path

import pytest

from adapters.catalog import Hit, Source, TargetReport
from adapters.service import Caller, Exchange
from crosswalks import errors
from crosswalks.options import Output, SiteRule
from crosswalks.record import Note, Record
from crosswalks.render import output_for
from gateway import config
from gateway.databases import virtual_database
from gateway.databases.gateway import Gateway, outcome_of
from tests.support.gateway import Samples
from tests.support.library import book

ANYONE = Caller("192.0.2.1")
CONFIG = """
[[rules]]
source = "marc21"
tag = "590"
to = "300"
[[rules]]
source = "marc21"
tag = "591"
to = ""
[targets.a]
url = "z3950://127.0.0.1:1/db"
[targets.b]
url = "z3950://127.0.0.1:1/db"
drop_fields = ["9XX"]
rules = [{ source = "marc21", tag = "590", to = "316", indicators = "1#" }]
[databases.Union]
targets = ["a", "b"]
[databases.staff]
targets = ["a"]
public = false
[server]
access_log = false
"""


@pytest.fixture
async def gateway():
    gateway = Gateway(config.parse(CONFIG, Path()))
    await gateway.open()
    yield gateway
    await gateway.close()


async def scrape(gateway):
    return Samples((await gateway.metrics.expose()).decode())


def hit(content=None, target="a"):
    return Hit(content or book(1), (Source(target, "b1"),))


async def test_a_databases_name_is_read_in_any_case(gateway):
    assert gateway.database("UNION", ANYONE).name == "Union"
    assert [database.name for database in gateway.visible(ANYONE)] == ["Union"]
    with pytest.raises(errors.UnknownDatabase):
        gateway.database("127.0.0.1:1/db", ANYONE)


async def test_a_targets_rule_replaces_the_sites_for_that_tag(gateway):
    drop = SiteRule("marc21", "591", "")
    assert gateway.database("union", ANYONE).options("a").rules == (
        SiteRule("marc21", "590", "300"),
        drop,
    )
    assert gateway.database("union", ANYONE).options("b").rules == (
        SiteRule("marc21", "590", "316", "1 "),
        drop,
    )


async def test_a_record_is_written_with_its_own_targets_options(gateway):
    render = gateway.database("union", ANYONE).render
    assert b"Shelf 3" in render(hit(target="a"), Output("marcxml"))[0]
    assert b"Shelf 3" not in render(hit(target="b"), Output("marcxml"))[0]


async def test_a_conversion_is_made_and_counted_once(gateway):
    render, one = gateway.database("union", ANYONE).render, hit()
    first = render(one, Output("marcxml", "unimarc"))
    assert first[1] == "unimarc"
    assert render(one, Output("marcxml", "unimarc")) is first
    render(one, Output("marcxml", "marc21"))
    found = await scrape(gateway)
    assert found.total("tarjoman_records_converted_total") == 1
    assert found.total("tarjoman_records_converted_total", source="marc21", destination="unimarc")
    assert found.total("tarjoman_unmapped_fields_total", source="marc21", tag="952") == 1


async def test_hits_converted_ahead_keep_their_targets_options_and_count_once(gateway):
    database, output = gateway.database("union", ANYONE), Output("marcxml", "unimarc")
    hits = [hit(book(1)), hit(book(2), "b"), hit(errors.RecordError("lost")), hit(book(3))]
    database.render_ahead(hits, output)
    assert [bool(each.rendered) for each in hits] == [True, True, False, True]
    ahead = [database.render(each, output) for each in hits[:2]]
    assert (await scrape(gateway)).total("tarjoman_records_converted_total") == 3
    assert ahead == [database.render(each, output) for each in (hit(book(1)), hit(book(2), "b"))]


async def test_a_record_that_cannot_be_converted_ahead_costs_only_itself(gateway):
    database, output = gateway.database("union", ANYONE), Output("marcxml", "unimarc")
    good, bad = hit(), hit(Record(book(1).leader, book(1).fields, "intermarc"))
    database.render_ahead([good, bad], output)
    assert database.render(good, output)[1] == "unimarc"
    with pytest.raises(errors.NotConvertible):
        database.render(bad, output)


@pytest.mark.parametrize("schema", ["dc", "mods", "isbd"])
async def test_writing_another_schema_is_a_conversion(gateway, schema):
    gateway.database("union", ANYONE).render(hit(), output_for(schema, "marc21"))
    found, name = await scrape(gateway), "tarjoman_records_converted_total"
    assert found.total(name) == found.total(name, source="marc21", destination=schema) == 1


async def test_asking_for_every_schema_does_not_swell_a_hit(gateway):
    render, one = gateway.database("union", ANYONE).render, hit()
    for name in ("iso2709", "marcxml", "marcxchange", "json", "dc", "mods", "isbd"):
        render(one, Output(name))
        assert len(one.rendered) <= virtual_database.MOST_FORMS_KEPT


async def test_a_target_cannot_make_up_a_label(gateway):
    notes = (
        Note("dropped", "Z#1", ""),
        Note("dropped", "Z#2", ""),
        Note("repaired", "charset", ""),
    )
    odd = Record(book(1).leader, book(1).fields, "marc21", notes)
    gateway.database("union", ANYONE).render(hit(odd), Output("marcxml"))
    found = await scrape(gateway)
    assert found.total("tarjoman_unmapped_fields_total", tag="other") == 2
    assert found.total("tarjoman_encodings_repaired_total", target="a") == 1


async def test_a_fault_in_writing_costs_only_that_record(gateway, monkeypatch):
    monkeypatch.setattr(virtual_database, "render", lambda *_: 1 / 0)
    with pytest.raises(errors.RecordError):
        gateway.database("union", ANYONE).render(hit(), Output("mods"))
    assert (await scrape(gateway)).total("tarjoman_record_errors_total", target="a") == 1


async def test_a_fault_in_converting_records_together_is_logged(gateway, monkeypatch, caplog):
    monkeypatch.setattr(virtual_database, "render_all", lambda *_: 1 / 0)
    database, found, output = gateway.database("union", ANYONE), hit(), Output("marcxml", "unimarc")
    database.render_ahead([found], output)
    assert "ZeroDivisionError" in caplog.text
    assert database.render(found, output)[1] == "unimarc"


async def test_a_cached_surrogate_keeps_nothing_of_the_requests_that_met_it(gateway):
    lost = hit(errors.RecordError("not delivered", "17", sru=64))
    with pytest.raises(errors.RecordError, match="not delivered") as caught:
        gateway.visible(Caller("127.0.0.1"))[0].render(lost, Output())
    assert (caught.value.detail, caught.value.sru) == ("17", 64)
    assert lost.content.__traceback__ is None


async def test_a_removed_target_leaves_the_metrics(gateway):
    assert 'tarjoman_target_up{target="b"}' in await scrape(gateway)
    await gateway.reload(config.parse(CONFIG.replace('"b"', '"c"').replace("s.b]", "s.c]"), Path()))
    assert 'target="b"' not in await scrape(gateway)
    assert 'tarjoman_target_up{target="c"}' in await scrape(gateway)


@pytest.mark.parametrize(
    ("facts", "outcome"),
    [
        ({"reports": [TargetReport("a", "ok"), TargetReport("b", "unsupported")]}, "ok"),
        ({"reports": [TargetReport("a", "ok"), TargetReport("b", "skipped")]}, "partial"),
        ({"error": errors.TargetTimeout("")}, "error"),
        ({"error": errors.QueryError("")}, "invalid"),
        ({"error": errors.LoginFailed("")}, "denied"),
        ({"abandoned": True}, "abandoned"),
        ({"error": errors.TooBusy("")}, "throttled"),
    ],
)
def test_a_clients_mistake_is_not_the_gateways_error(facts, outcome):
    assert outcome_of(Exchange("sru", "search", ANYONE, **facts)) == outcome
