"""The one place that decides what counts against a target.

Only what shows that it is down or broken does. Few errors show that by themselves: a timeout may
come from a costly query, our own queue or a short deadline, and garbage or a dropped connection
from one odd character. Such an error is only a doubt. The gateway then makes a check search of its
own, which no client can spoil. If that fails too, the doubts count as failures and feed the circuit
breaker. If it is answered, or any other request is, they are dropped.

A target that counts records and delivers none, or that only ever asks for a pause, is shown as down
but is still asked.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextvars import Context
from enum import Enum, auto
from math import inf
from time import monotonic

from adapters.target import ConnectionDropped
from crosswalks.errors import (
    RequestError,
    ResultChanged,
    TargetSkipped,
    TargetTimeout,
    TargetUnreachable,
    TarjomanError,
)
from gateway.settings import TargetSettings
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.failures import Throttled

Check = Callable[[bool], Awaitable[bool | None]]
"""Is told whether to fetch its record in a request of its own. Raises if the target fails, and else
says whether the record came, or `None` if it found nothing."""

_MOST_DOUBLINGS = 3
_SECONDS_BETWEEN_CHECKS = 1
_IN_A_ROW = 3  # empty deliveries or pauses, before a target is shown as down


class Verdict(Enum):
    BLAMELESS = auto()
    DOUBT = auto()
    FAILURE = auto()


def verdict(error: TarjomanError, operation: str, is_file: bool) -> Verdict:
    """What an error says about the target."""
    if isinstance(error, RequestError | ResultChanged | Throttled | TargetSkipped):
        return Verdict.BLAMELESS
    if is_file and isinstance(error, TargetTimeout):  # it is this process that is busy
        return Verdict.BLAMELESS
    if operation in ("check", "known_item"):  # the query was our own
        return Verdict.FAILURE
    if isinstance(error, TargetUnreachable) and not isinstance(error, ConnectionDropped):
        return Verdict.FAILURE  # it never saw the query
    return Verdict.DOUBT


class Health:
    """The health of one address. `on_change` is called when `up` or the breaker may differ."""

    def __init__(
        self, settings: TargetSettings, is_file: bool, check: Check, on_change: Callable[[], None]
    ) -> None:
        self.breaker = CircuitBreaker(
            settings.breaker_failures, settings.breaker_seconds, _MOST_DOUBLINGS
        )
        self.last_error = ""
        self.last_outcome_at = -inf
        """When a request last showed the target to be well or failing."""
        self._is_file, self._check, self._on_change = is_file, check, on_change
        self._pause = min(_SECONDS_BETWEEN_CHECKS, settings.breaker_seconds)
        self._doubts = 0
        self._well_at = -inf
        self._has_failed_check = False
        self._hangs_on_fetch = False
        """A bare count then proves nothing."""
        self._empty_deliveries = self._pauses = 0
        self._check_got_no_record = False
        self._needs_check = self._is_closed = False
        self._checks: asyncio.Task[None] | None = None

    @property
    def up(self) -> bool:
        serves_nothing = self.delivers_nothing or self._pauses >= _IN_A_ROW
        return not self.breaker.consecutive_failures and not serves_nothing

    @property
    def is_suspect(self) -> bool:
        return bool(self._doubts or self.breaker.consecutive_failures)

    @property
    def delivers_nothing(self) -> bool:
        return self._check_got_no_record and self._empty_deliveries >= _IN_A_ROW

    def answered(self) -> None:
        if self._hangs_on_fetch:
            self.request_check()
        else:
            self._recovered()

    def delivered(self, has_records: bool) -> None:
        """Note how a request for counted records ended."""
        if has_records:
            was_down = self.delivers_nothing
            self._empty_deliveries, self._check_got_no_record = 0, False
            self._recovered()
            if was_down:
                self._on_change()
            return
        self._empty_deliveries += 1
        if not self._check_got_no_record:
            self.request_check()
        self._show_if_nothing_is_delivered()

    def paused(self, error: TarjomanError) -> None:
        """Note that the target has asked for a new pause."""
        self._pauses += 1
        if self._pauses >= _IN_A_ROW:
            self._count(error, failures=0)

    def failed(self, operation: str, error: TarjomanError) -> None:
        found = verdict(error, operation, self._is_file)
        if found is Verdict.BLAMELESS:
            return
        self._hangs_on_fetch = operation == "fetch" and isinstance(error, TargetTimeout)
        if found is Verdict.FAILURE:
            self._count(error, 1)
        elif self._has_failed_check or self.breaker.state != "closed":
            # It is known to be failing. Should it have come back, a check closes the breaker.
            self._count(error, 1)
            if self.breaker.state != "closed":
                self.request_check()
        else:
            self._doubts += 1
            self.request_check()

    async def close(self) -> None:
        self._is_closed = True
        if self._checks is not None:
            self._checks.cancel()
            await asyncio.wait([self._checks])

    def _recovered(self) -> None:
        self._well_at = self.last_outcome_at = monotonic()
        self._doubts, self._hangs_on_fetch, self._has_failed_check = 0, False, False
        self._needs_check = self._needs_check and self._empty_deliveries > 0
        if self.breaker.consecutive_failures or self._pauses:
            self._pauses = 0
            self.breaker.succeeded()
            self._on_change()

    def _count(self, error: TarjomanError, failures: int) -> None:
        self.last_error, self.last_outcome_at = str(error), monotonic()
        for _ in range(failures):
            self.breaker.failed()
        self._on_change()

    def _show_if_nothing_is_delivered(self) -> None:
        if self.delivers_nothing:
            self.last_error = "it counts records and delivers none"
            self._on_change()

    def request_check(self) -> None:
        """Have a check search made soon, in the background."""
        self._needs_check = True
        if not self._is_closed and (self._checks is None or self._checks.done()):
            # An empty context, since the client's deadline must not cut the check short.
            self._checks = asyncio.create_task(self._run_checks(), context=Context())

    async def _run_checks(self) -> None:
        while self._needs_check:
            await self._run_check()
            await asyncio.sleep(self._pause)

    async def _run_check(self) -> None:
        began = monotonic()
        try:
            got_record = await self._check(self._hangs_on_fetch)
        except TarjomanError as error:
            if isinstance(error, Throttled) or self._well_at > began:
                return  # it settled nothing
            self._needs_check = False
            if verdict(error, "check", self._is_file) is Verdict.FAILURE:
                doubts, self._doubts, self._has_failed_check = self._doubts, 0, True
                self._count(error, doubts or int(self.breaker.state == "half-open"))
            return
        self._needs_check = False
        if got_record:
            self.delivered(has_records=True)
        else:
            self._check_got_no_record |= got_record is False
            self._recovered()
            self._show_if_nothing_is_delivered()
