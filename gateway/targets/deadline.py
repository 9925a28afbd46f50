"""The time left to the request in hand.

It travels in the context, so that the catalogues between a federation and a target need not
know of it, and each request to a target needs only one timer.
"""

from contextvars import ContextVar
from time import monotonic

_RESERVED_SHARE, _LONGEST_RESERVE = 0.1, 0.5


class Deadline:
    """A context manager that bounds every request to a target made inside it."""

    __slots__ = ("_end", "_token", "at", "seconds")

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.at = self._end = monotonic() + seconds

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


_CURRENT: ContextVar[Deadline | None] = ContextVar("deadline", default=None)
current_deadline = _CURRENT.get
