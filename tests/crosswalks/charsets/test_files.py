"""Whole files in each set, as users read them."""

import random
import subprocess
import sys

import pytest

from benchmarks.charset_reader import read
from benchmarks.charsets import DETECTED, NOT_DETECTED, load_texts, make_file, verdicts
from crosswalks import charsets
from crosswalks.charsets.detect import is_doubt
from crosswalks.charsets.neighbours import MOST_KEPT, Neighbours
from crosswalks.errors import UnknownCharset
from crosswalks.formats import iso2709
from crosswalks.formats.stream import NotMarc
from tests.support.iso2709 import MARC8_LEADER, UNIMARC_LEADER, build, marc21, read_all, unimarc

TEXTS = load_texts()


def made(language, charset, seed=0):
    return make_file(TEXTS, language, charset, random.Random(f"{seed} {charset}"))


def outcome(file):
    return list(verdicts(file, read(b"".join(each.data for each in file))))


def titled(text, charset):
    return marc21(charsets.encode(text, charset), leader=MARC8_LEADER)


def title(record):
    return record.first("245", "a") or record.first("200", "a")


@pytest.mark.parametrize("charset", DETECTED)
def test_a_file_is_read_in_its_set_whatever_its_label(charset):
    assert set(outcome(made(DETECTED[charset].split()[0], charset))) <= {"right", "doubted"}


@pytest.mark.parametrize("charset", [each for each in NOT_DETECTED if each != "hp-roman8"])
def test_a_file_in_a_set_that_is_not_detected_ends_in_a_message(charset):
    found = outcome(made(NOT_DETECTED[charset].split()[0], charset))
    assert "silent" not in found
    assert found.count("refused") > 15


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_file_that_mixes_sets_is_read_record_by_record(is_shuffled):
    parts = {"cze": "cp1250", "fre": "marc8", "rus": "cp1251", "chi": "gb18030", "ger": "utf-8"}
    file = [each for language, charset in parts.items() for each in made(language, charset)]
    if is_shuffled:
        random.Random(1).shuffle(file)
    assert set(outcome(file)) <= {"right", "doubted"}


@pytest.mark.parametrize(
    ("short", "language", "charset"),
    [
        ("Čas", "cze", "cp1250"),
        ("茶", "chi", "gb18030"),
        ("אב", "heb", "cp1255"),
    ],
)
def test_a_short_first_record_gains_from_those_after_it(short, language, charset):
    rest = b"".join(each.data for each in made(language, charset))
    assert title(read_all(titled(short, charset) + rest)[0]) == short


def test_a_record_that_is_utf8_by_chance_follows_its_neighbours():
    rest = b"".join(each.data for each in made("kor", "euc_kr"))
    found = read_all(rest + titled("키", "euc_kr") + titled("Café", "utf-8"))
    assert list(map(title, found[-2:])) == ["키", "Café"]


def test_a_close_call_says_so_and_names_the_other_set():
    [record] = read_all(titled("Kovač", "cp1250"))
    [note] = filter(is_doubt, record.notes)
    assert "it may be" in note.detail
    assert "--in-charset" in note.detail


def test_a_refused_record_is_read_when_its_set_is_named():
    data = titled("นิทานพื้นบ้าน", "cp874")
    [error] = read_all(data)
    assert isinstance(error, UnknownCharset)
    assert "may be cp874: name the set with --in-charset" in str(error)
    assert title(read_all(data, charset="cp874")[0]) == "นิทานพื้นบ้าน"


def test_ebcdic_is_named_whether_it_is_the_file_or_only_its_text():
    data = marc21(b"Harbour lights").decode().encode("cp037")
    [error] = read_all(data)
    assert isinstance(error, NotMarc)
    assert "EBCDIC" in str(error)
    assert title(read_all(data, charset="cp037")[0]) == "Harbour lights"
    [error] = read_all(titled("Harbour lights of the north", "cp037"))
    assert "may be cp037" in str(error)


def test_an_extension_is_used_only_for_what_the_standard_lacks():
    assert title(read_all(titled("はじめての化学 ①", "cp932"))[0]) == "はじめての化学 ①"
    assert title(read_all(titled("はじめての化学 1〜3", "shift_jis"))[0]) == "はじめての化学 1〜3"


def test_a_czech_record_alone():
    text = "Příběhy žluté řeky a šťastných měst"
    fixed = b"008 210304s2011    xr            000 0 cze d"
    [record] = read_all(build(MARC8_LEADER, b"001 z1", fixed, b"245 10$a" + text.encode("cp1250")))
    assert title(record) == text
    assert not any(map(is_doubt, record.notes))


