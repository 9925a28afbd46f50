"""Every request to a target goes through its guard, which protects each side from the other.

A request is refused at once if the circuit breaker is open, or if the target has asked for a pause.
Otherwise it waits for its turn in the queue, and is then sent with a timeout. The outcome goes to
the metrics, and to `Health`, which decides whether it counts against the target.
"""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from math import ceil
from time import monotonic
from typing import TypeVar

from adapters.pace import PACE
from adapters.target import Target, TargetBusy
from crosswalks.errors import TargetSkipped, TargetTimeout, TarjomanError
from gateway.settings import TargetSettings
from gateway.targets.check_search import CheckSearch
from gateway.targets.deadline import current_deadline
from gateway.targets.failures import Paused, Throttled, as_target_error, status_of
from gateway.targets.health import Health
from gateway.targets.observer import Observer
from gateway.targets.rate_limit import Pace
from gateway.targets.request_queue import RequestQueue, Turn

T = TypeVar("T")

LONGEST_PAUSE_SECONDS = 300


def time_left(timeout: float) -> tuple[float, float]:
    """The seconds that a request begun now has, and those that it would have had at the outset."""
    if (deadline := current_deadline()) is None:
        return timeout, timeout
    return min(timeout, deadline.at - monotonic()), min(timeout, deadline.seconds)


class TargetGuard:
    """Runs requests to one address of a target, for every database that uses it.

    `mirror` is the address's number, where the target has several.
    """

    def __init__(
        self,
        target: Target,
        settings: TargetSettings,
        queue: RequestQueue,
        check: CheckSearch,
        observer: Observer,
        on_change: Callable[[], None],
        mirror: int | None,
    ) -> None:
        self.queue, self.check = queue, check
        self.health = Health(
            settings, target.is_file, partial(check.run, self._send_check), on_change
        )
        self._target, self._observer, self._mirror = target, observer, mirror
        self._default_pause = settings.breaker_seconds

    async def run(self, operation: str, request: Callable[[], Awaitable[T]]) -> T:
        """Send a request in its turn. Raises `Throttled` or `TargetSkipped` if it is not served."""
        left, allowed = time_left(self._target.timeout)
        turn = Turn(operation, monotonic() + left)
        is_late = left < allowed / 2

        def may_send() -> None:
            self._check_breaker()
            self._check_pause()
            # A request with most of its time is always tried, or a wrong estimate would last.
            if is_late and left <= self.queue.latency[operation].usual().mean:
                raise Throttled("not asked: the database's deadline leaves it too little time")

        await self._enter(turn, may_send)
        trial = self.health.breaker.begin_trial()
        when = "before the database's deadline" if is_late else f"in {allowed:g} s"
        try:
            answer = await self._send(turn, request, when)
        except TarjomanError as error:
            self.health.failed(operation, error)
            raise
        finally:
            if trial:
                self.health.breaker.end_trial()
        self.health.answered()
        return answer

    def delivered(self, has_records: bool) -> None:
        """Note how a request for counted records ended."""
        self._observer.target_delivery(self._target.name, has_records)
        self.health.delivered(has_records)

    async def _send_check(self, request: Callable[[], Awaitable[T]]) -> T:
        """A check passes an open breaker, and has the whole timeout however long it has waited."""
        timeout = self._target.timeout
        turn = Turn("check", monotonic() + 3 * timeout)
        await self._enter(turn, self._check_pause)
        turn.ends = monotonic() + timeout
        return await self._send(turn, request, f"in {timeout:g} s")

    async def _enter(self, turn: Turn, may_send: Callable[[], None]) -> None:
        try:
            await self.queue.enter(turn, may_send)
        except TarjomanError as refusal:
            self._observe(turn.operation, refusal, 0)
            raise

    async def _send(self, turn: Turn, request: Callable[[], Awaitable[T]], when: str) -> T:
        queue, started = self.queue, monotonic()
        paced = queue.rate and PACE.set(Pace(queue.rate, turn.ends))
        try:
            async with asyncio.timeout(turn.ends - started):
                answer = await request()
        except TimeoutError:
            error: TarjomanError = TargetTimeout(f"no answer {when}")
        except TargetBusy as busy:
            error = self._pause(busy)
        except Exception as raised:
            error = as_target_error(raised, self._target.name)
        else:
            seconds = monotonic() - started
            queue.latency[turn.operation].record(turn.client, seconds)
            self._observe(turn.operation, None, seconds)
            return answer
        finally:
            queue.leave(turn)
            if paced:
                PACE.reset(paced)
        self._observe(turn.operation, error, monotonic() - started)
        raise error

    def _pause(self, busy: TargetBusy) -> Paused:
        asked = self._default_pause if busy.seconds is None else busy.seconds
        seconds = min(asked, LONGEST_PAUSE_SECONDS)
        if self.queue.paused_until <= monotonic():
            self.health.paused(busy)
        self.queue.paused_until = max(self.queue.paused_until, monotonic() + seconds)
        return Paused(f"{busy}, and is left alone for {ceil(seconds)} s")

    def _check_pause(self) -> None:
        if (seconds := self.queue.paused_until - monotonic()) > 0:
            raise Paused(f"not asked: it wants to be left alone for {ceil(seconds)} s more")

    def _check_breaker(self) -> None:
        if self.health.breaker.refuses:
            failures = self.health.breaker.consecutive_failures
            raise TargetSkipped(
                f"not asked after {failures} failures in a row: {self.health.last_error}"
            )

    def _observe(self, operation: str, error: TarjomanError | None, seconds: float) -> None:
        outcome = "ok"
        if error is not None:
            outcome = "throttled" if isinstance(error, Throttled) else status_of(error)
        self._observer.target_request(self._target.name, operation, outcome, seconds)
        if self._mirror is not None:
            self._observer.mirror_request(self._target.name, self._mirror, outcome)
