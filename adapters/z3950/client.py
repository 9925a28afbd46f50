"""A Z39.50 target as a Catalog.

A Z39.50 result set lives on the connection that made it, but our result sets outlive connections.
Every search is named `default`, the one result set that all servers keep: some that claim named
sets mix them up. So a connection holds only its latest search, and a page of an earlier one is
fetched by searching again.

The first page is asked for in the Search request itself, which is called piggybacking. Later pages,
and a first page that did not come, are fetched by Present.
"""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from urllib.parse import unquote, urlsplit

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from adapters.other_xml import converted_hits
from adapters.target import ESTIMATED_COUNT, Target
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.init import Option
from adapters.z3950.apdu.query import encode_query
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.scan import ScanRequest, ScanResponse
from adapters.z3950.apdu.search import (
    Composition,
    PresentRequest,
    SearchResponse,
    SetStatus,
    search_request,
)
from adapters.z3950.attribute_fallback import AttributeFallback
from adapters.z3950.connection import Connection
from adapters.z3950.connector import Connector
from adapters.z3950.diagnostics import describe, search_error
from adapters.z3950.hits import to_hit
from adapters.z3950.page_reader import PageReader
from adapters.z3950.pool import Pool, RecordsNotDelivered
from adapters.z3950.syntaxes import WRONG_SYNTAX, SyntaxFinder
from crosswalks import charsets
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import ResultChanged, TargetError, Unsupported, UnsupportedIndex
from crosswalks.query.indexes import INDEXES
from crosswalks.query.rpn.structure import USE
from crosswalks.query.rpn.write import Dialect, from_tree, to_operand
from crosswalks.query.tree import Match, Node, Query, Term, terms

_RESULT_SET_NAME = "default"
_INEXACT = (SetStatus.SUBSET, SetStatus.ESTIMATE)

# Bib-1 diagnostics that the client can do something about.
_PIGGYBACK_UNSUPPORTED = (Bib1.RECORDS_IN_SEARCH_UNSUPPORTED, Bib1.RECORDS_IN_SEARCH_NOT_POSSIBLE)
_RECORD_FAULTS = frozenset(
    {
        Bib1.SYSTEM_ERROR_IN_PRESENTING,
        Bib1.RECORD_NOT_AUTHORIZED,
        Bib1.RECORD_EXCEEDS_MESSAGE_SIZE,
        Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE,
        Bib1.RECORD_NOT_IN_SYNTAX,
        Bib1.RECORD_DELETED,
    }
)
_PAGE_FAULTS = _RECORD_FAULTS | {Bib1.TOO_MANY_RECORDS, Bib1.PRESENT_OUT_OF_RANGE}
"""A page that fails with one of these may succeed as a single record."""
_RETRIEVAL_FAULTS = (
    WRONG_SYNTAX
    | _PAGE_FAULTS
    | {Bib1.ELEMENT_SET_NAMES_UNSUPPORTED, Bib1.INVALID_ELEMENT_SET_NAME, *_PIGGYBACK_UNSUPPORTED}
)
"""A search that fails with one of these may succeed if it asks for no records."""


class _Results(ResultSet):
    def __init__(self, catalog: "Z3950Catalog", query: bytes, response: SearchResponse) -> None:
        self._catalog = catalog
        self.query = query
        self.count = response.hits
        self.exact = response.succeeded and response.status not in _INEXACT
        self.remarks = (ESTIMATED_COUNT,) if response.status == SetStatus.ESTIMATE else ()
        self.first_page: list[Hit] = []

    async def fetch(self, start: int, size: int) -> list[Hit]:
        size = min(size, self.count - start)
        if size <= 0:
            return []
        first_page, self.first_page = self.first_page, []
        hits = first_page[start:] or await self._catalog.fetch(self.query, self.count, start, size)
        return await self._catalog.converted(hits)


