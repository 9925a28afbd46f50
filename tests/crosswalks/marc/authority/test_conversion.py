import json
import random
from collections import Counter

import pytest

from crosswalks import flavour
from crosswalks.errors import NotConvertible
from crosswalks.formats.stream import read_records
from crosswalks.marc.authority.conversion import CROSSWALK
from crosswalks.marc.convert import convert
from crosswalks.options import Options, SiteRule
from crosswalks.record import Field
from crosswalks.text.folding import words
from tests.support.records import lines, record
from tests.support.shared import shared

GENERAL = "100 ##$a19890601afrey50      ba0"
FIXED = "008 890601nn acannaabn          |a aaa     |"


def unimarc(*fields, leader="00000nx  a2200000   450 ", name="unimarc"):
    if not any(line.startswith("100") for line in fields):
        fields = (GENERAL, *fields)
    return record(name, *fields, leader=leader)


def marc21(*fields):
    if not any(line.startswith("008") for line in fields):
        fields = (FIXED, *fields)
    return record("marc21", *fields, leader="00000nz  a2200000n  4500")


def test_a_person_goes_to_marc_21():
    result = convert(
        unimarc(
            "001 026762951",
            "010 ##$a0000000121441970",
            "101 ##$afre",
            "102 ##$aFR",
            "103 ##$a19131107$b19600104",
            "106 ##$a01 ",
            "120 ##$aba",
            "152 ##$aAACR2$brameau",
            "200 #1$7ba0yba0y$8frefre$aCamus$bAlbert$f1913-1960",
            "400 #1$5e$aBauchart",
            "801 #0$aFR$bAbes",
            "810 ##$aL'étranger, 1942$aLa peste, 1947",
        ),
        "marc21",
    )
    assert result.leader == "00000nz  a2200000ni 4500"
    assert lines(result) == [
        "001 026762951",
        "003 FR-341725201",
        "008 890601nn acznnaabn          |a aaa     |",
        "024 7#$a0000000121441970$2isni",
        "035 ##$a(FR-341725201)026762951",
        "040 ##$aFR-341725201$bfre$cFR-341725201$fram",
        "043 ##$cfr",
        "046 ##$f1913-11-07$g1960-01-04$2edtf",
        "100 1#$aCamus, Albert,$d1913-1960",
        "375 ##$amale",
        "377 ##$afre",
        "400 1#$wr$iAlternate identity:$aBauchart",
        "670 ##$aL'étranger, 1942",
        "670 ##$aLa peste, 1947",
    ]


def test_a_person_goes_to_unimarc():
    result = convert(
        marc21(
            "010 ##$an  79061368 ",
            "040 ##$aDLC$beng",
            "046 ##$f1913-11-07$2edtf",
            "100 1#$aCamus, Albert,$d1913-1960",
            "374 ##$aAuthors$2lcsh",
            "375 ##$aMales",
            "670 ##$aHis L'étranger, 1942:$bt.p.",
        ),
        "unimarc",
    )
    assert result.leader == "00000nx  a2200000   450 "
    assert lines(result) == [
        "035 ##$a(DLC)n  79061368",
        "100 ##$a19890601aengy50      ba0",
        "106 ##$a01 ",
        "120 ##$aba",
        "152 ##$aAACR2$blc",
        "200 #1$aCamus$bAlbert$f1913-1960",
        "340 ##$bAuthors$2lcsh",
        "640 1#$f 19131107 ",
        "801 #0$aUS$bDLC",
        "810 ##$aHis L'étranger, 1942:$bt.p.",
    ]
    assert lines(convert(result, "marc21"), "008", "010", "046", "374") == [
        FIXED.replace("|a aaa", "|n aaa"),
        "010 ##$an  79061368 ",
        "046 ##$f1913-11-07$2edtf",
        "374 ##$aAuthors$2lcsh",
    ]


