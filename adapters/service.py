"""All that a protocol server knows of the gateway behind it.

The Z39.50 and SRU servers cannot import `gateway`, so they work through these interfaces, which it
implements. A server asks the `Service` who the `Caller` is and which `Database` they may use,
searches that database's catalogue, and hands back an `Exchange` to be counted and logged.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from time import perf_counter
from typing import Literal, NamedTuple

from adapters.catalog import Catalog, Hit, ResultSet, TargetReport
from crosswalks.errors import ResultGone, TarjomanError, UnknownSchema
from crosswalks.limits import Limits
from crosswalks.options import DEFAULT_OPTIONS, Options, Output
from crosswalks.query.indexes import INDEXES
from crosswalks.query.tree import Query, SortKey
from crosswalks.schemas.registry import SCHEMAS, Schemas


class Caller(NamedTuple):
    """Who is asking."""

    address: str
    client: str | None = None
    """The configured client that logged in, if any."""


class Reader(NamedTuple):
    """What tells apart the clients that page the same query without naming their result."""

    client: str
    """The same for all of one client's requests: its address, login and program."""
    connection: str = ""


class Database(ABC):
    """A published catalogue."""

    name: str
    catalog: Catalog
    title: str = ""
    flavour: str = "marc21"
    charset: str = "utf-8"
    normalization: str = "NFC"
    record_schema: str = "marcxml"
    """What an SRU request gets when it names no schema."""
    indexes: Sequence[str] = tuple(INDEXES)
    """The indexes that explain lists."""
    schemas: Schemas = SCHEMAS
    """The built-in record schemas, and the site's own."""

    def options(self, target: str) -> Options:
        """How a target's records are treated on their way out of this database."""
        return DEFAULT_OPTIONS

    def deadline(self) -> AbstractContextManager[object]:
        """Makes a search and the fetch that follows it share one time limit."""
        return nullcontext()

    async def page(
        self, query: Query, start: int, size: int, reader: Reader
    ) -> tuple[ResultSet, list[Hit]]:
        """Search and fetch, for a client that sends its query again for each page."""
        result = await self.catalog.search(query, start, size)
        return result, (await result.fetch(start, size) if size and start < result.count else [])

    async def named(self, id: str, sort: tuple[SortKey, ...] = ()) -> tuple[ResultSet, Query]:
        """The result with this id, perhaps sorted anew, and its query. Raises `ResultGone`."""
        raise ResultGone(f"there is no result {id[:60]!r}", id[:60])

    async def sort(self, result: ResultSet, query: Query) -> ResultSet:
        """The hits of one of its results, in the order of `query.sort`."""
        return await self.catalog.search(query)

    @abstractmethod
    def render(self, hit: Hit, output: Output) -> tuple[bytes, str]:
        """Give a hit's bytes and their flavour, or raise the error that stands in for it.

        XML comes as one element with no declaration. An output with a stylesheet would block
        here, and goes to `transform`.
        """

    async def transform(self, hits: Sequence[Hit], output: Output) -> list[bytes | TarjomanError]:
        """Run the output's stylesheet on each hit, and give the bytes or the error for each.

        Where time runs out the list is shorter than `hits`, but it always has the first.
        """
        raise UnknownSchema("this database runs no stylesheets")

    def render_ahead(self, hits: Sequence[Hit], output: Output) -> None:  # noqa: B027
        """Optionally convert, as one batch, the hits that `render` is about to be given."""


@dataclass(slots=True)
class Exchange:
    """One request, filled in as it is served, for the metrics and the log."""

    protocol: Literal["z3950", "sru", "web"]
    operation: str
    """One of a fixed few: init, search, present, scan, sort, delete, explain, other."""
    caller: Caller
    database: str = ""
    """Set only to the name of a database that exists."""
    query: object = None
    """The query as text, or the tree."""
    hits: int | None = None
    records: int = 0
    surrogates: int = 0
    """Positions that were answered with a diagnostic in place of a record."""
    reports: Sequence[TargetReport] = ()
    error: TarjomanError | None = None
    abandoned: bool = False
    """The client went away before the answer."""
    started: float = field(default_factory=perf_counter)


class Service(ABC):
    """The databases, and who may use them. A reload may change any answer between requests."""

    limits: Limits

    @abstractmethod
    async def login(self, address: str, user: str | None, password: str | None) -> Caller:
        """Identify a caller, or raise `AccessDenied`."""

    @abstractmethod
    def database(self, name: str, caller: Caller) -> Database:
        """Admit one request, or raise `UnknownDatabase`, `AccessDenied` or `TooBusy`."""

    @abstractmethod
    def finished(self, exchange: Exchange) -> None:
        """Count and log a request that has been answered."""
