import asyncio
import socket

import pytest

from adapters.z3950.apdu import Tag
from adapters.z3950.apdu.common import Close, CloseReason
from adapters.z3950.apdu.records import Delivery
from crosswalks.errors import TooBusy
from crosswalks.query.rpn.structure import Operand, Operation
from tests.support.z3950 import (
    Shelf,
    book,
    connected,
    decoder,
    indefinite,
    init,
    present,
    search,
    until,
)


async def last_words(wire):
    """The diagnostic, if any, and the Close that the server ends with."""
    *others, (tag, fields) = [message async for message in messages(wire)]
    assert tag == Tag.CLOSE
    return Delivery.decode(others[-1][1]).diagnostic if others else None, Close.decode(fields)


async def messages(wire):
    while message := await wire.read():
        yield message


@pytest.mark.parametrize("size", [1, 7, 10_000])
async def test_requests_split_joined_and_of_indefinite_length(size):
    stream = decoder()
    stream.feed(search())
    data = init() + indefinite(stream.next()) + present(2, 3)
    async with connected(Shelf(), b"") as wire:
        for at in range(0, len(data), size):
            wire.writer.write(data[at : at + size])
            await asyncio.sleep(0)
        replies = [await wire.read() for _ in range(3)]
    assert [tag for tag, _ in replies] == [21, 23, 25]
    assert len(Delivery.decode(replies[2][1]).records) == 3


@pytest.mark.parametrize(
    ("data", "limit"),
    [
        (bytes.fromhex("b6847fffffff"), "request_bytes"),
        (search("x" * 3_000_000), "request_bytes"),
        (b"\xb6\x80" + b"\xa1\x80" * 50_000, "query_depth"),
        (b"\xb6\x80" + b"\x80\x00" * 50_000, "query_terms"),
    ],
    ids=["declared", "sent", "deep", "wide"],
)
async def test_a_request_past_a_limit_is_told_which(data, limit):
    async with connected(Shelf()) as wire:
        wire.writer.write(data)
        diagnostic, close = await last_words(wire)
    assert f"limits.{limit}" in diagnostic.addinfo
    assert f"limits.{limit}" in close.information


def chain(depth):
    rpn = Operand([], "x")
    for _ in range(depth):
        rpn = Operation("or", rpn, Operand([], "x"))
    return rpn


@pytest.mark.parametrize(
    ("rpn", "limit"),
    [("x" * 40_000, "query_bytes"), (chain(256), "query_terms"), (chain(300), "query_depth")],
    ids=["bytes", "terms", "depth"],
)
async def test_a_query_past_a_limit_leaves_the_session_open(rpn, limit):
    async with connected(Shelf()) as wire:
        assert f"limits.{limit}" in (await wire.search(rpn)).delivery.diagnostic.addinfo
        assert (await wire.search(chain(255))).succeeded


async def test_garbage_ends_the_session():
    async with connected(Shelf()) as wire:
        wire.writer.write(b"hello")
        assert (await last_words(wire))[1].reason == CloseReason.PROTOCOL_ERROR


async def test_sending_slowly_does_not_extend_the_deadline_of_a_request():
    async def trickle():
        for byte in search("x" * 30_000):
            wire.writer.write(bytes([byte]))
            await asyncio.sleep(0.01)

    async with connected(Shelf(request_seconds=0.2), b"") as wire:
        sender = asyncio.create_task(trickle())
        _, close = await last_words(wire)
        sender.cancel()
    assert "limits.request_seconds" in close.information


async def test_idle_time_runs_only_between_requests():
    shelf = Shelf(idle_seconds=0.05)
    shelf.before_search = lambda: asyncio.sleep(0.2)
    async with connected(shelf, init() + search()) as wire:
        assert (await wire.read())[0] == Tag.SEARCH_RESPONSE
        _, close = await last_words(wire)
    assert close == (CloseReason.LACK_OF_ACTIVITY, "idle for limits.idle_seconds (0.05)")


async def test_a_client_that_goes_away_cancels_its_search():
    shelf, never = Shelf(), asyncio.get_running_loop().create_future()
    shelf.before_search = lambda: never
    async with connected(shelf, init() + search()) as wire:
        await until(lambda: shelf.queries)
        wire.writer.close()
        await until(never.cancelled)
        await until(lambda: shelf.exchanges[-1].abandoned)
        assert not shelf.protocols[0].busy


async def test_shutdown_lets_the_current_request_finish():
    shelf, go = Shelf(), asyncio.Event()
    shelf.before_search = go.wait
    async with connected(shelf, init() + search() + search()) as wire:
        await until(lambda: shelf.queries)
        shelf.protocols[0].shutdown()
        assert shelf.protocols[0].busy
        go.set()
        assert [tag async for tag, _ in messages(wire)] == [Tag.SEARCH_RESPONSE, Tag.CLOSE]


async def test_a_client_that_does_not_read_is_not_served_until_it_does():
    shelf, flood = Shelf(), 30_000
    shelf.contents = [book(1, *["500 ##$a" + "x" * 9000] * 9)]
    async with connected(shelf, init() + search()) as wire:
        transport = shelf.protocols[0]._transport
        transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 65536)
        wire.writer.write(present() * flood)
        await until(lambda: not transport.is_reading())
        await asyncio.sleep(0.2)
        served = len(shelf.exchanges)
        assert served < 500
        assert transport.get_write_buffer_size() < 200_000
        for _ in range(served + 20):
            assert await wire.read()


async def test_a_request_being_answered_is_weighed_and_can_be_refused():
    shelf = Shelf()
    shelf.before_search = asyncio.Event().wait
    async with connected(shelf) as wire:
        (protocol,) = shelf.protocols
        assert protocol.held_bytes == 0
        wire.writer.write(search("x" * 5000))
        await until(lambda: shelf.queries)
        assert protocol.held_bytes > 10_000
        protocol.refuse(TooBusy("full"))
        assert Close.decode((await wire.read())[1]) == (CloseReason.RESOURCES, "full")
        assert protocol.held_bytes == 0
