"""Answers the parts of a query that a target cannot, by testing the records of a wider search.

`filter_plan` says what the target is asked and what is tested. No catalogue searches by role or
by illustration; what else one lacks comes from its settings, or from its refusal of this query.
Only the first records are tested, so past them the count is a minimum.
"""

from collections.abc import Callable
from dataclasses import replace

from adapters.catalog import Catalog, ResultSet, ScanResult
from adapters.target import Target
from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.query.tree import Node, Query, Term
from crosswalks.record import Record
from gateway.federation.filter_plan import Abilities, Plan
from gateway.federation.filtered_result import filtered


class PostFilteredCatalog(Catalog):
    """Tests up to `candidates` records of `inner`, which is the catalogue of `target`."""

    def __init__(self, inner: Catalog, candidates: int, target: Target | None = None) -> None:
        self._inner = inner
        self._candidates = candidates
        self._abilities = Abilities()
        self._withholding = DEFAULT_OPTIONS
        if target is not None:
            self._abilities = Abilities.of(target)
            dropped = tuple(target.drop_fields)
            self._withholding = Options(drop_fields=dropped, keep_staff=target.keep_staff)

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        """A refusal is not remembered, so what a query finds never depends on those before it."""
        abilities = self._abilities
        try:
            plan = abilities.plan(query.root)
        except Unsupported:
            # With nothing to narrow, our word for a type is tried at the target after all. Zero
            # hits would show only that the target has other words.
            plan = replace(abilities, knows_types=True).plan(query.root)
            if (found := await self._follow(plan, query, start, size)).count:
                return found
            raise
        while True:
            try:
                return await self._follow(plan, query, start, size)
            except Unsupported as refusal:
                fewer = abilities.after(refusal, plan.sent)
                if fewer is None or fewer == abilities:
                    raise
                try:
                    abilities, plan = fewer, fewer.plan(query.root)
                except Unsupported:
                    raise refusal from None

    async def _follow(self, plan: Plan, query: Query, start: int, size: int) -> ResultSet:
        sent = query if plan.sent is query.root else replace(query, root=plan.sent)
        if plan.test is None:
            return await self._inner.search(sent, start, size)
        passes = _tester(plan.test, self._withholding)
        found = await self._inner.search(sent, 0, self._candidates)
        return await filtered(found, self._candidates, passes)

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        if term.role is not None or term.index == "illustration":
            message = "roles and kinds of illustration cannot be scanned"
            raise UnsupportedIndex(message, term.role or "local.illustration")
        return await self._inner.scan(term, before, size)

    async def open(self) -> None:
        await self._inner.open()

    async def close(self) -> None:
        await self._inner.close()


def _tester(node: Node, withholding: Options) -> Callable[[Record], bool]:
    """The test sees no withheld field, or a client could learn its content by searching."""
    from crosswalks.render import prepare
    from crosswalks.search import matcher

    test = matcher.prepared(node)
    return lambda record: matcher.matches(test, prepare(record, None, withholding))
