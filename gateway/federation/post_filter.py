"""Searching by role and by kind of illustration, in catalogues that cannot.

The target is asked a wider query that it can answer, and the gateway tests its first records.
The target's word stands for every part of the query that it answered in full, so its own way of
matching is not second-guessed.
"""

from array import array
from collections.abc import Callable
from dataclasses import replace

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import TargetTimeout, Unsupported, UnsupportedIndex
from crosswalks.query.tree import Boolean, Node, Proximity, Query, Term, terms
from crosswalks.record import Record
from gateway.federation.cooperative import yielding
from gateway.federation.target_results import TargetResults


class PostFilteredCatalog(Catalog):
    """Answers role and illustration terms by testing up to `candidates` records of `inner`."""

    def __init__(self, inner: Catalog, candidates: int) -> None:
        self._inner = inner
        self._candidates = candidates

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        if not _is_ours(query.root):
            return await self._inner.search(query, start, size)
        test = _left_to_test(query.root)
        wider = _widened(query.root)
        if wider is None or test is None:
            raise UnsupportedIndex(
                "local.illustration only narrows another search of this catalogue:"
                " join it to one with AND",
                "local.illustration",
            )
        passes = _tester(test)
        found = await self._inner.search(replace(query, root=wider), 0, self._candidates)
        hits = await _candidates(found, self._candidates)
        records = {at: hit for at, hit in enumerate(hits) if isinstance(hit.content, Record)}
        passed = {at: hit async for at, hit in yielding(records.items()) if passes(hit)}
        return _FilteredResult(found, passed, len(records))

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        if _is_ours(term):
            message = "roles and kinds of illustration cannot be scanned"
            raise UnsupportedIndex(message, term.role or "local.illustration")
        return await self._inner.scan(term, before, size)

    async def open(self) -> None:
        await self._inner.open()

    async def close(self) -> None:
        await self._inner.close()


class _FilteredResult(ResultSet):
    """The first fetch takes all the records that passed. Later ones get them from the target."""

    def __init__(self, wider: ResultSet, passed: dict[int, Hit], tested: int) -> None:
        self._wider = wider
        self._positions = array("I", passed)
        self._hits = list(passed.values())
        self.count = len(passed)
        self.exact = wider.exact and tested == wider.count
        self.remarks, self.mirror = wider.remarks, wider.mirror
        if tested < wider.count:
            remark = f"the count is a minimum: {tested} of {wider.count} candidates were examined"
            self.remarks = (*wider.remarks, remark)

    async def fetch(self, start: int, size: int) -> list[Hit]:
        if self._hits:
            hits, self._hits = self._hits, []
            return hits[start:]
        if not (wanted := self._positions[start : start + size]):
            return []
        hits = await self._wider.fetch(wanted[0], wanted[-1] + 1 - wanted[0])
        return [hits[offset] for at in wanted if (offset := at - wanted[0]) < len(hits)]


async def _candidates(found: ResultSet, most: int) -> list[Hit]:
    """A record that will not come costs only itself, but a target that stops has failed."""
    results = TargetResults("the target", found)
    hits = await results.page(0, min(found.count, most))
    if found.count and not hits:
        raise TargetTimeout("its records did not come in time to be tested")
    if results.failure is not None and not isinstance(hits[-1].content, Record):
        raise results.failure
    return hits


def _tester(node: Node) -> Callable[[Hit], bool]:
    from crosswalks.search import matcher

    test = matcher.prepared(node)

    def passes(hit: Hit) -> bool:
        assert isinstance(hit.content, Record)
        passed = matcher.matches(test, hit.content)
        hit.content.compact()
        return passed

    return passes


def _is_ours(node: Node) -> bool:
    return any(term.role is not None or term.index == "illustration" for term in terms(node))


def _widened(node: Node) -> Node | None:
    """A query that finds at least what `node` does; `None` stands for the whole catalogue."""
    if not _is_ours(node):
        return node
    if isinstance(node, Term):
        return None if node.index == "illustration" else replace(node, role=None)
    if isinstance(node, Proximity):
        raise Unsupported(
            "a role or an illustration cannot be near a word",
            bib1=Bib1.PROXIMITY_OF_SETS_UNSUPPORTED,
            sru=Sru.UNSUPPORTED_PROXIMITY_MODIFIERS,
        )
    left = _widened(node.left)
    if node.operator == "not":
        return left if left is None or _is_ours(node.right) else Boolean("not", left, node.right)
    right = _widened(node.right)
    if left is not None and right is not None:
        return Boolean(node.operator, left, right)
    return None if node.operator == "or" else left or right


def _left_to_test(node: Node) -> Node | None:
    """What remains in doubt about a record that `_widened(node)` found; `None` is nothing."""
    if not _is_ours(node):
        return None
    if not isinstance(node, Boolean) or node.operator == "or":
        return node
    left = _left_to_test(node.left)
    if node.operator == "and":
        right = _left_to_test(node.right)
        return Boolean("and", left, right) if left and right else left or right
    if not _is_ours(node.right):
        return left if _widened(node.left) else node
    from crosswalks.search.matcher import EVERY_RECORD

    return Boolean("not", left or EVERY_RECORD, node.right)
