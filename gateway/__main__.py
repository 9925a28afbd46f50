"""`python -m gateway` is the `tarjoman` command."""

from gateway.cli import main

main()
