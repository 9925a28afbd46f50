"""A database's targets, and how a result that was made earlier reaches them now."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from adapters.catalog import Catalog, Hit, ResultSet, Source
from adapters.opac.fields import is_withheld
from crosswalks.errors import ResultChanged
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.query.tree import RELEVANCE, Node, Query
from gateway.federation.snapshot import TargetAnswer
from gateway.targets.mirrors import on_mirror


class Member(NamedTuple):
    """One target of a database."""

    name: str
    catalog: Catalog
    identity: str = ""
    """Tells which catalogue the name stands for, since a reload can give the name to another."""
    backend: object = None
    """The same object for as long as reloads leave the target's settings alone."""
    annotate_hit: Callable[[Hit], Hit] | None = None
    """A change made to each of its hits on arrival."""
    options: Options = DEFAULT_OPTIONS
    can_rank: bool = False
    """Whether it can put its likeliest records first, as a file catalogue can."""


FindMember = Callable[[str], Member | None]
"""Gives the member of that name in the configuration now in force."""


class ResumableResult(ResultSet):
    """One target's answer, which it searches for again if the target's own result set is lost.

    That happens in another worker, and after a reload that changed the target. Raises
    `ResultChanged` where the records would not be those that were counted.
    """

    def __init__(
        self,
        answer: TargetAnswer,
        root: Node,
        find_member: FindMember,
        member: Member | None = None,
        result: ResultSet | None = None,
    ) -> None:
        self.answer = answer
        self.count, self.exact = answer.total, answer.exact
        self._query = Query(root, (RELEVANCE,) if answer.is_ranked else ())
        self._find_member = find_member
        self._member, self._result = member, result
        self._change = ""

    def copy(self) -> "ResumableResult":
        return copy(self)

    def follow_reload(self) -> bool:
        """Turn to the target as it is configured now, and say whether that is another."""
        member = self._find_member(self.answer.name)
        if member is not None and member.identity != self.answer.identity:
            member = None
        before, self._member = self._member, member
        if member is not None and before is not None and member.backend is before.backend:
            return False
        self._result = None
        return True

    async def fetch(self, start: int, size: int) -> list[Hit]:
        if self._member is None:
            raise ResultChanged("it has been removed from this database")
        if self._change:  # even if the count is back to what it was, the records may not be
            raise ResultChanged(self._change)
        try:
            return await self._fetch(self._member, start, size)
        except ResultChanged as change:
            self._change = str(change)
            raise

    async def _fetch(self, member: Member, start: int, size: int) -> list[Hit]:
        result = self._result
        if result is None:
            with on_mirror(self.answer.mirror):
                result = await member.catalog.search(self._query, start, size)
            if result.count != self.count:
                raise ResultChanged.of_count(self.count, result.count)
            if member is self._member:
                self._result = result
        hits = await result.fetch(start, size)
        if start < self.answer.window_size:
            self._check_window(start, hits)
        if member.annotate_hit:
            hits = list(map(member.annotate_hit, hits))
        for hit in hits:
            hit.options = member.options
        if (withheld := member.options.drop_fields) and is_withheld("001", "", withheld):
            for hit in hits:
                hit.sources = tuple(Source(source.target, "") for source in hit.sources)
        return hits

    def _check_window(self, start: int, hits: list[Hit]) -> None:
        for known, hit in zip(self.answer.ids[start:], hits, strict=False):
            if known and hit.id and hit.id != known:
                raise ResultChanged("its records have changed since the search")
