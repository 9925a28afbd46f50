"""Many clients page through failing targets, and every answer is checked against the files.

One target is always sound, so every request must be answered. The other three fail at random.
"""

import argparse
import asyncio
import contextlib
import itertools
import random
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import NamedTuple

import aiohttp
from lxml import etree

from adapters.target import Target
from adapters.z3950.client import Z3950Catalog
from benchmarks.bench import table, target, tarjoman
from benchmarks.costs import megabytes, open_files
from benchmarks.load import PAGE
from crosswalks.errors import TarjomanError
from crosswalks.query import cql
from crosswalks.record import Record
from rig import records
from rig.processes import Server
from rig.relay import Mode, Relay

# Each target's flavour and scheme. The first is the steady one.
TARGETS = {
    "steady": ("marc21", "z3950"),
    "a": ("marc21", "z3950"),
    "b": ("unimarc", "z3950"),
    "c": ("unimarc", "http"),
}
_RECORDS = 3000
_MEAN_PAUSE = 4.0  # the load, four Zebras and the gateway then just fit on two idle cores
_TIMEOUT = 15
_FAULTS: list[Mode] = ["slow", "hang", "die", "truncate", "garbage"]
_FAULT_SHARE = 0.3

Truth = dict[str, dict[str, set[str]]]
"""For each title word and flavour, the control numbers of the records that have it."""


class Answer(NamedTuple):
    total: int
    ids: list[str | None]
    """`None` is a surrogate diagnostic."""
    answered: list[str] | None = None
    """The targets that gave a count, where the client can tell."""


Ask = Callable[[str, int], Awaitable[Answer]]


def verdict(answer: Answer, start: int, held: dict[str, set[str]]) -> str:
    """`complete` and `partial` keep every promise; anything else names the broken one."""
    counts = {name: len(held[flavour]) for name, (flavour, _) in TARGETS.items()}
    others = list(TARGETS)[1:]
    possible = [["steady", *some] for n in range(4) for some in itertools.combinations(others, n)]
    if answer.answered is not None:
        possible = [each for each in possible if each == answer.answered]
    if answer.total not in [sum(counts[name] for name in each) for each in possible]:
        return "WRONG count"
    if len(answer.ids) != min(PAGE, answer.total - start):
        return "MISSING records"
    if any(each not in held["marc21"] | held["unimarc"] for each in answer.ids if each):
        return "WRONG record"
    whole = answer.total == sum(counts.values()) and None not in answer.ids
    return "complete" if whole else "partial"


def _sru(port: int, stack: contextlib.AsyncExitStack) -> Ask:
    session = aiohttp.ClientSession(connector=aiohttp.TCPConnector(keepalive_timeout=600))
    stack.push_async_callback(session.close)

    async def ask(query: str, start: int) -> Answer:
        parameters = {"version": "1.2", "query": query, "startRecord": str(start + 1)}
        async with session.get(f"http://127.0.0.1:{port}/books", params=parameters) as reply:
            root = etree.fromstring(await reply.read())
        if problem := root.findtext("{*}diagnostics//{*}message"):
            raise TarjomanError(problem)
        ids = [each.findtext(".//*[@tag='001']") for each in root.iterfind("*/*/{*}recordData")]
        counted = [each.get("name", "") for each in root.iterfind(".//{*}target[@hits]")]
        return Answer(int(root.findtext("{*}numberOfRecords", "")), ids, counted)

    return ask


def _z3950(port: int, stack: contextlib.AsyncExitStack) -> Ask:
    url = f"z3950://127.0.0.1:{port}/books"
    catalog = Z3950Catalog(Target("soak", url, "marc21", timeout=_TIMEOUT, piggyback=False))
    stack.push_async_callback(catalog.close)

    async def ask(query: str, start: int) -> Answer:
        found = await catalog.search(cql.parse(query))
        contents = [hit.content for hit in await found.fetch(start, PAGE)]
        ids = [each.identifier if isinstance(each, Record) else None for each in contents]
        return Answer(found.count, ids)

    return ask


