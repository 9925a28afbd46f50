"""Opens a session with a target: TCP, TLS if its URL says so, and an Init with the login."""

import ssl
from dataclasses import replace
from urllib.parse import unquote, urlsplit

from adapters import tls
from adapters.proxy import Proxy
from adapters.target import Target
from adapters.z3950.apdu.init import Charsets, InitRequest, InitResponse, Login, Option, Terms
from adapters.z3950.connection import Connection
from adapters.z3950.diagnostics import describe
from crosswalks.errors import TargetError

_DEFAULT_PORT = 210
_LARGEST_INT32 = 2**31 - 1
_OPTIONS = frozenset({Option.SEARCH, Option.PRESENT, Option.SCAN})


class Connector:
    def __init__(self, target: Target) -> None:
        url = urlsplit(target.url)
        if url.username and not target.user:
            password = url.password and unquote(url.password)
            target = replace(target, user=unquote(url.username), password=password)
        self._target = target
        self._address = url.hostname or "", url.port or _DEFAULT_PORT
        self._uses_tls = url.scheme == "z3950s"
        self._proxy = Proxy.parse(target.proxy)
        self._tls: ssl.SSLContext | None = None

    async def connect(self) -> Connection:
        """Return a connection whose Init was accepted, or raise `TargetError`."""
        target = self._target
        if self._uses_tls and self._tls is None:
            self._tls = await tls.client_context(target.ca_file)
        connection = await Connection.open(
            *self._address, self._tls, target.limits.reply_bytes, self._proxy
        )
        try:
            response = InitResponse.decode(await connection.ask(_init_request(target).encode()))
            if not response.accepted:
                reason = describe(response.diagnostic) if response.diagnostic else "no reason given"
                raise TargetError(f"the target refused the login: {reason}")
        except BaseException as error:
            connection.abort()
            if target.password and isinstance(error, TargetError):  # some targets quote it back
                raise type(error)(str(error).replace(target.password, "***")) from None
            raise
        connection.options = response.terms.options
        connection.implementation = response.implementation
        return connection


def _init_request(target: Target) -> InitRequest:
    """Propose sizes a quarter below `limits.reply_bytes`, since targets overshoot them."""
    size = min(target.limits.reply_bytes * 3 // 4, _LARGEST_INT32)
    login = Login(target.user, target.password, target.group)
    if not target.negotiate_charset:
        return InitRequest(
            Terms(version=3, options=_OPTIONS, message_size=size, record_size=size), login
        )
    same_for_records = target.charset in ("auto", target.query_charset)
    proposal = Charsets([target.query_charset.upper()], same_for_records)
    return InitRequest(
        Terms(
            version=3, options=_OPTIONS | {Option.NEGOTIATION}, message_size=size, record_size=size
        ),
        login,
        proposal,
    )
