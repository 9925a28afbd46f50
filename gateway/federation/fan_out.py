"""Several targets searched at once, as one catalogue."""

import time
from collections.abc import Sequence
from typing import TypeVar

from adapters.catalog import Catalog, ScanResult, TargetReport
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import TarjomanError, Unsupported
from crosswalks.query.tree import RELEVANCE, RESULT_SET, Query, Term, terms
from gateway.federation.asking import Answer, ask_all, ask_in_order
from gateway.federation.members import FindMember, Member, ResumableResult
from gateway.federation.merge_window import WindowMerger
from gateway.federation.partial_results import apply_partial, nobody_answered
from gateway.federation.prefetch import SpeculativePrefetch
from gateway.federation.result_set import FederatedResult
from gateway.federation.snapshot import Snapshot, TargetAnswer
from gateway.federation.target_results import Part
from gateway.settings import DatabaseSettings
from gateway.targets.deadline import Deadline, Patience

T = TypeVar("T")


class Federation(Catalog):
    """`members` are in order of preference. Later pages reach them through `find_member`."""

    def __init__(
        self,
        members: Sequence[Member],
        find_member: FindMember,
        settings: DatabaseSettings,
        merger: WindowMerger,
    ) -> None:
        self.settings = settings
        self._members = members
        self._find_member = find_member
        self._names = [member.name for member in members]
        self._merger = merger

    async def search(self, query: Query, start: int = 0, size: int = 0) -> FederatedResult:
        settings = self.settings
        if any(term.index == RESULT_SET for term in terms(query.root)):
            message = "only an SRU search can name a result set"
            raise Unsupported(
                message, bib1=Bib1.RESULT_SET_AS_TERM_UNSUPPORTED, sru=Sru.RESULT_SETS_UNSUPPORTED
            )
        window = self._merger.window_for(query)
        in_order = settings.ask == "in-order"
        first, share = (0, window) if window else self._share(start, size, in_order)
        prefetch = SpeculativePrefetch(self._names, start, size, settings)
        remarks: dict[str, Sequence[str]] = {}
        counted: dict[str, Part] = {}
        patience, is_waiting = Patience(), True

        async def ask(member: Member) -> tuple[Part, int]:
            is_ranked = member.can_rank and self._merger.is_ranked(query)
            asked = Query(query.root, (RELEVANCE,) if is_ranked else ())
            with patience.applied():
                found = await member.catalog.search(asked, first, share)
            answer = TargetAnswer(
                member.name, member.identity, found.mirror, found.count, found.exact, is_ranked
            )
            part = Part(ResumableResult(answer, query.root, self._find_member, member, found))
            part.age, remarks[member.name] = found.age, found.remarks
            counted[member.name] = part
            if found.holds_every_record:
                await part.prefetch(0, 1)
            if is_waiting:
                await part.prefetch(first, share, lambda: is_waiting)
                prefetch.add(part)
            if found.count and settings.patience is not None and not in_order:
                patience.begin(settings.patience)
            return part, found.count

        def so_far(name: str) -> tuple[Part, int] | None:
            part = counted.get(name)
            return (part, part.count) if part and part.peek(first) else None

        with Deadline(settings.deadline) as deadline, prefetch:
            if len(self._members) > 1:
                deadline.keep_reserve()
            ask_them = ask_in_order if in_order else ask_all
            answers = await ask_them(self._members, ask, settings.patience, so_far)
            is_waiting = False
            prefetch.stop()
            parts, reports = self._split_answers(answers)
            deadline.use_reserve()
            theirs = [remark for part in parts for remark in remarks[part.target]]
            result = await self._arranged(query, parts, reports, theirs)
            await result.load(start, size)
        result.warnings = self._apply_partial(result.reports)
        return result

    async def sort(self, result: FederatedResult, query: Query) -> FederatedResult:
        """The same hits in the order of `query.sort`. No target is searched, so the count holds."""
        with Deadline(self.settings.deadline):
            await result.load_window(self._merger.window_for(query))
            parts = [part.copy() for part in result.parts]
            snapshot = result.snapshot
            made = await self._arranged(query, parts, result.reports, snapshot.remarks, snapshot)
        made.warnings = self._apply_partial(made.reports)
        return made

    def restore(self, snapshot: Snapshot) -> FederatedResult:
        """The result that a snapshot describes, with none of its records in memory."""
        parts = [
            Part(ResumableResult(answer, snapshot.query.root, self._find_member))
            for answer in snapshot.answers
        ]
        result = FederatedResult(snapshot, parts, self._merger, self.settings)
        if self.settings.partial == "diagnose":
            result.warnings = self._apply_partial(result.reports)
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        from gateway.federation.scan import merge_scans

        async def ask(member: Member) -> tuple[ScanResult, None]:
            return await member.catalog.scan(term, before, size), None

        with Deadline(self.settings.deadline):
            scans, reports = self._split_answers(await ask_all(self._members, ask))
        merged = merge_scans(scans, before, size)
        return merged._replace(reports=reports, warnings=self._apply_partial(reports))

    async def _arranged(
        self,
        query: Query,
        parts: Sequence[Part],
        reports: Sequence[TargetReport],
        remarks: Sequence[str],
        earlier: Snapshot | None = None,
    ) -> FederatedResult:
        window = await self._merger.arrange(query, parts, earlier)
        for part, answer in zip(parts, window.answers, strict=True):
            part.source.answer = answer
        remarks = tuple(dict.fromkeys([*remarks, *window.remarks]))
        snapshot = Snapshot(
            query, window.answers, window.groups, window.works, tuple(reports), remarks, time.time()
        )
        return FederatedResult(snapshot, parts, self._merger, self.settings)

    def _share(self, start: int, size: int, in_order: bool) -> tuple[int, int]:
        """Which records to ask for with the search, before any target's count is known."""
        if len(self._members) == 1 or in_order:
            return start, size
        return 0, (0 if start else -(-size // len(self._members)))

    def _split_answers(self, answers: list[Answer[T]]) -> tuple[list[T], list[TargetReport]]:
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

    def _apply_partial(self, reports: Sequence[TargetReport]) -> list[TarjomanError]:
        try:
            return apply_partial(self.settings.partial, reports)
        except TarjomanError as error:
            error.reports = reports
            raise
