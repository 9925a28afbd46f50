"""What every part of the benchmark shares."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.processes import Server


@dataclass(frozen=True)
class Bench:
    """`files`, `zebras` and `words` each have an entry for MARC 21 and for UNIMARC."""

    folder: Path
    files: dict[str, Path]
    zebras: dict[str, Server]
    words: dict[str, list[str]]
    requests: int
    stylesheet: Path | None


def settings(urls: Sequence[str], database: str = "") -> str:
    """A gateway that publishes these targets as `books`; `database` adds keys to that."""
    names = [f"t{number}" for number in range(len(urls))]
    targets = [
        f"[targets.{name}]\nurl = {json.dumps(url)}" for name, url in zip(names, urls, strict=True)
    ]
    return "\n".join([*targets, f"[databases.books]\ntargets = {json.dumps(names)}\n{database}"])


def z3950_url(server: Server) -> str:
    return f"z3950://127.0.0.1:{server.port}/books"


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print Markdown, a row at a time as each is measured."""
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
