"""Imports the conversion tables and the web page on a thread, just after the start.

Importing them during the start would lengthen it by a quarter. Leaving them to the first request
that needs them would block the event loop, and every other client, for as long.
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
    "crosswalks.schemas.ris",
    "crosswalks.schemas.bibtex",
    "crosswalks.schemas.csv_row",
    "crosswalks.schemas.mets",
    "crosswalks.formats.lines.mrk_writer",
    "gateway.web.pages",
)
"""In the order in which requests are likely to need them."""

_DELAY_SECONDS = 0.1
"""Lets the clients that connected during the start be answered first."""


async def import_modules() -> None:
    await asyncio.sleep(_DELAY_SECONDS)
    for name in MODULES:
        await asyncio.to_thread(import_module, name)
