"""Several targets searched at once, as one catalogue."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

from adapters.catalog import Catalog, Hit, ScanResult, TargetReport
from crosswalks.errors import TarjomanError
from crosswalks.query.tree import Query, Term
from gateway.federation.merge_window import WindowMerger
from gateway.federation.partial_results import apply_partial, nobody_answered
from gateway.federation.prefetch import SpeculativePrefetch
from gateway.federation.result_set import FederatedResult
from gateway.federation.target_results import TargetResults
from gateway.settings import DatabaseSettings
from gateway.targets.deadline import Deadline
from gateway.targets.failures import as_target_error, status_of

T = TypeVar("T")


class Member(NamedTuple):
    name: str
    catalog: Catalog
    annotate_hit: Callable[[Hit], Hit] | None = None
    """A change made to each of its hits on arrival."""


class _Answer(NamedTuple, Generic[T]):
    report: TargetReport
    value: T | TarjomanError


class Federation(Catalog):
    """`members` are in order of preference."""

    def __init__(
        self, members: Sequence[Member], settings: DatabaseSettings, merger: WindowMerger
    ) -> None:
        self._members = members
        self._names = [member.name for member in members]
        self._settings = settings
        self._merger = merger

    async def search(self, query: Query, start: int = 0, size: int = 0) -> FederatedResult:
        window = self._merger.window_for(query)
        plain = Query(query.root) if query.sort else query
        first, share = (0, window) if window else self._share(start, size)
        prefetch = SpeculativePrefetch(self._names, start, size, self._settings.deadline)

        async def ask(member: Member) -> TargetResults:
            target_results = TargetResults(
                member.name, await member.catalog.search(plain, first, share), member.annotate_hit
            )
            await target_results.prefetch(first, share)
            prefetch.add(target_results)
            return target_results

        with Deadline(self._settings.deadline) as deadline, prefetch:
            if len(self._members) > 1:
                deadline.keep_reserve()
            targets, reports = self._split_answers(await self._ask_all(ask))
            deadline.use_reserve()
            arranged = await self._merger.arrange(query, targets, window)
            result = FederatedResult(targets, arranged, reports, self._settings.deadline)
            await result.load(start, size)
        result.warnings = self._apply_partial(reports)
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        from gateway.federation.scan import merge_scans

        with Deadline(self._settings.deadline):
            answers = await self._ask_all(lambda member: member.catalog.scan(term, before, size))
        scans, reports = self._split_answers(answers)
        return merge_scans(scans, before, size)._replace(reports=reports)

    def _share(self, start: int, size: int) -> tuple[int, int]:
        """Which records to ask for with the search, before any target's count is known."""
        if len(self._members) == 1:
            return start, size
        return 0, (0 if start else -(-size // len(self._members)))

    async def _ask_all(self, ask: Callable[[Member], Awaitable[T]]) -> list[_Answer[T]]:
        if len(self._members) == 1:
            return [await _answer(self._members[0], ask)]
        return await asyncio.gather(*[_answer(member, ask) for member in self._members])

    def _split_answers(self, answers: list[_Answer[T]]) -> tuple[list[T], list[TargetReport]]:
        """Give the answers and the reports, or raise if too few targets answered."""
        reports = [answer.report for answer in answers]
        values = [value for _, value in answers if not isinstance(value, TarjomanError)]
        if not values:
            errors = {r.name: value for r, value in answers if isinstance(value, TarjomanError)}
            error = nobody_answered(errors)
            error.reports = reports
            raise error
        self._apply_partial(reports)
        return values, reports

    def _apply_partial(self, reports: list[TargetReport]) -> list[TarjomanError]:
        try:
            return apply_partial(self._settings.partial, reports)
        except TarjomanError as error:
            error.reports = reports
            raise


async def _answer(member: Member, ask: Callable[[Member], Awaitable[T]]) -> _Answer[T]:
    started = monotonic()
    try:
        value = await ask(member)
    except Exception as raised:
        error = as_target_error(raised, member.name)
        return _Answer(TargetReport(member.name, status_of(error), message=str(error)), error)
    hits = value.count if isinstance(value, TargetResults) else None
    ms = round((monotonic() - started) * 1000)
    return _Answer(TargetReport(member.name, "ok", hits, ms), value)
