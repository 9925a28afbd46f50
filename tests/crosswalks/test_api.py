import io

import pymarc
import pytest

from crosswalks import api
from tests.support.iso2709 import MARC8_LEADER, by_pymarc, marc21, unimarc


def test_read_gives_pymarc_records_from_any_set(tmp_path):
    path = tmp_path / "in.mrc"
    path.write_bytes(unimarc("Война и мир".encode("cp1251")))
    notes = []
    (found,) = api.read(path, notes=notes)
    assert found["200"]["a"] == "Война и мир"
    assert found.as_marc() == unimarc("Война и мир".encode())
    assert notes[0].kind == "guessed"


def test_a_bad_record_raises_or_goes_to_the_handler():
    data = b"rubbish\x1d" + marc21()
    with pytest.raises(api.RecordError):
        list(api.read(io.BytesIO(data)))
    errors = []
    assert len(list(api.read(io.BytesIO(data), on_error=errors.append))) == len(errors) == 1


def test_convert_returns_a_new_record_and_says_what_it_dropped():
    (source,) = by_pymarc(unimarc(b"Germinal", b"995   $fBarcode"))
    before, notes = str(source), []
    converted = api.convert(source, "marc21", notes=notes)
    assert converted.title.startswith("Germinal")
    assert (api.flavour_of(source), api.flavour_of(converted)) == ("unimarc", "marc21")
    assert ("dropped", "995") in [note[:2] for note in notes]
    assert str(source) == before


def test_a_record_that_pymarc_left_as_bytes_is_decoded():
    source = pymarc.Record(marc21(b"Caf\xe2e", leader=MARC8_LEADER), to_unicode=False)
    assert api.write(source) == marc21("Café".encode())


def test_write_takes_a_schema_or_a_set():
    (source,) = by_pymarc(marc21("Café".encode()))
    assert b"Caf\xe2e" in api.write(source, charset="MARC-8")
    assert "<title>Café".encode() in api.write(source, "mods")


def test_a_wrong_flavour_is_a_value_error():
    with pytest.raises(ValueError, match="unknown flavour 'mab'"):
        api.convert(by_pymarc(marc21())[0], "mab")


def test_read_takes_bytes_and_explains_a_text_file():
    assert [each["245"]["a"] for each in api.read(marc21(b"Emma"))] == ["Emma"]
    with pytest.raises(TypeError, match="'rb'"):
        next(api.read(io.StringIO("<record/>")))


def test_a_character_set_is_never_silently_ignored():
    with pytest.raises(ValueError, match="always UTF-8"):
        api.write(next(api.read(marc21())), "marcxml", charset="marc8")
