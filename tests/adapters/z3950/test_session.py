import random

import pytest

from adapters.catalog import TargetReport
from adapters.target import ESTIMATED_COUNT
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Tag, frame
from adapters.z3950.apdu.common import Close, CloseReason, Diagnostic, external, external_octets
from adapters.z3950.apdu.init import Charsets, InitRequest, InitResponse, Login, Option, Terms
from adapters.z3950.apdu.records import Delivery
from adapters.z3950.apdu.scan import ScanRequest, ScanResponse
from adapters.z3950.apdu.search import SetStatus
from adapters.z3950.session import Session
from crosswalks.errors import TargetTimeout, UnsupportedIndex
from crosswalks.query.rpn.structure import Near, Operand, Operation, SetReference
from crosswalks.query.tree import Boolean, Proximity, SortKey, Term
from tests.support.z3950 import Shelf, connected, decode, decoder, init, present, search

X = Term("title", "x")


def sort(*keys, inputs=("default",), output="default"):
    specs = [
        ber.constructed(
            ber.SEQUENCE,
            ber.constructed(1, ber.text(0, name)),
            ber.integer(1, order),
            ber.integer(2, 1),
        )
        for name, order in keys
    ]
    names = ber.constructed(3, *[ber.text(ber.GENERAL_STRING, each) for each in inputs])
    return ber.constructed(Tag.SORT, names, ber.text(4, output), ber.constructed(5, *specs))


def delete(*names):
    listed = ber.constructed(ber.SEQUENCE, *[ber.text(31, each) for each in names])
    return ber.constructed(Tag.DELETE, ber.integer(32, not names), listed)


def scan(text, number, position, step=0):
    request = ScanRequest(["db"], Operand([(1, 4)], text), number, position, step)
    return frame(request.encode(str.encode))


async def test_init_grants_only_what_it_can_do():
    async with connected(Shelf(reply_bytes=5000), init(sizes=(2**26, 2**26))) as wire:
        assert wire.greeting.terms == (3, frozenset(Option), 5000, 5000)


@pytest.mark.parametrize(
    ("login", "seen"),
    [
        (Login(), (None, None)),
        (Login("ann/se/cret"), ("ann", "se/cret")),
        (Login("ann secret"), ("ann", "secret")),
        (Login("ann", "sé/cret", "staff"), ("ann", "sé/cret")),
    ],
)
async def test_logins(login, seen):
    async with connected(shelf := Shelf(), init(login=login)) as wire:
        assert wire.greeting.accepted
        assert shelf.logins == [seen]


async def test_a_refused_login_says_why_and_ends_the_session():
    async with connected(Shelf(), init(login=Login("ann", "wrong")) + search()) as wire:
        assert (wire.greeting.accepted, wire.greeting.diagnostic.code) == (False, 1011)
        assert await wire.read() is None


async def test_a_search_before_init_ends_the_session():
    async with connected(shelf := Shelf(), b"") as wire:
        assert Close.decode(await wire.ask(search())).reason == CloseReason.PROTOCOL_ERROR
        assert not shelf.queries


async def test_close_is_answered_with_its_reference_id():
    async with connected(Shelf()) as wire:
        fields = await wire.ask(frame(Close(0).encode(), b"ref"))
        assert (fields[2], Close.decode(fields).reason, await wire.read()) == (b"ref", 0, None)


@pytest.mark.parametrize(
    ("proposed", "database", "sent", "text"),
    [
        (None, "utf-8", "utf-8", "café"),
        (None, "utf-8", "latin-1", "café"),
        (None, "marc-8", "latin-1", "café"),
        (None, "windows-1251", "cp1251", "мир"),
        (["UTF-16", "nonsense", "KOI8-R"], "utf-8", "koi8-r", "мир"),
    ],
)
async def test_the_character_set_of_terms(proposed, database, sent, text):
    shelf = Shelf()
    shelf.charset = database
    async with connected(shelf, init(charsets=proposed and Charsets(proposed, False))) as wire:
        assert wire.greeting.charsets == (proposed and Charsets(["KOI8-R"], False))
        await wire.search(text, charset=sent)
    assert shelf.queries[0].root.text == text


