"""What the commands share."""

import contextlib
import re
from collections.abc import Iterator
from typing import NoReturn

import typer

CONFIG_OPTION = typer.Option("--config", "-c", metavar="FILE", help="The configuration, in TOML.")

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def escape_controls(text: str) -> str:
    """Return text that is safe for a terminal: each control character becomes `{U+XXXX}`."""
    return _CONTROLS.sub(lambda match: f"{{U+{ord(match[0]):04X}}}", text)


def fail(message: str, status: int = 2) -> NoReturn:
    """Print a message on standard error, and end the command with this exit status."""
    typer.echo(escape_controls(message), err=True)
    raise typer.Exit(status)


@contextlib.contextmanager
def reporting_configuration() -> Iterator[None]:
    """End the command with status 2 and the list of problems if the configuration is wrong."""
    from gateway.config import ConfigError

    try:
        yield
    except ConfigError as error:
        fail(str(error))
