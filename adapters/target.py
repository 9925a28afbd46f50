"""How to reach one catalogue, its quirks, and what its client can report beyond the usual."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from crosswalks.errors import TargetError, TargetUnreachable
from crosswalks.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from crosswalks.xslt.stylesheet import Stylesheet

ESTIMATED_COUNT = "the count includes a target's estimate"
"""The remark of a result whose count is not exact, and may be too high as well as too low."""


class ConnectionDropped(TargetUnreachable):
    """The target closed a connection that it had accepted."""


class TargetBusy(TargetError):
    """The target asks to be left alone, for `seconds` if it says how long."""

    seconds: float | None = None


@dataclass(frozen=True, slots=True)
class Target:
    name: str
    url: str
    """`z3950://host:port/db`, `z3950s://` for TLS, `http(s)://host/path` or `file:path`."""
    flavour: str = "auto"
    charset: str = "auto"
    """The character set of its records."""
    query_charset: str = "utf-8"
    timeout: float = 8
    connections: int = 8
    user: str | None = None
    group: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: str | None = None
    """Certificates to verify TLS against, in place of the system's."""
    proxy: str | None = field(default=None, repr=False)
    """The URL of an HTTP proxy."""
    page_size: int = 50
    """The most records asked for in one request; 1 gives one record per Present."""
    indexes: Mapping[str, str | int | bool] = field(default_factory=dict)
    """Our index name to the target's: a use attribute, `"1=4 4=6"`, a CQL index, or `False`."""
    only_listed_indexes: bool = False
    """Treat an index that `indexes` does not list as unsupported."""
    lacks: Sequence[str] = ()
    """Query features that it lacks: see `crosswalks.query.features`."""
    stylesheet: "Stylesheet | None" = None
    """Makes MARCXML of each of its XML records."""

    attributes: str = ""
    """Z39.50: attributes sent where the query sets none of that type, as `"3=3 4=2"`."""
    syntax: str | None = None
    """Z39.50: the record syntax to ask for. By default it follows the flavour."""
    element_set: str = "F"
    piggyback: bool = True
    negotiate_charset: bool = False

    sru_version: str = "1.2"
    sru_method: str = "get"
    """`get`, `post` or `soap`."""
    record_schema: str | None = "marcxml"
    tries_other_schemas: bool = False
    """Whether to look for another schema if the server does not know `record_schema`."""
    relation: str = "="
    """SRU: the relation sent when the client left the match to the catalogue."""

    index_file: str | None = None
    """File catalogue: where its index is kept."""
    drop_fields: Sequence[str] = ()
    keep_staff: bool = False
    """File catalogue: what is withheld from its records is left out of its index too."""
    limits: Limits = DEFAULT_LIMITS
    timed_by_caller: bool = False
    """The caller keeps `timeout` itself, so the client need set no timer of its own."""

    @property
    def is_file(self) -> bool:
        return self.url.lower().startswith("file:")

    def time_limit(self) -> AbstractAsyncContextManager[object]:
        """Return the context that a client puts around a request. It raises `TimeoutError`."""
        return nullcontext() if self.timed_by_caller else asyncio.timeout(self.timeout)
