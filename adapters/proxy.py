"""An HTTP proxy, and a tunnel through it (RFC 9110, section 9.3.6).

No error here quotes the proxy's URL, which may hold a password.
"""

import asyncio
import base64
import re
from dataclasses import dataclass, field
from http import HTTPStatus
from urllib.parse import unquote, urlsplit

from crosswalks.errors import TargetUnreachable

_STATUS_LINE = re.compile(rb"HTTP/1\.\d +(\d{3})")
_END_OF_HEADERS = re.compile(rb"\r?\n\r?\n")
_LONGEST_REPLY = 16_384


@dataclass(frozen=True, slots=True)
class Proxy:
    host: str
    port: int
    password: str = field(default="", repr=False)
    token: str = field(default="", repr=False)
    """The login as HTTP Basic sends it, if there is one."""

    @classmethod
    def parse(cls, url: str | None) -> "Proxy | None":
        """Read `[http://][user:password@]host[:port]`, or raise `ValueError`. Empty means none."""
        if not url or not (url := url.strip()):
            return None
        wrong = ValueError("must be http://host:port or http://user:password@host:port")
        try:
            parts = urlsplit(url if "://" in url else f"http://{url}")
            host, port = _ascii(parts.hostname or ""), parts.port
        except ValueError:
            raise wrong from None
        has_more = parts.path.strip("/") or parts.query or parts.fragment
        if parts.scheme != "http" or not host or " " in host or port == 0 or has_more:
            raise wrong
        password = unquote(parts.password or "")
        login = f"{unquote(parts.username)}:{password}" if parts.username else ""
        return cls(host, port or 80, password, base64.b64encode(login.encode()).decode())

    @property
    def url(self) -> str:
        """Without the login."""
        return f"http://{_authority(self.host, self.port)}"

    @property
    def headers(self) -> dict[str, str]:
        return {"Proxy-Authorization": f"Basic {self.token}"} if self.token else {}

    async def tunnel(self, host: str, port: int) -> asyncio.Transport:
        """Return a transport that leads to a host, and still needs its protocol set.

        Raises `OSError` if the proxy cannot be reached, and `TargetUnreachable` if it refuses.
        """
        place = _authority(_ascii(host), port)
        headers = [f"{name}: {value}" for name, value in {"Host": place, **self.headers}.items()]
        loop = asyncio.get_running_loop()
        transport, reply = await loop.create_connection(_ConnectReply, self.host, self.port)
        try:
            transport.write("\r\n".join([f"CONNECT {place} HTTP/1.1", *headers, "", ""]).encode())
            status = await reply.status
            if status is None:
                raise TargetUnreachable("the proxy gave no HTTP answer to CONNECT")
            if not HTTPStatus.OK <= status < HTTPStatus.MULTIPLE_CHOICES:
                raise refusal(status)
            if transport.is_closing():
                raise TargetUnreachable("the proxy closed the tunnel")
        except BaseException:
            transport.abort()
            raise
        return transport


def refusal(status: int) -> TargetUnreachable:
    """The error for a proxy's own HTTP status."""
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.PROXY_AUTHENTICATION_REQUIRED):
        return TargetUnreachable(f"the proxy refused the login (HTTP {status}); check proxy")
    if status == HTTPStatus.FORBIDDEN:
        return TargetUnreachable("the proxy does not allow this host or port (HTTP 403)")
    return TargetUnreachable(f"the proxy did not reach the target (HTTP {status})")


class _ConnectReply(asyncio.Protocol):
    """Reads the answer to CONNECT. `status` becomes `None` if that is not HTTP."""

    def __init__(self) -> None:
        self.status: asyncio.Future[int | None] = asyncio.get_running_loop().create_future()
        self._received = b""

    def data_received(self, data: bytes) -> None:
        if not self.status.done():
            self._received += data
            if _END_OF_HEADERS.search(self._received) or len(self._received) > _LONGEST_REPLY:
                line = _STATUS_LINE.match(self._received)
                self.status.set_result(int(line[1]) if line else None)

    def connection_lost(self, exc: Exception | None) -> None:
        if not self.status.done():
            self.status.set_result(None)


def _ascii(host: str) -> str:
    return host.encode("idna").decode()


def _authority(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
