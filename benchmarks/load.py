"""Bounded load over kept-alive connections. A reply counts only if it is complete."""

import asyncio
import contextlib
import itertools
import re
import statistics
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from typing import NamedTuple

import aiohttp

from adapters.target import Target
from adapters.z3950.client import Z3950Catalog
from benchmarks.costs import cpu_seconds, megabytes
from crosswalks.query import cql
from crosswalks.record import Record
from rig.processes import Server

PAGE = 10
CONNECTIONS = 4
FACET_VALUES = 10

Ask = Callable[[str], Awaitable[bool]]
"""Sends one CQL query, and says whether the whole page came back."""
Client = Callable[[int], contextlib.AbstractAsyncContextManager[Ask]]
"""Connects to a port."""

_TITLE = re.compile(rb'tag="(?:245|200)"')
_serial = itertools.count()


class Figures(NamedTuple):
    """Times are in milliseconds."""

    cpu: float
    p50: float
    p99: float
    megabytes: float
    incomplete: int


def distinct(words: list[str]) -> Iterator[str]:
    """Queries that no cache has seen, each finding at least a page."""
    for word in itertools.cycle(words):
        yield f"dc.title={word} or dc.title=unseen{next(_serial)}"


def sru(page: int = PAGE, database: str = "books", *, facets: bool = False) -> Client:
    @contextlib.asynccontextmanager
    async def connect(port: int) -> AsyncIterator[Ask]:
        fixed = {"version": "1.2", "operation": "searchRetrieve", "recordSchema": "marcxml"}
        if facets:
            fixed |= {"version": "2.0", "facetLimit": str(FACET_VALUES)}
        async with aiohttp.ClientSession(f"http://127.0.0.1:{port}") as session:

            async def ask(query: str) -> bool:
                parameters = {**fixed, "query": query, "maximumRecords": str(page)}
                async with session.get(f"/{database}", params=parameters) as reply:
                    body = await reply.read()
                titled = sum(bool(_TITLE.search(part)) for part in body.split(b"recordData>"))
                is_whole = titled == page and facets == (b"<actualTerm>" in body)
                return is_whole and b"srw/diagnostic" not in body

            yield ask

    return connect


def z3950(*, piggyback: bool) -> Client:
    @contextlib.asynccontextmanager
    async def connect(port: int) -> AsyncIterator[Ask]:
        url = f"z3950://127.0.0.1:{port}/books"
        catalog = Z3950Catalog(Target("load", url, "marc21", connections=1, piggyback=piggyback))

        async def ask(query: str) -> bool:
            found = await catalog.search(cql.parse(query), 0, PAGE)
            hits = await found.fetch(0, PAGE)
            return sum(isinstance(hit.content, Record) for hit in hits) == PAGE

        try:
            yield ask
        finally:
            await catalog.close()

    return connect


async def measure(
    server: Server,
    client: Client,
    queries: Iterator[str],
    requests: int,
    connections: int = CONNECTIONS,
) -> Figures:
    """Warm the server up with a fifth as many requests, then measure."""
    async with contextlib.AsyncExitStack() as stack:
        asks = [await stack.enter_async_context(client(server.port)) for _ in range(connections)]
        await _send(asks, itertools.islice(queries, max(connections, requests // 5)))
        before = cpu_seconds(server.pid)
        times = await _send(asks, itertools.islice(queries, requests))
        cpu = cpu_seconds(server.pid) - before
    if len(times) < 2:
        raise RuntimeError(f"the server on port {server.port} gave no complete replies")
    centiles = statistics.quantiles(times, n=100, method="inclusive")
    each = 1000 * cpu / len(times)
    return Figures(each, centiles[49], centiles[98], megabytes(server.pid), requests - len(times))


async def _send(asks: list[Ask], queries: Iterator[str]) -> list[float]:
    times = []

    async def work(ask: Ask) -> None:
        for query in queries:
            started = time.perf_counter()
            if await ask(query):
                times.append(1000 * (time.perf_counter() - started))

    await asyncio.gather(*map(work, asks))
    return times
