"""`tarjoman check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.commands.common import (
    CONFIG_OPTION,
    escape_controls,
    existing_config,
    fail,
    reporting_configuration,
)

if TYPE_CHECKING:
    from gateway.settings import Settings


def check(
    config: Annotated[Path | None, CONFIG_OPTION] = None,
    connect: Annotated[bool, typer.Option("--connect", help="Also search every target.")] = False,
) -> None:
    """Check a configuration. Exits 2 if it is wrong, and 1 if a target does not answer."""
    from gateway.config import load
    from gateway.config.warnings import warnings
    from gateway.network import sockets
    from gateway.probe.export import file_problem

    config = existing_config(config)
    with reporting_configuration():
        settings = load(config)
        sockets.tls_context(settings.server)
    if problems := [
        f"{config}: targets.{name}.url: {problem}"
        for name, target in settings.targets.items()
        if (problem := file_problem(target))
    ]:
        fail("\n".join(problems))
    typer.echo(f"{config} is valid")
    for name, database in settings.databases.items():
        access = "public" if database.public else "private"
        typer.echo(
            f"  database {name}: {database.flavour}, {access}, {', '.join(database.targets)}"
        )
    for warning in warnings(settings):
        typer.echo(f"warning: {warning}", err=True)
    if connect and not _connect(settings):
        raise typer.Exit(1)


def _connect(settings: "Settings") -> bool:
    """Search every target, print each outcome, and return whether all answered."""
    from gateway.commands import one_off_search
    from gateway.runtime import event_loop

    reports = event_loop.run(one_off_search.try_targets(settings))
    for report in reports:
        typer.echo(escape_controls(f"  target {one_off_search.describe(report)}"))
    return all(report.status == "ok" for report in reports)
