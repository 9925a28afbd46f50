"""Several inputs, and the format that follows the output's name."""

import gzip
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from crosswalks import api
from gateway.commands.convert import convert
from tests.support.iso2709 import marc21, read_all
from tests.support.shared import shared

APP = typer.Typer()
APP.command()(convert)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/deeper").mkdir(parents=True)
    for name in ("10", "2", "deeper/3", ".hidden"):
        Path(f"in/{name}.mrc").write_bytes(marc21(number=name.encode()))


def run(line, stdin=None):
    return CliRunner().invoke(APP, line.split(), input=stdin)


def numbers(result):
    return [each.identifier for each in read_all(result.stdout_bytes)]


def test_files_and_folders_are_read_in_order():
    result = run("in/10.mrc - in", marc21(number=b"piped"))
    assert (result.exit_code, numbers(result)) == (0, ["10", "piped", "2", "10", "deeper/3"])


def test_a_readme_is_passed_over_but_an_unreadable_export_is_a_failure():
    Path("in/README.txt").write_text("Our export")
    result = run("in")
    assert (result.exit_code, len(numbers(result))) == (0, 3)
    assert "passed over README.txt: not MARC" in result.stderr
    notes = []
    assert len(list(api.read("in", notes=notes))) == 3
    assert [(note.kind, note.tag) for note in notes] == [("dropped", "file")]

    Path("in/0.mrc").write_text("%PDF-1.4")
    result = run("in")
    assert (result.exit_code, len(numbers(result))) == (1, 3)
    assert "record 1: 0.mrc: not MARC: it looks like a PDF document" in result.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("in absent.mrc -o out", "absent.mrc: No such file"),
        ("in -o in/2.mrc", "would overwrite the input"),
        ("empty -o out", "empty: the folder holds no files"),
    ],
)
def test_a_bad_input_writes_nothing(line, cause):
    Path("empty").mkdir()
    result = run(line)
    assert (result.exit_code, Path("out").exists()) == (2, False)
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("output", "start"),
    [
        ("out.XML", b"<?xml"),
        ("out.json", b"[\n{"),
        ("out.mrk", b"=LDR"),
        ("out.ris", b"TY  - "),
        ("out.bib", b"@book"),
        ("out.csv", b"\xef\xbb\xbf"),
        ("out.mrk.gz", b"=LDR"),
        ("out.gz", b"001"),
        ("out.dat", b"001"),
        ("out.xml --format iso2709", b"001"),
    ],
)
def test_the_format_follows_the_output_s_name(output, start):
    assert run(f"in/2.mrc -o {output}").exit_code == 0
    data = Path(output.split()[0]).read_bytes()
    assert (gzip.decompress(data) if output.endswith(".gz") else data).startswith(start)


@pytest.mark.parametrize(
    ("name", "titles", "fixed"),
    [
        ("mnemonic.mrk", ["The $5 garden /"], "    enk  "),
        ("aleph.seq", ["Rybníky jižních Čech /"], "    xr   "),
        ("yaz-line.txt", ["Chemins de halage /"], "    fr   "),
        ("export.zip", [f"Mills of the valley, volume {each}" for each in "12"], "    fr   "),
        ("export.tar.gz", [f"Mills of the valley, volume {each}" for each in "12"], "    fr   "),
        ("blank-signs.xml", ["Alte Bahnstrecken"], "    gw   "),
        ("wide-indicator.mrc", ["Sheepdogs"], "    xx   "),
        ("short-tag.xml", ["Tide tables"], ""),
        ("target-not-marc.xml", ["Letters from the quarry"], "|||||||||"),
    ],
)
def test_files_after_reports_about_other_products(name, titles, fixed):
    result = run(str(shared(f"cases/files/{name}")))
    found = read_all(result.stdout_bytes)
    assert (result.exit_code, [each.first("245", "a") for each in found]) == (0, titles)
    assert (found[0].control("008")[11:20], found[0].notes, found[0].get("009")) == (
        fixed,
        (),
        None,
    )
