import html

import pytest
from aiohttp import web
from lxml import etree

from adapters.catalog import ScanEntry, Source
from adapters.sru.document import MOST_NODES
from adapters.target import ESTIMATED_COUNT
from crosswalks.errors import (
    NotConvertible,
    RecordError,
    RequestError,
    TargetError,
    Unsupported,
    UnsupportedIndex,
)
from crosswalks.query import cql
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record
from tests.support.sru import connected, diagnostic, marcxml, scripted, search_response

FISH = cql.parse("title=fish")


async def paged(request, count=7):
    start, size = int(request.query["startRecord"]), int(request.query["maximumRecords"])
    if start > count:
        return search_response(None, diagnostics=diagnostic(61))
    positions = range(start, min(start + size, count + 1))
    return search_response(count, {at: marcxml(at) for at in positions})


def identifiers(hits):
    return [hit.content.identifier if isinstance(hit.content, Record) else None for hit in hits]


async def test_the_first_page_comes_with_the_search():
    async with scripted(paged) as catalog:
        found = await catalog.search(FISH, 2, 3)
        hits = await found.fetch(2, 3)
    assert (found.count, identifiers(hits), len(catalog.seen)) == (7, ["3", "4", "5"], 1)
    assert hits[0].sources == (Source("t", "3"),)
    assert dict(catalog.seen[0].query) == {
        "version": "1.2",
        "operation": "searchRetrieve",
        "query": 'dc.title="fish"',
        "startRecord": "3",
        "maximumRecords": "3",
        "recordSchema": "marcxml",
    }


async def test_no_request_is_larger_than_the_page_size():
    async with scripted(paged, page_size=2) as catalog:
        found = await catalog.search(FISH, 0, 10)
        pages = [identifiers(await found.fetch(start, 10)) for start in (0, 2, 6, 7)]
    assert pages == [["1", "2"], ["3", "4"], ["7"], []]
    assert [request.query["maximumRecords"] for request in catalog.seen] == ["2", "2", "1"]


async def test_a_start_past_the_end_still_gives_the_count():
    async with scripted(paged) as catalog:
        assert (await catalog.search(FISH, 50, 10)).count == 7


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ({0: marcxml("a"), 1: marcxml("b")}, ["a", "b"]),
        ({1: marcxml("a"), 3: marcxml("c")}, ["a", None, "c"]),
        ({2: marcxml("b")}, [None, "b"]),
        ({9: marcxml("a"), 5: marcxml("b")}, ["a", "b"]),
        ({at: marcxml(at) for at in range(1, 9)}, ["1", "2", "3"]),
        ({1: html.escape('<?xml version="1.0" encoding="latin1"?>' + marcxml("é"))}, ["é"]),
        ({1: f"<![CDATA[{marcxml('a')}]]>"}, ["a"]),
        ({1: marcxml("a").replace("xmlns=", "x=")}, ["a"]),
        ({1: "", 2: "&lt;broken", 3: marcxml("c")}, [None, None, "c"]),
        ({1: diagnostic(64), 2: marcxml("b")}, [None, "b"]),
        ({1: marcxml("a", "esc\x1b&#x1B;&#27;"), 2: marcxml("b")}, ["a", "b"]),
    ],
    ids=range(11),
)
async def test_records_are_placed_by_their_record_position(records, expected):
    async with scripted(search_response(9, records)) as catalog:
        found = await catalog.search(FISH, 0, 3)
        assert identifiers(await found.fetch(0, 3)) == expected


async def test_positions_far_from_those_asked_for_are_ignored():
    async with scripted(search_response(23, {at: marcxml(at) for at in (21, 22)})) as catalog:
        assert identifiers(await (await catalog.search(FISH, 0, 50)).fetch(0, 50)) == ["21", "22"]
        assert (await catalog.search(FISH, 90, 5)).count == 23


async def test_a_reply_that_is_not_the_utf_8_it_claims():
    body = search_response(1, {1: marcxml("a", "Мир")}).encode("cp1251")
    async with scripted(body, charset="windows-1251") as catalog:
        (hit,) = await (await catalog.search(FISH, 0, 1)).fetch(0, 1)
    assert hit.content.first("245", "a") == "Мир"
    async with scripted(body) as catalog:
        (hit,) = await (await catalog.search(FISH, 0, 1)).fetch(0, 1)
    assert hit.content.first("245", "a") == "Мир"
    assert ("guessed", "charset") in [note[:2] for note in hit.content.notes]


