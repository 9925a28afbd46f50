"""Runs the manual's examples against the demo. tests/support/manual.py has their notation."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys

import pytest

from gateway.demo import catalogues
from tests.support.gateway import COMMAND, ROOT, demo, serve
from tests.support.manual import (
    ADDRESS,
    DEAD,
    GATEWAY,
    PAGES,
    PRACTICE,
    Command,
    File,
    Script,
    examples,
    shows,
    stays_on_loopback,
)
from tests.support.shared import need

EXAMPLES = {page: list(examples(page.read_text(encoding="utf-8"))) for page in PAGES}
PACKAGES = {"curl": "curl", "zoomsh": "yaz"}


class Reader:
    """Follows one page in a folder of its own, with free ports in place of the page's."""

    def __init__(self, folder, addresses, tour, stack):
        self.folder, self.addresses, self.tour, self.stack = folder, addresses, tour, stack
        self.environment = {
            **{key: value for key, value in os.environ.items() if "proxy" not in key.lower()},
            "PYTHONPATH": str(ROOT),
            "PYTHONUTF8": "1",
            "HOME": str(folder),
        }

    def follow(self, example):
        assert stays_on_loopback(example), example
        if isinstance(example, File):
            (self.folder / example.name).write_text(self.real(example.text), encoding="utf-8")
        elif isinstance(example, Script):
            with (self.folder / "example.py").open("a", encoding="utf-8") as script:
                script.write(self.real(example.text))  # a block may use the names of earlier ones
            status, printed = self.run([sys.executable, "example.py"])
            assert status == 0, printed
        else:
            status, printed = self.command(example.words)
            assert status == example.status, f"{example.words}\n{printed}"
            shown = self.real(example.output)
            assert not shown or shows(shown, printed), f"{example.words}\n{printed}"
            if example.words[0] != "tarjoman":  # zoomsh and curl exit with 0 after a diagnostic
                assert not re.search(r"error:|diagnostic|Records>0<| 0 hits", printed), printed

    def command(self, words):
        if words[:2] == ["tarjoman", "demo"]:
            return 0, self.tour
        if words[:2] == ["tarjoman", "serve"]:
            text = (self.folder / "tarjoman.toml").read_text(encoding="utf-8")
            running = self.stack.enter_context(
                serve(text.replace(GATEWAY, "127.0.0.1:0"), *words[2:])
            )
            self.addresses[GATEWAY] = f"127.0.0.1:{running.port}"
            return 0, running.log()
        program = COMMAND if words[0] == "tarjoman" else words[:1]
        return self.run([*program, *map(self.real, words[1:])])

    def run(self, words):
        done = subprocess.run(
            words,
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=120,
        )
        return done.returncode, done.stdout

    def real(self, text):
        return ADDRESS.sub(lambda found: self.addresses[found[0]], text)


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    with demo(tmp_path_factory.mktemp("demo")) as (_, printed):
        yield printed


@pytest.fixture
def reader(tmp_path, tour):
    """A reader who has the demo running, and the files that pages take for granted."""
    (tmp_path / "isbns.txt").write_text("9782070360420\n0141439513\n")
    catalogues.write("unimarc", tmp_path)
    shutil.move(catalogues.write("marc21", tmp_path), tmp_path / "fonds.mrc")
    with contextlib.ExitStack() as stack, socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        running, dead = ADDRESS.search(tour)[0], f"127.0.0.1:{not_listening.getsockname()[1]}"
        yield Reader(tmp_path, {GATEWAY: running, PRACTICE: running, DEAD: dead}, tour, stack)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLES[page]], ids=lambda page: page.name
)
def test_the_examples_do_what_the_page_says(page, reader):
    missing = []
    for example in EXAMPLES[page]:
        program = example.words[0] if isinstance(example, Command) else None
        if program in PACKAGES and not shutil.which(program):
            missing.append(program)
        else:
            reader.follow(example)
    for program in missing:  # skip only now, so that the page's other examples still run
        need(program, PACKAGES[program])


@pytest.mark.parametrize(
    "line",
    [
        "tarjoman init",
        "tarjoman init --to unimarc",
        "tarjoman init 127.0.0.1:2210/marc21 loc",
        "tarjoman probe example.invalid",
        "tarjoman search example.invalid/books x",
        "tarjoman search union x --proxy example.invalid",
        "tarjoman lookup http://127.0.0.1:2210/@example.invalid isbns.txt",
        "tarjoman check --connect --config ../tarjoman.toml",
        "curl example.invalid",
        "curl http://127.0.0.1:22100/",
        "curl -L http://127.0.0.1:2210/",
        "zoomsh 'connect example.invalid'",
        "zoomsh 'set proxy example.invalid' 'connect 127.0.0.1:2210/union'",
        "pipx install .",
    ],
)
def test_a_command_that_could_leave_loopback_is_refused(line):
    [command] = examples(f"```sh\n{line}\n```")
    assert not stays_on_loopback(command)


@pytest.mark.parametrize(
    "example",
    [
        File("tarjoman.toml", '[targets.a]\npreset = "loc"'),
        File("tarjoman.toml", '[targets.a]\nurl = "z3950://example.invalid/books"'),
        Script('from gateway import api\napi.search("example.invalid/books", "x")'),
        Script("import socket"),
    ],
)
def test_so_is_a_configuration_or_a_script(example):
    assert not stays_on_loopback(example)


def test_marks_leave_out_commands_and_give_the_status():
    page = (
        "<!-- not run: why -->\n```sh\na\n```\n"
        "<!-- first line not run: why -->\n```sh\nb\nc 'd e'  # f\n```\n"
        "<!-- exit: 2 -->\n```console\n$ g\nh\n$ i\n```\n"
    )
    expected = [Command(["c", "d e"]), Command(["g"], "h\n"), Command(["i"], "", 2)]
    assert list(examples(page)) == expected


def test_output_must_match_but_for_dots_and_times():
    assert shows("a: 1 hit, 5 ms\n...\nc\n", "a: 1 hit, 71 ms\nb\nb\nc\n")
    assert not shows("a: 1 hit, 5 ms\n...\n", "a: 2 hits, 5 ms\nb\n")
    assert not shows("a\n", "a\nb\n")
