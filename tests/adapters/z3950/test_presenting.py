import pymarc
import pytest

from adapters.opac.holdings import Holding
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Tag
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.init import Charsets
from adapters.z3950.apdu.opac import decode_opac
from adapters.z3950.apdu.records import Delivery, PresentStatus
from adapters.z3950.apdu.search import Composition
from adapters.z3950.presenting import choose_form
from crosswalks.errors import RecordError, TargetTimeout
from tests.support.z3950 import Books, Shelf, book, connected, init, present

LONG = "500 ##$a" + "x" * 2000


async def first_record(shelf, *form, opening=None):
    async with connected(shelf, opening) as wire:
        await wire.search()
        delivery = await wire.present(1, 1, *form)
    return delivery.diagnostic or delivery.records[0]


@pytest.mark.parametrize(
    ("flavour", "asked", "label", "title"),
    [
        ("marc21", None, oids.USMARC, "245"),
        ("unimarc", None, oids.UNIMARC, "200"),
        ("iranmarc", None, oids.UNIMARC, "200"),
        ("unimarc", oids.USMARC, oids.USMARC, "245"),
        ("marc21", oids.UNIMARC, oids.UNIMARC, "200"),
        ("marc21", oids.RUSMARC, oids.RUSMARC, "200"),
    ],
)
async def test_marc_syntaxes(flavour, asked, label, title):
    shelf = Shelf()
    shelf.flavour = flavour
    found = await first_record(shelf, asked)
    assert found.oid == label
    assert pymarc.Record(found.value, force_utf8=True)[title]["a"].startswith("Café number 1")


@pytest.mark.parametrize(
    ("database", "syntax", "elements", "flavour"),
    [
        ("iranmarc", oids.UNIMARC, "F", "iranmarc"),
        ("iranmarc", oids.UNIMARC, "unimarc", "unimarc"),
        ("iranmarc", oids.RUSMARC, "F", "unimarc"),
        ("marc21", oids.UNIMARC, "F", "unimarc"),
        ("marc21", oids.UNIMARC, "IranMARC", "iranmarc"),
    ],
)
def test_iran_marc_travels_as_unimarc(database, syntax, elements, flavour):
    shelf = Shelf()
    shelf.flavour = database
    assert choose_form(Composition(syntax, elements), shelf, None).output.flavour == flavour


@pytest.mark.parametrize(
    ("syntax", "elements", "label", "text"),
    [
        (oids.XML, "", oids.XML, 'tag="245"'),
        (oids.APPLICATION_XML, "f", oids.APPLICATION_XML, 'tag="245"'),
        (oids.XML, "UNIMARCXML", oids.XML, 'tag="200"'),
        (oids.XML, "mods", oids.XML, "loc.gov/mods/v3"),
        (None, "dc", oids.XML, "purl.org/dc"),
        (oids.XML, "json", oids.JSON, '"fields"'),
        (oids.SUTRS, "F", oids.SUTRS, "Café number 1"),
    ],
)
async def test_other_syntaxes(syntax, elements, label, text):
    found = await first_record(Shelf(), syntax, elements)
    assert (found.oid, text in found.value.decode()) == (label, True)


@pytest.mark.parametrize(
    ("elements", "full"), [("", True), ("F", True), ("fi", True), ("b", False)]
)
async def test_element_sets(elements, full):
    shelf = Shelf()
    shelf.contents = [book(1, "520 ##$aA summary.")]
    assert (b"A summary" in (await first_record(shelf, oids.USMARC, elements)).value) == full


@pytest.mark.parametrize(
    ("form", "diagnostic"),
    [
        ((oids.GRS1, ""), (239, "1.2.840.10003.5.105")),
        ((oids.USMARC, "Q"), (25, "Q")),
        ((oids.XML, "tei"), (25, "tei")),
    ],
)
async def test_unknown_forms(form, diagnostic):
    assert await first_record(Shelf(), *form) == diagnostic


@pytest.mark.parametrize("schema", ["info:srw/schema/1/dc-v1.1", "tei"])
async def test_a_complex_composition_names_the_schema(schema):
    spec = ber.constructed(2, ber.text(300, schema), ber.constructed(2, ber.text(1, "F")))
    syntaxes = ber.constructed(4, ber.octets(ber.OID, oids.XML))
    head = ber.text(31, "default"), ber.integer(30, 1), ber.integer(29, 1)
    message = ber.constructed(
        Tag.PRESENT, *head, ber.constructed(209, ber.integer(1, 0), spec, syntaxes)
    )
    async with connected(Shelf()) as wire:
        await wire.search()
        records, diagnostic = Delivery.decode(await wire.ask(message))
    assert diagnostic == (1066, "tei") if schema == "tei" else b"purl.org/dc" in records[0].value


