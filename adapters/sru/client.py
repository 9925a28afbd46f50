"""An SRU server as a `Catalog`.

SRU keeps no state, so a search and each later page are the same request with another `startRecord`.
Most of this module copes with servers that stray from the standard: they ignore `startRecord`,
number records wrongly, or send diagnostics beside good results.
"""

import logging
from dataclasses import replace
from http import HTTPStatus
from itertools import pairwise

from lxml.etree import _Element as Element

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult, Source
from adapters.charset_warning import CharsetWarning
from adapters.other_xml import Unconverted, converted
from adapters.sru import diagnostics, document, replies
from adapters.sru.diagnostics import INDEX_CODES, NO_ERROR, PARTIAL_CODES, Diagnostic
from adapters.sru.encoding import Encoding
from adapters.sru.protocol import local_name
from adapters.sru.replies import Reply
from adapters.sru.request_builder import RequestBuilder
from adapters.sru.transport import HttpRequest, Transport
from adapters.target import ESTIMATED_COUNT, Target
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import RecordError, ResultChanged, TargetError, TarjomanError, Unsupported
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record
from crosswalks.text.folding import fold

log = logging.getLogger(__name__)

MARC_SCHEMAS = ("marcxml", "marc21xml", "MARC21-xml", "unimarcxchange", "unimarc")
LESSER_SCHEMAS = (None, "mods", "dc", "oai_dc")
"""These may say less than MARC. `None` asks for the server's default."""

_HARMLESS_CODES = frozenset({NO_ERROR, Sru.FIRST_RECORD_OUT_OF_RANGE})
"""A count that comes with one of these is still valid."""
_RECORD_CODES = frozenset(
    {
        Sru.SYSTEM_ERROR_IN_RETRIEVING,
        Sru.RECORD_TEMPORARILY_UNAVAILABLE,
        Sru.RECORD_DOES_NOT_EXIST,
        Sru.RECORD_NOT_AUTHORIZED,
        Sru.RECORD_TOO_LARGE,
    }
)
_NO_SCAN_STATUSES = (
    HTTPStatus.BAD_REQUEST,
    HTTPStatus.NOT_FOUND,
    HTTPStatus.METHOD_NOT_ALLOWED,
    HTTPStatus.NOT_IMPLEMENTED,
)
_TOO_LONG_STATUSES = (HTTPStatus.REQUEST_ENTITY_TOO_LARGE, HTTPStatus.REQUEST_URI_TOO_LONG)
_REFUSED_STATUSES = (HTTPStatus.BAD_REQUEST, HTTPStatus.UNPROCESSABLE_ENTITY)
_NO_ESTIMATE = ("exact", "minimum", "current")
"""A `current` count is of a result that is still growing, and so is a minimum."""
_PLAUSIBLE_SKIPS = 4
"""Gaps in a page's positions are believed if fewer than this, or than the records sent."""


