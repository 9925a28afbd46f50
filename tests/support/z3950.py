"""For testing Z39.50: a service to publish, a bare client, a scripted target, YAZ's clients."""

import asyncio
import contextlib
import re
import subprocess
import tempfile
from dataclasses import replace

from adapters.catalog import Catalog, Hit, ResultSet, ScanEntry, ScanResult, Source, TargetReport
from adapters.service import Caller, Database, Service
from adapters.z3950 import ber
from adapters.z3950.apdu import Tag, frame
from adapters.z3950.apdu.init import InitRequest, InitResponse, Login, Option, Terms
from adapters.z3950.apdu.query import encode_query
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.search import Composition, PresentRequest, SearchResponse
from adapters.z3950.server import Z3950Protocol
from crosswalks.errors import LoginFailed, TarjomanError, UnknownDatabase
from crosswalks.limits import DEFAULT_LIMITS, MIB
from crosswalks.query.rpn.structure import Operand
from crosswalks.render import render
from tests.support.records import record
from tests.support.shared import need

WORDS = ["apple", "bread", "café", "dates", "eggs"]


def book(number, *more):
    return record(
        "marc21",
        f"001 b{number}",
        "008 990101s1999    fr            000 0 fre d",
        f"245 10$aCafé number {number}.",
        *more,
    )


class Books(ResultSet):
    def __init__(self, contents):
        self.count, self._contents = len(contents), contents
        self.reports = [TargetReport("shelf", "ok", self.count, 1)]

    async def fetch(self, start, size):
        return [Hit(each, (Source("shelf", ""),)) for each in self._contents[start : start + size]]


class Shelf(Service, Database, Catalog):
    """One database, `db`, that finds all its records for any query, and keeps the queries."""

    name = "db"

    def __init__(self, **limits):
        self.limits = replace(DEFAULT_LIMITS, **limits)
        self.catalog = self
        self.contents = [book(number) for number in range(1, 13)]
        self.queries, self.sizes, self.logins, self.exchanges, self.protocols = [], [], [], [], []
        self.before_search = self.after_search = None

    async def login(self, address, user, password):
        self.logins.append((user, password))
        if password == "wrong":
            raise LoginFailed("the user or the password is wrong")
        return Caller(address, user)

    def database(self, name, caller):
        if name.lower() not in ("db", "other"):
            raise UnknownDatabase(f"no database {name}", name)
        self.name = name.lower()
        return self

    def finished(self, exchange):
        self.exchanges.append(exchange)

    def render(self, hit, output):
        if isinstance(hit.content, TarjomanError):
            raise hit.content
        return render(hit.content, output)[:2]

    async def search(self, query, start=0, size=0):
        self.queries.append(query)
        self.sizes.append(size)
        if self.before_search:
            await self.before_search()
        results = Books(self.contents)
        if self.after_search:
            self.after_search(results)
        return results

    async def scan(self, term, before, size):
        at = sum(word < term.text for word in WORDS)
        start = max(0, at - before)
        return ScanResult([ScanEntry(word, 2) for word in WORDS[start : start + size]], at - start)


@contextlib.asynccontextmanager
async def published(shelf, **options):
    """Serve a shelf on a loopback port."""

    class Remembered(Z3950Protocol):
        def connection_made(self, transport):
            shelf.protocols.append(self)
            super().connection_made(transport)

    server = await asyncio.get_running_loop().create_server(
        lambda: Remembered(shelf, "127.0.0.1"), "127.0.0.1", 0, **options
    )
    try:
        yield server.sockets[0].getsockname()[1]
    finally:
        server.close()
        for protocol in shelf.protocols:
            protocol.shutdown()
        await asyncio.sleep(0)


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.005)


def decoder():
    return ber.Decoder(64 * MIB, 2000, 10**6)


def decode(data):
    """The tag and the fields of one whole message."""
    stream = decoder()
    stream.feed(data)
    tag, value = stream.next()
    return tag, ber.as_fields(value)


def indefinite(element):
    """Encode a decoded element with indefinite lengths throughout."""
    tag, value = element
    if isinstance(value, bytes):
        return ber.octets(tag, value)
    return ber.constructed(tag)[:-1] + b"\x80" + b"".join(map(indefinite, value)) + b"\0\0"


def init(version=3, sizes=(MIB, MIB), login=None, charsets=None):
    terms = Terms(version, frozenset(range(22)), *sizes)
    return frame(InitRequest(terms, login or Login(), charsets).encode())


