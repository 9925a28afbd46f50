import random

import pytest

from adapters.embedded import bitmaps
from adapters.embedded.bitmaps import Scored

HIGHEST = 20_000


@pytest.mark.parametrize("count", [0, 1, 30, 9000])
def test_any_page_is_that_of_a_sorted_list(count):
    chance = random.Random(count)
    scores = dict.fromkeys(chance.sample(range(1, HIGHEST + 1), count), 0)
    scored = Scored(bitmaps.of(scores, HIGHEST))
    for points in (30, 1, 0, 255, 7, 7):
        some = chance.sample(list(scores), count // 2)
        scored.add(bitmaps.unpacked(bitmaps.packed(bitmaps.of(some, HIGHEST))), points)
        scores |= {number: scores[number] + points for number in some}
    expected = sorted(scores, key=lambda number: (-scores[number], number))
    assert (scored.count, scored.page(0, count + 1)) == (count, expected)
    for start in [count, count + 5, *chance.choices(range(count + 1), k=30)]:
        assert scored.page(start, 25) == expected[start : start + 25]


def test_scores_are_sliced_by_binary_digit():
    slices = bitmaps.sliced(bytes([0, 5, 1, 4]))
    assert [list(bitmaps.members(each)) for each in slices] == [[1, 2], [], [1, 3]]
