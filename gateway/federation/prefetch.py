"""Making a page ready from the targets that have answered, while another keeps it waiting.

If that one times out, the page is then complete at once, and not a round trip later.
"""

import asyncio
from collections.abc import Sequence

from gateway.federation.cooperative import in_background
from gateway.federation.interleave import taken
from gateway.federation.target_results import TargetResults
from gateway.settings import DatabaseSettings

_WAITING_SHARE, _LONGEST_WAIT = 0.1, 0.3  # targets that answer about together are spared it


class SpeculativePrefetch:
    """A context manager around a search of `targets`, which are in order of preference."""

    def __init__(
        self, targets: Sequence[str], start: int, size: int, settings: DatabaseSettings
    ) -> None:
        self._targets = targets
        self._start, self._end = start, start + size
        self._wait = min((settings.patience or settings.deadline) * _WAITING_SHARE, _LONGEST_WAIT)
        self._results: dict[str, TargetResults] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._fetches: list[asyncio.Task[None]] = []
        self._is_stopped = False

    def add(self, results: TargetResults) -> None:
        self._results[results.target] = results
        is_waiting = len(self._results) < len(self._targets) and not self._is_stopped
        if self._timer is None and is_waiting:
            self._timer = asyncio.get_running_loop().call_later(self._wait, self._fetch)

    def stop(self) -> None:
        """Start no more fetches. One under way may finish: stopping it would cost a connection."""
        self._is_stopped = True
        if self._timer is not None:
            self._timer.cancel()

    def __enter__(self) -> None:
        pass

    def __exit__(self, failure: object, *_: object) -> None:
        self.stop()
        for fetch in self._fetches if failure else ():
            fetch.cancel()

    def _fetch(self) -> None:
        self._timer = None
        answered = [self._results[name] for name in self._targets if name in self._results]
        counts = [results.count for results in answered]
        firsts, ends = taken(counts, self._start), taken(counts, self._end)
        for results, first, end in zip(answered, firsts, ends, strict=True):
            if results.failure is None and not all(map(results.peek, range(first, end))):
                self._fetches.append(in_background(results.prefetch(first, end - first)))
