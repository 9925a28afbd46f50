import asyncio
import socket
import ssl
import subprocess

import pytest

from adapters.opac.holdings import Holding
from adapters.target import Target
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Tag, frame
from adapters.z3950.apdu.common import Close, Diagnostic
from adapters.z3950.apdu.init import InitRequest, InitResponse, Login, Terms
from adapters.z3950.apdu.opac import encode_opac
from adapters.z3950.apdu.records import Page, encode_record, encode_surrogate
from adapters.z3950.apdu.search import (
    SearchRequest,
    SetStatus,
)
from adapters.z3950.client import Z3950Catalog
from crosswalks import errors
from crosswalks.formats import iso2709
from crosswalks.limits import Limits
from crosswalks.query.tree import Query, Term
from tests.support.records import lines
from tests.support.shared import need
from tests.support.z3950 import Shelf, book, published, until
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


async def test_one_trip_brings_the_first_page_and_the_connection_is_kept():
    async with client_of(sound) as (catalog, target):
        for _ in range(2):
            results = await catalog.search(QUERY, 0, 3)
            assert ids(await results.fetch(0, 3)) == ["b1", "b2", "b3"]
        assert ids(await results.fetch(18, 9)) == ["b19", "b20"]
        assert [tag for tag, _ in target.requests] == [
            Tag.INIT,
            Tag.SEARCH,
            Tag.SEARCH,
            Tag.PRESENT,
        ]
        assert catalog.pool_use() == (0, 1)


async def test_one_record_for_each_present():
    async with client_of(sound, page_size=1, piggyback=False) as (catalog, target):
        assert ids(await (await catalog.search(QUERY, 0, 9)).fetch(0, 9)) == ["b1"]
        assert SearchRequest.decode(target.asked(Tag.SEARCH)[0]).most_wanted == 0


async def test_a_search_is_repeated_once_a_later_one_has_replaced_its_result_set():
    async with client_of(sound) as (catalog, target):
        first = await catalog.search(QUERY)
        await catalog.search(Query(Term("title", "y")))
        assert ids(await first.fetch(4, 1) + await first.fetch(5, 1)) == ["b5", "b6"]
        queries = [fields[21] for fields in target.asked(Tag.SEARCH)]
        assert (len(queries), queries[0]) == (3, queries[2])


async def test_the_cap_on_connections_holds():
    async with client_of(sound, connections=3) as (catalog, target):
        answers = await asyncio.gather(*[catalog.search(QUERY) for _ in range(30)])
        pages = await asyncio.gather(*[each.fetch(at % 20, 1) for at, each in enumerate(answers)])
        assert [ids(page) for page in pages] == [[f"b{at % 20 + 1}"] for at in range(30)]
        assert len(target.wires) == 3


@pytest.mark.parametrize("farewell", [None, frame(Close(7).encode())], ids=["dropped", "closed"])
async def test_a_stale_connection_is_retried_once_without_an_error(farewell):
    replies = iter([found(), farewell, found(), farewell, farewell])
    async with client_of(lambda *_: next(replies)) as (catalog, target):
        assert [(await catalog.search(QUERY)).count for _ in range(2)] == [20, 20]
        with pytest.raises(errors.TargetUnreachable):
            await catalog.search(QUERY)
        assert len(target.wires) == 3


async def test_a_close_on_an_idle_connection_takes_it_from_the_pool():
    async with client_of(sound) as (catalog, target):
        results = await catalog.search(QUERY)
        target.wires[0].writer.write(frame(Close(7).encode()))
        await until(lambda: catalog.pool_use() == (0, 0))
        assert ids(await results.fetch(2, 1)) == ["b3"]


async def test_a_hung_target_also_times_out_queued_requests():
    async with client_of(lambda *_: b"", timeout=0.1, connections=1) as (catalog, _):
        searches = [catalog.search(QUERY) for _ in range(3)]
        failures = await asyncio.gather(*searches, return_exceptions=True)
        assert {type(each) for each in failures} == {errors.TargetTimeout}
        assert catalog.pool_use() == (0, 0)


async def test_cancelling_drops_the_connection_that_awaits_a_reply():
    async with client_of(lambda *_: b"") as (catalog, target):
        task = asyncio.create_task(catalog.search(QUERY))
        await until(lambda: target.asked(Tag.SEARCH))
        task.cancel()
        await until(lambda: not target.open)
        assert catalog.pool_use() == (0, 0)


