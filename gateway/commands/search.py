"""`tarjoman search`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crosswalks.errors import RequestError, TarjomanError
from gateway.commands.common import CONFIG_OPTION, escape_controls, fail, reporting_configuration

if TYPE_CHECKING:
    from adapters.catalog import Hit
    from gateway.settings import DatabaseSettings, Settings

PROXY_OPTION = typer.Option(metavar="URL", help="An HTTP proxy, as http://HOST:PORT.")


def search(
    database: Annotated[
        str,
        typer.Argument(
            metavar="DATABASE-or-URL", help="A database of --config, a catalogue's URL or a file."
        ),
    ],
    query: Annotated[str, typer.Argument(metavar="CQL", help="Such as 'dc.title = whale'.")],
    config: Annotated[Path | None, CONFIG_OPTION] = None,
    schema: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Such as marc21xml, mods or isbd; else tagged lines."),
    ] = None,
    start: Annotated[int, typer.Option(min=1, metavar="N", help="The first position.")] = 1,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="The most records.")] = 10,
    proxy: Annotated[str | None, PROXY_OPTION] = None,
) -> None:
    """Search without a running gateway, and print each target's outcome and the records."""
    from gateway.commands.one_off_search import describe, with_proxy
    from gateway.runtime import event_loop

    with reporting_configuration():
        settings, chosen, flavour = _resolve_database(database, config)
        settings = with_proxy(settings, proxy)
    try:
        printer = _Printer(settings, chosen, flavour, schema)
        event_loop.run(
            _search(settings, chosen, query, range(start - 1, start - 1 + limit), printer)
        )
    except TarjomanError as error:
        lines = [*map(describe, getattr(error, "reports", ())), f"error: {error}"]
        fail("\n".join(lines), 2 if isinstance(error, RequestError) else 1)


def _resolve_database(
    name: str, path: Path | None
) -> tuple["Settings", "DatabaseSettings", str | None]:
    """Return the settings, the database to search and its flavour, or raise `ConfigError`.

    For a URL or a file the flavour is `None`: its records are shown unconverted.
    """
    from gateway import config
    from gateway.commands import one_off_search
    from gateway.config.problems import hint, quoted

    settings = config.load(path) if path else None
    databases = settings.databases if settings else {}
    for known, database in databases.items():
        if settings and known.casefold() == name.casefold():
            return settings, database, database.flavour
    if ":" in name or Path(name).is_file():
        settings = one_off_search.settings_for_url(name)
        return settings, settings.databases["target"], None
    if settings:
        raise config.ConfigError(f"{path} has no database {quoted(name)}{hint(name, databases)}")
    raise config.ConfigError(
        f"{quoted(name)} is neither a URL nor a file; a database needs --config"
    )


async def _search(
    settings: "Settings", database: "DatabaseSettings", text: str, page: range, printer: "_Printer"
) -> None:
    from adapters.target import ESTIMATED_COUNT
    from crosswalks.limits import Limits
    from crosswalks.query import cql
    from gateway.commands import one_off_search

    limits = Limits(**settings.limits.model_dump())
    query = cql.parse(text, limits)
    async with one_off_search.opened(settings, database) as catalog:
        found = await catalog.search(query, page.start, min(len(page), limits.page))
        for line in (*map(one_off_search.describe, found.reports), *found.remarks):
            printer.remark(line)
        inexact = "about " if ESTIMATED_COUNT in found.remarks else "at least "
        printer.remark(f"total: {'' if found.exact else inexact}{found.count}")
        end = min(page.stop, found.count)
        for first in range(page.start, end, limits.page):
            hits = await found.fetch(first, min(limits.page, end - first))
            for position, hit in enumerate(hits, first + 1):
                printer.record(position, hit)


class _Printer:
    """Prints the results. With a schema, only records go to standard output, so it can be piped."""

    def __init__(
        self,
        settings: "Settings",
        database: "DatabaseSettings",
        flavour: str | None,
        schema: str | None,
    ) -> None:
        from crosswalks import render

        self._settings = settings
        self._unmapped = database.unmapped
        self._flavour = flavour
        self._output = None if schema is None else render.output_for(schema, flavour)

    def remark(self, line: str) -> None:
        typer.echo(escape_controls(line), err=self._output is not None)

    def record(self, position: int, hit: "Hit") -> None:
        holders = ", ".join(f"{source.target} {source.id}".strip() for source in hit.sources)
        self.remark(f"\nrecord {position}: {holders}")
        try:
            text = self._text(hit)
            typer.echo(
                text.encode() if self._output and not sys.stdout.isatty() else escape_controls(text)
            )
        except TarjomanError as error:
            self.remark(f"not available: {error}")

    def _text(self, hit: "Hit") -> str:
        from crosswalks import render
        from gateway.record_options import options_for

        if isinstance(record := hit.content, TarjomanError):
            raise record
        options = options_for(self._settings.targets[hit.sources[0].target], self._settings.rules)
        options = replace(options, unmapped=self._unmapped)
        if self._output is None:
            return str(render.prepare(record, self._flavour, options))
        return render.render(record, self._output, options).data.decode()
