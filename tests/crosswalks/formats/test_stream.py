import gzip
import json
import random
from xml.sax.saxutils import escape

import pytest

from crosswalks.errors import RecordError
from crosswalks.formats import safe_xml, stream_types
from crosswalks.formats.marcxml import writer as marcxml_writer
from crosswalks.formats.stream import CutShort, NotMarc, read_records
from tests.support.iso2709 import MARC8_LEADER, marc21, read_all

TITLES = ["Café", "Ωμέγα", "Third"]
ISO = [marc21(title.encode()) for title in TITLES]
SLIM = 'xmlns="http://www.loc.gov/MARC21/slim"'


def element(title, prefix=""):
    return (
        f"<{prefix}record><{prefix}leader>00000nam a2200000 i 4500</{prefix}leader>"
        f'<{prefix}datafield tag="245" ind1="1" ind2="0">'
        f'<{prefix}subfield code="a">{title}</{prefix}subfield>'
        f"</{prefix}datafield></{prefix}record>"
    )


def collection(*titles):
    return f"<collection {SLIM}>{''.join(map(element, titles))}</collection>"


def each(template, make=element):
    return "".join(template.format(make(title)) for title in TITLES)


def as_json(title):
    field = {"ind1": "1", "ind2": "0", "subfields": [{"a": title}]}
    return json.dumps({"leader": "00000nam a2200000 i 4500", "fields": [{"245": field}]})


def titles(data, **settings):
    found = read_all(data.encode() if isinstance(data, str) else data, **settings)
    return [str(one) if isinstance(one, RecordError) else one.first("245", "a") for one in found]


FILES = {
    "iso": b"".join(ISO),
    "iso with line ends": b"\r\n".join(ISO) + b"\r\n\x1a",
    "iso with marks and padding": b"".join(b"\xef\xbb\xbf" + one + b"\x00\x00 " for one in ISO),
    "iso with no record terminators": b"\n".join(one[:-1] for one in ISO),
    "iso in utf-16": b"".join(ISO).decode().encode("utf-16"),
    "gzip": gzip.compress(ISO[0]) + gzip.compress(ISO[1] + ISO[2]),
    "xml": collection(*TITLES),
    "xml after a mark and a blank line": '\ufeff\n<?xml version="1.0"?>' + collection(*TITLES),
    "xml in utf-16": f'<?xml version="1.0" encoding="UTF-16"?>{collection(*TITLES)}'.encode(
        "utf-16"
    ),
    "xml in utf-16 with no mark": collection(*TITLES).encode("utf-16-be"),
    "xml in the set declared": (
        f'<?xml version="1.0" encoding="iso-8859-7"?>{collection(*TITLES)}'
    ).encode("iso-8859-7", "xmlcharrefreplace"),
    "xml that declares another set": '<?xml version="1.0" encoding="latin1"?>'
    + collection(*TITLES),
    "xml with a prefix": each("{}", lambda title: element(title, "m:")).join(
        ['<m:collection xmlns:m="info:lc/xmlns/marcxchange-v1">', "</m:collection>"]
    ),
    "xml records with no root": each("{}\n"),
    "xml with a record in a comment": f"<c><!-- {element('No')} -->{each('{}')}</c>",
    "sru": f"<r>{each('<record><recordData>{}</recordData></record>')}</r>",
    "sru packed as strings": each(
        "<record><recordData>{}</recordData></record>", lambda title: escape(element(title))
    ).join(["<r>", "</r>"]),
    "sru packed in cdata": f"<r>{each('<recordData><![CDATA[{}]]></recordData>')}</r>",
    "oai": f"<OAI-PMH>{each('<record><header/><metadata>{}</metadata></record>')}</OAI-PMH>",
    "json array": f"[{','.join(map(as_json, TITLES))}]",
    "json lines": "\ufeff" + "\n".join(map(as_json, TITLES)),
}


@pytest.mark.parametrize("chunk", [7, 300, stream_types.CHUNK])
@pytest.mark.parametrize("name", FILES)
def test_every_container_gives_the_same_records(name, chunk, monkeypatch):
    monkeypatch.setattr(stream_types, "CHUNK", chunk)
    assert titles(FILES[name]) == TITLES


@pytest.mark.parametrize("data", ["", "\n", "[]", f"<collection {SLIM}/>", collection()])
def test_an_empty_file_has_no_records(data):
    assert titles(data) == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("title,author\nEmma,Austen\n", "a CSV table"),
        ('{"title": "x"}', "JSON, but not MARC-in-JSON"),
        ("<html><body>Down</body></html>", "an HTML page"),
        ("<r><diagnostic><message>Bad query</message></diagnostic></r>", "Bad query"),
        ('<!DOCTYPE c [<!ENTITY e "x">]>' + collection("&e;"), "declares entities"),
    ],
)
def test_a_file_of_something_else_says_what_it_is(data, cause):
    (error,) = read_all(data.encode())
    assert isinstance(error, NotMarc)
    assert cause in str(error)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (ISO[0] + ISO[1][:-20] + ISO[2], "cut short"),
        (ISO[0] + b"rubbish\x1d" + ISO[2], "no ISO 2709 leader"),
        (collection("Café", "<b>", "Third"), "not well-formed XML"),
        (collection("Café", "Two", "Third").replace(element("Two"), element("Two")[:-9]), "lacks"),
        (collection("Café", "Two", "Third").replace(element("Two"), element("Two")[8:]), "lacks"),
        (
            f"<c>{element('Café')}<record><dc/></record>{element('Third')}</c>",
            "empty record in Dublin Core",
        ),
        (f"[{as_json('Café')},{as_json('Two')[:-5]},{as_json('Third')}]", "not well-formed JSON"),
        (f'{as_json("Café")}{{"fields": [1]}}{as_json("Third")}', "wrong shape"),
    ],
)
def test_a_bad_record_costs_only_itself(data, cause):
    first, error, last = titles(data)
    assert (first, last) == ("Café", "Third")
    assert cause in error


