"""MarcEdit's .mrk, Aleph sequential, YAZ's line format and our own tagged lines."""

import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks.errors import RecordError
from crosswalks.formats import stream_types
from crosswalks.formats.lines import mrk_writer
from crosswalks.formats.lines import stream as lines_stream
from crosswalks.formats.normalization import normalised
from crosswalks.formats.stream import CutShort
from crosswalks.record import Field, Record
from tests.support.iso2709 import MARC8_LEADER, marc21, read_all, unimarc
from tests.support.shared import need

SEEDED = settings(max_examples=60, derandomize=True, database=None, deadline=None)
LEADER = "00000nam a2200000 i 4500"
FIXED = "200101s2001    xr            000 0 cze d"
BOOKS = {"1": "Rybníky jižních Čech", "2": "Chemins de halage"}
EXPECTED = [
    f"LDR {LEADER}\n001 {number}\n008 {FIXED}\n245 10$a{title} /$cJan Vzorek\n650 #0$aPonds."
    for number, title in BOOKS.items()
]


def mrk(number, title):
    fixed = FIXED.replace(" ", "\\")
    return (
        f"=LDR  {LEADER}\n=001  {number}\n=008  {fixed}\n"
        f"=245  10$a{title} /$cJan Vzorek\n=650  \\0$aPonds.\n\n"
    )


def aleph(number, title):
    lines = [
        *(f"LDR   L {LEADER.replace(' ', '^')}", "FMT   L BK", f"001   L {number}"),
        f"008   L {FIXED.replace(' ', '^')}",
        *(f"24510 L $$a{title} /$$cJan Vzorek", "650 0 L $$aPonds."),
    ]
    return "".join(f"{number:0>9} {line}\n" for line in lines)


def yaz(number, title):
    return (
        f"{LEADER}\n001 {number}\n008 {FIXED}\n"
        f"245 10 $a {title} / $c Jan Vzorek\n650  0 $a Ponds.\n\n"
    )


def tagged(number, title):
    return (
        f"\nrecord {number}: town {number}\nLDR {LEADER}\n001 {number}\n008 {FIXED}\n"
        f"245 10$a{title} /$cJan Vzorek\n650 #0$aPonds.\n"
    )


NOTATIONS = [mrk, aleph, yaz, tagged]
SAVED = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n")).encode(),
    "no blank lines": lambda text: text.replace("\n\n", "\n").strip().encode(),
    "end mark": lambda text: text.encode() + b"\x1a",
    "title above": lambda text: f"Export of Monday\n\n{text}".encode(),
    "windows-1250": lambda text: text.encode("cp1250"),
}


def read(text, **options):
    return read_all(text.encode(), **options)


def field(line, start=f"=LDR  {LEADER}\n=245  00$aT\n"):
    [record] = read(start + line)
    return record.fields[-1]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("notation", NOTATIONS)
def test_each_notation_gives_the_same_records_however_it_is_saved(notation, saved, monkeypatch):
    monkeypatch.setattr(stream_types, "CHUNK", 7)
    text = "".join(notation(*book) for book in BOOKS.items())
    assert list(map(str, read_all(SAVED[saved](text)))) == EXPECTED


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("The {dollar}5 {lcub}garden{rcub} {bsol}", "The $5 {garden} \\"),
        ("Mis{acute}erables {Eacute}t{eacute}", "Misérables Été"),
        ("{Lstrok}{acute}od{acute}z Vi{dotb}{circ}et {copy}1999", "Łódź Việt ©1999"),
        ("{llig}T{rlig}Sar{softsign} Qur{mlrhring}an", "T\ufe20S\ufe21arʹ Qurʼan"),
        ("{esc}(NmOSKWA{esc}(B", "Москва"),
        ("{E8}uber {#x200F}", "über \u200f"),
        ("{sum} of {x} in C:\\books {1E}", "{sum} of {x} in C:\\books {1E}"),
    ],
)
def test_mnemonics(written, text):
    assert field(f"=500  \\\\$a{written}").subfields == [("a", text)]


def test_a_backslash_is_a_blank_in_a_coded_subfield():
    assert field("=010  \\\\$a\\\\\\93042001\\").text == "  \x1fa   93042001 "


TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\x1d\x1e\x1f"), max_size=8)
PIECES = st.sampled_from(["$", "\\", "{", "}", "{dollar}", "{esc}", " ", "\n=LDR  ", "&#x0041;"])
VALUES = st.lists(TEXT | PIECES, max_size=5).map("".join)
FIELDS = st.builds(
    Field.of,
    st.sampled_from(["010", "100", "500", "856", "CAT"]),
    st.text("01 \\|${", min_size=2, max_size=2),
    st.lists(st.tuples(st.sampled_from("ab6$\\"), VALUES), min_size=1, max_size=3),
)


@SEEDED
@given(VALUES, st.lists(FIELDS, max_size=4))
def test_mrk_reads_back_the_same(number, fields):
    start = [Field("001", number), Field("008", FIXED), Field("245", "00\x1faT")]
    record = normalised(Record(LEADER, start + fields, "marc21"))
    written = mrk_writer.write(record)
    for again in read_all(written + b"\n" + written, flavour="marc21", charset="utf-8"):
        assert (again.leader, again.fields) == (record.leader, record.fields)


