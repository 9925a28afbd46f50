"""Files that libraries really sent, beside pymarc, YAZ and the XML schemas."""

import subprocess
from collections import Counter

import pytest
from lxml import etree

from crosswalks import flavour
from crosswalks.errors import RecordError, RecordTooLarge
from crosswalks.formats import iso2709
from crosswalks.formats.iso2709 import directory
from crosswalks.options import Output
from crosswalks.render import render
from tests.support.iso2709 import by_pymarc, content, read_all
from tests.support.shared import need, shared, xml_schema


def records(name):
    return read_all(shared(f"corpus/{name}").read_bytes())


def unlabelled(record):
    return [field for field in content(record) if field[0] != "100"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["marc21", "unimarc"])
def test_a_record_in_its_own_flavour_keeps_its_content(name):
    data = shared(f"corpus/{name}.mrc").read_bytes()
    found = read_all(data)
    assert Counter((each.flavour, flavour.kind(each)) for each in found) == {
        (name, "bibliographic"): data.count(b"\x1d")
    }
    sources = [each + b"\x1d" for each in data.split(b"\x1d")[:-1]]
    for source, record in list(zip(sources, found, strict=True))[::7]:
        before, after = by_pymarc(source + iso2709.write(record))
        signed = {note.tag for note in record.notes if "stood for a blank" in note.detail}
        for old, new in zip(unlabelled(before), unlabelled(after), strict=True):
            assert old == new or old[0] in signed


@pytest.mark.parametrize(
    "name",
    [
        "marc21.marc8",
        "marc21-hebrew.marc8",
        "marc21-multiscript.marc8",
        "marc21-mislabelled.utf-8",
        "unimarc.iso5426",
        "unimarc.cp1251",
        "unimarc.utf-8",
    ],
)
def test_detection_reads_what_yaz_reads_when_told_the_set(name):
    path = shared(f"corpus/encodings/{name}.mrc")
    command = [need("yaz-marcdump", "yaz"), "-f", name.split(".")[1], "-t", "utf-8", "-o", "marc"]
    theirs = by_pymarc(subprocess.run([*command, path], capture_output=True, check=True).stdout)
    ours = by_pymarc(b"".join(map(iso2709.write, read_all(path.read_bytes()))))

    def comparable(record):  # YAZ joins a ligature's two halves, and expands no reference.
        text = str(unlabelled(record)).replace("&#x200F;", "\\u200f")
        return text.replace("\ufe20", "\u0361").replace("\ufe21", "")

    assert list(map(comparable, ours)) == list(map(comparable, theirs))


def test_cp866_is_detected():
    data = shared("corpus/encodings/unimarc.cp866.mrc").read_bytes()
    named = read_all(data, charset="cp866")
    assert [each.fields for each in read_all(data)] == [each.fields for each in named]


def test_every_odd_record_is_written_well_formed_or_refused_for_its_size():
    refused = 0
    for path in shared("corpus/odd").glob("*.mrc"):
        found = read_all(path.read_bytes())
        assert len(found) == path.read_bytes().count(b"\x1d"), path.name
        for record in found:
            assert not isinstance(record, RecordError), path.name
            try:
                assert directory.parse_strict(iso2709.write(record)), path.name
            except RecordTooLarge:
                refused += 1
    assert refused == 1


def test_every_sru_response_gives_its_marc_records():
    for path in shared("corpus/sru").glob("*.xml"):
        titles = etree.parse(str(path)).xpath("//*[@tag='245' or @tag='200']/..")
        titles += etree.parse(str(path)).xpath(
            "//*[local-name()='mods'] | //*[local-name()='dc'][*[local-name()='title']]"
        )
        found = [each for each in read_all(path.read_bytes()) if not isinstance(each, RecordError)]
        assert sum(bool(each.select({"245", "200"})) for each in found) == len(titles), path.name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("authority/marc21_lc_names.xml", ("marc21", "authority")),
        ("authority/unimarc_bnf_entities.xml", ("unimarc", "authority")),
        ("authority/unimarc_koha.mrc", ("unimarc", "authority")),
        ("holdings/holdings_de_zdb.mrc", ("marc21", "holdings")),
        ("holdings/holdings_mfhd.xml", ("marc21", "holdings")),
        ("odd/unimarc_articles_labelled_authority.mrc", ("unimarc", "bibliographic")),
        ("odd/yaz_marc1.mrc", ("unknown", "bibliographic")),
    ],
)
def test_flavour_and_kind(name, expected):
    assert {(each.flavour, flavour.kind(each)) for each in records(name)} == {expected}


@pytest.mark.parametrize(
    ("name", "form", "schema"),
    [
        ("marc21.mrc", "marcxml", "marcxml/MARC21slim.xsd"),
        ("unimarc.mrc", "marcxchange", "marcxchange/marcxchange-2-0.xsd"),
    ],
)
def test_xml_is_valid(name, form, schema):
    for record in records(name)[::5]:
        xml_schema(schema).assertValid(etree.fromstring(render(record, Output(form)).data))
