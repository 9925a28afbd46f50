"""Everything searchable is a `Catalog`: a client, a file, a cache, a federation.

A catalogue takes a query tree and returns a `ResultSet`, from which `Hit`s are fetched by position.
No protocol detail crosses this interface, so one catalogue can wrap another, and either server can
publish any of them.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import TarjomanError, Unsupported
from crosswalks.options import DEFAULT_OPTIONS, Output
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record

if TYPE_CHECKING:
    from crosswalks.search.summary import Summary

Status = Literal["ok", "timeout", "unreachable", "error", "unsupported", "skipped"]


class TargetReport(NamedTuple):
    """How one target fared in a search."""

    name: str
    status: Status
    hits: int | None = None
    ms: int | None = None
    message: str = ""


class Source(NamedTuple):
    """A catalogue that holds a record, and the record's control number there."""

    target: str
    id: str


class Hit:
    """One position of a result set: a record, or the error that stands in for it.

    The first source is the target that the record came from. A merged hit has each holder's own
    hit in `members`, the one that it shows first. `rendered` keeps the record's bytes in the forms
    already asked for.
    """

    __slots__ = ("content", "members", "options", "rendered", "sources", "summary", "work")

    def __init__(
        self,
        content: Record | TarjomanError,
        sources: tuple[Source, ...] = (),
        members: tuple["Hit", ...] = (),
    ) -> None:
        self.content = content
        self.sources = sources
        self.members = members
        self.options = DEFAULT_OPTIONS
        """Those of its target, which say what is withheld from the record."""
        self.summary: Summary | None = None
        self.work = ""
        """The same for the hits that are editions or translations of one work, if they are told."""
        self.rendered: dict[Output, tuple[bytes, str]] | None = None

    @property
    def id(self) -> str:
        """The record's control number at its target, or an empty string."""
        return self.sources[0].id if self.sources else ""


FACET_INDEXES = ("dc.creator", "dc.subject", "dc.date", "dc.language", "dc.type", "local.target")


@dataclass(frozen=True, slots=True)
class FacetRequest:
    index: str
    """One of `FACET_INDEXES`."""
    limit: int = 10
    start: int = 0
    """How many values to skip."""
    by_value: bool = False
    """In alphabetical order, and not the commonest first."""


class FacetValue(NamedTuple):
    text: str
    hits: int


@dataclass(frozen=True, slots=True)
class Facet:
    index: str
    values: Sequence[FacetValue]


class Facets(NamedTuple):
    facets: Sequence[Facet] = ()
    """One for each request, in their order."""
    remark: str = ""
    """Says so if the counts cover only part of the result."""


class ResultSet(ABC):
    """The answer to a search. It holds no connection, so it needs no closing."""

    count: int
    """The number of hits. It never changes."""
    exact: bool = True
    """False when `count` is only a minimum."""
    reports: Sequence[TargetReport] = ()
    warnings: Sequence[TarjomanError] = ()
    """Diagnostics to send beside the result, as `partial = "diagnose"` asks."""
    remarks: Sequence[str] = ()
    """Sentences on the result's limits, such as the window that was sorted."""
    age: float = 0
    """Seconds since the search was made, if its answer comes from another replica's cache."""
    mirror: str = ""
    """Which of a target's addresses made it; empty for the first."""
    holds_every_record: bool = False
    """All its records came with the search, so it must be fetched from at once to free them."""
    id: str = ""
    """The name under which its database can find it again, if it can."""
    weight: int = 0
    """The bytes that it takes apart from its records, which the cache bounds."""

    @abstractmethod
    async def fetch(self, start: int, size: int) -> list[Hit]:
        """Give the hits from position `start`, counted from 0.

        It may stop short once it has at least one, or raise `TargetError`. A database's result
        set raises only when time ran out, and gives a surrogate for what a target fails to
        deliver. A target's own hands over the records that came with the search when they are
        first fetched, even if that is more than `size`, and then keeps none.
        """

    async def facets(self, requests: Sequence[FacetRequest]) -> Facets:
        """Count the hits that have each value of some indexes."""
        return Facets([Facet(request.index, ()) for request in requests])


class ScanEntry(NamedTuple):
    term: str
    hits: int | None = None
    display: str | None = None


class ScanResult(NamedTuple):
    entries: list[ScanEntry]
    before: int
    """How many of the entries come before the term that was asked for."""
    reports: Sequence[TargetReport] = ()
    warnings: Sequence[TarjomanError] = ()


class Catalog(ABC):
    """Searches a query tree. Every failure is a `TarjomanError`, never an empty result."""

    @abstractmethod
    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        """Search. `start` and `size` say which page will be fetched first, to save a trip."""

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        """List up to `size` terms of `term.index`, up to `before` of them ahead of its text."""
        raise Unsupported(
            "this catalogue cannot scan",
            "scan",
            bib1=Bib1.UNSUPPORTED_SERVICE,
            sru=Sru.UNSUPPORTED_OPERATION,
        )

    async def open(self) -> None:  # noqa: B027
        """Get ready to be searched. It contacts no other host."""

    async def close(self) -> None:  # noqa: B027
        """Release connections and files."""
