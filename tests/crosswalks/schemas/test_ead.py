import itertools
import random

import pytest

from crosswalks.codes import levels
from crosswalks.errors import NotConvertible
from crosswalks.marc.convert import convert
from crosswalks.options import Options
from crosswalks.schemas import ead
from crosswalks.schemas.ead.hierarchy import MOST_LEVELS
from tests.support.records import record
from tests.support.schemas import ARCHIVAL, AUTHORITY, parsed, texts


def unit(number, *lines):
    return record("marc21", f"001 {number}", f"245 00$a{number}", *lines, leader=ARCHIVAL)


def nested(*records):
    return parsed("".join(ead.nest(records)))


def outline(element):
    parts = [outline(each) for each in element.xpath("c | dsc/c")]
    title = element.findtext("did/unittitle")
    return {title: parts} if parts else title


def test_one_record_gives_the_elements_of_isadg():
    notes = {
        "545": "bioghist", "561": "custodhist", "541": "acqinfo", "520": "scopecontent",
        "583": "appraisal", "584": "accruals", "506": "accessrestrict", "540": "userestrict",
        "538": "phystech", "555": "otherfindaid", "535": "originalsloc", "530": "altformavail",
        "544": "relatedmaterial", "510": "bibliography", "500": "odd",
    }  # fmt: skip
    described = record(
        "marc21",
        "008 990101i19061925ir                  per d",
        "040 ##$aX$eisadg",
        "100 3#$aQajar family.",
        "245 10$aPapers,$f1906-1925.",
        "300 ##$a12 boxes ;$c40 cm",
        "351 ##$aBy date.$cSub-fonds",
        *[f"{tag} ##$aText of {tag}." for tag in notes],
        "583 ##$zDescribed from a list.",
        "651 #0$aIran$xHistory.",
        "852 ##$aNational Archives$jIR 240/1",
        leader=ARCHIVAL,
    )
    root = parsed(ead.write(described))
    top = root.find("archdesc")
    assert top.get("level") == "subfonds"
    assert texts(top, "did//*[not(*)]") == [
        *("IR 240/1", "Papers", "1906-1925", "Qajar family", "12 boxes", "40 cm", "per"),
        "National Archives",
    ]
    assert texts(top, "did/unitdate/@normal") == ["1906/1925"]
    assert {tag: top.findtext(f"{name}/p") for tag, name in notes.items()} == {
        tag: f"Text of {tag}." for tag in notes
    }
    assert texts(top, "arrangement | processinfo | controlaccess/geogname") == [
        *("By date.", "Described from a list.", "Iran--History")
    ]
    assert texts(root, "eadheader//descrules") == ["isadg"]


@pytest.mark.parametrize(
    ("words", "level"),
    [("Fonds", "fonds"), ("سطح پرونده", "file"), ("زیر سری", "subseries"), ("Level: item", "item")],
)
def test_levels_are_known_in_several_languages(words, level):
    assert levels.resolve(words) == level


def test_an_unknown_level_is_written_as_otherlevel():
    top = nested(unit("A", "351 ##$cBox / shelf")).find("archdesc")
    assert dict(top.attrib) == {"level": "otherlevel", "otherlevel": "Box-shelf"}


def test_one_record_shows_its_whole_and_its_parts():
    top = parsed(ead.write(unit("S", "773 0#$tThe fonds$wF", "774 0#$tA letter"))).find("archdesc")
    assert outline(top) == {"S": ["A letter"]}
    assert texts(top, "relatedmaterial/archref/*") == ["The fonds", "F"]


def test_linked_records_nest_in_any_order():
    records = [
        unit("F", "774 0#$wS"),
        unit("S"),
        unit("D", "773 0#$wF", "773 0#$w(IR)S"),
        unit("I", "773 0#$wD", "773 0#$wF"),
    ]
    for order in itertools.permutations(records):
        top = nested(*order).find("archdesc")
        assert outline(top) == {"F": [{"S": [{"D": ["I"]}]}]}
        assert texts(top, ".//relatedmaterial") == []


def test_a_link_without_a_number_goes_by_a_title_that_is_unique():
    assert outline(nested(unit("I", "773 0#$tF."), unit("F")).find("archdesc")) == {"F": ["I"]}


def test_an_orphan_stands_beside_the_fonds_and_cites_its_whole():
    top = nested(unit("F"), unit("I", "773 0#$wF"), unit("O", "773 0#$wLost")).find("archdesc")
    assert outline(top) == {"Records of this file": [{"F": ["I"]}, "O"]}
    assert texts(top, ".//archref") == ["Lost"]


