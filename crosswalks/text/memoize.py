"""A cache for functions of a short text. Catalogues repeat the same few codes and phrases."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import TypeVar

_Result = TypeVar("_Result")

LONGEST = 300
MOST = 2048


def memoized(function: Callable[[str], _Result]) -> Callable[[str], _Result]:
    """Cache the results. A long text is not kept, so that the cache is bounded in bytes too."""
    cached = lru_cache(maxsize=MOST)(function)

    @wraps(function)
    def recall(text: str) -> _Result:
        return cached(text) if len(text) <= LONGEST else function(text)

    return recall
