"""searchRetrieve and scan: from a request's parameters, through a catalogue, to a response."""

import asyncio
import functools

from adapters.catalog import Facets, Hit, ResultSet
from adapters.opac import publishing as opac
from adapters.service import Database, Exchange, Reader
from adapters.sru import facets, responses
from adapters.sru.explain import DEFAULT_RECORDS, DEFAULT_TERMS
from adapters.sru.paging import read_page
from adapters.sru.request import Request
from adapters.sru.responses import Outcome, RecordWriter
from adapters.target import ESTIMATED_COUNT
from crosswalks import render
from crosswalks.diagnostics import Sru
from crosswalks.errors import OutOfRange, QueryError, RequestError, TarjomanError, Unsupported
from crosswalks.limits import Limits
from crosswalks.query import cql, pqf
from crosswalks.query.tree import RELEVANCE, Match, Query, Term, distinct
from crosswalks.text.folding import fold

_RECORDS_BETWEEN_YIELDS = 12
_LONGEST_CACHED_QUERY = 256


class _PageWriter:
    """Writes records in the schema and the packing that a request asks for."""

    def __init__(self, request: Request, database: Database) -> None:
        if "recordXPath" in request.parameters:
            raise Unsupported(
                "recordXPath is not supported", "recordXPath", sru=Sru.XPATH_UNSUPPORTED
            )
        asked = request.parameters.get("recordSchema")
        is_opac = opac.is_schema(asked)
        name = "marcxml" if is_opac else asked or database.record_schema
        schema = render.schema_for(name, database.schemas)
        output = render.output_for(schema.name, database.flavour, database.schemas)
        self._render = functools.partial(opac.render_xml, database) if is_opac else database.render
        self._output = output._replace(normalization=database.normalization)
        self._database = database
        self._version = request.version
        self._as_string = request.wants_strings()
        # Zotero names no schema, and knows MarcXchange only by its short name.
        label = asked or (schema.format if schema.format == "marcxchange" else schema.uri)
        self._writer = RecordWriter(self._version, label, self._as_string or not schema.is_xml)

    async def records(self, hits: list[Hit], first: int, exchange: Exchange) -> list[bytes]:
        """Write the hits, or as many as a site's stylesheet has time for. `exchange` counts."""
        parts: list[bytes] = []
        if self._output.stylesheet is not None:
            for done, outcome in enumerate(await self._database.transform(hits, self._output)):
                parts += self._record(hits[done], outcome, first + done, exchange)
            return parts
        for done, hit in enumerate(hits):
            if done % _RECORDS_BETWEEN_YIELDS == 0:
                if done:
                    await asyncio.sleep(0)
                batch = hits[done : done + _RECORDS_BETWEEN_YIELDS]
                self._database.render_ahead(batch, self._output)
            try:
                data, _ = self._render(hit, self._output)
            except TarjomanError as error:
                parts += self._record(hit, error, first + done, exchange)
            else:
                parts += self._record(hit, data, first + done, exchange)
        return parts

    def _record(
        self, hit: Hit, outcome: bytes | TarjomanError, position: int, exchange: Exchange
    ) -> tuple[bytes, ...]:
        if isinstance(outcome, bytes):
            exchange.records += 1
            return self._writer.record(outcome, position, hit.sources, hit.work)
        exchange.surrogates += 1
        return responses.surrogate(self._version, outcome, position, hit.sources, self._as_string)


async def search(
    request: Request, database: Database, limits: Limits, exchange: Exchange, reader: Reader
) -> list[bytes]:
    """Return the parts of a searchRetrieve response, or raise a `TarjomanError`."""
    query = _query(request, limits, exchange)
    start = request.number("startRecord", 1, least=1) - 1
    asked = request.number("maximumRecords", DEFAULT_RECORDS, least=0)
    size = min(asked, limits.page)
    page = _PageWriter(request, database)

    wanted = facets.requested(request.parameters)

    with database.deadline():
        query, result, hits = await read_page(database, query, start, size, reader, limits)
        counted = await result.facets(list(wanted.values())) if wanted else Facets()
    diagnostics: list[TarjomanError] = []
    remarks = _remarks(result) + ([counted.remark] if counted.remark else [])
    records: list[bytes] = []
    following = None
    if hits:
        records = await page.records(hits, start + 1, exchange)
        written = exchange.records + exchange.surrogates
        if start + written < result.count:
            following = start + written + 1
            if written < size:
                remarks.append("The page was cut short: go on from nextRecordPosition.")
            elif asked > size:
                remarks.append(f"The page was cut to limits.page ({limits.page} records).")
    elif size and start:
        message = f"startRecord is {start + 1}, but the result has {result.count} records"
        exchange.error = OutOfRange(message, str(start + 1))
        diagnostics.append(exchange.error)
    exchange.hits, exchange.reports = result.count, result.reports  # fetching may amend these
    outcome = Outcome([*diagnostics, *result.warnings], result.reports, remarks)
    faceted = facets.faceted_results(list(wanted), counted.facets, query, limits)
    return responses.search_response(
        request.version,
        outcome,
        result.count,
        records,
        following,
        _precision(result),
        result.id,
        faceted,
    )