async def _client(ask: Ask, seed: int, truth: Truth, until: float, tally: Counter[str]) -> None:
    chance, words = random.Random(seed), list(truth)
    await asyncio.sleep(chance.uniform(0, _MEAN_PAUSE))
    while time.monotonic() < until:
        word, start = chance.choice(words), chance.choice((0, 0, PAGE))
        query = f"dc.title={word} or dc.title=unseen{chance.choice((0, chance.getrandbits(40)))}"
        try:
            async with asyncio.timeout(_TIMEOUT):
                tally[verdict(await ask(query, start), start, truth[word])] += 1
        except (TarjomanError, TimeoutError, aiohttp.ClientError) as error:
            tally[f"MISSING answer: {type(error).__name__} {str(error)[:60]}"] += 1
        await asyncio.sleep(chance.uniform(0, 2 * _MEAN_PAUSE))


async def _soak(server: Server, truth: Truth, connections: int, seconds: int) -> bool:
    tally: Counter[str] = Counter()
    rows = []

    def sample(moment: str) -> None:
        rows.append(
            (
                moment,
                f"{tally.total():,}",
                f"{megabytes(server.pid):.0f}",
                str(open_files(server.pid)),
            )
        )

    sample("Before")
    before, until = open_files(server.pid), time.monotonic() + seconds
    async with contextlib.AsyncExitStack() as stack:
        asks = [(_sru, _z3950)[n % 2](server.port, stack) for n in range(connections)]
        clients = asyncio.gather(
            *[_client(ask, n, truth, until, tally) for n, ask in enumerate(asks)]
        )
        for part in range(1, 6):
            await asyncio.sleep(seconds / 5)
            sample(f"{seconds * part // 5} s")
        await clients
    await asyncio.sleep(3)
    sample("Clients gone")
    table("The gateway", ("When", "Answers", "MB", "Open files"), rows)
    table("Answers", ("Verdict", "Count"), [(name, f"{n:,}") for name, n in tally.most_common()])
    pooled = len(TARGETS) * Target("", "").connections
    return set(tally) <= {"complete", "partial"} and open_files(server.pid) <= before + pooled


def _truth() -> Truth:
    found: Truth = defaultdict(lambda: defaultdict(set))
    for flavour, tag in records.TITLE_TAGS.items():
        for record in records.invented(flavour, _RECORDS):
            for word in record.first(tag, "a").split():
                found[word][flavour].add(record.identifier)
    return {word: found[word] for word in records.common_words()}


async def _fail_at_random(relay: Relay, seed: int) -> None:
    chance = random.Random(seed)
    while True:
        await asyncio.sleep(chance.uniform(1, 5))
        relay.mode = chance.choice(_FAULTS) if chance.random() < _FAULT_SHARE else "ok"


async def _run(folder: Path, connections: int, seconds: int) -> bool:
    async with contextlib.AsyncExitStack() as stack:
        text = f"[databases.books]\ntargets = {list(TARGETS)}\n"
        for seed, (name, (flavour, scheme)) in enumerate(TARGETS.items()):
            path = records.write(records.invented(flavour, _RECORDS), folder / f"{name}.mrc")
            port = stack.enter_context(target(flavour, path)).port
            text += f"[targets.{name}]\n"
            if name != "steady":
                relay = stack.enter_context(Relay(port, delay=0.1))
                stack.callback(asyncio.create_task(_fail_at_random(relay, seed)).cancel)
                port = relay.port
                text += "timeout = 1\nbreaker_seconds = 0.5\n"
            text += f'url = "{scheme}://127.0.0.1:{port}/books"\n'
        server = stack.enter_context(tarjoman(text, folder))
        return await _soak(server, _truth(), connections, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--connections", type=int, default=500)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="tarjoman-soak-") as folder:
        passed = asyncio.run(_run(Path(folder), arguments.connections, arguments.seconds))
    raise SystemExit(0 if passed else "The soak test failed.")


if __name__ == "__main__":
    main()