@pytest.mark.parametrize(
    ("bounds", "number", "hint"),
    [((0, 1, 5), 0, 0), ((12, 13, 0), 12, 12), ((11, 13, 5), 5, 11), ((0, 12, 5), 0, 5)],
)
async def test_small_medium_and_large_sets(bounds, number, hint):
    async with connected(shelf := Shelf()) as wire:
        response = await wire.search(bounds=bounds)
    assert (response.hits, len(response.delivery.records), shelf.sizes) == (12, number, [hint])


async def test_a_failed_piggyback_keeps_the_result_set():
    async with connected(Shelf()) as wire:
        response = await wire.search(bounds=(0, 99, 1), elements=("F", "Q"), syntax=oids.USMARC)
        assert (response.succeeded, response.delivery.diagnostic) == (True, (25, "Q"))
        assert (await wire.present()).records


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"databases": ["nowhere"]}, 235),
        ({"databases": []}, 235),
        ({"databases": ["db", "nowhere"]}, 235),
        ({"databases": list("abcdefghijklmnopq")}, 111),
        ({"rpn": ber.constructed(2, ber.octets(ber.OCTET_STRING, b"ti=x"))}, 107),
        ({"rpn": external_octets(oids.XML, b"x", 104)}, 107),
        ({"rpn": SetReference("none")}, 30),
        ({"rpn": Operand([(4, 999)], "x")}, 118),
        ({"name": "n" * 300}, 128),
    ],
)
async def test_a_refused_search_leaves_the_session_open(options, code):
    async with connected(shelf := Shelf()) as wire:
        response = await wire.search(**options)
        assert (response.succeeded, response.delivery.diagnostic.code) == (False, code)
        assert (await wire.search(databases=["db", "DB"])).hits == 12
    assert [each.error and each.error.bib1 for each in shelf.exchanges] == [None, code, None]


async def test_proximity_and_string_attributes_arrive():
    left, right = Operand([(1, "role.trl")], "a"), Operand([(1, "illustration")], "maps")
    async with connected(shelf := Shelf()) as wire:
        await wire.search(Operation(Near(False, 3, True, 2, 2), left, right))
    assert shelf.queries[0].root == Proximity(
        Term("name", "a", role="trl"), Term("illustration", "maps"), 3, "<=", True
    )


async def test_named_sets_replace_and_serve_as_operands():
    async with connected(shelf := Shelf()) as wire:
        await wire.search(name="a")
        assert (await wire.search(name="a", replace=False)).delivery.diagnostic == (21, "a")
        await wire.search(Operation("not", SetReference("a"), Operand([], "y")), name="a")
        assert shelf.queries[-1].root == Boolean("not", X, Term("anywhere", "y"))
        elsewhere = await wire.search(SetReference("a"), databases=["other"])
        assert elsewhere.delivery.diagnostic.code == 23
        await wire.search(name="a", databases=["nowhere"])
        assert (await wire.present(name="a")).diagnostic == (30, "a")


async def test_sets_as_operands_cannot_grow_a_query_past_its_limit():
    doubled = Operation("or", SetReference("default"), SetReference("default"))
    async with connected(Shelf(query_terms=4)) as wire:
        answers = [await wire.search(rpn) for rpn in ("x", doubled, doubled, doubled)]
    assert [each.succeeded for each in answers] == [True, True, True, False]
    assert "limits.query_terms" in answers[-1].delivery.diagnostic.addinfo


