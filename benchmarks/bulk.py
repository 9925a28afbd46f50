"""Work on whole files: converting on every core, indexing, and a catalogue of a million records.

The million takes some minutes and 3 GB of disk, so it runs only when asked:

    python -m benchmarks.bulk [RECORDS]
"""

import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from http.client import HTTPConnection
from itertools import accumulate, product
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

from lxml import etree

from adapters.parallel import usable_cores
from benchmarks.bench import TARJOMAN, Bench, settings, table, tarjoman
from benchmarks.costs import Cost, cost, cpu_seconds, megabytes
from crosswalks.record import MARC21, Field, Record
from rig import records

_RECORDS = 20_000
_OTHER = {"marc21": "unimarc", "unimarc": "marc21"}
_SYLLABLES = [consonant + vowel for consonant in "bdfklmnprstv" for vowel in "aeiou"]
_WORDS = ["".join(each) for each in product(_SYLLABLES, repeat=3)]
"""The commonest first."""


def report(bench: Bench) -> None:
    files = {flavour: _repeated(bench, flavour) for flavour in _OTHER}
    headings = ["From", "One job, s", f"{usable_cores()} jobs, s", "Ratio", "Times the CPU"]
    rows = (_jobs(bench, flavour, path) for flavour, (path, _) in files.items())
    table("Converting on every core", headings, rows)
    headings = ["File", "Records a second", "Peak MB, without workers"]
    if bench.baseline:
        headings += ["Baseline", "Times its wall time", "Times its CPU"]
    table("Indexing", headings, (_indexing(bench, name, *each) for name, each in files.items()))


def _repeated(bench: Bench, flavour: str) -> tuple[Path, int]:
    data = bench.files[flavour].read_bytes()
    copies = -(-_RECORDS // data.count(b"\x1d"))
    path = bench.folder / f"many-{flavour}.mrc"
    path.write_bytes(data * copies)
    return path, copies * data.count(b"\x1d")


def _medians(runs: Sequence[Cost]) -> Cost:
    return Cost(*map(median, zip(*runs, strict=True)))


def _jobs(bench: Bench, flavour: str, path: Path) -> list[str]:
    command = [*TARJOMAN, "convert", str(path), "--to", _OTHER[flavour]]
    rounds = [(cost([*command, "--jobs", "1"]), cost(command)) for _ in range(bench.rounds)]
    one, many = map(_medians, zip(*rounds, strict=True))
    figures = one.seconds, many.seconds, many.seconds / one.seconds, many.cpu / one.cpu
    return [flavour, *(f"{each:.2f}" for each in figures)]


def _indexing(bench: Bench, flavour: str, path: Path, count: int) -> list[str]:
    """From the gateway's start to its first answer."""

    def start(program: Sequence[str]) -> Cost:
        started = time.perf_counter()
        with tarjoman(settings([f"file:{path}"]), bench.folder, program) as server:
            seconds = time.perf_counter() - started
            return Cost(cpu_seconds(server.pid), seconds, megabytes(server.pid, "VmHWM"))

    programs = [TARJOMAN, bench.baseline] if bench.baseline else [TARJOMAN]
    rounds = [[start(program) for program in programs] for _ in range(bench.rounds)]
    ours, *others = map(_medians, zip(*rounds, strict=True))
    row = [flavour, f"{count / ours.seconds:,.0f}", f"{ours.megabytes:.0f}"]
    for baseline in others:
        ratios = ours.seconds / baseline.seconds, ours.cpu / baseline.cpu
        row += [f"{count / baseline.seconds:,.0f}", *(f"{each:.2f}" for each in ratios)]
    return row


def short_books(count: int) -> Iterator[Record]:
    """Records of about 450 bytes, whose words are as unevenly common as a language's (Zipf)."""
    chance = random.Random(0)
    weights = list(accumulate(1 / rank for rank in range(1, len(_WORDS) + 1)))
    for number in range(count):
        words = chance.choices(_WORDS, cum_weights=weights, k=28)
        year = chance.randrange(1900, 2025)
        title = " ".join(words[: chance.randint(1, 8)]).capitalize()
        fields = [
            Field("001", f"book-{number}"),
            Field("008", f"250101s{year}    xx            000 0 eng d"),
            Field.of("100", "1 ", [("a", f"{chance.choice(_WORDS)}, {words[8]}.".title())]),
            Field.of("245", "10", [("a", f"{title} :"), ("b", " ".join(words[9:12]))]),
            Field.of("260", "  ", [("a", words[12]), ("b", words[13]), ("c", str(year))]),
            Field.of("300", "  ", [("a", f"{chance.randrange(20, 900)} p.")]),
            Field.of("500", "  ", [("a", " ".join(words[14:26]))]),
            Field.of("650", " 0", [("a", words[26]), ("x", words[27])]),
        ]
        yield Record("00000nam a2200000 a 4500", fields, MARC21)


def large_catalogue(export: Path, folder: Path) -> None:
    """Index a file of `short_books`, and ask for ranked first pages. No query is sent twice."""
    index = export.with_suffix(".index")
    text = (
        f"[targets.big]\nurl = {json.dumps(f'file:{export}')}\n"
        f"index_file = {json.dumps(str(index))}\n"
        '[databases.books]\ntargets = ["big"]\norder = "relevance"\n'
    )
    started = time.perf_counter()
    with tarjoman(text, folder) as server:
        figures = (
            time.perf_counter() - started,
            cpu_seconds(server.pid),
            megabytes(server.pid, "VmHWM"),
            export.stat().st_size / 2**20,
            index.stat().st_size / 2**20,
        )
        headings = ["Seconds", "CPU, s", "Peak MB, without workers", "File, MB", "Index, MB"]
        table("Indexing", headings, [[f"{each:,.0f}" for each in figures]])
        _search(server.port, _WORDS[5000])  # loads the code that ranks
        time.sleep(2)  # for the imports that follow the start
        searches = {
            "The five commonest words": _WORDS[:5],
            "The same in titles": [f"dc.title={word}" for word in _WORDS[:5]],
            "Words in one record of a hundred": _WORDS[220:225],
            "Two of the commonest": [f"{_WORDS[0]} and {word}" for word in _WORDS[1:6]],
            "The start of a word": [f"{word[:5]}*" for word in _WORDS[60:360:60]],
        }
        rows = (_searches(server.port, *each) for each in searches.items())
        table("Ranked searches", ["For", "Most hits", "Median, ms", "Slowest, ms"], rows)


def _searches(port: int, name: str, queries: list[str]) -> list[str]:
    hits, waits = zip(*[_search(port, query) for query in queries], strict=True)
    return [name, f"{max(hits):,}", f"{median(waits):.0f}", f"{max(waits):.0f}"]


def _search(port: int, query: str) -> tuple[int, float]:
    """The count, and the milliseconds that the first page took."""
    request = {"version": "1.2", "operation": "searchRetrieve", "maximumRecords": 10}
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    started = time.perf_counter()
    connection.request("GET", f"/books?{urlencode(request | {'query': query})}")
    body = connection.getresponse().read()
    wait = 1000 * (time.perf_counter() - started)
    connection.close()
    response = etree.fromstring(body)
    if len(response.findall(".//{*}leader")) != 10:
        raise RuntimeError(f"{query} gave no full page")
    return int(response.findtext("{*}numberOfRecords") or 0), wait


def main(count: int = 1_000_000) -> None:
    with tempfile.TemporaryDirectory(prefix="tarjoman-bench-") as folder:
        export = records.write(short_books(count), Path(folder, "books.mrc"))
        large_catalogue(export, Path(folder))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