def search(
    rpn="x",
    name="default",
    databases=("db",),
    bounds=(0, 1, 0),
    replace=True,
    syntax=None,
    elements=("", ""),
    charset="utf-8",
):
    """`rpn` is a term, a structure, or the encoded query."""
    if isinstance(rpn, str):
        rpn = Operand([(1, 4)], rpn)
    query = rpn if isinstance(rpn, bytes) else encode_query(rpn, lambda text: text.encode(charset))
    return ber.constructed(
        Tag.SEARCH,
        *map(ber.integer, (13, 14, 15, 16), (*bounds, replace)),
        ber.text(17, name),
        ber.constructed(18, *[ber.text(105, each) for each in databases]),
        *[
            ber.constructed(tag, ber.text(0, each))
            for tag, each in zip((100, 101), elements, strict=True)
            if each
        ],
        ber.octets(104, syntax),
        ber.constructed(21, query),
    )


def present(start=1, number=1, syntax=None, elements="", name="default"):
    return frame(PresentRequest(name, start, number, Composition(syntax, elements)).encode())


class Wire:
    """One end of a connection, message by message."""

    def __init__(self, reader, writer):
        self.reader, self.writer, self._decoder = reader, writer, decoder()

    async def read(self):
        """The next message's tag and fields, or `None` once the peer has closed."""
        async with asyncio.timeout(60):
            while not (message := self._decoder.next()):
                if not (data := await self.reader.read(MIB)):
                    return None
                self._decoder.feed(data)
        return message[0], ber.as_fields(message[1])

    async def ask(self, data):
        self.writer.write(data)
        return (await self.read())[1]

    async def search(self, *args, **options):
        return SearchResponse.decode(await self.ask(search(*args, **options)))

    async def present(self, *args, **options):
        return Delivery.decode(await self.ask(present(*args, **options)))


@contextlib.asynccontextmanager
async def connected(shelf, opening=None):
    """A client of this shelf that has sent `opening`, by default an Init. `b""` sends nothing."""
    async with published(shelf) as port:
        wire = Wire(*await asyncio.open_connection("127.0.0.1", port))
        if opening != b"":
            wire.greeting = InitResponse.decode(await wire.ask(opening or init()))
        try:
            yield wire
        finally:
            wire.writer.transport.abort()


class Scripted:
    """A target whose `answer(tag, fields)` gives bytes, `None` to hang up, or `b""` to hang."""

    def __init__(self, answer):
        self.answer = answer
        self.requests, self.wires = [], []
        self.open = self.most_open = 0
        terms = Terms(3, frozenset(Option), MIB, MIB)
        self.greeting = frame(InitResponse(terms, True).encode())

    def asked(self, tag):
        return [fields for each, fields in self.requests if each == tag]

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.url = f"z3950://127.0.0.1:{self._server.sockets[0].getsockname()[1]}/db"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for wire in self.wires:
            wire.writer.transport.abort()
        await until(lambda: not self.open)

    async def _serve(self, reader, writer):
        wire = Wire(reader, writer)
        self.wires.append(wire)
        self.open += 1
        self.most_open = max(self.most_open, self.open)
        with contextlib.suppress(OSError):
            while (request := await wire.read()) and request[0] != Tag.CLOSE:
                self.requests.append(request)
                reply = self.greeting if request[0] == Tag.INIT else self.answer(*request)
                if reply is None:
                    break
                writer.write(reply)
        self.open -= 1
        writer.close()


def zoomsh(address, *commands, **options):
    """What zoomsh prints, as Latin-1 if it is not UTF-8. A command may be bytes."""
    settings = [f"set {name} {value}" for name, value in {"timeout": 60, **options}.items()]
    command = [need("zoomsh", "yaz"), *settings, f"connect {address}", *commands, "quit"]
    return _printed(command)


def yaz_client(*commands):
    return _printed([need("yaz-client", "yaz")], "\n".join([*commands, "quit", ""]).encode())


def _printed(command, typed=b""):
    with tempfile.TemporaryDirectory() as home:  # YAZ keeps a history there
        done = subprocess.run(
            command, input=typed, capture_output=True, timeout=120, env={"HOME": home}
        )
    return ber.as_text(done.stdout + done.stderr)


def hit_counts(printed):
    return [int(each) for each in re.findall(r": (\d+) hits", printed)]
