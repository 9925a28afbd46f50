"""The order in which the page lists a result: editions under their work, in numbered pages.

An entry is one line of the list: a hit, and the later hits that are editions of the same work.
Works are known for the result's window, so an edition is folded in however far down it ranks. Each
hit past the window is an entry of its own. Positions and entries count from 1.
"""

from collections.abc import Sequence

PAGE = 10
_MOST_EDITIONS = 25  # in one entry; any more begin another
_NO_WORK = "-"
_PAGES_AROUND = 2


class Listing:
    def __init__(self, hits: int, works: Sequence[str] = ()) -> None:
        """`works` has a label for each of the first hits."""
        self._hits, self._window = hits, len(works)
        self._entries: list[list[int]] = []
        latest: dict[str, list[int]] = {}
        for n, work in enumerate(works, 1):
            if work == _NO_WORK or work not in latest or len(latest[work]) == _MOST_EDITIONS:
                latest[work] = []
                self._entries.append(latest[work])
            latest[work].append(n)
        self._order = [n for entry in self._entries for n in entry]
        self._folded = self._window - len(self._entries)
        self.count = hits - self._folded
        """The number of entries."""

    def page(self, start: int) -> list[list[int]]:
        """Return the positions in each entry of the page that begins at an entry."""
        return [
            self._entries[at - 1] if at <= len(self._entries) else [at + self._folded]
            for at in range(start, min(start + PAGE, self.count + 1))
        ]

    def page_with(self, n: int) -> int:
        """Return the first entry of the page that has a position."""
        inside = (at for at, entry in enumerate(self._entries, 1) if n in entry)
        return page_start(next(inside, n - self._folded))

    def place_of(self, n: int) -> int:
        """Return how far down the list a position comes, counting every edition."""
        return self._order.index(n) + 1 if n <= self._window else n

    def position_at(self, place: int) -> int | None:
        if not 1 <= place <= self._hits:
            return None
        return self._order[place - 1] if place <= self._window else place

    def page_numbers(self, start: int) -> list[int | None]:
        """Return the first page, the last, and those around this one. `None` is a gap."""
        here, last = page_number(start), page_number(self.count)
        near = range(max(here - _PAGES_AROUND, 1), min(here + _PAGES_AROUND, last) + 1)
        numbers: list[int | None] = []
        before = 0
        for number in sorted({1, *near, last}):
            if number - before > 1:
                numbers.append(number - 1 if number - before == 2 else None)
            numbers.append(before := number)
        return numbers


def page_number(entry: int) -> int:
    return (max(entry, 1) - 1) // PAGE + 1


def page_start(entry: int) -> int:
    return (page_number(entry) - 1) * PAGE + 1
