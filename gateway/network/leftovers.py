"""Frees what large HTTP requests leave behind, once there have been enough of them.

yarl and aiohttp cache the latest URLs and content types, and a failed request's frames wait for the
garbage collector. Both count objects and not bytes, so a few hundred requests of 1 MB would stay in
memory. Neither library has a public way to empty its caches, so they are found by what they are.
"""

import functools
import gc
import sys
from collections.abc import Callable

from crosswalks.limits import MIB

_MOST_BYTES = 8 * MIB
_bytes = 0


def add(size: int) -> None:
    """Note that a request of this size is done with."""
    global _bytes
    _bytes += size
    if _bytes > _MOST_BYTES:
        _bytes = 0
        for clear in _clearers():
            clear()
        gc.collect()


@functools.cache
def _clearers() -> list[Callable[[], None]]:
    modules = [
        module
        for name, module in list(sys.modules.items())
        if name.startswith("yarl.") or name == "aiohttp.helpers"
    ]
    values = [value for module in modules for value in vars(module).values()]
    return [value.cache_clear for value in values if hasattr(value, "cache_info")]
