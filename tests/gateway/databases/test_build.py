import pytest

from adapters.target import Target
from crosswalks.errors import TargetError, TarjomanError
from gateway.databases.build import connect, target_for
from gateway.federation.filter_plan import LIMITING
from gateway.settings import TargetSettings
from tests.support.catalogs import FakeTarget, ask, build


def test_settings_become_a_target():
    settings = TargetSettings(url="http://x/db", password="pw", record_schema="", page_size=1)
    target = target_for("x", settings)
    assert (target.password, target.record_schema, target.page_size) == ("pw", None, 1)


def test_an_unknown_scheme_is_named():
    with pytest.raises(TarjomanError, match="URL of x must begin with"):
        connect(Target("x", "ftp://x/db"))


async def test_a_reload_keeps_an_unchanged_target_and_its_breaker():
    kept, removed = FakeTarget(on_search=TargetError("down")), FakeTarget()
    old = build({"a": kept, "b": removed}, each={"breaker_failures": 1})
    await old.databases["db"].search(ask())
    new = build({"a": FakeTarget()}, each={"breaker_failures": 1}, previous=old)
    await old.close()
    await old.close()
    assert (kept.closed, removed.closed, new.health()[0].breaker) == (False, True, "open")
    await new.close()
    assert kept.closed


async def test_a_reload_replaces_a_changed_target():
    old = build({"a": FakeTarget(1)})
    new = build({"a": FakeTarget(2)}, each={"timeout": 3}, previous=old)
    assert (await new.databases["db"].search(ask())).count == 2


def test_explain_lists_only_indexes_that_some_target_has():
    listed = {"indexes": {"title": 4, "isbn": False}}
    assert "isbn" not in build({"a": FakeTarget()}, each=listed).indexes("db")
    only = build({"a": FakeTarget()}, each={**listed, "only_listed_indexes": True})
    assert set(only.indexes("db")) == {"title", *LIMITING}
