"""The time left to the request in hand.

It travels in the context, so that the catalogues between a federation and a target need not
know of it, and each request to a target needs only one timer.
"""

from contextvars import ContextVar
from time import monotonic

_LONGEST_GRACE = 2.0


class Deadline:
    """A context manager that bounds every request to a target made inside it."""

    __slots__ = ("_token", "at", "seconds")

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.at = monotonic() + seconds

    def allow_grace(self) -> None:
        """Leave time to fill the page from those who answered, if a silent target used it all."""
        self.at = max(self.at, monotonic() + min(self.seconds / 2, _LONGEST_GRACE))

    def __enter__(self) -> "Deadline":
        self._token = _CURRENT.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _CURRENT.reset(self._token)


_CURRENT: ContextVar[Deadline | None] = ContextVar("deadline", default=None)
current_deadline = _CURRENT.get
