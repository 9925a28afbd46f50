"""Tells a file catalogue why it is being opened, which decides what state of its file it serves.

The workers of one gateway must all serve the same state. So a file is read only at the gateway's
start and at a reload. A worker that starts later takes the index that the others have.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Literal, NamedTuple


class Opening(NamedTuple):
    occasion: Literal["start", "join", "other"] = "other"
    """`start` is the gateway's, and `join` that of any worker after the first."""
    shared_folder: Path | None = None
    """Where the workers keep indexes for each other."""


_CURRENT: ContextVar[Opening | None] = ContextVar("opening", default=None)


def current() -> Opening:
    return _CURRENT.get() or Opening()


@contextlib.contextmanager
def during(opening: Opening) -> Iterator[None]:
    token = _CURRENT.set(opening)
    try:
        yield
    finally:
        _CURRENT.reset(token)
