"""`tarjoman demo`."""

from typing import Annotated

import typer

from gateway.commands.common import reporting_configuration


def demo(
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where the gateway answers.")
    ] = "127.0.0.1:2210",
) -> None:
    """Federate three small catalogues on loopback, and print things to try."""
    from gateway.demo.run import run
    from gateway.runtime import event_loop

    with reporting_configuration():
        event_loop.run(run(listen))
