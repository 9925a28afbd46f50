import pytest

from crosswalks import render
from crosswalks.errors import NotConvertible, UnknownSchema
from crosswalks.formats import iso2709, safe_xml
from crosswalks.options import Options, Output, SiteRule
from crosswalks.record import IRANMARC, MARC21, UNIMARC
from tests.support.iso2709 import marc21, unimarc
from tests.support.records import lines, record


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (None, Output("marcxml", IRANMARC)),
        ("MARCXML", Output("marcxml", IRANMARC)),
        ("info:srw/schema/1/marcxml-v1.1", Output("marcxml", IRANMARC)),
        ("marc21xml", Output("marcxml", MARC21)),
        ("marcxchange", Output("marcxchange", None)),
        ("unimarcXchange", Output("marcxchange", UNIMARC)),
        ("http://www.loc.gov/mods/v3", Output("mods", None)),
    ],
)
def test_a_schema_is_found_by_name_or_uri(name, expected):
    assert render.output_for(name, IRANMARC) == expected


def test_an_unknown_schema_lists_the_known():
    with pytest.raises(UnknownSchema, match="marcxml") as raised:
        render.output_for("onix", MARC21)
    assert raised.value.detail == "onix"


@pytest.mark.parametrize("name", sorted(set(render.SCHEMAS) - {"mads"}))
@pytest.mark.parametrize("source", [marc21, unimarc])
def test_every_schema_is_written_from_either_flavour(name, source):
    found = iso2709.read(source("Cafe\u0301 & co".encode()))
    data = render.render(found, render.output_for(name, MARC21)).data
    text = (
        "".join(safe_xml.parse(data).itertext()) if render.SCHEMAS[name].is_xml else data.decode()
    )
    assert "Café & co" in text.replace("\\&", "&")
    assert not data.startswith(b"<?xml")


def test_drop_fields_takes_items_and_links_out_of_any_flavour():
    source = record(MARC21, "100 1#$aName$9123", "245 10$aT", "650 #0$9456", "952 ##$pBarcode")
    prepared = render.prepare(source, MARC21, Options(drop_fields=("95X", "XXX$9")))
    assert lines(prepared) == ["100 1#$aName", "245 10$aT"]
    assert [note.tag for note in prepared.notes if note.kind == "dropped"] == ["100", "650", "952"]


def test_staff_names_are_dropped_unless_asked_for():
    source = record(IRANMARC, "200 1#$aگلستان", "910 ##$aStaff", "911 ##$aStaff")
    assert b"Staff" not in render.render(source, Output()).data
    assert b"Staff" in render.render(source, Output(), Options(keep_staff=True)).data


@pytest.mark.parametrize("output", [Output(flavour=MARC21), Output("mods")])
def test_a_format_that_we_do_not_know_only_passes_through(output):
    source = record("intermarc", "245 1#$aGerminal")
    assert render.render(source, Output("marcxchange")).flavour == "intermarc"
    with pytest.raises(NotConvertible, match=r"INTERMARC.*ask for it in its own flavour"):
        render.render(source, output)


def test_text_outside_any_subfield_is_never_lost():
    data = marc21(b"T", b"500   Loose text")
    assert render.render(iso2709.read(data), Output()).data == data
    for output in (Output("marcxml"), Output("json"), Output(flavour=UNIMARC)):
        assert b"Loose text" in render.render(iso2709.read(data), output).data


_MIXED = [
    record(UNIMARC, "001 1", "700 #1$aHugo$bVictor", "200 1#$aOut of order", "010 ##$a2070409228"),
    record(UNIMARC, "001 2", "200 1#$6a01$7ba$aBuf-i kur", "200 1#$6a01$7fa$aبوف کور"),
    record(UNIMARC, "001 3", "200 1#$aLetters", leader="00000nbc0a2200000   450 "),
    record(UNIMARC, "001 4", "200 #1$aZola$bÉmile", leader="00000nx  a2200000   450 "),
    record(UNIMARC, "200 1#$aNana", "101 0#$afre", "886 2#$2marc21$a042$b  $apcc", "995 ##$fItem"),
    record(IRANMARC, "001 6", "200 1#$aبوف کور", "910 ##$aStaff"),
    record(MARC21, "001 7", "650 #0$aWhales.", "245 10$aMoby Dick.", "041 0#$aeng", "500 ##$aA."),
    record(MARC21, "001 8", "245 10$6880-01$aVoĭna i mir.", "880 10$6245-01/(N$aВойна и мир."),
]
_RULES = (SiteRule(UNIMARC, "101", "546"), SiteRule(MARC21, "041", ""))


@pytest.mark.parametrize("flavour", [None, MARC21, UNIMARC, IRANMARC])
@pytest.mark.parametrize("options", [Options(), Options(rules=_RULES, drop_fields=("7XX",))])
def test_records_rendered_together_come_out_as_each_does_alone(flavour, options):
    output = Output("iso2709", flavour)
    alone = [render.render(each, output, options) for each in _MIXED]
    assert render.render_all(_MIXED, output, options) == alone
