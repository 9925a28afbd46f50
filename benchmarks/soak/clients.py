"""The soak's clients, and the checks of what they are given against the targets' files."""

import asyncio
import contextlib
import itertools
import random
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from typing import NamedTuple

import aiohttp
from lxml import etree

from adapters.target import Target
from adapters.z3950.client import Z3950Catalog
from benchmarks.load import PAGE
from crosswalks.errors import ResultChanged, TarjomanError
from crosswalks.query import cql
from crosswalks.record import Record

# Each target's flavour and scheme.
TARGETS = {
    "steady": ("marc21", "z3950"),
    "a": ("marc21", "z3950"),
    "b": ("unimarc", "z3950"),
    "c": ("unimarc", "http"),
    "overloaded": ("marc21", "z3950"),
}
SOUND_VERDICTS = {"complete", "partial", "harvest complete", "harvest partial"}
TOLD_VERDICTS = {"told to try again", "told to search again"}
"""Nothing was lost unannounced, but these must stay rare."""
_MEAN_PAUSE = 4.0  # the load, five Zebras and the gateway then just fit on two idle cores
_TIMEOUT = 15
_HARVEST_PAGE, _HARVEST_WORDS, _HARVEST_PAUSE = 50, 3, 0.5
_LATE, _START_AGAIN = "did not come in time", "start again from the first record"

Held = dict[str, set[str]]
"""For each flavour, the control numbers of the records that a query finds."""
Truth = dict[str, Held]
"""By title word."""


class Answer(NamedTuple):
    total: int
    ids: list[str | None]
    """`None` is a surrogate diagnostic."""
    answered: list[str] | None = None
    """The targets that gave a count, where the client can tell."""
    sources: tuple[str, ...] = ()
    """The target of each position, likewise."""
    result_id: str = ""


Ask = Callable[[str, int, int], Awaitable[Answer]]


def sru(port: int, number: int, stack: contextlib.AsyncExitStack, keep_alive: bool = True) -> Ask:
    """Each client has a loopback address of its own."""
    address = f"127.1.{number // 250}.{number % 250 + 1}", 0
    if keep_alive:
        connector = aiohttp.TCPConnector(local_addr=address, keepalive_timeout=600)
    else:
        connector = aiohttp.TCPConnector(local_addr=address, force_close=True)
    session = aiohttp.ClientSession(connector=connector)
    stack.push_async_callback(session.close)

    async def ask(query: str, start: int, size: int) -> Answer:
        parameters = {"version": "1.2", "query": query}
        parameters |= {"startRecord": str(start + 1), "maximumRecords": str(size)}
        async with session.get(f"http://127.0.0.1:{port}/books", params=parameters) as reply:
            root = etree.fromstring(await reply.read())
        if problem := root.findtext("{*}diagnostics//{*}message"):
            raise TarjomanError(problem)
        return Answer(
            int(root.findtext("{*}numberOfRecords", "")),
            [each.findtext(".//*[@tag='001']") for each in root.iterfind("*/*/{*}recordData")],
            [each.get("name", "") for each in root.iterfind(".//{*}target[@hits]")],
            tuple(each.get("target", "") for each in root.iterfind("*/*/*/{*}source")),
            root.findtext("{*}resultSetId", ""),
        )

    return ask


def z3950(port: int, stack: contextlib.AsyncExitStack) -> Ask:
    url = f"z3950://127.0.0.1:{port}/books"
    catalog = Z3950Catalog(Target("soak", url, "marc21", timeout=_TIMEOUT, piggyback=False))
    stack.push_async_callback(catalog.close)

    async def ask(query: str, start: int, size: int) -> Answer:
        found = await catalog.search(cql.parse(query))
        contents = [hit.content for hit in await found.fetch(start, size)]
        ids = [each.identifier if isinstance(each, Record) else None for each in contents]
        return Answer(found.count, ids)

    return ask


