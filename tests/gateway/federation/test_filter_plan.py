"""A target that lacks a part of the query language gives the right records, or is unsupported."""

import random

import pytest

from adapters.catalog import Hit
from adapters.target import Target
from crosswalks.errors import Unsupported, UnsupportedIndex, UnsupportedRelation
from crosswalks.query import cql
from crosswalks.query.features import Feature, Lacks
from crosswalks.query.tree import Boolean, Match, Proximity, Query, Truncation, terms
from crosswalks.search import matcher
from gateway.federation.filter_plan import Abilities
from gateway.federation.post_filter import PostFilteredCatalog
from tests.gateway.federation.test_post_filter import BOOKS, Found, Plain
from tests.support.records import record


def target(**settings):
    return Target("t", "z3950://127.0.0.1/db", **settings)


def planned(query, **settings):
    sent, test = Abilities.of(target(**settings)).plan(cql.parse(query).root)
    return cql.write(sent), test and cql.write(test)


def right_answer(root):
    test = matcher.prepared(root)
    return [book for book in BOOKS if matcher.matches(test, book)]


async def found_by(catalog, query):
    found = await catalog.search(query)
    assert found.exact
    hits = []
    while len(hits) < found.count:
        hits += await found.fetch(len(hits), found.count)
    return [hit.content for hit in hits]


@pytest.mark.parametrize(
    ("lacks", "query", "sent", "tested"),
    [
        ("comparison", 'date within "1990 1991"', "dc.date=1990 or dc.date=1991", None),
        ("comparison", "date>1989 and a and date<1991", "a and dc.date=1990", None),
        ("comparison", "a not (date>=1990 and date<=1990)", "a not dc.date=1990", None),
        ("comparison", "a and date>1990", "a", "dc.date>1990"),
        ("comparison", 'a and date within "1500 2000"', "a", "dc.date>=1500 and dc.date<=2000"),
        ("phrase", 'title adj "a b"', 'dc.title all "a b"', 'dc.title adj "a b"'),
        ("phrase", "title adj a", "dc.title=a", None),
        ("exact", "title==a", "dc.title adj a", "dc.title==a"),
        ("exact phrase", 'title=="a b"', 'dc.title all "a b"', 'dc.title=="a b"'),
        ("isbn:exact", "isbn==1 or title==a", "bath.isbn=1 or dc.title==a", None),
        ("anchor", 'title="^a b"', 'dc.title adj "a b"', 'dc.title="^a b"'),
        ("truncation", "isbn=0141439513*", "bath.isbn=0141439513", None),
        ("left-truncation", "a* not title=*b", "a*", "* not dc.title=*b"),
        ("proximity", "a prox b", "a and b", "a prox/unit=word/distance<=1/unordered b"),
        ("year:alone", "a and date=1990", "a and dc.date=1990", None),
        ("", "a and dc.type=score", "a", "dc.type=score"),
        ("", "a and dc.type=bks", "a and dc.type=bks", None),
    ],
)
def test_what_is_asked_and_what_is_tested(lacks, query, sent, tested):
    assert planned(query, lacks=lacks.split()) == (sent, tested)


@pytest.mark.parametrize(
    ("lacks", "query", "bib1", "sru"),
    [
        ("comparison", "date>1990", 117, 19),
        ("comparison", "a or date>1990", 117, 19),
        ("mask", "title=a?b", 120, 28),
        ("year:alone", "date=1990 or a", 114, 16),
        ("year:alone", "date=1990 not a", 114, 16),
    ],
)
def test_with_nothing_to_narrow_it_is_unsupported(lacks, query, bib1, sru):
    with pytest.raises(Unsupported, match="only narrows") as caught:
        planned(query, lacks=[lacks])
    assert (caught.value.bib1, caught.value.sru) == (bib1, sru)


def test_a_target_whose_type_index_is_named_is_asked_by_it():
    assert planned("a and type=map", indexes={"type": 1031}) == ("a and dc.type=map", None)


@pytest.mark.parametrize(
    ("entry", "cause"), [("near", "not one of"), ("titel:any", "not an index"), ("alone", "needs")]
)
def test_a_bad_entry_is_explained(entry, cause):
    with pytest.raises(ValueError, match=cause):
        Lacks.of([entry])


