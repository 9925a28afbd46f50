import json

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from crosswalks.errors import RecordError
from crosswalks.formats import safe_xml
from crosswalks.formats.marcjson import record as marcjson
from crosswalks.formats.marcxml import reader as marcxml_reader
from crosswalks.formats.marcxml import writer as marcxml_writer
from crosswalks.record import MARC21, UNIMARC, Field, Record
from tests.support.records import lines, record
from tests.support.shared import xml_schema

SEEDED = settings(derandomize=True, max_examples=100, deadline=None, database=None)
BOOK = record(MARC21, "001 a&b", "245 10$a<Q> & A /$cکتاب")
LIVRE = record(UNIMARC, "001 1", "200 1|$aTitre")


def read(text):
    return marcxml_reader.read_element(safe_xml.parse(text.encode()))


@SEEDED
@given(st.text())
def test_escaped_text_parses_back_as_text(text):
    element = etree.fromstring(f'<a b="{safe_xml.attribute(text)}">{safe_xml.escape(text)}</a>')
    assert len(element) == 0
    if not safe_xml.ILLEGAL.search(text):
        assert (element.text or "", element.get("b")) == (text, text)


def test_entities_are_refused_and_nothing_is_fetched(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("secret")
    with pytest.raises(RecordError, match="declares entities"):
        safe_xml.parse(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret.as_uri()}">]><a>&e;</a>'.encode())


@pytest.mark.parametrize("data", [b"", b"<a>", b"<a>" * 5_000, b"\xff\xfe\x00"])
def test_malformed_xml_gives_an_error_that_says_so(data):
    with pytest.raises(RecordError, match="not well-formed XML"):
        safe_xml.parse(data)


def test_a_control_character_does_not_cost_the_document():
    assert safe_xml.parse(b"\n<?xml version='1.0'?><a>x\x1by&#x1f;</a>").text == "x y "


def test_a_missing_leader_and_indicators_are_supplied():
    found = read(
        '<record><datafield tag="245"><subfield code="a">T</subfield></datafield></record>'
    )
    assert (len(found.leader), lines(found)) == (24, ["245 ##$aT"])
    assert [(note.kind, note.tag) for note in found.notes] == [("guessed", "LDR")]


def test_a_leader_that_lost_its_blanks_is_put_back():
    found = read(
        "<record><leader>00824cam 2200193 4500</leader>"
        '<datafield tag="245"><subfield code="a">T</subfield></datafield></record>'
    )
    assert found.leader == "00824cam a2200193   4500"


def test_embedded_marcxchange_fields_become_unimarc_ones():
    found = read(
        '<record><datafield tag="461" ind1=" " ind2="1"><embeddeddata>'
        '<controlfield tag="001">9</controlfield><datafield tag="200" ind1="1" ind2=" ">'
        '<subfield code="a">Set</subfield></datafield></embeddeddata></datafield></record>'
    )
    assert lines(found) == ["461 #1$10019$12001 $aSet"]


def test_the_format_attribute_marks_a_record_as_intermarc():
    found = read(
        '<record format="INTERMARC"><datafield tag="245"><subfield code="a">T</subfield>'
        "</datafield></record>"
    )
    assert found.flavour == "intermarc"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<dc><title>T</title></dc>", "no MARC record in <dc>"),
        ('<record><datafield tag="021A"><subfield code="a"/></datafield></record>', "PICA"),
        ("<record><leader>x</leader></record>", "no fields"),
    ],
)
def test_xml_that_is_not_marc_gives_an_error_that_says_what_it_is(text, cause):
    with pytest.raises(RecordError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "source",
    [
        BOOK,
        record(UNIMARC, "200 1#$aTitre", leader="     nam0-22-----|||450-"),
        record(UNIMARC, "152 ##$bNP", "200 #1$aNom", leader="00000n    2200000   450 "),
        record(MARC21, "245 /O$aBad indicators", "001 late", "CAT ##$AUpper$&odd"),
        Record(
            BOOK.leader, [Field("008", "a\x00b"), Field("245", "##\x1fa\x1b\ufffe\x1f")], MARC21
        ),
    ],
)
def test_both_dialects_are_valid(source):
    xml_schema("marcxml/MARC21slim.xsd").assertValid(
        safe_xml.parse(marcxml_writer.marcxml(source)[0])
    )
    written = safe_xml.parse(marcxml_writer.marcxchange(source)[0])
    xml_schema("marcxchange/marcxchange-2-0.xsd").assertValid(written)


def test_what_xml_could_not_hold_is_noted():
    _, notes = marcxml_writer.marcxml(record(MARC21, "245 /0$aT", "500 ##$a\x07"))
    assert [note.tag for note in notes] == ["245", "500"]


def test_unimarc_keeps_its_fill_character_and_gets_its_leader_back():
    found = marcxml_reader.read_element(safe_xml.parse(marcxml_writer.marcxml(LIVRE)[0]))
    assert (found.leader, found.fields) == (LIVRE.leader, LIVRE.fields)


def test_marcxchange_names_the_format_under_the_usual_prefix():
    element = safe_xml.parse(marcxml_writer.marcxchange(LIVRE)[0])
    assert (element.prefix, element.get("format"), element.get("type")) == (
        "mxc",
        "UNIMARC",
        "Bibliographic",
    )


def test_xml_has_no_size_limit():
    source = record(MARC21, "245 10$a" + "x" * 200_000)
    assert (
        marcxml_reader.read_element(safe_xml.parse(marcxml_writer.marcxml(source)[0])).fields
        == source.fields
    )


def test_pymarc_reads_our_json():
    (found,) = pymarc.JSONReader(marcjson.write(BOOK).decode())
    assert (found["001"].data, found["245"]["c"]) == ("a&b", "کتاب")


def test_json_text_cannot_forge_a_subfield():
    found = marcjson.read_object({"fields": [{"245": {"subfields": [{"a": "x\x1fby\ud800"}]}}]})
    assert found.fields[0].subfields == [("a", "x by\ufffd")]


@SEEDED
@given(
    st.lists(
        st.builds(
            Field.of,
            st.sampled_from(["020", "245", "CAT"]),
            st.text("01 a", min_size=2, max_size=2),
            st.lists(
                st.tuples(st.sampled_from('a9&"'), st.text("a &<>]\"'\r\n\té中\ufffd", max_size=6)),
                min_size=1,
                max_size=3,
            ),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_fields_come_back_from_xml_and_json(fields):
    source = Record(BOOK.leader, fields, MARC21)
    for write in (marcxml_writer.marcxml, marcxml_writer.marcxchange):
        assert marcxml_reader.read_element(safe_xml.parse(write(source)[0])).fields == fields
    assert marcjson.read_object(json.loads(marcjson.write(source))).fields == fields
