"""The order of records from several lists: the first of each, then the second of each, ...

It is arithmetic on the lists' lengths, so a deep page needs none of the records before it.
"""

from collections.abc import Iterator, Sequence


def taken(lengths: Sequence[int], positions: int) -> list[int]:
    """How many records each list gives to the first `positions` of the order."""
    if len(lengths) == 1:
        return [min(lengths[0], positions)]
    rounds, left, lists = 0, positions, len(lengths)
    for length in sorted(lengths):
        if (length - rounds) * lists > left:
            more, left = divmod(left, lists)
            rounds += more
            break
        left -= (length - rounds) * lists
        rounds, lists = length, lists - 1
    shares = []
    for length in lengths:
        extra = length > rounds and left > 0
        left -= extra
        shares.append(min(length, rounds) + extra)
    return shares


def between(firsts: Sequence[int], ends: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The list and the index in it of each position between two results of `taken`."""
    places = sorted(
        (index, which)
        for which, (first, end) in enumerate(zip(firsts, ends, strict=True))
        for index in range(first, end)
    )
    return ((which, index) for index, which in places)
