import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosswalks.errors import LimitExceeded, RequestError
from crosswalks.limits import Limits
from crosswalks.query import cql
from crosswalks.query.indexes import IDENTIFIERS, INDEXES
from crosswalks.query.tree import (
    ANY_CHARACTERS,
    ONE_CHARACTER,
    RELEVANCE,
    TARGET,
    Boolean,
    Match,
    Proximity,
    Query,
    SortKey,
    Term,
    Truncation,
    terms,
)

A, B, C = (Term("anywhere", text) for text in "abc")
DC = "info:srw/cql-context-set/1/dc-v1.1"


def title(text, **keys):
    return Term("title", text, **keys)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a", A),
        ("((a))", A),
        ('"a or b"', Term("anywhere", "a or b")),
        ("DC.Title=x", title("x")),
        ("title = کتاب‌ها", title("کتاب‌ها")),
        ('dc.title ALL "x y"', title("x y", match=Match.ALL)),
        ('dc.title cql.any "x y"', title("x y", match=Match.ANY)),
        ('dc.title adj "x y"', title("x y", match=Match.PHRASE)),
        ('dc.title == "x y"', title("x y", match=Match.EXACT)),
        ("dc.title exact x", title("x", match=Match.EXACT)),
        ("dc.title =/string x", title("x", match=Match.EXACT)),
        ("dc.title scr/ignoreCase x", title("x")),
        ("dc.date>=1990", Term("year", "1990", ">=")),
        ("dc.date </string 1990", Term("year", "1990", "<")),
        ("dc.date<>1990", Term("year", "1990", "<>")),
        (
            'dc.date within "1990 2000"',
            Boolean("and", Term("year", "1990", ">="), Term("year", "2000", "<=")),
        ),
        ("title=x*", title("x", truncation=Truncation.RIGHT)),
        ("title=**x", title("x", truncation=Truncation.LEFT)),
        ("title=*x*", title("x", truncation=Truncation.BOTH)),
        ("title=x?y*", title(f"x{ONE_CHARACTER}y{ANY_CHARACTERS}", truncation=Truncation.MASK)),
        ('title="^x y*"', title("x y", truncation=Truncation.RIGHT, first=True)),
        ('title="^x^"', title("x", first=True, last=True)),
        (r'title="\^x\*\? \"y\" \^"', title('^x*? "y" ^')),
        (r'title="x\\^"', title("x\\", last=True)),
        (r'title =/unmasked "^x*\"\d"', title('^x*"\\d')),
        (f"title=x{ANY_CHARACTERS}", title("x\ufffd")),
        (
            'title any "^x y*"',
            Boolean(
                "or",
                title("x", match=Match.ANY, first=True),
                title("y", match=Match.ANY, truncation=Truncation.RIGHT),
            ),
        ),
        ("a or b AND c", Boolean("and", Boolean("or", A, B), C)),
        ("a or (b and c)", Boolean("or", A, Boolean("and", B, C))),
        ("a not b not c", Boolean("not", A, Boolean("or", B, C))),
        ("and and or", Boolean("and", Term("anywhere", "and"), Term("anywhere", "or"))),
        ("title = sortby", title("sortby")),
        ("a prox b", Proximity(A, B, 1, "<=", False, "word")),
        ("a prox/unit=sentence b", Proximity(A, B, 0, "<=", False, "sentence")),
        ("a prox/distance>2/ordered/cql.unit=word b", Proximity(A, B, 2, ">", True, "word")),
        (f'> X = "{DC}" x.title = x', title("x")),
        (f'> "{DC}" title = x', title("x")),
        ('> unused = "urn:other" a', A),
        (f'(> x="{DC}" x.title=x) or x.title=x', Boolean("or", title("x"), Term("x.title", "x"))),
        ('bib.name =/bib.role=trl "Smith, J"', Term("name", "Smith, J", role="trl")),
        ("dc.creator all/role=مترجم x", Term("name", "x", match=Match.ALL, role="مترجم")),
        ("local.illustration = maps", Term("illustration", "maps")),
        ("bath.ISBN=^123", Term("isbn", "123")),
        ("pica.isb=123", Term("isbn", "123")),
        ('bib.isbn all "123"', Term("isbn", "123", match=Match.ALL)),
        ("Pica.PPN=123", Term("pica.ppn", "123")),
        ("title = (x or y)", Boolean("or", title("x"), title("y"))),
        (
            "title adj ((x) not (y* or subject=z)) and a",
            Boolean(
                "and",
                Boolean(
                    "not",
                    title("x", match=Match.PHRASE),
                    Boolean(
                        "or",
                        title("y", match=Match.PHRASE, truncation=Truncation.RIGHT),
                        Term("subject", "z"),
                    ),
                ),
                A,
            ),
        ),
        ("title = (name =/bib.role=trl (x))", Term("name", "x", role="trl")),
        ("asp.net core", Term("anywhere", "asp.net core", match=Match.ALL)),
        ("node.js in action", Term("anywhere", "node.js in action", match=Match.ALL)),
        ("x.other any a", Term("x.other", "a", match=Match.ANY)),
        ("dc.type=score", Term("type", "score")),
        ("local.oclc=12", Term("oclc", "12")),
        ("x y", Term("anywhere", "x y", match=Match.ALL)),
        ("gone with wind", Term("anywhere", "gone with wind", match=Match.ALL)),
        ("name of the rose", Term("anywhere", "name of the rose", match=Match.ALL)),
        ("J.R.R. Tolkien", Term("anywhere", "J.R.R. Tolkien", match=Match.ALL)),
        ("title = x y and a", Boolean("and", title("x y", match=Match.ALL), A)),
        ('title="x "y" z"', title("x  y  z", match=Match.ALL)),
        ("title any x y", title("x y", match=Match.ANY)),
        ("title adj x y", title("x y", match=Match.PHRASE)),
        ("title == x y", title("x y", match=Match.EXACT)),
        ("isbn = 0 14 044913 2", Term("isbn", "0 14 044913 2")),
        ('title="Quo vadis? A tale"', title("Quo vadis? A tale")),
        ('title all "Que faire ?"', title("Que faire ?", match=Match.ALL)),
        ('title="^who is it?"', title("who is it?", first=True)),
        ("title=x?", title(f"x{ONE_CHARACTER}", truncation=Truncation.MASK)),
        (
            'title="x?y z?"',
            title(f"x{ONE_CHARACTER}y z{ONE_CHARACTER}", truncation=Truncation.MASK),
        ),
        (r'title="x\-y \(z\)"', title("x-y (z)")),
    ],
)
def test_meaning(text, tree):
    assert cql.parse(text) == Query(tree)


