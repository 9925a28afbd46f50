"""Answers `/`: logs the caller in, chooses the language and the view, and renders its template.

The `view` parameter chooses among the search, a record, a comparison, a download, a list of numbers
and the status. All state is in the request, and the page has no script, so its content security
policy can forbid scripts altogether.
"""

import asyncio
import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

import jinja2
from aiohttp import web
from multidict import MultiDict, MultiMapping

from adapters.service import Caller, Database, Exchange
from adapters.sru.auth import CHALLENGE, basic
from adapters.sru.paging import reader_of
from adapters.sru.request import HttpError, read_body
from crosswalks.errors import LimitExceeded, LoginRequired, TarjomanError
from gateway.databases.gateway import Gateway
from gateway.targets.backend import TargetHealth
from gateway.web import messages, rendering
from gateway.web.form import Form, expanded
from gateway.web.language import LANGUAGES, N_, FormError, negotiate
from gateway.web.number_list import NumberList
from gateway.web.query import query_of
from gateway.web.results import chosen_reports
from gateway.web.suggestion import Suggestion
from gateway.web.views import Search, View

_LANGUAGE_COOKIE = "tarjoman_lang"
_COOKIE_SECONDS = 365 * 24 * 3600
_MOST_POSTED_FIELDS = 1000
_PRESENTING = ("record", "download", "compare", "save")

Page = dict[str, Any]
"""The variables that every template gets."""


