import tracemalloc
from types import SimpleNamespace

import pytest
from lxml import etree

from adapters.catalog import Hit, Source
from adapters.opac import opac_xml, publishing, storing
from adapters.opac.fields import with_holdings
from adapters.opac.holdings import Circulation, Holding, attached
from adapters.opac.publishing import Copy
from adapters.sru.replies import SearchReader
from adapters.target import Target
from adapters.z3950 import ber, oids
from adapters.z3950.apdu.common import External
from adapters.z3950.apdu.opac import encode_opac
from adapters.z3950.hits import to_hit
from crosswalks import charsets
from crosswalks.formats import iso2709
from crosswalks.options import Options, Output
from crosswalks.render import prepare, render
from gateway.cache import cached_result, redis_codec
from gateway.federation.holdings_850 import name_holders
from tests.support.records import lines, record
from tests.support.z3950 import book, decode
from tests.support.z3950_holdings import FULL, MARC_HOLDINGS

MARCXML = Output("marcxml")


def hit_of(target, *holdings, content=None):
    return Hit(with_holdings(content or book(1), holdings), (Source(target, "b1"),))


def database(**drop_fields):
    def options(target):
        return Options(drop_fields=drop_fields.get(target, ()))

    def render_hit(hit, output):
        return render(hit.content, output, options(hit.sources[0].target))[:2]

    return SimpleNamespace(name="db", options=options, render=render_hit)


def from_ber(*holdings, write_text=str.encode, **settings):
    data = encode_opac((oids.USMARC, iso2709.write(book(1))), holdings, write_text)
    value = decode(ber.constructed(1, data))[1][ber.SEQUENCE]
    return to_hit(External(oids.OPAC, value), Target("far", "z3950://127.0.0.1/db", **settings))


def from_sru(content):
    response = b"<r><records><record><recordData>%b</recordData></record></records></r>" % content
    ((_, found),) = SearchReader("marc21", 1).read(etree.fromstring(response)).records
    return found


def assert_both_forms(found):
    structured, marc = attached(found)
    assert (structured, marc.fields) == (FULL, MARC_HOLDINGS.fields)
    assert lines(found, "852") == [
        "852 ##$aXX$bMédiathèque$cStacks$hPQ1 .A2$tc.2$zAsk <here> & wait",
        "852 ##$aYY$bAnnexe$hQA76$i.B3",
    ]


def test_both_forms_are_read_from_ber_and_from_xml_in_either_protocol():
    assert_both_forms(from_ber(FULL, (oids.USMARC, iso2709.write(MARC_HOLDINGS))).content)
    xml, _ = publishing.render_xml(database(), hit_of("a", FULL, MARC_HOLDINGS), MARCXML)
    assert_both_forms(from_sru(xml))
    target = Target("far", "z3950://127.0.0.1/db")
    assert_both_forms(to_hit(External(oids.XML, xml), target).content)


def test_holdings_records_beside_a_marcxml_record_are_read():
    holdings = render(MARC_HOLDINGS, MARCXML).data.replace(b"<record", b'<record type="Holdings"')
    found = from_sru(b"<collection>%b%b</collection>" % (holdings, render(book(1), MARCXML).data))
    assert lines(found, "001", "852") == ["001 b1", "852 ##$aYY$bAnnexe$hQA76$i.B3"]
    assert not attached(from_sru(b"<collection>%b</collection>" % holdings))


def test_xml_that_does_not_say_whether_an_item_is_in_is_not_read_as_out():
    item = (
        b"<circulation><availablityDate>soon</availablityDate><onHold>true</onHold></circulation>"
    )
    xml = opac_xml.write(render(book(1), MARCXML).data, [Holding()])
    found = from_sru(xml.replace(b"<holding>", b"<holding><circulations>%b</circulations>" % item))
    assert attached(found)[0].circulations == (Circulation(None, "soon", on_hold=True),)


def test_an_unreadable_holdings_record_leaves_a_note_and_costs_only_itself():
    found = from_ber((oids.USMARC, b"not a record"), FULL).content
    assert attached(found) == (FULL,)
    assert [(note.kind, note.tag) for note in found.notes] == [("dropped", "852")]


@pytest.mark.parametrize(
    ("sent", "named"), [("marc8", "auto"), ("latin-1", "auto"), ("cp850", "cp850")]
)
def test_the_text_is_read_in_the_targets_character_set(sent, named):
    found = from_ber(FULL, write_text=lambda text: charsets.encode(text, sent), charset=named)
    assert attached(found.content) == (FULL,)


def test_they_survive_redis_and_the_naming_of_holders():
    hit = name_holders({"a": "AA"}, hit_of("a", FULL, MARC_HOLDINGS))
    assert_both_forms(redis_codec.decode_hit(redis_codec.encode_hit(hit)).content)