@pytest.mark.parametrize(
    ("lines", "holding"),
    [
        ((), Holding(nuc_code="shelf")),
        (
            ("852 ##$aXX$bMain$hPQ1$i.A2",),
            Holding(nuc_code="XX", local_location="Main", call_number="PQ1 .A2"),
        ),
    ],
)
async def test_opac(lines, holding):
    shelf = Shelf()
    shelf.contents = [book(1, *lines)]
    marc, holdings = decode_opac((await first_record(shelf, oids.OPAC)).value)
    assert (marc.oid, pymarc.Record(marc.value)["001"].data) == (oids.USMARC, "b1")
    assert holdings == [holding]


@pytest.mark.parametrize(("for_records", "cafe"), [(True, "Café".encode()), (False, b"Caf\xe2e")])
async def test_a_negotiated_character_set_overrides_that_of_the_database(for_records, cafe):
    shelf = Shelf()
    shelf.charset = "marc-8"
    opening = init(charsets=Charsets(["UTF-8"], for_records))
    assert cafe in (await first_record(shelf, opening=opening)).value


async def test_a_bad_record_costs_only_itself_and_each_names_its_target():
    shelf = Shelf()
    shelf.contents[1] = RecordError("its directory is broken")
    async with connected(shelf) as wire:
        await wire.search()
        fields = await wire.ask(present(1, 3))
    first, second, third = Delivery.decode(fields).records
    assert (first.oid, second, third.oid) == (
        oids.USMARC,
        (14, "its directory is broken"),
        oids.USMARC,
    )
    assert [dict(value)[0] for _, value in fields[28]] == [b"shelf"] * 3


@pytest.mark.parametrize(
    ("start", "number", "given", "following", "status"),
    [(1, 2, 2, 3, 0), (11, 9, 2, 0, 0), (1, 0, 0, 1, 0), (1, 9, 5, 6, PresentStatus.CUT_BY_SERVER)],
)
async def test_ranges(start, number, given, following, status):
    async with connected(Shelf(page=5)) as wire:
        await wire.search()
        fields = await wire.ask(present(start, number))
    assert [fields.number(tag, -1) for tag in (24, 25, 27)] == [given, following, status]


@pytest.mark.parametrize(("start", "number"), [(0, 1), (13, 1), (-1, 1), (1, -1)])
async def test_out_of_range(start, number):
    async with connected(Shelf()) as wire:
        await wire.search()
        assert (await wire.present(start, number)).diagnostic.code == 13


async def test_message_and_record_sizes():
    shelf = Shelf()
    shelf.contents[:2] = book(1, LONG), book(2, LONG, LONG)
    async with connected(shelf, init(sizes=(600, 3000))) as wire:
        await wire.search()
        assert [each.code for each in (await wire.present(1, 2)).records] == [16, 17]
        assert not isinstance((await wire.present(1, 1)).records[0], Diagnostic)
        assert (await wire.present(2, 1)).records[0].code == 17
        fields = await wire.ask(present(3, 10))
    sizes = [len(each.value) for each in Delivery.decode(fields).records]
    assert 300 < sum(sizes) < 600
    assert fields.number(27, -1) == PresentStatus.MESSAGE_FULL


async def test_when_time_runs_out_a_present_points_at_the_first_record_not_sent(monkeypatch):
    whole = Books.fetch

    async def up_to_the_fifth(self, start, size):
        if start >= 5:
            raise TargetTimeout("record 6 did not come in time")
        return await whole(self, start, min(size, 5 - start))

    shelf = Shelf()
    shelf.contents[3] = RecordError("broken")
    async with connected(shelf) as wire:
        await wire.search()
        monkeypatch.setattr(Books, "fetch", up_to_the_fifth)
        cut, failed = await wire.ask(present(3, 8)), await wire.ask(present(6, 5))
        monkeypatch.undo()
        assert len((await wire.present(6, 5)).records) == 5
    returned_next_status = [
        [each.number(tag, -1) for tag in (24, 25, 27)] for each in (cut, failed)
    ]
    assert returned_next_status == [[3, 6, 4], [0, 6, 5]]
    assert Delivery.decode(failed).diagnostic == (2, "record 6 did not come in time")
    logged = [(each.records, each.surrogates, bool(each.error)) for each in shelf.exchanges[2:4]]
    assert logged == [(2, 1, False), (0, 0, True)]


@pytest.mark.parametrize(
    ("for_records", "title"), [(True, b"Caf\xe9 &#x06A9;"), (False, "Café ک".encode())]
)
async def test_sutrs_is_in_the_character_set_agreed_for_records(for_records, title):
    shelf = Shelf()
    shelf.contents = [book(1, "500 ##$aCafé ک")]
    opening = init(charsets=Charsets(["ISO-8859-1"], for_records))
    card = (await first_record(shelf, oids.SUTRS, opening=opening)).value
    assert title in card
    assert b"\n" in card
