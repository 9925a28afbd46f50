"""Network addresses: where to listen, and who is on a list."""

import functools
import ipaddress
from collections.abc import Iterable


def split_listen(text: str) -> tuple[str, int]:
    """Read `HOST:PORT` or `[IPv6]:PORT`. Port 0 asks for any free one."""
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


def plain(address: str) -> str:
    """An IPv4 client's own address, even when it came in through an IPv6 socket."""
    return address.removeprefix("::ffff:") if "." in address else address


class Networks:
    """A list of addresses and networks. It is false when empty."""

    def __init__(self, networks: Iterable[str]) -> None:
        self._networks = [ipaddress.ip_network(each, strict=False) for each in networks]
        self.holds = functools.lru_cache(maxsize=1024)(self._holds)

    def __bool__(self) -> bool:
        return bool(self._networks)

    def allows(self, address: str) -> bool:
        """As an allow-list, which lets everyone in when it is empty."""
        return not self._networks or self.holds(address)

    def _holds(self, address: str) -> bool:
        try:
            parsed = ipaddress.ip_address(plain(address))
        except ValueError:
            return False
        return any(parsed in network for network in self._networks)
