"""A configured database, as the protocol servers see it."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

from adapters.catalog import Hit, ResultSet
from adapters.service import Database, Reader
from crosswalks.errors import RecordError, TarjomanError, TooBusy
from crosswalks.options import DEFAULT_OPTIONS, Options, Output
from crosswalks.query.tree import Query, SortKey
from crosswalks.record import Record
from crosswalks.render import MARC_FORMATS, Rendered, Schemas, render, render_all, stylesheet_input
from gateway.cache.cached_catalog import CachedCatalog
from gateway.cache.pager import Pager
from gateway.observability.metrics import Metrics
from gateway.settings import DatabaseSettings
from gateway.targets.deadline import Deadline

MOST_FORMS_KEPT = 3
"""For each hit, so that asking for every schema in turn cannot swell the cache."""
_SECONDS_PAST_DEADLINE = 10
"""For a record that is waiting for a stylesheet: time for the one before it, and its own."""

logger = logging.getLogger("gateway.published")  # sites may filter their logs by this name


class VirtualDatabase(Database):
    def __init__(
        self,
        name: str,
        settings: DatabaseSettings,
        catalog: CachedCatalog,
        indexes: Sequence[str],
        options: Mapping[str, Options],
        metrics: Metrics,
        schemas: Schemas,
    ) -> None:
        self.name = name
        self.catalog = self._cache = catalog
        self.indexes = indexes
        self.schemas = schemas
        self.title = settings.title
        self.flavour = settings.flavour
        self.charset = settings.charset
        self.normalization = settings.normalization
        self.record_schema = settings.record_schema
        self._options = {
            target: replace(options[target], unmapped=settings.unmapped)
            for target in settings.targets
        }
        self._metrics = metrics
        self._deadline = settings.deadline
        self._pager = Pager(catalog)

    def deadline(self) -> Deadline:
        return Deadline(self._deadline)

    async def page(
        self, query: Query, start: int, size: int, reader: Reader
    ) -> tuple[ResultSet, list[Hit]]:
        return await self._pager.page(query, start, size, reader)

    async def named(self, id: str, sort: tuple[SortKey, ...] = ()) -> tuple[ResultSet, Query]:
        result = await self._pager.named(id)
        if sort and sort != result.query.sort:
            result = await self._cache.sort(result, Query(result.query.root, sort))
            await self._pager.hold(result)
        return result, result.query

    async def sort(self, result: ResultSet, query: Query) -> ResultSet:
        return await self._cache.sort(result, query)

    def options(self, target: str) -> Options:
        return self._options.get(target, DEFAULT_OPTIONS)

    def render(self, hit: Hit, output: Output) -> tuple[bytes, str]:
        kept = hit.rendered
        if kept is not None and (found := kept.get(output)):
            return found
        target = _target_of(hit)
        try:
            rendered = self._render(hit, output, target)
        except TarjomanError:
            self._metrics.record_error(target)
            raise
        return self._keep(hit, output, rendered, target)

    async def transform(self, hits: Sequence[Hit], output: Output) -> list[bytes | TarjomanError]:
        """One record at a time, so that clients take turns at the stylesheet's processes."""
        clock = asyncio.get_running_loop().time
        end = clock() + self._deadline
        outcomes: list[bytes | TarjomanError] = []
        for hit in hits:
            if outcomes and clock() >= end:
                break
            try:
                outcomes.append(await self._transform(hit, output, end + _SECONDS_PAST_DEADLINE))
            except TarjomanError as error:
                if outcomes and isinstance(error, TooBusy):
                    break
                self._metrics.record_error(_target_of(hit))
                outcomes.append(error.with_traceback(None))
        return outcomes

    async def _transform(self, hit: Hit, output: Output, end: float) -> bytes:
        if hit.rendered and (found := hit.rendered.get(output)):
            return found[0]
        assert output.stylesheet is not None
        target = _target_of(hit)
        source = self._render(hit, stylesheet_input(output), target)
        try:
            async with asyncio.timeout_at(end):
                data = await asyncio.wrap_future(output.stylesheet.submit(source.data))
        except TimeoutError:
            raise TooBusy("the schema's stylesheet is busy with other records: ask again") from None
        return self._keep(hit, output, source._replace(data=data), target)[0]

    def render_ahead(self, hits: Sequence[Hit], output: Output) -> None:
        """Convert each target's records together. If one fails, all are left to `render`."""
        waiting: dict[str, dict[Record, Hit]] = {}
        for hit in hits:
            record = hit.content
            is_new = not hit.rendered or output not in hit.rendered
            if (
                is_new
                and isinstance(record, Record)
                and output.flavour not in (None, record.flavour)
            ):
                waiting.setdefault(_target_of(hit), {})[record] = hit
        for target, some in waiting.items():
            try:
                done = render_all(list(some), output, self.options(target))
            except RecordError:
                continue
            except Exception:
                logger.exception("cannot convert the records of %s together", target)
                continue
            for hit, rendered in zip(some.values(), done, strict=True):
                self._keep(hit, output, rendered, target)

    def _render(self, hit: Hit, output: Output, target: str) -> Rendered:
        if isinstance(record := hit.content, TarjomanError):
            raise copy(record)  # or the cached error would keep this request's frames
        try:
            return render(record, output, self.options(target))
        except TarjomanError:
            raise
        except Exception as error:  # a fault of ours, which must cost only this record
            logger.exception("cannot write record %r of %s", record.identifier, target)
            raise RecordError(f"the record cannot be written as {output.format}") from error

    def _keep(self, hit: Hit, output: Output, rendered: Rendered, target: str) -> tuple[bytes, str]:
        """Count what was done to the record, and leave the result with its hit."""
        record, (data, flavour, notes) = hit.content, rendered
        assert isinstance(record, Record)
        record.compact()
        destination = flavour if output.format in MARC_FORMATS else output.format
        if destination != record.flavour:
            self._metrics.converted(record.flavour, destination.removeprefix("srw_"))
        if notes:
            self._metrics.noted(target, record.flavour, notes)
        if hit.rendered is None or len(hit.rendered) >= MOST_FORMS_KEPT:
            hit.rendered = {}
        found = hit.rendered[output] = data, flavour
        return found


def _target_of(hit: Hit) -> str:
    return hit.sources[0].target if hit.sources else ""
