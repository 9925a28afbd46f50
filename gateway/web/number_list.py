"""A pasted list of numbers: a report on each, and then one file of the records that were found.

The gateway keeps nothing between the two. The report's form sends the list again with the ticked
records, which are looked up again, as a rule in the cache. If one of them cannot be had any more,
the visitor gets a new report in place of a file that lacks it.
"""

import asyncio
import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aiohttp import web
from multidict import MultiMapping

from adapters.catalog import TargetReport
from adapters.service import Database, Exchange
from crosswalks.errors import TarjomanError, TooBusy
from gateway.databases.gateway import Gateway
from gateway.lookup.finding import Outcome, look_up
from gateway.lookup.lists import Entry, entries_of_text
from gateway.web import display, downloads
from gateway.web.form import Reference
from gateway.web.language import N_, FormError
from gateway.web.views import View, picks_of

MOST_CHARACTERS = 100_000
REPORT_SECONDS = 25
DOWNLOAD_SECONDS = 50
"""Longer, so that what a report found can be had again; and less than a proxy's usual 60."""
_AT_ONCE = 4
_RATE_PAUSE_SECONDS = 0.05
_NOT_REACHED = Outcome("unknown", note="time ran out before this number was looked up")


class Row(NamedTuple):
    entry: Entry
    outcome: Outcome
    reference: Reference | None = None
    """If a record was found. Its position is the entry's in the list."""
    description: display.Description | None = None
    repeats: int | None = None
    """The line of an earlier entry that found the same record."""
    error: TarjomanError | None = None
    """Why the record cannot be written in the format that was asked for."""

    @property
    def to_try_again(self) -> str:
        """Without its column's heading, an LCCN or an OCLC number could be read as another kind."""
        numbers = self.entry.numbers
        if len(numbers) == 1 and numbers[0].kind in ("lccn", "oclc"):
            return f"{numbers[0].kind.upper()} {numbers[0].value}"
        return self.entry.text

    @property
    def failures(self) -> list[TargetReport]:
        """The targets that gave no answer for this number."""
        return [each for each in self.outcome.reports if each.name and each.status != "ok"]

    @property
    def note(self) -> str:
        """The outcome's note, without what `failures` tell."""
        if self.failures and self.outcome.status == "unknown":
            return ""
        note = self.outcome.note
        for failure in self.failures:
            note = note.replace(f"{failure.name}: {failure.message}", "")
        return note.strip("; ")


class NumberList:
    def __init__(
        self, gateway: Gateway, database: Database, fields: MultiMapping[str], exchange: Exchange
    ) -> None:
        self._gateway, self._database = gateway, database
        self._fields, self._exchange = fields, exchange
        self._outcomes: dict[int, Outcome] = {}
        self._errors: dict[int, TarjomanError] = {}
        self._is_paid = True  # admitting the request has paid for one search

    async def answer(self) -> View | web.Response:
        """Raises `TarjomanError`."""
        entries = await _entries(self._fields.get("numbers", ""))
        picks = [pick for pick in picks_of(self._fields) if pick.n <= len(entries)]
        problem = None
        if "download" in self._fields and picks:
            if response := await self._download(entries, picks):
                return response
            problem = FormError(
                N_("No file was made, because a ticked record cannot be had. Check the list below.")
            )
        else:
            await self._look_up(entries, range(1, len(entries) + 1), REPORT_SECONDS)
            if "download" in self._fields:
                problem = FormError(N_("Tick the records that you want first."))
        rows = await self._rows(entries)
        self._exchange.hits = sum(row.reference is not None for row in rows)
        variables = {
            "rows": rows,
            "formats": downloads.formats(self._database),
            "problem": problem,
            "ticked": {pick.n for pick in picks},
        }
        return View("list", variables, 409 if problem else 200)

    async def _download(self, entries: list[Entry], picks: list[Reference]) -> web.Response | None:
        download = downloads.Download(self._database, self._fields.get("format", ""))
        end = asyncio.get_running_loop().time() + DOWNLOAD_SECONDS
        await self._look_up(entries, [pick.n for pick in picks], DOWNLOAD_SECONDS)
        written = []
        for pick in sorted(picks, key=lambda pick: pick.n):
            hit = self._outcomes.get(pick.n, _NOT_REACHED).hit
            if hit is not None and pick.names(hit):
                try:
                    written.append(await download.write(hit))
                except TarjomanError as error:
                    self._errors[pick.n] = error
        if len(written) == len(picks):
            self._exchange.records = len(written)
            return download.of_many(written)
        rest = [n for n in range(1, len(entries) + 1) if n not in self._outcomes]
        await self._look_up(entries, rest, end - asyncio.get_running_loop().time())
        return None

    async def _look_up(self, entries: list[Entry], wanted: Sequence[int], seconds: float) -> None:
        """Fill in the outcomes, in the list's order, for as long as there is time."""
        prefer_fullest = self._gateway.settings.databases[self._database.name].prefer == "fullest"

        async def work(queue: Iterator[int]) -> None:
            for n in queue:
                if entries[n - 1].numbers:
                    await self._wait_for_rate()
                catalog = self._database.catalog
                self._outcomes[n] = await look_up(catalog, entries[n - 1], prefer_fullest)
                await asyncio.sleep(0)

        # An invalid entry needs no search, so it is named as such even if time runs out.
        queue = iter(sorted(wanted, key=lambda n: bool(entries[n - 1].numbers)))
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds), asyncio.TaskGroup() as workers:
                for _ in range(_AT_ONCE):
                    workers.create_task(work(queue))

    async def _wait_for_rate(self) -> None:
        """Each number counts as one request of the client's."""
        while not self._is_paid:
            try:
                self._gateway.access.charge(self._exchange.caller)
                return
            except TooBusy:
                await asyncio.sleep(_RATE_PAUSE_SECONDS)
        self._is_paid = False

    async def _rows(self, entries: list[Entry]) -> list[Row]:
        rows = []
        first_lines: dict[object, int] = {}
        for n, entry in enumerate(entries, 1):
            outcome = self._outcomes.get(n, _NOT_REACHED)
            if (hit := outcome.hit) is None:
                rows.append(Row(entry, outcome))
                continue
            description = display.describe(self._database, hit)
            reference = Reference.to(n, hit)
            repeats = first_lines.get(key := (reference.holder, reference.id))
            rows.append(Row(entry, outcome, reference, description, repeats, self._errors.get(n)))
            first_lines.setdefault(key, entry.line)
            await asyncio.sleep(0)
        return rows


async def _entries(text: str) -> list[Entry]:
    entries = None
    if len(text) <= MOST_CHARACTERS:
        entries = await asyncio.to_thread(entries_of_text, text)
    if entries is None or len(entries) > downloads.MOST_RECORDS:
        message = N_("The page takes {count} numbers at a time. Split the list.")
        raise FormError(message, count=downloads.MOST_RECORDS)
    if not entries:
        raise FormError(N_("The list has no numbers. Paste one on each line."))
    return entries
