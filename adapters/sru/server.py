"""The SRU server: HTTP in, a login, one operation, HTTP out."""

import asyncio
import logging
from http import HTTPStatus

from aiohttp import web

from adapters.service import Caller, Exchange, Service
from adapters.sru import auth, explain, operations, responses
from adapters.sru.paging import reader_of
from adapters.sru.protocol import SOAP_1_2, V2_0
from adapters.sru.request import HttpError, Request, read_request
from crosswalks.errors import (
    AccessDenied,
    LoginFailed,
    LoginRequired,
    TarjomanError,
    TooBusy,
    UnknownDatabase,
)

_log = logging.getLogger(__name__)


class SruServer:
    """Answers SRU for the databases of a service."""

    def __init__(self, service: Service) -> None:
        self._service = service

    async def handle(self, request: web.BaseRequest, database: str) -> web.StreamResponse:
        """Answer one request. Whatever goes wrong, the body is an SRU response."""
        sru = Request()
        exchange = Exchange("sru", "other", Caller(request.remote or ""))
        try:
            await read_request(request, sru, self._service.limits)
            exchange.operation = sru.operation
            response = _response(request, sru, await self._answer(request, sru, database, exchange))
        except TarjomanError as error:
            response = _refusal(request, sru, error, exchange)
        except asyncio.CancelledError:
            exchange.abandoned = True
            self._service.finished(exchange)
            raise
        except Exception:
            _log.exception("an SRU request failed unexpectedly")
            fault = TarjomanError("the gateway failed; its log has the cause")
            response = _refusal(request, sru, fault, exchange)
        self._service.finished(exchange)
        return response

    async def _answer(
        self, http: web.BaseRequest, request: Request, name: str, exchange: Exchange
    ) -> list[bytes]:
        service, given = self._service, request.parameters
        user, password = auth.basic(http) or (given.get("x-username"), given.get("x-password"))
        exchange.caller = await service.login(exchange.caller.address, user, password)
        database = service.database(name, exchange.caller)
        exchange.database = database.name
        request.check()
        if exchange.operation == "search":
            reader = reader_of(http, exchange.caller)
            return await operations.search(request, database, service.limits, exchange, reader)
        if exchange.operation == "scan":
            return await operations.scan(request, database, service.limits, exchange)
        record = explain.zeerex(database, _address(http), request.version, service.limits)
        return responses.explain_response(request.version, record, request.wants_strings())


def _address(http: web.BaseRequest) -> explain.Address:
    host, colon, port = http.host.rpartition(":")
    if colon and port.isascii() and port.isdigit() and len(port) <= len("65535"):
        return explain.Address(http.scheme, host, int(port))
    return explain.Address(http.scheme, http.host, 443 if http.secure else 80)


def _response(http: web.BaseRequest, request: Request, parts: list[bytes]) -> web.Response:
    body = responses.document(parts, request.envelope, request.parameters.get("stylesheet"))
    headers = {
        "Content-Type": _media_type(http, request) + "; charset=utf-8",
        "X-Content-Type-Options": "nosniff",
    }
    return web.Response(body=body, headers=headers)


def _media_type(http: web.BaseRequest, request: Request) -> str:
    """Return the response's media type.

    SRU 2.0 has a type of its own, which a browser would download instead of showing, so a client
    that accepts plain XML gets that.
    """
    if request.envelope:
        return "application/soap+xml" if request.envelope == SOAP_1_2 else "text/xml"
    if request.version is not V2_0 or "stylesheet" in request.parameters:
        return "text/xml"
    accepted = request.parameters.get("httpAccept") or http.headers.get("Accept", "")
    for media_type in ("application/sru+xml", "application/xml", "text/xml"):
        if media_type in accepted:
            return media_type
    return "application/sru+xml"


def _refusal(
    http: web.BaseRequest, request: Request, error: TarjomanError, exchange: Exchange
) -> web.Response:
    exchange.error = error
    exchange.reports = error.reports or exchange.reports
    outcome = responses.Outcome([error], exchange.reports)
    if exchange.operation == "explain":
        parts = responses.explain_response(request.version, error)
    elif exchange.operation == "scan":
        parts = responses.scan_response(request.version, outcome)
    else:
        parts = responses.search_response(request.version, outcome)
    response = _response(http, request, parts)
    _set_status(response, request, error)
    return response


def _set_status(response: web.Response, request: Request, error: TarjomanError) -> None:
    """A diagnostic travels with 200, unless HTTP itself has something to tell the client."""
    if isinstance(error, HttpError):
        response.set_status(error.status)
        response.headers["Allow"] = "GET, HEAD, POST"
        response.force_close()
    elif isinstance(error, LoginRequired | LoginFailed):
        response.set_status(HTTPStatus.UNAUTHORIZED)
        response.headers["WWW-Authenticate"] = auth.CHALLENGE
    elif isinstance(error, AccessDenied):
        response.set_status(HTTPStatus.FORBIDDEN)
    elif isinstance(error, TooBusy):
        response.set_status(HTTPStatus.TOO_MANY_REQUESTS)
        response.headers["Retry-After"] = "1"
    elif isinstance(error, UnknownDatabase) and not request.parameters:
        response.set_status(HTTPStatus.NOT_FOUND)
