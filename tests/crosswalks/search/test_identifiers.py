import pytest

from crosswalks.query.tree import Boolean, Term, Truncation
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


ISBN, WORD = Term("isbn", "0141439513", truncation=Truncation.RIGHT), Term("title", "emma")


@pytest.mark.parametrize(
    ("root", "expected"),
    [
        (Boolean("and", WORD, ISBN), True),
        (Boolean("or", Term("issn", "0141439513"), ISBN), True),
        (Boolean("not", ISBN, WORD), True),
        (Boolean("or", ISBN, WORD), False),
        (Boolean("or", WORD, ISBN), False),
        (Boolean("not", WORD, ISBN), False),
        (Term("isbn", "978", truncation=Truncation.RIGHT), False),
    ],
)
def test_what_counts_as_a_search_by_identifier(root, expected):
    assert bool(identifiers.sought(root)) is expected
