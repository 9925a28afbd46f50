"""Runs one server until a signal ends it: SIGTERM and SIGINT drain, SIGHUP reloads."""

import asyncio
import contextlib
import signal
from collections.abc import Callable
from pathlib import Path

from gateway import config
from gateway.runtime.preload import warm
from gateway.runtime.server import Server

STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT)
PULSE_SECONDS = 0.5


async def serve(
    server: Server,
    path: Path,
    on_ready: Callable[[], None],
    on_reloaded: Callable[[], None] = lambda: None,
    lifeline: int | None = None,
    on_alive: Callable[[], None] = lambda: None,
) -> None:
    """`lifeline` is a pipe that closes when the supervisor dies, which also ends the server."""
    loop = asyncio.get_running_loop()
    stop, reload = asyncio.Event(), asyncio.Event()
    for number in STOP_SIGNALS:
        loop.add_signal_handler(number, stop.set)
    loop.add_signal_handler(signal.SIGHUP, reload.set)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    if lifeline is not None:
        loop.add_reader(lifeline, stop.set)

    def heartbeat() -> None:
        on_alive()
        loop.call_later(PULSE_SECONDS, heartbeat)

    async def start_and_reload() -> None:
        await server.start()
        on_ready()
        await asyncio.gather(warm(), keep_reloading())

    async def keep_reloading() -> None:
        while await reload.wait():
            reload.clear()
            if await _reload(server, path):
                on_reloaded()

    heartbeat()
    running = asyncio.create_task(start_and_reload())
    running.add_done_callback(lambda _: stop.set())
    await stop.wait()
    running.cancel()
    if lifeline is not None:
        loop.remove_reader(lifeline)
    try:
        with contextlib.suppress(asyncio.CancelledError):
            await running
    finally:
        await server.stop()


async def _reload(server: Server, path: Path) -> bool:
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
