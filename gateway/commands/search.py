"""`tarjoman search`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crosswalks.errors import RequestError, TarjomanError
from gateway.commands.common import (
    CONFIG_OPTION,
    DATABASE_ARGUMENT,
    PROXY_OPTION,
    TO_OPTION,
    escape_controls,
    fail,
    reporting_configuration,
)

if TYPE_CHECKING:
    from adapters.catalog import Hit
    from crosswalks.options import Output
    from gateway.commands.output_file import Made
    from gateway.databases.standalone import Standalone

_ONLY_AS_FILES = ("iso2709", "csv", "bibtex")
"""Their records cannot simply be printed one after another."""


def search(
    database: Annotated[str, DATABASE_ARGUMENT],
    query: Annotated[
        list[str],
        typer.Argument(metavar="QUERY...", help="Words, CQL such as 'dc.title = whale', or PQF."),
    ],
    config: Annotated[Path | None, CONFIG_OPTION] = None,
    destination: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="OUT", help="Save the records, as the name says."),
    ] = None,
    schema: Annotated[
        str | None,
        typer.Option("--schema", "--format", metavar="NAME", help="Such as marcxml, mods or ris."),
    ] = None,
    to: Annotated[str | None, TO_OPTION] = None,
    start: Annotated[int, typer.Option(min=1, metavar="N", help="The first position.")] = 1,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="The most records.")] = 10,
    proxy: Annotated[str | None, PROXY_OPTION] = None,
) -> None:
    """Search without a running gateway, and print or save the records."""
    from gateway.commands import database_output, output_file
    from gateway.commands.one_off_search import describe
    from gateway.databases.standalone import Standalone
    from gateway.runtime import event_loop

    with reporting_configuration():
        source = Standalone.named(database, config, proxy)
    if destination is not None:
        database_output.refuse_overwriting([destination], source, config)
        schema = output_file.format_of(destination, schema)
    elif schema and schema.lower() in _ONLY_AS_FILES:
        destination = "-"
    output = None if schema is None else database_output.output_for(source, schema, to)
    flavour = database_output.flavour_for(source, to)
    receiver = (
        _Saver(source, output) if destination and output else _Printer(source, output, flavour)
    )
    try:
        page = range(start - 1, start - 1 + limit)
        is_whole = event_loop.run(_search(source, " ".join(query), page, receiver))
    except TarjomanError as error:
        lines = [*map(describe, getattr(error, "reports", ())), f"error: {error}"]
        fail("\n".join(lines), 2 if isinstance(error, RequestError) else 1)
    if destination and isinstance(receiver, _Saver):
        receiver.save(destination)
        raise typer.Exit(0 if is_whole and not receiver.failed else 1)


async def _search(
    source: "Standalone", text: str, page: range, receiver: "_Printer | _Saver"
) -> bool:
    """Return whether every target that can do the query answered."""
    from adapters.target import ESTIMATED_COUNT
    from gateway.commands.one_off_search import describe
    from gateway.databases.standalone import NAME, hits_between

    query, most = source.parse(text), source.limits.page
    async with source.opened() as catalogs:
        found = await catalogs.databases[NAME].search(query, page.start, min(len(page), most))
        for line in (*map(describe, found.reports), *found.remarks):
            receiver.remark(line)
        inexact = "about " if ESTIMATED_COUNT in found.remarks else "at least "
        receiver.remark(f"total: {'' if found.exact else inexact}{found.count}")
        position = page.start
        async for hit in hits_between(found, page.start, page.stop, most):
            receiver.record(position := position + 1, hit)
    if isinstance(receiver, _Saver) and page.stop < found.count:
        receiver.remark(f"{found.count - page.stop} more hits follow: --limit N saves more")
    return all(report.status in ("ok", "unsupported") for report in found.reports)


def _holders(hit: "Hit") -> str:
    return ", ".join(f"{source.target} {source.id}".strip() for source in hit.sources)


class _Printer:
    """Prints the results. With a schema, only records go to standard output, so it can be piped."""

    def __init__(self, source: "Standalone", output: "Output | None", flavour: str | None) -> None:
        self._source, self._output, self._flavour = source, output, flavour

    def remark(self, line: str) -> None:
        typer.echo(escape_controls(line), err=self._output is not None)

    def record(self, position: int, hit: "Hit") -> None:
        from crosswalks import render

        self.remark(f"\nrecord {position}: {_holders(hit)}")
        try:
            if isinstance(record := hit.content, TarjomanError):
                raise record
            options = self._source.options(hit)
            if self._output is None:
                typer.echo(escape_controls(str(render.prepare(record, self._flavour, options))))
            else:
                data = render.render(record, self._output, options).data
                typer.echo(data if not sys.stdout.isatty() else escape_controls(data.decode()))
        except TarjomanError as error:
            self.remark(f"not available: {error}")


class _Saver:
    """Gathers the records, so that the file is written only if the search gets to its end."""

    def __init__(self, source: "Standalone", output: "Output") -> None:
        self.failed = 0
        self._source, self._output = source, output
        self._records: list[Made] = []

    def remark(self, line: str) -> None:
        typer.echo(escape_controls(line), err=True)

    def record(self, position: int, hit: "Hit") -> None:
        from gateway.commands.output_file import made

        try:
            if isinstance(record := hit.content, TarjomanError):
                raise record
            self._records.append(made(record, self._output, self._source.options(hit)))
        except TarjomanError as error:
            self.failed += 1
            self.remark(f"record {position} ({_holders(hit)}) is not available: {error}")

    def save(self, destination: str) -> None:
        from gateway.commands import output_file
        from gateway.commands.conversion import files

        if not self._records and files.holds_data(destination):
            fail(f"{destination} is as it was, because there is no record to write.", 1)
        try:
            with files.exiting_on_signals(), output_file.writing(destination) as file:
                file.writelines(output_file.document(self._records, self._output))
        except OSError as error:
            fail(f"cannot write {destination}: {error.strerror}")
        count = len(self._records)
        self.remark(f"Wrote {count} record{'s' * (count != 1)} to {destination}.")
