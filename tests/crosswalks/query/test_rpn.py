from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.query import pqf
from crosswalks.query.rpn.read import to_tree
from crosswalks.query.rpn.structure import Operand
from crosswalks.query.rpn.write import Dialect, Variant, from_tree
from crosswalks.query.tree import ANY_CHARACTERS as MANY
from crosswalks.query.tree import ONE_CHARACTER as ONE
from crosswalks.query.tree import Boolean, Match, Proximity, Term, Truncation, rewrite

BATH, ZEBRA = Dialect(), Dialect(variants=frozenset(Variant))


def written(node, dialect=BATH):
    def show(rpn):
        if isinstance(rpn, Operand):
            return " ".join([*(f"{kind}={value}" for kind, value in rpn.attributes), rpn.text])
        return f"({show(rpn.left)} {rpn.operator} {show(rpn.right)})"

    return show(from_tree(node, dialect))


def title(text, **rest):
    return Term("title", text, **rest)


@pytest.mark.parametrize(
    ("term", "bath", "zebra"),
    [
        (title("a b"), "1=4 a b", None),
        (title("a b", match=Match.PHRASE), "1=4 4=1 a b", None),
        (title("a", first=True), "1=4 3=1 4=1 a", None),
        (title("a", match=Match.EXACT), "1=4 3=1 4=1 6=3 a", "1=4 3=3 4=1 6=3 a"),
        (title("a", first=True, last=True), "1=4 3=1 4=1 6=3 a", "1=4 3=3 4=1 6=3 a"),
        (title("a : b", match=Match.ALL), "(1=4 4=2 a and 1=4 4=2 b)", "(1=4 a and 1=4 b)"),
        (
            title("a b", match=Match.ANY, truncation=Truncation.RIGHT),
            "(1=4 4=2 a or 1=4 4=2 5=1 b)",
            "(1=4 a or 1=4 5=1 b)",
        ),
        (
            title(f"a{MANY}2.{ONE}?", truncation=Truncation.MASK),
            r"1=4 5=104 a?\2.#\?",
            r"1=4 5=102 a.*2\..\?",
        ),
        (Term("year", "1990"), "1=31 1990", None),
        (Term("year", "1990", match=Match.EXACT), "1=31 1990", None),
        (Term("id", "b1", match=Match.EXACT), "1=12 b1", None),
        (Term("year", "1990", ">"), "1=31 2=5 4=4 1990", "1=31 2=5 4=109 1990"),
        (Term("isbn", "019", match=Match.ALL), "1=7 019", None),
        (Term("bib1.1211", "7"), "1=1211 7", None),
        (Term("name", "a b", match=Match.ALL, role="trl"), "1=role.trl 4=6 a b", None),
    ],
)
def test_attributes_written_for_a_term(term, bath, zebra):
    assert (written(term), written(term, ZEBRA)) == (bath, zebra or bath)


def test_a_huge_word_list_is_not_split_into_terms():
    assert written(title("a " * 300, match=Match.ALL)).startswith("1=4 4=6 a a")


def test_the_query_beats_the_index_map_and_that_beats_the_defaults():
    dialect = Dialect.of({"title": "1=44 4=6", "pica.isb": 7, "name": "Author"}, False, "3=3 4=2")
    assert written(title("a"), dialect) == "1=44 3=3 4=6 a"
    assert written(title("a", match=Match.PHRASE, first=True), dialect) == "1=44 3=1 4=1 a"
    assert written(Term("pica.isb", "1"), dialect) == "1=7 3=3 4=2 1"
    assert written(Term("name", "a"), dialect) == "1=Author 3=3 4=2 a"


@pytest.mark.parametrize(
    ("index", "dialect", "detail"),
    [
        ("title", Dialect.of({"title": False}, False, ""), "dc.title"),
        ("title", Dialect.of({"isbn": True}, True, ""), "dc.title"),
        ("bib1.1211", Dialect.of({}, True, ""), "bib1.1211"),
        ("pica.isb", BATH, "pica.isb"),
    ],
)
def test_an_unsupported_index_is_refused_and_not_replaced(index, dialect, detail):
    with pytest.raises(UnsupportedIndex) as caught:
        from_tree(Term(index, "a"), dialect)
    assert caught.value.detail == detail


