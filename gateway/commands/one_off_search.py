"""Searches made from the command line: of one database, or of every target in turn."""

import asyncio
import contextlib
import os
import re
from collections.abc import AsyncIterator
from pathlib import Path

from pydantic import SecretStr

from adapters.catalog import Catalog, TargetReport
from adapters.proxy import Proxy
from crosswalks.errors import TarjomanError
from crosswalks.query import cql
from gateway import config
from gateway.databases.build import Catalogs, target_for
from gateway.settings import CacheSettings, DatabaseSettings, Settings
from gateway.targets.check_search import plain_query
from gateway.targets.observer import Observer

_YAZ_ADDRESS = re.compile(r"(tcp:)?[\w.-]+:\d+/")
_AT_ONCE = 16


def settings_for_url(url: str) -> Settings:
    """Return settings whose one database, `target`, is this URL or file. Raises `ConfigError`."""
    if os.path.isfile(url):
        url = f"file:{url}"
    elif _YAZ_ADDRESS.match(url):
        url = f"z3950://{url.removeprefix('tcp:')}"
    tables = {"targets": {"target": {"url": url}}, "databases": {"target": {"targets": ["target"]}}}
    try:
        return config.build(tables, Path.cwd())
    except config.ConfigError as error:
        raise config.ConfigError(str(error).replace("targets.target.url:", "the URL:")) from None


def with_proxy(settings: Settings, proxy: str | None) -> Settings:
    """Return settings whose targets all use the proxy of `--proxy`. Raises `ConfigError`."""
    if proxy is None:
        return settings
    try:
        Proxy.parse(proxy)
    except ValueError as error:
        raise config.ConfigError(f"--proxy {error}") from None
    targets = {
        name: target.model_copy(update={"proxy": SecretStr(proxy)})
        for name, target in settings.targets.items()
    }
    return settings.model_copy(update={"targets": targets})


@contextlib.asynccontextmanager
async def opened(settings: Settings, database: DatabaseSettings) -> AsyncIterator[Catalog]:
    """Yield one database's catalogue, with no cache in front of it and no other target opened."""
    targets = {
        name: settings.targets[name].model_copy(update={"known_item": None})
        for name in database.targets
    }
    overrides = {"targets": targets, "databases": {"only": database}, "cache": CacheSettings(ttl=0)}
    catalogs = Catalogs(settings.model_copy(update=overrides), Observer())
    try:
        await catalogs.open()
        yield catalogs.databases["only"]
    finally:
        await catalogs.close()


async def try_targets(settings: Settings) -> list[TargetReport]:
    """Search each target, for its known item if it has one, and return a report on each."""
    concurrency = asyncio.Semaphore(_AT_ONCE)

    async def attempt(name: str) -> TargetReport:
        async with concurrency:
            try:
                return await _try_target(settings, name)
            except TarjomanError as error:
                reports = getattr(error, "reports", None)
                return reports[0] if reports else TargetReport(name, "error", message=str(error))

    return await asyncio.gather(*map(attempt, settings.targets))


async def _try_target(settings: Settings, name: str) -> TargetReport:
    target = settings.targets[name]
    database = DatabaseSettings(targets=[name], deadline=2 * target.timeout)
    async with opened(settings, database) as catalog:
        if target.known_item:
            query = cql.parse(target.known_item)
        else:
            query = plain_query(target_for(name, target))
        found = await catalog.search(query, 0, 1)
        report = found.reports[0]
        if target.known_item and not found.count:
            return report._replace(status="error", message="known_item finds nothing")
        for hit in await found.fetch(0, 1):
            if isinstance(hit.content, TarjomanError):
                return report._replace(status="error", message=f"no record came: {hit.content}")
            return report._replace(message=f"its first record is {hit.content.flavour}")
        return report


def describe(report: TargetReport) -> str:
    """Return a report as one line, such as `loc: ok, 12 hits, 84 ms`."""
    facts: list[str] = [report.status]
    if report.hits is not None:
        facts.append("1 hit" if report.hits == 1 else f"{report.hits} hits")
    if report.ms is not None:
        facts.append(f"{report.ms} ms")
    return f"{report.name}: {', '.join(facts)}" + (f": {report.message}" if report.message else "")
