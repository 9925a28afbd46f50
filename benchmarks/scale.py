"""Many targets, many connections, and ten times the usual size of everything."""

import asyncio
import contextlib
import itertools
import random
import resource
import time
from collections.abc import Iterator

from adapters.target import Target
from adapters.z3950.client import Z3950Catalog
from benchmarks import commands, load, ranked
from benchmarks.bench import Bench, numbered, settings, table, tarjoman, z3950_url
from benchmarks.costs import megabytes
from benchmarks.slow import slow_targets
from crosswalks.query import cql
from crosswalks.record import MARC21, Field, Record
from rig import records
from rig.processes import Server
from rig.zebra import zebra

_IDLE_CONNECTIONS = 2000
_QUERIES_TO_FILL_THE_CACHE = 4000


def report(bench: Bench) -> None:
    waits = {count: asyncio.run(_fan_out(bench, count)) for count in (1, 5, 50)}
    rows = [
        (str(count), f"{each.p50:.0f}", f"{each.p50 / waits[1].p50:.2f}", f"{each.cpu:.1f}")
        for count, each in waits.items()
    ]
    table("Targets that take 200 ms", ("Targets", "p50, ms", "Times one", "CPU, ms"), rows)
    table("Memory of one worker", ("State", "MB"), asyncio.run(_memory(bench)))
    headings = ("What grows tenfold", "Cost", "Usual", "Tenfold", "MB, usual", "MB, tenfold")
    table("Growth", headings, _growth(bench))
    table(
        "Beside 1,000-record pages", ("Others", "p50, ms", "p99, ms"), asyncio.run(_beside(bench))
    )


async def _fan_out(bench: Bench, count: int) -> load.Figures:
    async with slow_targets(count, 0.2) as urls:
        with tarjoman(settings(urls), bench.folder) as server:
            return await load.measure(server, load.sru(), load.distinct(["any"]), 25, 1)


async def _memory(bench: Bench) -> list[tuple[str, str]]:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 4 * _IDLE_CONNECTIONS), most))
    words = bench.words["unimarc"]
    with tarjoman(settings([z3950_url(bench.zebras["unimarc"].port)]), bench.folder) as server:
        rows = [("Started", megabytes(server.pid))]
        await load.measure(server, load.sru(), load.distinct(words), _QUERIES_TO_FILL_THE_CACHE)
        rows.append(("A full cache", megabytes(server.pid)))
        async with contextlib.AsyncExitStack() as stack:
            for query in itertools.islice(load.distinct(words), _IDLE_CONNECTIONS):
                client = Z3950Catalog(Target("idle", z3950_url(server.port), "marc21"))
                stack.push_async_callback(client.close)
                await (await client.search(cql.parse(query), 0, load.PAGE)).fetch(0, load.PAGE)
            state = f"And {_IDLE_CONNECTIONS:,} idle Z39.50 connections, each with a result set"
            rows.append((state, megabytes(server.pid)))
    return [(state, f"{size:.0f}") for state, size in rows]


def _growth(bench: Bench) -> Iterator[tuple[str, ...]]:
    def row(what: str, unit: str, both: list[tuple[float, float]]) -> tuple[str, ...]:
        return (what, unit, *(f"{cost:.1f}" for cost, _ in both), *(f"{mb:.0f}" for _, mb in both))

    yield row("Records in a page, from 10", "CPU, ms", [_page(bench, size) for size in (10, 100)])
    both = [_ranked_page(bench, 3, window) for window in (25, 250)]
    yield row("The window of a ranked page, from 25", "CPU, ms", both)
    both = [_ranked_page(bench, targets, 25) for targets in (3, 30)]
    yield row("The targets of a ranked page, from 3", "CPU, ms", both)
    both = [_file(bench, 2000, fill) for fill in (3, 75)]
    yield row("Fields in a record, from 24", "CPU for 2,000, s", both)
    yield row("Records in a file, from 5,000", "CPU, s", [_file(bench, n) for n in (5000, 50_000)])
    indexing, searching = zip(*[_embedded(bench, n) for n in (10_000, 100_000)], strict=True)
    yield row("An embedded catalogue, from 10,000", "Indexing, s", list(indexing))
    yield row("", "CPU for a search, ms", list(searching))


