"""Narrowing one target's answer to the values of facets that a reader has chosen.

The gateway tests the records itself, by the same keys that it counted, so this works whatever
indexes the target has. Where there are too many records to test, the target is also asked to
narrow the search, and its answer is used if more records pass.
"""

import asyncio
from collections.abc import Callable
from dataclasses import replace

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from crosswalks.errors import RequestError, UnsupportedIndex
from crosswalks.options import Options
from crosswalks.query.tree import TARGET, Boolean, Match, Node, Query, Term, join, rewrite, terms
from crosswalks.record import Record
from gateway.federation.filtered_result import filtered
from gateway.settings import DatabaseSettings

Condition = tuple[Node, bool]
"""Facet terms, and whether a record must match them or must not."""


class NarrowingCatalog(Catalog):
    def __init__(
        self, inner: Catalog, target: str, options: Options, settings: DatabaseSettings
    ) -> None:
        self._inner, self._target, self._options = inner, target, options
        self._window = settings.sort_window
        self._candidates = max(settings.filter_candidates, settings.sort_window)

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        if not any(term.facet for term in terms(query.root)):
            return await self._inner.search(query, start, size)
        root, conditions = _split(query.root)
        if root is None:  # with no search to narrow, the target must find the values
            return await self._inner.search(replace(query, root=_plain(query.root)), start, size)
        if any(self._matches(node, None) == (not wanted) for node, wanted in conditions):
            return _NoHits()
        query = replace(query, root=_plain(root))
        conditions = [each for each in conditions if self._matches(each[0], None) is None]
        if not conditions:
            return await self._inner.search(query, start, size)
        return await self._narrowed(query, conditions)

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        if term.index == TARGET:
            raise UnsupportedIndex(f"{TARGET} cannot be scanned", TARGET)
        return await self._inner.scan(replace(term, facet=False), before, size)

    async def _narrowed(self, query: Query, conditions: list[Condition]) -> ResultSet:
        from crosswalks.search.facets import has_value
        from gateway.federation.summaries import public_summary

        def passes(record: Record) -> bool:
            summary = public_summary(record, self._options)
            return all(
                self._matches(node, lambda term: has_value(summary, term.index, term.text))
                == wanted
                for node, wanted in conditions
            )

        found = await self._inner.search(query, 0, self._candidates)
        chosen = [node for node, wanted in conditions if wanted and _is_searchable(node)]
        narrower = None
        if found.count > self._candidates and chosen:
            narrower = await self._ask_to_narrow(query, chosen)
        if narrower is None:
            return await filtered(found, self._candidates, passes)
        # The facets were counted over the first records, so those must be among the answer.
        ours, theirs = await asyncio.gather(
            filtered(found, self._window, passes), filtered(narrower, self._candidates, passes)
        )
        return theirs if theirs.count >= max(ours.count, 1) else ours

    async def _ask_to_narrow(self, query: Query, chosen: list[Node]) -> ResultSet | None:
        root = join("and", [query.root, *map(_plain, chosen)])
        try:
            return await self._inner.search(replace(query, root=root), 0, self._candidates)
        except RequestError:
            return None

    def _matches(self, node: Node, has: Callable[[Term], bool] | None) -> bool | None:
        """Without `has`, the answer is `None` unless the target's name alone decides it."""
        if isinstance(node, Term):
            if node.index == TARGET:
                return node.text.casefold() == self._target.casefold()
            return has(node) if has else None
        left, right = self._matches(node.left, has), self._matches(node.right, has)
        operator = node.operator if isinstance(node, Boolean) else "and"
        if operator == "not" and right is not None:
            right = not right
        decisive = operator == "or"
        if decisive in (left, right):
            return decisive
        return None if None in (left, right) else not decisive


class _NoHits(ResultSet):
    count = 0

    async def fetch(self, start: int, size: int) -> list[Hit]:
        return []


def _split(node: Node) -> tuple[Node | None, list[Condition]]:
    """A query without the facet terms that AND and NOT join to it, and those as conditions."""
    if _is_only_facets(node):
        return None, [(node, True)]
    if not isinstance(node, Boolean) or node.operator == "or":
        return node, []
    left, conditions = _split(node.left)
    if node.operator == "and":
        right, more = _split(node.right)
        return Boolean("and", left, right) if left and right else left or right, conditions + more
    if left is None:
        return node, []
    if _is_only_facets(node.right):
        return left, [*conditions, (node.right, False)]
    return Boolean("not", left, node.right), conditions


def _is_only_facets(node: Node) -> bool:
    return all(term.facet for term in terms(node))


def _is_searchable(node: Node) -> bool:
    """Whether a target might find these values by an index of its own."""
    return all(term.index not in (TARGET, "type") for term in terms(node))


def _plain(node: Node) -> Node:
    """Facet terms as searches for their words. Raises `UnsupportedIndex` for a target's name."""

    def as_words(term: Term) -> Term:
        if term.index == TARGET:
            message = f"{TARGET} only narrows another search: join it to one with AND or NOT"
            raise UnsupportedIndex(message, TARGET)
        if not term.facet:
            return term
        is_heading = term.index in ("name", "subject")
        return Term(term.index, term.text, match=Match.ALL if is_heading else Match.DEFAULT)

    return rewrite(node, as_words)
