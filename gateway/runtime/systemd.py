"""Tells systemd how the service is, so that `systemctl start` returns when it answers."""

import contextlib
import os
import socket


def notify(state: str) -> None:
    """Send a line of the sd_notify protocol, if systemd asked for them."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as out:
            out.setblocking(False)
            out.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)


def ping_watchdog() -> None:
    """Tell systemd's watchdog, if it is enabled, that the service is alive."""
    if "WATCHDOG_USEC" in os.environ:
        notify("WATCHDOG=1")
