"""Keeping a target's rate when one operation takes several requests.

A search may need an Init first, a page may need its search again. Whoever keeps the rate sets a
pace around the operation, and a client awaits it before each request that it sends.
"""

from collections.abc import Awaitable, Callable
from contextvars import ContextVar

PACE: ContextVar[Callable[[], Awaitable[None]] | None] = ContextVar("pace", default=None)
