"""Those of a target's first records that pass a test of the gateway's own."""

from array import array
from collections.abc import Callable

from adapters.catalog import Hit, ResultSet
from crosswalks.errors import TargetTimeout
from crosswalks.record import Record
from gateway.federation.cooperative import yielding
from gateway.federation.target_results import TargetResults


async def filtered(found: ResultSet, most: int, passes: Callable[[Record], bool]) -> ResultSet:
    """Test up to `most` records. If some are left untested, the count is a minimum.

    A record that will not come costs only itself, but a target that stops has failed, and its
    error is raised.
    """
    results = TargetResults("the target", found)
    hits = await results.page(0, min(found.count, most))
    if found.count and not hits:
        raise TargetTimeout("its records did not come in time to be tested")
    if results.failure is not None and not isinstance(hits[-1].content, Record):
        raise results.failure
    passed, tested = {}, 0
    async for position, hit in yielding(enumerate(hits)):
        if isinstance(record := hit.content, Record):
            tested += 1
            if passes(record):
                passed[position] = hit
            record.compact()
    return _FilteredResult(found, passed, tested)


class _FilteredResult(ResultSet):
    """The first fetch takes all the records that passed. Later ones get them from the target."""

    def __init__(self, wider: ResultSet, passed: dict[int, Hit], tested: int) -> None:
        self._wider = wider
        self._positions = array("I", passed)
        self._hits = list(passed.values())
        self.count, self.holds_every_record = len(passed), True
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
