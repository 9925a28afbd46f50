"""A Z39.50 and SRU client for Python. It gives pymarc records, and needs no running gateway."""

import asyncio
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pymarc

from adapters.catalog import Hit, TargetReport
from crosswalks.errors import RecordError, RequestError, TargetError, TarjomanError
from crosswalks.formats.pymarc_records import to_pymarc
from crosswalks.record import FLAVOURS
from crosswalks.render import prepare
from gateway.config import ConfigError
from gateway.databases.standalone import NAME, Standalone, hits_between
from gateway.federation.partial_results import missing_targets

__all__ = [
    "ConfigError",
    "PartialResult",
    "RecordError",
    "RequestError",
    "Results",
    "TargetError",
    "search",
    "search_async",
]


class PartialResult(UserWarning):
    """Some of a database's targets gave no answer, so records may be missing."""


class Results(list[pymarc.Record]):
    """The records that were asked for."""

    def __init__(
        self, records: Iterable[pymarc.Record], total: int, targets: Sequence[TargetReport]
    ) -> None:
        super().__init__(records)
        self.total = total
        """The number of hits, which may be more."""
        self.targets = list(targets)
        """How each target fared: its `name`, `status`, `hits` and `message`."""


def search(
    source: str | os.PathLike[str],
    query: str,
    *,
    start: int = 1,
    limit: int | None = 100,
    to: str | None = None,
    config: str | os.PathLike[str] | None = None,
    proxy: str | None = None,
    on_error: Callable[[RecordError], object] | None = None,
) -> Results:
    """Search a catalogue's URL, a MARC file or a configured database, in CQL, PQF or plain words.

    `to` converts the records. Raises `ConfigError` for a wrong source, `RequestError` for a query
    that is wrong or unsupported, and `TargetError` if the catalogue fails. A record that cannot be
    had raises `RecordError`, or goes to `on_error` and is passed over.
    """
    work = search_async(
        source,
        query,
        start=start,
        limit=limit,
        to=to,
        config=config,
        proxy=proxy,
        on_error=on_error,
    )
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        with ThreadPoolExecutor(1) as thread:  # a notebook's thread already runs a loop
            return thread.submit(asyncio.run, work).result()
    return asyncio.run(work)


async def search_async(
    source: str | os.PathLike[str],
    query: str,
    *,
    start: int = 1,
    limit: int | None = 100,
    to: str | None = None,
    config: str | os.PathLike[str] | None = None,
    proxy: str | None = None,
    on_error: Callable[[RecordError], object] | None = None,
) -> Results:
    """The same as `search`, for asyncio."""
    if to is not None and to not in FLAVOURS:
        raise ValueError(f"unknown flavour {to!r}: use {', '.join(FLAVOURS)}")
    if start < 1 or (limit is not None and limit < 0):
        raise ValueError("start is 1 or more, and limit is 0 or more")
    path = None if config is None else Path(config)
    chosen = await asyncio.to_thread(Standalone.named, os.fspath(source), path, proxy)
    parsed, page = chosen.parse(query), chosen.limits.page
    records = []
    async with chosen.opened() as catalogs:
        size = page if limit is None else min(limit, page)
        found = await catalogs.databases[NAME].search(parsed, start - 1, size)
        end = found.count if limit is None else start - 1 + limit
        async for hit in hits_between(found, start - 1, end, page):
            try:
                records.append(_converted(hit, chosen, to))
            except RecordError as error:
                if on_error is None:
                    raise
                on_error(error)
            await asyncio.sleep(0)
    if missing := missing_targets(found.reports):
        if not found.count and any(
            each.status not in ("ok", "unsupported") for each in found.reports
        ):
            raise TargetError(f"nothing was found, but not every target answered ({missing})")
        warnings.warn(f"not every target answered ({missing})", PartialResult, stacklevel=2)
    return Results(records, found.count, found.reports)


def _converted(hit: Hit, chosen: Standalone, to: str | None) -> pymarc.Record:
    if isinstance(hit.content, TarjomanError):
        raise RecordError(str(hit.content))
    return to_pymarc(prepare(hit.content, to or chosen.flavour, chosen.options(hit)))