def test_a_cycle_is_cut_and_the_cut_link_is_cited():
    top = nested(unit("A", "773 0#$wB"), unit("B", "773 0#$wA")).find("archdesc")
    assert outline(top) == {"B": ["A"]}
    assert texts(top, "relatedmaterial/archref") == ["A"]


def test_a_very_deep_chain_is_flattened_at_the_limit():
    root = nested(*[unit(n, f"773 0#$w{n + 1}") for n in range(1200)])
    components = list(root.iter("c"))
    assert len(components) == 1199
    assert max(len(list(each.iterancestors("c"))) for each in components) == MOST_LEVELS - 1


def test_whatever_the_links_every_record_appears_once():
    chance = random.Random(4)
    for _ in range(40):
        links = [
            [f"{chance.choice(['773', '774'])} 0#$w{chance.randrange(8)}" for _ in range(n % 3)]
            for n in range(8)
        ]
        root = nested(*[unit(n, *links[n]) for n in range(8)])
        titles = texts(root, "//did[unitid]/unittitle")
        assert sorted(titles) == list("01234567")


def test_an_empty_file_gives_an_empty_finding_aid():
    assert texts(nested(), "//c") == []


def test_an_authority_is_refused():
    with pytest.raises(NotConvertible, match="not a bibliographic record"):
        ead.write(record("marc21", "100 1#$aName", leader=AUTHORITY))


def unimarc_unit(number, links, leader):
    """Links are written as `461F`, for a 461 to record F."""
    lines = [f"{link[:3]} #1$1001{link[3:]}$12001#$a{link[3:]}" for link in links.split()]
    source = record("unimarc", f"001 {number}", f"200 1#$a{number}", *lines, leader=leader)
    return convert(source, "marc21", Options(archival=True))


@pytest.mark.parametrize("kind", ["bc ", "am ", "bm2"])
@pytest.mark.parametrize(
    "links",
    [
        ("", "461Fo", "462Se", "463Pi"),
        ("462Se", "463Pi", "464It", ""),
        ("462Se", "461Fo 463Pi", "461Fo 462Se 464It", "463Pi"),
        ("", "461Fo", "461Fo 462Se", "461Fo 462Se 463Pi"),
    ],
)
def test_the_file_settles_which_way_462_and_463_point(links, kind):
    leader = f"00000n{kind}a2200000   450 "
    numbers = ("Fo", "Se", "Pi", "It")
    units = [unimarc_unit(*each, leader) for each in zip(numbers, links, strict=True)]
    for order in (units, units[::-1]):
        assert outline(nested(*order).find("archdesc")) == {"Fo": [{"Se": [{"Pi": ["It"]}]}]}


def test_stated_levels_settle_a_link_between_two_subsets():
    series = unit("Series", "351 ##$cSeries", "773 0#$7|||d$wSub")
    found = nested(unit("Sub", "351 ##$cSubseries"), series).find("archdesc")
    assert outline(found) == {"Series": ["Sub"]}


@pytest.mark.parametrize(
    ("own", "cited"),
    [
        ("035 ##$a(OCoLC)ocm00123", "(OCoLC)123"),
        ("035 ##$a(X)99", "99"),
        ("035 ##$a(X)۹۹", "(x) 99"),
        ("010 ##$a   85012345 ", "(DLC)85012345"),
    ],
)
def test_a_number_is_found_however_it_is_written(own, cited):
    found = nested(unit("Part", f"773 0#$w{cited}"), unit("Whole", own)).find("archdesc")
    assert outline(found) == {"Whole": ["Part"]}


def test_a_number_without_an_agency_takes_that_of_the_linking_record():
    wholes = [record("marc21", "001 1", f"003 {a}", f"245 00$aOf {a}") for a in ("Xx", "Yy")]
    found = nested(*wholes, unit("Part", "003 Yy", "773 0#$w1")).find("archdesc")
    assert outline(found) == {"Records of this file": ["Of Xx", {"Of Yy": ["Part"]}]}


def test_parts_stand_in_the_order_in_which_their_whole_lists_them():
    found = nested(unit("One"), unit("Two"), unit("Whole", "774 0#$wTwo", "774 0#$wOne"))
    assert outline(found.find("archdesc")) == {"Whole": ["Two", "One"]}
