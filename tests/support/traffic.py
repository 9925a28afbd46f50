"""Searches of scripted targets, and how each fared."""

from typing import NamedTuple

from crosswalks.errors import TarjomanError
from gateway.targets.request_queue import CLIENT
from tests.support.catalogs import ask, statuses
from tests.support.virtual_time import now


class Fared(NamedTuple):
    status: str
    seconds: float


async def search(catalogs, text="plain", client="", database="db", size=1):
    """Search as a client, and say how the target `a` fared."""
    CLIENT.set(client)
    began = now()
    try:
        outcome = await catalogs.databases[database].search(ask(text), 0, size)
    except TarjomanError as error:
        outcome = error
    return Fared(statuses(outcome)["a"], now() - began)
