"""Keeping to a target's rate limit when one operation takes several requests.

A search may need an Init first, and a page may need its search sent again. The code that enforces
the rate sets `PACE` around the operation, to a function that waits until the next request is
allowed. A client awaits that function before each request that it sends.
"""

from collections.abc import Awaitable, Callable
from contextvars import ContextVar

PACE: ContextVar[Callable[[], Awaitable[None]] | None] = ContextVar("pace", default=None)
