import subprocess
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from pymarc.marc8_mapping import CODESETS

from crosswalks import charsets
from crosswalks.charsets import references
from tests.support.shared import need, shared


def nfc(text):
    return unicodedata.normalize("NFC", text)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("UTF8", "utf-8"),
        ("MARC-8", "marc8"),
        ("ISO_5426", "iso5426"),
        ("iso 6937", "iso6937"),
        ("ISIRI-3342", "isiri3342"),
        ("Windows-1256", "cp1256"),
        ("latin1", "iso8859-1"),
        ("Big5", "big5"),
    ],
)
def test_every_spelling_of_a_charset_gives_its_canonical_name(name, expected):
    assert charsets.canonical(name) == expected


@pytest.mark.parametrize("name", ["klingon", "", "base64", "rot13", "idna", "a\x00b", "auto"])
def test_what_is_not_a_character_set_is_refused(name):
    with pytest.raises(LookupError, match="unknown character set"):
        charsets.canonical(name)


@pytest.mark.parametrize(
    ("name", "text", "data"),
    [
        ("marc8", "Dvořák", b"Dvo\xe9r\xe2ak"),
        ("marc8", "Người", b"Ng\xbd\xe1\xbci"),
        ("marc8", "Việt", b"Vi\xf2\xe3et"),
        ("marc8", "Юрий", b"\x1b(N`RIJ\x1b(B"),
        ("marc8", "H₂O", b"H\x1bb2\x1bsO"),
        ("marc8", "پدر", b"\x1b)4\xa9\x1b(3OQ\x1b(B\x1b)E"),
        ("marc8", "中 a", b"\x1b$1!04\x1b(B a"),
        ("marc8", "t\ufe20s\ufe21", b"\xebt\xecs"),
        ("iso5426", "\x98L'\x9cœuvre à Łódź", b"\x88L'\x89\xfauvre \xc1a \xe8\xc2od\xc2z"),
        ("iso5426", "t\ufe20s\ufe21 n\ufe22g\ufe23", b"\xddt\xdes \xddn\xdfg"),
        ("iso6937", "Ångström ½", b"\xcaAngstr\xc8om \xbd"),
        ("isiri3342", "کتاب ۱", b"\xda\xc5\xc1\xc3 \xb1"),
    ],
)
def test_known_bytes_both_ways(name, text, data):
    assert charsets.encode(text, name) == data
    assert charsets.decode(data, name) == text


def test_the_whole_iso_5426_table_both_ways():
    table = etree.parse(str(shared("tables/iso5426_codetables.xml")))
    codes = {
        int(code.findtext("marc"), 16): chr(int(code.findtext("alt") or code.findtext("ucs"), 16))
        for code in table.iter("code")
        if int(code.findtext("marc"), 16) > 0x7F
    }
    assert len(codes) > 70
    for byte, character in codes.items():
        text = nfc("q" + character if unicodedata.combining(character) else character + "q")
        assert charsets.decode(bytes([byte]) + b"q", "iso5426") == text
        assert charsets.decode(charsets.encode(text, "iso5426"), "iso5426") == text


def test_every_marc8_character_survives_a_round_trip():
    for table in CODESETS.values():
        text = " ".join(
            "a" + chr(point) if combining else chr(point)
            for point, combining in table.values()
            if point > 0x20
        )
        assert charsets.decode(charsets.encode(text, "marc8"), "marc8") == nfc(text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("marc8", "Čapek, Ελληνικά, Достоевский, Їжак, שלום, گلستان, 中国文学, x², 한국"),
        ("iso5426", "Œuvres complètes, Gdańsk, Straße, São Tomé, İstanbul"),
    ],
)
def test_yaz_reads_what_we_write(name, text):
    command = [need("yaz-iconv", "yaz"), "-f", name, "-t", "utf8"]
    read = subprocess.run(command, input=charsets.encode(text, name), capture_output=True)
    assert nfc(read.stdout.decode()) == text


def test_a_marc8_subfield_starts_in_ascii_whatever_came_before():
    assert charsets.decode(b"\x1fa\x1b(NMIR\x1fbMIR", "marc8") == "\x1faмир\x1fbMIR"


def test_a_marc8_script_may_be_designated_as_either_half():
    assert charsets.decode(b"\x1b)N\xcd\xc9\xd2", "marc8") == "мир"


def test_the_other_non_sort_markers_and_a_spanning_ligature_have_codes():
    assert charsets.encode("\x88Le \x89t\u0361s", "marc8") == b"\x88Le \x89\xebt\xecs"


@pytest.mark.parametrize("name", ["marc8", "iso5426", "iso6937", "isiri3342", "cp1251"])
def test_encoding_is_strict(name):
    with pytest.raises(UnicodeEncodeError):
        charsets.encode("snow ☃", name)


def test_an_accent_never_joins_a_subfield_code():
    assert charsets.compose("  \x1fa\u0301e\u0301") == "  \x1fa\u0301é"


def test_a_character_with_no_code_becomes_a_reference():
    assert references.encode("a☃", "marc8") == (b"a&#x2603;", "☃", "")


def test_persian_is_respelled_only_where_the_set_forces_it():
    data, referenced, respelled = references.encode("کیف ۱۲", "cp1256")
    assert (data.decode("cp1256"), referenced, respelled) == ("کيف 12", "", "ی۱۲")
    assert references.encode("کیف ۱۲", "isiri3342").respelled == ""
    assert references.encode("ی", "iso5426").data == b"&#x06CC;"


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    st.text(
        st.sampled_from("aeoUi &#x41;éñøЖйαά中한\u0301\u0323\u0308\u031b☃😀\x98²ש\u05b8\x1f"),
        max_size=12,
    ).map(lambda text: "  \x1fa" + text.replace("\x1f", "\x1fb")),
    st.sampled_from(["marc8", "iso5426", "iso6937", "cp1251", "latin-1", "big5"]),
)
def test_any_text_survives_any_set(text, name):
    data = references.encode(text, name).data
    assert references.expand(charsets.decode(data, name)) == charsets.compose(text)


@pytest.mark.parametrize(
    ("name", "theirs"),
    [("iso5427", "ISO_5427"), ("iso5427-ext", "ISO_5427-EXT"), ("iso5428", "ISO_5428")],
)
def test_the_cyrillic_and_greek_tables_agree_with_iconv(name, theirs):
    codes = range(0x30, 0x7F)  # Below these, iconv has private codes for the Greek accents.
    command = [need("iconv", "libc-bin"), "-c", "-f", theirs, "-t", "utf-8"]
    read = subprocess.run(
        command, input=b"\n".join(b"%c" % each for each in codes), capture_output=True
    )
    ours = [charsets.decode(b"%c" % (each | 0x80), name, "ignore") for each in codes]
    assert ours == nfc(read.stdout.decode()).split("\n")


def test_yaz_reads_the_greek_that_we_write():
    text = "Άλφα και ωμέγα, προϊόν της Ύδρας"
    command = [need("yaz-iconv", "yaz"), "-f", "iso5428:1984", "-t", "utf8"]
    read = subprocess.run(command, input=charsets.encode(text, "iso5428"), capture_output=True)
    assert read.stdout.decode() == text