@pytest.mark.parametrize(
    ("entity", "left", "right"),
    [
        ("a", "200 #0$aLouis$dXIV$cKing of France$f1638-1715",
         "100 0#$aLouis$bXIV,$cKing of France,$d1638-1715"),
        ("b", "210 01$aFrance$bSénat", "110 1#$aFrance.$bSénat"),
        ("b", "210 12$aVatican Council$d2nd$f1962-1965",
         "111 2#$aVatican Council$n(2nd :$d1962-1965)"),
        ("c", "215 ##$aIran$xHistory$z1979-", "151 ##$aIran$xHistory$y1979-"),
        ("e", "220 ##$aMedici$cFamily", "100 3#$aMedici (Family)"),
        ("f", "230 ##$a\x98The \x9cSeafarer$mFrench", "130 #4$aThe Seafarer.$lFrench"),
        ("h", "240 ##$1200 1$aGoethe$bJ. W.$f1749-1832$1230  $aFaust$mPersian",
         "100 1#$aGoethe, J. W.,$d1749-1832.$tFaust.$lPersian"),
        ("j", "250 ##$aMusic$yIran$jBibliography", "150 ##$aMusic$zIran$vBibliography"),
        ("l", "280 ##$aGhazals", "155 ##$aGhazals"),
    ],
)  # fmt: skip
def test_each_kind_of_heading_goes_both_ways(entity, left, right):
    assert lines(convert(unimarc(left), "marc21"), right[:3]) == [right]
    back = convert(marc21(right), "unimarc")
    assert lines(back, left[:3]) == [left]
    assert back.leader[9] == entity


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("410 02$5d$aUNESCO", "410 2#$wd$aUNESCO"),
        ("450 ##$5n0$aAeroplanes", "450 ##$wnnea$aAeroplanes"),
        ("500 #1$5f$aClemens$bSamuel", "500 1#$wr$iReal identity:$aClemens, Samuel"),
        ("510 02$5a$aLeague of Nations", "510 2#$wa$aLeague of Nations"),
        ("510 02$0Membre de :$5z$aOulipo", "510 2#$wi$iMembre de :$aOulipo"),
        ("550 ##$3(X)12$5g$aArts", "550 ##$wg$aArts$0(X)12"),
        ("750 ##$2lc$aMusic", "750 #0$aMusic"),
        ("750 ##$2rameau$aMusique", "750 #7$aMusique$2ram"),
        ("305 1#$aSee also$bJazz", "360 ##$iSee also$aJazz"),
        ("300 0#$aHere are entered general works.", "680 ##$iHere are entered general works."),
        ("676 ##$a780$v23", "083 04$a780$223"),
        ("815 ##$aGrove$aMGG", "675 ##$aGrove$aMGG"),
    ],
)
def test_references_and_notes_go_both_ways(left, right):
    assert lines(convert(unimarc("250 ##$aMusik", left), "marc21"), right[:3]) == [right]
    assert lines(convert(marc21("150 ##$aMusik", right), "unimarc"), left[:3]) == [left]


def test_a_name_and_title_in_plain_subfields_is_divided():
    result = convert(unimarc("240 ##$aHugo, Victor (1802-1885)$tLes misérables"), "marc21")
    assert lines(result, "100") == ["100 1#$aHugo, Victor,$d1802-1885.$tLes misérables"]


def test_a_subdivision_record_goes_both_ways():
    there = convert(unimarc("106 ##$a221", "250 ##$aHistoire", "450 ##$aPassé"), "marc21")
    assert lines(there, "180", "480") == ["180 ##$xHistoire", "480 ##$xPassé"]
    assert there.control("008")[6:18] == "in d||nnbbba"
    assert lines(convert(there, "unimarc"), "106", "250") == ["106 ##$a221", "250 ##$aHistoire"]


def test_a_heading_in_two_scripts_is_paired():
    source = unimarc("200 #0$7ba0yba0y$aHafiz", "200 #0$7ba0yfa1y$aحافظ", "400 #0$7ba0yca0y$aХафиз")
    there = convert(source, "marc21")
    assert lines(there, "100", "400", "880") == [
        "100 0#$6880-99$aHafiz",
        "400 0#$aХафиз",
        "880 0#$6100-99/(3/r$aحافظ",
    ]
    assert lines(convert(there, "unimarc"), "200") == [
        "200 #0$6a99$7ba0yba0y$aHafiz",
        "200 #0$6a99$7ba0yfa1y$aحافظ",
    ]


