"""The cost of the command line: converting a file, and starting."""

import os
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean, median

from benchmarks.bench import TARJOMAN, Bench, settings, table, tarjoman, z3950_url
from benchmarks.costs import Cost, cost

_RECORDS = 20_000
_YAZ_RUNS_PER_ROUND = 3
_OTHER = {"marc21": "unimarc", "unimarc": "marc21"}


def report(bench: Bench) -> None:
    headings = ["From", "Records a second", "yaz-marcdump", "Times its CPU", "Peak MB"]
    if bench.baseline:
        headings += ["Baseline", "Times its CPU"]
    table("Converting a file", headings, (_conversion(bench, flavour) for flavour in _OTHER))
    starts: dict[str, Callable[[Sequence[str]], float]] = {
        "`tarjoman --help`": lambda program: cost([*program, "--help"]).seconds,
        "`tarjoman convert` of an empty file": lambda program: (
            convert(Path(os.devnull), "marc21", program).seconds
        ),
        "`tarjoman serve`, to its first answer": lambda program: _first_answer(bench, program),
    }
    headings = ["Command", "Seconds", *(["Baseline"] if bench.baseline else [])]
    table("Starting", headings, ((name, *_start(bench, start)) for name, start in starts.items()))


def convert(path: Path, flavour: str, program: Sequence[str] = TARJOMAN) -> Cost:
    one_job = ["--jobs", "1"] if program == TARJOMAN else []  # a baseline may lack the option
    return cost([*program, "convert", str(path), "--to", _OTHER[flavour], *one_job])


def _start(bench: Bench, start: Callable[[Sequence[str]], float]) -> list[str]:
    programs = [TARJOMAN, bench.baseline] if bench.baseline else [TARJOMAN]
    rounds = [[start(program) for program in programs] for _ in range(7)]
    return [f"{median(seconds):.2f}" for seconds in zip(*rounds, strict=True)]


def _conversion(bench: Bench, flavour: str) -> tuple[str, ...]:
    data = bench.files[flavour].read_bytes()
    copies = -(-_RECORDS // data.count(b"\x1d"))
    count = copies * data.count(b"\x1d")
    path = bench.folder / "many.mrc"
    path.write_bytes(data * copies)
    ours, theirs, baseline = [], [], []
    for _ in range(bench.rounds):  # in turns, so that a busy moment on the machine falls on all
        ours.append(convert(path, flavour))
        if bench.baseline:
            baseline.append(convert(path, flavour, bench.baseline))
        theirs += [
            cost(["yaz-marcdump", "-o", "marcxml", str(path)]) for _ in range(_YAZ_RUNS_PER_ROUND)
        ]
    cpu, their_cpu = (mean(each.cpu for each in runs) for runs in (ours, theirs))
    rates = (f"{count / cpu:,.0f}", f"{count / their_cpu:,.0f}")
    row = (flavour, *rates, f"{cpu / their_cpu:.1f}", f"{ours[0].megabytes:.0f}")
    if not baseline:
        return row
    baseline_cpu = mean(each.cpu for each in baseline)
    return (*row, f"{count / baseline_cpu:,.0f}", f"{cpu / baseline_cpu:.2f}")


def _first_answer(bench: Bench, program: Sequence[str]) -> float:
    started = time.perf_counter()
    with tarjoman(settings([z3950_url(bench.zebras["marc21"].port)]), bench.folder, program):
        return time.perf_counter() - started
