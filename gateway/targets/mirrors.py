"""One catalogue at several addresses."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_REQUIRED: ContextVar[str | None] = ContextVar("required_mirror", default=None)


@contextmanager
def on_mirror(mirror: str) -> Iterator[None]:
    """Send the searches made inside only to the mirror that a `ResultSet.mirror` names."""
    token = _REQUIRED.set(mirror)
    try:
        yield
    finally:
        _REQUIRED.reset(token)
