"""A cache for functions of a short text. Catalogues repeat the same few codes and phrases.

All its uses together save 2% to 3% of the CPU time of `tarjoman convert`.
"""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

_Result = TypeVar("_Result")

MAX_TEXT_LENGTH = 300
MAX_ENTRIES = 2048


def memoized(function: Callable[[str], _Result]) -> Callable[[str], _Result]:
    """Cache the results. A long text is not kept, so that the cache is bounded in bytes too."""
    cached = lru_cache(maxsize=MAX_ENTRIES)(function)

    @wraps(function)
    def wrapper(text: str) -> _Result:
        return cached(text) if len(text) <= MAX_TEXT_LENGTH else function(text)

    return wrapper
