"""Scripted Z39.50 targets, and our client connected to one."""

import contextlib

from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu import Tag, frame
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.records import Page, encode_record
from adapters.z3950.apdu.search import (
    PresentRequest,
    SearchRequest,
    SetStatus,
    present_response,
    search_response,
)
from adapters.z3950.client import Z3950Catalog
from crosswalks.formats import iso2709
from crosswalks.query.tree import Query, Term
from tests.support.z3950 import Scripted, book

QUERY = Query(Term("title", "x"))


def records(start, number):
    numbers = range(start, min(start + number, 21))
    return Page([encode_record("db", oids.USMARC, iso2709.write(book(each))) for each in numbers])


def found(hits=20, page=None, status=None):
    return frame(search_response(3, hits, status, page or Page(), []))


def refused(code, addinfo=""):
    return found(0, Page(diagnostics=[Diagnostic(code, addinfo)]), SetStatus.NONE)


def presented(page):
    return frame(present_response(3, page, 0))


def sound(tag, fields):
    if tag == Tag.SEARCH:
        return found(20, records(1, SearchRequest.decode(fields).wanted(20)[0]))
    request = PresentRequest.decode(fields)
    return presented(records(request.start, request.number))


def on_present(reply):
    """A target with no piggyback, whose `reply(request)` gives a Page."""
    return lambda tag, fields: (
        found() if tag == Tag.SEARCH else presented(reply(PresentRequest.decode(fields)))
    )


@contextlib.asynccontextmanager
async def client_of(answer, **settings):
    async with Scripted(answer) as target:
        catalog = Z3950Catalog(Target("far", target.url, **{"timeout": 60, **settings}))
        try:
            yield catalog, target
        finally:
            await catalog.close()


def ids(hits):
    return [hit.sources[0].id for hit in hits]
