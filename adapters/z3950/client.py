"""A Z39.50 target as a Catalog.

Every search is named `default`, the one result set that all servers keep: some that claim named
sets mix them up. So a connection holds its latest search, and a page of an earlier one is got by
searching again.

What a target refuses is put in other words once, and the words that worked are kept: another
record syntax, no piggyback, or the attributes that Zebra wants in place of Bath's.
"""

from dataclasses import replace
from functools import partial
from urllib.parse import unquote, urlsplit

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from adapters.target import Target
from adapters.z3950.apdu.init import Option
from adapters.z3950.apdu.query import encode_query
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.scan import ScanRequest, ScanResponse
from adapters.z3950.apdu.search import (
    PresentRequest,
    SearchResponse,
    SetStatus,
    search_request,
)
from adapters.z3950.connection import Connection
from adapters.z3950.diagnostics import describe, search_error
from adapters.z3950.login import Dialler
from adapters.z3950.pool import Pool, Undelivered
from adapters.z3950.reading import to_hit
from adapters.z3950.syntaxes import WRONG_SYNTAX, Syntaxes
from crosswalks import charsets
from crosswalks.errors import TargetError, Unsupported, UnsupportedIndex
from crosswalks.query.indexes import INDEXES
from crosswalks.query.rpn.structure import USE
from crosswalks.query.rpn.write import Dialect, from_tree, to_operand
from crosswalks.query.tree import Match, Node, Query, Term, terms

_SET = "default"

# Bib-1 diagnostics that the client can do something about.
_NO_PIGGYBACK = WRONG_SYNTAX | {13, 14, 16, 17, 24, 25, 1005, 1006}
_ONE_RECORD_AT_FAULT = frozenset({12, 13, 14, 15, 16, 17, 238, 1028})


class _Results(ResultSet):
    def __init__(self, catalog: "Z3950Catalog", query: bytes, response: SearchResponse) -> None:
        self._catalog = catalog
        self.query = query
        self.count = response.hits
        self.exact = response.succeeded and response.status != SetStatus.ESTIMATE
        self.first_page: list[Hit] = []

    async def fetch(self, start: int, size: int) -> list[Hit]:
        size = min(size, self.count - start)
        if size <= 0:
            return []
        return self.first_page[start : start + size] or await self._catalog.fetch(
            self.query, start, size
        )


