"""Network addresses: `HOST:PORT` to listen on, and allow-lists."""

import ipaddress
from collections.abc import Iterable


def split_listen(text: str) -> tuple[str, int]:
    """Return the host and port of `HOST:PORT` or `[IPv6]:PORT`, or raise `ValueError`.

    Port 0 asks for any free port.
    """
    host, _, port = text.rpartition(":")
    if host.startswith("[") and host.endswith("]"):
        host = host[1:-1]
    elif ":" in host or "/" in host:
        host = ""
    if not (host and port.isascii() and port.isdigit() and int(port) < 65536):
        raise ValueError('must be HOST:PORT, such as "127.0.0.1:2210", "0.0.0.0:210" or "[::]:210"')
    return host, int(port)


def join_listen(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def unmap_ipv4(address: str) -> str:
    """Return the IPv4 address inside an IPv4-mapped IPv6 one, and any other as it is."""
    return address.removeprefix("::ffff:") if "." in address else address


class Networks:
    """A list of addresses and networks. It is false when empty."""

    def __init__(self, networks: Iterable[str]) -> None:
        self._networks = [ipaddress.ip_network(each, strict=False) for each in networks]

    def __bool__(self) -> bool:
        return bool(self._networks)

    def allows(self, address: str) -> bool:
        """Return whether the address passes this as an allow-list. An empty one allows all."""
        return not self._networks or address in self

    def __contains__(self, address: str) -> bool:
        try:
            parsed = ipaddress.ip_address(unmap_ipv4(address))
        except ValueError:
            return False
        return any(parsed in network for network in self._networks)
