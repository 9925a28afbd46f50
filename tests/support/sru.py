"""Both ends of SRU for tests: a scripted target, and our server over a catalogue in memory."""

import asyncio
import contextlib
import copy
from typing import NamedTuple

import aiohttp
from aiohttp import web
from lxml import etree
from yarl import URL

from adapters.catalog import Catalog, Hit, ResultSet, ScanEntry, ScanResult, Source, TargetReport
from adapters.service import Caller, Database, Service
from adapters.sru.client import SruCatalog
from adapters.sru.server import SruServer
from adapters.target import Target
from crosswalks import render
from crosswalks.errors import (
    AccessDenied,
    LoginFailed,
    LoginRequired,
    TarjomanError,
    UnknownDatabase,
)
from crosswalks.limits import Limits
from tests.support.records import record
from tests.support.shared import validate_if_possible

SRW = "http://www.loc.gov/zing/srw/"


@contextlib.asynccontextmanager
async def http_server(handler, tls=None):
    """Serve a handler on a free loopback port, and yield the port."""
    server = web.Server(handler, auto_decompress=False, max_line_size=1 << 18, access_log=None)
    listener = await asyncio.get_running_loop().create_server(server, "127.0.0.1", 0, ssl=tls)
    try:
        yield listener.sockets[0].getsockname()[1]
    finally:
        listener.close()
        server.pre_shutdown()
        await server.shutdown(0.01)


def marcxml(identifier, title="A title"):
    return (
        '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 i 4500</leader>'
        f'<controlfield tag="001">{identifier}</controlfield><datafield tag="245" ind1="0" '
        f'ind2="0"><subfield code="a">{title}</subfield></datafield></record>'
    )


def diagnostic(code, details=""):
    return (
        f'<diagnostic xmlns="{SRW}diagnostic/"><uri>info:srw/diagnostic/1/{code}</uri>'
        f"<details>{details}</details></diagnostic>"
    )


def search_response(count, records=None, diagnostics=""):
    """`records` maps each position to the content of its recordData."""
    wrapped = "".join(
        f"<record><recordData>{data}</recordData><recordPosition>{at}</recordPosition></record>"
        for at, data in (records or {}).items()
    )
    number = "" if count is None else f"<numberOfRecords>{count}</numberOfRecords>"
    return (
        f'<searchRetrieveResponse xmlns="{SRW}">{number}<records>{wrapped}</records>'
        f"<diagnostics>{diagnostics}</diagnostics></searchRetrieveResponse>"
    )


@contextlib.asynccontextmanager
async def connected(url, **settings):
    catalog = SruCatalog(Target("t", url, **{"timeout": 60, **settings}))
    try:
        yield catalog
    finally:
        await catalog.close()


@contextlib.asynccontextmanager
async def scripted(answer, **settings):
    """A client of a target that gives a fixed body or runs a handler; `.seen` lists requests."""
    seen = []

    async def handler(request):
        await request.read()
        seen.append(request)
        given = await answer(request) if callable(answer) else answer
        if isinstance(given, web.StreamResponse):
            return given
        return web.Response(body=given.encode() if isinstance(given, str) else given)

    async with (
        http_server(handler) as port,
        connected(f"http://127.0.0.1:{port}/db", **settings) as catalog,
    ):
        catalog.seen = seen
        yield catalog


def book(number):
    return record(
        "marc21",
        f"001 b{number}",
        "008 200101s2020    xxu           000 0 eng d",
        "100 1#$aSmith, Ann.",
        f"245 10$aFish & <chips> {number} /$cAnn Smith.",
    )


class Shelf(Catalog, ResultSet):
    """A catalogue that finds all its hits for any query, and keeps the queries."""

    reports = (TargetReport("a", "ok", 25, 3), TargetReport("b", "timeout", message="no answer"))
    error = None

    def __init__(self, size=25):
        self.hits = [Hit(book(n), (Source("a", f"b{n}"),)) for n in range(1, size + 1)]
        self.asked = []

    @property
    def count(self):
        return len(self.hits)

    async def search(self, query, start=0, size=0):
        self.asked.append(query)
        if self.error:
            raise self.error
        return self

    async def fetch(self, start, size):
        return self.hits[start : start + size]

    async def scan(self, term, before, size):
        self.asked.append(term)
        words = "abcdefgh"
        at = sum(word < term.text for word in words)
        first = max(at - before, 0)
        entries = [ScanEntry(word, 2, word.upper()) for word in words[first : first + size]]
        return ScanResult(entries, at - first)


class Library(Service, Database):
    """Publishes one shelf as `db`, and as `private` for the client `branch`."""

    name = "db"
    title = "Books & more"

    def __init__(self):
        self.catalog, self.limits, self.exchanges = Shelf(), Limits(), []

    async def login(self, address, user, password):
        if user is not None and password != "sé:cret":
            raise LoginFailed("wrong user or password")
        return Caller(address, user)

    def database(self, name, caller):
        if name not in ("db", "private"):
            raise UnknownDatabase(f"there is no database {name}", name)
        if name == "private" and caller.client != "branch":
            raise (AccessDenied if caller.client else LoginRequired)("closed")
        return self

    def finished(self, exchange):
        self.exchanges.append(exchange)

    def render(self, hit, output):
        if isinstance(hit.content, TarjomanError):
            raise hit.content
        return render.render(hit.content, output)[:2]


class Response(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def xml(self):
        """The SRU response, out of its SOAP envelope if it has one."""
        root = etree.fromstring(self.body)
        return root.find("{*}Body/*") if root.tag.endswith("Envelope") else root

    def texts(self, path):
        """The text of each element on a path of local names."""
        return [each.text for each in self.all(path)]

    def all(self, path):
        return self.xml.findall("/".join("{*}" + step for step in path.split("/")))

    @property
    def diagnostics(self):
        return [int(uri.rpartition("/")[2]) for uri in self.texts("diagnostics/diagnostic/uri")]

    @property
    def positions(self):
        return [int(text) for text in self.texts("records/record/recordPosition")]

    def validate(self):
        """Our copy of 1.2's schema covers only searchRetrieve, and lacks its `resultSetId`.

        What it leaves out is as in 1.1.
        """
        root = self.xml
        name = etree.QName(root)
        if name.namespace != SRW:
            path = "sru-2.0/scan" if name.localname == "scanResponse" else "sru-2.0/sruResponse"
        elif root.findtext("{*}version") == "1.2" and name.localname == "searchRetrieveResponse":
            validate_if_possible("sru-1.1/srw-types.xsd", root)
            root = copy.deepcopy(root)
            etree.strip_elements(root, f"{{{SRW}}}resultSetId")
            path = "sru-1.2/srw-types"
        else:
            path = "sru-1.1/srw-types"
        validate_if_possible(f"{path}.xsd", root)


class Visitor(NamedTuple):
    """An HTTP client of our server."""

    session: aiohttp.ClientSession
    port: int

    async def send(self, path, method="GET", **options):
        url = URL(f"http://127.0.0.1:{self.port}{path}", encoded=True)
        async with self.session.request(method, url, **options) as response:
            return Response(response.status, response.headers, await response.read())

    async def get(self, **parameters):
        return await self.send(f"/db?{URL().with_query(parameters).raw_query_string}")


@contextlib.asynccontextmanager
async def published(library):
    server = SruServer(library)

    async def handler(request):
        return await server.handle(request, request.path[1:])

    async with http_server(handler) as port, aiohttp.ClientSession() as session:
        yield Visitor(session, port)
