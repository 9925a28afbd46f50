"""`tarjoman serve`."""

import gc
import os
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.commands.common import CONFIG_OPTION, existing_config, fail, reporting_configuration

if TYPE_CHECKING:
    from gateway.settings import Settings


def serve(
    config: Annotated[Path | None, CONFIG_OPTION] = None,
    workers: Annotated[
        int, typer.Option(min=1, max=256, metavar="N", help="Processes to run; one for each core.")
    ] = 1,
) -> None:
    """Run the gateway. SIGHUP reloads its configuration, and SIGTERM drains and stops it."""
    config = existing_config(config)
    if not hasattr(os, "fork"):
        fail("serve needs Linux or another Unix; on Windows, use WSL or a container")
    # A reload that is asked for during the start waits for it, instead of ending the process.
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    # An inherited folder would hold the metrics of earlier runs.
    for name in ("PROMETHEUS_MULTIPROC_DIR", "prometheus_multiproc_dir"):
        os.environ.pop(name, None)
    gc.disable()  # until the imports are done: collecting during them adds 8% to the start
    from gateway.config import load

    with reporting_configuration():
        settings = load(config)
        if workers > 1:
            raise typer.Exit(_supervise(config, settings, workers))
        _serve_in_one_process(config, settings)


def _serve_in_one_process(path: Path, settings: "Settings") -> None:
    from gateway.network import sockets

    [bound] = sockets.bind(settings.server)  # before the slow imports, so early clients can queue
    _import_aiohttp()
    from gateway.observability import logs
    from gateway.runtime import event_loop, signals, systemd
    from gateway.runtime.greeting import greet
    from gateway.runtime.server import Server

    def announce() -> None:
        log.event("started", workers=1, **bound.describe())
        greet(settings, bound)
        systemd.notify("READY=1")

    _freeze_imported_objects()
    log = logs.Log()
    logs.capture(log)
    try:
        server = Server(settings, bound=bound, log=log)
        event_loop.run(signals.serve(server, path, announce, on_heartbeat=systemd.ping_watchdog))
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

        _freeze_imported_objects()
        return Supervisor(path, settings, workers, folder).run()


def _import_aiohttp() -> None:
    """Import aiohttp without letting it load the system's certificates.

    It would load them twice, for default TLS contexts that we never use, adding 12% to the start.
    """
    certificates = os.environ.get("SSL_CERT_FILE")
    os.environ["SSL_CERT_FILE"] = os.devnull
    try:
        import aiohttp  # noqa: F401
    finally:
        if certificates is None:
            del os.environ["SSL_CERT_FILE"]
        else:
            os.environ["SSL_CERT_FILE"] = certificates


def _freeze_imported_objects() -> None:
    """Exempt the objects made so far from garbage collection, and turn collection back on.

    A collection writes to every object that it visits, which would give each forked worker its own
    copy of the pages that they share.
    """
    gc.freeze()
    gc.enable()
