"""`tarjoman probe`."""

import os
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.commands.common import PROXY_OPTION, escape_controls, fail, reporting_configuration

if TYPE_CHECKING:
    from gateway.probe.capabilities import Findings

_URL = typer.Argument(
    metavar="URL", help="z3950://HOST:PORT/DB, http(s)://HOST/PATH, or HOST:PORT/DB to try both."
)
_WORD = typer.Option(help="A word that the catalogue has. By default common ones are tried.")
_USER = typer.Option(help="Log in, with the password in the variable TARJOMAN_PASSWORD.")
_TIMEOUT = typer.Option(min=0.01, help="Seconds to wait for each answer.")


def probe(
    url: Annotated[str, _URL],
    word: Annotated[str | None, _WORD] = None,
    user: Annotated[str | None, _USER] = None,
    timeout: Annotated[float, _TIMEOUT] = 8,
    proxy: Annotated[str | None, PROXY_OPTION] = None,
) -> None:
    """Find out a catalogue's protocol, flavour, character set and indexes, and print its TOML."""
    from gateway.probe import toml_output

    if url.startswith("file:") or os.path.exists(url):
        fail('a file needs no probe: give its target url = "file:PATH"')
    found = probed(url, word, user, timeout, proxy)
    if isinstance(found, str):
        fail(found, 1)
    typer.echo(escape_controls(toml_output.as_toml(found)))


def probed(
    url: str, word: str | None, user: str | None, timeout: float, proxy: str | None
) -> "Findings | str":
    """What a probe finds, or why it found nothing. A URL that is wrong ends the command."""
    from dataclasses import replace

    from crosswalks.errors import TarjomanError
    from gateway.databases.build import target_for
    from gateway.databases.standalone import settings_for_url, with_proxy
    from gateway.probe import capabilities, sample, toml_output
    from gateway.runtime import event_loop

    failures = []
    url = url.removeprefix("tcp:")
    for candidate in [url] if "://" in url else [f"z3950://{url}", f"http://{url}"]:
        with reporting_configuration():
            settings = with_proxy(settings_for_url(candidate), proxy).targets["target"]
        target = replace(target_for(toml_output.name_for(settings.url), settings), timeout=timeout)
        if user:
            target = replace(target, user=user, password=os.environ.get("TARJOMAN_PASSWORD"))
        try:
            return event_loop.run(
                capabilities.probe(target, [word] if word else sample.COMMON_WORDS)
            )
        except TarjomanError as error:
            failures.append(f"{settings.url}: {error}")
    return "\n".join(failures)