async def test_a_refused_connection():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        catalog = Z3950Catalog(Target("far", f"z3950://127.0.0.1:{unheard.getsockname()[1]}/db"))
        with pytest.raises(errors.TargetUnreachable, match="connection refused"):
            await catalog.search(QUERY)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (b"<html>Service unavailable</html>", "not Z39.50"),
        (bytes.fromhex("b7847fffffff"), "limits.reply_bytes"),
        (b"\xb7\x80" + b"\xa0\x80" * 100, "levels"),
        (ber.constructed(Tag.SEARCH_RESPONSE), "missing"),
        (presented(Page()), r"message \[25\]"),
        (found(-1), "-1 hits"),
        (found(0, status=SetStatus.NONE), "no diagnostic"),
        (found(0, Page(diagnostics=[Diagnostic(2, "backend")])), "Bib-1 2: backend"),
        (refused(235, "db"), "no such database"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
async def test_a_failure_never_looks_like_no_hits(reply, words):
    async with client_of(lambda *_: reply, limits=Limits(reply_bytes=9999)) as (catalog, _):
        with pytest.raises(errors.TargetError, match=words):
            await catalog.search(QUERY, 0, 5)
        assert catalog.pool_use() == (0, 0)


@pytest.mark.parametrize(
    ("code", "error", "sru"),
    [
        (114, errors.UnsupportedIndex, 16),
        (117, errors.UnsupportedRelation, 19),
        (120, errors.Unsupported, 28),
        (108, errors.QueryError, 10),
        (6, errors.LimitExceeded, 38),
    ],
)
async def test_a_bad_query_is_not_the_targets_failure(code, error, sru):
    async with client_of(lambda *_: refused(code, "4")) as (catalog, _):
        with pytest.raises(error) as caught:
            await catalog.search(QUERY)
        assert (caught.value.bib1, caught.value.sru, catalog.pool_use()) == (code, sru, (0, 1))
        assert caught.value.detail == ("dc.title" if code == 114 else "4")


@pytest.mark.parametrize(
    "reply",
    [
        found(20, Page(diagnostics=[Diagnostic(33)]), SetStatus.SUBSET),
        ber.constructed(Tag.SEARCH_RESPONSE, *map(ber.integer, (23, 22, 26), (20, True, 1))),
    ],
    ids=["as the standard says it", "as YAZ says it"],
)
async def test_a_subset_is_not_an_exact_count(reply):
    async with client_of(lambda *_: reply) as (catalog, _):
        results = await catalog.search(QUERY)
    assert (results.count, results.exact) == (20, False)


async def test_a_target_that_refuses_piggyback_is_not_asked_for_it_again():
    def answer(tag, fields):
        return refused(1005) if fields.number(15, 0) else sound(tag, fields)

    async with client_of(answer) as (catalog, target):
        for _ in range(2):
            assert ids(await (await catalog.search(QUERY, 0, 2)).fetch(0, 2)) == ["b1", "b2"]
        assert [fields.number(15, 0) for fields in target.asked(Tag.SEARCH)] == [2, 0, 0]


@pytest.mark.parametrize("code", [12, 13, 15, 1028])
async def test_a_search_refused_for_its_piggyback_is_repeated_without_it(code):
    def answer(tag, fields):
        return refused(code) if fields.number(15, 0) else sound(tag, fields)

    async with client_of(answer) as (catalog, _):
        assert ids(await (await catalog.search(QUERY, 0, 2)).fetch(0, 2)) == ["b1", "b2"]


async def test_each_bad_record_costs_only_itself():
    opac = encode_opac(
        (oids.USMARC, iso2709.write(book(4))), [Holding(nuc_code="XX", call_number="PQ1")]
    )
    page = [
        encode_surrogate("db", Diagnostic(17), 3),
        encode_record("db", oids.USMARC, b"not a record"),
        ber.constructed(ber.SEQUENCE),
        encode_record("db", oids.OPAC, opac),
        *records(5, 9).records,
    ]
    async with client_of(on_present(lambda _: Page(page))) as (catalog, _):
        contents = [hit.content for hit in await (await catalog.search(QUERY)).fetch(0, 5)]
    assert [each.bib1 for each in contents[:3]] == [17, 14, 14]
    assert lines(contents[3], "001", "852") == ["001 b4", "852 ##$aXX$hPQ1"]
    assert len(contents) == 5


async def test_a_failed_page_is_retried_with_its_first_record_alone():
    def reply(request):
        if request.start <= 2 < request.start + request.number:
            return Page(diagnostics=[Diagnostic(14)])
        return records(request.start, request.number)

    async with client_of(on_present(reply)) as (catalog, _):
        results, hits = await catalog.search(QUERY), []
        while len(hits) < 4:
            hits += await results.fetch(len(hits), 4 - len(hits))
    assert ids(hits) == ["b1", "", "b3", "b4"]


async def test_a_record_over_the_message_size_is_fetched_alone():
    def reply(request):
        page = list(records(request.start, request.number).records)
        for large in (2, 4):
            if 0 <= large - request.start < len(page) and (large == 4 or request.number > 1):
                page[large - request.start] = encode_surrogate("db", Diagnostic(16), 3)
        return Page(page)

    async with client_of(on_present(reply)) as (catalog, _):
        results, hits = await catalog.search(QUERY), []
        while len(hits) < 5:
            hits += await results.fetch(len(hits), 5 - len(hits))
    assert ids(hits) == ["b1", "b2", "b3", "", "b5"]


@pytest.mark.parametrize("page", [Page(), Page(diagnostics=[Diagnostic(27)])])
async def test_records_that_do_not_come_are_tried_once_on_a_new_connection(page):
    async with client_of(on_present(lambda _: page)) as (catalog, target):
        with pytest.raises(errors.TargetError):
            await (await catalog.search(QUERY)).fetch(0, 1)
        assert len(target.wires) == 2


async def test_a_scan_entry_with_no_term_is_the_targets_fault():
    reply = bytes.fromhex("bf241c830100840100850101860101a70ea10ca10a9f230161800141820101")
    async with client_of(lambda *_: reply) as (catalog, _):
        with pytest.raises(errors.TargetError, match="no readable term"):
            await catalog.scan(Term("title", "a"), 0, 1)


async def test_a_target_without_scan_is_not_sent_one():
    async with client_of(sound) as (catalog, target):
        target.greeting = frame(InitResponse(Terms(2, frozenset({0, 1}), 1, 1), True).encode())
        with pytest.raises(errors.Unsupported, match="cannot scan"):
            await catalog.scan(Term("title", "a"), 0, 1)
        assert not target.asked(Tag.SCAN)


async def test_login_negotiation_and_the_character_set_of_terms():
    settings = {"user": "u", "group": "g", "password": "p", "negotiate_charset": True}
    async with client_of(sound, query_charset="windows-1256", **settings) as (catalog, target):
        await catalog.search(Query(Term("title", "حافظ")))
        with pytest.raises(errors.Unsupported, match="windows-1256"):
            await catalog.search(Query(Term("title", "мир")))
    request = InitRequest.decode(target.asked(Tag.INIT)[0])
    assert (request.login, request.charsets.names) == (Login("u", "p", "g"), ["WINDOWS-1256"])
    assert repr("حافظ".encode("cp1256")) in repr(target.asked(Tag.SEARCH))


async def test_a_login_may_be_in_the_url():
    async with published(shelf := Shelf()) as port:
        catalog = Z3950Catalog(Target("far", f"z3950://u:p%40ss@127.0.0.1:{port}/db", timeout=60))
        await catalog.search(QUERY)
        await catalog.close()
    assert shelf.logins == [("u", "p@ss")]


async def test_a_refused_login_never_shows_the_password():
    refusal = InitResponse(Terms(3, frozenset(), 1, 1), False, None, Diagnostic(1011, "u/hunter2"))
    async with client_of(sound, user="u", password="hunter2") as (catalog, target):
        target.greeting = frame(refusal.encode())
        with pytest.raises(errors.TargetError, match=r"refused the login.*u/\*\*\*"):
            await catalog.search(QUERY)


async def test_tls_is_verified(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    options = "req -x509 -newkey ed25519 -nodes -subj /CN=t -addext subjectAltName=IP:127.0.0.1"
    command = [need("openssl", "openssl"), *options.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    async with published(Shelf(), ssl=context) as port:
        url = f"z3950s://127.0.0.1:{port}/db"
        trusting = Z3950Catalog(Target("far", url, timeout=60, ca_file=str(certificate)))
        assert (await trusting.search(QUERY)).count == 12
        await trusting.close()
        with pytest.raises(errors.TargetUnreachable, match="certificate"):
            await Z3950Catalog(Target("far", url, timeout=60)).search(QUERY)


async def test_too_many_holdings_fail_only_their_record():
    opac = encode_opac((oids.USMARC, iso2709.write(book(1))), [Holding()] * 6001)
    page = Page([encode_record("db", oids.OPAC, opac), *records(2, 1).records])
    async with client_of(lambda *_: found(20, page)) as (catalog, _):
        first, second = await (await catalog.search(QUERY, 0, 2)).fetch(0, 2)
    assert "over 6000 holdings" in str(first.content)
    assert ids([second]) == ["b2"]


async def test_a_reply_of_very_many_elements_does_not_block_the_loop(monkeypatch):
    turns, at_each_call = 0, []
    read_on = ber.Decoder.next

    def watched(decoder, *most):
        message = read_on(decoder, *most)
        if decoder.is_behind:
            at_each_call.append(turns)
        return message

    monkeypatch.setattr(ber.Decoder, "next", watched)
    flooded = Page([*records(1, 3).records, b"\x30\x00" * 20_000])
    async with client_of(lambda *_: found(20, flooded)) as (catalog, target):
        for _ in range(2):
            search = asyncio.create_task(catalog.search(QUERY, 0, 3))
            while not search.done():
                turns += 1
                await asyncio.sleep(0)
            assert ids(await search.result().fetch(0, 3)) == ["b1", "b2", "b3"]
        assert [tag for tag, _ in target.requests] == [Tag.INIT, Tag.SEARCH, Tag.SEARCH]
    assert len(set(at_each_call)) == len(at_each_call) > 10