async def test_past_the_limit_on_sets_the_oldest_goes_and_delete_makes_room():
    async with connected(Shelf(result_sets=2)) as wire:
        answers = [await wire.search(name=name) for name in "abac"]
        assert all(each.succeeded for each in answers)
        assert (await wire.present(name="b")).diagnostic == (27, "b")
        assert (await wire.search(SetReference("b"), name="z")).delivery.diagnostic.code == 27
        assert (await wire.present(name="z")).diagnostic == (30, "z")
        assert (await wire.ask(delete("c", "z"))).number(0, -1) == 9
        assert (await wire.search(name="b")).succeeded
        assert all([(await wire.present(name=name)).records for name in "ab"])
        assert (await wire.ask(delete())).number(0, -1) == 0
        assert (await wire.present(name="b")).diagnostic.code == 30


async def test_a_failure_is_a_diagnostic_with_each_targets_outcome():
    async def fail():
        error = TargetTimeout("no target answered")
        error.reports = [TargetReport("loc", "timeout", message="no answer in 8 s")]
        raise error

    shelf = Shelf()
    shelf.before_search = fail
    async with connected(shelf) as wire:
        fields = await wire.ask(search())
    assert Delivery.decode(fields).diagnostic == (2, "no target answered")
    assert "timeout: no answer in 8 s" in str(fields[203])


@pytest.mark.parametrize(
    ("error", "diagnostic"),
    [
        (UnsupportedIndex("no", "bath.lccn"), (114, "9")),
        (UnsupportedIndex("no", "bib1.1185"), (114, "1185")),
        (KeyError("secret"), (1, "internal error")),
    ],
)
async def test_errors_become_bib1_diagnostics(error, diagnostic):
    async def fail():
        raise error

    shelf = Shelf()
    shelf.before_search = fail
    async with connected(shelf) as wire:
        assert (await wire.search()).delivery.diagnostic == diagnostic


async def test_an_inexact_count_says_so_but_version_2_gets_nothing_of_version_3():
    shelf = Shelf()
    shelf.after_search = lambda results: setattr(results, "exact", False)
    async with connected(shelf) as wire:
        fields = await wire.ask(search())
        assert fields.number(26, 0) == SetStatus.ESTIMATE
        assert "the count is a minimum" in str(fields[203])
    async with connected(shelf, init(version=2)) as wire:
        assert not {26, 203} & (await wire.ask(search())).keys()
        assert ber.VISIBLE_STRING in dict((await wire.ask(present(name="é")))[130])


async def test_an_estimate_is_not_called_a_minimum():
    shelf = Shelf()
    shelf.after_search = lambda found: vars(found).update(exact=False, remarks=[ESTIMATED_COUNT])
    async with connected(shelf) as wire:
        said = str((await wire.ask(search()))[203])
    assert ("estimate" in said, "minimum" in said) == (True, False)


async def test_warnings_come_with_a_subset_that_can_be_fetched():
    shelf = Shelf()
    shelf.after_search = lambda results: setattr(results, "warnings", [TargetTimeout("late")] * 2)
    async with connected(shelf) as wire:
        response = await wire.search()
        assert (response.hits, response.status) == (12, SetStatus.SUBSET)
        assert response.delivery.diagnostic == (2, "late")
        assert (await wire.present()).records


@pytest.mark.parametrize(
    ("number", "position", "terms"),
    [(2, 1, "café dates"), (3, 2, "bread café dates"), (2, 3, "apple bread"), (9, 0, "dates eggs")],
)
async def test_scan(number, position, terms):
    async with connected(Shelf()) as wire:
        response = ScanResponse.decode(await wire.ask(scan("café", number, position)), bytes.decode)
    assert " ".join(entry.term for entry in response.entries) == terms
    assert response.complete == (number < 9)


@pytest.mark.parametrize(("arguments", "code"), [((2, 1, 1), 205), ((2, 9), 233), ((-1, 0), 228)])
async def test_a_refused_scan(arguments, code):
    async with connected(Shelf()) as wire:
        fields = await wire.ask(scan("a", *arguments))
    assert ScanResponse.decode(fields, bytes.decode).diagnostic.code == code


