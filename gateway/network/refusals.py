"""Refuses a connection with an error in the client's own protocol."""

from html import escape
from http import HTTPStatus

from adapters.service import Caller, Database, Exchange, Service
from crosswalks.errors import AccessDenied, TarjomanError
from crosswalks.limits import Limits


class RefusingService(Service):
    """Gives every request the same error, so the Z39.50 server rejects the Init with it."""

    def __init__(self, limits: Limits, error: TarjomanError) -> None:
        self.limits = limits
        self._error = error

    async def login(self, address: str, user: str | None, password: str | None) -> Caller:
        raise self._error

    def database(self, name: str, caller: Caller) -> Database:
        raise self._error

    def finished(self, exchange: Exchange) -> None:
        """Do nothing: the listener has already counted the refusal."""


def http_refusal(error: TarjomanError, status: int | None = None) -> bytes:
    """Return a whole HTTP response with an SRU diagnostic, for a request that was not parsed."""
    code = HTTPStatus(status or (403 if isinstance(error, AccessDenied) else 503))
    body = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>'
        "<numberOfRecords>0</numberOfRecords><diagnostics>"
        '<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">'
        f"<uri>info:srw/diagnostic/1/{error.sru}</uri><details>{escape(error.detail)}</details>"
        f"<message>{escape(str(error))}</message>"
        "</diagnostic></diagnostics></searchRetrieveResponse>\n"
    ).encode()
    head = [
        f"HTTP/1.1 {code.value} {code.phrase}",
        "Content-Type: text/xml; charset=utf-8",
        f"Content-Length: {len(body)}",
        "Connection: close",
        *(["Retry-After: 1"] if code == HTTPStatus.SERVICE_UNAVAILABLE else []),
    ]
    return "\r\n".join([*head, "", ""]).encode() + body
