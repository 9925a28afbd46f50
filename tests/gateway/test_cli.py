import json
import socket
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from gateway.access import passwords
from gateway.cli import application
from tests.support.gateway import ROOT, serve, tarjoman
from tests.support.library import BOOKS, books_config


def run(*args, **options):
    return CliRunner().invoke(
        application(args[:1]), list(map(str, args)), catch_exceptions=False, **options
    )


@pytest.fixture
def path(tmp_path):
    """A configuration with a file catalogue and a target that refuses connections."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        (tmp_path / "gateway.toml").write_text(
            f"{books_config(tmp_path)}"
            f"[targets.down]\nurl = 'z3950://127.0.0.1:{closed.getsockname()[1]}/db'\n"
            "[databases.both]\ntargets = ['shelf', 'down']\nflavour = 'unimarc'\n"
            "[databases.down]\ntargets = ['down']\npublic = false\n"
        )
        yield tmp_path / "gateway.toml"


def test_version():
    assert tarjoman("--version").stdout.startswith("tarjoman 0.")


def test_the_command_line_loads_no_heavy_library_before_it_is_needed():
    script = "import sys, gateway.cli; gateway.cli.application(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"aiohttp", "pydantic", "pymarc", "prometheus_client", "redis", "jinja2"} & {*loaded}


def test_check_contacts_nothing_and_warns_of_what_is_odd(path):
    done = run("check", "--config", path)
    assert done.exit_code == 0
    assert "database both: unimarc, public, shelf, down" in done.stdout
    assert "databases.down is private, and no client may use it" in done.stderr


def test_check_connect_tries_every_target(path):
    done = run("check", "--config", path, "--connect")
    assert done.exit_code == 1
    assert "target shelf: ok" in done.stdout
    assert "target down: unreachable" in done.stdout


@pytest.mark.parametrize(
    ("item", "status", "words"), [("whale", 0, "first record is marc21"), ("x", 1, "finds nothing")]
)
def test_check_connect_fetches_the_known_item(tmp_path, item, status, words):
    path = tmp_path / "gateway.toml"
    path.write_text(books_config(tmp_path).replace("[data", f"known_item = '{item}'\n[data"))
    done = run("check", "--config", path, "--connect")
    assert (done.exit_code, words in done.stdout) == (status, True)


@pytest.mark.parametrize("command", [["check"], ["serve"], ["search", "books", "whale"]])
def test_a_wrong_configuration_is_status_2(path, command):
    path.write_text(path.read_text() + "dedupe = true")
    done = tarjoman(*command, "--config", path)
    assert done.returncode == 2
    assert done.stderr == f'{path}: databases.down.dedupe: unknown key; did you mean "dedup"?\n'


def test_search_prints_each_outcome_and_records_in_the_databases_flavour(path):
    done = run("search", "both", "dc.title = whale", "--config", path, "--start", 11)
    assert done.exit_code == 0
    assert f"shelf: ok, {BOOKS} hits" in done.stdout
    assert "down: unreachable" in done.stdout
    assert "record 12: shelf b11" in done.stdout
    assert done.stdout.count("\n700 #1$aMelville$bHerman") == 2


def test_search_with_a_schema_prints_only_records(path):
    done = run("search", path.parent / "books.mrc", "whale", "--schema", "json", "--limit", 1)
    assert {"001": "b0"} in json.loads(done.stdout)["fields"]
    assert f"total: {BOOKS}" in done.stderr


@pytest.mark.parametrize(
    ("args", "status", "words"),
    [
        (["down", "whale"], 1, "down: unreachable"),
        (["boks", "whale"], 2, 'did you mean "books"?'),
        (["books", "whale and"], 2, "error: "),
        (["books", "whale", "--schema", "pdf"], 2, "pdf"),
        (["gopher://127.0.0.1/db", "whale"], 2, "the URL: must be z3950://"),
    ],
)
def test_a_failed_search_says_why(path, args, status, words):
    done = run("search", *args, "--config", path)
    assert (done.exit_code, done.stdout) == (status, "")
    assert words in done.stderr


def test_search_takes_an_address_as_yaz_writes_it(tmp_path):
    with serve(books_config(tmp_path)) as gateway:
        done = run("search", f"127.0.0.1:{gateway.port}/books", "whale", "--limit", 1)
    assert "245 14$aThe whale.$nVolume 0." in done.stdout


def test_hash_password_reads_a_pipe():
    hashed = passwords.parse(run("hash-password", input=" open sesame\r\n").stdout.strip())
    assert hashed.matches(" open sesame")
    assert not hashed.matches("open sesame")
    assert run("hash-password", input="\n").exit_code == 2
