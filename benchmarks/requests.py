"""The cost of a request: the gateway beside Metaproxy, and Zebra asked directly."""

import asyncio
import contextlib
import itertools
import shutil
import statistics
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks import load
from benchmarks.bench import Bench, settings, table, target, tarjoman, z3950_url
from benchmarks.metaproxy import metaproxy
from rig.processes import Server


class Case(NamedTuple):
    title: str
    client: load.Client
    protocol: str = "sru"
    flavour: str = "marc21"
    targets: int = 1
    repeated: bool = False


CASES = (
    Case("SRU in, one MARC 21 target", load.sru()),
    Case("SRU in, one UNIMARC target, converted", load.sru(), flavour="unimarc"),
    Case("SRU in, four targets", load.sru(), targets=4),
    Case("Z39.50 in and out, piggyback", load.z3950(piggyback=True), "z3950"),
    Case("Z39.50 in and out, Search then Present", load.z3950(piggyback=False), "z3950"),
    Case("A repeated converted query", load.sru(), flavour="unimarc", repeated=True),
)


def report(bench: Bench) -> None:
    headings = ("Case", "Server", "CPU, ms", "Tarjoman's share", "p50, ms", "p99, ms", "MB")
    table("Requests", headings, (row for case in CASES for row in _rows(bench, case)))
    if not shutil.which("metaproxy"):
        print("\nMetaproxy is not on the PATH, so it was not measured.")
    elif bench.stylesheet is None:
        print("\nMetaproxy converts only with --stylesheet, so those cases leave it out.")


def _rows(bench: Bench, case: Case) -> Iterator[tuple[str, ...]]:
    with contextlib.ExitStack() as stack:
        servers = _servers(bench, case, stack)
        # The servers take turns, so that a busy moment on the machine falls on all alike.
        rounds = [
            {name: _measure(bench, case, server) for name, server in servers.items()}
            for _ in range(bench.rounds)
        ]
    ours = statistics.median(each["Tarjoman"].cpu for each in rounds)
    for name in servers:
        cpu, p50, p99, megabytes, _ = map(
            statistics.median, zip(*(each[name] for each in rounds), strict=True)
        )
        incomplete = sum(each[name].incomplete for each in rounds)
        yield (
            case.title if name == "Tarjoman" else "",
            f"{name} ({incomplete} incomplete)" if incomplete else name,
            f"{cpu:.2f}",
            "" if name == "Tarjoman" or not cpu else f"{ours / cpu:.3f}",
            f"{p50:.1f}",
            f"{p99:.1f}",
            "" if name == "Zebra" else f"{megabytes:.0f}",
        )


def _servers(bench: Bench, case: Case, stack: contextlib.ExitStack) -> dict[str, Server]:
    targets = [bench.zebras[case.flavour]]
    for _ in range(case.targets - 1):
        another = target(case.flavour, bench.files[case.flavour])
        targets.append(stack.enter_context(another))
    text = settings([z3950_url(each.port) for each in targets])
    servers = {"Tarjoman": stack.enter_context(tarjoman(text, bench.folder))}
    if bench.baseline:
        servers["Baseline"] = stack.enter_context(tarjoman(text, bench.folder, bench.baseline))
    converts = case.flavour != "marc21"
    if shutil.which("metaproxy") and (bench.stylesheet or not converts):
        stylesheet = bench.stylesheet if converts else None
        peer = metaproxy(case.protocol, case.flavour, targets, stylesheet, bench.folder)
        servers["Metaproxy"] = stack.enter_context(peer)
    return servers | {"Zebra": targets[0]}


def _measure(bench: Bench, case: Case, server: Server) -> load.Figures:
    words = bench.words[case.flavour]
    queries = load.distinct(words)
    if case.repeated:
        queries = itertools.cycle([f"dc.title={word}" for word in words[:20]])
    return asyncio.run(load.measure(server, case.client, queries, bench.requests))
