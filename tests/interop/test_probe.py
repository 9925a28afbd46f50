"""`tarjoman probe` against Zebra: what it prints is a working target."""

import tomllib

import pytest

from tests.support.gateway import serve, tarjoman
from tests.support.shared import need, shared, tool


def probed(url, *options):
    done = tarjoman("probe", url, *options)
    assert done.returncode == 0, done.stderr
    return done.stdout, tomllib.loads(done.stdout)["targets"]["db"]


def test_z3950_is_found_without_a_scheme(marc21_zebra):
    text, target = probed(f"tcp:127.0.0.1:{marc21_zebra}/db")
    assert target["url"] == f"z3950://127.0.0.1:{marc21_zebra}/db"
    assert (target["flavour"], target["charset"]) == ("marc21", "utf-8")
    assert "Indexes: anywhere, title, name, subject, publisher, year, isbn, issn, id." in text
    assert target["indexes"]["lccn"] is False


def test_sru_and_the_block_works_as_pasted(unimarc_zebra, tmp_path):
    text, target = probed(f"http://127.0.0.1:{unimarc_zebra}/db")
    assert target["flavour"] == "unimarc"
    assert "title" not in target["indexes"]
    assert target["indexes"]["dewey"] is False
    config = tmp_path / "tarjoman.toml"
    config.write_text(text + '\n[databases.all]\ntargets = ["db"]\n')
    assert tarjoman("check", "--config", config, "--connect").returncode == 0


@pytest.mark.parametrize(
    ("flavour", "sent", "named"),
    [("marc21", "marc-8", "marc8"), ("unimarc", "iso-8859-1", "iso-8859-1")],
)
def test_an_older_character_set(flavour, sent, named, tmp_path):
    need("zebrasrv", "idzebra-2.0")
    records = shared(f"corpus/{flavour}.mrc").read_bytes().split(b"\x1d")
    french = [each for each in records if "é".encode() in each and b" de " in each][:30]
    (tmp_path / "some.mrc").write_bytes(b"\x1d".join([*french, b""]))
    with tool("rig").zebra(flavour, tmp_path / "some.mrc", sent) as port:
        _, target = probed(f"z3950://127.0.0.1:{port}/db", "--word", "de")
    assert (target["flavour"], target["charset"]) == (flavour, named)


def test_a_target_with_both_flavours_is_pointed_out(unimarc_zebra):
    config = f'targets.t.url = "z3950://127.0.0.1:{unimarc_zebra}/db"\ndatabases.db.targets = ["t"]'
    with serve(config) as gateway:
        text, _ = probed(f"z3950://127.0.0.1:{gateway.port}/db")
    assert 'set flavour = "unimarc"' in text


def test_a_target_that_is_not_there(marc21_zebra):
    done = tarjoman("probe", f"ann:hunter2@127.0.0.1:{marc21_zebra}/nowhere")
    assert (done.returncode, done.stdout) == (1, "")
    assert [line.partition(":")[0] for line in done.stderr.splitlines()] == ["z3950", "http"]
    assert "hunter2" not in done.stderr
