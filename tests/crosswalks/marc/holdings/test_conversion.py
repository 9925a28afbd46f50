import random

import pytest

from crosswalks import flavour
from crosswalks.formats.stream import read_records
from crosswalks.marc.convert import convert
from crosswalks.marc.holdings.conversion import CROSSWALK
from crosswalks.record import Field
from tests.support.records import lines, record
from tests.support.shared import shared

SERIAL = [
    "004 370589",
    "008 0506224p    6l2y||||abeng0000000",
    "040 ##$aDLC$cDLC",
    "852 01$aDLC$bSerials$cStacks$hQA76 .J6$t1$zAsk at the desk.",
    "853 20$81$av.$bno.$i(year)",
    "863 40$81.1$a1-9$i1990-1998$wg",
    "863 41$81.2$a11$b2$i2000",
    "866 30$80$av.1-9, v.11 no.2",
    "876 ##$a214537$p39001$jLost",
]
IN_UNIMARC = [
    "004 370589",
    "100 ##$a20050622engy50      ba0",
    "170 ##$aca        ",
    "171 ##$ad b2c||||",
    "172 ##$a ab",
    "252 01$aDLC$bSerials$bStacks$jQA76 .J6$t1$yAsk at the desk.$2lcc",
    "500 22$6z01$av.$bno.$f(year)",
    "510 11$6z01$a1-9$f1990-1998$wa",
    "510 10$6z01$a11$b2$f2000",
    "520 00$av.1-9, v.11 no.2",
    "530 ##$a214537$p39001$jLost",
    "801 #0$aUS$bDLC",
    "801 #1$aUS$bDLC",
]


def marc21(*fields):
    return record("marc21", *fields, leader="00000ny  a22000004i 4500")


def unimarc(*fields):
    return record("unimarc", *fields, leader="00000nc a 220000041 450 ")


def test_a_serial_goes_to_unimarc():
    result = convert(marc21(*SERIAL), "unimarc")
    assert result.leader == unimarc().leader
    assert lines(result) == IN_UNIMARC
    assert not result.notes


def test_a_serial_goes_to_marc_21():
    result = convert(unimarc(*IN_UNIMARC), "marc21")
    assert result.leader == marc21().leader
    assert lines(result) == SERIAL


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("252 2#$aX$j84-1002", "852 4#$aX$j84-1002"),
        ("252 0#$aX$j891.55$2ddc", "852 1#$aX$h891.55"),
        ("252 0#$aX$jH 75$2cutter", "852 7#$aX$hH 75$2cutter"),
        ("252 ##$aX$db2c$pCH", "852 ##$aX$fl2y$nsz"),
        ("256 4#$uhttp://example.org/$2Read", "856 4#$uhttp://example.org/$yRead"),
        ("371 ##$aNo copying.", "845 ##$aNo copying."),
    ],
)
def test_a_field_goes_both_ways(left, right):
    assert lines(convert(unimarc("004 1", left), "marc21"), right[:3]) == [right]
    assert lines(convert(marc21("004 1", right), "unimarc"), left[:3]) == [left]


def test_the_parts_of_a_call_number_are_joined():
    result = convert(marc21("004 1", "852 0#$hBV173$i.N8614 1992"), "unimarc")
    assert result.first("252", "j") == "BV173 .N8614 1992"


def test_parts_are_put_in_their_sequence():
    result = convert(marc21("004 1", "863 41$81.10$a10", "863 41$81.9$a9"), "unimarc")
    assert [field.first("a") for field in result.select(("510",))] == ["9", "10"]


def test_a_publication_pattern_is_restored_to_its_own_captions():
    captions = ["853 20$81$av.$bno.$u4$vr", "853 20$82$av.$bno.$u2$vr"]
    there = convert(marc21("004 1", *captions), "unimarc")
    assert lines(there, "500") == ["500 22$6z01$av.$bno.", "500 22$6z02$av.$bno."]
    assert lines(convert(there, "marc21"), "853", "886") == captions


@pytest.mark.parametrize(("make", "to"), [(unimarc, "marc21"), (marc21, "unimarc")])
def test_rubbish_converts_to_a_well_formed_record(make, to):
    chance = random.Random(4)
    tags = [tag for tag in (*CROSSWALK.compiled_rules[to], "170", "171") if tag >= "010"]
    texts = ["", " ", ".", "z01", "1.1", "l2y", "CH", "۱"]
    for _ in range(1000):
        source = make("004 1")
        for tag in chance.choices(tags, k=3):
            subfields = [(chance.choice("abdfhjnpw2689"), chance.choice(texts)) for _ in "123"]
            source.fields.append(Field.of(tag, "".join(chance.choices(" 0147", k=2)), subfields))
        result = convert(source, to)
        assert len(result.control("008") or result.first("100", "a")) in (32, 23)
        assert all(field.is_control or field.text[2] == "\x1f" for field in result.fields)


def statements(found):
    return sorted(
        character
        for field in found.select(("852", "853", "863", "866"))
        for character in "".join(field.values("abchijz")).replace(" ", "")
    )


@pytest.mark.parametrize(
    "name", ["holdings_de_zdb.mrc", "holdings_mfhd.xml", "bib_with_holdings.mrc"]
)
def test_real_holdings_survive_the_round_trip(name):
    with shared(f"corpus/holdings/{name}").open("rb") as file:
        sources = [each for each in read_records(file) if flavour.kind(each) == "holdings"]
    assert sources
    for source in sources:
        there = convert(source, "unimarc")
        assert flavour.detect(there.leader, there.fields) == "unimarc"
        assert statements(convert(there, "marc21")) == statements(source)


def test_the_month_of_cancellation_goes_both_ways():
    fixed = "008 0506225p03058   ||||abeng0000000"
    source = record("marc21", "004 1", fixed, "852 ##$aDLC", leader="00000ny  a22000003n 4500")
    there = convert(source, "unimarc")
    assert lines(there, "170") == ["170 ##$ada20030500"]
    back = convert(there, "marc21")
    assert (back.control("008")[6:12], lines(back, "886")) == ("5p0305", [])


def test_one_location_in_several_852s_is_one_252():
    fields = "004 1", "852 #1$cWp 98", "852 ##$aDE-4", "852 ##$aDE-5"
    there = convert(record("marc21", *fields, leader="00000ny  a22000003n 4500"), "unimarc")
    assert lines(there, "252") == ["252 #1$aDE-4$bWp 98", "252 ##$aDE-5"]
