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
    from gateway.config import load

    with reporting_configuration():
        settings = load(config)
        if workers > 1:
            raise typer.Exit(_supervise(config, settings, workers))
        _serve_alone(config, settings)


def _serve_alone(path: Path, settings: "Settings") -> None:
    from gateway.network import sockets

    [bound] = sockets.bind(settings.server)  # first, so that early clients wait in its queue
    from gateway import logs, loop, notify, process
    from gateway.server import Server

    def announce() -> None:
        log.event("started", workers=1, **bound.describe())
        notify.systemd("READY=1")

    gc.freeze()  # what the imports made stays, so no collection need look at it
    log = logs.Log()
    logs.capture(log)
    try:
        loop.run(process.serve(Server(settings, bound=bound, log=log), path, announce))
        log.event("stopped")
    finally:
        log.close()


def _supervise(path: Path, settings: "Settings", workers: int) -> int:
    import tempfile

    with tempfile.TemporaryDirectory(prefix="tarjoman-", ignore_cleanup_errors=True) as folder:
        # prometheus-client reads this when it is imported.
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        from gateway.workers import Supervisor

        gc.freeze()  # or a worker's first collection would copy the pages that it shares
        return Supervisor(path, settings, workers, folder).run()
