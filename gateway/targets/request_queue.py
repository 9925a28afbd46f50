"""The requests that wait for one of a target's connections, and for its rate.

Clients take turns, so one with many requests delays only itself. Fetches go before searches, since
a result that has been counted should be delivered before another is begun.

Under overload a plain queue grows until every request is sent with too little time left, and all
of them time out. Here a request must begin while it still has the time that the target usually
needs. A search that cannot expect to is refused at once, and so the target stays fully used.
A burst may fill the queue, but a lasting overload only half of it: with that margin the searches
that are let in do get their turn.
"""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from math import inf
from operator import itemgetter
from time import monotonic

from gateway.targets.deadline import current_patience
from gateway.targets.failures import Throttled
from gateway.targets.latency import Latency
from gateway.targets.rate_limit import RateLimiter

CLIENT: ContextVar[str] = ContextVar("client", default="")
"""Whose request this is: a login, or else an address."""

MOST_WAITING = 4096
_WAITING_SHARE = 0.75  # of a request's time, at most
_FETCHES_IN_A_ROW = 4  # then a search has a turn
_SECONDS_BETWEEN_SWEEPS = 0.1


class Turn:
    """One request's place in the queue, and then its use of a connection."""

    __slots__ = ("client", "ends", "entered", "granted", "operation", "patience", "started")
    granted: "asyncio.Future[Throttled | None]"

    def __init__(self, operation: str, ends: float) -> None:
        self.operation, self.ends = operation, ends
        self.client, self.patience = CLIENT.get(), current_patience()
        self.entered = self.started = monotonic()


class _RoundRobin:
    """A line for each client. The next request is the first of the line longest without a turn."""

    def __init__(self) -> None:
        self.size = 0
        self._lines: dict[str, deque[Turn]] = {}

    def __iter__(self) -> Iterator[Turn]:
        """The requests in the order in which they would be served."""
        places = [each for line in self._lines.values() for each in enumerate(line)]
        return (turn for _, turn in sorted(places, key=itemgetter(0)))

    def ahead_of_new(self, client: str) -> int:
        rounds = len(self._lines.get(client, ())) + 1
        return sum(min(len(line), rounds) for line in self._lines.values())

    def last_of_longest(self) -> Turn:
        return max(self._lines.values(), key=len)[-1]

    def add(self, turn: Turn) -> None:
        self._lines.setdefault(turn.client, deque()).append(turn)
        self.size += 1

    def pop(self) -> Turn:
        client = next(iter(self._lines))
        line = self._lines.pop(client)
        if len(line) > 1:
            self._lines[client] = line
        self.size -= 1
        return line.popleft()

    def discard(self, turn: Turn) -> None:
        if turn in (line := self._lines.get(turn.client, deque())):
            line.remove(turn)
            self.size -= 1
            if not line:
                del self._lines[turn.client]


