"""Result sets in memory, bounded in bytes; the least recently used goes first.

A result grows after it is stored, as more records are fetched and as the servers render them.
So an entry that has been read is weighed again once a few more hits have been served, by when
its reader has done with it.
"""

from collections import OrderedDict
from collections.abc import Hashable
from time import monotonic
from typing import Protocol

_HITS_BEFORE_WEIGHING = 50


class Entry(Protocol):
    key: Hashable
    weight: int
    expires: float

    def weigh(self) -> int:
        """Shrink what can be shrunk, and give the bytes that are left."""


class WeightedLru:
    def __init__(self, capacity: int) -> None:
        self.weight = 0
        self._capacity = capacity
        self._entries: OrderedDict[Hashable, Entry] = OrderedDict()
        self._read: OrderedDict[Entry, int] = OrderedDict()
        self._hits_read = 0

    def get(self, key: Hashable) -> Entry | None:
        entry = self._entries.get(key)
        if entry is None:
            return None
        if entry.expires <= monotonic():
            self._drop(entry)
            return None
        self._entries.move_to_end(key)
        return entry

    def put(self, entry: Entry) -> None:
        if (old := self._entries.get(entry.key)) is not None:
            self._drop(old)
        self._entries[entry.key] = entry
        self.weight += entry.weight
        self._evict(entry)

    def was_read(self, entry: Entry, hits: int) -> None:
        while self._hits_read > _HITS_BEFORE_WEIGHING:
            earlier, count = self._read.popitem(last=False)
            self._hits_read -= count
            self.reweigh(earlier)
        if self._entries.get(entry.key) is entry:
            self._read[entry] = self._read.get(entry, 0) + hits
            self._hits_read += hits

    def reweigh(self, entry: Entry) -> None:
        if self._entries.get(entry.key) is entry:
            weight = entry.weigh()
            self.weight += weight - entry.weight
            entry.weight = weight
            self._evict(entry)

    def clear(self) -> None:
        self._entries.clear()
        self._read.clear()
        self.weight = self._hits_read = 0

    def _evict(self, grown: Entry) -> None:
        if grown.weight > self._capacity // 2:  # one result must not push out all the others
            self._drop(grown)
        now = monotonic()
        while self._entries:
            oldest = next(iter(self._entries.values()))
            if self.weight <= self._capacity and oldest.expires > now:
                break
            self._drop(oldest)

    def _drop(self, entry: Entry) -> None:
        del self._entries[entry.key]
        self.weight -= entry.weight
        self._hits_read -= self._read.pop(entry, 0)
