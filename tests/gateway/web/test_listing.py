import random

import pytest

from gateway.web.listing import PAGE, Listing


def test_an_edition_far_down_joins_its_work_and_missing_records_join_nothing():
    listing = Listing(7, ["a", "-", "b", "-", "a"])
    assert listing.page(1) == [[1, 5], [2], [3], [4], [6], [7]]


@pytest.mark.parametrize("seed", range(20))
def test_every_position_is_on_one_page_in_the_order_of_next_record(seed):
    chance = random.Random(seed)
    works = chance.choices("aaaaaaaabcdefghijklmnop-", k=chance.randrange(120))
    hits = len(works) + chance.randrange(30)
    listing = Listing(hits, works)
    starts = range(1, listing.count + 1, PAGE)
    listed = [(n, start) for start in starts for entry in listing.page(start) for n in entry]
    assert sorted(n for n, _ in listed) == list(range(1, hits + 1))
    for place, (n, start) in enumerate(listed, 1):
        assert (listing.place_of(n), listing.position_at(place)) == (place, n)
        assert listing.page_with(n) == start


@pytest.mark.parametrize(
    ("hits", "start", "numbers"),
    [
        (11, 1, [1, 2]),
        (1000, 41, [1, 2, 3, 4, 5, 6, 7, None, 100]),
        (1000, 991, [1, None, 98, 99, 100]),
    ],
)
def test_page_numbers(hits, start, numbers):
    assert Listing(hits).page_numbers(start) == numbers
