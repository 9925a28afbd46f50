"""The cost of the command line: converting a file, and starting."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from statistics import mean, median

from benchmarks.bench import Bench, settings, table, z3950_url
from benchmarks.processes import TARJOMAN, Cost, cost, tarjoman

_RECORDS = 20_000
_ROUNDS = 3
_OTHER = {"marc21": "unimarc", "unimarc": "marc21"}


def report(bench: Bench) -> None:
    headings = ("From", "Records a second", "yaz-marcdump", "Times its CPU", "Peak MB")
    table("Converting a file", headings, (_conversion(bench, flavour) for flavour in _OTHER))
    starts: dict[str, Callable[[], float]] = {
        "`tarjoman --help`": lambda: cost([*TARJOMAN, "--help"]).seconds,
        "`tarjoman convert` of an empty file": lambda: convert(Path(os.devnull), "marc21").seconds,
        "`tarjoman serve`, to its first answer": lambda: _first_answer(bench),
    }
    rows = ((name, f"{median(start() for _ in range(7)):.2f}") for name, start in starts.items())
    table("Starting", ("Command", "Seconds"), rows)


def convert(path: Path, flavour: str) -> Cost:
    return cost([*TARJOMAN, "convert", str(path), "--to", _OTHER[flavour]])


def _conversion(bench: Bench, flavour: str) -> tuple[str, ...]:
    data = bench.files[flavour].read_bytes()
    copies = -(-_RECORDS // data.count(b"\x1d"))
    count = copies * data.count(b"\x1d")
    path = bench.folder / "many.mrc"
    path.write_bytes(data * copies)
    ours, theirs = [], []
    for _ in range(_ROUNDS):  # in turns, so that a busy moment on the machine falls on both
        ours.append(convert(path, flavour))
        theirs += [cost(["yaz-marcdump", "-o", "marcxml", str(path)]) for _ in range(_ROUNDS)]
    cpu, their_cpu = (mean(each.cpu for each in runs) for runs in (ours, theirs))
    rates = (f"{count / cpu:,.0f}", f"{count / their_cpu:,.0f}")
    return (flavour, *rates, f"{cpu / their_cpu:.1f}", f"{ours[0].megabytes:.0f}")


def _first_answer(bench: Bench) -> float:
    started = time.perf_counter()
    with tarjoman(settings([z3950_url(bench.zebras["marc21"])]), bench.folder):
        return time.perf_counter() - started
