import pytest

from adapters.catalog import Catalog, Hit, ResultSet
from crosswalks.errors import RecordError, RequestError, TargetError
from crosswalks.query import cql
from crosswalks.query.tree import terms
from crosswalks.search import matcher
from gateway.demo import catalogues
from gateway.federation.post_filter import PostFilteredCatalog

BOOKS = [book for each in ("marc21", "unimarc", "iranmarc") for book in catalogues.records(each)]


class Plain(Catalog):
    """Knows neither roles nor illustrations, and gives two records at a time."""

    def __init__(self, extra=(), spoilt=()):
        self.extra, self.spoilt = list(extra), spoilt

    async def search(self, query, start=0, size=0):
        assert all(term.role is None and term.index != "illustration" for term in terms(query.root))
        test = matcher.prepared(query.root)
        hits = [Hit(book) for book in BOOKS if matcher.matches(test, book)]
        return Found(hits + self.extra, self.spoilt)


class Found(ResultSet):
    def __init__(self, hits, spoilt):
        self.hits, self.count, self.spoilt = hits, len(hits), spoilt

    async def fetch(self, start, size):
        if any(start <= position < start + min(size, 2) for position in self.spoilt):
            raise TargetError("it died")
        return self.hits[start : start + min(size, 2)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("bib.name =/bib.role=trl davis", "m07 m08"),
        ("bib.name =/bib.role=aut yourcenar", "u15"),
        ("bib.name =/bib.role=trl camus", ""),
        ("bib.name =/bib.role=مصحح شفیعی", "i09"),
        ("bib.name =/bib.role=trl davis and dc.title=birds", "m08"),
        ("bib.name =/bib.role=trl davis not dc.title=birds", "m07"),
        ("dc.creator=davis not bib.name =/bib.role=trl davis", "m09"),
        ("bib.name =/bib.role=aut davis or dc.title=peste", "m09 u02"),
        ("dc.subject=iran and local.illustration=maps", "m11"),
        ("local.illustration=maps and dc.subject=iran", "m11"),
        ("dc.creator=abrahamian not local.illustration=maps", "m12"),
        ("(local.illustration=maps not dc.title=modern) and dc.creator=abrahamian", ""),
        ("dc.creator=abrahamian and (local.illustration=maps or dc.date=1982)", "m11 m12"),
    ],
)
async def test_the_target_is_asked_widely_and_its_records_are_tested(query, expected):
    found = await PostFilteredCatalog(Plain(), 500).search(cql.parse(query))
    assert [hit.content.identifier for hit in await found.fetch(0, 99)] == expected.split()
    assert (found.count, found.exact) == (len(expected.split()), True)


async def test_past_the_candidates_the_count_is_a_minimum():
    found = await PostFilteredCatalog(Plain(), 1).search(cql.parse("bib.name =/bib.role=trl davis"))
    assert (found.count, found.exact) == (1, False)
    assert found.remarks == ("the count is a minimum: 1 of 3 candidates were examined",)


async def test_a_candidate_that_cannot_be_read_makes_the_count_a_minimum():
    target = Plain([Hit(RecordError("unreadable"))])
    found = await PostFilteredCatalog(target, 500).search(
        cql.parse("bib.name =/bib.role=trl davis")
    )
    assert (found.count, found.exact) == (2, False)


async def test_a_candidate_that_spoils_its_page_costs_only_itself():
    found = await PostFilteredCatalog(Plain(spoilt=[0]), 500).search(
        cql.parse("bib.name =/bib.role=trl davis")
    )
    assert [hit.content.identifier for hit in await found.fetch(0, 9)] == ["m08"]
    assert not found.exact


async def test_a_target_that_stops_delivering_has_failed():
    with pytest.raises(TargetError, match="it died"):
        await PostFilteredCatalog(Plain(spoilt=[1, 2]), 500).search(
            cql.parse("bib.name =/bib.role=aut davis")
        )


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("local.illustration=maps", "only narrows"),
        ("local.illustration=maps or iran", "only narrows"),
        ("local.illustration=maps not iran", "only narrows"),
        ("iran and local.illustration=cats", "coats-of-arms"),
        ("bib.name =/bib.role=nonsense davis", "not a role"),
    ],
)
async def test_what_cannot_be_filtered_gets_a_diagnostic(query, cause):
    with pytest.raises(RequestError, match=cause):
        await PostFilteredCatalog(Plain(), 500).search(cql.parse(query))
