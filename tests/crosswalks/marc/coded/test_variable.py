"""Coded data in fields with subfields."""

import pytest

from tests.support.coded import fixed, from_marc21, from_unimarc, parked, text
from tests.support.records import lines


@pytest.mark.parametrize(
    ("unimarc", "marc21"),
    [
        (["101 1#$aper$beng$crus$dfre"], ["041 1#$aper$keng$hrus$bfre"]),
        (["102 ##$aFR$aUS$cNY"], ["044 ##$afr$anyu"]),
        (["102 ##$aCH$cVD"], ["044 ##$asz$cch-vd"]),
        (["102 ##$aHK"], ["044 ##$acc$chk"]),
        (["660 ##$aa-ir---", "660 ##$ae-fr---"], ["043 ##$aa-ir---$ae-fr---"]),
        (["122 2#$ac0044$ad0014", "661 ##$ad9e1"], ["045 2#$ad9e1$bc0044$bd0014"]),
        (
            ["123 1#$aa$b50000$de0120200$ee0124400$fn0503400$gn0501000"],
            ["034 1#$aa$b50000$dE0120200$eE0124400$fN0503400$gN0501000"],
        ),
        (["123 0#$ab$i+0300000$j-0100000$n1950"], ["034 0#$ab$jN0300000$kS0100000$p1950"]),
        (["127 ##$a001841$a000752"], ["306 ##$a001841$a000752"]),
        (["128 ##$asn $achc"], ["047 ##$asn$aca"]),
        (["128 ##$acpr"], ["047 #7$acpr$2iamlmf"]),
        (["146 |#$b01kpf    $c02svl    $d01ofu    "], ["048 ##$bka01$asa02$aoa"]),
        (
            ["181 ##$csti$2rdacontent", "181 #1$ab $bxb2e  "],
            ["336 ##$astill image$bsti$2rdacontent"],
        ),
        (["182 ##$cs$2rdamedia", "182 #1$aa"], ["337 ##$aaudio$bs$2rdamedia"]),
        (["183 ##$anc$2rdacarrier"], ["338 ##$avolume$bnc$2rdacarrier"]),
    ],
)
def test_a_field_goes_both_ways(unimarc, marc21):
    there = from_unimarc(*unimarc, kind="cm")
    assert [line for line in lines(there) if line[:3] != "008"] == marc21
    back = from_marc21(*lines(there), kind="cm")
    assert lines(back, *[line[:3] for line in unimarc]) == unimarc
    assert not there.parked
    assert not back.parked


@pytest.mark.parametrize("written", ["per", "fa", "Per", "فارسی"])
def test_one_language_needs_no_041(written):
    result = from_unimarc(f"101 0#$a{written}$g{written}")
    assert text(result, "008")[35:38] == "per"
    assert not lines(result, "041")
    assert not result.parked


def test_languages_run_together_are_split():
    assert lines(from_marc21(fixed(language="ara"), "041 0#$aaraper"), "101") == [
        "101 0#$aara$aper"
    ]


def test_041_stands_in_for_fill_characters():
    assert lines(from_marc21(fixed(language="|||"), "041 ##$aita"), "101") == ["101 |#$aita"]


def test_ch_is_switzerland_in_unimarc_and_taiwan_in_marc_21():
    assert text(from_unimarc("102 ##$aCH"), "008")[15:18] == "sz "
    assert text(from_marc21(fixed(place="ch ")), "102") == "TW"


def test_an_unknown_country_gives_way_to_a_known_one():
    assert lines(from_marc21(fixed(place="xx "), "044 ##$cXA-DE"), "102") == ["102 ##$aDE"]


def test_decimal_degrees_become_minutes_and_seconds():
    result = from_marc21("034 1#$aa$d-074.671175$f040.5", kind="em")
    assert lines(result, "123") == ["123 1#$aa$dw0744016$fn0403000"]


@pytest.mark.parametrize(
    ("unimarc", "marc21"),
    [
        ("181 #1$ai#$bxxxe##", "336 ##$atext$btxt$2rdacontent"),
        ("181 #1$ad#$bbxxa##", "336 ##$aperformed music$bprm$2rdacontent"),
        ("181 #1$ab#$bcb2e##", "336 ##$acartographic image$bcri$2rdacontent"),
        ("182 #1$ag", "337 ##$avideo$bv$2rdamedia"),
        ("183 ##$aceb$2RDAfrCarrier", "338 ##$aonline resource$bcr$2rdacarrier"),
        ("145 0#$b01vms  a$c01ofu   ", "048 ##$bvb01$aoa"),
        ("128 ##$asg $bka01$cva01", "048 ##$aka01$bva01"),
    ],
)
def test_older_and_national_codes_are_read(unimarc, marc21):
    assert lines(from_unimarc(unimarc, kind="cm"), marc21[:3]) == [marc21]


def test_a_term_without_its_code_is_read():
    result = from_marc21("338 ##$avideodisc$2rdacarrier.")
    assert lines(result, "183") == ["183 ##$avd$2rdacarrier"]


@pytest.mark.parametrize(
    "line", ["102 ##$aQQ", "101 0#$aKlingon", "122 0#$ax12", "183 ##$aqqq", "128 ##$d99"]
)
def test_an_unknown_unimarc_code_is_parked(line):
    assert parked(from_unimarc(line, kind="cm")) == [line]


@pytest.mark.parametrize("line", ["043 ##$be-spcce$2catmarc", "336 ##$aBild", "045 0#$c25000"])
def test_an_unknown_marc_21_code_is_parked(line):
    assert parked(from_marc21(line)) == [line]
