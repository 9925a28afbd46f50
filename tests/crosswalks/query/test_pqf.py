import random
from dataclasses import replace

import pytest

from crosswalks.errors import LimitExceeded, QueryError, RequestError
from crosswalks.limits import Limits
from crosswalks.query.pqf import parse
from crosswalks.query.tree import ANY_CHARACTERS as MANY
from crosswalks.query.tree import ONE_CHARACTER as ONE
from crosswalks.query.tree import (
    RELEVANCE,
    TARGET,
    Boolean,
    Match,
    Proximity,
    Query,
    SortKey,
    Term,
    Truncation,
    rewrite,
)

A, B = Term("anywhere", "a"), Term("anywhere", "b")


def title(text, **rest):
    return Term("title", text, **rest)


def bath(use, relation, position, structure, truncation, completeness, text):
    values = enumerate((use, relation, position, structure, truncation, completeness), 1)
    return " ".join(f"@attr {kind}={value}" for kind, value in values) + f' "{text}"'


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ("a", A),
        ('  "a b"  ', Term("anywhere", "a b")),
        ("{a b}", Term("anywhere", "a b")),
        (r'"say \"@and\""', Term("anywhere", 'say "@and"')),
        ('"@and"', Term("anywhere", "@and")),
        ('""', Term("anywhere", "")),
        ("@and a b", Boolean("and", A, B)),
        ("@not @or a b a", Boolean("not", Boolean("or", A, B), A)),
        ("@attrset Bib-1 @attr bib-1 1=4 a", title("a")),
        ("@attr 1.2.840.10003.3.1 1=4 @term string a", title("a")),
        ("@attr 1=4 @or a @attr 1=21 b", Boolean("or", title("a"), Term("subject", "b"))),
        ("@attr 1=21 @attr 1=4 a", title("a")),
        ("@prox 0 3 1 2 k 2 a b", Proximity(A, B, 3, "<=", True, "word")),
        ("@prox void 0 0 3 known 3 a b", Proximity(A, B, 0, "=", False, "sentence")),
        ("@attr 1=Title a", title("a")),
        ('@attr 1="dc.title" a', title("a")),
        ("@attr 1=1211 a", Term("oclc", "a")),
        ("@attr 1=1185 a", Term("bib1.1185", "a")),
        ("@attr 1=local.target a", Term(TARGET, "a", facet=True)),
        ("@attr 1=role.trl a", Term("name", "a", role="trl")),
        ("@attr 1=role.مترجم a", Term("name", "a", role="مترجم")),
        ("@attr 1=illustration maps", Term("illustration", "maps")),
        ("@attr 1=4 @attr 5=0 a", title("a")),
        ("@attr 1=4 @attr 2=102 a", title("a")),
        ("@attr 1=4 a*?#", title("a*?#")),
        (f"@attr 1=4 a{MANY}", title("a")),
        ("@attr 1=4 @attr 5=2 a", title("a", truncation=Truncation.LEFT)),
        ("@attr 1=4 @attr 5=101 #a#", title("a", truncation=Truncation.BOTH)),
        ("@attr 1=4 @attr 5=101 a#b", title(f"a{MANY}b", truncation=Truncation.MASK)),
        ("@attr 1=4 @attr 5=102 a.*", title("a", truncation=Truncation.RIGHT)),
        (r"@attr 1=4 @attr 5=102 a.b\\.", title(f"a{ONE}b.", truncation=Truncation.MASK)),
        ("@attr 1=4 @attr 5=104 wom#n?", title(f"wom{ONE}n{MANY}", truncation=Truncation.MASK)),
        ('@attr 1=4 @attr 4=6 "a b"', title("a b", match=Match.ALL)),
        ('@attr 1=4 @attr 4=105 "a b"', title("a b", match=Match.ANY)),
        (bath(4, 3, 3, 2, 100, 1, "a"), title("a")),
        (bath(4, 3, 3, 2, 1, 1, "a"), title("a", truncation=Truncation.RIGHT)),
        (bath(4, 3, 1, 1, 100, 3, "a"), title("a", match=Match.EXACT)),
        (bath(4, 3, 1, 1, 100, 1, "a"), title("a", match=Match.PHRASE, first=True)),
        (bath(1007, 3, 1, 1, 100, 1, "1"), Term("identifier", "1", match=Match.PHRASE)),
        (bath(31, 4, 1, 4, 100, 1, "1990"), Term("year", "1990", ">=")),
    ],
)
def test_meaning(text, root):
    assert rewrite(parse(text).root, lambda term: replace(term, stated=())) == root


