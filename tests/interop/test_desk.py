"""From nothing to a file of converted records, and the Python client, against two Zebra servers."""

import asyncio
import os
import pty
import subprocess
import tomllib
import warnings

import pymarc
import pytest

from crosswalks import api as records_api
from gateway import api
from gateway.demo import catalogues
from rig.processes import reserved_port
from tests.support.gateway import COMMAND, ROOT

ENGLISH, FRENCH = "978-0-14-143951-8", "2-0808-0033-7"


@pytest.fixture
def run(tmp_path):
    """Runs a command in an empty folder."""

    def run(*arguments, **options):
        env = {**os.environ, "PYTHONPATH": str(ROOT), **options.pop("env", {})}
        command = [*options.pop("command", COMMAND), *map(str, arguments)]
        return subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120
        )

    return run


@pytest.fixture
def urls(marc21_zebra, unimarc_zebra):
    return f"127.0.0.1:{marc21_zebra}/db", f"http://127.0.0.1:{unimarc_zebra}/db"


def test_init_and_lookup_give_a_file_of_converted_records(run, urls, tmp_path):
    assert run("init", *urls).returncode == 0
    written = tomllib.loads((tmp_path / "tarjoman.toml").read_text())
    union = written["databases"]["union"]
    assert union["targets"] == list(written["targets"]) == ["db", "db_2"]
    assert (union["order"], union["dedup"], union["unmapped"]) == ("relevance", True, "drop")
    (tmp_path / "isbns.txt").write_text(f"{FRENCH}\n{ENGLISH}\n")
    done = run("lookup", "union", "isbns.txt", "-o", "records.mrc")
    assert done.returncode == 0, done.stderr
    found = list(pymarc.MARCReader((tmp_path / "records.mrc").read_bytes()))
    assert [each["245"]["a"].strip(" /.") for each in found] == [
        "Contes choisis",
        "Pride and prejudice",
    ]
    assert not any(each.get_fields("886") for each in found)
    assert run("check", "--connect").returncode == 0


def test_init_takes_files_and_presets_and_overwrites_nothing(run, tmp_path):
    catalogues.write("unimarc", tmp_path)
    assert run("init", "unimarc.mrc", "bnf", "koha=127.0.0.1:1/biblios").returncode == 0
    before = (tmp_path / "tarjoman.toml").read_text()
    assert list(tomllib.loads(before)["targets"]) == ["unimarc", "bnf", "koha"]
    assert run("check").returncode == 0
    again = run("init", "unimarc.mrc")
    assert (again.returncode, (tmp_path / "tarjoman.toml").read_text()) == (2, before)


@pytest.mark.parametrize(
    ("given", "status", "cause"),
    [
        ("notes.txt", 2, "holds no MARC record"),
        ("koha", 2, "koha=URL"),
        ("sudok", 2, '"sudoc"'),
        ("z3950://127.0.0.1:{}/db", 1, "refused"),
    ],
)
def test_init_writes_nothing_if_a_catalogue_is_of_no_use(run, tmp_path, given, status, cause):
    (tmp_path / "notes.txt").write_text("Buy more shelves.\n")
    with reserved_port() as port:
        done = run("init", given.format(port))
    assert (done.returncode, cause in done.stderr) == (status, True), done.stderr
    assert not (tmp_path / "tarjoman.toml").exists()


def test_check_notices_a_file_with_no_marc_in_it(run, tmp_path):
    (tmp_path / "a.mrc").write_text("Buy more shelves.\n")
    config = '[targets.a]\nurl = "file:a.mrc"\n[databases.a]\ntargets = ["a"]'
    (tmp_path / "tarjoman.toml").write_text(config)
    done = run("check")
    assert (done.returncode, "holds no MARC record" in done.stderr) == (2, True)


def test_presets_are_listed_and_the_shell_completes(run):
    assert "Library of Congress" in run("presets").stdout
    script = "from gateway.cli import main; main()"
    words = {"COMP_WORDS": "tarjoman init su", "COMP_CWORD": "2"}
    env = {"_TARJOMAN_COMPLETE": "complete_bash", **words}
    assert "sudoc" in run(command=[COMMAND[0], "-c", script], env=env).stdout.split()


def test_serve_tells_a_terminal_its_address(tmp_path):
    catalogues.write("marc21", tmp_path)
    (tmp_path / "t.toml").write_text(
        '[server]\nlisten = "127.0.0.1:0"\n[targets.a]\nurl = "file:marc21.mrc"\n'
        '[databases.town]\ntargets = ["a"]'
    )
    screen, terminal = pty.openpty()
    command = [*COMMAND, "serve", "-c", tmp_path / "t.toml"]
    with subprocess.Popen(command, cwd=ROOT, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"Ctrl-C" not in shown:
                shown += os.read(screen, 4096)
        finally:
            process.terminate()
    os.close(screen)
    assert b"Open http://127.0.0.1:" in shown


@pytest.mark.parametrize(
    "query", [["pride", "prejudice"], ["@attr 1=4 prejudice"], ["Pride (prejudice"]]
)
def test_search_takes_words_and_pqf_and_writes_a_valid_file(run, urls, tmp_path, query):
    done = run("search", urls[0], *query, "-o", "found.xml", "--to", "unimarc")
    assert done.returncode == 0, done.stderr
    found = pymarc.parse_xml_to_array(str(tmp_path / "found.xml"))
    assert found and all("prejudice" in each["200"]["a"].lower() for each in found)


def test_the_python_client_gives_pymarc_records(urls):
    found = api.search(urls[1], "dc.title = contes", to="marc21")
    assert "Contes choisis" in [each.title.strip(" /.") for each in found]
    assert (found.total, found.targets[0].status) == (len(found), "ok")
    assert records_api.flavour_of(api.search(urls[1], "contes")[0]) == "unimarc"
    whole = api.search(urls[0], "@attr 1=4 the", limit=None)
    assert len(whole) == whole.total > 10
    part = asyncio.run(api.search_async(urls[0], "@attr 1=4 the", start=3, limit=2))
    assert [each.as_marc() for each in part] == [each.as_marc() for each in whole[2:4]]


async def test_the_python_client_never_passes_a_failure_off_as_no_hits(urls, tmp_path):
    with reserved_port() as port:
        dead = f"z3950://127.0.0.1:{port}/db"
        (config := tmp_path / "t.toml").write_text(
            f'[targets.a]\nurl = "z3950://{urls[0]}"\n[targets.dead]\nurl = "{dead}"\n'
            '[databases.union]\ntargets = ["a", "dead"]'
        )
        with pytest.raises(api.TargetError):
            api.search(dead, "prejudice")
        with pytest.raises(api.TargetError, match="not every target"):
            await api.search_async("union", "nosuchword", config=config)
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert await api.search_async("union", "prejudice", config=config)
    assert api.PartialResult in [each.category for each in caught]
    with pytest.raises(api.RequestError):
        await api.search_async(urls[0], "dc.title = (")