def test_unimarc_reads_back_with_its_last_blanks_stripped_or_not():
    [record] = read_all(unimarc())
    for written in (mrk_writer.write(record).decode(), str(record).replace("450 \n", "450\n")):
        [again] = read(written)
        assert (str(again), again.flavour, again.notes) == (str(record), "unimarc", ())


@pytest.mark.parametrize(
    "source",
    [marc21(b"Mis\xe2erables", b"500   $aa$b$cd", leader=MARC8_LEADER), unimarc("Été".encode())],
    ids=["marc8", "unimarc"],
)
def test_what_yaz_prints_is_the_record(source, tmp_path):
    (path := tmp_path / "in.mrc").write_bytes(source * 2)
    dump = subprocess.run([need("yaz-marcdump", "yaz"), path], capture_output=True, check=True)
    assert list(map(str, read_all(dump.stdout))) == list(map(str, read_all(source * 2)))


@pytest.mark.parametrize(
    ("line", "subfields"),
    [
        ("245 14$aThe $5 garden /$cDoe", [("a", "The $5 garden /"), ("c", "Doe")]),
        ("245 14 $a The $5 garden / $c Doe", [("a", "The $5 garden /"), ("c", "Doe")]),
        ("020 ##$a0123 :$c$12.95", [("a", "0123 :"), ("c", "$12.95")]),
        ("020    $a 0123 : $c $12.95", [("a", "0123 :"), ("c", "$12.95")]),
        ("880 10$6245-01/$1$a橋", [("6", "245-01/$1"), ("a", "橋")]),
        ("650 #7$aMoney$2fast$5DLC", [("a", "Money"), ("2", "fast"), ("5", "DLC")]),
        ("650  7 ‡a Money ‡2 fast", [("a", "Money"), ("2", "fast")]),
    ],
)
def test_a_dollar_sign_in_text_is_told_from_a_delimiter(line, subfields):
    assert field(line, f"LDR {LEADER}\n245 00$aT\n").subfields == subfields


def test_aleph_s_long_fields_are_rejoined_and_its_number_stands_in_for_001():
    lines = ["24500 L $$aT", "5050  L $$aOne --^", "5050  L $$9^^$$aTwo", "5050  L $$9^$$gUS$5"]
    [record] = read("".join(f"000000007 {line}\n" for line in lines))
    assert record.identifier == "000000007"
    assert record.get("505").subfields == [("a", "One -- Two"), ("g", "US$5")]


def test_records_without_leaders_are_told_apart_by_blank_lines():
    found = read("=100  1\\$aA\n=245  10$aOne\n\n=100  1\\$aB\n\n=245  10$aTwo\n")
    assert [(each.first("100", "a"), each.first("245", "a")) for each in found] == [
        ("A", "One"),
        ("B", "Two"),
    ]


def test_a_wrapped_line_is_joined_and_stray_text_is_reported():
    [record] = read(f"=LDR  {LEADER}\n=245  00$aA long\n  title\n\nPage 2\n")
    assert record.first("245", "a") == "A long title"
    assert [note.kind for note in record.notes] == ["guessed", "dropped"]
    assert "Page 2" in record.notes[1].detail


def test_no_break_spaces_and_trailing_blanks_are_no_part_of_a_record():
    copied = yaz("1", BOOKS["1"]).replace("650  0 $a ", "650\xa0\xa00\xa0$a\xa0")
    padded = aleph("1", BOOKS["1"]).replace("^", "-").replace("\n", "  \n")
    assert list(map(str, read(copied) + read(padded))) == [EXPECTED[0]] * 2


def test_the_output_of_search_gives_its_records_and_its_failures():
    text = "town: ok, 2 hits, 4 ms\ntotal: 2\n" + tagged("1", "T") + "\nrecord 2: town\n"
    record, error = read(text + "not available: it is too large\n")
    assert (record.notes, str(error)) == ((), "not available: it is too large")


def test_a_record_or_a_line_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(lines_stream, "MOST_RECORD_BYTES", 1000)
    long = f"=LDR  {LEADER}\n" + "=500  \\\\$aNote\n" * 100
    refused, record, cut = read(long + mrk("1", "T") + mrk("2", "T")[:31] + "x" * 2000)
    assert "over 1,000 bytes" in str(refused)
    assert (record.identifier, type(cut)) == ("1", CutShort)


@SEEDED
@given(st.sampled_from(NOTATIONS), st.integers(0, 200), st.integers(0, 30), st.binary(max_size=9))
def test_damage_to_one_record_spares_the_last(notation, at, length, junk):
    first = notation("1", "One").encode()
    data = notation("0", "Zero").encode() + first[:at] + junk + first[at + length :]
    *others, last = read_all(data + b"\n\n" + notation("2", "Two").encode())
    assert all(isinstance(each, Record | RecordError) for each in others)
    assert (last.identifier, last.first("245", "a")) == ("2", "Two /")
