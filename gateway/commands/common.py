"""What the commands share."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

import typer

from gateway import DEFAULT_CONFIG

CONFIG_OPTION = typer.Option(
    "--config", "-c", metavar="FILE", help=f"Default: {DEFAULT_CONFIG}.", show_default=False
)
TO_OPTION = typer.Option(
    "--to", metavar="FLAVOUR", help="marc21, unimarc or iranmarc. Default: the database's."
)
PROXY_OPTION = typer.Option(metavar="URL", help="An HTTP proxy, as http://HOST:PORT.")

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def escape_controls(text: str) -> str:
    """Return text that is safe for a terminal: each control character becomes `{U+XXXX}`."""
    return _CONTROLS.sub(lambda match: f"{{U+{ord(match[0]):04X}}}", text)


def fail(message: str, status: int = 2) -> NoReturn:
    """Print a message on standard error, and end the command with this exit status."""
    typer.echo(escape_controls(message), err=True)
    raise typer.Exit(status)


def database_names(context: typer.Context, incomplete: str) -> list[str]:
    """For shell completion: the configuration's databases, read without checking it."""
    import tomllib

    try:
        text = Path(context.params.get("config") or DEFAULT_CONFIG).read_text(encoding="utf-8-sig")
        return [name for name in tomllib.loads(text)["databases"] if name.startswith(incomplete)]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def existing_config(path: Path | None) -> Path:
    """The configuration that was named, or else the usual one, which must then exist."""
    if path is None and not DEFAULT_CONFIG.exists():
        fail(f"there is no {DEFAULT_CONFIG} here: name one with --config, or run `tarjoman init`")
    return path or DEFAULT_CONFIG


@contextlib.contextmanager
def reporting_configuration() -> Iterator[None]:
    """End the command with status 2 and the list of problems if the configuration is wrong."""
    from gateway.config import ConfigError

    try:
        yield
    except ConfigError as error:
        fail(str(error))


DATABASE_ARGUMENT = typer.Argument(
    metavar="DATABASE-or-URL",
    help="A configured database, a catalogue's URL, or a MARC file.",
    autocompletion=database_names,
)
