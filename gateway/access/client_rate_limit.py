"""A rate for each client, in a table of fixed size that all workers share."""

import ipaddress
import mmap
from time import monotonic

_SLOTS = 1 << 16
_PROBES = 8


class RateTable:
    """For each key, the time at which its allowance will be whole again.

    The table is anonymous shared memory, so processes forked after it is made count together.
    They take no lock: two that meet on one key can let one extra request through.
    """

    def __init__(self, slots: int = _SLOTS) -> None:
        self._keys = memoryview(mmap.mmap(-1, slots * 8)).cast("q")
        self._whole_at = memoryview(mmap.mmap(-1, slots * 8)).cast("d")

    def admit(self, key: str, rate: float, cost: int = 1) -> bool:
        """Take from an allowance that holds a second's worth, and at least one request."""
        now = monotonic()
        slot = self._slot(hash(key), now)
        whole_at = max(self._whole_at[slot], now)
        if whole_at - now > (max(rate, 1) - 1) / rate + 1e-6:
            return False
        self._whole_at[slot] = whole_at + cost / rate
        return True

    def _slot(self, key: int, now: float) -> int:
        """The key's slot, or else a rested one. In a crowded table, keys share an allowance."""
        slots = [(key + step) % len(self._keys) for step in range(_PROBES)]
        for slot in slots:
            if self._keys[slot] == key:
                return slot
        for slot in slots:
            if self._whole_at[slot] <= now:
                self._keys[slot] = key
                return slot
        return slots[0]


def address_key(address: str) -> str:
    """One IPv6 site has a whole /64 to choose its addresses from, so it counts as one."""
    if ":" not in address:
        return address
    return ipaddress.IPv6Address(address).packed[:8].hex()
