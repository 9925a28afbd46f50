import asyncio

import pytest

from adapters.z3950 import oids
from adapters.z3950.apdu import Tag
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.records import Page, encode_record, encode_surrogate
from crosswalks import errors
from crosswalks.formats import iso2709
from crosswalks.options import Output
from crosswalks.render import render
from tests.support.z3950 import book
from tests.support.z3950_targets import (
    QUERY,
    client_of,
    found,
    ids,
    on_present,
    presented,
    records,
    refused,
    sound,
)


async def test_the_syntax_that_works_is_found_and_kept():
    xml = render(book(1), Output("marcxml")).data

    def reply(request):
        if request.form.syntax == oids.USMARC:
            return Page([encode_record("db", oids.SUTRS, b"A card")])
        if request.form.syntax != oids.XML:
            return Page(diagnostics=[Diagnostic(239)])
        return Page([encode_record("db", oids.XML, b"<collection>%b</collection>" % xml)])

    async with client_of(on_present(reply)) as (catalog, target):
        results = await catalog.search(QUERY)
        assert [ids(await results.fetch(0, 1)) for _ in range(5)] == [["b1"]] * 5
        assert len(target.asked(Tag.PRESENT)) == 3 * 4 + 2


async def test_one_record_with_no_syntax_at_all_does_not_spoil_the_choice():
    def reply(request):
        if request.start == 1 or request.form.syntax != oids.USMARC:
            return Page([encode_surrogate("db", Diagnostic(238), 3)])
        return records(request.start, 1)

    async with client_of(on_present(reply)) as (catalog, _):
        results = await catalog.search(QUERY)
        assert isinstance((await results.fetch(0, 1))[0].content, errors.NotConvertible)
        assert ids(await results.fetch(1, 1)) == ["b2"]


@pytest.mark.parametrize("fails_the_search", [False, True])
@pytest.mark.parametrize("size", [0, 2])
async def test_concurrent_searches_all_find_the_only_syntax(size, fails_the_search):
    def answer(tag, fields):
        if fields[104] == oids.UNIMARC:
            return sound(tag, fields)
        page = Page(diagnostics=[Diagnostic(239)])
        if tag == Tag.PRESENT:
            return presented(page)
        return refused(239) if fails_the_search else found(20, page if size else None)

    async def first_page(catalog):
        return ids(await (await catalog.search(QUERY, 0, size)).fetch(0, 2))

    async with client_of(answer, connections=3) as (catalog, target):
        assert await asyncio.gather(*map(first_page, [catalog] * 9)) == [["b1", "b2"]] * 9
        target.requests.clear()
        await first_page(catalog)
    assert {fields[104] for _, fields in target.requests} == {oids.UNIMARC}


@pytest.mark.parametrize(
    ("syntax", "data", "first"),
    [
        (oids.XML, b"<book><title>Not MARC</title></book>", ""),
        (oids.UNIMARC, iso2709.write(book(1)), "b1"),
    ],
    ids=["Dublin Core", "UNIMARC"],
)
async def test_one_odd_record_does_not_choose_the_syntax_of_the_rest(syntax, data, first):
    def reply(request):
        if request.form.syntax == syntax:
            return Page([encode_record("db", syntax, data)])
        if request.form.syntax == oids.USMARC and request.start > 1:
            return records(request.start, 1)
        return Page([encode_surrogate("db", Diagnostic(238), 3)])

    async with client_of(on_present(reply)) as (catalog, _):
        results = await catalog.search(QUERY)
        assert ids(await results.fetch(0, 1) + await results.fetch(1, 1)) == [first, "b2"]


async def test_a_syntax_that_is_set_is_the_only_one_asked_for():
    refusal = Page(diagnostics=[Diagnostic(239)])
    async with client_of(on_present(lambda _: refusal), syntax="RUSMARC") as (catalog, target):
        with pytest.raises(errors.TargetError, match="unsupported record syntax"):
            await (await catalog.search(QUERY)).fetch(0, 1)
    assert {fields[104] for fields in target.asked(Tag.PRESENT)} == {oids.RUSMARC}
