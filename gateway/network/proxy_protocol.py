"""The PROXY protocol, versions 1 and 2, by which a load balancer names the real client."""

import asyncio
import ipaddress
import socket

_V2_SIGNATURE = b"\r\n\r\n\x00\r\nQUIT\n"
_V1_LONGEST_LINE = 107
_V2_ADDRESS_BYTES = {0x11: 4, 0x21: 16}  # TCP over IPv4, and over IPv6
_V2_PROXY_COMMAND = 0x21


async def client_address(connection: socket.socket) -> str | None:
    """Read exactly the header, and return the client's address.

    Returns `None` if the header names no client, as in the balancer's own health check. Raises
    `ValueError` if the connection does not begin with a header.
    """
    start = await _read(connection, len(_V2_SIGNATURE))
    if start == _V2_SIGNATURE:
        command, family, *length = await _read(connection, 4)
        body = await _read(connection, int.from_bytes(bytes(length)))
        size = _V2_ADDRESS_BYTES.get(family)
        return (
            str(ipaddress.ip_address(body[:size]))
            if size and command == _V2_PROXY_COMMAND
            else None
        )
    while not start.endswith(b"\r\n"):
        if not start.startswith(b"PROXY ") or len(start) >= _V1_LONGEST_LINE:
            raise ValueError("no PROXY protocol header")
        start += await _read(connection, 1)
    _, kind, address, *_ = [*start.decode("ascii").split(), ""]
    return None if kind == "UNKNOWN" else str(ipaddress.ip_address(address))


async def _read(connection: socket.socket, size: int) -> bytes:
    data = b""
    while len(data) < size:
        more = await asyncio.get_running_loop().sock_recv(connection, size - len(data))
        if not more:
            raise ValueError("the PROXY protocol header is cut short")
        data += more
    return data