class Z3950Catalog(Catalog):
    def __init__(self, target: Target) -> None:
        """Raises ValueError for a setting that makes no sense."""
        self._target = target
        self._databases = tuple(
            map(unquote, (urlsplit(target.url).path[1:] or "Default").split("+"))
        )
        bath = Dialect.of(target.indexes, target.only_listed_indexes, target.attributes)
        self._dialects = bath, replace(bath, bath=False)
        self._syntaxes = Syntaxes(target)
        self._piggyback = target.piggyback
        self._pool = Pool(Dialler(target).connect, target.connections, target.timeout)

    def pool_use(self) -> tuple[int, int]:
        """How many connections are busy, and how many are open."""
        return self._pool.use()

    async def close(self) -> None:
        self._pool.close()

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        first, second = self._dialects
        encoded = self._encode(query.root, first)
        number = min(size, self._target.page_size) if start == 0 else 0
        try:
            return await self._pool.run(partial(self._start, encoded, number))
        except Unsupported as error:
            refusal, reworded = error, self._encode(query.root, second)
        if reworded != encoded:
            try:
                results = await self._pool.run(partial(self._start, reworded, number))
            except Unsupported:
                pass
            else:
                self._dialects = second, first
                return results
        raise self._with_our_index_name(refusal, query.root)

    async def fetch(self, query: bytes, start: int, size: int) -> list[Hit]:
        """One Present of an encoded query's records, which gives at least one."""
        size = min(size, self._target.page_size)
        return await self._pool.run(partial(self._fetch, query, start, size), holding=query)

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        whole_field = term.match is Match.EXACT or (term.first and term.match is Match.PHRASE)
        plain = Term(term.index, term.text, match=Match.EXACT if whole_field else Match.DEFAULT)
        operands = [to_operand(plain, dialect) for dialect in self._dialects]
        requests = [ScanRequest(self._databases, each, size, before + 1) for each in operands]
        try:
            return await self._pool.run(partial(self._scan, requests[0]))
        except Unsupported:
            if requests[0] == requests[1]:
                raise
        return await self._pool.run(partial(self._scan, requests[1]))

    def _encode(self, root: Node, dialect: Dialect) -> bytes:
        return encode_query(from_tree(root, dialect), self._write_term)

    def _write_term(self, text: str) -> bytes:
        charset = self._target.query_charset
        try:
            return text.encode() if charset == "utf-8" else charsets.encode(text, charset)
        except UnicodeError:
            raise Unsupported(f"{text} cannot be written in {charset}", bib1=1072, sru=36) from None

    def _read_term(self, data: bytes) -> str:
        try:
            return charsets.decode(data, self._target.query_charset)
        except UnicodeError:
            return data.decode("latin-1")

    def _with_our_index_name(self, error: Unsupported, root: Node) -> Unsupported:
        """The target names its own use attribute, which our client never sent."""
        if isinstance(error, UnsupportedIndex):
            for term in terms(root):
                use = dict(to_operand(term, self._dialects[0]).attributes)[USE]
                if str(use) == error.detail and term.index in INDEXES:
                    error.detail = INDEXES[term.index].cql[0]
                    break
        return error

    async def _start(self, query: bytes, number: int, connection: Connection) -> ResultSet:
        response = await self._search(connection, query, number)
        results = _Results(self, query, response)
        results.first_page = self._hits(response.delivery, min(number, results.count))
        return results

    async def _search(self, connection: Connection, query: bytes, number: int) -> SearchResponse:
        """Trouble with the records that ride on a search is left for Present to meet."""
        number, form = number if self._piggyback else 0, self._syntaxes.form
        connection.holds = None
        request = search_request(_SET, self._databases, query, number, form)
        response = SearchResponse.decode(await connection.ask(request))
        diagnostic = response.delivery.diagnostic
        wrong_syntax = self._syntaxes.worth_another_try(response.delivery, form)
        if diagnostic and diagnostic.code in (1005, 1006):
            self._piggyback = False
        if diagnostic and not response.has_set:
            if wrong_syntax:
                return await self._search(connection, query, number)
            if number and diagnostic.code in _NO_PIGGYBACK:
                return await self._search(connection, query, 0)
            raise search_error(diagnostic)
        if response.hits < 0:
            raise Undelivered(f"the target reported {response.hits} hits")
        if not response.succeeded and not response.has_set:
            raise TargetError("the search failed, and the target gave no diagnostic")
        connection.holds = query
        return response._replace(delivery=Delivery([], None)) if wrong_syntax else response

    async def _fetch(
        self, query: bytes, start: int, size: int, connection: Connection
    ) -> list[Hit]:
        if connection.holds is not query:
            response = await self._search(connection, query, 0 if start else size)
            size = min(size, response.hits - start)
            if size <= 0:
                raise Undelivered(f"the target now finds only {response.hits} records")
            if not start and (hits := self._hits(response.delivery, size)):
                return hits
        delivery = await self._present(connection, start, size)
        if size > 1 and not delivery.records and _may_be_one_record(delivery):
            delivery = await self._present(connection, start, 1)
        if hits := self._hits(delivery, size):
            return hits
        diagnostic = delivery.diagnostic
        if diagnostic is None:
            raise Undelivered(f"the target gave no record for position {start + 1}")
        if connection.is_new and diagnostic.code in _ONE_RECORD_AT_FAULT - {12, 13}:
            return [to_hit(diagnostic, self._target)]
        raise Undelivered(describe(diagnostic))

    async def _present(self, connection: Connection, start: int, size: int) -> Delivery:
        while True:
            form = self._syntaxes.form
            request = PresentRequest(_SET, start + 1, size, form)
            delivery = Delivery.decode(await connection.ask(request.encode()))
            if not self._syntaxes.worth_another_try(delivery, form):
                return delivery

    def _hits(self, delivery: Delivery, most: int) -> list[Hit]:
        return [to_hit(each, self._target) for each in delivery.records[:most]]

    async def _scan(self, request: ScanRequest, connection: Connection) -> ScanResult:
        if Option.SCAN not in connection.options:
            raise Unsupported("this target cannot scan", "scan", bib1=1025, sru=4)
        fields = await connection.ask(request.encode(self._write_term))
        entries, position, _, diagnostic = ScanResponse.decode(fields, self._read_term)
        if diagnostic and not entries and diagnostic.code != 241:
            raise search_error(diagnostic)
        entries = entries[: request.number]
        return ScanResult(entries, min((position or request.position) - 1, len(entries)))


def _may_be_one_record(delivery: Delivery) -> bool:
    return delivery.diagnostic is None or delivery.diagnostic.code in _ONE_RECORD_AT_FAULT