@pytest.mark.parametrize(
    ("declared", "real", "text"),
    [
        ("ISO-8859-1", "utf-8", "Les Misérables à Noël"),
        ("windows-1251", "utf-8", "Война и мир"),
        ("UTF-8", "latin-1", "Les Misérables à Noël"),
        ("ISO-8859-1", "latin-1", "Les Misérables à Noël"),
        ("ISO-8859-1", "cp1252", "L’œuvre “complète”"),
        ("ISO-8859-1", "cp1251", "Война и мир в русской литературе"),
        ("UTF-8", "gb18030", "中国古代桥梁研究"),
    ],
)
async def test_a_reply_s_declared_set_is_only_a_label(declared, real, text):
    body = search_response(2, {1: marcxml("a", "Plain"), 2: marcxml("b", text)})
    async with scripted(f'<?xml version="1.0" encoding="{declared}"?>{body}'.encode(real)) as sru:
        plain, other = await (await sru.search(FISH, 0, 2)).fetch(0, 2)
    assert other.content.first("245", "a") == text
    assert not [note for note in plain.content.notes if note.tag == "charset"]


async def test_each_record_of_a_reply_has_its_own_set():
    texts = ["Été à Noël", "Été à Noël".encode().decode("latin-1"), "Война и мир"]
    body = search_response(3, {at: marcxml(at, text) for at, text in enumerate(texts, 1)}).encode()
    for data in (body, body.replace(texts[2].encode(), texts[2].encode("cp1251"))):
        async with scripted(data) as catalog:
            hits = await (await catalog.search(FISH, 0, 3)).fetch(0, 3)
        assert [hit.content.first("245", "a") for hit in hits] == [texts[0], texts[0], texts[2]]


async def test_a_reply_in_a_set_that_cannot_be_told_is_read_once_that_is_named(caplog):
    text = "ประวัติศาสตร์ของเมืองเชียงใหม่"
    body = search_response(2, {1: marcxml("a", text), 2: marcxml("b", "Plain")})
    data = f'<?xml version="1.0" encoding="ISO-8859-1"?>{body}'.encode("cp874")
    async with scripted(data) as catalog:
        refused, plain = await (await catalog.search(FISH, 0, 2)).fetch(0, 2)
    assert "cannot be told" in str(refused.content)
    assert "cannot be told" in caplog.text
    assert plain.content.first("245", "a") == "Plain"
    async with scripted(data, charset="cp874") as catalog:
        (hit,) = await (await catalog.search(FISH, 0, 1)).fetch(0, 1)
    assert hit.content.first("245", "a") == text


async def test_a_surrogate_keeps_its_meaning():
    async with scripted(search_response(2, {1: diagnostic(67), 2: diagnostic(65)})) as catalog:
        first, second = await (await catalog.search(FISH, 0, 2)).fetch(0, 2)
    assert isinstance(first.content, NotConvertible)
    assert (type(second.content), second.content.sru) == (RecordError, 65)


async def test_records_that_are_counted_but_never_sent():
    async with scripted(search_response(5)) as catalog:
        found = await catalog.search(FISH, 0, 3)
        assert found.count == 5
        with pytest.raises(TargetError, match="counted record 1 but did not send it"):
            await found.fetch(0, 3)


@pytest.mark.parametrize(
    ("prologue", "encoding"),
    [
        ("", "utf-8-sig"),
        ("", "utf-16"),
        ('<?xml version="1.0" encoding="windows-1251"?>', "cp1251"),
    ],
)
async def test_a_large_reply_is_read_whole(prologue, encoding):
    titles = {at: "Мир" * (30_000 if at == 2 else 100) for at in range(1, 501)}
    body = search_response(2000, {at: marcxml(at, title) for at, title in titles.items()})
    async with scripted((prologue + body).encode(encoding), page_size=1000) as catalog:
        hits = await (await catalog.search(FISH, 0, 499)).fetch(0, 499)
    assert identifiers(hits) == [str(at) for at in range(1, 500)]
    assert [hit.content.first("245", "a") for hit in hits] == list(titles.values())[:499]


async def test_a_large_reply_is_never_held_as_one_tree():
    """Together the records have more nodes than may be held at once."""
    padded = marcxml("a", "esc\x1b&#27;x") + "<a/>" * (MOST_NODES // 10)
    async with scripted(search_response(20, dict.fromkeys(range(1, 21), padded))) as catalog:
        hits = await (await catalog.search(FISH, 0, 20)).fetch(0, 20)
    assert [hit.content.first("245", "a") for hit in hits] == ["esc  x"] * 20


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (search_response(1, {1: "%s"}), "elements and attributes"),
        ("<rss>%s</rss>", "does not begin as an SRU response"),
        ('<!DOCTYPE a [<!ENTITY e "1">]>' + search_response(1, {1: "%s"}), "declares entities"),
    ],
    ids=["record", "other", "entities"],
)
async def test_a_reply_of_nothing_but_tags_is_refused(frame, cause):
    async with scripted(frame % ("<a/>" * 2 * MOST_NODES)) as catalog:
        with pytest.raises(TargetError, match=cause):
            await catalog.search(FISH, 0, 1)