def test_a_chinese_record_alone():
    general = b"100   $a20210304d2011    u  y0chiy0110    ba"
    heading = "200 1 $a中国古代桥梁研究$f李某编".encode("gbk")
    [record] = read_all(build(UNIMARC_LEADER, b"001 c1", general, b"101 0 $achi", heading))
    assert title(record) == "中国古代桥梁研究"


@pytest.mark.parametrize("charset", ["auto", "iso5428"])
def test_a_greek_record_labelled_iso_5428(charset):
    text = b"\xcc\xf6\xf8\xf2\xf5\xa2\xec\xe1 \xf8\xea\xf7 \xf3\xa2\xf2\xee\xea\xf7"
    [record] = read_all(unimarc(text, sets=b"0105    "), charset=charset)
    assert (title(record), record.notes) == ("Ιστορία της πόλης", ())


@pytest.mark.parametrize("charset", ["auto", "iso5427"])
@pytest.mark.parametrize(
    ("sets", "data", "text"),
    [
        (b"0102    ", b"\xf7\xcf\xca\xce\xc1 \xc9 \xcd\xc9\xd2, XIX", "Война и мир, XIX"),
        (b"02      ", b"wOJNA I MIR, 1869", "Война и мир, 1869"),
        (b"0204    ", b"kI\xc7W I lXW\xc6W", "Київ и Львів"),
        (b"010204  ", b"Kyiv = \x0ekI\x1bNGW\x0f", "Kyiv = Київ"),
        (b"01030205", b"Caf\xc2e \x1b}\xcd\xc9\xd2 \x1b|\xa2\xe1\x1b~ \xc2e", "Café мир ά é"),
        (b"0103    ", b"Caf\xc2e \x1b)S\x1b~\xa2\xe1\x1b)P\x1b~ \xc2e", "Café ά é"),
        (b"0103    ", b"Caf\xc2e \x1b(NmIR\x1b(@ Mir", "Café Мир Mir"),
        (b"0103    ", b"\x1b*N\x1bnmIR\x0f S\x0eq\x0fmund", "Мир Sæmund"),
        (b"0103    ", b"\x1bHLe \x1bImur", "\x98Le \x9cmur"),
    ],
)
def test_unimarc_names_its_iso_sets(sets, data, text, charset):
    [record] = read_all(unimarc(data, sets=sets), charset=charset)
    assert (title(record), record.first("101", "a"), record.notes) == (text, "fre", ())


@pytest.mark.parametrize(
    ("text", "charset"), [("War and Peace", "ascii"), ("Война и мир", "cp1251")]
)
def test_a_false_cyrillic_label_is_overruled(text, charset):
    assert title(read_all(unimarc(text.encode(charset), sets=b"0204    "))[0]) == text


def test_neighbours_are_bounded():
    neighbours = Neighbours()
    records = [titled(f"Плавание{'а' * number}", "cp1251") for number in range(2 * MOST_KEPT)]
    iso2709.read_together(records, "auto", "auto", neighbours)
    assert len(neighbours) == MOST_KEPT


def test_utf8_and_marc8_do_not_load_chardet():
    data = titled("Misérables", "marc8") + marc21("Misérables".encode())
    code = f"import sys; from crosswalks import api; list(api.read({data!r})); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"crosswalks.api" in modules
    assert b"chardet" not in modules


def test_one_record_tells_iso_6937_from_its_label_for_the_whole_file():
    titles = [f"Études {'i' * number}é" for number in range(19)] + ["François", "Leçons de façade"]
    data = b"".join(unimarc(charsets.encode(each, "iso6937"), sets=b"0103    ") for each in titles)
    assert list(map(title, read_all(data))) == titles


def test_italian_is_not_taken_for_vietnamese():
    titles = ["Forlì", "Così parlano", "Niccolò", "Lunedì", "Però", "Il falò"]
    assert (
        list(map(title, read_all(b"".join(titled(each, "latin-1") for each in titles)))) == titles
    )


def test_dutch_in_cp850_is_not_refused_as_mac_roman():
    words = ["Ideeën", "België", "Geïllustreerd", "Poëzie", "Daniëls", "Italië", "Patiënt"]
    titles = [f"{first} en {second}" for first in words[:4] for second in words[2:]]
    assert list(map(title, read_all(b"".join(titled(each, "cp850") for each in titles)))) == titles
