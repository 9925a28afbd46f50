"""Tells someone who starts the gateway at a terminal where to find it."""

import sys

from gateway.network.sockets import Sockets
from gateway.settings import Settings

_EVERY_INTERFACE = ("0.0.0.0", "[::]")
_MOST_LISTED = 5


def greet(settings: Settings, bound: Sockets) -> None:
    """Nothing is said to a file or a pipe, which get only the log's JSON."""
    if sys.stderr is None or not sys.stderr.isatty():
        return
    host, _, port = bound.describe()["listen"].rpartition(":")
    address = f"{'127.0.0.1' if host in _EVERY_INTERFACE else host}:{port}"
    scheme = "https" if settings.server.tls_certificate else "http"
    page = f" Open {scheme}://{address}/ in a browser." if settings.server.web else ""
    lines = [f"Tarjoman is running.{page}"]
    lines += [
        f"  {name}: Z39.50 at {address}/{name}, SRU at {scheme}://{address}/{name}"
        for name in list(settings.databases)[:_MOST_LISTED]
    ]
    print("\n".join([*lines, "Ctrl-C stops it."]), file=sys.stderr, flush=True)
