"""Trying every target in turn, and saying how a target fared."""

import asyncio

from adapters.catalog import TargetReport
from crosswalks.errors import TarjomanError
from crosswalks.query import cql
from gateway.databases.build import target_for
from gateway.databases.standalone import NAME, Standalone
from gateway.settings import DatabaseSettings, Settings
from gateway.targets.check_search import plain_query

_AT_ONCE = 16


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
    async with Standalone(settings, database, None).opened() as catalogs:
        if target.known_item:
            query = cql.parse(target.known_item)
        else:
            query = plain_query(target_for(name, target))
        found = await catalogs.databases[NAME].search(query, 0, 1)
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
