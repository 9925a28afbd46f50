"""The client behind an HTTP proxy, from `X-Forwarded-For` and `X-Forwarded-Proto`.

Each proxy appends the address that it was called from, and whatever stands before that is only
what its caller claimed. So the list is read from its end, for as long as the address reached is
that of a listed proxy.
"""

import ipaddress
import re
from collections.abc import Iterable

from gateway.access.addresses import Networks, unmap_ipv4

UNKNOWN = "unknown"
"""Stands for a client that a proxy names by anything but an address. No allow-list has it."""

_MOST_PROXIES = 16
_WITH_PORT = re.compile(r"\[(.*)\](?::\d+)?|([\d.]+):\d+")


def client_address(peer: str, headers: Iterable[str], proxies: Networks) -> str:
    """Return the nearest address that is not a listed proxy's, or else the farthest."""
    hops = [hop for each in ",".join(headers).rsplit(",", _MOST_PROXIES) if (hop := each.strip())]
    address = peer
    while hops and address in proxies:
        address = _address(hops.pop())
    return address


def client_scheme(headers: Iterable[str]) -> str | None:
    """Return `http` or `https` as the first proxy saw it, or `None` if it does not say."""
    scheme = ",".join(headers).partition(",")[0].strip().lower()
    return scheme if scheme in ("http", "https") else None


def _address(hop: str) -> str:
    if found := _WITH_PORT.fullmatch(hop):
        hop = found[1] or found[2] or ""
    try:
        return str(ipaddress.ip_address(unmap_ipv4(hop.partition("%")[0].lower())))
    except ValueError:
        return UNKNOWN
