"""The cost of the command line: converting a file, and starting."""

from pathlib import Path

from benchmarks.bench import Bench, table
from benchmarks.processes import TARJOMAN, Cost, cost

_RECORDS = 20_000
_OTHER = {"marc21": "unimarc", "unimarc": "marc21"}


def report(bench: Bench) -> None:
    headings = ("From", "Records a second", "yaz-marcdump", "Times its CPU", "Peak MB")
    table("Converting a file", headings, (_conversion(bench, flavour) for flavour in _OTHER))
    rows = (
        (f"`tarjoman {arguments}`", f"{_fastest(*TARJOMAN, *arguments.split()).seconds:.2f}")
        for arguments in ("--help", "convert /dev/null")
    )
    table("Starting", ("Command", "Seconds"), rows)


def convert(path: Path, flavour: str) -> Cost:
    return _fastest(*TARJOMAN, "convert", str(path), "--to", _OTHER[flavour])


def _conversion(bench: Bench, flavour: str) -> tuple[str, ...]:
    data = bench.files[flavour].read_bytes()
    copies = -(-_RECORDS // data.count(b"\x1d"))
    count = copies * data.count(b"\x1d")
    path = bench.folder / "many.mrc"
    path.write_bytes(data * copies)
    ours, theirs = convert(path, flavour), _fastest("yaz-marcdump", "-o", "marcxml", str(path))
    rates = [f"{count / each.cpu:,.0f}" for each in (ours, theirs)]
    return (flavour, *rates, f"{ours.cpu / theirs.cpu:.1f}", f"{ours.megabytes:.0f}")


def _fastest(*command: str) -> Cost:
    return min(cost(command) for _ in range(3))
