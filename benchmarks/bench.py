"""What every part of the benchmark shares."""

import contextlib
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

from crosswalks.formats.stream import read_records
from crosswalks.record import Field, Record
from rig.processes import Server, serving
from rig.zebra import Zebra, zebra

# This checkout's code, whichever one is installed in the environment.
TARJOMAN = (
    "env",
    f"PYTHONPATH={Path(__file__).resolve().parents[1]}",
    sys.executable,
    "-Pm",
    "gateway",
)


@dataclass(frozen=True)
class Bench:
    """`files`, `zebras` and `words` each have an entry for MARC 21 and for UNIMARC."""

    folder: Path
    files: dict[str, Path]
    zebras: dict[str, Server]
    words: dict[str, list[str]]
    requests: int
    rounds: int
    stylesheet: Path | None
    baseline: Sequence[str] | None
    """The `tarjoman` command of another checkout, to measure in turns with this one."""


def target(flavour: str, records: Path) -> contextlib.AbstractContextManager[Zebra]:
    return zebra(flavour, records, database="books", titles_only=True)


def numbered(path: Path, prefix: str) -> list[Record]:
    """The file's records with control numbers of their own, since real ones can repeat."""
    with path.open("rb") as file:
        records = [each for each in read_records(file) if isinstance(each, Record)]
    return [
        Record(
            record.leader,
            [Field("001", f"{prefix}-{number}"), *(f for f in record.fields if f.tag != "001")],
            record.flavour,
        )
        for number, record in enumerate(records)
    ]


@contextlib.contextmanager
def tarjoman(
    settings: str, folder: Path, program: Sequence[str] = TARJOMAN, workers: int = 1
) -> Iterator[Server]:
    """Run a gateway. Its port opens before its files are indexed, so wait for an answer too."""

    def command(port: int) -> list[str]:
        config = folder / f"{port}.toml"
        config.write_text(f'[server]\nlisten = "127.0.0.1:{port}"\n{settings}')
        return [*program, "serve", "--config", str(config), "--workers", str(workers)]

    with serving(command, folder) as server:
        connection = HTTPConnection("127.0.0.1", server.port, timeout=1800)
        with contextlib.closing(connection):
            connection.request("GET", "/readyz")
            connection.getresponse().read()
        yield server


def settings(urls: Sequence[str], database: str = "", target: str = "") -> str:
    """A gateway that publishes these targets as `books`; the other arguments add keys."""
    names = [f"t{number}" for number in range(len(urls))]
    targets = [
        f"[targets.{name}]\nurl = {json.dumps(url)}\n{target}"
        for name, url in zip(names, urls, strict=True)
    ]
    return "\n".join([*targets, f"[databases.books]\ntargets = {json.dumps(names)}\n{database}"])


def z3950_url(port: int) -> str:
    return f"z3950://127.0.0.1:{port}/books"


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print Markdown, a row at a time as each is measured."""
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
