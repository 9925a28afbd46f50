import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from lxml import etree
from typer.testing import CliRunner

from crosswalks import render
from crosswalks.errors import RecordError
from crosswalks.formats import iso2709
from gateway.commands.convert import convert
from tests.support.iso2709 import UNIMARC_LEADER, build, by_pymarc, marc21, unimarc
from tests.support.records import record
from tests.support.shared import xml_schema

APP = typer.Typer()
APP.command()(convert)
TWO = unimarc("Misérables".encode(), b"995   $fItem", number=b"A") + unimarc(b"Nana", number=b"B")
COMMAND = [sys.executable, "-m", "gateway", "convert"]
ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    Path("in.mrc").write_bytes(TWO)


def run(line, stdin=None):
    return CliRunner().invoke(APP, line.split(), input=stdin)


def test_by_default_it_copies_standard_input_to_standard_output():
    result = run("-", TWO)
    assert (result.exit_code, result.stdout_bytes) == (0, TWO)


def test_it_converts_in_order_and_prints_a_summary():
    result = run("in.mrc --to marc21 -o out.mrc")
    titles = [each.title.rstrip(".") for each in by_pymarc(Path("out.mrc").read_bytes())]
    assert (result.exit_code, titles) == (0, ["Misérables", "Nana"])
    assert "Wrote 2 of 2 records." in result.stderr
    assert "unimarc to marc21: 2" in result.stderr
    assert "995 (1)" in result.stderr
    assert sorted(os.listdir()) == ["in.mrc", "out.mrc"]


def test_the_summary_tells_a_lost_field_from_a_lost_detail():
    fields = "200 1#$aNana$zfre", "801 #0$aFR$bBNF", "830 ##$aChecked", "995 ##$aShelf"
    Path("one.mrc").write_bytes(iso2709.write(record("unimarc", *fields)))
    kept = run("one.mrc --from unimarc --to marc21 -o kept.mrc").stderr
    assert "whole fields moved to 886 in 1 record: 830 (1)" in kept
    assert "details moved to 886 in 1 record: 200 (1)" in kept
    assert "whole fields left out in 1 record: 995 (1)" in kept
    assert "details left out (not the field itself) in 1 record: 801 (1)" in kept
    dropped = run("one.mrc --from unimarc --to marc21 --unmapped drop -o dropped.mrc").stderr
    assert "whole fields left out in 1 record: 830 (1), 995 (1)" in dropped
    assert by_pymarc(Path("dropped.mrc").read_bytes())[0].get_fields("886") == []
    assert run("one.mrc --unmapped lose").exit_code == 2


def test_a_failure_is_named_and_reported_and_the_rest_are_written():
    too_long = marc21(b"x" * 10_000, number=b"C\x1b[2J")
    result = run("- --report report.jsonl -q", b"rubbish\x1d" + TWO + too_long)
    assert (result.exit_code, result.stdout_bytes) == (1, TWO)
    first, second = result.stderr.splitlines()
    assert first.startswith("record 1: no ISO 2709 leader")
    assert second.startswith("record 4 (001 C{U+001B}[2J): field 245 has")
    lines = [json.loads(line) for line in Path("report.jsonl").read_text().splitlines()]
    assert [(line["record"], line["written"]) for line in lines] == [
        (1, False),
        (2, True),
        (3, True),
        (4, False),
    ]


def test_the_report_says_what_was_done_to_each_record():
    run("- --drop 9XX --report r", unimarc("é".encode(), b"995   $fx", sets=b"0103    "))
    assert json.loads(Path("r").read_text()) == {
        "record": 1,
        "id": "1",
        "from": "unimarc",
        "to": "unimarc",
        "written": True,
        "repaired": [{"tag": "charset", "detail": "read as utf-8, though labelled iso5426"}],
        "guessed": [],
        "parked": [],
        "dropped": [{"tag": "995", "detail": "withheld by the source's settings"}],
    }


def test_an_internal_error_fails_only_its_record(monkeypatch):
    real = iso2709.write_noting
    monkeypatch.setattr(
        iso2709,
        "write_noting",
        lambda one, *rest: real(one, *rest) if one.identifier == "B" else 1 / 0,
    )
    result = run("in.mrc")
    assert (result.exit_code, len(by_pymarc(result.stdout_bytes))) == (1, 1)
    assert "record 1 (001 A): a fault in Tarjoman itself" in result.stderr


@pytest.mark.parametrize("error", [KeyError("245"), RecordError("only in a batch")])
def test_a_failure_of_the_batch_path_is_logged_and_loses_no_record(monkeypatch, error):
    expected = run("in.mrc").stdout_bytes
    real = render.render_all

    def failing_for_batches(records, *rest):
        if len(records) > 1:
            raise error
        return real(records, *rest)

    monkeypatch.setattr(render, "render_all", failing_for_batches)
    result = run("in.mrc --quiet")
    assert (result.exit_code, result.stdout_bytes) == (0, expected)
    assert f"converted one record at a time: {error!r}" in result.stderr


