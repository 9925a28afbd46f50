"""The work behind each view of a search: its results, a record, a comparison and a download."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from aiohttp import web
from multidict import MultiMapping

from adapters.catalog import Facet, FacetRequest, Hit
from adapters.service import Database, Exchange, Reader
from crosswalks.errors import RecordError, TargetError, TarjomanError
from crosswalks.options import Output
from crosswalks.query.tree import Query
from crosswalks.record import FLAVOURS, MARC21, UNIMARC, Record
from crosswalks.render import prepare
from gateway.web import display, downloads, labels
from gateway.web.comparison import compare
from gateway.web.form import Form, Reference, position
from gateway.web.language import N_, FormError
from gateway.web.listing import PAGE, page_start
from gateway.web.messages import http_status
from gateway.web.results import Located, Results, holders_hits

_FACETS = [FacetRequest(index, limit=20) for index in labels.FACETS]


class View(NamedTuple):
    """A page that is yet to be rendered."""

    template: str
    variables: dict[str, Any]
    status: int = 200


class Row(NamedTuple):
    n: int
    hit: Hit
    description: display.Description

    @property
    def references(self) -> list[Reference]:
        """Each holder's record, the one that is described first."""
        hits = [each for each in holders_hits(self.hit) if isinstance(each.content, Record)]
        return [Reference.to(self.n, each) for each in hits]


