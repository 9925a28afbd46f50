"""`tarjoman probe` against Zebra: what it prints is a working target."""

import tomllib

import pytest

from rig.catalogue import catalogue
from tests.support.gateway import serve, tarjoman
from tests.support.servers import zebra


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


def test_the_block_printed_for_an_sru_target_works_as_pasted(unimarc_zebra, tmp_path):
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
def test_an_older_character_set_is_detected(flavour, sent, named):
    with zebra(flavour, catalogue(flavour), charset=sent) as server:
        _, target = probed(f"z3950://127.0.0.1:{server.port}/db", "--word", "de")
    assert (target["flavour"], target["charset"]) == (flavour, named)


def test_a_target_with_both_flavours_is_pointed_out(unimarc_zebra):
    config = f'targets.t.url = "z3950://127.0.0.1:{unimarc_zebra}/db"\ndatabases.db.targets = ["t"]'
    with serve(config) as gateway:
        text, _ = probed(f"z3950://127.0.0.1:{gateway.port}/db")
    assert 'set flavour = "unimarc"' in text


def test_an_unknown_database_fails_for_both_protocols_and_hides_the_password(marc21_zebra):
    done = tarjoman("probe", f"ann:hunter2@127.0.0.1:{marc21_zebra}/nowhere")
    assert (done.returncode, done.stdout) == (1, "")
    assert [line.partition(":")[0] for line in done.stderr.splitlines()] == ["z3950", "http"]
    assert "hunter2" not in done.stderr