class SruCatalog(Catalog):
    """An SRU target. Sorting is left to the caller, since few servers sort and no two alike."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._requests = RequestBuilder(target)
        self._transport = Transport(target)
        self._is_known_to_page = False
        self._schema = target.record_schema
        self._may_change_schema = target.tries_other_schemas
        self._charset_warning = CharsetWarning(target.name)

    def pool_use(self) -> tuple[int, int]:
        """How many connections are busy, and how many are open."""
        return self._transport.use()

    async def close(self) -> None:
        await self._transport.close()

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        text = self._requests.cql(query.root)
        start = start if size else 0
        reply = await self._retrieve(text, start, size)
        if size and _page_refused(reply, start):
            start, size = 0, 0
            reply = await self._retrieve(text, start, size)
        if _found_nothing(reply):
            if start:  # or the page lies past the end
                return await self.search(query)
            reply = Reply(0, [], [])
        if fatal := _fatal_diagnostic(reply):
            raise self._redacted(diagnostics.as_error(fatal))
        if reply.count is None:
            raise TargetError("the target's response has no numberOfRecords")
        hits = self._hits(reply, start, size)
        count = reply.count if start else max(reply.count, len(hits))
        partial = any(each.code in PARTIAL_CODES for each in reply.diagnostics)
        result = _Result(self, text, count, reply.precision == "exact" and not partial, start, hits)
        if reply.precision not in _NO_ESTIMATE:
            result.remarks = (ESTIMATED_COUNT,)
        return result

    async def page(self, query: str, count: int | None, start: int, size: int) -> list[Hit]:
        """Return at least one hit of a search, or raise `TargetError`.

        `count` is what the search counted, if that was exact and so must not have changed.
        """
        reply = await self._retrieve(query, start, size)
        if count is not None and (now := _exact_count(reply, start)) not in (None, count):
            raise ResultChanged.of_count(count, now or 0)
        if hits := self._hits(reply, start, size):
            return hits
        reason = next((f": {each}" for each in reply.diagnostics if each.code != NO_ERROR), "")
        message = f"the target counted record {start + 1} but did not send it{reason}"
        raise self._redacted(TargetError(message))

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        request = self._requests.scan(self._requests.cql(term), before, size)
        root = await self._ask(request, "scan")
        entries, found = replies.read_terms(root), replies.read_diagnostics(root)
        fatal = next((each for each in found if each.code != NO_ERROR), None)
        if fatal and not entries:
            raise self._redacted(diagnostics.as_error(fatal, "scan"))
        if local_name(root.tag) != "scanResponse":
            raise diagnostics.cannot_scan()
        wanted = fold(term.text)
        ahead = sum(fold(entry.term) < wanted for entry in entries[:before])
        return ScanResult(entries[:size], ahead)

    async def explain(self) -> Element:
        """The server's explain response."""
        return await self._ask(self._requests.explain(), "explain")

    async def _retrieve(self, query: str, start: int, size: int) -> Reply:
        """Return a page. If the server ignores startRecord, cut it from a longer first page."""
        size = min(size, self._target.page_size)
        reply = await self._search(query, start, size)
        if not start or await self._honours_start_record(query, reply):
            return reply
        contents: list[Record | RecordError] = []
        if start + size <= self._target.limits.page:
            longer = await self._search(query, 0, start + size)
            contents = [content for _, content in longer.records[start:]]
        lost = RecordError("the target ignores startRecord, and its first page ends before this")
        contents = contents or [lost] * min(size, (reply.count or 0) - start)
        return replace(reply, records=[(None, content) for content in contents])

    async def _honours_start_record(self, query: str, reply: Reply) -> bool:
        """Whether the reply for a later page is really that page, and not the first again.

        Some servers number every page from 1, so the records are compared with the first page's.
        """
        if self._is_known_to_page or not reply.records:
            return True
        position, content = reply.records[0]
        if (position or 0) > 1 or not isinstance(content, Record):
            return True
        for _, first in (await self._search(query, 0, 1)).records:
            if isinstance(first, Record):
                self._is_known_to_page = first.fields != content.fields
                return self._is_known_to_page
        return True

    async def _search(self, query: str, start: int, size: int) -> Reply:
        """Return a reply, in the first schema that the server knows if none was configured."""
        may_change = self._may_change_schema  # Another search may settle it in the meantime.
        reply = await self._search_in(self._schema, query, start, size)
        if may_change and _refuses_schema(reply):
            return await self._search_in_other_schemas(query, start, size) or reply
        if reply.records:
            self._may_change_schema = False
        return reply

    async def _search_in_other_schemas(self, query: str, start: int, size: int) -> Reply | None:
        refused = self._target.record_schema
        for schema in [each for each in (*MARC_SCHEMAS, *LESSER_SCHEMAS) if each != refused]:
            reply = await self._search_in(schema, query, start, size)
            if any(isinstance(content, Record) for _, content in reply.records):
                if schema != self._schema:
                    message = 'target %s does not know %s, and is asked with record_schema = "%s"'
                    log.warning(message, self._target.name, refused, schema or "")
                self._schema, self._may_change_schema = schema, False
                return reply
            if not (reply.records or _refuses_schema(reply)):
                return reply  # With no record to judge by, the choice waits for another search.
        self._may_change_schema = False
        return None

    async def _search_in(self, schema: str | None, query: str, start: int, size: int) -> Reply:
        reader = replies.SearchReader(
            self._target.flavour, size, self._target.stylesheet is not None
        )
        request = self._requests.search(query, start, size, schema)
        reply = reader.read(await self._ask(request, "searchRetrieve", reader.take))
        for at, (position, content) in enumerate(reply.records):
            if isinstance(content, Unconverted):
                reply.records[at] = position, await converted(content, self._target)
        self._charset_warning.consider(content for _, content in reply.records)
        return reply

    async def _ask(
        self, request: HttpRequest, operation: str, take: document.Take | None = None
    ) -> Element:
        """Return the response element, or raise a `TarjomanError`.

        A response with a diagnostic is returned whatever its HTTP status, since it says more.
        """
        answer = await self._transport.send(request)
        encoding = Encoding(answer.body, answer.charset, self._target.charset)
        refusal = _http_error(answer.status, operation)
        try:
            root = await document.response_element(answer.body, encoding, take)
        except TargetError as error:
            raise self._redacted(refusal or error) from None
        if refusal and not replies.read_diagnostics(root):
            raise refusal
        return root

    def _hits(self, reply: Reply, start: int, size: int) -> list[Hit]:
        name = self._target.name
        return [
            Hit(each, (Source(name, each.identifier),))
            if isinstance(each, Record)
            else Hit(self._redacted(each), (Source(name, ""),))
            for each in _by_position(reply, start, min(size, self._target.page_size))
        ]

    def _redacted(self, error: TarjomanError) -> TarjomanError:
        """Return the error with the login masked, since some servers quote the whole request."""
        for secret in self._transport.secrets:
            error.args = (str(error).replace(secret, "***"),)
            error.detail = error.detail.replace(secret, "***")
        return error