def test_a_second_heading_in_the_same_script_is_a_linking_one():
    result = convert(unimarc("215 ##$aSuisse", "215 ##$aSchweiz"), "marc21")
    assert lines(result, "151", "751") == ["151 ##$aSuisse", "751 #4$aSchweiz"]


def test_a_persian_record_reads_naturally():
    source = unimarc(
        "100 ##$a20010912apery50      fa1", "200 #1$aمشکور$bمحمدجواد$f۱۲۹۷-", name="iranmarc"
    )
    result = convert(source, "marc21")
    assert lines(result, "040", "100") == ["040 ##$bper", "100 1#$aمشکور، محمدجواد،$d۱۲۹۷-"]
    assert result.control("008")[:6] == "010912"
    assert convert(result, "iranmarc").first("100", "a") == "20010912apery50      fa1"


def test_a_record_from_koha_is_understood():
    source = unimarc(
        "100 ##$a20121025              frey50        ",
        "152 ##$bNP",
        "200 ##$aPascal $bMichel",
        leader="00000    a2200000   4500",
    )
    result = convert(source, "marc21")
    assert lines(result)[1:] == ["040 ##$bfre", "100 1#$aPascal, Michel"]


def test_unmapped_fields_are_parked_and_restored():
    there = convert(marc21("130 #0$aBibliotheca Athena", "644 ##$af$5DLC"), "unimarc")
    assert lines(there, "886") == ["886 2#$2marc21$a644$b  $af$5DLC"]
    assert lines(convert(there, "marc21"), "644", "886") == ["644 ##$af$5DLC"]


def test_a_site_rule_for_bibliographic_records_does_not_apply():
    options = Options(rules=(SiteRule("unimarc", "500", "590"),))
    result = convert(unimarc("200 #0$aMolière", "500 #0$aRacine"), "marc21", options)
    assert lines(result, "500", "590") == ["500 0#$aRacine"]


def test_only_a_deleted_record_may_lack_its_heading():
    with pytest.raises(NotConvertible, match="no heading"):
        convert(unimarc("400 #0$aMolière"), "marc21")
    assert convert(unimarc("001 1", leader="00000dx  a2200000   450 "), "marc21").leader[5] == "d"


@pytest.mark.parametrize(("make", "heading"), [(unimarc, "250 ##$aX"), (marc21, "150 ##$aX")])
def test_rubbish_converts_to_a_well_formed_record(make, heading):
    chance = random.Random(3)
    to = "marc21" if make is unimarc else "unimarc"
    tags = [*CROSSWALK.compiled_rules[to], "106", "120", "152", "375", "880"]
    texts = ["", " ", ".", "(", "a", "200 1", "230  ", "100-01", "a01", "1999", "Ж, ж", "nnaa"]
    for _ in range(1500):
        source = make(heading)
        for tag in chance.choices([tag for tag in tags if tag >= "010"], k=3):
            subfields = [
                (chance.choice("aaabcdfitwx01235678"), chance.choice(texts)) for _ in "123"
            ]
            source.fields.append(Field.of(tag, "".join(chance.choices(" 0123", k=2)), subfields))
        result = convert(source, to)
        assert len(result.control("008") or result.first("100", "a")) in (40, 24)
        assert all(field.is_control or field.text[2] == "\x1f" for field in result.fields)
        if to == "marc21":
            assert sum(field.tag[0] == "1" for field in result.fields) == 1


def authorities(name):
    with shared(f"corpus/authority/{name}").open("rb") as file:
        return [each for each in read_records(file) if flavour.kind(each) == "authority"]


@pytest.mark.parametrize("name", ["unimarc_bnf_entities.xml", "unimarc_koha.mrc"])
def test_real_records_become_valid_marc_21(name):
    table = json.loads(shared("tables/avram_marc21_authority.json").read_text())["fields"]
    for source in authorities(name):
        result = convert(source, "marc21")
        assert len(result.control("008")) == 40
        for field in result.fields:
            if field.is_control or field.tag == "886":
                continue
            rules = table[field.tag]
            assert rules["repeatable"] or len(result.select((field.tag,))) == 1
            for key, value in zip(("indicator1", "indicator2"), field.indicators, strict=True):
                defined = rules.get(key)
                codes = defined["codes"] if defined and defined.get("codes") else " "
                assert value in codes or value.replace(" ", "#") in codes or "0-9" in codes, field
            for code, count in Counter(code for code, _ in field.subfields).items():
                assert count == 1 or rules["subfields"][code]["repeatable"], field
                assert code in rules["subfields"], field