class Refusing(Plain):
    def __init__(self, refuses, error):
        super().__init__()
        self.refuses, self.error = refuses, error

    async def search(self, query, start=0, size=0):
        if any(map(self.refuses, terms(query.root))):
            raise self.error
        return await super().search(query)


@pytest.mark.parametrize(
    ("query", "index", "error"),
    [
        ("dc.subject=iran and dc.language=en", "language", UnsupportedIndex("no", "dc.language")),
        ("dc.creator=camus not dc.language=fre", "language", UnsupportedIndex("no", "its own")),
        ("dc.creator=abrahamian and dc.date>1990", "year", UnsupportedRelation("no")),
    ],
)
async def test_what_a_target_refuses_is_filtered(query, index, error):
    catalog = PostFilteredCatalog(Refusing(lambda term: term.index == index, error), 500, target())
    query = cql.parse(query)
    assert await found_by(catalog, query) == right_answer(query.root) != []
    with pytest.raises(Unsupported) as caught:
        await catalog.search(Query(query.root.right))
    assert caught.value is error


class Holding(Plain):
    def __init__(self, *records):
        self.records = records

    async def search(self, query, start=0, size=0):
        return Found([Hit(each) for each in self.records], ())


async def test_a_type_alone_is_not_zero_hits_where_the_word_is_unknown():
    with pytest.raises(UnsupportedIndex, match="only narrows"):
        await PostFilteredCatalog(Holding(), 500, target()).search(cql.parse("dc.type=book"))
    knowing = PostFilteredCatalog(Holding(BOOKS[0]), 500, target())
    assert (await knowing.search(cql.parse("dc.type=book"))).count == 1


@pytest.mark.parametrize(
    ("query", "withheld"),
    [("a and dc.publisher=secret", "260$b"), ("bib.name =/bib.role=dnr lee", "700")],
)
async def test_a_withheld_field_is_not_tested(query, withheld):
    book = record("marc21", "245 00$aA", "260 ##$bSecret", "700 1#$aLee$4dnr")
    for dropped, count in (([], 1), ([withheld], 0)):
        settings = target(indexes={"publisher": False}, drop_fields=dropped)
        found = await PostFilteredCatalog(Holding(book), 500, settings).search(cql.parse(query))
        assert found.count == count


CLAUSES = """dc.subject=iran; dc.creator=camus; dc.creator=davis; title adj "modern iran"
title=="la peste"; title="^la"; title=hist*; title=*iran; title=p?ste; dc.date>1990; dc.date=1982
dc.date within "1940 1985"; dc.language=fre; dc.type=book; title=modern prox title=iran
title adj "iran modern"; bib.name =/bib.role=trl davis""".replace("\n", ";").split(";")


def features_in(node):
    if isinstance(node, Boolean | Proximity):
        own = {Feature.PROXIMITY} if isinstance(node, Proximity) else set()
        return own | features_in(node.left) | features_in(node.right)
    used = {
        Feature.PHRASE: node.match is Match.PHRASE,
        Feature.EXACT: node.match is Match.EXACT,
        Feature.ANCHOR: node.first or node.last,
        Feature.COMPARISON: node.relation != "=",
        Feature.TRUNCATION: node.truncation is not Truncation.NONE,
        Feature.LEFT_TRUNCATION: node.truncation is Truncation.LEFT,
        Feature.MASK: node.truncation is Truncation.MASK,
    }
    return {feature for feature, is_used in used.items() if is_used}


def random_query(rng, depth):
    if not depth or rng.random() < 0.2:
        return f"({rng.choice(CLAUSES)})"
    operator = rng.choice(["and", "or", "not"])
    return f"({random_query(rng, depth - 1)} {operator} {random_query(rng, depth - 1)})"


async def test_whatever_a_target_lacks_its_answer_is_right():
    rng, with_hits = random.Random(1), 0
    for _ in range(120):
        lacks = rng.sample([each for each in Feature if each is not Feature.ALONE], 4)
        settings = target(lacks=lacks, indexes={"language": rng.random() < 0.5})
        query = cql.parse(random_query(rng, 2))
        try:
            sent, _ = Abilities.of(settings).plan(query.root)
        except Unsupported:
            continue
        assert not features_in(sent) & set(lacks)
        found = await found_by(PostFilteredCatalog(Plain(), 500, settings), query)
        assert found == right_answer(query.root), (cql.write(query), lacks)
        with_hits += bool(found)
    assert with_hits > 25
