"""SRU targets that take a set time to give the same page, and cost next to nothing."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from aiohttp import web

from crosswalks.options import Output
from crosswalks.render import render
from rig.records import invented

_HITS = 50


@contextlib.asynccontextmanager
async def slow_targets(count: int, seconds: float) -> AsyncIterator[list[str]]:
    """Yield the targets' addresses."""
    records = [
        b"<record><recordData>%b</recordData></record>" % render(record, Output("marcxml")).data
        for record in invented("marc21", _HITS)
    ]

    async def answer(request: web.BaseRequest) -> web.Response:
        await asyncio.sleep(seconds)
        start = int(request.query.get("startRecord", 1)) - 1
        page = records[start : start + int(request.query.get("maximumRecords", 10))]
        body = (
            b'<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>'
            b"<numberOfRecords>%d</numberOfRecords><records>%b</records></searchRetrieveResponse>"
        ) % (_HITS, b"".join(page))
        return web.Response(body=body, content_type="text/xml")

    runner = web.ServerRunner(web.Server(answer, access_log=None))
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0, backlog=1024).start()
    try:
        yield [f"http://127.0.0.1:{runner.addresses[0][1]}/{number}" for number in range(count)]
    finally:
        await runner.cleanup()