class RequestQueue:
    """It belongs to an address and outlives reloads, so old and new requests share its limits."""

    def __init__(self, connections: int, rate: RateLimiter | None) -> None:
        self.connections, self.rate = connections, rate
        self.latency: defaultdict[str, Latency] = defaultdict(Latency)
        """For each operation."""
        self.paused_until = -inf
        """The target has asked to be left alone until then."""
        self._searches, self._fetches = _RoundRobin(), _RoundRobin()
        self._fetches_in_a_row = 0
        self._running: set[Turn] = set()
        self._awaiting_rate: Turn | None = None
        """Only one at a time books a turn of the rate, so operations under way go first."""
        self._swept_at = self._overloaded_at = -inf

    @property
    def waiting(self) -> int:
        return self._searches.size + self._fetches.size

    def configure(self, connections: int, rate: RateLimiter | None) -> None:
        if rate and self.rate:
            rate.follow(self.rate)
        self.connections, self.rate = connections, rate
        self._dispatch()

    async def enter(self, turn: Turn, may_send: Callable[[], None]) -> None:
        """Return when a request may be sent; `leave` must follow. Raises `Throttled`.

        `may_send` is called before and after each wait, and may raise too.
        """
        may_send()
        try:
            if self.waiting or not self._has_room():
                await self._wait(turn)
                may_send()
            else:
                self._start(turn)
            if self._awaiting_rate is turn:
                await self._wait_for_rate(turn)
                may_send()
        except BaseException:
            self._lane(turn).discard(turn)
            self.leave(turn)
            raise

    def leave(self, turn: Turn) -> None:
        self._running.discard(turn)
        if self._awaiting_rate is turn:
            self._awaiting_rate = None
        self._dispatch()
        if self._searches.size and monotonic() - self._swept_at > _SECONDS_BETWEEN_SWEEPS:
            self._sweep()

    def _lane(self, turn: Turn) -> _RoundRobin:
        return self._searches if turn.operation in ("search", "scan") else self._fetches

    def _has_room(self) -> bool:
        return len(self._running) < self.connections and self._awaiting_rate is None

    def _start(self, turn: Turn) -> None:
        turn.started = monotonic()
        self._running.add(turn)
        if self.rate:
            self._awaiting_rate = turn

    def _time_to_wait(self, turn: Turn) -> float:
        """The seconds for which a request may still wait."""
        needed = self.latency[turn.operation].usual().ample
        kept = max(needed, (turn.ends - turn.entered) * (1 - _WAITING_SHARE))
        wanted_until = turn.patience.ends if turn.patience else inf
        return min(turn.ends - kept, wanted_until - needed) - monotonic()

    async def _wait(self, turn: Turn) -> None:
        lane, seconds = self._lane(turn), self._time_to_wait(turn)
        if seconds <= 0 or (lane is self._searches and self._would_be_late(turn, seconds)):
            raise self._refusal()
        turn.granted = asyncio.get_running_loop().create_future()
        lane.add(turn)
        if self.waiting > MOST_WAITING:
            self._refuse((self._searches if self._searches.size else lane).last_of_longest())
        timer = asyncio.get_running_loop().call_later(seconds, self._refuse, turn)
        try:
            if refusal := await turn.granted:
                raise refusal
        finally:
            timer.cancel()

    async def _wait_for_rate(self, turn: Turn) -> None:
        wait = await self.rate.reserve(max(self._time_to_wait(turn), 0)) if self.rate else 0
        if wait is None:
            raise self._refusal()
        if wait:
            await asyncio.sleep(wait)
        turn.started, self._awaiting_rate = monotonic(), None
        self._dispatch()

    def _would_be_late(self, turn: Turn, seconds: float) -> bool:
        """Whether a new search, which may wait for `seconds`, is to be refused."""
        wait_behind = self._forecast()
        if self.waiting and turn.entered - self._overloaded_at < seconds:
            seconds /= 2
        if wait_behind(self._searches.size) <= seconds:  # spares a count over all the clients
            return False
        return wait_behind(self._searches.ahead_of_new(turn.client)) > seconds

    def _forecast(self) -> Callable[[int], float]:
        """Return a function from the number of searches ahead of one to its expected wait."""
        now, interval = monotonic(), self.rate.interval if self.rate else 0
        usual = {operation: each.usual().mean for operation, each in self.latency.items()}
        busy = (max(each.started + usual.get(each.operation, 0) - now, 0) for each in self._running)
        free_in = sorted([*busy, *[0.0] * (self.connections - len(self._running))])

        def wait_behind(searches: int) -> float:
            fetches = min(self._fetches.size, _FETCHES_IN_A_ROW * (searches + 1))
            ahead = searches + fetches
            work = searches * usual.get("search", 0) + fetches * usual.get("fetch", 0)
            rounds, connection = divmod(ahead, self.connections)
            by_connections = free_in[connection] + rounds * work / max(ahead, 1)
            return max(by_connections, (ahead + bool(self._awaiting_rate)) * interval)

        return wait_behind

    def _sweep(self) -> None:
        """Refuse the searches that others' turns, or a target that has slowed, have made late."""
        self._swept_at = monotonic()
        wait_behind, ahead = self._forecast(), 0
        for turn in self._searches:
            if wait_behind(ahead) > self._time_to_wait(turn):
                self._refuse(turn)
            else:
                ahead += 1

    def _dispatch(self) -> None:
        while self.waiting and self._has_room():
            fetches_first = self._fetches.size and self._fetches_in_a_row < _FETCHES_IN_A_ROW
            if fetches_first or not self._searches.size:
                turn, self._fetches_in_a_row = self._fetches.pop(), self._fetches_in_a_row + 1
            else:
                turn, self._fetches_in_a_row = self._searches.pop(), 0
            if self._time_to_wait(turn) < 0:
                self._refuse(turn)
            elif not turn.granted.done():  # as it is when its request has just been cancelled
                self._start(turn)
                turn.granted.set_result(None)

    def _refuse(self, turn: Turn) -> None:
        self._lane(turn).discard(turn)
        if not turn.granted.done():
            turn.granted.set_result(self._refusal())

    def _refusal(self) -> Throttled:
        self._overloaded_at = monotonic()
        if self._awaiting_rate:
            return Throttled("not asked: its rate allows no further request in time")
        return Throttled(f"not asked: its {self.connections} connections are too busy")
