import random
from types import SimpleNamespace

import pytest

from adapters.catalog import Facet, FacetRequest, Facets, FacetValue
from adapters.z3950.joined_result import JoinedResult, search_in
from crosswalks.errors import TargetTimeout
from crosswalks.query.tree import Query, SortKey, Term
from tests.support.records import record
from tests.support.z3950 import Books


class Hurried(Books):
    """Once `rng` is set, a fetch may stop short or run out of time."""

    rng = None

    async def search(self, *_):
        return self

    async def fetch(self, start, size):
        if self.rng and self.rng.random() < 0.2:
            raise TargetTimeout("late")
        return await super().fetch(start, self.rng.randint(1, size) if self.rng else size)


@pytest.mark.parametrize("key", [None, "title", "relevance"])
@pytest.mark.parametrize("counts", [(3, 0, 5), (230, 7, 210)])
async def test_paging_gives_every_record_once_though_fetches_stop_short(counts, key):
    rng = random.Random(5)
    titles = [[f"{at:03} {part}" for at in range(count)] for part, count in enumerate(counts)]
    parts = [Hurried([record("marc21", f"245 00$a{each}") for each in some]) for some in titles]
    query = Query(Term("title", "x"), (SortKey(key),) if key else ())
    result = await search_in([SimpleNamespace(catalog=each) for each in parts], query, 0)
    for part in parts:
        part.rng = rng
    read = []
    while len(read) < result.count:
        try:
            hits = await result.fetch(len(read), rng.randint(1, 40))
        except TargetTimeout:
            continue
        owners = [owner for owner, _ in result.places(len(read), len(hits))]
        read += [hit.content.first("245", "a") for hit in hits]
        assert owners == [int(each[-1]) for each in read[-len(hits) :]]
    together = 200 if key else 0
    expected = sorted(each for some in titles for each in some[:together])
    assert read == expected + [each for some in titles for each in some[together:]]
    assert bool(result.remarks) == (bool(key) and max(counts) > 200)


async def test_facets_are_added_up_before_they_are_cut():
    def part(**counts):
        async def facets(requests):
            values = list(map(FacetValue._make, counts.items()))
            return Facets([Facet(each.index, values[: each.limit]) for each in requests])

        books = Books([])
        books.facets = facets
        return books

    result = JoinedResult([part(ant=5, bee=4), part(cat=6, bee=3)])
    asked = [FacetRequest("dc.subject", 1), FacetRequest("dc.subject", 2, 1, by_value=True)]
    commonest, by_value = (await result.facets(asked)).facets
    assert (commonest.values, by_value.values) == ([("bee", 7)], [("bee", 7), ("cat", 6)])