def verdict(answer: Answer, start: int, held: Held) -> str:
    """`complete` and `partial` keep every promise; anything else names the broken one."""
    counts = {name: len(held[flavour]) for name, (flavour, _) in TARGETS.items()}
    possible = [
        list(some)
        for number in range(len(TARGETS))
        for some in itertools.combinations(TARGETS, number + 1)
    ]
    if answer.answered is not None:
        possible = [each for each in possible if each == answer.answered]
    possible = [each for each in possible if answer.total == sum(map(counts.__getitem__, each))]
    if not possible:
        return "WRONG count"
    if not answer.ids:
        return "MISSING records"
    if any(each not in held["marc21"] | held["unimarc"] for each in answer.ids if each):
        return "WRONG record"
    if not any("steady" in each for each in possible):
        return "MISSING the steady target"
    is_full = len(answer.ids) == min(PAGE, answer.total - start) and None not in answer.ids
    return "complete" if is_full and answer.total == sum(counts.values()) else "partial"


async def search(ask: Ask, seed: int, truth: Truth, until: float, tally: Counter[str]) -> None:
    """Ask for a first or a second page every few seconds."""
    chance, words = random.Random(seed), list(truth)

    async def once() -> str:
        word, start = chance.choice(words), chance.choice((0, 0, PAGE))
        query = f"dc.title={word} or dc.title=unseen{chance.choice((0, chance.getrandbits(40)))}"
        async with asyncio.timeout(_TIMEOUT):
            return verdict(await ask(query, start, PAGE), start, truth[word])

    await asyncio.sleep(chance.uniform(0, _MEAN_PAUSE))
    while time.monotonic() < until:
        tally[await _or_failure(once())] += 1
        await asyncio.sleep(chance.uniform(0, 2 * _MEAN_PAUSE))


async def harvest(
    ask: Ask, seed: int, truth: Truth, until: float, tally: Counter[str], by_id: bool
) -> None:
    """Read whole results. Harvesters share a few queries, so each meets the others' results."""
    chance, words = random.Random(seed), list(truth)
    while time.monotonic() < until:
        first = chance.randrange(3)
        chosen = words[first : first + _HARVEST_WORDS]
        held = {
            flavour: set().union(*[truth[word][flavour] for word in chosen])
            for flavour in ("marc21", "unimarc")
        }
        query = " or ".join(f"dc.title={word}" for word in chosen)
        tally[await _or_failure(_harvest_once(ask, query, held, by_id, tally))] += 1


async def _harvest_once(ask: Ask, query: str, held: Held, by_id: bool, tally: Counter[str]) -> str:
    async with asyncio.timeout(_TIMEOUT):
        first = await ask(query, 0, _HARVEST_PAGE)
    query = f'cql.resultSetId="{first.result_id}"' if by_id else query
    seen = list(zip(first.sources, first.ids, strict=True))
    for _ in range(first.total):
        if len(seen) >= first.total:
            break
        await asyncio.sleep(_HARVEST_PAUSE)
        try:
            async with asyncio.timeout(_TIMEOUT):
                page = await ask(query, len(seen), _HARVEST_PAGE)
        except TarjomanError as error:
            if _LATE not in str(error):
                raise
            tally["told to try again"] += 1
            continue
        if page.total != first.total:
            return "WRONG: a harvest's count changed"
        seen += zip(page.sources, page.ids, strict=True)
    for name in first.answered or ():
        expected = held[TARGETS[name][0]]
        ids = [id for target, id in seen if target == name]
        delivered = [id for id in ids if id]
        if len(ids) != len(expected) or len(set(delivered) & expected) != len(delivered):
            return "WRONG: a harvest lost or doubled records"
        if name == "steady" and len(delivered) < len(expected):
            return "MISSING records of the steady target"
    is_whole = first.answered == list(TARGETS) and all(id for _, id in seen)
    return "harvest complete" if is_whole else "harvest partial"


async def _or_failure(attempt: Awaitable[str]) -> str:
    try:
        return await attempt
    except (TarjomanError, TimeoutError, aiohttp.ClientError) as error:
        if _LATE in str(error):
            return "told to try again"
        if isinstance(error, ResultChanged) or _START_AGAIN in str(error):
            return "told to search again"
        return f"MISSING answer: {type(error).__name__} {str(error)[:80]}"
