"""The admitted connections by address, so that no address can keep the others out.

While there is room, any address may hold any number of connections. When the gateway is full, a new
connection can evict one from the address that holds the most, if that address has far more than the
new one's.
"""

from collections.abc import Iterator

from gateway.access.client_rate_limit import address_key
from gateway.network.connection import Connection

_PROTECTED_SHARE = 0.1
"""An address with no more than this fraction of all the connections loses none."""


class ConnectionsByAddress:
    def __init__(self) -> None:
        self._keys: dict[Connection, str] = {}
        self._groups: dict[str, set[Connection]] = {}

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[Connection]:
        return iter(self._keys)

    def add(self, connection: Connection) -> None:
        key = self._keys[connection] = address_key(connection.address)
        self._groups.setdefault(key, set()).add(connection)

    def discard(self, connection: Connection) -> None:
        if (key := self._keys.pop(connection, None)) is not None:
            self._groups[key].remove(connection)
            if not self._groups[key]:
                del self._groups[key]

    def eviction_candidate(self, address: str) -> Connection | None:
        """Return the connection to close to make room for `address`, or `None` to refuse it."""
        largest = max(self._groups.values(), key=len, default=set())
        own = self._groups.get(address_key(address), ())
        if len(largest) <= max(2 * len(own) + 1, _PROTECTED_SHARE * len(self)):
            return None
        return min(largest, key=Connection.eviction_order)
