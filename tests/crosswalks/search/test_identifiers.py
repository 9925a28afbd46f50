import pytest

from crosswalks.query.tree import Term
from crosswalks.search import identifiers
from tests.support.records import record

BOOK = record("marc21", "001 ocm123", "010 ##$a   85000002 //r86", "020 ##$a0141439513$z2070360024")


@pytest.mark.parametrize(
    ("index", "text", "own"),
    [
        ("isbn", "978-0-14-143951-8", True),
        ("isbn", "2070360024", False),
        ("lccn", "85-2", True),
        ("id", "OCM123", True),
        ("title", "0141439513", False),
    ],
)
def test_only_a_records_own_numbers_are_exact_matches(index, text, own):
    assert bool(identifiers.sought(Term(index, text)) & identifiers.own(BOOK)) is own
