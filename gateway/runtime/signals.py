"""Runs one server until a signal ends it: SIGTERM and SIGINT drain, SIGHUP reloads."""

import asyncio
import contextlib
import signal
from collections.abc import Callable
from pathlib import Path

from gateway import config
from gateway.runtime import preload
from gateway.runtime.server import Server

STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
HEARTBEAT_SECONDS = 0.5


async def serve(
    server: Server,
    path: Path,
    on_ready: Callable[[], None],
    on_reloaded: Callable[[bool], None] = lambda _: None,
    supervisor_pipe: int | None = None,
    on_heartbeat: Callable[[], None] = lambda: None,
) -> None:
    """Start the server, and return when it has stopped. Raises `ConfigError` if it cannot start.

    `path` is the configuration that SIGHUP reads again. `supervisor_pipe` closes when the
    supervisor dies, which also stops the server. `on_heartbeat` is called every `HEARTBEAT_SECONDS`
    for as long as the event loop is responsive.
    """
    loop = asyncio.get_running_loop()
    stop, reload = asyncio.Event(), asyncio.Event()
    for number in STOP_SIGNALS:
        loop.add_signal_handler(number, stop.set)
    loop.add_signal_handler(signal.SIGHUP, reload.set)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    if supervisor_pipe is not None:
        loop.add_reader(supervisor_pipe, stop.set)

    def heartbeat() -> None:
        on_heartbeat()
        loop.call_later(HEARTBEAT_SECONDS, heartbeat)

    async def start_and_reload() -> None:
        await server.start()
        on_ready()
        await asyncio.gather(preload.import_modules(), keep_reloading())

    async def keep_reloading() -> None:
        while await reload.wait():
            reload.clear()
            on_reloaded(await _reload(server, path))

    heartbeat()
    running = asyncio.create_task(start_and_reload())
    running.add_done_callback(lambda _: stop.set())
    await stop.wait()
    running.cancel()
    if supervisor_pipe is not None:
        loop.remove_reader(supervisor_pipe)
    try:
        with contextlib.suppress(asyncio.CancelledError):
            await running
    finally:
        await server.stop()


async def _reload(server: Server, path: Path) -> bool:
    """Read the configuration again, log the outcome, and return whether it was applied."""
    log, before = server.gateway.log, server.gateway.settings.server
    try:
        settings = await asyncio.to_thread(config.load, path)
        await server.reload(settings)
    except Exception as error:  # whatever is wrong with the new settings, the old ones work
        server.gateway.metrics.reloaded(False)
        log.event("reload_failed", "error", problems=str(error).splitlines())
        return False
    for key in ("listen", "admin_listen"):
        if getattr(settings.server, key) != getattr(before, key):
            log.event("restart_needed", "warning", message=f"server.{key} changes at a restart")
    server.gateway.metrics.reloaded(True)
    log.event("reloaded")
    return True
