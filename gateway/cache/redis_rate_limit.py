"""One rate for a target across all replicas."""

from adapters.target import Target
from gateway.cache.redis_client import RedisClient, key_for, without_login
from gateway.targets.rate_limit import RateLimiter

_MICRO = 1_000_000
_LONGEST_WAIT = 86_400

# The key holds the time of the next free turn, in microseconds by Redis's own clock.
_RESERVE = """
local interval, patience = tonumber(ARGV[1]), tonumber(ARGV[2])
local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]
local wait = math.max((tonumber(redis.pcall('GET', KEYS[1])) or 0) - now, 0)
local life = redis.call('PTTL', KEYS[1])
if life < 0 or not (wait <= life * 1000) then wait = 0 end
if wait > patience then return -1 end
local lasts = math.ceil((wait + interval) / 1000) + 1000
redis.call('SET', KEYS[1], string.format('%.0f', now + wait + interval), 'PX', lasts)
return wait
"""


class RedisRateLimiter(RateLimiter):
    """Without Redis, each of `workers` processes keeps to its own share of the rate."""

    def __init__(
        self, redis_client: RedisClient, target: Target, per_second: float, workers: int
    ) -> None:
        super().__init__(per_second / workers)
        self._redis_client = redis_client
        self._key = key_for("rate", target.name, without_login(target.url))
        self._microseconds = round(_MICRO / per_second)

    async def reserve(self, max_wait_seconds: float) -> float | None:
        limit = round(min(max_wait_seconds, _LONGEST_WAIT) * _MICRO)
        wait = await self._redis_client.script(_RESERVE, [self._key], self._microseconds, limit)
        if not isinstance(wait, int):
            return await super().reserve(max_wait_seconds)
        return None if wait < 0 else wait / _MICRO