class Pages:
    def __init__(self, gateway: Gateway, suggestions: Sequence[Suggestion] = ()) -> None:
        self._gateway = gateway
        self._suggestions = suggestions
        self._templates: dict[str, jinja2.Environment] = {}

    async def handle(self, request: web.BaseRequest, *, status: bool, search: bool) -> web.Response:
        """Return the page. `status` and `search` say which views this address serves."""
        parameters = expanded(request.query)
        view = parameters.get("view", "search" if search else "status")
        if not (status if view == "status" else search):
            return web.Response(status=404, text="not found\n")
        form = Form.of(parameters)
        form = form if form.lang in LANGUAGES else replace(form, lang="")
        others = [each for each in parameters.items() if each[0] != "lang"]
        page: Page = {
            "view": view,
            "form": form,
            "format": parameters.get("format", ""),
            "address": urlencode(others, errors="replace"),
            "suggestions": self._suggestions,
            "titles": {name: t.title or name for name, t in self._gateway.settings.targets.items()},
            "offers_status": status,
            "offers_search": search,
            "offers_login": search and bool(self._gateway.settings.clients),
        }
        try:
            answer = await self._answer(request, parameters, page)
        except TarjomanError as error:
            reports = chosen_reports(error.reports, page["form"].catalogue)
            code = error.status if isinstance(error, HttpError) else messages.http_status(error)
            template = "list" if view == "list" else "search"
            answer = View(template, {"error": error, "reports": reports}, code)
        response = await self._html(request, answer, page) if isinstance(answer, View) else answer
        if response.status == 401:
            response.headers["WWW-Authenticate"] = CHALLENGE
        if not request.content.at_eof():  # a body that was refused is still on its way
            response.force_close()
        response.headers.update(rendering.HEADERS)
        return response

    async def _answer(
        self, request: web.BaseRequest, parameters: MultiMapping[str], page: Page
    ) -> View | web.Response:
        caller, view = await self._login(request, page), page["view"]
        if view == "status":
            return View("status", {"targets": self._health(caller, page["offers_search"])})
        if request.method == "POST":
            return await self._look_up(request, page, caller)
        self._choose_database(page, parameters)
        if view == "list":
            return View("list", {})
        if not page["form"].words:
            return View("search", {})
        with self._exchange("present" if view in _PRESENTING else "search", caller) as exchange:
            form = page["form"]
            database = self._admit(form, exchange)
            exchange.query = query = query_of(form, database.indexes, self._gateway.limits)
            # A browser spreads one person's requests over several connections.
            reader = reader_of(request, caller)._replace(connection="page")
            is_ranked = self._gateway.settings.databases[database.name].order == "relevance"
            search = Search(database, form, query, parameters, exchange, is_ranked)
            return await search.answer(view, reader)

    async def _look_up(
        self, request: web.BaseRequest, page: Page, caller: Caller
    ) -> View | web.Response:
        with self._exchange("search", caller) as exchange:
            fields = _fields(await read_body(request, self._gateway.limits))
            page["numbers"], page["format"] = fields.get("numbers", ""), fields.get("format", "")
            page["form"] = replace(page["form"].blank(), db=fields.get("db", page["form"].db))
            self._choose_database(page, fields)
            database = self._admit(page["form"], exchange)
            return await NumberList(self._gateway, database, fields, exchange).answer()

    async def _login(self, request: web.BaseRequest, page: Page) -> Caller:
        """Return the caller, and add its name and databases to `page`. Raises `TarjomanError`."""
        address = request.remote or ""
        try:
            caller = await self._gateway.login(address, *basic(request) or (None, None))
        except TarjomanError as error:
            self._gateway.finished(Exchange("web", "other", Caller(address), error=error))
            raise
        page["client"] = caller.client
        page["databases"] = self._gateway.visible(caller)
        if "login" in request.query and caller.client is None:
            raise LoginRequired("give a user name and password")
        return caller

    def _choose_database(self, page: Page, parameters: MultiMapping[str]) -> None:
        """Settle the form's database and catalogues, and add the database's targets to `page`.

        The form's `offered` names the database whose catalogues it listed. Its ticks mean nothing
        once the visitor has chosen another.
        """
        form: Form = page["form"]
        for database in page["databases"]:
            if form.db.casefold() in ("", database.name.casefold()):
                break
        else:
            return
        page["database"] = database
        page["catalogues"] = targets = self._gateway.settings.databases[database.name].targets
        offered = parameters.get("offered")
        ticked = form.catalogue if offered in (None, database.name) else tuple(targets)
        chosen = tuple(name for name in targets if name in ticked)
        narrowed = chosen if len(chosen) < len(targets) else ()
        page["form"] = replace(form, db=database.name, catalogue=narrowed)
        if form.words and not chosen and (ticked or offered):
            raise FormError(N_("Tick at least one catalogue to search."))

    def _admit(self, form: Form, exchange: Exchange) -> Database:
        database = self._gateway.database(form.db, exchange.caller)
        exchange.database = database.name
        return database

    @contextlib.contextmanager
    def _exchange(self, operation: str, caller: Caller) -> Iterator[Exchange]:
        """Count and log the request, however it ends."""
        exchange = Exchange("web", operation, caller)
        try:
            yield exchange
        except TarjomanError as error:
            exchange.error = error
            exchange.reports = error.reports or exchange.reports
            raise
        except asyncio.CancelledError:
            exchange.abandoned = True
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

    async def _html(self, request: web.BaseRequest, view: View, page: Page) -> web.Response:
        chosen = page["form"].lang
        accepted = request.headers.get("Accept-Language", "")
        code = negotiate(chosen, request.cookies.get(_LANGUAGE_COOKIE), accepted=accepted)
        if code not in self._templates:
            self._templates[code] = await asyncio.to_thread(rendering.templates, code)
        template = self._templates[code].get_template(f"{view.template}.html")
        pieces = []
        for count, piece in enumerate(template.generate(page | view.variables), 1):
            pieces.append(piece)
            if count % 100 == 0:
                await asyncio.sleep(0)
        response = web.Response(
            status=view.status,
            body="".join(pieces).encode(errors="replace"),
            content_type="text/html",
            charset="utf-8",
            headers={"Content-Language": code},
        )
        if chosen:
            response.set_cookie(
                _LANGUAGE_COOKIE, chosen, max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax"
            )
        return response


def _fields(body: bytes) -> MultiDict[str]:
    text = body.decode(errors="replace")
    try:
        return MultiDict(parse_qsl(text, True, max_num_fields=_MOST_POSTED_FIELDS))
    except ValueError:
        raise LimitExceeded(f"a form has at most {_MOST_POSTED_FIELDS} fields") from None
