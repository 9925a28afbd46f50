"""The `tarjoman` command."""

import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

COMMANDS = (
    *("demo", "init", "presets", "probe", "check", "serve"),
    *("search", "lookup", "convert", "hash-password"),
)
"""Each is a function in the module of the same name in `gateway.commands`."""

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""At Python's default of 700, garbage collection takes 7% of the CPU of converting a file."""


def application(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    """Return the Typer application with these commands, importing the module of each."""
    app = typer.Typer(
        add_completion=len(commands) == len(COMMANDS),  # its options belong to no command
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
    """Run the command line. Only the command that is asked for is imported."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Skipping the garbage collection at exit saves 20 ms, 15% of a short command.
    atexit.register(gc.freeze)
    # pydantic would search every package's metadata for plugins, adding 4% to the start of `serve`.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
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