async def test_a_target_that_ignores_start_record_never_gives_a_record_twice():
    async def first_page(request):
        size = min(int(request.query["maximumRecords"]), 5)
        return search_response(8, {at: marcxml(at) for at in range(1, size + 1)})

    async with scripted(first_page) as catalog:
        found = await catalog.search(FISH, 3, 3)
        assert identifiers(await found.fetch(3, 3)) == ["4", "5"]
        lost = await found.fetch(5, 9)
    assert ["ignores startRecord" in str(hit.content) for hit in lost] == [True] * 3


async def test_a_target_that_numbers_every_page_from_1_is_checked_once():
    async def renumbered(request):
        start, size = int(request.query["startRecord"]), int(request.query["maximumRecords"])
        return search_response(9, {at + 1: marcxml(start + at) for at in range(size)})

    async with scripted(renumbered) as catalog:
        found = await catalog.search(FISH)
        pages = [identifiers(await found.fetch(start, 2)) for start in (2, 4)]
    assert pages == [["3", "4"], ["5", "6"]]
    assert [request.query["startRecord"] for request in catalog.seen] == ["1", "3", "1", "5"]


@pytest.mark.parametrize(
    ("code", "kind", "sru"),
    [
        *[(code, Unsupported, code) for code in (10, 12, 19, 28, 32, 37, 39, 48, 60)],
        *[(code, UnsupportedIndex, 16) for code in (15, 16)],
        *[(code, TargetError, 2) for code in (1, 2, 3, 5, 59, 66, 235, 9999)],
    ],
)
async def test_a_diagnostic_blames_the_query_or_the_target(code, kind, sru):
    async with scripted(search_response(0, diagnostics=diagnostic(code, "why"))) as catalog:
        with pytest.raises(kind, match="why") as caught:
            await catalog.search(FISH, 0, 1)
    assert caught.value.sru == sru
    assert isinstance(caught.value, RequestError) == (kind is not TargetError)


async def test_a_diagnostic_counts_whatever_the_http_status():
    async def answer(request):
        return web.Response(status=400, text=search_response(0, diagnostics=diagnostic(16)))

    async with scripted(answer) as catalog:
        with pytest.raises(UnsupportedIndex):
            await catalog.search(FISH)


@pytest.mark.parametrize("code", [0, 61])
async def test_zero_hits_with_a_harmless_diagnostic(code):
    async with scripted(search_response(0, diagnostics=diagnostic(code))) as catalog:
        assert (await catalog.search(FISH, 0, 1)).count == 0


async def test_the_count_of_a_partial_result_is_a_minimum():
    async with scripted(search_response(4, diagnostics=diagnostic(59))) as catalog:
        found = await catalog.search(FISH)
    assert (found.count, found.exact) == (4, False)


async def test_a_diagnostic_beside_records_is_ignored_unless_it_is_about_an_index():
    async with scripted(search_response(1, {1: marcxml("a")}, diagnostic(8))) as catalog:
        assert (await catalog.search(FISH, 0, 1)).count == 1
    async with scripted(search_response(1, {1: marcxml("a")}, diagnostic(16))) as catalog:
        with pytest.raises(UnsupportedIndex):
            await catalog.search(FISH, 0, 1)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "empty"),
        ("<html><title>Log in</title><p>", r"HTML page \(Log in\)"),
        ("<html/>", "HTML page"),
        ("<rss/>", "<rss>, not an SRU response"),
        ('{"hits": 0}', "cannot be read"),
        (search_response(3)[:-9], "cannot be read"),
        (search_response(None), "no numberOfRecords"),
        (search_response(-1), "no numberOfRecords"),
        ("<Envelope><Body><Fault><faultstring>No</faultstring></Fault></Body></Envelope>", "No"),
        ('<!DOCTYPE a [<!ENTITY e "1">]>' + search_response("&e;"), "cannot be read"),
    ],
)
async def test_a_reply_that_is_not_a_result_is_never_zero_hits(body, cause):
    async with scripted(body) as catalog:
        with pytest.raises(TargetError, match=cause):
            await catalog.search(FISH)


