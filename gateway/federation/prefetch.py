"""Making a page ready from the targets that have answered, while another keeps it waiting.

If that one times out, the page is then complete at once, and not a round trip later.
"""

import asyncio
from collections.abc import Sequence

from gateway.federation.interleave import taken
from gateway.federation.target_results import TargetResults

_WAITING_SHARE, _LONGEST_WAIT = 0.1, 0.3  # targets that answer about together are spared it
_UNDER_WAY: set["asyncio.Task[None]"] = set()  # the loop itself holds a task only weakly


class SpeculativePrefetch:
    """A context manager around a search of `targets`, which are in order of preference."""

    def __init__(self, targets: Sequence[str], start: int, size: int, deadline: float) -> None:
        self._targets = targets
        self._start, self._end = start, start + size
        self._wait = min(deadline * _WAITING_SHARE, _LONGEST_WAIT)
        self._results: dict[str, TargetResults] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._fetches: list[asyncio.Task[None]] = []

    def add(self, target_results: TargetResults) -> None:
        self._results[target_results.target] = target_results
        if self._timer is None and len(self._results) < len(self._targets):
            self._timer = asyncio.get_running_loop().call_later(self._wait, self._fetch)

    def __enter__(self) -> None:
        pass

    def __exit__(self, failure: object, *_: object) -> None:
        """A fetch that proved needless may finish, since stopping it would cost a connection."""
        if self._timer is not None:
            self._timer.cancel()
        if failure:
            for fetch in self._fetches:
                fetch.cancel()

    def _fetch(self) -> None:
        self._timer = None
        targets = [self._results[name] for name in self._targets if name in self._results]
        counts = [target_results.count for target_results in targets]
        firsts, ends = taken(counts, self._start), taken(counts, self._end)
        for target_results, first, end in zip(targets, firsts, ends, strict=True):
            if target_results.failure is None and target_results.peek(first, end) is None:
                fetch = asyncio.create_task(target_results.prefetch(first, end - first))
                self._fetches.append(fetch)
                _UNDER_WAY.add(fetch)
                fetch.add_done_callback(_UNDER_WAY.discard)
