import json

import pytest

from crosswalks.codes import countries
from tests.support.shared import shared


@pytest.mark.parametrize(
    ("iso", "marc"),
    [
        (("CH", ""), "sz"),
        (("TW", ""), "ch"),
        (("CN", ""), "cc"),
        (("UA", ""), "un"),
        (("EG", ""), "ua"),
        (("US", ""), "xxu"),
        (("US", "NY"), "nyu"),
        (("US", "NE"), "nbu"),
        (("GB", "SCT"), "stk"),
        (("CA", "QC"), "quc"),
        (("SU", ""), "xxr"),
        (("ZZ", ""), "vp"),
    ],
)
def test_a_place_goes_both_ways(iso, marc):
    assert countries.to_marc(*iso) == marc
    assert countries.to_iso(marc.ljust(3)) == iso


def test_a_former_state_gets_its_successor():
    assert countries.to_marc("DD") == "gw"
    assert countries.to_iso("unr") == ("UA", "")


def test_iso_codes_as_marc_21_writes_them():
    assert countries.parse_iso("ch-vd") == ("CH", "VD")
    assert countries.parse_iso("XA-DE") == ("DE", "")
    assert countries.parse_iso("XA-DDDE") == ("DE", "")
    assert countries.parse_iso("nowhere") is None


def test_both_published_lists_are_covered():
    def codes(table, name):
        return json.loads(shared(f"tables/{table}.json").read_text())["codelists"][name]["codes"]

    iso = codes("avram_unimarc_bib", "http://www.wikidata.org/entity/Q1140221")
    marc = codes("avram_marc21_bib", "https://www.loc.gov/marc/countries/countries_code.html")
    assert [code for code in iso if not countries.to_marc(code)] == []
    stateless = ["-iu", "-iw", "iy", "pf", "-tt", "xp"]
    assert [code for code in marc if not countries.to_iso(code.lstrip("-"))] == stateless