async def test_index_map_and_relation():
    settings = {"indexes": {"title": "bib.title", "year": False}, "relation": "all"}
    async with scripted(search_response(0), **settings) as catalog:
        await catalog.search(cql.parse('title="a b" and name==c and pica.ppn=1 sortBy title'))
        for index in ("year", "bib1.1185", 'x="1" or y'):
            with pytest.raises(UnsupportedIndex):
                await catalog.search(Query(Term(index, "1")))
    assert [request.query["query"] for request in catalog.seen] == [
        '(bib.title all "a b" and dc.creator=="c") and pica.ppn all "1"'
    ]


async def test_a_word_list_goes_without_its_loose_punctuation():
    async with scripted(search_response(0)) as catalog:
        await catalog.search(cql.parse('title all "a : b ?" or title adj "a : b"'))
    assert catalog.seen[0].query["query"] == 'dc.title all "a b" or dc.title adj "a : b"'


async def test_only_listed_indexes():
    settings = {"indexes": {"title": True}, "only_listed_indexes": True}
    async with scripted(search_response(0), **settings) as catalog:
        await catalog.search(FISH)
        with pytest.raises(UnsupportedIndex, match=r"dc\.subject"):
            await catalog.search(cql.parse("subject=a"))


async def test_query_charset():
    async with scripted(search_response(0), query_charset="windows-1256") as catalog:
        await catalog.search(cql.parse("كتاب"))
        with pytest.raises(Unsupported, match="windows-1256"):
            await catalog.search(cql.parse("中"))
    assert "query=%22%DF%CA%C7%C8%22&" in catalog.seen[0].raw_path


async def test_a_long_query_goes_by_post():
    async with scripted(search_response(0)) as catalog:
        await catalog.search(cql.parse("ک" * 2000))
    assert (await catalog.seen[0].post())["query"] == f'"{"ک" * 2000}"'


async def test_soap_keeps_a_term_as_text():
    async with scripted(search_response(0), sru_method="soap", record_schema=None) as catalog:
        await catalog.search(Query(Term("title", '</query>" or a')))
    call = etree.fromstring(await catalog.seen[0].read()).find("{*}Body/*")
    assert call.findtext("{*}query") == r'dc.title="</query>\" or a"'
    assert call.find("{*}recordSchema") is None


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
async def test_another_gateway_as_a_target(sru, library, version):
    library.catalog.exact = False
    async with connected(f"http://127.0.0.1:{sru.port}/db", sru_version=version) as catalog:
        assert not (await catalog.search(FISH)).exact
        listed = await catalog.scan(Term("title", "b"), 3, 3)
    assert listed.before == 1
    assert listed.entries == [ScanEntry(word, 2, word.upper()) for word in "abc"]


@pytest.mark.parametrize(
    "body", [search_response(0, diagnostics=diagnostic(4)), "<explainResponse/>"]
)
async def test_a_target_that_cannot_scan_raises_unsupported(body):
    async with scripted(body) as catalog:
        with pytest.raises(Unsupported, match="cannot scan"):
            await catalog.scan(Term("title", "a"), 0, 5)


async def test_a_bare_400_is_a_refusal_of_the_query():
    async def answer(request):
        return web.Response(status=400)

    async with scripted(answer) as catalog:
        with pytest.raises(Unsupported, match="HTTP 400"):
            await catalog.search(FISH)


@pytest.mark.parametrize("start", [0, 10])
@pytest.mark.parametrize(
    "said", [diagnostic(65), diagnostic(1, "Record does not exist"), diagnostic(1, "No hits.")]
)
async def test_a_diagnostic_that_says_no_hits_is_zero_hits(said, start):
    async with scripted(search_response(None, diagnostics=said)) as catalog:
        assert (await catalog.search(FISH, start, 5)).count == 0


async def test_a_failure_that_mentions_records_is_not_zero_hits():
    said = diagnostic(1, "no records can be read: disk full")
    async with scripted(search_response(None, diagnostics=said)) as catalog:
        with pytest.raises(TargetError, match="disk full"):
            await catalog.search(FISH)


@pytest.mark.parametrize(
    ("word", "exact", "estimated"),
    [("exact", True, False), ("minimum", False, False), ("current", False, False)]
    + [(word, False, True) for word in ("estimate", "maximum", "unknown")],
)
async def test_only_an_exact_count_is_called_exact(word, exact, estimated):
    uri = f"info:srw/vocabulary/resultCountPrecision/1/{word}"
    stated = f"<resultCountPrecision>{uri}</resultCountPrecision><records>"
    async with scripted(search_response(9).replace("<records>", stated)) as catalog:
        found = await catalog.search(FISH)
    assert (found.exact, ESTIMATED_COUNT in found.remarks) == (exact, estimated)