@pytest.mark.parametrize(
    "data",
    [
        collection("Café").removesuffix("</collection>"),
        collection("Café", "Two")[:-30],
        ISO[0] + ISO[1][:-20],
        f"[{as_json('Café')},\n",
    ],
)
def test_a_file_that_was_cut_short_says_so(data):
    first, error = titles(data)
    assert first == "Café"
    assert "cut short" in error


def test_a_record_terminator_inside_a_record_does_not_split_it():
    assert titles(marc21(b"One\x1dtwo") + ISO[2]) == ["One two", "Third"]


def test_careless_xml_is_mended():
    data = collection("Q & A&nbsp;\x1b&#1;", "Les mis\xe9rables").encode("latin-1")
    assert titles(data) == ["Q & A\xa0  ", "Les misérables"]
    assert all(found.notes for found in read_all(data))


def test_xml_in_another_set_keeps_its_own_references():
    assert titles(collection("&#x003C;Misérables").encode("latin-1")) == ["<Misérables"]


def test_xml_that_was_encoded_twice_is_repaired():
    assert titles(collection("Misérables").encode().decode("latin-1")) == ["Misérables"]


def test_json_in_another_set_is_read_with_a_note():
    (found,) = read_all(as_json("T").replace("T", "Les misérables").encode("cp1252"))
    assert (found.first("245", "a"), found.notes[0].kind) == ("Les misérables", "guessed")


def test_a_damaged_file_gives_only_records_that_can_be_written_and_errors():
    chance = random.Random(25577)
    files = [data.encode() if isinstance(data, str) else data for data in FILES.values()]
    records = 0
    for _ in range(600):
        data = bytearray(chance.choice(files))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.randint(0, 9)] = chance.choice(
                [b"", b"<", b"&", b'"', b"{", b"\x00", b"\x1d", b"\x1f", b"\xe9", b"</record>"]
            )
        for found in read_all(bytes(data)):
            if not isinstance(found, RecordError):
                records += len(safe_xml.parse(marcxml_writer.marcxml(found)[0])) > 1
    assert records > 600


def test_an_ambiguous_record_takes_the_charset_of_its_neighbours():
    data = b"".join(
        marc21(title.encode("cp1251"), leader=MARC8_LEADER)
        for title in ("Война и мир", "Преступление и наказание", "250 с.")
    )
    assert titles(data)[2] == "250 с."


@pytest.mark.parametrize(
    ("start", "unit"),
    [(b"", ISO[0]), (b"<c>", element("T").encode()), (b"[", as_json("T").encode())],
)
def test_a_file_is_read_only_as_far_as_the_records_taken(start, unit):
    class Endless:
        reads = 0

        def read(self, size):
            self.reads += 1
            return (start if self.reads == 1 else b"") + unit * (size // len(unit))

    file = Endless()
    records = read_records(file)
    assert all(next(records).flavour == "marc21" for _ in range(1_000))
    assert file.reads <= 1_000 * len(unit) // stream_types.CHUNK + 3


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (random.Random(1).randbytes(5000), "binary data"),
        (b"PK\x03\x04" + ISO[0], "ZIP archive is damaged"),
        (b'<OAI-PMH><error code="badVerb">No such verb</error></OAI-PMH>', "badVerb No such verb"),
        (collection("T").replace("record", "notice").encode(), "no MARC records"),
    ],
    ids=["binary", "zip", "oai", "wrapper"],
)
def test_what_holds_no_marc_never_looks_like_an_empty_or_damaged_file(data, cause):
    [error] = read_all(data)
    assert isinstance(error, NotMarc)
    assert cause in str(error)


def test_a_harvest_that_matched_nothing_is_empty():
    assert read_all(b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>') == []


def test_a_record_cut_in_its_directory_is_said_to_be_cut():
    assert titles(ISO[0] + ISO[1][:30])[0] == "Café"
    assert str(read_all(ISO[0] + ISO[1][:30])[1]) == f"cut short at 30 of its {len(ISO[1])} bytes"


def test_neighbours_count_however_late_the_first_accent_comes():
    words = ["Größe und Schönheit", "Anfänger", "Félix"]
    late = [marc21(each.encode("latin-1"), leader=MARC8_LEADER) for each in words]
    assert titles(ISO[2] * 1000 + b"".join(late))[-3:] == words


@pytest.mark.parametrize(
    "data",
    [gzip.compress(b"".join(ISO))[:-8], collection(*TITLES).encode("utf-16")[:-3]],
    ids=["gzip", "utf-16"],
)
def test_a_truncated_gzip_file_gives_its_complete_records(data):
    *records, error = read_all(data)
    assert [each.first("245", "a") for each in records] == TITLES
    assert type(error) is CutShort


def test_a_merged_file_has_no_prevailing_set():
    latin = ["Größe und Schönheit für Anfänger", "Bücher über Köln", "Müller, Jürgen"]
    parts = [each.encode("latin-1") for each in latin] + [b"Mis\xe2erables", b"Milo\xe9s"]
    data = b"".join(marc21(each, leader=MARC8_LEADER) for each in parts)
    assert titles(data) == [*latin, "Misérables", "Miloš"]