class _Result(ResultSet):
    """SRU keeps no state, so each page sends the query again."""

    def __init__(
        self, catalog: SruCatalog, query: str, count: int, exact: bool, start: int, hits: list[Hit]
    ) -> None:
        self.count, self.exact = count, exact
        self._catalog, self._query = catalog, query
        self._start, self._hits = start, hits

    async def fetch(self, start: int, size: int) -> list[Hit]:
        size = min(size, self.count - start)
        if size <= 0:
            return []
        first_page, self._hits = self._hits, []
        if 0 <= (offset := start - self._start) < len(first_page):
            return first_page[offset:]
        return await self._catalog.page(
            self._query, self.count if self.exact else None, start, size
        )


def _exact_count(reply: Reply, start: int) -> int | None:
    """The count of a later page, unless it is a placeholder or contradicts the page's records."""
    if reply.count is None or reply.precision != "exact":
        return None
    if reply.records:
        return reply.count if reply.count >= start + len(reply.records) else None
    has_failed = any(each.code != NO_ERROR for each in reply.diagnostics)
    return None if has_failed and not reply.count else reply.count


def _found_nothing(reply: Reply) -> bool:
    """Whether the server has sent a diagnostic in place of a count of zero."""
    if reply.count or reply.records or not reply.diagnostics:
        return False
    return all(each.means_no_hits for each in reply.diagnostics)


def _refuses_schema(reply: Reply) -> bool:
    """Whether the server does not know the schema, which it says once or for each record."""
    if not reply.records:
        return any(each.code == Sru.UNKNOWN_SCHEMA for each in reply.diagnostics)
    return all(isinstance(content, diagnostics.UnknownToTarget) for _, content in reply.records)


def _page_refused(reply: Reply, start: int) -> bool:
    """Whether asking past the end, or for an undeliverable record, has hidden the count."""
    if reply.records:
        return False
    codes = {each.code for each in reply.diagnostics}
    if codes & _RECORD_CODES:
        return True
    return (
        not reply.count
        and Sru.FIRST_RECORD_OUT_OF_RANGE in codes
        and (start > 0 or reply.count is None)
    )


def _fatal_diagnostic(reply: Reply) -> Diagnostic | None:
    """Return the diagnostic that makes a reply a failure, if any.

    A reply with records has not failed, unless a diagnostic is about an index: the server then
    searched another index, and they are the wrong records.
    """
    for diagnostic in reply.diagnostics:
        if diagnostic.code in INDEX_CODES:
            return diagnostic
    if reply.records:
        return None
    harmless: frozenset[int] = frozenset()
    if reply.count is not None:
        harmless = _HARMLESS_CODES | PARTIAL_CODES if reply.count else _HARMLESS_CODES
    return next((each for each in reply.diagnostics if each.code not in harmless), None)


def _by_position(reply: Reply, start: int, size: int) -> list[Record | RecordError]:
    """The records from `start`, with an error for each position that the server skipped.

    Positions that make no sense are ignored, and those that begin too low are counted from 0.
    """
    positions = [position for position, _ in reply.records if position is not None]
    contents = [content for _, content in reply.records]
    if not positions or len(positions) < len(contents):
        return contents
    first = min(positions[0], start + 1)
    skipped = positions[-1] - first + 1 - len(positions)
    plausible = skipped < max(len(positions), _PLAUSIBLE_SKIPS) and positions[-1] - first < size
    if not plausible or any(a >= b for a, b in pairwise(positions)):
        return contents
    sent = dict(zip(positions, contents, strict=True))
    return [
        sent[position] if position in sent else RecordError("the target skipped this record")
        for position in range(first, positions[-1] + 1)
    ]


def _http_error(status: int, operation: str) -> TarjomanError | None:
    if status == HTTPStatus.OK:
        return None
    if operation == "scan" and status in _NO_SCAN_STATUSES:
        return diagnostics.cannot_scan()
    if status in _TOO_LONG_STATUSES:
        return Unsupported(
            "the query is too long for the target",
            bib1=Bib1.TOO_MANY_CHARACTERS,
            sru=Sru.QUERY_TOO_LONG,
        )
    if status in _REFUSED_STATUSES:
        return Unsupported(f"the target refused the query (HTTP {status})")
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        return TargetError(f"the target refused the login (HTTP {status}); check user and password")
    phrase = next((f" {each.phrase}" for each in HTTPStatus if each == status), "")
    return TargetError(f"the target answered HTTP {status}{phrase}")
