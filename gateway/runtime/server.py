"""One process of the gateway: its listeners, its HTTP routes and its periodic work.

The main address serves Z39.50, SRU and the search page. Any HTTP path but the few built-in ones
names an SRU database. The metrics and the status page are there too, unless `admin_listen` gives
them an address of their own.
"""

import asyncio
import functools
from collections.abc import Sequence
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING

from aiohttp import web

from adapters.embedded import opening
from adapters.embedded.opening import Opening
from adapters.sru.server import SruServer
from gateway.access.client_rate_limit import RateTable
from gateway.config.warnings import warnings
from gateway.databases.gateway import Gateway
from gateway.network import sockets
from gateway.network.listener import Listener
from gateway.observability import metrics
from gateway.observability.logs import Log
from gateway.settings import Settings

if TYPE_CHECKING:
    from gateway.web.pages import Pages
    from gateway.web.suggestion import Suggestion

_TICK_SECONDS = 0.5
_BUILT_IN_PATHS = frozenset({"/", "/metrics", "/healthz", "/readyz"})


def _is_posted_list(request: web.BaseRequest) -> bool:
    """The page's list of numbers is the only POST to `/` that is not SRU."""
    return (request.method, request.path, request.query.get("view")) == ("POST", "/", "list")


class Server:
    def __init__(
        self,
        settings: Settings,
        *,
        bound: sockets.Sockets | None = None,
        log: Log | None = None,
        rates: RateTable | None = None,
        workers: int = 1,
        shared_folder: Path | None = None,
        joins: bool = False,
        suggestions: Sequence["Suggestion"] = (),
    ) -> None:
        """A worker is given its sockets and the shared rate table; a lone server makes its own.

        `joins` says that another worker has started before it. The page offers the `suggestions`.
        """
        self._opening = Opening("join" if joins else "start", shared_folder)
        self.port = 0
        self.admin_port: int | None = None
        self.gateway = Gateway(settings, log, rates, workers, shared_folder)
        self._bound = bound
        self._suggestions = suggestions
        self._owns_log = log is None
        self._sru = SruServer(self.gateway)
        self._listeners: list[Listener] = []
        self._housekeeping: asyncio.Task[None] | None = None
        self._ready = False

    async def start(self) -> None:
        """Open the catalogues and begin to answer. Raises `ConfigError`."""
        settings = self.gateway.settings
        tls = sockets.tls_context(settings.server)
        bound = self._bound or sockets.bind(settings.server)[0]
        try:
            with opening.during(self._opening):
                await self.gateway.open()
        except BaseException:
            bound.close()
            raise
        self._raise_descriptor_limit(settings)
        self.port = bound.main.getsockname()[1]
        self._listeners = [Listener(bound.main, self.gateway, self._route)]
        self._listeners[0].configure(tls)
        if bound.admin is not None:
            self.admin_port = bound.admin.getsockname()[1]
            self._listeners.append(
                Listener(bound.admin, self.gateway, self._route_admin, admin=True)
            )
        for listener in self._listeners:
            listener.start()
        self._housekeeping = asyncio.create_task(self._run_housekeeping())
        self._ready = True
        if self._opening.occasion == "start":
            self._log_warnings(settings)

    async def reload(self, settings: Settings) -> None:
        """Change to new settings, or raise `ConfigError` and keep the old. No connection drops."""
        tls = sockets.tls_context(settings.server)
        with opening.during(self._opening._replace(occasion="other")):
            await self.gateway.reload(settings)
        self._raise_descriptor_limit(settings)
        for listener in self._listeners:
            listener.configure(tls if listener.speaks_z3950 else None)
        self._log_warnings(settings)

    async def stop(self) -> None:
        """Finish the current requests, then close everything. The admin address closes last."""
        self._ready = False
        for listener in self._listeners:
            await listener.drain(self.gateway.settings.server.drain_seconds)
        self._listeners = []
        if self._housekeeping is not None:
            self._housekeeping.cancel()
        await self.gateway.close()
        if self._owns_log:
            await asyncio.to_thread(self.gateway.log.close)

    @functools.cached_property
    def _pages(self) -> "Pages":
        from gateway.web.pages import Pages

        return Pages(self.gateway, self._suggestions)

    async def _route(self, request: web.BaseRequest) -> web.StreamResponse:
        path = request.path
        if path not in _BUILT_IN_PATHS:
            return await self._sru.handle(request, path.strip("/"))
        is_posted = request.method == "POST" and not _is_posted_list(request)
        if path == "/" and (is_posted or not {"operation", "version"}.isdisjoint(request.query)):
            return await self._sru.handle(request, "")
        return await self._route_built_in(request, status=self.admin_port is None, search=True)

    async def _route_admin(self, request: web.BaseRequest) -> web.StreamResponse:
        return await self._route_built_in(request, status=True, search=False)

    async def _route_built_in(
        self, request: web.BaseRequest, *, status: bool, search: bool
    ) -> web.StreamResponse:
        """`status` says whether this address serves the metrics and status, `search` the form."""
        path = request.path
        if request.method not in ("GET", "HEAD") and not _is_posted_list(request):
            return web.Response(status=405, text="use GET\n", headers={"Allow": "GET, HEAD"})
        if path == "/healthz":
            return web.Response(text="ok\n")
        if path == "/readyz":
            ready = self._ready
            return web.Response(
                status=200 if ready else 503, text="ok\n" if ready else "stopping\n"
            )
        if not self.gateway.access.networks.allows(request.remote or ""):
            return web.Response(status=403, text="this address is not allowed (server.allow)\n")
        if path == "/metrics" and status:
            self._sample_metrics()
            body = await self.gateway.metrics.expose()
            return web.Response(body=body, headers={"Content-Type": metrics.CONTENT_TYPE})
        if path == "/" and self.gateway.settings.server.web:
            return await self._pages.handle(request, status=status, search=search)
        return web.Response(status=404, text="not found\n")

    async def _run_housekeeping(self) -> None:
        """At intervals, measure the loop's lag, enforce time limits and sample the metrics."""
        while True:
            limits = self.gateway.limits
            pause = min(_TICK_SECONDS, limits.request_seconds / 4, limits.idle_seconds / 4)
            due = monotonic() + pause
            await asyncio.sleep(pause)
            self.gateway.metrics.loop_lag(max(0, monotonic() - due))
            for listener in self._listeners:
                listener.enforce_limits()
            self._sample_metrics()

    def _sample_metrics(self) -> None:
        gateway = self.gateway
        gateway.metrics.sample(
            self._listeners[0].count_by_protocol(), gateway.catalogs.health(), gateway.log.dropped
        )

    def _log_warnings(self, settings: Settings) -> None:
        for warning in warnings(settings):
            self.gateway.log.event("configuration", "warning", message=warning)

    def _raise_descriptor_limit(self, settings: Settings) -> None:
        if missing := sockets.raise_descriptor_limit(settings):
            advice = f"limits.connections needs {missing} more open files than `ulimit -n` allows"
            self.gateway.log.event("file_limit", "warning", message=advice)
