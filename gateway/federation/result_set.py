"""The result of a search of several targets.

It begins with the window: the first records of each target, merged and sorted together. The rest
of each target's records follow, interleaved. The count and the order are fixed when the search
ends, and records past the window are fetched only when a client asks for them.
"""

import asyncio
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import add, sub

from adapters.catalog import Hit, ResultSet, TargetReport
from gateway.federation.interleave import between, taken
from gateway.federation.merge_window import Window
from gateway.federation.target_results import TargetResults
from gateway.targets.deadline import Deadline
from gateway.targets.failures import status_of

_SMALL_PAGE = 10  # a client that asks for fewer records will soon ask again
_LEAST_AHEAD, _MOST_AHEAD = 20, 100


class FederatedResult(ResultSet):
    """Its count and order are fixed when it is made; only the records are fetched later."""

    def __init__(
        self,
        targets: Sequence[TargetResults],
        window: Window,
        reports: list[TargetReport],
        deadline: float,
    ) -> None:
        self.targets = targets
        self._head = window.hits
        self._skipped = window.sizes
        self._lengths = [
            target_results.count - size
            for target_results, size in zip(targets, window.sizes, strict=True)
        ]
        self._deadline = deadline
        self.count = len(self._head) + sum(self._lengths)
        self.exact = all(target_results.result.exact for target_results in targets)
        self.reports = self._reports = reports
        theirs = [remark for target_results in targets for remark in target_results.result.remarks]
        self.remarks = tuple(dict.fromkeys([*theirs, *window.remarks]))
        self.fetched = 0
        """How many times it has gone to its targets for records."""
        self._report_failures()

    def kept(self) -> Iterable[Hit]:
        """The hits that it holds in memory."""
        theirs = chain.from_iterable(target_results.kept() for target_results in self.targets)
        return {*self._head, *theirs} if self._head else theirs

    async def fetch(self, start: int, size: int) -> list[Hit]:
        end = min(start + size, self.count)
        firsts, ends = self._reach(start), self._reach(end)
        if None in (parts := self._at_hand(firsts, ends)):
            ahead = min(max(start, _LEAST_AHEAD), _MOST_AHEAD) if size < _SMALL_PAGE else size
            with Deadline(self._deadline):
                await self._complete(parts, firsts, ends, self._reach(start + ahead))
        return self._head[start:end] + self._interleave(parts, firsts, ends)

    async def load(self, start: int, size: int) -> None:
        """Bring in the first page, under the search's own deadline and with nothing ahead."""
        firsts, ends = self._reach(start), self._reach(start + size)
        if None in (parts := self._at_hand(firsts, ends)):
            await self._complete(parts, firsts, ends, ends)

    def _at_hand(self, firsts: list[int], ends: list[int]) -> list[list[Hit] | None]:
        return list(map(TargetResults.peek, self.targets, firsts, ends))

    def _reach(self, position: int) -> list[int]:
        """How far into each target the result has come by a position."""
        shares = taken(self._lengths, max(position - len(self._head), 0))
        return list(map(add, shares, self._skipped))

    async def _complete(
        self, parts: list[list[Hit] | None], firsts: list[int], ends: list[int], ahead: list[int]
    ) -> None:
        async def fill(at: int) -> None:
            parts[at] = await self.targets[at].page(firsts[at], ends[at], ahead[at])

        missing = [at for at, part in enumerate(parts) if part is None]
        if len(missing) == 1:
            await fill(missing[0])
        else:
            await asyncio.gather(*map(fill, missing))
        self.fetched += 1
        self._report_failures()

    def _interleave(
        self, parts: list[list[Hit] | None], firsts: list[int], ends: list[int]
    ) -> list[Hit]:
        if len(parts) == 1:
            return parts[0] or []
        streams = [iter(part or ()) for part in parts]
        lows, highs = (list(map(sub, each, self._skipped)) for each in (firsts, ends))
        return [next(streams[which]) for which, _ in between(lows, highs)]

    def _report_failures(self) -> None:
        """Amend the report of a target that answered the search and then failed to deliver."""
        for target_results in self.targets:
            if (error := target_results.failure) is None:
                continue
            status = status_of(error)
            self._reports[:] = [
                report._replace(
                    status="error" if status == "unsupported" else status, message=str(error)
                )
                if report.name == target_results.target
                else report
                for report in self._reports
            ]
