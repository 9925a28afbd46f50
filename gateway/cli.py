"""The `tarjoman` command."""

from typing import Annotated

import typer

from gateway.commands.check import check
from gateway.commands.convert import convert
from gateway.commands.demo import demo
from gateway.commands.hash_password import hash_password
from gateway.commands.probe import probe
from gateway.commands.search import search
from gateway.commands.serve import serve

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # plain help: rich would double the time to start
    pretty_exceptions_enable=False,  # its tracebacks can show a password in a local variable
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (demo, serve, check, search, probe, convert, hash_password):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"tarjoman {version('tarjoman')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A Z39.50 and SRU gateway that converts between MARC 21, UNIMARC and Iran MARC."""


def main() -> None:
    app(prog_name="tarjoman")
