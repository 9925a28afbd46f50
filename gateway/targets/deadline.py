"""The time left to a client's request.

It travels in the context, so that the catalogues between a federation and a target need not
know of it, and each request to a target needs only one timer.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic

_RESERVED_SHARE, _LONGEST_RESERVE = 0.1, 0.5


class Deadline:
    """A context manager that bounds every request to a target made inside it.

    One that is made inside another ends no later than that one.
    """

    __slots__ = ("_end", "_outer", "_token", "at", "redis_seconds", "seconds")

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._outer = _CURRENT.get()
        self._end: float = monotonic() + seconds
        if self._outer is not None:
            self._end = min(self._end, self._outer._end)
        self.at = self._end
        self.redis_seconds = 0.0
        """How long the request has waited for Redis. Only the outermost deadline counts it."""

    @property
    def outermost(self) -> "Deadline":
        """The deadline that stands for the client's whole request."""
        return self if self._outer is None else self._outer.outermost

    def keep_reserve(self) -> None:
        """Stop waiting a little early, to fill the page in time from the targets that answered."""
        self.at = self._end - min(self.seconds * _RESERVED_SHARE, _LONGEST_RESERVE)

    def use_reserve(self) -> None:
        self.at = self._end

    def __enter__(self) -> "Deadline":
        self._token = _CURRENT.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _CURRENT.reset(self._token)
        del self._token


class Patience:
    """When a search stops waiting for its slower targets, which is known once one has hits.

    It cuts no request short, but one that is still queued is not sent if it would be too late.
    """

    def __init__(self) -> None:
        self.ends = inf

    def begin(self, seconds: float) -> None:
        self.ends = min(self.ends, monotonic() + seconds)

    @contextmanager
    def applied(self) -> Iterator[None]:
        token = _PATIENCE.set(self)
        try:
            yield
        finally:
            _PATIENCE.reset(token)


_CURRENT: ContextVar[Deadline | None] = ContextVar("deadline", default=None)
_PATIENCE: ContextVar[Patience | None] = ContextVar("patience", default=None)
current_deadline, current_patience = _CURRENT.get, _PATIENCE.get