@pytest.mark.parametrize("holdings", [7, [7], [{"volumes": 7}], [{"leader": "x"}], [["format"]]])
def test_a_redis_entry_with_malformed_holdings_is_a_miss(holdings):
    values, raw = redis_codec._unseal(redis_codec.encode_hit(hit_of("a")))
    assert redis_codec.decode_hit(redis_codec._seal({**values, "holdings": holdings}, raw)) is None


def test_a_unimarc_holdings_record_gives_its_252():
    french = record("unimarc", "001 f", "200 1#$aCafé")
    hit = hit_of("a", prepare(MARC_HOLDINGS, "unimarc"), content=french)
    assert lines(hit.content, "852") == ["852 ##$aYY$bAnnexe$jQA76 .B3"]
    assert publishing.availability(database(), hit) == [Copy("a", "YY, Annexe", "QA76 .B3")]


def test_they_count_towards_the_cache():
    many = Holding(circulations=FULL.circulations * 100)
    assert cached_result._weigh(hit_of("a", many)) > storing.weigh(many) > 50_000


def test_their_weight_is_near_their_memory():
    tracemalloc.start()
    before = tracemalloc.take_snapshot()
    holdings = attached(from_ber(*[FULL] * 200).content)
    changes = tracemalloc.take_snapshot().compare_to(before, "filename")
    tracemalloc.stop()
    assert 0.8 < sum(map(storing.weigh, holdings)) / sum(each.size_diff for each in changes) < 2


@pytest.mark.parametrize(
    ("pattern", "gone", "kept"),
    [
        ("852", ["Médiathèque", "3901", "Annexe", "v.1-12"], ["<nucCode>a<"]),
        ("8XX", ["Médiathèque", "3901", "Annexe"], ["<nucCode>a<"]),
        ("852$z$x", ["Ask", "cheaply"], ["Médiathèque", "Annexe", "3901"]),
        ("852$h", ["PQ1", "QA76"], ["Folio", ".B3"]),
        ("87X", ["3901", "Bindery", "availableNow"], ["Médiathèque", "1999)"]),
        ("XXX$p", ["3901", "3902"], ["Bindery", "availableNow"]),
        ("86X", ["v.1-9", "1999)", "v.1-12"], ["3901"]),
        ("843", ["Microfilm"], ["No copies"]),
        ("9XX", [], ["Ask", "3901", "cheaply"]),
    ],
)
def test_drop_fields_reaches_both_forms(pattern, gone, kept):
    hit, published = hit_of("a", FULL, MARC_HOLDINGS), database(a=(pattern,))
    text = publishing.render_xml(published, hit, MARCXML)[0].decode()
    assert [each for each in gone + kept if each in text] == kept
    assert not [each for each in gone if each in str(publishing.availability(published, hit))]


def test_a_merged_hit_has_every_holders_copies_under_that_holders_settings():
    french = record("unimarc", "001 f", "200 1#$aCafé", "852 ##$bRéserve$j8-Z$ySecret")
    members = (
        hit_of("a", FULL),
        hit_of("b", content=french),
        hit_of("c", MARC_HOLDINGS),
        hit_of("d", FULL),
    )
    sources = (*[each.sources[0] for each in members], Source("gone", "x"))
    merged, published = (
        Hit(members[0].content, sources, members),
        database(b=("852$y",), d=("852",)),
    )
    first, second, (marc, flavour), *rest = publishing.render_parts(
        published, merged, Output("iso2709", "unimarc")
    ).holdings
    assert (first, second) == (
        FULL,
        Holding(nuc_code="b", local_location="Réserve", call_number="8-Z"),
    )
    assert (flavour, iso2709.read(marc, flavour).first("252", "b")) == ("unimarc", "Annexe")
    assert rest == [Holding(nuc_code="d"), Holding(nuc_code="gone")]
    note = "Ask <here> & wait"
    assert publishing.availability(published, merged) == [
        Copy(
            "a", "XX, Médiathèque, Bindery", "PQ1 .A2", "v.1", False, "2026-02-01", f"Staff; {note}"
        ),
        Copy("a", "XX, Médiathèque, Stacks", "PQ1 .A2", "v.1-9", True, "", note),
        Copy("b", "Réserve", "8-Z"),
        Copy("c", "YY, Annexe", "QA76 .B3"),
        Copy("d"),
        Copy("gone"),
    ]


def test_more_holdings_than_iso_2709_has_room_for_still_come_as_opac():
    opac = publishing.render_parts(database(), hit_of("a", *[FULL] * 2000), Output())
    assert opac.holdings == [FULL] * 2000
    assert iso2709.read(opac.bibliographic[0]).identifier == "b1"
