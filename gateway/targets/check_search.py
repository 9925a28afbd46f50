"""A cheap search of the gateway's own, which settles whether a target is well."""

from collections.abc import Awaitable, Callable, Sequence
from math import inf
from typing import Protocol, TypeVar

from adapters.catalog import Catalog, Hit
from adapters.target import Target
from crosswalks.errors import RequestError, TargetError, TargetTimeout, TarjomanError
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record

T = TypeVar("T")

_COMMON_WORD = "history"
_UNPROVEN = (True, inf)


class Send(Protocol):
    def __call__(self, request: Callable[[], Awaitable[T]]) -> Awaitable[T]: ...


class CheckSearch:
    """Its query is the known item, or the quickest search that found something, or a plain word."""

    def __init__(self, client: Catalog, target: Target, known_item: str | None) -> None:
        self._client, self._target = client, target
        self._known_item = known_item
        self._proven: Query | None = None
        self._rank = _UNPROVEN

    def consider(self, query: Query, seconds: float, gave_first_record: bool) -> None:
        """Note a search that found something."""
        if (rank := (not gave_first_record, seconds)) <= self._rank:
            self._proven, self._rank = query, rank

    async def run(self, send: Send, fetch_apart: bool) -> bool | None:
        """Search, and fetch one record. See `health.Check`."""
        query = self._query()
        # If this query no longer works, the next check must not depend on it.
        seconds, self._proven, self._rank = self._rank[1], None, _UNPROVEN
        try:
            found = await send(lambda: self._client.search(query, 0, 0 if fetch_apart else 1))
        except RequestError:  # a refusal is an answer
            return None
        if found.count <= 0:
            return None
        try:
            got_record = has_records(await send(lambda: found.fetch(0, 1)))
        except TargetTimeout:
            raise
        except TarjomanError:
            got_record = False
        self.consider(query, seconds, got_record)
        return got_record

    async def fetch_known_item(self) -> None:
        """Fail unless the known item is found and delivered."""
        try:
            found = await self._client.search(self._query(), 0, 1)
            hits = await found.fetch(0, 1) if found.count > 0 else []
        except RequestError as error:
            raise TargetError(f"it refused the known-item search: {error}") from None
        if not hits:
            raise TargetError("the known-item search found no record")
        if not has_records(hits):
            raise TargetError(f"the known item was not delivered: {hits[0].content}")

    def _query(self) -> Query:
        if self._known_item:
            from crosswalks.query import cql

            return cql.parse(self._known_item)
        return self._proven or plain_query(self._target)


def has_records(hits: Sequence[Hit]) -> bool:
    return any(isinstance(hit.content, Record) for hit in hits)


def plain_query(target: Target) -> Query:
    """A common word, in `title` if the target has that index, or else in one that it lists."""
    index = "title"
    if not target.indexes.get(index, not target.only_listed_indexes):
        index = next((name for name, value in target.indexes.items() if value), "anywhere")
    return Query(Term(index, _COMMON_WORD))