class Z3950Catalog(Catalog):
    def __init__(self, target: Target) -> None:
        self._target = target
        self._databases = tuple(
            map(unquote, (urlsplit(target.url).path[1:] or "Default").split("+"))
        )
        self._dialect = Dialect.of(target.indexes, target.only_listed_indexes, target.attributes)
        self._syntaxes = SyntaxFinder(target)
        self._pages = PageReader(target)
        self._piggyback = target.piggyback
        self._pool = Pool(Connector(target).connect, target)

    def pool_use(self) -> tuple[int, int]:
        """How many connections are busy, and how many are open."""
        return self._pool.use()

    async def close(self) -> None:
        self._pool.close()

    async def converted(self, hits: list[Hit]) -> list[Hit]:
        """The hits with any that is not MARC converted. This holds no connection."""
        return await converted_hits(hits, self._target)

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        request = AttributeFallback(partial(self._encode, query.root), self._dialect)
        number = min(size, self._target.page_size) if start == 0 else 0
        try:
            return await self._pool.run(partial(request.ask, partial(self._first_search, number)))
        except UnsupportedIndex as error:
            error.detail = self._our_index_name(error.detail, query.root)
            raise

    async def fetch(self, query: bytes, count: int, start: int, size: int) -> list[Hit]:
        """Return at least one of the `count` hits of an encoded query, or raise `TargetError`."""
        size = min(size, self._target.page_size)
        return await self._pool.run(partial(self._fetch, query, count, start, size), query)

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        whole_field = term.match is Match.EXACT or (term.first and term.match is Match.PHRASE)
        plain = Term(term.index, term.text, match=Match.EXACT if whole_field else Match.DEFAULT)
        request = AttributeFallback(
            lambda dialect: ScanRequest(
                self._databases, to_operand(plain, dialect), size, before + 1
            ),
            self._dialect,
        )
        return await self._pool.run(partial(request.ask, self._scan))

    def _encode(self, root: Node, dialect: Dialect) -> bytes:
        return encode_query(from_tree(root, dialect), self._write_term)

    def _write_term(self, text: str) -> bytes:
        charset = self._target.query_charset
        try:
            return text.encode() if charset == "utf-8" else charsets.encode(text, charset)
        except UnicodeError:
            raise Unsupported(
                f"{text} cannot be written in {charset}",
                bib1=Bib1.UNTRANSLATABLE_CHARACTERS,
                sru=Sru.INVALID_TERM_FORMAT,
            ) from None

    def _read_term(self, data: bytes) -> str:
        try:
            return charsets.decode(data, self._target.query_charset)
        except UnicodeError:
            return data.decode("latin-1")

    def _our_index_name(self, use: str, root: Node) -> str:
        """Return the CQL name of the index that was sent as the use attribute `use`.

        The target's diagnostic names its own attribute, which means nothing to our client.
        """
        for term in terms(root):
            sent = dict(to_operand(term, self._dialect).attributes)[USE]
            if str(sent) == use and term.index in INDEXES:
                return INDEXES[term.index].cql[0]
        return use

    async def _first_search(self, number: int, query: bytes, connection: Connection) -> ResultSet:
        response = await self._search(connection, query, number)
        results = _Results(self, query, response)
        results.first_page = await self._hits(response.delivery, min(number, results.count))
        return results

    async def _search(self, connection: Connection, query: bytes, number: int) -> SearchResponse:
        """Search, asking for `number` records with the response. Raises if the search fails.

        If only the records are refused, the search still counts, and Present fetches them later.
        """
        number, form = number if self._piggyback else 0, self._syntaxes.form
        response = await self._ask_search(connection, query, number, form)
        if forms := self._syntaxes.alternatives(form, response.delivery):
            ask = partial(self._ask_search, connection, query, number)
            response = await self._search_in_other_syntax(ask, forms, response)
        diagnostic = response.delivery.diagnostic
        if diagnostic and diagnostic.code in _PIGGYBACK_UNSUPPORTED:
            self._piggyback = False
        if diagnostic and not response.has_set:
            if number and diagnostic.code in _RETRIEVAL_FAULTS:
                return await self._search(connection, query, 0)
            raise search_error(diagnostic)
        if response.hits < 0:
            raise RecordsNotDelivered(f"the target reported {response.hits} hits")
        if not response.succeeded and not response.has_set:
            raise TargetError("the search failed, and the target gave no diagnostic")
        connection.current_query = query
        return response

    async def _ask_search(
        self, connection: Connection, query: bytes, number: int, form: Composition
    ) -> SearchResponse:
        connection.current_query = None
        request = search_request(_RESULT_SET_NAME, self._databases, query, number, form)
        return SearchResponse.decode(await connection.ask(request), self._target.page_size)

    async def _search_in_other_syntax(
        self,
        ask: Callable[[Composition], Awaitable[SearchResponse]],
        forms: Sequence[Composition],
        refused: SearchResponse,
    ) -> SearchResponse:
        """Return the best response to a search whose record syntax was refused.

        If the target made a result set anyway, the response is returned without records, and
        Present tries the other syntaxes. Some targets fail the whole search instead, so it is
        repeated in each of `forms` until one succeeds.
        """
        if refused.has_set:
            return refused._replace(delivery=Delivery([], None))
        response = refused
        for form in forms:
            response = await ask(form)
            if self._syntaxes.note_fallback(form, response.delivery, refused.delivery):
                return response
            if response.succeeded or response.has_set:
                return response._replace(delivery=Delivery([], None))
            diagnostic = response.delivery.diagnostic
            if not diagnostic or diagnostic.code not in WRONG_SYNTAX:
                break
        return response

    async def _fetch(
        self, query: bytes, count: int, start: int, size: int, connection: Connection
    ) -> list[Hit]:
        """Return at least one hit, searching again if the connection has another result set.

        Raises `RecordsNotDelivered`, on which the pool tries once more on a new connection.
        """
        if connection.current_query is not query:
            response = await self._search(connection, query, 0 if start else size)
            if response.hits != count:
                connection.current_query = None
                raise ResultChanged.of_count(count, response.hits)
            if not start and (hits := await self._hits(response.delivery, size)):
                return hits
        delivery = await self._present(connection, start, size)
        if size > 1 and _should_ask_for_first_alone(delivery):
            delivery, size = await self._present(connection, start, 1), 1
        if hits := await self._hits(delivery, size):
            return hits
        diagnostic = delivery.diagnostic
        if diagnostic is None:
            raise RecordsNotDelivered(f"the target gave no record for position {start + 1}")
        if connection.is_new and diagnostic.code in _RECORD_FAULTS:
            return [to_hit(diagnostic, self._target)]
        raise RecordsNotDelivered(describe(diagnostic))

    async def _present(self, connection: Connection, start: int, size: int) -> Delivery:
        """Send a Present, and try the other record syntaxes if the usual one is refused."""

        async def ask(form: Composition) -> Delivery:
            request = PresentRequest(_RESULT_SET_NAME, start + 1, size, form)
            return Delivery.decode(await connection.ask(request.encode()), self._target.page_size)

        delivery = await ask(usual := self._syntaxes.form)
        for form in self._syntaxes.alternatives(usual, delivery):
            if self._syntaxes.note_fallback(form, other := await ask(form), delivery):
                return other
        return delivery

    async def _hits(self, delivery: Delivery, most: int) -> list[Hit]:
        """Return up to `most` hits, stopping before a record that is over the message size.

        The next Present asks for that record alone, and the target may then exceed the size.
        """
        page = []
        for each in delivery.records[:most]:
            if (
                isinstance(each, Diagnostic)
                and each.code == Bib1.RECORD_EXCEEDS_MESSAGE_SIZE
                and most > 1
            ):
                break
            page.append(each)
        return await self._pages.read(page)

    async def _scan(self, request: ScanRequest, connection: Connection) -> ScanResult:
        if Option.SCAN not in connection.options:
            raise Unsupported(
                "this target cannot scan",
                "scan",
                bib1=Bib1.UNSUPPORTED_SERVICE,
                sru=Sru.UNSUPPORTED_OPERATION,
            )
        fields = await connection.ask(request.encode(self._write_term))
        entries, position, _, diagnostic = ScanResponse.decode(
            fields, self._read_term, request.number
        )
        if diagnostic and not entries and diagnostic.code != Bib1.END_OF_TERM_LIST:
            raise search_error(diagnostic)
        return ScanResult(entries, min((position or request.position) - 1, len(entries)))


def _should_ask_for_first_alone(page: Delivery) -> bool:
    """Whether a page failed in a way that a Present of only its first record may avoid."""
    if page.records:
        return (
            isinstance(first := page.records[0], Diagnostic)
            and first.code == Bib1.RECORD_EXCEEDS_MESSAGE_SIZE
        )
    return page.diagnostic is None or page.diagnostic.code in _PAGE_FAULTS
