"""A ranked, merged first page with facets, beside Pazpar2's and beside a page that is only merged.

Each of three Zebra catalogues gives 100 records for one common word. What merging costs depends on
how many are duplicates, so the cases are the extremes: hardly any, exact copies, and
duplicates that have to be compared element by element.
"""

import asyncio
import contextlib
import itertools
import shutil
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from benchmarks import load, pazpar2
from benchmarks.bench import Bench, numbered, settings, table, tarjoman, z3950_url
from crosswalks.record import Record
from crosswalks.text.folding import words
from rig.processes import Server
from rig.relay import Relay
from rig.zebra import zebra

WINDOW = 100
_TARGETS = 3
_REQUESTS_FOR_ONE = 10  # a search here is as much work as this many in the other parts
_SHORTEST_WORD = 4
_OPERATORS = frozenset({"prox", "sortby"})
_COUNTED_SEARCHES = 5
_OURS = "Tarjoman"
_serial = itertools.count()


class Contender(NamedTuple):
    start: Callable[[list[int]], contextlib.AbstractContextManager[Server]]
    """Runs it in front of the targets on these ports."""
    client: load.Client


def report(bench: Bench) -> None:
    records = numbered(bench.files["marc21"], "marc21")
    cases = {
        "Each has other records": dealt(records),
        "All have the same records": [records] * _TARGETS,
        "The same, under their own numbers": [
            numbered(bench.files["marc21"], f"target{at}") for at in range(_TARGETS)
        ],
    }
    headings = ("Targets", "Server", "CPU, ms", "Tarjoman's share", "p50, ms", "MB", "Round trips")
    rows = (row for case, catalogues in cases.items() for row in _rows(bench, case, catalogues))
    table("A ranked first page with facets", headings, rows)
    if not shutil.which("pazpar2"):
        print("\nPazpar2 is not on the PATH, so it was not measured.")


def dealt(records: list[Record]) -> list[list[Record]]:
    return [records[first::_TARGETS] for first in range(_TARGETS)]


def common_words(catalogues: Sequence[Sequence[Record]], least: int) -> list[str]:
    """The words that find at least `least` records in each catalogue."""
    found = []
    for records in catalogues:
        counts: Counter[str] = Counter()
        for record in records:
            values = [value for field in record.fields for _, value in field.subfields]
            # Zebra and `words` split at different marks, so only words between spaces count.
            counts.update({word for word in " ".join(values).lower().split() if word.isalpha()})
        found.append({word for word, count in counts.items() if count >= least})
    common = set.intersection(*found) - _OPERATORS
    if not (plain := [w for w in sorted(common) if len(w) >= _SHORTEST_WORD and words(w) == [w]]):
        raise SystemExit(f"the MARC 21 file is too small: no word is in {least} of each target")
    return plain


def queries(common: list[str]) -> Iterator[str]:
    """Queries that no cache has seen, each of which is ranked by one word."""
    for word in itertools.cycle(common):
        yield f"{word} not dc.title=unseen{next(_serial)}"


def gateway_settings(urls: Sequence[str], window: int, *, ranked: bool = True) -> str:
    order = f'order = "relevance"\nsort_window = {window}' if ranked else f"dedup_window = {window}"
    return settings(urls, f"dedup = true\n{order}\ndeadline = 60\n", f"page_size = {window}")


def _contenders(bench: Bench) -> dict[str, Contender]:
    def text(ports: list[int], *, ranked: bool) -> str:
        return gateway_settings(list(map(z3950_url, ports)), WINDOW, ranked=ranked)

    folder, baseline = bench.folder, bench.baseline
    found = {
        _OURS: Contender(
            lambda ports: tarjoman(text(ports, ranked=True), folder), load.sru(facets=True)
        ),
        "Merged only": Contender(
            lambda ports: tarjoman(text(ports, ranked=False), folder), load.sru()
        ),
    }
    if baseline:
        found["Baseline, merged only"] = Contender(
            lambda ports: tarjoman(text(ports, ranked=False), folder, baseline), load.sru()
        )
    if shutil.which("pazpar2"):
        found["Pazpar2"] = Contender(
            lambda ports: pazpar2.pazpar2([("marc21", port) for port in ports], WINDOW, folder),
            pazpar2.first_page(WINDOW),
        )
    return found


def _rows(bench: Bench, case: str, catalogues: list[list[Record]]) -> Iterator[tuple[str, ...]]:
    common, contenders = common_words(catalogues, WINDOW), _contenders(bench)
    requests = max(bench.requests // _REQUESTS_FOR_ONE, 2 * load.CONNECTIONS)
    with contextlib.ExitStack() as stack:
        zebras = [zebra("marc21", records, database="books") for records in catalogues]
        ports = [stack.enter_context(each).port for each in zebras]
        servers = {
            name: stack.enter_context(each.start(ports)) for name, each in contenders.items()
        }
        rounds = [
            {
                name: asyncio.run(load.measure(servers[name], client, queries(common), requests))
                for name, (_, client) in contenders.items()
            }
            for _ in range(bench.rounds)
        ]
        for name, contender in contenders.items():
            cpu, p50, _, megabytes, _ = map(
                statistics.median, zip(*(each[name] for each in rounds), strict=True)
            )
            share = statistics.median(each[_OURS].cpu / each[name].cpu for each in rounds)
            incomplete = sum(each[name].incomplete for each in rounds)
            yield (
                case if name == _OURS else "",
                f"{name} ({incomplete} incomplete)" if incomplete else name,
                f"{cpu:.1f}",
                "" if name == _OURS else f"{share:.2f}",
                f"{p50:.0f}",
                f"{megabytes:.0f}",
                f"{asyncio.run(_round_trips(contender, ports, queries(common))):.1f}",
            )


async def _round_trips(contender: Contender, ports: list[int], asked: Iterator[str]) -> float:
    """The requests that a search sends to each target, once the connections are open."""
    with contextlib.ExitStack() as stack:
        relays = [stack.enter_context(Relay(port)) for port in ports]
        server = stack.enter_context(contender.start([relay.port for relay in relays]))
        async with contender.client(server.port) as ask:
            await ask(next(asked))
            before = sum(relay.requests for relay in relays)
            for query in itertools.islice(asked, _COUNTED_SEARCHES):
                await ask(query)
        return (sum(relay.requests for relay in relays) - before) / len(ports) / _COUNTED_SEARCHES
