"""The paging store of several replicas."""

from collections.abc import Sequence

from gateway.cache.paging_store import Item, PagingStore
from gateway.cache.redis_client import RedisClient, key_for

_READ = "return redis.call('MGET', unpack(KEYS))"
_WRITE = """
for at, key in ipairs(KEYS) do redis.call('SET', key, ARGV[at + 1], 'PX', ARGV[1]) end
return 1
"""
_DELETED = b""  # a deleted item must hide the copy that a replica has of it


class RedisStore(PagingStore):
    """Every item also goes to `local`, which answers while Redis is away or has lost it."""

    def __init__(self, redis_client: RedisClient, local: PagingStore) -> None:
        self._redis_client, self._local = redis_client, local

    async def read(self, keys: Sequence[str]) -> list[bytes | None]:
        shared = await self._redis_client.script(_READ, _hashed(keys)) or [None] * len(keys)
        if None in shared:
            own = await self._local.read(keys)
            shared = [
                mine if value is None else value for value, mine in zip(shared, own, strict=True)
            ]
        return [value or None for value in shared]

    async def write(self, items: Sequence[Item]) -> None:
        if not items:
            return
        await self._local.write(items)
        keys, values = [item.key for item in items], [item.value or _DELETED for item in items]
        milliseconds = max(round(self._local.seconds * 1000), 1)
        await self._redis_client.script(_WRITE, _hashed(keys), milliseconds, *values)


def _hashed(keys: Sequence[str]) -> list[str]:
    return [key_for("paging", key) for key in keys]
