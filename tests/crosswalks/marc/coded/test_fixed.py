import json

import pytest

from crosswalks.marc.coded import carriers, materials
from tests.support.coded import fixed, from_marc21, from_unimarc, parked, text
from tests.support.records import lines
from tests.support.shared import shared


@pytest.mark.parametrize(
    ("kind", "unimarc", "middle", "physical"),
    [
        ("as", ["106 ##$ar", "110 ##$acayh   0|||"], "dx n  y    0   ||", []),
        (
            "em",
            ["120 ##$aby|ag  bh||||", "121 ##$a|||aa|y|a", "124 ##$bd"],
            "ag  bh a     0   ",
            ["007 aj can||"],
        ),
        ("cm", ["106 ##$ar", "125 ##$acc", "128 ##$aop "], "opkf  ||||||n  | ", []),
        (
            "im",
            ["125 ##$ba ", "126 ##$aagbxhxxd     cd$bbex"],
            "nnnn  d     p  n ",
            ["007 sd fsngnnmmned"],
        ),
        (
            "gm",
            ["115 ##$ac095baiz|b|||||bk|||$b|||||b|||||||||"],
            "095            vl",
            ["007 vd cvaizs"],
        ),
        ("km", ["116 ##$afiyb||||||||||||||"], "nnn            in", ["007 kh bo "]),
        ("rm", ["117 ##$aaq|||||||"], "nnn            wn", []),
        ("am", ["106 ##$at", "130 ##$aebmb024aaca"], "|||| b|||| ||| ||", ["007 he bmb024baca"]),
    ],
)
def test_each_material_goes_both_ways(kind, unimarc, middle, physical):
    there = from_unimarc(*unimarc, kind=kind)
    assert text(there, "008")[18:35] == middle
    assert lines(there, "006", "007") == physical
    assert not there.parked
    back = from_marc21(*lines(there), kind=kind)
    assert [line for line in sorted(lines(back)) if line[:3] > "102"] == unimarc


def test_a_second_material_is_an_006():
    there = from_unimarc("110 ##$aaka||||0uu|", "120 ##$ab||||||||||||", kind="es")
    assert text(there, "006") == "sar p  |||| 0   ||"
    assert text(from_marc21(*lines(there), kind="es"), "110") == "aka||||0|||"


def test_two_carriers_get_a_field_each_where_the_field_repeats():
    result = from_marc21("007 cr |||||||||||", "007 co |||||||||||")
    assert lines(result, "135") == ["135 ##$a|r|||||||||||", "135 ##$a|o|||||||||||"]
    discs = ["007 sd f||||||||||", "007 ss l||||||||||"]
    assert parked(from_marc21(*discs, kind="jm")) == discs


def test_a_field_with_untranslatable_codes_is_translated_and_parked():
    result = from_unimarc("121 ##$a|||aa||c|", kind="em")
    assert lines(result, "007") == ["007 au |a|||"]
    assert parked(result) == ["121 ##$a|||aa||c|"]


def test_antiquarian_codes_stand_in_for_105():
    result = from_unimarc("140 ##$ahj--y----fc------aa---0000")
    assert text(result, "008")[18:35] == "bc    b    ||| p|"


def test_photographs_are_not_illuminations():
    assert text(from_marc21(fixed("o          000 0 ")), "105")[:4] == "a   "


def allowed(positions, start):
    for position in positions.values():
        if position["start"] == start:
            codes = position.get("codes") or position.get("flags") or ()
            return {code.replace("#", " ") for code in codes}
    return set()


def test_every_unimarc_code_written_is_in_the_published_table():
    fields = json.loads(shared("tables/avram_unimarc_bib.json").read_text())["fields"]
    unknown = set()
    for layout in (*materials.BY_TYPE.values(), *carriers.BY_CATEGORY.values()):
        for row in layout.rows:
            positions = fields[row.subfield[:3]]["subfields"][row.subfield[3]].get("positions", {})
            if codes := allowed(positions, row.unimarc):
                written = set(row.codes.to_unimarc.values())
                unknown |= {(row.subfield, row.unimarc, code) for code in written - codes}
    assert unknown == {("110a", 7, "1")}  # the table has a letter l for the digit


def test_every_marc_21_code_written_is_in_the_published_table():
    fields = json.loads(shared("tables/avram_marc21_bib.json").read_text())["fields"]
    names = {
        **dict.fromkeys("cj", "Music"),
        **dict.fromkeys("gkor", "Visual Materials"),
        "a": "Books",
        "e": "Maps",
        "m": "Computer Files",
        "s": "Continuing Resources",
    }
    pairs = [(materials.BY_TYPE[kind], "008", name) for kind, name in names.items()]
    pairs += [(layout, "007", layout.label) for layout in carriers.BY_CATEGORY.values()]
    unknown = set()
    for layout, tag, name in pairs:
        for row in layout.rows:
            codes = allowed(fields[tag]["types"][name]["positions"], row.marc21)
            written = set(row.codes.to_marc21.values())
            unknown |= {(name, row.marc21, code) for code in written - codes if codes}
    assert not unknown
