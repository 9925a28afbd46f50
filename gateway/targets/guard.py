"""Every request to a target goes through its guard, which protects each side from the other.

A request is refused at once if the circuit breaker is open. Otherwise it waits for one of the
target's connections and for its rate limit, and is then sent with a timeout. The outcome feeds the
breaker and the metrics. Only what shows that the target is down or broken counts as a failure.
"""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import TypeVar

from adapters.pace import PACE
from adapters.target import Target
from crosswalks.errors import RequestError, TargetSkipped, TargetTimeout, TarjomanError
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.deadline import current_deadline
from gateway.targets.failures import Throttled, as_target_error, status_of
from gateway.targets.observer import Observer
from gateway.targets.rate_limit import Pace, RateLimiter

T = TypeVar("T")
Blame = Callable[[TarjomanError], bool]

_WAITING_SHARE = 0.75  # of a request's time; the rest is kept for the target to answer in
_NO_WAIT_SHARE = 0.01  # of that; a shorter wait took nothing from the target's time
_NEWEST_WEIGHT = 0.2  # in the running mean of latency


class TargetGuard:
    """Runs requests to one target, for every database that uses it."""

    def __init__(
        self, target: Target, breaker: CircuitBreaker, rate: RateLimiter | None, observer: Observer
    ) -> None:
        self.breaker = breaker
        self.latency: float | None = None
        self.last_error = ""
        self.last_outcome_at = float("-inf")
        """When a request last showed the target to be well or failing."""
        self._target = target
        self._rate = rate
        self._observer = observer
        self._slots = asyncio.Semaphore(target.connections)
        self._silent_since: float | None = None
        self._hangs_on_fetch = False

    async def run(
        self,
        operation: str,
        request: Callable[[], Awaitable[T]],
        blame: Blame | None = None,
        delivered: Callable[[T], bool] | None = None,
    ) -> T:
        """Send a request in its turn.

        `blame` may excuse an error from counting as a failure. `delivered` tells an answer with
        records from a bare count, which does not clear a target that hangs on fetches.
        """
        now = monotonic()
        allowed = self._target.timeout
        ends = now + allowed
        if (deadline := current_deadline()) is not None and deadline.at < ends:
            ends, allowed = deadline.at, min(allowed, deadline.seconds)
        try:
            queued = await self._acquire((ends - now) * _WAITING_SHARE)
        except (TargetSkipped, Throttled) as refusal:
            outcome = "throttled" if isinstance(refusal, Throttled) else "skipped"
            self._observer.target_request(self._target.name, operation, outcome, 0)
            raise
        trial = self.breaker.begin_trial()
        started = monotonic()
        paced = self._rate and PACE.set(Pace(self._rate, ends))
        try:
            async with asyncio.timeout(ends - started):
                answer = await request()
        except TimeoutError:
            counts_as_failure = self._had_enough_time(started, allowed, queued)
            whole = ends - now > allowed / 2
            when = f"in {allowed:g} s" if whole else "before the database's deadline"
            error: TarjomanError = TargetTimeout(f"no answer {when}")
        except Exception as raised:
            error = as_target_error(raised, self._target.name)
            counts_as_failure = not isinstance(error, RequestError) and (
                blame is None or blame(error)
            )
        else:
            self._answered(operation, started)
            if not self._hangs_on_fetch or delivered is None or delivered(answer):
                self._recovered()
            return answer
        finally:
            self._slots.release()
            if paced:
                PACE.reset(paced)
            if trial:
                self.breaker.end_trial()
        seconds = monotonic() - started
        self._observer.target_request(self._target.name, operation, status_of(error), seconds)
        if counts_as_failure:
            self._failed(operation, error)
        raise error

    def announce(self) -> None:
        self._observer.target_health(
            self._target.name, not self.breaker.consecutive_failures, self.breaker.state
        )

    async def _acquire(self, max_wait_seconds: float) -> bool:
        """Take a place in the pool, and say whether that meant waiting."""
        self._check_breaker()
        if max_wait_seconds <= 0:
            raise Throttled("the database's deadline passed before it could be asked")
        if self._rate is None and not self._slots.locked():
            await self._slots.acquire()
            return False
        began = monotonic()
        try:
            async with asyncio.timeout(max_wait_seconds):
                await self._slots.acquire()
        except TimeoutError:
            busy = f"not asked: its {self._target.connections} connections stayed busy"
            raise Throttled(busy) from None
        try:
            self._check_breaker()
            if self._rate and not await self._rate.admit(began + max_wait_seconds):
                raise Throttled("not asked: its rate allows no further request in time")
            self._check_breaker()
        except BaseException:
            self._slots.release()
            raise
        return monotonic() - began > max_wait_seconds * _NO_WAIT_SHARE

    def _check_breaker(self) -> None:
        if self.breaker.refuses:
            consecutive_failures = self.breaker.consecutive_failures
            raise TargetSkipped(
                f"not asked after {consecutive_failures} failures in a row: {self.last_error}"
            )

    def _had_enough_time(self, started: float, allowed: float, queued: bool) -> bool:
        """Whether a timeout is the target's doing, and not that of our queue or of a late start.

        Silence is counted from the first request left unanswered, or a queue that leaves each
        request only a moment would keep the breaker closed on a target that hangs.
        """
        if self._silent_since is None:
            self._silent_since = started
        return monotonic() - self._silent_since >= allowed * (0.95 if queued else 0.5)

    def _answered(self, operation: str, started: float) -> None:
        self._silent_since = None
        seconds = monotonic() - started
        mean = seconds if self.latency is None else self.latency
        self.latency = mean + (seconds - mean) * _NEWEST_WEIGHT
        self._observer.target_request(self._target.name, operation, "ok", seconds)

    def _recovered(self) -> None:
        self.last_outcome_at = monotonic()
        if self.breaker.consecutive_failures:
            self._hangs_on_fetch = False
            self.breaker.succeeded()
            self.announce()

    def _failed(self, operation: str, error: TarjomanError) -> None:
        self.last_error, self.last_outcome_at = str(error), monotonic()
        self._hangs_on_fetch = operation == "fetch" and isinstance(error, TargetTimeout)
        self.breaker.failed()
        self.announce()