@pytest.mark.parametrize(
    ("text", "diagnostic"),
    [
        *[
            (text, 10)
            for text in [
                *("", " ", "(", "()", "(a", "a)", '"a', 'a "', "a and", "title =", "= a"),
                *("dc.title a", "title = a name = b", "title = a dc.creator any b", "a any"),
                *(
                    "title = (a or b",
                    "title = ()",
                    "title any",
                    "title =/ a",
                    "a = b = c",
                    "> a",
                    "a sortBy",
                ),
                *("(a sortBy title)", "(a) b", "a and > dc = x b", "title fuzzy a and"),
            ]
        ],
        ('> dc = "urn:other" dc.title = a', 15),
        ("cql.allRecords = 1", 16),
        ("d\\o\ufffdcql.<> or ", 16),
        ('"" = a', 16),
        ("title encloses a", 19),
        ("title near a", 19),
        ("dc.other near a", 19),
        ("other near/x a", 19),
        ("title =/stem a", 20),
        ("title =/local.facet a", 20),
        ("dc.date >/local.facet 1990", 19),
        ("dc.creator =/local.facet a*", 19),
        ("local.target any a", 19),
        ("title =/bib.role=trl a", 20),
        ("bib.name =/bib.role a", 20),
        ("bib.name =/bib.role=trl/bib.role=edt a", 21),
        (r'title = "a\b"', 26),
        ("title = a\\", 26),
        ('title = ""', 27),
        ('title any " "', 27),
        ("title = ^", 27),
        ("title = *", 29),
        ('title = "? *"', 29),
        ('title = "a ^b"', 32),
        ("dc.date within 1990", 36),
        ("a prox/distance=x b", 41),
        ("a prox/distance b", 41),
        ("a prox/unit=mile b", 42),
        ("a and/rel.combine=sum b", 46),
        ("a sortBy title/upsideDown", 82),
        ("a sortBy dc.subject", 88),
        ("a sortBy title/sort.missingFail", 92),
    ],
)
def test_diagnostic(text, diagnostic):
    with pytest.raises(RequestError) as caught:
        cql.parse(text)
    assert caught.value.sru == diagnostic


def test_sort_by():
    query = cql.parse("a SORTBY dc.date/sort.descending bib.role title/respectCase date relevance")
    assert query.sort == (SortKey("date", True), SortKey("role"), SortKey("title"), RELEVANCE)
    assert cql.parse(cql.write(query)) == query


@pytest.mark.parametrize(
    "text",
    [
        "a sortBy relevance",
        "a sortBy cql.relevance/sort.descending",
        "cql.serverChoice =/relevant a",
        "any =/cql.relevant (a)",
    ],
)
def test_relevance_is_always_best_first(text):
    assert cql.parse(text) == Query(A, (RELEVANCE,))


def test_keys_that_are_named_come_before_an_implied_relevance():
    assert cql.parse("title =/relevant a sortBy date").sort == (SortKey("date"), RELEVANCE)
    assert cql.parse_sort_keys("relevance,,0 title") == (RELEVANCE, SortKey("title"))