def _page(bench: Bench, size: int) -> tuple[float, float]:
    queries = load.distinct([_any_of(bench.words["unimarc"][:10])])
    with tarjoman(settings([z3950_url(bench.zebras["unimarc"].port)]), bench.folder) as server:
        figures = asyncio.run(load.measure(server, load.sru(size), queries, 100))
    return figures.cpu, figures.megabytes


def _ranked_page(bench: Bench, targets: int, window: int) -> tuple[float, float]:
    """A merged page with facets. The records are dealt to the targets, and the query finds all."""
    every = numbered(bench.files["marc21"], "marc21")
    marked = [
        Record(record.leader, [*record.fields, Field.of("999", "  ", [("a", "every")])], MARC21)
        for record in random.Random(0).sample(every, targets * window)
    ]
    with contextlib.ExitStack() as stack:
        zebras = [zebra("marc21", marked[at::targets], database="books") for at in range(targets)]
        urls = [z3950_url(stack.enter_context(each).port) for each in zebras]
        server = stack.enter_context(tarjoman(ranked.gateway_settings(urls, window), bench.folder))
        client, queries = load.sru(facets=True), ranked.queries(["every"])
        figures = asyncio.run(load.measure(server, client, queries, 50, 1))
    return figures.cpu, figures.megabytes


def _file(bench: Bench, count: int, fill: int = 3) -> tuple[float, float]:
    path = records.write(records.invented("unimarc", count, fill), bench.folder / "grown.mrc")
    spent = commands.convert(path, "unimarc")
    return spent.cpu, spent.megabytes


def _embedded(bench: Bench, count: int) -> list[tuple[float, float]]:
    path = records.write(records.invented("marc21", count), bench.folder / "embedded.mrc")
    words = records.title_words(path, "marc21", least=count // 100)
    started = time.perf_counter()
    with tarjoman(settings([f"file:{path}"]), bench.folder) as server:
        indexed = (time.perf_counter() - started, megabytes(server.pid, "VmHWM"))
        figures = asyncio.run(load.measure(server, load.sru(), load.distinct(words), 300))
    return [indexed, (figures.cpu, figures.megabytes)]


async def _beside(bench: Bench) -> list[tuple[str, ...]]:
    """Small requests, first alone and then while another client asks for converted big pages."""
    big = records.write(records.invented("unimarc", 2000), bench.folder / "big.mrc")
    text = settings([z3950_url(bench.zebras["marc21"].port)])
    text += f'[targets.big]\nurl = "file:{big}"\n[databases.big]\ntargets = ["big"]\n'
    queries = load.distinct(bench.words["marc21"])
    with tarjoman(text, bench.folder) as server:
        alone = await load.measure(server, load.sru(), queries, 500, 1)
        pager = asyncio.create_task(_big_pages(server))
        beside = await load.measure(server, load.sru(), queries, 500, 1)
        if pager.done():
            pager.result()
        pager.cancel()
    both = {"Alone": alone, "Beside them": beside}
    return [(name, f"{each.p50:.1f}", f"{each.p99:.1f}") for name, each in both.items()]


async def _big_pages(server: Server) -> None:
    async with load.sru(1000, "big")(server.port) as ask:
        for query in itertools.islice(load.distinct([_any_of(records.common_words())]), 1000):
            if not await ask(query):
                raise RuntimeError("a 1,000-record page was incomplete")


def _any_of(words: list[str]) -> str:
    """For `load.distinct`, a query that finds many records."""
    return " or dc.title=".join(words)
