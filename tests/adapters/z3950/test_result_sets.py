from types import SimpleNamespace

import pytest

from adapters.z3950 import result_sets
from adapters.z3950.result_sets import Budget, ResultSets, StoredSearch
from crosswalks.errors import RequestError
from crosswalks.limits import DEFAULT_LIMITS
from tests.support.z3950 import Shelf, connected, init, until

TEN_SETS = 1_010_000


@pytest.fixture(autouse=True)
def budget(monkeypatch):
    monkeypatch.setattr(result_sets, "WORKER_BUDGET", Budget(TEN_SETS))
    return result_sets.WORKER_BUDGET


def holding(address, names):
    sets = ResultSets(address)
    for name in names:
        sets.put(name, StoredSearch(("db",), None, SimpleNamespace(weight=100_000)), DEFAULT_LIMITS)
    return sets


def code(sets, name):
    try:
        sets.get(name)
    except RequestError as error:
        return error.bib1
    return 0


def test_the_session_that_holds_the_most_loses_its_oldest_sets(budget):
    modest, greedy = holding("1", "ab"), holding("1", "abcdefghijkl")
    holding("2", "a")
    assert [code(modest, name) for name in "ab"] == [0, 0]
    assert [code(greedy, name) for name in "aeflz"] == [27, 27, 0, 0, 30]
    assert 0.9 * TEN_SETS < budget.used <= TEN_SETS


def test_an_address_gains_nothing_by_opening_many_sessions():
    modest = holding("1", "abc")
    many = [holding("2", "a") for _ in range(30)]
    assert [code(modest, name) for name in "abc"] == [0, 0, 0]
    assert [code(each, "a") for each in many] == [27] * 23 + [0] * 7


def test_the_first_of_very_many_dropped_sets_still_gets_27():
    assert code(holding("1", map(str, range(1000))), "0") == 27


async def test_a_new_init_and_a_lost_connection_give_the_bytes_back(budget):
    async with connected(Shelf()) as wire:
        await wire.search()
        assert budget.used
        await wire.ask(init())
        assert not budget.used
        await wire.search()
        wire.writer.transport.abort()
        await until(lambda: not budget.used)