@pytest.mark.parametrize(
    "name",
    ["unimarc_bnf_entities.xml", "marc21_gnd.mrc", "marc21_lc_names.xml", "marc21_lc_subjects.xml"],
)
def test_real_records_keep_every_word_of_their_headings_and_notes(name):
    for source in authorities(name):
        is_marc21 = source.flavour == "marc21"
        result = convert(source, "unimarc" if is_marc21 else "marc21")
        kept = set(words(" ".join(text for f in result.fields for _, text in f.subfields)))
        for field in source.fields:
            if (
                field.tag[0] in ("14567" if is_marc21 else "2345")
                and "9" not in field.tag
                and field.tag != "548"
            ):
                assert set(words(" ".join(field.values("abcdfgptxyz")))) <= kept, field


def test_further_links_of_a_reference_are_reported():
    related = "500 1#$0(Y)1$0https://example.org/1$aClemens, Samuel$4bezf$wr$iBruder$5DE-1"
    there = convert(marc21("001 7", "003 Y", "035 ##$a(Y)7", "100 1#$aTwain", related), "unimarc")
    assert lines(there, "035", "500", "886") == [
        "035 ##$a(Y)7",
        "500 #1$0Bruder$31$5z$aClemens$bSamuel",
    ]
    assert [note.kind for note in there.notes if note.tag == "500"] == ["dropped"] * 3


def test_the_gnds_dates_are_attributes():
    there = convert(
        marc21(
            "100 1#$aAmsel, Rosa",
            "548 ##$a1850-1921$4datl$iLebensdaten",
            "548 ##$a28.08.1850-$4datx",
            "548 ##$a1870-1900$4datw$iWirkungsdaten",
            "548 ##$a1900-1999",
        ),
        "unimarc",
    )
    assert sorted(lines(there, "340", "550", "640", "886")) == [
        "340 ##$aWirkungsdaten: 1870-1900",
        "550 ##$a1900-1999",
        "640 1#$f 18500828 ",
        "640 2#$f 1921     ",
    ]


def test_an_idref_record_has_nothing_parked_or_doubled():
    there = convert(
        unimarc(
            "010 ##$a0000000012345672$2ISNI$CVIAF$d20200302",
            "035 ##$ahttp://viaf.org/viaf/12$2VIAF$CVIAF$d20200302",
            "035 ##$a34$2VIAF",
            "035 ##$aA0039$2RERO",
            "035 ##$aFRBNF118620892",
            "106 ##$a0$b1$c0",
            "152 ##$aAFNOR",
            "200 #1$aAmsel$bRosa",
            "801 #3$aFR$bAbes$gAFNOR",
        ),
        "marc21",
    )
    assert lines(there, "024", "886") == [
        "024 7#$a0000000012345672$2isni",
        "024 7#$a12$1http://viaf.org/viaf/12$2viaf",
        "024 7#$a34$2viaf",
        "024 8#$aA0039$qRERO",
    ]
    assert "035 ##$a(FR-751131015)FRBNF118620892" in lines(there)
    assert there.get("040").values("e") == ["ncafnor"]
    assert there.control("008")[6] + there.control("008")[14:16] == " aa"


def test_an_equivalent_in_another_system_is_a_linking_heading():
    source = unimarc("280 ##$aComédies", "822 1#$aComedy films$2LCSH$uhttp://example.org/1$d2017")
    assert lines(convert(source, "marc21"), "755", "886") == [
        "755 #0$aComedy films$0http://example.org/1"
    ]


def test_the_dates_of_a_body_are_its_establishment_and_end():
    source = unimarc("104 ##$a#1946#####$b#1958#####", "210 02$aUnion française")
    assert lines(convert(source, "marc21"), "046") == ["046 ##$q1946$r1958$2edtf"]


def test_an_iranian_authority_has_a_standard_class_number():
    source = unimarc("250 ##$aایران", "676 ##$a۹۵۵/۰۸", name="iranmarc")
    assert lines(convert(source, "marc21"), "083") == ["083 04$a955.08"]
