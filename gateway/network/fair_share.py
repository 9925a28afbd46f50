"""The admitted connections, by address, so that no address can keep the others out."""

from collections.abc import Iterator

from gateway.access.client_rate_limit import address_key
from gateway.network.connection import Connection

_SAFE_SHARE = 0.1
"""Of all the connections. An address that has no more than this is never made to give way."""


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
        """The idlest connection of the address with most, if that has far more than its share."""
        largest = max(self._groups.values(), key=len, default=set())
        own = self._groups.get(address_key(address), ())
        if len(largest) <= max(2 * len(own) + 1, _SAFE_SHARE * len(self)):
            return None
        return min(largest, key=Connection.claim)
