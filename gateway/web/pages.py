"""Answers `/`: logs the caller in, chooses the view and renders its template.

The `view` parameter chooses among the search, a record, a download and the status. All state is in
the URL, and the page has no script, so its content security policy can forbid scripts altogether.
"""

import base64
import hashlib
from dataclasses import replace
from importlib.resources import files
from typing import Any

import jinja2
from aiohttp import web

from adapters.service import Caller, Exchange
from adapters.sru.auth import CHALLENGE, basic
from adapters.sru.paging import reader_of
from adapters.target import ESTIMATED_COUNT
from crosswalks.errors import (
    AccessDenied,
    LoginFailed,
    LoginRequired,
    RecordError,
    RequestError,
    TarjomanError,
    TooBusy,
    UnknownDatabase,
)
from crosswalks.query.indexes import INDEXES
from gateway.databases.build import TargetHealth
from gateway.databases.gateway import Gateway
from gateway.web import display, form, views
from gateway.web.form import Form

_STYLE = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
_STYLE_HASH = base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}';"
    " img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}
_HTTP_STATUS = (
    ((LoginRequired, LoginFailed), 401),
    (AccessDenied, 403),
    (UnknownDatabase, 404),
    (TooBusy, 429),
    (RequestError, 400),
    (RecordError, 422),
    (TarjomanError, 502),
)

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    auto_reload=False,
    finalize=display.printable,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(
    STYLE=_STYLE,
    ESTIMATED_COUNT=ESTIMATED_COUNT,
    INDEXES=INDEXES,
    ROLES=form.ROLES,
    ILLUSTRATIONS=form.ILLUSTRATIONS,
    SORTS=form.SORTS,
    FLAVOURS=display.FLAVOUR_NAMES,
    lines=display.lines,
)


class Pages:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    async def handle(self, request: web.BaseRequest, *, status: bool, search: bool) -> web.Response:
        """Return the page. `status` and `search` say which views this address serves."""
        view = request.query.get("view", "search" if search else "status")
        if not (status if view == "status" else search):
            return web.Response(status=404, text="not found\n")
        page: dict[str, Any] = {
            "form": Form.of(request.query),
            "offers_status": status,
            "offers_search": search,
            "offers_login": search and bool(self._gateway.settings.clients),
        }
        try:
            caller = await self._login(request, page)
            if view == "status":
                response = _html("status", page | {"targets": self._health(caller, search)})
            elif page["form"].q:
                response = await self._search(request, view, page, caller)
            else:
                response = _html("search", page)
        except TarjomanError as error:
            response = _html("search", page | {"error": error})
            response.set_status(
                next(code for kind, code in _HTTP_STATUS if isinstance(error, kind))
            )
            if response.status == 401:
                response.headers["WWW-Authenticate"] = CHALLENGE
        response.headers.update(_HEADERS)
        return response

    async def _login(self, request: web.BaseRequest, page: dict[str, Any]) -> Caller:
        """Return the caller, and add its name and databases to `page`. Raises `TarjomanError`."""
        address = request.remote or ""
        try:
            caller = await self._gateway.login(address, *basic(request) or (None, None))
        except TarjomanError as error:
            self._gateway.finished(Exchange("web", "other", Caller(address), error=error))
            raise
        page["client"] = caller.client
        page["databases"] = databases = self._gateway.visible(caller)
        if databases and not page["form"].db:
            page["form"] = replace(page["form"], db=databases[0].name)
        if "login" in request.query and caller.client is None:
            raise LoginRequired("give a user name and password")
        return caller

    async def _search(
        self, request: web.BaseRequest, view: str, page: dict[str, Any], caller: Caller
    ) -> web.Response:
        exchange = Exchange(
            "web", "present" if view in ("record", "download") else "search", caller
        )
        try:
            # A browser spreads one person's requests over several connections.
            reader = reader_of(request, caller)._replace(connection="page")
            search = views.Search(self._gateway, page["form"], request.query, exchange, reader)
            if view == "download":
                return await search.download()
            if view == "record":
                return _html("record", page | await search.record())
            return _html("search", page | await search.results())
        except TarjomanError as error:
            exchange.error = error
            exchange.reports = error.reports or exchange.reports
            raise
        finally:
            self._gateway.finished(exchange)

    def _health(self, caller: Caller, is_public_address: bool) -> list[TargetHealth]:
        """Return the targets' health: on the public address, only of those the caller may use."""
        health = self._gateway.catalogs.health()
        if not is_public_address:
            return health
        databases = self._gateway.settings.databases
        seen = {
            name for each in self._gateway.visible(caller) for name in databases[each.name].targets
        }
        return [each for each in health if each.name in seen]


def _html(template: str, page: dict[str, Any]) -> web.Response:
    text = _TEMPLATES.get_template(f"{template}.html").render(page)
    return web.Response(
        body=text.encode(errors="replace"), content_type="text/html", charset="utf-8"
    )