def test_a_bad_record_is_not_logged_as_a_failure_of_the_batch_path():
    result = run("in.mrc --format mads --quiet")
    assert [line[:8] for line in result.stderr.splitlines()] == ["record 1", "record 2"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("absent.mrc", "absent.mrc: No such file"),
        (".", "would overwrite the input"),
        ("text.txt", "text.txt: not MARC"),
        ("in.mrc --to mab", "unknown flavour 'mab'"),
        ("in.mrc --format pdf", "unknown format 'pdf'"),
        ("in.mrc --in-charset klingon", "unknown character set"),
        ("in.mrc --out-charset utf-16", "cannot be written in utf-16"),
        ("in.mrc --format marcxml --out-charset marc8", "always UTF-8"),
        ("in.mrc --format marc21xml --to unimarc", "--to asks for unimarc"),
        ("in.mrc --drop 99", "not like 952"),
        ("in.mrc --target x", "needs --config"),
        ("in.mrc --report absent/r", "absent/r: No such file"),
        ("in.mrc --report out.mrc", "the same file"),
        ("in.mrc --report in.mrc", "would overwrite the input"),
    ],
)
def test_a_bad_call_exits_2_and_touches_nothing(line, cause):
    Path("text.txt").write_text("title,author")
    Path("out.mrc").write_text("earlier")
    result = run(f"{line} -o out.mrc")
    assert result.exit_code == 2
    assert cause in result.stderr
    assert (Path("out.mrc").read_text(), Path("in.mrc").read_bytes()) == ("earlier", TWO)
    assert len(os.listdir()) == 3


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_it_does_not_overwrite_the_input_under_another_name(link):
    link("in.mrc", "other.mrc")
    assert run("in.mrc --to marc21 -o other.mrc").exit_code == 2
    assert Path("in.mrc").read_bytes() == TWO


def test_it_does_not_append_to_what_it_reads():
    with open("in.mrc", "rb") as source, open("in.mrc", "ab") as sink:
        done = subprocess.run([*COMMAND, "-"], stdin=source, stdout=sink, stderr=subprocess.PIPE)
    assert (done.returncode, Path("in.mrc").read_bytes()) == (2, TWO)


def test_an_existing_output_is_kept_when_no_record_is_written():
    Path("out.xml").write_text("earlier")
    assert run("in.mrc --format mads -o out.xml").exit_code == 1
    assert Path("out.xml").read_text() == "earlier"


@pytest.mark.parametrize(
    ("form", "schema"),
    [
        ("marcxml", "marcxml/MARC21slim.xsd"),
        ("marcxchange", "marcxchange/marcxchange-2-0.xsd"),
        ("mods", "mods/mods-3-8.xsd"),
        ("ead", "ead/ead2002.xsd"),
    ],
)
def test_a_file_of_xml_is_one_valid_document(form, schema):
    result = run(f"in.mrc --format {form}")
    xml_schema(schema).assertValid(etree.fromstring(result.stdout_bytes))
    assert "Misérables" in result.stdout
    assert "Nana" in result.stdout


@pytest.mark.parametrize("there", ["--format json", "--format marcxml", "--out-charset iso5426"])
def test_what_it_writes_it_reads_back(there):
    assert run("-", run(f"in.mrc {there}").stdout_bytes).stdout_bytes == TWO


def test_ead_nests_a_part_in_its_whole_and_passes_over_an_authority():
    part = unimarc(b"Letters", b"461  1$0F$tFonds", number=b"P")
    name = build(UNIMARC_LEADER.replace(b"am0", b"x  "), b"152   $bNP", b"200  1$aName")
    result = run("- --format ead --archival", part + name + unimarc(b"Fonds", number=b"F"))
    titles = etree.fromstring(result.stdout_bytes).findall(".//{*}dsc//{*}did/{*}unittitle")
    assert (result.exit_code, [title.text.rstrip(".") for title in titles]) == (1, ["Letters"])


def test_local_fields_can_be_kept():
    assert b"Item" not in run("in.mrc --to marc21").stdout_bytes
    assert b"Item" in run("in.mrc --to marc21 --keep-local").stdout_bytes


def test_site_rules_come_from_a_configuration_file():
    Path("site.toml").write_text(
        '[[rules]]\nsource = "unimarc"\ntag = "995"\nto = "952"\nsubfields = { f = "p" }\n'
    )
    result = run("in.mrc --to marc21 --config site.toml")
    assert by_pymarc(result.stdout_bytes)[0]["952"]["p"] == "Item"


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run(
        [*COMMAND, "in.mrc", "-o", "out.mrc"], stderr=theirs, env=environment, check=True
    )
    shown = os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)
    assert b"Converting" in shown
    assert Path("out.mrc").read_bytes() == TWO


@pytest.mark.parametrize(
    ("closing", "status", "written"),
    [("<&-", 2, b""), (">&-", 2, b""), ("2>&-", 0, TWO)],
    ids=["in", "out", "error"],
)
def test_a_closed_stream_spoils_nothing(closing, status, written):
    line = ["sh", "-c", f'exec "$@" {closing}', "sh", *COMMAND, "-"]
    done = subprocess.run(line, input=TWO, capture_output=True, check=False)
    assert (done.returncode, done.stdout) == (status, written)


def test_a_long_file_keeps_its_order_and_numbers_its_failures():
    records = [marc21(b"T" * 2000, number=b"%d" % n) for n in range(1, 201)]
    records[99] = records[99][:6] + b"q" + records[99][7:]  # community information
    result = run("- --to unimarc", b"".join(records))
    written = [int(each["001"].data) for each in by_pymarc(result.stdout_bytes)]
    assert written == [n for n in range(1, 201) if n != 100]
    assert "record 100 (001 100): a community information record" in result.stderr
