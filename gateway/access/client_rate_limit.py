"""Rate limits for clients, in a table of fixed size that all workers share.

This is the generic cell rate algorithm, a token bucket that needs one number for each key: the time
at which the bucket will be full again. Each request moves that time on by `1 / rate`, and a request
is refused while the time is too far ahead. A key whose time has passed needs no entry, so its slot
can be reused and the table never grows.
"""

import ipaddress
import mmap
from time import monotonic

_SLOTS = 1 << 16
_PROBES = 8


class RateTable:
    """A hash table from a key to the time at which its bucket is full again.

    The table is anonymous shared memory, so processes forked after it is made count together. They
    take no lock: two that update one key at once can let one extra request through.
    """

    def __init__(self, slots: int = _SLOTS) -> None:
        self._keys = memoryview(mmap.mmap(-1, slots * 8)).cast("q")
        self._full_at = memoryview(mmap.mmap(-1, slots * 8)).cast("d")

    def admit(self, key: str, rate: float, cost: int = 1) -> bool:
        """Return whether a request is within the key's rate, and if so take `cost` tokens.

        The bucket holds one second's worth of tokens, and at least one.
        """
        now = monotonic()
        slot = self._slot(hash(key), now)
        full_at = max(self._full_at[slot], now)
        if full_at - now > (max(rate, 1) - 1) / rate + 1e-6:
            return False
        self._full_at[slot] = full_at + cost / rate
        return True

    def _slot(self, key: int, now: float) -> int:
        """Return the key's slot, or claim an expired one. If none is free, keys share a bucket."""
        slots = [(key + step) % len(self._keys) for step in range(_PROBES)]
        for slot in slots:
            if self._keys[slot] == key:
                return slot
        for slot in slots:
            if self._full_at[slot] <= now:
                self._keys[slot] = key
                return slot
        return slots[0]


def address_key(address: str) -> str:
    """Return the key that limits count an address under: for IPv6 its /64, which is one site."""
    if ":" not in address:
        return address
    return ipaddress.IPv6Address(address).packed[:8].hex()