@pytest.mark.parametrize(
    ("text", "sort"),
    [
        ("@attr 2=102 a", [RELEVANCE]),
        ("@or a @attr 7=1 @attr 1=4 0", [SortKey("title")]),
        ("@or @attr 7=2 @attr 1=relevance 0 a", [RELEVANCE]),
        (
            "@or @or a @attr 7=1 @attr 1=1003 1 @attr 7=2 @attr 1=31 0",
            [SortKey("date", True), SortKey("name")],
        ),
        ("@or @attr 2=102 a @attr 7=1 @attr 1=4 0", [SortKey("title"), RELEVANCE]),
    ],
)
def test_the_order_that_attributes_ask_for(text, sort):
    assert parse(text) == Query(A, tuple(sort))


def test_a_truncated_word_list_truncates_every_word_but_an_isbn_stays_whole():
    cut = {"match": Match.ALL, "truncation": Truncation.RIGHT}
    assert parse('@attr 1=4 @attr 4=6 @attr 5=1 "a : b"').root == Boolean(
        "and", title("a", **cut), title("b", **cut)
    )
    assert parse('@attr 1=4 @attr 3=4 @attr 4=6 @attr 5=1 "a b"').root == Boolean(
        "and", title("a", **cut), title("b", last=True, **cut)
    )
    assert parse('@attr 1=7 @attr 4=6 @attr 5=1 "0 19"').root == Term("isbn", "0 19", **cut)


@pytest.mark.parametrize(
    ("text", "bib1", "detail"),
    [
        ("@attr 2=100 a", 117, "100"),
        ("@attr 2=x a", 117, "x"),
        ("@attr 3=2 a", 119, "2"),
        ("@attr 4=999 a", 118, "999"),
        ("@attr 5=103 a", 120, "103"),
        ("@attr 5=102 a|b", 120, "102"),
        ("@attr 5=104 a?2", 120, "104"),
        ("@attr 6=4 a", 122, "4"),
        ("@attr 9=1 a", 113, "9"),
        ("@or a @attr 7=3 @attr 1=4 0", 214, "3"),
        ("@or a @attr 7=1 @attr 1=21 0", 207, "21"),
        ("@or a @attr 7=1 @attr 1=4 first", 125, "first"),
        ("@attr 1=a\0b a", 114, "a\0b"),
        ("@attr gils 1=2008 a", 121, "gils"),
        ("@attrset exp1 a", 121, "exp1"),
        ("@term null a", 229, "null"),
        ("@set 1", 18, "1"),
        ("@prox 0 1 1 9 k 2 a b", 131, "9"),
        ("@prox 0 1 1 2 p 2 a b", 132, "0"),
        ("@prox 0 -1 1 2 k 2 a b", 202, "-1"),
    ],
)
def test_what_is_not_supported_is_named(text, bib1, detail):
    with pytest.raises(RequestError) as caught:
        parse(text)
    assert (caught.value.bib1, caught.value.detail) == (bib1, detail)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "@and a",
        "a b",
        '"a',
        "{a",
        "a\\",
        "@attr",
        "@attr 1=4",
        "@attr x=4 a",
        "@attr 4 a",
        "@xor a b",
        "@prox 0 1",
        "@prox 0 x 1 2 k 2 a b",
        "@attr 1=role. a",
        "@attr 7=1 @attr 1=4 0",
        "@not @attr 7=1 @attr 1=4 0 a",
    ],
)
def test_malformed(text):
    with pytest.raises(QueryError):
        parse(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("é" * 51, "query_bytes"),
        ("@or " * 20, "query_depth"),
        ("@or @or a b @or a b", "query_terms"),
        ('@attr 4=6 @attr 5=1 "a b c d"', "query_terms"),
    ],
)
def test_limits_are_named(text, name):
    with pytest.raises(LimitExceeded, match=f"limits.{name}"):
        parse(text, Limits(query_bytes=100, query_terms=3, query_depth=3))


def test_the_largest_query_allowed():
    assert isinstance(parse("@or " * 255 + "a " * 256).root, Boolean)


def test_random_input_gives_a_query_or_a_request_error():
    pieces = '@and @attr @prox @set @term @attrset 1=4 5=102 5=104 4=6 1=² 1= = 1 k " { } \\ a \xa0'
    rng, parsed = random.Random(1), 0
    for _ in range(3000):
        text = rng.choice(["", " "]).join(rng.choices(pieces.split(" "), k=rng.randint(1, 6)))
        try:
            parsed += bool(parse(text))
        except RequestError as error:
            assert str(error)
    assert parsed > 100
