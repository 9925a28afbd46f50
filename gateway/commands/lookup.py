"""`tarjoman lookup`."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.commands.common import (
    CONFIG_OPTION,
    DATABASE_ARGUMENT,
    PROXY_OPTION,
    TO_OPTION,
    fail,
    reporting_configuration,
)


def lookup(
    database: Annotated[str, DATABASE_ARGUMENT],
    numbers: Annotated[
        str,
        typer.Argument(
            metavar="LIST", help="ISBNs, ISSNs, LCCNs or OCLC numbers: text, CSV or xlsx; or -."
        ),
    ],
    destination: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="Its name gives the format.")
    ],
    report: Annotated[
        str | None, typer.Option(metavar="FILE.csv", help="Write a row for each entry of the list.")
    ] = None,
    config: Annotated[Path | None, CONFIG_OPTION] = None,
    form: Annotated[
        str | None, typer.Option("--format", metavar="NAME", help="Such as marcxml, mrk or ris.")
    ] = None,
    to: Annotated[str | None, TO_OPTION] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--type", metavar="KIND", help="What bare numbers are: isbn, issn, lccn, oclc."
        ),
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME-or-N", help="The column that has the numbers.")
    ] = None,
    proxy: Annotated[str | None, PROXY_OPTION] = None,
) -> None:
    """Write the best record for each number of a list, in the list's order.

    The exit status is 1 if any is missing. After an interruption, the same command goes on where
    it stopped.
    """
    from gateway.commands import database_output, output_file
    from gateway.commands.looking_up.run import read_list, run
    from gateway.databases.standalone import Standalone
    from gateway.lookup.numbers import NAMES

    chosen = next((name for name in NAMES if kind and name == kind.lower()), None)
    if kind is not None and chosen is None:
        fail(f"--type: unknown kind {kind!r}: use {', '.join(NAMES)}")
    with reporting_configuration():
        source = Standalone.named(database, config, proxy)
    output = database_output.output_for(source, output_file.format_of(destination, form), to)
    written = [destination] if report is None else [destination, report]
    database_output.refuse_overwriting(written, source, config, numbers)
    raise typer.Exit(run(source, read_list(numbers, chosen, column), output, destination, report))
