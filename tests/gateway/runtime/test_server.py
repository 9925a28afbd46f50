"""The running gateway: its own paths, logins, signals and workers."""

import os
import re
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from gateway.access import passwords
from tests.support.gateway import eventually, get, serve, tarjoman
from tests.support.library import (
    BOOKS,
    books_config,
    connect,
    init_is_accepted,
    is_listening,
    read_to_end,
    waiting_target,
    z3950_session,
    zoomsh,
)
from tests.support.shared import need

ADMIN = '[server]\nadmin_listen = "127.0.0.1:0"\n'
PRIVATE = f"""
[databases.staff]
targets = ["shelf"]
public = false
[clients.branch]
password = "${{BRANCH_PASSWORD}}"
databases = ["staff"]
[clients.hashed]
password_hash = "{passwords.make("hunter3")}"
databases = ["staff"]
[clients.visitor]
password = "hunter4"
"""


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    return books_config(tmp_path_factory.mktemp("books"))


@pytest.fixture(scope="module")
def gateway(books):
    with serve(books + PRIVATE, env={"BRANCH_PASSWORD": "hunter2"}) as running:
        yield running


def workers_of(gateway):
    children = Path(f"/proc/{gateway.pid}/task/{gateway.pid}/children")
    if not children.exists():
        pytest.skip("the system does not list a process's children")
    return set(map(int, children.read_text().split()))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def test_health_checks_and_the_documented_metrics(gateway):
    assert [gateway.get(path).status for path in ("/healthz", "/readyz")] == [200, 200]
    assert set(re.findall(r"# TYPE tarjoman_(\w+)", gateway.metrics())) >= {
        "requests_total",
        "request_duration_seconds",
        "target_requests_total",
        "target_duration_seconds",
        "target_up",
        "records_converted_total",
        "unmapped_fields_total",
        "cache_requests_total",
    }


def test_check_and_serve_warn_that_the_metrics_name_private_databases(gateway, books, tmp_path):
    assert "admin_listen" in gateway.events("configuration")[0]["message"]
    closed = books + "allow = ['192.0.2.0/24']\n"
    for text, warns in ((books, False), (closed, True), (closed + ADMIN, False)):
        (tmp_path / "a.toml").write_text(text)
        assert ("admin_listen" in tarjoman("check", "-c", tmp_path / "a.toml").stderr) == warns


def test_a_client_cannot_make_up_a_label(gateway):
    gateway.search("invented", "whale")
    gateway.search("books", "whale", operation="invented", recordSchema="invented")
    assert "invented" not in gateway.metrics()


def test_a_private_database_needs_its_clients_even_when_cached(gateway):
    for login in ("branch:hunter2", "hashed:hunter3"):
        assert gateway.search("staff", "whale", login=login).count == BOOKS
    for login, status in {None: 401, "branch:hunter3": 401, "visitor:hunter4": 403}.items():
        reply = gateway.search("staff", "whale", login=login)
        assert (reply.status, "Melville" in reply.text) == (status, False)


def test_yaz_logs_in_and_no_password_is_revealed(gateway):
    def search(*settings):
        return zoomsh(*settings, f"connect 127.0.0.1:{gateway.port}/staff", "search whale")

    assert f"{BOOKS} hits" in search("set user branch", "set password hunter2")
    assert f"{BOOKS} hits" in search("set user hashed/hunter3")
    assert "1011" in search("set user branch", "set password hunter9")
    assert "236" in search()
    gateway.get("/staff?x-username=branch&x-password=hunter2&query=last")
    eventually(lambda: "last" in gateway.log())
    shown = [gateway.get(path, login="branch:hunter2").text for path in ("/", "/staff", "/metrics")]
    assert "hunter" not in "".join([gateway.log(), *shown])


def test_a_port_in_use_stops_the_start(gateway, books, tmp_path):
    path = tmp_path / "second.toml"
    path.write_text(f'{books}[server]\nlisten = "127.0.0.1:{gateway.port}"')
    done = tarjoman("serve", "--config", path, "--workers", 2)
    assert done.returncode == 2
    assert done.stderr.startswith(f"server.listen: cannot listen on 127.0.0.1:{gateway.port}")


