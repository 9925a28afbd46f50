"""The optional connection to Redis. A call that fails or is slow returns `None`."""

import asyncio
import hashlib
import logging
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import Any
from urllib.parse import urlsplit

from crosswalks.errors import TarjomanError
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.deadline import Deadline, current_deadline
from gateway.targets.observer import Observer

MAX_WAIT_SECONDS = 0.3
"""The seconds that a request may lose to Redis, over all its calls."""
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
        self._last_seconds = 0.0

    async def script(self, source: str, keys: Sequence[str], *arguments: str | bytes | int) -> Any:
        """Run a Lua script. `None` also stands for any failure."""
        deadline = current_deadline()
        request = deadline.outermost if deadline else Deadline(MAX_WAIT_SECONDS)
        waited, began = request.redis_seconds, monotonic()
        if self._breaker.refuses or waited >= MAX_WAIT_SECONDS:
            return None
        trial = self._breaker.begin_trial()
        try:
            async with asyncio.timeout(MAX_WAIT_SECONDS - waited):
                answer = await self._client.eval(source, len(keys), *keys, *arguments)
        except Exception as error:  # whatever goes wrong there, the gateway can do without it
            # A request of many quick calls can also use up its allowance, which is no fault.
            is_slow = max(monotonic() - began, self._last_seconds) > MAX_WAIT_SECONDS / 4
            if is_slow or not isinstance(error, TimeoutError):
                self._breaker.failed()
                self._tell(False, type(error).__name__)
            return None
        finally:
            self._last_seconds = monotonic() - began
            # Calls that run at the same time cost the request only the longest of them.
            request.redis_seconds = max(request.redis_seconds, waited + self._last_seconds)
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
