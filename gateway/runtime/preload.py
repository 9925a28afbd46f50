"""Loads, just after the start, the tables that a request would otherwise stop to import.

They are left out of the start, which they would lengthen by a quarter. Imported by the first
request that needs them, they would hold up every other client for as long.
"""

import asyncio
from importlib import import_module

MODULES = (
    "crosswalks.marc.convert",
    "crosswalks.marc.bibliographic",
    "gateway.federation.dedup",
    "gateway.federation.scan",
    "crosswalks.search.matcher",
    "crosswalks.charsets.marc8",
    "crosswalks.charsets.tables",
    "crosswalks.formats.marcxml.reader",
    "lxml.etree",
    "crosswalks.marc.profiles.iran",
    "crosswalks.marc.authority",
    "crosswalks.marc.holdings",
    "crosswalks.schemas.brief",
    "crosswalks.schemas.dc",
    "crosswalks.schemas.mods",
    "crosswalks.schemas.mads",
    "crosswalks.schemas.ead",
    "crosswalks.schemas.isbd_card",
    "gateway.web.pages",
)
"""The likeliest to be needed first."""

_HEAD_START_SECONDS = 0.1
"""For the clients that have been waiting for the start."""


async def warm() -> None:
    await asyncio.sleep(_HEAD_START_SECONDS)
    for name in MODULES:
        await asyncio.to_thread(import_module, name)
