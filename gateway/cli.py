"""The `tarjoman` command."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

COMMANDS = ("demo", "serve", "check", "search", "probe", "convert", "hash-password")
"""Each is a function in the module of the same name in `gateway.commands`."""

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""Python's 700 has the collector run all through the imports, and within each converted page."""


def application(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,  # plain help: rich would double the time to start
        pretty_exceptions_enable=False,  # its tracebacks can show a password in a local variable
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for command in commands:
        name = command.replace("-", "_")
        app.command(command)(getattr(importlib.import_module(f"gateway.commands.{name}"), name))
    return app


def main() -> None:
    """Load only the command that is asked for, so that none waits for another's imports."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python takes every module apart before it exits
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it reads every package's metadata
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal's character set may lack Persian
        sys.stdout.reconfigure(errors="backslashreplace")
    first = sys.argv[1] if len(sys.argv) > 1 else ""
    needed = [first] if first in COMMANDS else [] if first == "--version" else COMMANDS
    application(needed)(prog_name="tarjoman")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"tarjoman {version('tarjoman')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A Z39.50 and SRU gateway that converts between MARC 21, UNIMARC and Iran MARC."""
