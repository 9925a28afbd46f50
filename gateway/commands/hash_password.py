"""`tarjoman hash-password`."""

import sys

import typer

from gateway.commands.common import fail


def hash_password() -> None:
    """Print the hash of a password, for a client's password_hash. It asks, or reads a pipe."""
    from gateway.access import passwords

    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline().rstrip("\r\n").removeprefix("\ufeff")
    if not password:
        fail("the password is empty")
    typer.echo(passwords.make(password))
