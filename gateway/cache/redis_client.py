"""The optional connection to Redis. A call that fails or is slow returns `None`."""

import asyncio
import hashlib
import logging
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from crosswalks.errors import TarjomanError
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.observer import Observer

MAX_WAIT_SECONDS = 0.3
"""The seconds that a request may lose to Redis."""
RETRY_SECONDS = 3.0
_CONNECTIONS = 32
_PREFIX = "tarjoman:1"

_log = logging.getLogger("tarjoman.redis")


def key_for(kind: str, *parts: str) -> str:
    """A key that shows neither a query nor an address."""
    digest = hashlib.sha256("\0".join(parts).encode(errors="surrogatepass")).hexdigest()
    return f"{_PREFIX}:{kind}:{digest}"


def without_login(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


class RedisClient:
    """After a failure it is left alone for a while, so that requests do not wait on it in turn."""

    def __init__(self, url: str, observer: Observer) -> None:
        try:
            from redis import asyncio as redis
        except ImportError:
            raise TarjomanError(
                "cache.redis is set, but the redis extra is not installed:"
                " pip install 'tarjoman[redis]'"
            ) from None
        try:
            pool = redis.BlockingConnectionPool.from_url(
                url, max_connections=_CONNECTIONS, protocol=2
            )
        except ValueError:
            raise TarjomanError("cache.redis is not a redis://, rediss:// or unix:// URL") from None
        self._client: Any = redis.Redis.from_pool(pool)
        self._observer = observer
        self._breaker = CircuitBreaker(1, RETRY_SECONDS)
        self._up: bool | None = None
        self._users = 0

    async def script(self, source: str, key: str, *arguments: str | bytes | int) -> Any:
        """Run a Lua script on one key. `None` also stands for any failure."""
        if self._breaker.refuses:
            return None
        trial = self._breaker.begin_trial()
        try:
            async with asyncio.timeout(MAX_WAIT_SECONDS):
                answer = await self._client.eval(source, 1, key, *arguments)
        except Exception as error:  # whatever goes wrong there, the gateway can do without it
            self._breaker.failed()
            self._tell(False, type(error).__name__)
            return None
        finally:
            if trial:
                self._breaker.end_trial()
        self._breaker.succeeded()
        self._tell(True)
        return answer

    def hold(self) -> None:
        self._users += 1

    async def release(self) -> None:
        self._users -= 1
        if not self._users:
            # An open breaker makes the result sets that outlive this client do without Redis.
            self._breaker = CircuitBreaker(0, float("inf"))
            with suppress(Exception):
                await asyncio.wait_for(self._client.aclose(), MAX_WAIT_SECONDS)

    def _tell(self, up: bool, cause: str = "") -> None:
        if up is self._up:
            return
        if not up:
            _log.warning("Redis is not answering (%s); carrying on without it", cause)
        elif self._up is not None:
            _log.warning("Redis is answering again")
        self._up = up
        self._observer.redis_health(up)