class Search:
    """One request's search of one database."""

    _results: Results

    def __init__(
        self,
        database: Database,
        form: Form,
        query: Query,
        parameters: MultiMapping[str],
        exchange: Exchange,
        is_ranked: bool,
    ) -> None:
        """`is_ranked` says that the database ranks a search which names no order."""
        self._is_ranked = is_ranked and not query.sort
        self._database, self._form, self._query = database, form, query
        self._parameters, self._exchange = parameters, exchange
        self._picks = picks_of(parameters)

    async def answer(self, view: str, reader: Reader) -> View | web.Response:
        is_one = view in ("record", "download")
        page = (self._position("n") - 1, 1) if is_one else (self._position("start") - 1, PAGE)
        id = self._parameters.get("result", "")
        with self._database.deadline():
            self._results = await Results.open(
                self._database, self._query, self._form.catalogue, id, page, reader
            )
            found = self._results.found
            self._exchange.hits, self._exchange.reports = found.count, found.reports
            views: dict[str, Callable[[], Awaitable[View | web.Response]]] = {
                "record": self._record,
                "download": self._download,
                "compare": self._compare,
                "save": self._save,
            }
            answer = await views.get(view, self._list)()
        if isinstance(answer, View):
            shared = {"found": found, "reports": self._results.reports, "picks": self._picks}
            answer.variables.update(shared, searched_again=id not in ("", found.id))
        return answer

    async def _list(self, problem: FormError | None = None) -> View:
        listing, count = self._results.listing, self._results.found.count
        start = self._position("start")
        if start > max(count, 1) and "result" not in self._parameters:
            message = N_("The search finds {count} records, so none is at {start}.")
            raise FormError(message, count=count, start=start)
        if start > listing.count:
            start = page_start(listing.count)
        entries = listing.page(start)
        hits = await self._results.hits(n for entry in entries for n in entry)
        rows = [[await self._row(n, hits[n]) for n in entry] for entry in entries]
        self._exchange.records = sum(isinstance(hit.content, Record) for hit in hits.values())
        self._exchange.surrogates = len(hits) - self._exchange.records
        here = [each for entry in rows for row in entry for each in row.references[:1]]
        if (tick := self._parameters.get("tick")) == "none":
            self._picks = []
        elif tick == "page":
            self._picks = list(dict.fromkeys([*self._picks, *here]))[: downloads.MOST_RECORDS]
        facets, remark = await self._facets()
        variables = {
            "entries": rows,
            "start": start,
            "listing": listing,
            "picks_elsewhere": [pick for pick in self._picks if pick not in here],
            "order": self._form.sort or ("relevance" if self._is_ranked else ""),
            "facets": facets,
            "facets_remark": remark,
            "formats": downloads.formats(self._database),
            "problem": problem,
        }
        return View("results", variables, 400 if problem else 200)

    async def _facets(self) -> tuple[list[Facet], str]:
        """Return the facets that would narrow the result. The hits are shown even if these fail."""
        found = self._results.found
        if found.count > 1:
            with contextlib.suppress(TarjomanError):
                facets, remark = await found.facets(_FACETS)
                useful = [
                    facet
                    for facet in facets
                    if any(value.hits < found.count for value in facet.values)
                ]
                return useful, remark
        return [], ""

    async def _record(self) -> View:
        """One holder's record beside its conversion. Next and previous lead past a missing one."""
        try:
            located = await self._linked()
        except (RecordError, TargetError) as error:
            self._exchange.error = error
            variables = self._neighbours(self._position("n")) | {"problem": error}
            return View("record", variables, http_status(error))
        record, options = located.record, display.options_of(self._database, located.hit)
        flavour = self._flavour(self._database.flavour)
        if flavour == record.flavour and "to" not in self._parameters:
            flavour = UNIMARC if flavour == MARC21 else MARC21
        shown = self._neighbours(located.n) | {
            "here": located.reference,
            "row": await self._row(located.n, located.merged),
            "description": display.describe(self._database, located.hit),
            "source": prepare(record, record.flavour, options),
            "to": flavour,
        }
        try:
            shown["converted"] = prepare(record, flavour, options)
            shown["card"] = self._database.render(located.hit, Output("isbd"))[0].decode()
        except TarjomanError as error:
            shown["problem"] = error
        shown["formats"] = downloads.formats(self._database, record, "converted" in shown)
        return View("record", shown)

    def _neighbours(self, n: int) -> dict[str, Any]:
        listing = self._results.listing
        place = listing.place_of(n)
        return {
            "place": place,
            "previous": listing.position_at(place - 1),
            "next": listing.position_at(place + 1),
            "start": listing.page_with(n),
            "asked_flavour": self._parameters.get("to"),
        }

    async def _compare(self) -> View:
        """Two records in one flavour: their own if they share it, or else the database's."""
        references = picks_of(self._parameters, "pair") or self._picks
        if len(references) != 2:
            return await self._list(FormError(N_("Tick exactly two records to compare them.")))
        pair = [await self._results.locate(each) for each in references]
        own = {each.record.flavour for each in pair}
        flavour = self._flavour(own.pop() if len(own) == 1 else self._database.flavour)
        records = [
            prepare(each.record, flavour, display.options_of(self._database, each.hit))
            for each in pair
        ]
        self._exchange.records = len(pair)
        variables = {
            "sides": [(each, display.describe(self._database, each.hit)) for each in pair],
            "rows": compare(*records),
            "formats": downloads.formats(self._database),
            "to": flavour,
            "start": self._results.listing.page_with(pair[0].n),
        }
        return View("compare", variables)

    async def _download(self) -> web.Response:
        download = downloads.Download(self._database, self._parameters.get("format", ""))
        located = await self._linked()
        return download.of_one(await download.write(located.hit), located.reference.control_number)

    async def _save(self) -> View | web.Response:
        """The ticked records as one file, or else a page that names those which it would lack."""
        if not self._picks:
            return await self._list(FormError(N_("Tick the records that you want first.")))
        download = downloads.Download(self._database, self._parameters.get("format", ""))
        await self._results.hits(pick.n for pick in self._picks)
        written: dict[Reference, bytes] = {}
        failed: list[tuple[Reference, display.Description | None, TarjomanError]] = []
        for pick in sorted(self._picks, key=lambda pick: pick.n):
            await asyncio.sleep(0)
            located = None
            try:
                located = await self._results.locate(pick)
                written[located.reference] = await download.write(located.hit)
            except TarjomanError as error:
                described = display.describe(self._database, located.hit) if located else None
                failed.append((pick, described, error))
        if failed:
            self._exchange.surrogates = len(failed)
            return View("incomplete", {"failed": failed, "rest": list(written)}, 409)
        self._exchange.records = len(written)
        return download.of_many(list(written.values()))

    async def _linked(self) -> Located:
        get = self._parameters.get
        located = await self._results.locate(
            Reference(self._position("n"), get("holder"), get("id"))
        )
        self._exchange.records = 1
        return located

    async def _row(self, n: int, hit: Hit) -> Row:
        await asyncio.sleep(0)
        return Row(n, hit, display.describe(self._database, hit))

    def _flavour(self, default: str) -> str:
        flavour = self._parameters.get("to") or default
        if flavour not in FLAVOURS and flavour != default:
            raise FormError(N_("There is no flavour of MARC called {name}."), name=flavour[:40])
        return flavour

    def _position(self, name: str) -> int:
        return position(self._parameters.get(name, "1"), name)


def picks_of(parameters: MultiMapping[str], name: str = "pick") -> list[Reference]:
    """Return the ticked records, or raise `FormError`."""
    texts = dict.fromkeys(parameters.getall(name, ()))
    if len(texts) > downloads.MOST_RECORDS:
        message = N_("One file can have at most {count} records. Tick fewer.")
        raise FormError(message, count=downloads.MOST_RECORDS)
    return list(map(Reference.parse, texts))
