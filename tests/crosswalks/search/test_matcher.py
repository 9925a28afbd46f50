import pytest

from crosswalks.errors import QueryError
from crosswalks.query import cql
from crosswalks.query.indexes import MATERIAL_TYPES
from crosswalks.record import Record
from crosswalks.search import matcher
from crosswalks.search.summary import summary_of
from tests.support.records import record


def finds(query, flavour, *lines):
    return matcher.matches(matcher.prepared(cql.parse(query).root), record(flavour, *lines))


@pytest.mark.parametrize("held", ["(OCoLC)ocm01234567", "(OCoLC)1234567", "(OCoLC)001234567"])
@pytest.mark.parametrize("flavour", ["marc21", "unimarc"])
def test_an_oclc_number_in_any_form(flavour, held):
    for index in ("local.oclc", "dc.identifier"):
        for typed in ("1234567", "(OCoLC)1234567", "(OCoLC)ocm01234567"):
            assert finds(f'{index}="{typed}"', flavour, f"035 ##$a{held}")
    assert not finds("local.oclc=1234567", flavour, "035 ##$a(DE-599)1234567")


def test_a_control_number_is_an_oclc_number_only_if_oclc_gave_it():
    assert finds("local.oclc=12345", "marc21", "001 ocm00012345")
    assert finds("local.oclc=12345", "marc21", "001 12345", "003 OCoLC")
    assert not finds("local.oclc=12345", "marc21", "001 12345", "003 DLC")


@pytest.mark.parametrize("typed", ["per", "fa", "fas", "Persian", "فارسی"])
def test_a_language_by_any_code_or_name(typed):
    assert finds(f"dc.language={typed}", "marc21", "041 0#$aengper")
    assert finds(f"dc.language={typed}", "unimarc", "101 0#$afas")
    assert not finds(f"dc.language={typed}", "unimarc", "101 1#$aeng$cper")


def test_a_type_of_material():
    assert finds('dc.type any "Book score"', "marc21", "245 00$aA")
    assert not finds("dc.type=score", "marc21", "245 00$aA")
    with pytest.raises(QueryError, match="book, serial"):
        finds("dc.type=bks", "marc21")


def test_every_type_of_a_bibliographic_record_can_be_searched_for():
    leaders = [
        f"00000n{kind}{level} a2200000 a 4500" for kind in "acdefgijkmoprt" for level in "ams"
    ]
    types = {summary_of(Record(leader, [], "marc21")).type for leader in leaders}
    assert types == set(MATERIAL_TYPES) - {"authority", "holdings"}
