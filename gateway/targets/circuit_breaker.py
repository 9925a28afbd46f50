"""A circuit breaker, so that requests stop waiting for a target that keeps failing.

    closed --(`failures` in a row)--> open --(`seconds` pass)--> half-open

Half-open lets one request through. Its success closes the breaker and its failure opens it again,
for twice as long each time, up to `max_doublings` times.
"""

from collections.abc import Callable
from time import monotonic

from gateway.targets.observer import BreakerState


class CircuitBreaker:
    def __init__(
        self,
        failures: int,
        seconds: float,
        max_doublings: int = 0,
        clock: Callable[[], float] = monotonic,
    ) -> None:
        self.consecutive_failures = 0
        self._failures = failures
        self._seconds = seconds
        self._max_doublings = max_doublings
        self._doublings = 0
        self._clock = clock
        self._opened = 0.0
        self._on_trial = False

    @property
    def state(self) -> BreakerState:
        if self.consecutive_failures < self._failures:
            return "closed"
        pause = self._seconds * 2**self._doublings
        return "open" if self._clock() - self._opened < pause else "half-open"

    @property
    def refuses(self) -> bool:
        return self.consecutive_failures >= self._failures and (
            self._on_trial or self.state == "open"
        )

    def begin_trial(self) -> bool:
        """Say whether a request about to be sent is the trial. If so, `end_trial` must follow."""
        if self.consecutive_failures < self._failures or self._on_trial:
            return False
        self._on_trial = True
        return True

    def end_trial(self) -> None:
        self._on_trial = False

    def succeeded(self) -> None:
        self.consecutive_failures = self._doublings = 0

    def failed(self) -> None:
        if self.state == "half-open":
            self._doublings = min(self._doublings + 1, self._max_doublings)
        self.consecutive_failures += 1
        self._opened = self._clock()
