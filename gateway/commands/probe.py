"""`tarjoman probe`."""

from typing import Annotated

import typer

from gateway.commands.common import escape_controls, fail, reporting_configuration
from gateway.commands.search import PROXY_OPTION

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
    import os
    from dataclasses import replace

    from crosswalks.errors import TarjomanError
    from gateway.commands import one_off_search
    from gateway.databases.build import target_for
    from gateway.probe import capabilities, sample, toml_output
    from gateway.runtime import event_loop

    if url.startswith("file:") or os.path.isfile(url):
        fail('a file needs no probe: give its target url = "file:PATH"')
    failures = []
    url = url.removeprefix("tcp:")
    for candidate in [url] if "://" in url else [f"z3950://{url}", f"http://{url}"]:
        with reporting_configuration():
            whole = one_off_search.settings_for_url(candidate)
            settings = one_off_search.with_proxy(whole, proxy).targets["target"]
        target = replace(target_for(toml_output.name_for(settings.url), settings), timeout=timeout)
        if user:
            target = replace(target, user=user, password=os.environ.get("TARJOMAN_PASSWORD"))
        try:
            findings = event_loop.run(
                capabilities.probe(target, [word] if word else sample.COMMON_WORDS)
            )
        except TarjomanError as error:
            failures.append(f"{settings.url}: {error}")
        else:
            typer.echo(escape_controls(toml_output.as_toml(findings)))
            return
    fail("\n".join(failures), 1)