def test_systemd_is_notified_and_metrics_move_to_the_admin_address(books, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(30)
        env = {"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "60000000"}
        with serve(books + ADMIN, env=env) as gateway:
            assert set(iter(lambda: systemd.recv(100), b"READY=1")) == {b"WATCHDOG=1"}
            assert gateway.get("/metrics").status == 404
            assert get(gateway.admin_port, "/metrics").status == 200
            assert get(gateway.admin_port, "/books").status == 404
            with connect(gateway.admin_port) as client:
                assert not init_is_accepted(client)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_reload_drops_nothing_and_a_bad_one_changes_nothing(books, workers):
    with (
        waiting_target() as target,
        serve(books + target.config, "--workers", workers) as gateway,
        z3950_session(gateway.port) as session,
        ThreadPoolExecutor() as pool,
    ):
        in_hand = pool.submit(gateway.search, "slow", "whale")
        assert target.asked.wait(30)
        assert "Shelf 3" in gateway.search("books", "whale").text
        changed = books.replace("[databases.books]", "drop_fields = ['952']\n[databases.books]")
        assert gateway.reload(changed, workers)
        target.release.set()
        assert 'status="ok"' in in_hand.result().text
        assert init_is_accepted(session)

        assert not gateway.reload(books + "titel = 'x'", workers)
        assert 'did you mean "title"' in gateway.events("reload_failed")[0]["problems"][0]
        assert gateway.metrics().total("tarjoman_config_reload_successful") == 0
        for _ in range(8):
            reply = gateway.search("books", "whale")
            assert (reply.count, "Shelf 3" in reply.text) == (BOOKS, False)


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_lets_the_current_request_finish(workers):
    with (
        waiting_target() as target,
        serve(target.config + ADMIN, "--workers", workers) as gateway,
        z3950_session(gateway.port) as idle,
        ThreadPoolExecutor() as pool,
    ):
        in_hand = pool.submit(gateway.search, "slow", "whale")
        assert target.asked.wait(30)
        gateway.process.terminate()
        assert read_to_end(idle).startswith(b"\xbf\x30")  # Close
        eventually(lambda: not is_listening(gateway.port))
        if workers == 1:
            assert get(gateway.admin_port, "/readyz").status == 503
        target.release.set()
        assert 'status="ok"' in in_hand.result().text
        assert gateway.process.wait(30) == 0
        assert "slow" in [each.get("database") for each in gateway.events("request")]


def test_a_new_worker_starts_with_the_last_settings_that_worked(books, tmp_path):
    (tmp_path / "notes.txt").write_text("Not an index.")
    renamed = books.replace("databases.books", "databases.renamed")
    unusable = books.replace("[databases", f"index_file = '{tmp_path}/notes.txt'\n[databases")
    with serve(books, "--workers", 2) as gateway:
        assert gateway.reload(renamed, workers=2)
        assert not gateway.reload(unusable, workers=2)
        for pid in workers_of(gateway):
            os.kill(pid, signal.SIGKILL)
        eventually(lambda: len(gateway.events("worker_died")) == 2)
        assert gateway.search("renamed", "whale").count == BOOKS
        assert gateway.metrics().total("tarjoman_config_reload_successful") == 0


def test_a_hung_worker_is_replaced_and_a_dead_target_stays_down():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        text = (
            f"[targets.down]\nurl = 'z3950://127.0.0.1:{closed.getsockname()[1]}/db'\n"
            "[databases.down]\ntargets = ['down']\n"
        )
        with serve(text, "--workers", 2) as gateway:
            assert gateway.metrics().total("tarjoman_target_up") == 1
            assert 'status="unreachable"' in gateway.search("down", "whale").text
            assert gateway.reload(text + "[server]\nhung_seconds = 3", workers=2)
            hung = workers_of(gateway)
            for pid in hung:
                os.kill(pid, signal.SIGSTOP)
            assert gateway.get("/healthz").status == 200  # it waits for a new worker
            eventually(lambda: {each["worker"] for each in gateway.events("worker_hung")} >= hung)
            found = gateway.metrics()
            assert 'tarjoman_target_up{target="down"} 0.0' in found
            assert found.total("tarjoman_requests_total", outcome="error") == 1


def test_a_result_set_outlives_a_reload_that_changes_its_target(gateway):
    text = (
        f"[targets.far]\nurl = 'z3950://127.0.0.1:{gateway.port}/books'\npage_size = 1\n"
        "[databases.near]\ntargets = ['far']\ndeadline = 3\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with serve(text) as near, subprocess.Popen(need("zoomsh", "yaz"), **pipes) as client:
        print(f"connect 127.0.0.1:{near.port}/near\nsearch whale", file=client.stdin, flush=True)
        eventually(lambda: '"operation":"search"' in near.log())
        assert near.reload(text.replace("page_size = 1", "page_size = 2"))
        time.sleep(3.2)  # the old target is closed after the database's deadline
        assert "Volume 11" in client.communicate("show 11 1\nquit\n", 60)[0]
        # One connection stays in the new target's pool, and none in the old one's.
        eventually(lambda: gateway.metrics().total("tarjoman_connections", protocol="z3950") == 1)


def test_the_deepest_query_is_answered_and_logged(gateway):
    query = "whale or (" * 255 + "whale" + ")" * 255
    assert gateway.search("books", query).count == BOOKS
    pqf = "@or whale " * 255 + "whale"
    assert f"{BOOKS} hits" in zoomsh(f"connect 127.0.0.1:{gateway.port}/books", f"search {pqf}")


def test_a_drain_ends_after_drain_seconds():
    with (
        waiting_target() as target,
        serve(target.config + "[server]\ndrain_seconds = 0.2") as gateway,
        ThreadPoolExecutor() as pool,
    ):
        in_hand = pool.submit(gateway.search, "slow", "whale")
        assert target.asked.wait(30)
        gateway.process.send_signal(signal.SIGINT)
        assert gateway.process.wait(30) == 0
        assert isinstance(in_hand.exception(), ConnectionError)


def test_a_drain_does_not_wait_for_clients_that_have_gone_quiet(books):
    with (
        serve(books + "[server]\ndrain_seconds = 100\n[limits]\nrequest_seconds = 100") as gateway,
        connect(gateway.port),
        connect(gateway.port) as halfway,
    ):
        halfway.sendall(b"GET /books?query=wh")
        assert gateway.get("/healthz").status == 200
        gateway.process.terminate()
        assert gateway.process.wait(30) == 0


def test_workers_share_their_counts_are_replaced_and_exit_with_the_supervisor(books):
    def search_often():
        assert {gateway.search("books", "whale").count for _ in range(30)} == {BOOKS}
        return gateway.metrics().total("tarjoman_requests_total", operation="search", outcome="ok")

    limited = "[clients.slow]\npassword = 'x'\nrate = 0.001\n"
    with serve(books + limited, "--workers", 2) as gateway:
        assert search_often() == 30
        eventually(lambda: len({each["id"][:8] for each in gateway.events("request")}) == 2)
        statuses = [gateway.search("books", "whale", login="slow:x").status for _ in range(20)]
        assert statuses == [200] + 19 * [429]

        victim, before = min(workers_of(gateway)), gateway.metrics()
        os.kill(victim, signal.SIGKILL)
        eventually(lambda: gateway.events("worker_died"))
        after = gateway.metrics()
        counters = {each.name for each in before.samples() if each.name.endswith("_total")}
        assert "process_cpu_seconds_total" in counters
        assert [name for name in counters if after.total(name) < before.total(name)] == []
        assert search_often() == 61
        assert gateway.metrics().total("tarjoman_workers") == 2
        assert gateway.metrics().total("tarjoman_target_up") == 1

        workers = workers_of(gateway)
        assert len(workers - {victim}) == 2
        gateway.process.kill()
        eventually(lambda: not any(map(is_running, workers)))
        assert not list(gateway.config.parent.glob("tarjoman-*"))
