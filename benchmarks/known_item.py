"""Known-item searches: how near the top the record stands that a query was made from.

The records are dealt to three Zebra catalogues. Each search is two or three words of one record's
title, or one of them and a surname, and is kept only if it finds more than ten hits. Any other
edition or volume with the same title counts as a miss.
"""

import asyncio
import contextlib
import random
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from lxml import etree

from benchmarks import pazpar2
from benchmarks.bench import Bench, numbered, settings, table, tarjoman, z3950_url
from crosswalks.record import Record
from crosswalks.search.summary import summary_of
from crosswalks.text.folding import words
from rig.zebra import Zebra, zebra

_SEED = 12
_SEARCHES = 300
_MOST_TRIES = 200_000
_LEAST_HITS = 11
_SHORTEST_WORD = 4
_PAGE = 200
_WINDOW = 200  # the default `sort_window`


class Search(NamedTuple):
    words: list[str]
    wanted: str
    """The control number."""


def report(bench: Bench) -> None:
    marc21, unimarc = (numbered(bench.files[name], name) for name in ("marc21", "unimarc"))
    catalogues = [("marc21", marc21[::2]), ("unimarc", unimarc), ("marc21", marc21[1::2])]
    searches = list(_searches([*marc21, *unimarc]))
    with contextlib.ExitStack() as stack:
        zebras = [
            stack.enter_context(zebra(flavour, records, database="books"))
            for flavour, records in catalogues
        ]
        table(
            "Known-item searches",
            ("Order", "Searches", "First", "In the top ten", "Mean reciprocal rank"),
            _rows(zebras, searches, bench.folder),
        )


def _searches(records: Sequence[Record]) -> Iterator[Search]:
    """At most one for each record. Hits are estimated here, and counted by the gateway."""
    having: dict[str, set[int]] = defaultdict(set)
    for number, record in enumerate(records):
        for field in record.fields:
            for word in words(" ".join(value for _, value in field.subfields)):
                having[word].add(number)
    summaries = list(map(summary_of, records))
    chance, used = random.Random(_SEED), set[int]()
    for _ in range(_MOST_TRIES):
        summary = summaries[number := chance.randrange(len(records))]
        title = summary.titles[0].proper.folded.split() if summary.titles else []
        title = [word for word in title if len(word) >= _SHORTEST_WORD and word.isalpha()]
        size = chance.choice((1, 2, 3))
        surname = " ".join(summary.surnames).split()[:1] if size == 1 else []
        if number in used or len(title) < size or (size == 1 and not surname):
            continue
        typed = [title[at] for at in sorted(chance.sample(range(len(title)), size))] + surname
        if len(set.intersection(*[having[word] for word in typed])) >= _LEAST_HITS:
            used.add(number)
            yield Search(typed, summary.record.identifier)
            if len(used) == _SEARCHES:
                return


def _rows(zebras: list[Zebra], searches: list[Search], folder: Path) -> Iterator[list[str]]:
    urls = [z3950_url(each.port) for each in zebras]
    for order in ("interleaved", "relevance"):
        text = settings(urls, f'dedup = true\norder = "{order}"\ndeadline = 60\n')
        with (
            tarjoman(text, folder) as server,
            contextlib.closing(HTTPConnection("127.0.0.1", server.port, timeout=90)) as connection,
        ):
            found = [_reciprocal_rank(connection, search) for search in searches]
        yield _row(order, [rank for rank in found if rank is not None])
    if shutil.which("pazpar2"):
        counted = [each for each, rank in zip(searches, found, strict=True) if rank is not None]
        targets = [(each.flavour, each.port) for each in zebras]
        with pazpar2.pazpar2(targets, _WINDOW, folder, fold_accents=True) as server:
            # Its merge key also joins different volumes, and any of them then counts as found.
            for name, key in (("Pazpar2", ""), ("Pazpar2, not merging", "id")):
                yield _row(name, asyncio.run(_pazpar2_ranks(server.port, counted, key)))


def _row(order: str, ranks: list[float]) -> list[str]:
    sums = sum(rank == 1 for rank in ranks), sum(rank >= 1 / 10 for rank in ranks), sum(ranks)
    return [order, str(len(ranks)), *(f"{each / max(len(ranks), 1):.2f}" for each in sums)]


async def _pazpar2_ranks(port: int, searches: list[Search], mergekey: str) -> list[float]:
    """The reciprocal rank of the hit that each wanted record was merged into."""
    ranks = []
    async with pazpar2.session(port) as send:
        for search in searches:
            query = " and ".join(f'"{word}"' for word in search.words)
            await pazpar2.search(send, query, mergekey=mergekey)
            hits = (await send("show", num=_PAGE, sort="relevance")).iterfind("hit")
            held = [[each.text for each in hit.iterfind("location/md-id")] for hit in hits]
            found = (1 / rank for rank, ids in enumerate(held, 1) if search.wanted in ids)
            ranks.append(next(found, 0))
    return ranks


def _reciprocal_rank(connection: HTTPConnection, search: Search) -> float | None:
    """0 if the record is not on the page, and `None` if the search is too easy to count."""
    query = " and ".join(f'"{word}"' for word in search.words)
    parameters = {"query": query, "maximumRecords": _PAGE, "recordSchema": "marcxchange"}
    connection.request("GET", f"/books?{urlencode(parameters)}")
    root = etree.fromstring(connection.getresponse().read())
    if sum(int(each.get("hits", 0)) for each in root.iterfind(".//{*}target")) < _LEAST_HITS:
        return None
    for rank, extra in enumerate(root.iterfind("*/*/{*}extraRecordData"), 1):
        if any(source.get("id") == search.wanted for source in extra):
            return 1 / rank
    return 0
