"""Listening sockets and the TLS that goes on them."""

import contextlib
import socket
import ssl
import sys
from typing import NamedTuple

from gateway.access.addresses import join_listen, split_listen
from gateway.config import ConfigError
from gateway.settings import ServerSettings, Settings

_BACKLOG = 4096
_SPARE_DESCRIPTORS = 512
_UNSENT_BYTES = 32 * 1024


class Sockets(NamedTuple):
    """What one process listens on."""

    main: socket.socket
    admin: socket.socket | None = None

    def describe(self) -> dict[str, str]:
        """Return each bound address by the name of its setting."""
        named = {"listen": self.main, "admin_listen": self.admin}
        return {key: join_listen(*each.getsockname()[:2]) for key, each in named.items() if each}

    def close(self) -> None:
        for each in self:
            if each is not None:
                each.close()


def bind(server: ServerSettings, processes: int = 1) -> list[Sockets]:
    """Open the sockets of each process, or raise `ConfigError`."""
    main = _listen("listen", server.listen, processes)
    if server.admin_listen is None:
        return [Sockets(each) for each in main]
    try:
        return list(map(Sockets, main, _listen("admin_listen", server.admin_listen, processes)))
    except ConfigError:
        for each in main:
            each.close()
        raise


def _listen(key: str, listen: str, copies: int) -> list[socket.socket]:
    """Return a listening socket for each of `copies` processes, or raise `ConfigError`.

    On Linux each has its own, with SO_REUSEPORT, and the kernel spreads connections evenly.
    Elsewhere they are duplicates of one. The first bind is always exclusive, so that a second
    gateway on the port is an error.
    """
    try:
        found = socket.getaddrinfo(*split_listen(listen), type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        with _open(family, address, shared=False) as first:
            if copies == 1 or sys.platform != "linux":
                return [first.dup() for _ in range(copies)]
            address = first.getsockname()
        return [_open(family, address, shared=True) for _ in range(copies)]
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise ConfigError(f"server.{key}: cannot listen on {listen}: {cause}") from None


def _open(family: int, address: tuple[object, ...], shared: bool) -> socket.socket:
    listening = socket.create_server(
        address,
        family=family,
        backlog=_BACKLOG,
        reuse_port=shared,
        dualstack_ipv6=address[0] == "::" and socket.has_dualstack_ipv6(),
    )
    if sys.platform == "linux":
        # Accepted sockets inherit this. Each would otherwise keep megabytes for a client that does
        # not read, and a container is charged for them.
        with contextlib.suppress(OSError):
            listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _UNSENT_BYTES)
    return listening


def tls_context(server: ServerSettings) -> ssl.SSLContext | None:
    """Return the server's TLS context, or `None` without a certificate. Raises `ConfigError`."""
    if server.tls_certificate is None:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        context.load_cert_chain(server.tls_certificate, server.tls_key, password="")
    except OSError:
        raise ConfigError(
            "server.tls_certificate: must be a PEM certificate, with its unencrypted key in the"
            " same file or in server.tls_key"
        ) from None
    return context


def raise_descriptor_limit(settings: Settings) -> int:
    """Raise the limit on open files, and return how many more the settings would still need."""
    if sys.platform == "win32":
        return 0
    import resource

    needed = settings.limits.connections + _SPARE_DESCRIPTORS
    needed += sum(target.connections for target in settings.targets.values())
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return 0
    wanted = max(soft, needed, 65536)
    for attempt in (wanted, needed, hard):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, attempt), hard))
            return max(0, needed - max(soft, attempt))
    return max(0, needed - soft)
