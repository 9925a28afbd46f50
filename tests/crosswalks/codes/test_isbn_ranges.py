import random

from stdnum import isbn

from crosswalks.codes.isbn_ranges import with_hyphens


def test_the_hyphens_are_stdnums():
    chance = random.Random(2108)
    for _ in range(2000):
        digits = chance.choice(["", "978", "979"]) + f"{chance.randrange(10**10):010}"
        parts = isbn.split(digits)
        assert with_hyphens(digits) == (isbn.format(digits) if all(parts[1:]) else digits)
