"""The records in memory, bounded in bytes. The least recently used result sheds its own first.

A result grows after it is stored, as more records are fetched and as the servers render them.
So an entry that has been read is weighed again once a few more hits have been served, by when
its reader has done with it. The first page of a new entry starts no weighing, which would drop
the summaries that its facets are about to read.
"""

from collections import OrderedDict
from time import monotonic
from typing import NamedTuple, Protocol

_HITS_BEFORE_WEIGHING = 50


class Entry(Protocol):
    def weigh(self) -> int:
        """Shrink what can be shrunk, and give the bytes that are left."""

    def shed(self) -> None:
        """Let go of the records."""


class _Slot(NamedTuple):
    weight: int
    expires: float


class WeightedLru:
    """An entry also goes when it has not been read for `idle_seconds`."""

    def __init__(self, capacity: int, idle_seconds: float) -> None:
        self.capacity, self.idle_seconds = capacity, idle_seconds
        self._weight = 0
        self._entries: OrderedDict[Entry, _Slot] = OrderedDict()
        self._read: OrderedDict[Entry, int] = OrderedDict()
        self._hits_read = 0
        self._just_added: Entry | None = None

    def was_read(self, entry: Entry, hits: int) -> None:
        """Make an entry the newest, adding it if need be."""
        is_new = entry is self._just_added
        self._just_added = None if entry in self._entries else entry
        while self._hits_read > _HITS_BEFORE_WEIGHING and not is_new:
            earlier, count = self._read.popitem(last=False)
            self._hits_read -= count
            self.reweigh(earlier)
        slot = self._entries.pop(entry, None)
        self._entries[entry] = _Slot(slot.weight if slot else 0, monotonic() + self.idle_seconds)
        hits = max(hits, 1)
        self._read[entry] = self._read.get(entry, 0) + hits
        self._hits_read += hits

    def reweigh(self, entry: Entry) -> None:
        if (slot := self._entries.get(entry)) is None:
            return
        weight = entry.weigh()
        if weight > self.capacity // 2:  # one result must not push out all the others
            entry.shed()
            weight = entry.weigh()
        self._weight += weight - slot.weight
        self._entries[entry] = _Slot(weight, slot.expires)
        now = monotonic()
        while self._entries:
            oldest, slot = next(iter(self._entries.items()))
            if self._weight <= self.capacity and slot.expires > now:
                break
            self._drop(oldest)

    def clear(self) -> None:
        self._just_added = None
        for entry in list(self._entries):
            self._drop(entry)

    def _drop(self, entry: Entry) -> None:
        self._weight -= self._entries.pop(entry).weight
        self._hits_read -= self._read.pop(entry, 0)
        entry.shed()
