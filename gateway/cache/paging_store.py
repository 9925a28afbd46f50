"""Where snapshots and cursors are kept, so that the next page finds them wherever it lands.

A lone process keeps them in memory, and the workers of one gateway in a file that they share.
With Redis they go there too, for the other replicas. A store may forget: it never raises.
"""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Sequence
from time import monotonic
from typing import NamedTuple

MOST_BYTES = 16 * 1024 * 1024
_ITEM_BYTES = 350  # the key and Python's own objects


class Item(NamedTuple):
    key: str
    value: bytes | None
    """`None` deletes the key."""
    is_paged: bool = False
    """It belongs to a result that is read past its first page, so it is the last to be evicted."""


class PagingStore(ABC):
    seconds: float = 900
    """How long an item lasts."""

    @abstractmethod
    async def read(self, keys: Sequence[str]) -> list[bytes | None]: ...

    @abstractmethod
    async def write(self, items: Sequence[Item]) -> None: ...

    async def close(self) -> None:  # noqa: B027
        """Release its file or connection."""


class MemoryStore(PagingStore):
    """Paged results have room of their own, so no flood of first pages can push them out."""

    def __init__(self) -> None:
        self._unpaged, self._paged = _BoundedDict(), _BoundedDict()

    async def read(self, keys: Sequence[str]) -> list[bytes | None]:
        return [self._paged.get(key) or self._unpaged.get(key) for key in keys]

    async def write(self, items: Sequence[Item]) -> None:
        for key, value, is_paged in items:
            self._unpaged.remove(key)
            self._paged.remove(key)
            if value is not None:
                (self._paged if is_paged else self._unpaged).add(key, value, self.seconds)


class _BoundedDict:
    def __init__(self) -> None:
        self._values: OrderedDict[str, tuple[bytes, float]] = OrderedDict()
        self._bytes = 0

    def get(self, key: str) -> bytes | None:
        found = self._values.get(key)
        return found[0] if found and found[1] > monotonic() else None

    def add(self, key: str, value: bytes, seconds: float) -> None:
        now = monotonic()
        self._values[key] = value, now + seconds
        self._bytes += _ITEM_BYTES + len(value)
        while self._values:
            oldest, (_, expires) = next(iter(self._values.items()))
            if self._bytes <= MOST_BYTES and expires > now:
                break
            self.remove(oldest)

    def remove(self, key: str) -> None:
        if found := self._values.pop(key, None):
            self._bytes -= _ITEM_BYTES + len(found[0])
