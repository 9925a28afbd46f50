"""`tarjoman serve`."""

import gc
import os
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.commands.common import CONFIG_OPTION, fail, reporting_configuration

if TYPE_CHECKING:
    from gateway.settings import Settings


def serve(
    config: Annotated[Path, CONFIG_OPTION],
    workers: Annotated[
        int, typer.Option(min=1, max=256, metavar="N", help="Processes to run; one for each core.")
    ] = 1,
) -> None:
    """Run the gateway. SIGHUP reloads its configuration, and SIGTERM drains and stops it."""
    if not hasattr(os, "fork"):
        fail("serve needs Linux or another Unix; on Windows, use WSL or a container")
    # A reload that is asked for during the start waits for it, instead of ending the process.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    gc.disable()  # the imports make little garbage
    from gateway.config import load

    with reporting_configuration():
        settings = load(config)
        if workers > 1:
            raise typer.Exit(_supervise(config, settings, workers))
        _serve_alone(config, settings)


def _serve_alone(path: Path, settings: "Settings") -> None:
    from gateway.network import sockets

    [bound] = sockets.bind(settings.server)  # first, so that early clients wait in its queue
    _import_aiohttp()
    from gateway.observability import logs
    from gateway.runtime import event_loop, signals, systemd
    from gateway.runtime.server import Server

    def announce() -> None:
        log.event("started", workers=1, **bound.describe())
        systemd.systemd("READY=1")

    _settle_memory()
    log = logs.Log()
    logs.capture(log)
    try:
        server = Server(settings, bound=bound, log=log)
        event_loop.run(signals.serve(server, path, announce, on_alive=systemd.alive))
        log.event("stopped")
    finally:
        log.close()


def _supervise(path: Path, settings: "Settings", workers: int) -> int:
    import tempfile

    with tempfile.TemporaryDirectory(prefix="tarjoman-", ignore_cleanup_errors=True) as folder:
        # prometheus-client reads this when it is imported.
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        _import_aiohttp()
        from gateway.runtime.supervisor import Supervisor

        _settle_memory()
        return Supervisor(path, settings, workers, folder).run()


def _import_aiohttp() -> None:
    """It would read the system's certificates twice, a sixth of the start, for no use of ours."""
    certificates = os.environ.get("SSL_CERT_FILE")
    os.environ["SSL_CERT_FILE"] = os.devnull
    try:
        import aiohttp  # noqa: F401
    finally:
        if certificates is None:
            del os.environ["SSL_CERT_FILE"]
        else:
            os.environ["SSL_CERT_FILE"] = certificates


def _settle_memory() -> None:
    """What the imports made stays: no collection need look at it, or copy a worker's pages."""
    gc.freeze()
    gc.enable()