@pytest.mark.parametrize(
    ("text", "index", "value"),
    [
        ('dc.creator =/local.facet "Davis, Dick"', "name", "Davis, Dick"),
        (r'dc.subject =/local.facet "M\*A\*S\*H \"TV\""', "subject", 'M*A*S*H "TV"'),
        ("dc.date =/local.facet 1990", "year", "1990"),
        ("dc.language =/local.facet per", "language", "per"),
        ("dc.type =/local.facet book", "type", "book"),
        ("local.target=loc", TARGET, "loc"),
    ],
)
def test_a_facet_is_read_and_written_back(text, index, value):
    assert cql.parse(text).root == Term(index, value, facet=True)
    assert cql.write(cql.parse(text)) == text


def test_sort_keys_parameter():
    keys = cql.parse_sort_keys('/record/dc:title,,0 "dc.creator",dc,1,1,highValue date')
    assert keys == (SortKey("title", True), SortKey("name"), SortKey("date"))


@pytest.mark.parametrize(
    ("text", "diagnostic"),
    [("isbn", 88), ("/a/b[@c]", 88), ("title,,up", 90), ("title,,,,omit", 92)],
)
def test_bad_sort_keys_parameter(text, diagnostic):
    with pytest.raises(RequestError) as caught:
        cql.parse_sort_keys(text)
    assert caught.value.sru == diagnostic


def test_scan_clause():
    assert cql.parse_scan('(dc.title == "")') == title("", match=Match.EXACT)
    assert cql.parse_scan("dc.title = x y*") == title("x y", truncation=Truncation.RIGHT)
    for text, diagnostic in [("a or b", 10), ("(a) or b", 10), ("a sortBy title", 10), ("a<b", 19)]:
        with pytest.raises(RequestError) as caught:
            cql.parse_scan(text)
        assert caught.value.sru == diagnostic


@pytest.mark.parametrize(
    ("text", "setting", "diagnostic"),
    [
        ("ک" * 16385, "limits.query_bytes", 12),
        (" or ".join("a" * 257), "limits.query_terms", 38),
        (f'title any "{"a* " * 257}"', "limits.query_terms", 38),
        ("(" * 257 + "a" + ")" * 257, "limits.query_depth", 13),
        ("(" * 30000, "limits.query_depth", 13),
    ],
    ids=["bytes", "terms", "words", "depth", "unclosed"],
)
def test_a_limit_is_named(text, setting, diagnostic):
    with pytest.raises(LimitExceeded, match=setting) as caught:
        cql.parse(text)
    assert caught.value.sru == diagnostic


def test_a_query_at_the_limits_is_usable():
    assert cql.parse("(" * 256 + "a" + ")" * 256).root == A
    query = cql.parse("a and (b or (" * 127 + "a and b" + "))" * 127)
    assert len(list(terms(query.root))) == 256
    assert hash(cql.parse(cql.write(query))) == hash(query)


def test_raising_the_limit_on_terms_does_not_deepen_the_tree():
    limits = Limits(query_terms=5000)
    assert hash(cql.parse(" or ".join("a" * 5000), limits))
    with pytest.raises(LimitExceeded, match="query_depth"):
        cql.parse("a" + " or a and a" * 1000, limits)


def test_written_for_a_log():
    text = '(dc.title="x y" or a) not dc.creator =/bib.role=trl b* sortBy dc.date/sort.descending'
    assert cql.write(cql.parse(text)) == text


def test_written_for_a_server():
    query = cql.parse('a and (title == "x y" or title adj "x y")')
    dialect = cql.Dialect(lambda name: name[:3], "all", "1.1")
    assert cql.write(query, dialect) == 'any all a and (tit exact "x y" or tit="x y")'


texts = st.text('ab ک*?^"\\()=/<', min_size=1).filter(str.strip) | st.sampled_from(["or", "sortBy"])
leaves = st.builds(
    Term,
    index=st.sampled_from([*sorted(INDEXES.keys() - IDENTIFIERS), "x.y", "or"]),
    text=texts,
    match=st.sampled_from([Match.DEFAULT, Match.PHRASE, Match.EXACT]),
    truncation=st.sampled_from([kind for kind in Truncation if kind is not Truncation.MASK]),
    first=st.booleans(),
    last=st.booleans(),
) | st.builds(Term, st.just("name"), texts, role=texts.map(str.strip))
trees = st.recursive(
    leaves,
    lambda sides: (
        st.builds(Boolean, st.sampled_from(["and", "or", "not"]), sides, sides)
        | st.builds(Proximity, sides, sides, st.integers(0, 9), ordered=st.booleans())
    ),
    max_leaves=6,
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(trees)
def test_what_is_written_reads_back_the_same(tree):
    assert cql.parse(cql.write(tree)).root == tree
