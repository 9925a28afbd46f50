"""Empties the caches in which yarl and aiohttp keep the latest URLs and content types.

They count entries and not bytes, so a few hundred requests of 1 MB would stay in memory for good.
Neither library has a public way to empty them, so they are found by what they are.
"""

import functools
import sys
from collections.abc import Callable


def clear() -> None:
    for clear_one in _clearers():
        clear_one()


@functools.cache
def _clearers() -> list[Callable[[], None]]:
    modules = [
        module
        for name, module in list(sys.modules.items())
        if name.startswith("yarl.") or name == "aiohttp.helpers"
    ]
    values = [value for module in modules for value in vars(module).values()]
    return [value.cache_clear for value in values if hasattr(value, "cache_info")]