async def test_sort_searches_again_with_the_keys():
    async with connected(shelf := Shelf()) as wire:
        await wire.search()
        fields = await wire.ask(sort(("Date", 1), ("author", 0), ("role", 0), output="sorted"))
        assert (fields.number(3, -1), fields.number(6, -1)) == (0, 12)
        assert (await wire.present(name="sorted")).records
    assert shelf.queries[-1].sort == (SortKey("date", True), SortKey("name"), SortKey("role"))


@pytest.mark.parametrize(
    ("message", "code"),
    [
        (sort(("isbn", 0)), 207),
        (sort(("title", 3)), 214),
        (sort(("title", 0), ("dc.title", 1)), 212),
        (sort(("title", 0), inputs=["none"]), 30),
        (sort(("title", 0), inputs=["default", "b"]), 230),
    ],
)
async def test_a_refused_sort(message, code):
    async with connected(Shelf()) as wire:
        await wire.search()
        assert Diagnostic.decode_any((await wire.ask(message))[5][0]).code == code
        assert (await wire.present()).records


async def test_extended_services_are_refused_with_a_diagnostic():
    async with connected(Shelf()) as wire:
        fields = await wire.ask(ber.constructed(Tag.EXTENDED_SERVICES, ber.integer(3, 1)))
    assert Diagnostic.decode_any(fields[4][0]).code == 221


async def test_no_damaged_request_is_an_internal_error(caplog):
    rng, answered = random.Random(7), 0
    opening = init(login=Login("a", "b"), charsets=Charsets(["UTF-8", "latin-1"], True))
    both = Operation(Near(False, 1, True, 2, 2), Operand([(1, "title")], "a"), SetReference("s"))
    samples = [opening, search(both), present(1, 1, oids.XML, "F"), scan("a", 2, 1), delete("a")]
    for sample in [*samples, sort(("title", 0))] * 400:
        damaged = bytearray(sample)
        at = rng.randrange(len(damaged))
        damaged[at] = rng.choice([damaged[at] ^ 0x20, 0, rng.randrange(256)])
        session, stream = Session(Shelf(), "127.0.0.1"), decoder()
        stream.feed(init() + search() + damaged)
        try:
            while request := stream.next():
                reply = await session.answer(request)
                answered += bool(reply.data and decode(reply.data))
        except ber.ProtocolError:
            continue
    assert answered > 6000
    assert not caplog.records


@pytest.mark.parametrize("offered", [{0, 1, 8}, {0, 1, 8, Option.RESULT_COUNT}])
async def test_a_sort_response_has_a_count_only_if_that_option_was_agreed(offered):
    opening = frame(InitRequest(Terms(3, frozenset(offered), 9999, 9999), Login()).encode())
    async with connected(Shelf(), opening) as wire:
        await wire.search()
        response = await wire.ask(sort(("title", 0)))
    assert response.number(3, -1) == 0
    assert response.number(6, -1) == (12 if Option.RESULT_COUNT in offered else -1)


@pytest.mark.parametrize(("version", "addinfo"), [(2, b"caf\\xe9"), (3, "café".encode())])
async def test_addinfo_has_its_version_2_tag_in_both_versions(version, addinfo):
    async with connected(Shelf(), init(version)) as wire:
        diagnostic = ber.as_fields((await wire.ask(present(name="café")))[130])
    assert diagnostic[ber.VISIBLE_STRING] == addinfo


def test_the_text_of_an_oclc_refusal_is_read():
    members = ber.text(1, "Welcome"), ber.integer(3, 1), ber.text(2, "Bad password")
    information = external(oids.OCLC_USER_INFO, ber.constructed(ber.SEQUENCE, *members))
    tag, refusal = InitResponse(Terms(3, frozenset(), 1, 1), False).encode()
    _, fields = decode(frame((tag, [*refusal, ber.constructed(11, information)])))
    assert InitResponse.decode(fields).diagnostic.addinfo == "Bad password"
