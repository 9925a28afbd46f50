"""Signs for blanks, wide indicators and short tags, in each kind of container."""

import json

import pytest

from crosswalks.formats import iso2709
from tests.support.iso2709 import build, by_pymarc, marc21, read_all

LEADER = "00000cam a2200000 c 4500"
FIXED = "190918s2016    gw            000 0 ger c"
GENERAL = "20240101d2024    k  y0frey50      ba"


def as_iso2709(leader, *lines):
    return build(leader.encode(), *map(str.encode, lines))


def as_mrk(leader, *lines):
    return "\n".join(f"={line[:3]}  {line[4:]}" for line in (f"LDR {leader}", *lines)).encode()


@pytest.mark.parametrize("container", [as_iso2709, as_mrk])
@pytest.mark.parametrize("sign", "#^-")
def test_signs_become_blanks_and_are_reported(container, sign):
    leader, fixed = LEADER.replace(" ", sign), FIXED.replace(" ", sign)
    [record] = read_all(container(leader, f"008 {fixed}", f"245 0{sign}$aC# ^ a-b"))
    assert (record.leader[5:10], record.leader[17:]) == ("cam a", " c 4500")
    assert list(map(tuple, record.fields)) == [("008", FIXED), ("245", "0 \x1faC# ^ a-b")]
    assert [(note.kind, note.tag) for note in record.notes] == [
        ("repaired", tag) for tag in ("LDR", "008", "245")
    ]


@pytest.mark.parametrize("container", [as_iso2709, as_mrk])
def test_unimarc_s_coded_data_are_repaired_too(container):
    lines = f"100 ##$a{GENERAL.replace(' ', '#')}", "101 0#$afre", "105 ##$ay###z", "200 1#$aN#1"
    [record] = read_all(container("00000nam0 2200000   450 ", *lines))
    assert [each.text[4:] for each in record.fields] == [GENERAL, "fre", "y   z", "N#1"]


@pytest.mark.parametrize(
    ("kind", "line", "mended"),
    [
        (
            "g",
            "008 000531s1994----vau" + "-" * 15 + "vleng-c",
            "s1994    vau---            vleng c",
        ),
        ("a", "008 000531q19------vau" + "-" * 17 + "eng-c", "q19--    vau" + " " * 17 + "eng c"),
        (
            "a",
            "008 000531s1994    vau----" + " " * 13 + "eng c",
            "s1994    vau----" + " " * 13 + "eng c",
        ),
        ("m", "007 cr-cn-------aa", "---   aa"),
    ],
)
def test_a_hyphen_that_may_be_a_value_stays(kind, line, mended):
    [record] = read_all(as_iso2709(f"00000c{kind}m-a2200000-c-4500", line, "245 00$aT"))
    assert record.fields[0].text[6:] == mended


def test_a_sound_record_with_such_signs_in_its_text_keeps_its_bytes():
    data = marc21(b"C# ^ ----", number=b"#1-2")
    assert iso2709.write(read_all(data)[0]) == data


@pytest.mark.parametrize(("indicators", "mended"), [("§0", (" ", "0")), ("۱０", ("1", "0"))])
def test_a_wide_indicator_is_made_one_byte(indicators, mended):
    [record] = read_all(marc21(b"T", f"650 {indicators}$aDogs.".encode()))
    assert tuple(by_pymarc(iso2709.write(record))[0]["650"].indicators) == mended
    assert [(note.kind, note.tag) for note in record.notes] == [("repaired", "650")]


def test_a_short_tag_never_makes_a_control_field_of_a_data_field():
    local = {"ind1": " ", "ind2": " ", "subfields": [{"a": "local"}]}
    fields = [{"1": "b1"}, {"9": local}, {"20": local}, {"245": local}]
    [record] = read_all(json.dumps({"leader": LEADER, "fields": fields}).encode())
    assert [each.tag for each in record.fields] == ["001", "020", "245"]
    assert ("dropped", "LDR", "a field tagged '9':   $alocal") in record.notes