@pytest.mark.parametrize(
    ("query", "defaults", "sent", "if_refused"),
    [
        ("@attr 3=3 @attr 5=100 a", "3=1 5=1", "1=1016 3=3 5=100 a", "1=1016 a"),
        ("@attr 5=0 a", "3=1 5=1", "1=1016 3=1 5=100 a", "1=1016 3=1 a"),
        ("@attr 2=3 @attr 4=2 @attr 6=1 a", "4=1 6=3", "1=1016 2=3 4=2 6=1 a", "1=1016 a"),
        ("@attr 4=3 a", "", "1=1016 a", "1=1016 a"),
        ("@attr 4=3 a", "4=2", "1=1016 4=3 a", "1=1016 4=2 a"),
        ("@attr 1=1 a", "", "1=1 a", "1=1003 a"),
        ("@attr 1=1004 @attr 4=6 a", "", "1=1004 4=2 a", "1=1003 a"),
    ],
)
def test_what_the_client_stated_goes_out(query, defaults, sent, if_refused):
    root, dialect = pqf.parse(query).root, Dialect.of({}, False, defaults)
    assert written(root, dialect) == sent
    assert written(root, replace(dialect, variants=frozenset(Variant))) == if_refused


@pytest.mark.parametrize(
    ("use", "indexes", "only_listed", "sent"),
    [
        (1, {"name": 1003}, False, 1003),
        (1, {"name": "4=6"}, False, 1),
        (1, {"name": True}, True, 1003),
        (1, {"name": 1003, "bib1.1": True}, True, 1),
        (1, {"bib1.1": False}, False, 1003),
        (1211, {"bib1.1211": 1211}, True, 1211),
    ],
)
def test_the_settings_may_replace_the_clients_use_attribute(use, indexes, only_listed, sent):
    root = pqf.parse(f"@attr 1={use} a").root
    assert written(root, Dialect.of(indexes, only_listed, "")).split()[0] == f"1={sent}"


def test_what_a_c_string_cannot_hold_is_not_sent():
    assert written(title("a\0b\ufffe", truncation=Truncation.RIGHT)) == "1=4 5=1 a b"
    with pytest.raises(Unsupported, match=r"U\+0000"):
        written(title("\0"))


def test_two_values_of_one_type_are_refused():
    assert to_tree(Operand([(1, 4), (1, 4)], "a")) == title("a")
    with pytest.raises(Unsupported) as caught:
        to_tree(Operand([(1, 4), (1, 21)], "a"))
    assert caught.value.bib1 == 123


texts = st.text("aé7 ?#.*\\[", min_size=1, max_size=6)
plain = st.builds(
    Term,
    st.sampled_from(["title", "name", "bib1.1185", "bib1.shelf"]),
    texts,
    st.sampled_from(["=", "<", "<=", ">", ">=", "<>"]),
    st.sampled_from([Match.DEFAULT, Match.PHRASE, Match.EXACT]),
    st.sampled_from([Truncation.NONE, Truncation.RIGHT, Truncation.LEFT, Truncation.BOTH]),
)
masked = st.builds(
    lambda term, mask, tail: replace(
        term, text=term.text + mask + tail, truncation=Truncation.MASK
    ),
    plain,
    st.sampled_from([MANY, ONE]),
    texts,
)
anchored = plain.map(lambda term: replace(term, match=Match.PHRASE, first=True))
trees = st.recursive(
    plain | masked | anchored,
    lambda inner: (
        st.builds(Boolean, st.sampled_from(["and", "or", "not"]), inner, inner)
        | st.builds(Proximity, inner, inner, st.integers(0, 9), ordered=st.booleans())
    ),
    max_leaves=5,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(trees, st.sampled_from([BATH, ZEBRA]))
def test_a_tree_survives_the_round_trip(tree, dialect):
    assert rewrite(to_tree(from_tree(tree, dialect)), lambda term: replace(term, stated=())) == tree
