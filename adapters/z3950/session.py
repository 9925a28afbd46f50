"""One client's association with the server: a request in, a response out, and no I/O.

Unlike SRU, Z39.50 has state. An Init logs the client in and settles the version, the message sizes
and the character set. A Search makes a named result set, which stays on the server for Present to
fetch records from, and for Sort and Delete to act on. A `Session` holds that state.

Init must come first. After it, requests are answered one at a time in the order they came. A
request that fails gets its own kind of response with a diagnostic, and the session goes on. Only a
refused Init, a Close or a message that is not Z39.50 ends it.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from contextlib import nullcontext
from typing import NamedTuple

from adapters.catalog import Catalog, ResultSet, ScanResult
from adapters.service import Caller, Database, Exchange, Service
from adapters.z3950 import ber
from adapters.z3950.apdu import Message, Tag, frame, sets, tags
from adapters.z3950.apdu.common import (
    Close,
    CloseReason,
    database_names,
    refuse_extended_service,
)
from adapters.z3950.apdu.facets import FacetField, decode_facet_fields, encode_facets
from adapters.z3950.apdu.init import InitRequest, InitResponse, Option, Terms
from adapters.z3950.apdu.query import read_query
from adapters.z3950.apdu.records import Page, PresentStatus
from adapters.z3950.apdu.scan import ScanRequest, ScanResponse
from adapters.z3950.apdu.search import (
    Composition,
    PresentRequest,
    SearchRequest,
    SetStatus,
    present_response,
    search_response,
)
from adapters.z3950.ber import Element, Fields, ProtocolError
from adapters.z3950.diagnostics import to_diagnostic
from adapters.z3950.faceting import Counted, count_facets
from adapters.z3950.joined_result import search_in, sort_in
from adapters.z3950.negotiation import Agreement, agree
from adapters.z3950.presenting import Presenter, choose_form
from adapters.z3950.result_sets import ResultSets, StoredSearch
from adapters.z3950.search_info import result_info, target_info
from crosswalks.diagnostics import Bib1
from crosswalks.errors import (
    AccessDenied,
    LimitExceeded,
    LoginFailed,
    OutOfRange,
    TarjomanError,
    UnknownDatabase,
    Unsupported,
)
from crosswalks.limits import MIB
from crosswalks.query.rpn.read import to_term
from crosswalks.query.tree import Query, Term
from crosswalks.text.folding import fold

log = logging.getLogger(__name__)

_BEFORE_INIT = Agreement(Terms(3, frozenset(), MIB, MIB))
_MOST_DATABASES = 16
_OPERATIONS: dict[int, str] = {
    Tag.INIT: "init",
    Tag.SEARCH: "search",
    Tag.PRESENT: "present",
    Tag.SCAN: "scan",
    Tag.SORT: "sort",
    Tag.DELETE: "delete",
}


class Reply(NamedTuple):
    """The bytes to send, and whether the connection closes after them."""

    data: bytes
    is_last: bool = False


class Session:
    __slots__ = ("_agreed", "_caller", "_service", "_sets")

    def __init__(self, service: Service, address: str) -> None:
        self._service = service
        self._caller = Caller(address)
        self._agreed = _BEFORE_INIT
        self._sets = ResultSets(address)

    def close(self) -> None:
        """Let go of the result sets. Call it when the connection ends."""
        self._sets.clear()

    @property
    def is_open(self) -> bool:
        """Whether an Init has been accepted."""
        return self._agreed is not _BEFORE_INIT

    async def answer(self, request: Element) -> Reply:
        """Return the reply to one request. A failure in serving it becomes a diagnostic."""
        tag, value = request
        fields = ber.as_fields(value)
        reference = fields.octets(tags.REFERENCE_ID)
        if tag == Tag.CLOSE:
            return Reply(frame(Close(CloseReason.FINISHED).encode(), reference), is_last=True)
        if tag == Tag.TRIGGER_RESOURCE_CONTROL:
            return Reply(b"")
        exchange = Exchange("z3950", _OPERATIONS.get(tag, "other"), self._caller)
        try:
            reply = Reply(frame(await self._handler(tag)(self, fields, exchange), reference))
        except TarjomanError as error:
            reply = self._failure(tag, error, exchange, reference)
        except asyncio.CancelledError:
            exchange.abandoned = True
            self._service.finished(exchange)
            raise
        except Exception:
            log.exception("a Z39.50 %s failed", exchange.operation)
            reply = self._failure(tag, TarjomanError("internal error"), exchange, reference)
        self._service.finished(exchange)
        return reply

    def abandon(self, tag: int | None, error: TarjomanError, reason: CloseReason) -> bytes:
        """Return the last bytes of a session whose request cannot be read.

        Clients show a diagnostic but not a Close, so an exceeded limit is sent as both.
        """
        exchange = Exchange("z3950", _OPERATIONS.get(tag or 0, "other"), self._caller, error=error)
        self._service.finished(exchange)
        refusal = None
        if isinstance(error, LimitExceeded) and (self.is_open or tag == Tag.INIT):
            refusal = self._refusal(tag, error)
        return (frame(refusal) if refusal else b"") + frame(Close(reason, str(error)).encode())

    def _handler(self, tag: int) -> Callable[["Session", Fields, Exchange], Awaitable[Message]]:
        if tag not in _HANDLERS:
            raise ProtocolError(f"message [{tag}] is not a request that was agreed")
        if tag != Tag.INIT and not self.is_open:
            raise ProtocolError("the first request must be Init")
        return _HANDLERS[tag]

    def _failure(
        self, tag: int, error: TarjomanError, exchange: Exchange, reference: bytes | None
    ) -> Reply:
        exchange.error, exchange.reports = error, error.reports
        refusal = self._refusal(tag, error)
        if refusal is None or isinstance(error, ProtocolError):
            close = Close(CloseReason.PROTOCOL_ERROR, str(error))
            return Reply(frame(close.encode(), reference), is_last=True)
        return Reply(frame(refusal, reference), is_last=tag == Tag.INIT)

    def _refusal(self, tag: int | None, error: TarjomanError) -> Message | None:
        """Return the response that reports an error, or `None` if it can carry no diagnostic."""
        version, diagnostic = self._agreed.terms.version, to_diagnostic(error)
        page = Page((), PresentStatus.FAILURE, [diagnostic])
        match tag:
            case Tag.INIT:
                return InitResponse(self._agreed.terms, False, diagnostic=diagnostic).encode()
            case Tag.SEARCH:
                search_info = list(map(target_info, error.reports))
                return search_response(version, 0, SetStatus.NONE, page, search_info)
            case Tag.PRESENT:
                return present_response(version, page, 0)
            case Tag.SCAN:
                return ScanResponse([], None, diagnostic=diagnostic).encode(version, str.encode)
            case Tag.SORT:
                return sets.sort_refusal(diagnostic, version)
            case Tag.EXTENDED_SERVICES:
                return refuse_extended_service(diagnostic, version)
        return None

    def _databases(
        self, names: Sequence[str], exchange: Exchange, most: int = _MOST_DATABASES
    ) -> list[Database]:
        """Admit the caller to each database. The request is counted under the first."""
        if not names:
            raise UnknownDatabase("the request names no database")
        unique = {name.casefold(): name for name in names}
        if len(unique) > most:
            raise Unsupported(
                f"this request names at most {most} of the databases",
                str(most),
                bib1=Bib1.TOO_MANY_DATABASES,
            )
        databases = [self._service.database(name, self._caller) for name in unique.values()]
        exchange.database = databases[0].name
        return databases

    async def _init(self, fields: Fields, exchange: Exchange) -> Message:
        request = InitRequest.decode(fields)
        self._agreed = agreed = agree(request, self._service.limits)
        self._sets.clear()
        login = request.login
        try:
            caller = await self._service.login(self._caller.address, login.user, login.password)
        except AccessDenied as error:
            code = error.bib1 if isinstance(error, LoginFailed) else Bib1.BLOCKED_ADDRESS
            raise type(error)(str(error), bib1=code) from None
        self._caller = exchange.caller = caller
        return InitResponse(agreed.terms, True, agreed.answer).encode()

    async def _search(self, fields: Fields, exchange: Exchange) -> Message:
        request = SearchRequest.decode(fields)
        self._sets.check_name(request.name, request.replace)
        try:
            databases = self._databases(request.databases, exchange)
            exchange.query = query = self._query(request, databases)
            facets = decode_facet_fields(fields)
        finally:
            self._sets.delete(request.name)  # even a failed search replaces its result set
        with databases[0].deadline() if len(databases) == 1 else nullcontext():
            size = min(request.most_wanted, self._service.limits.page)
            results = await search_in(databases, query, size)
            self._keep(request.name, databases, query, results, exchange)
            return await self._search_response(request, facets, databases, results, exchange)

    async def _search_response(
        self,
        request: SearchRequest,
        facets: Sequence[FacetField],
        databases: Sequence[Database],
        results: ResultSet,
        exchange: Exchange,
    ) -> Message:
        status = None if results.exact else SetStatus.ESTIMATE
        number, form = request.wanted(results.count)
        page = Page()
        if results.warnings:
            status = SetStatus.SUBSET
            page = Page(diagnostics=[to_diagnostic(each) for each in results.warnings])
        elif number:
            try:
                page = await self._page(databases, results, 0, number, form, exchange)
            except TarjomanError as error:
                page = _failed_page(error, exchange)
        agreed, counted = self._agreed, Counted()
        if facets:
            counted = await count_facets(facets, results, self._service.limits.page)
        return search_response(
            agreed.terms.version,
            results.count,
            status,
            page,
            result_info(_names(databases), results, counted.remarks),
            encode_facets(counted.facets, agreed.write_term) if counted.facets else b"",
        )

    def _query(self, request: SearchRequest, databases: Sequence[Database]) -> Query:
        return read_query(
            request.query,
            lambda data: self._agreed.read_term(data, databases[0].charset),
            self._service.limits,
            lambda name: self._sets.operand(name, _names(databases)),
        )

    def _keep(
        self,
        name: str,
        databases: Sequence[Database],
        query: Query,
        results: ResultSet,
        exchange: Exchange,
    ) -> None:
        self._sets.put(name, StoredSearch(_names(databases), query, results), self._service.limits)
        exchange.hits, exchange.reports = results.count, results.reports

    async def _page(
        self,
        databases: Sequence[Database],
        results: ResultSet,
        start: int,
        number: int,
        asked: Composition,
        exchange: Exchange,
    ) -> Page:
        forms = [choose_form(asked, each, self._agreed.record_charset) for each in databases]
        presenter = Presenter(databases, forms, self._agreed.terms)
        try:
            page = await presenter.page(results, start, number, self._service.limits.page)
        except TarjomanError as error:  # the set still holds, and the client may ask again
            page = _failed_page(error, exchange)
        exchange.records, exchange.surrogates = len(page.records) - page.surrogates, page.surrogates
        exchange.reports = results.reports
        return page

    async def _present(self, fields: Fields, exchange: Exchange) -> Message:
        request = PresentRequest.decode(fields)
        found = self._sets.get(request.name)
        databases = self._databases(found.databases, exchange)
        exchange.query = found.query
        exchange.hits = count = found.results.count
        if request.has_more_ranges:
            raise Unsupported(
                "a Present asks for one range", bib1=Bib1.ADDITIONAL_RANGES_UNSUPPORTED
            )
        if not 1 <= request.start <= count or request.number < 0:
            raise OutOfRange(f"the result set has {count} records", str(request.start))
        start, page = request.start - 1, Page()
        if number := min(request.number, count - start):
            page = await self._page(databases, found.results, start, number, request.form, exchange)
        following = request.start + len(page.records)
        return present_response(
            self._agreed.terms.version, page, following if following <= count else 0
        )

    async def _scan(self, fields: Fields, exchange: Exchange) -> Message:
        names, agreed = database_names(fields, tags.ScanRequest.DATABASE_NAMES), self._agreed
        (database,) = self._databases(names, exchange, most=1)
        limits = self._service.limits
        request = ScanRequest.decode(fields, lambda data: agreed.read_term(data, database.charset))
        request.check(limits)
        exchange.query = term = to_term(request.operand)
        number = min(request.number, limits.page)
        found = await _scan_at(database.catalog, term, request.position, number)
        exchange.reports, exchange.records = found.reports, len(found.entries)
        complete = len(found.entries) >= request.number
        warning = to_diagnostic(found.warnings[0]) if found.warnings else None
        response = ScanResponse(found.entries, found.before + 1, complete, warning)
        return response.encode(agreed.terms.version, agreed.write_term)

    async def _sort(self, fields: Fields, exchange: Exchange) -> Message:
        request = sets.SortRequest.decode(fields)
        found = self._sets.to_sort(request)
        databases = self._databases(found.databases, exchange)
        exchange.query = query = Query(found.query.root, request.sort_keys())
        results = await sort_in(databases, found.results, query)
        self._keep(request.output, databases, query, results, exchange)
        has_count = Option.RESULT_COUNT in self._agreed.terms.options
        return sets.sort_response(results.count if has_count else None)

    async def _delete(self, fields: Fields, exchange: Exchange) -> Message:
        names = sets.names_to_delete(fields)
        if names is None:
            self._sets.clear()
        unique = dict.fromkeys(names or ())
        return sets.delete_response({name: self._sets.delete(name) for name in unique})

    async def _extended_service(self, fields: Fields, exchange: Exchange) -> Message:
        raise Unsupported(
            "extended services are not supported", bib1=Bib1.UNSUPPORTED_EXTENDED_SERVICE
        )


_HANDLERS: dict[int, Callable[[Session, Fields, Exchange], Awaitable[Message]]] = {
    Tag.INIT: Session._init,
    Tag.SEARCH: Session._search,
    Tag.PRESENT: Session._present,
    Tag.SCAN: Session._scan,
    Tag.SORT: Session._sort,
    Tag.DELETE: Session._delete,
    Tag.EXTENDED_SERVICES: Session._extended_service,
}


def _names(databases: Sequence[Database]) -> tuple[str, ...]:
    return tuple([database.name for database in databases])


def _failed_page(error: TarjomanError, exchange: Exchange) -> Page:
    exchange.error = error
    return Page((), PresentStatus.FAILURE, [to_diagnostic(error)])


async def _scan_at(catalog: Catalog, term: Term, position: int, number: int) -> ScanResult:
    """Scan with the term at `position`, counted from 1. Position 0 starts just after it."""
    if position:
        return await catalog.scan(term, min(position - 1, number), number)
    found = await catalog.scan(term, 0, number + 1)
    is_there = bool(found.entries) and fold(found.entries[0].term) == fold(term.text)
    return found._replace(entries=found.entries[is_there:][:number], before=-1)
