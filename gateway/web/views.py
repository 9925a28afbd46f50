"""The work behind each view: a page of results, one record, and a download."""

import asyncio
import re
from collections.abc import Mapping
from copy import copy
from typing import Any

from aiohttp import web

from adapters.catalog import Hit, ResultSet
from adapters.service import Database, Exchange, Reader
from crosswalks.errors import OutOfRange, RequestError, TarjomanError
from crosswalks.flavour import kind
from crosswalks.options import Options, Output
from crosswalks.record import FLAVOURS, MARC21, UNIMARC, Record
from crosswalks.render import output_for, prepare
from gateway.databases.gateway import Gateway
from gateway.web import display
from gateway.web.form import Form

PAGE = 10
_DOWNLOADS = {
    **{flavour: f"{name}, ISO 2709" for flavour, name in display.FLAVOUR_NAMES.items()},
    **{f"{flavour}xml": f"{name}, MARCXML" for flavour, name in display.FLAVOUR_NAMES.items()},
    "marcxchange": "MarcXchange",
    "json": "MARC-in-JSON",
    "dc": "Dublin Core",
    "mods": "MODS",
    "mads": "MADS",
    "ead": "EAD",
    "isbd": "Catalogue card",
}
_UNAVAILABLE_FOR_KIND = {"bibliographic": ("mads",), "authority": ("dc", "mods", "ead")}
_NON_MARC_SCHEMAS = ("dc", "mods", "mads", "ead")

_MEDIA = {
    "iso2709": ("application/marc", "mrc"),
    "json": ("application/json", "json"),
    "isbd": ("text/plain; charset=utf-8", "txt"),
}
_XML = ("application/xml", "xml")


class Search:
    """One request's search of one database."""

    def __init__(
        self,
        gateway: Gateway,
        form: Form,
        parameters: Mapping[str, str],
        exchange: Exchange,
        reader: Reader,
    ) -> None:
        self._gateway = gateway
        self._parameters = parameters
        self._exchange = exchange
        self._reader = reader
        self._database: Database = gateway.database(form.db, exchange.caller)
        exchange.database = self._database.name
        exchange.query = self._query = form.query(gateway.limits)

    async def results(self) -> dict[str, Any]:
        """Return the template's variables for a page of results."""
        start = self._position("start")
        found, hits = await self._fetch(start, PAGE)
        rows = []
        for position, hit in enumerate(hits, start + 1):
            rows.append((position, hit, display.summary(hit.content, self._options(hit))))
            await asyncio.sleep(0)
        return {"found": found, "rows": rows, "start": start, "page": PAGE}

    async def record(self) -> dict[str, Any]:
        """Return the template's variables for one record beside its conversion."""
        hit, record = await self._linked_record()
        flavour = self._parameters.get("to") or self._database.flavour
        if flavour not in FLAVOURS:
            raise RequestError(f"there is no flavour {flavour!r}")
        if flavour == record.flavour and "to" not in self._parameters:
            flavour = UNIMARC if flavour == MARC21 else MARC21
        options = self._options(hit)
        source = prepare(record, record.flavour, options)  # without what the target withholds
        shown = {"hit": hit, "source": source, "to": flavour, "n": self._position("n") + 1}
        try:
            shown["converted"] = prepare(record, flavour, options)
            shown["card"] = self._database.render(hit, Output("isbd"))[0].decode()
        except TarjomanError as error:
            shown["problem"] = str(error)
        shown["downloads"] = _downloads(record, "converted" in shown)
        return shown | {"summary": display.summary(record, options), "page": PAGE}

    async def download(self) -> web.Response:
        hit, record = await self._linked_record()
        name = self._parameters.get("format", "")
        database = self._database
        if name in FLAVOURS:
            output = Output("iso2709", name, database.charset, False, database.normalization)
        else:
            output = output_for(name, database.flavour)
        data, _ = database.render(hit, output)
        media, suffix = _MEDIA.get(output.format, _XML)
        if suffix == "xml":
            data = b'<?xml version="1.0" encoding="UTF-8"?>\n' + data
        stem = re.sub("[^A-Za-z0-9-]+", "_", record.identifier)[:60] or "record"
        disposition = f'attachment; filename="{stem}.{suffix}"'
        return web.Response(
            body=data, headers={"Content-Type": media, "Content-Disposition": disposition}
        )

    async def _fetch(self, start: int, size: int) -> tuple[ResultSet, list[Hit]]:
        with self._database.deadline():
            found, hits = await self._database.page(self._query, start, size, self._reader)
        self._exchange.hits, self._exchange.reports = found.count, found.reports
        if start and start >= found.count:
            raise OutOfRange(f"the search finds {found.count} records, so none is at {start + 1}")
        self._exchange.records = len(hits)
        return found, hits

    async def _linked_record(self) -> tuple[Hit, Record]:
        """Return the hit and record that a link names, or raise `OutOfRange` or the record's error.

        A link gives the record's id as well as its position, because results change over time.
        """
        _, hits = await self._fetch(self._position("n"), 1)
        if hits and isinstance(hits[0].content, TarjomanError):
            raise copy(hits[0].content)
        wanted = self._parameters.get("id")
        for hit in hits:
            if isinstance(hit.content, Record) and wanted in (None, hit.content.identifier):
                return hit, hit.content
        raise OutOfRange("the results have changed since this link was made: search again")

    def _position(self, name: str) -> int:
        """Return a parameter that counts from 1 as an offset from 0, or raise `RequestError`."""
        text = self._parameters.get(name, "1")
        if not re.fullmatch("[1-9][0-9]{0,8}", text):
            raise RequestError(f"{name} must be a number from 1")
        return int(text) - 1

    def _options(self, hit: Hit) -> Options:
        return self._database.options(hit.sources[0].target if hit.sources else "")


def _downloads(record: Record, converts: bool) -> dict[str, str]:
    """Return the label of each format that this record can be downloaded in, by its name."""
    if not converts:
        own = (record.flavour, f"{record.flavour}xml", "marcxchange")
        return {name: label for name, label in _DOWNLOADS.items() if name in own}
    unavailable = _UNAVAILABLE_FOR_KIND.get(kind(record), _NON_MARC_SCHEMAS)
    return {name: label for name, label in _DOWNLOADS.items() if name not in unavailable}