def _precision(result: ResultSet) -> str:
    if result.exact:
        return "exact"
    return "estimate" if ESTIMATED_COUNT in result.remarks else "minimum"


def _remarks(result: ResultSet) -> list[str]:
    if _precision(result) != "minimum" or any("minimum" in remark for remark in result.remarks):
        return list(result.remarks)
    return ["The count is a minimum.", *result.remarks]


def _query(request: Request, limits: Limits, exchange: Exchange) -> Query:
    language, text = _query_text(request, "query", "x-pquery")
    exchange.query = text
    parse = _parse_cached if len(text) <= _LONGEST_CACHED_QUERY else _parse
    query = parse(language, text, limits)
    if "sortKeys" in request.parameters and query.sort in ((), (RELEVANCE,)):
        keys = cql.parse_sort_keys(request.parameters["sortKeys"])
        return Query(query.root, distinct([*keys, *query.sort]))
    return query


def _parse(language: str, text: str, limits: Limits) -> Query:
    if language == "searchterms":
        text = cql.write(Term("anywhere", text, match=Match.ALL))
    return pqf.parse(text, limits) if language == "pqf" else cql.parse(text, limits)


_parse_cached = functools.lru_cache(maxsize=512)(_parse)
"""A client sends its query again for every page. Saves 16 µs, 4% of a repeated request."""


def _query_text(request: Request, name: str, pqf_name: str) -> tuple[str, str]:
    """The query's language and its text."""
    given = request.parameters
    if name not in given:
        if pqf_name in given:
            return "pqf", given[pqf_name]
        raise RequestError(
            f"the parameter {name} is missing", name, sru=Sru.MANDATORY_PARAMETER_MISSING
        )
    language = given.get("queryType", "cql").lower()
    if language not in ("cql", "pqf", "searchterms"):
        raise Unsupported(
            "queryType is cql, pqf or searchTerms",
            given["queryType"],
            sru=Sru.UNSUPPORTED_QUERY_TYPE,
        )
    return language, given[name]


async def scan(
    request: Request, database: Database, limits: Limits, exchange: Exchange
) -> list[bytes]:
    """Return the parts of a scan response, or raise a `TarjomanError`."""
    term = _scan_term(request, limits, exchange)
    size = request.number("maximumTerms", DEFAULT_TERMS, least=1)
    position = request.number("responsePosition", 1, least=0)
    if size > limits.page:
        message = f"maximumTerms is more than limits.page ({limits.page})"
        raise RequestError(message, str(limits.page), sru=Sru.TOO_MANY_TERMS_REQUESTED)
    if position > size + 1:
        message = "responsePosition is at most one more than maximumTerms"
        raise RequestError(message, str(position), sru=Sru.RESPONSE_POSITION_OUT_OF_RANGE)

    # Position 0 starts just after the term, so one more is fetched in case the index has it.
    result = await database.catalog.scan(term, max(position - 1, 0), size + (position == 0))
    entries = result.entries
    if position == 0 and entries and fold(entries[0].term) == fold(term.text):
        entries = entries[1:]
    exchange.reports = result.reports
    return responses.scan_response(
        request.version, Outcome(result.warnings, result.reports), entries[:size]
    )


def _scan_term(request: Request, limits: Limits, exchange: Exchange) -> Term:
    language, text = _query_text(request, "scanClause", "x-pScanClause")
    exchange.query = text
    if language != "pqf":
        return cql.parse_scan(text, limits)
    term = pqf.parse(text, limits).root
    if not isinstance(term, Term):
        raise QueryError("a scan clause is one term with its attributes")
    return term
