"""The formats that a record can be downloaded in, and the file of one record or of many."""

import asyncio
import re
from collections.abc import Sequence

from aiohttp import web

from adapters.catalog import Hit
from adapters.service import Database
from crosswalks.errors import TarjomanError
from crosswalks.flavour import kind
from crosswalks.formats import collection
from crosswalks.options import Output
from crosswalks.record import FLAVOURS, Record
from crosswalks.render import output_for, schema_for
from gateway.web.language import N_

MOST_RECORDS = 200

_ISO_2709 = {
    "marc21": N_("MARC 21 (.mrc)"),
    "unimarc": N_("UNIMARC (.mrc)"),
    "iranmarc": N_("Iran MARC (.mrc)"),
}
_REPEATED = "marcxml"  # one of the flavours' own MARCXML, under another name


def formats(
    database: Database, record: Record | None = None, converts: bool = True
) -> dict[str, str]:
    """Return the title of each format by its name, the database's own first.

    With a record, they are only those that it has a form in.
    """
    titles = {database.flavour: _ISO_2709[database.flavour], **_ISO_2709}
    wanted = kind(record) if record else "bibliographic"
    for name, schema in database.schemas.items():
        if name != _REPEATED and wanted in schema.kinds:
            titles[name] = schema.title
    if record is None or converts:
        return titles
    own = (record.flavour, f"{record.flavour}xml", "marcxchange")
    return {name: title for name, title in titles.items() if name in own}


class Download:
    """Writes records in one format. Raises `UnknownSchema` for a name that is none."""

    def __init__(self, database: Database, name: str) -> None:
        self._database = database
        if name in FLAVOURS:
            self._output = Output("iso2709", name, database.charset, False, database.normalization)
            self._media_type, self._extension = "application/marc", "mrc"
        else:
            schema = schema_for(name, database.schemas)
            self._output = output_for(name, database.flavour, database.schemas)
            self._media_type, self._extension = schema.media_type, schema.extension

    async def write(self, hit: Hit) -> bytes:
        """Return one record's bytes, or raise `TarjomanError`."""
        if self._output.stylesheet is None:
            await asyncio.sleep(0)
            return self._database.render(hit, self._output)[0]
        [written] = await self._database.transform([hit], self._output)
        if isinstance(written, TarjomanError):
            raise written
        return written

    def of_one(self, data: bytes, name: str) -> web.Response:
        """One record is a whole document, with no collection around it."""
        if self._extension == "xml":
            return self._response(collection.DECLARATION + data, name)
        if self._output.format == "json":
            return self._response(data, name)
        return self.of_many([data], name)

    def of_many(self, records: Sequence[bytes], name: str = "records") -> web.Response:
        return self._response(b"".join(collection.join(records, self._output.format)), name)

    def _response(self, body: bytes, name: str) -> web.Response:
        stem = re.sub("[^A-Za-z0-9-]+", "_", name)[:60] or "record"
        disposition = f'attachment; filename="{stem}.{self._extension}"'
        return web.Response(
            body=body,
            headers={"Content-Type": self._media_type, "Content-Disposition": disposition},
        )
