"""Which result an SRU request reads: one that it names, or the one that its query stands for."""

import secrets

from aiohttp import web

from adapters.catalog import Hit, ResultSet
from adapters.service import Caller, Database, Reader
from crosswalks.errors import LimitExceeded
from crosswalks.limits import Limits
from crosswalks.query.tree import RESULT_SET, Query, Term, rewrite, terms


def reader_of(http: web.BaseRequest, caller: Caller) -> Reader:
    peer = http.transport.get_extra_info("peername") if http.transport else None
    if "X-Forwarded-For" in http.headers:  # a proxy shares its connections among its clients
        peer = secrets.token_hex(8)
    program = http.headers.get("User-Agent", "")
    return Reader(f"{caller.address} {caller.client} {program}", str(peer))


async def read_page(
    database: Database, query: Query, start: int, size: int, reader: Reader, limits: Limits
) -> tuple[Query, ResultSet, list[Hit]]:
    """The query that made a result, the result, and one page of it.

    Raises `ResultGone`, and whatever a search raises.
    """
    root = query.root
    if isinstance(root, Term) and root.index == RESULT_SET:
        result, query = await database.named(root.text, query.sort)
        hits = await result.fetch(start, size) if size and start < result.count else []
        return query, result, hits
    if named := [term for term in terms(root) if term.index == RESULT_SET]:
        # Beside other terms, a result stands for the query that made it.
        roots = {term: (await database.named(term.text))[1].root for term in set(named)}
        query = Query(rewrite(root, lambda term: roots.get(term, term)), query.sort)
        _check_size(query, limits)
    return query, *await database.page(query, start, size, reader)


def _check_size(query: Query, limits: Limits) -> None:
    size = 0
    for number, term in enumerate(terms(query.root), 1):
        size += len(term.text)
        if number > limits.query_terms or size > limits.query_bytes:
            raise LimitExceeded(
                "with the queries of its result sets, the query is past limits.query_terms"
                f" ({limits.query_terms}) or limits.query_bytes ({limits.query_bytes})"
            )
