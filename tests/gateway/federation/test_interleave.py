import random

from gateway.federation.interleave import between, taken


def test_any_page_is_that_of_dealing_the_lists_out_in_turn():
    rng = random.Random(1)
    for _ in range(500):
        lengths = [rng.choice([0, 1, 2, 5, 9]) for _ in range(rng.randint(1, 6))]
        order = [(which, at) for at in range(9) for which, n in enumerate(lengths) if at < n]
        start = rng.randint(0, len(order))
        end = start + rng.randint(0, 12)
        assert list(between(taken(lengths, start), taken(lengths, end))) == order[start:end]
