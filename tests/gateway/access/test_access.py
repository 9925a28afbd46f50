import asyncio
from pathlib import Path

import pytest

from adapters.service import Caller
from crosswalks.errors import AccessDenied, LoginFailed, LoginRequired, TooBusy
from gateway import config
from gateway.access import client_rate_limit, passwords
from gateway.access.client_rate_limit import RateTable
from gateway.access.rules import MOST_WAITING_HASHES_FOR_AN_ADDRESS, Access

HERE, THERE = "192.0.2.1", "198.51.100.1"
CONFIG = f"""
[targets.a]
url = "z3950://127.0.0.1:1/db"
[databases.open]
targets = ["a"]
[databases.staff]
targets = ["a"]
public = false
[databases.campus]
targets = ["a"]
allow = ["192.0.2.0/24", "2001:db8::/32"]
[clients.branch]
password = "sésame"
databases = ["staff"]
rate = 3
[clients.hashed]
password_hash = "{passwords.make("sésame")}"
allow = ["{HERE}"]
"""


def rules(text=CONFIG):
    return Access(config.parse(text, Path()), RateTable())


@pytest.fixture
def clock(monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(client_rate_limit, "monotonic", lambda: now[0])
    return now


@pytest.mark.parametrize("user", ["branch", "hashed"])
async def test_only_the_right_password_logs_in(user):
    access = rules()
    for password in ("sésame", "se\u0301same"):
        assert await access.login(HERE, user, password) == Caller(HERE, user)
    for wrong in ("sesame", "\ud800"):
        with pytest.raises(LoginFailed):
            await access.login(HERE, user, wrong)


async def test_a_failed_login_does_not_reveal_whether_the_name_exists(monkeypatch):
    hashings, access, messages = [], rules(), set()
    monkeypatch.setattr(passwords.PasswordHash, "matches", lambda *call: hashings.append(call))
    for user in ("branch", "hashed", "brnach"):
        assert await access.login(HERE, user, None) == Caller(HERE)
        with pytest.raises(LoginFailed) as caught:
            await access.login(HERE, user, "wrong")
        messages.add(str(caught.value))
    assert (len(messages), len(hashings)) == (1, 3)


async def test_a_gateway_with_no_clients_ignores_any_login():
    access = rules(CONFIG.partition("[clients")[0])
    assert await access.login(HERE, "guest", "guest") == Caller(HERE)


async def test_another_clients_password_does_not_log_in():
    access = rules(CONFIG.replace('password = "sésame"', 'password = "other"'))
    for user in ("branch", "nobody"):
        with pytest.raises(LoginFailed):
            await access.login(HERE, user, "sésame")


async def test_guesses_past_the_rate_are_not_tried(clock):
    access = rules(f"{CONFIG}[server]\nrate = 1")
    access.charge(Caller(HERE))
    for _ in range(3):
        assert await access.login(HERE, "branch", "sésame")
    with pytest.raises(LoginFailed):
        await access.login(HERE, "branch", "wrong")
    with pytest.raises(TooBusy, match="failed logins"):
        await access.login(HERE, "branch", "sésame")
    assert await access.login(THERE, "branch", "sésame") == Caller(THERE, "branch")
    clock[0] += 1
    assert await access.login(HERE, "branch", "sésame") == Caller(HERE, "branch")


async def test_a_client_logs_in_only_from_its_addresses():
    with pytest.raises(LoginFailed):
        await rules().login(THERE, "hashed", "sésame")


async def test_the_servers_allow_list_is_checked_before_any_login():
    with pytest.raises(AccessDenied, match=r"server\.allow"):
        await rules(f'{CONFIG}[server]\nallow = ["{HERE}"]').login(THERE, "branch", "sésame")


async def test_identical_logins_share_one_hash_check_and_later_ones_need_none(monkeypatch):
    calls, real = [], passwords.PasswordHash.matches
    monkeypatch.setattr(passwords.PasswordHash, "matches", lambda *a: calls.append(a) or real(*a))
    access = rules()
    await asyncio.gather(*[access.login(HERE, "hashed", "sésame") for _ in range(100)])
    await access.login(HERE, "hashed", "sésame")
    assert len(calls) == 1


async def test_a_flood_of_guesses_is_not_queued():
    access = rules()
    guesses = [access.login(HERE, "hashed", str(number)) for number in range(50)]
    kinds = [type(each) for each in await asyncio.gather(*guesses, return_exceptions=True)]
    assert kinds.count(LoginFailed) == MOST_WAITING_HASHES_FOR_AN_ADDRESS
    assert set(kinds) == {LoginFailed, TooBusy}


@pytest.mark.parametrize(
    ("database", "caller", "refusal"),
    [
        ("open", Caller(THERE), None),
        ("staff", Caller(HERE), LoginRequired),
        ("staff", Caller(HERE, "branch"), None),
        ("staff", Caller(HERE, "hashed"), AccessDenied),
        ("staff", Caller(HERE, "removed by a reload"), LoginRequired),
        ("campus", Caller(HERE), None),
        ("campus", Caller(f"::ffff:{HERE}"), None),
        ("campus", Caller("2001:db8::1"), None),
        ("campus", Caller(THERE, "branch"), AccessDenied),
        ("campus", Caller(""), AccessDenied),
    ],
)
def test_who_may_use_a_database(database, caller, refusal):
    found = rules().refusal(database, caller)
    assert (found and type(found)) is refusal


def test_a_clients_rate_covers_all_its_addresses_and_no_other_caller(clock):
    access = rules()
    for address in (HERE, THERE, HERE):
        access.charge(Caller(address, "branch"))
    with pytest.raises(TooBusy, match=r"clients\.branch\.rate"):
        access.charge(Caller(THERE, "branch"))
    access.charge(Caller(THERE))
    clock[0] += 0.34
    access.charge(Caller(THERE, "branch"))


def test_an_ipv6_network_has_one_rate(clock):
    access = rules(f"{CONFIG}[server]\nrate = 0.5")
    access.charge(Caller("2001:db8::1"))
    access.charge(Caller("2001:db8:1::1"))
    clock[0] += 1.9
    with pytest.raises(TooBusy, match=r"server\.rate"):
        access.charge(Caller("2001:db8::2"))


def test_a_full_rate_table_does_not_evict_a_key_that_is_over_its_rate(clock):
    table = RateTable(slots=16)
    assert table.admit("eager", 1)
    assert sum(table.admit(str(number), 1) for number in range(1000)) == 15
    assert not table.admit("eager", 1)
    clock[0] += 1
    assert table.admit("newcomer", 1)
