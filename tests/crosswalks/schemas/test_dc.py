from lxml import etree

from crosswalks.schemas import dc
from tests.support.records import record
from tests.support.schemas import AUTHORITY, parsed, texts

BOOK = record(
    "marc21",
    "008 990101s1998    ir            000 0 per d",
    "020 ##$a9643120015 (pbk.)",
    "100 1#$aHidāyat, Ṣādiq,$d1903-1951.",
    "245 14$6880-01$aThe blind owl :$ba novel /$cSadeq Hedayat.",
    "260 ##$a[Tehran :$bNashr-i Nay,$c1377]",
    "500 ##$aTranslated from Persian.",
    "520 ##$aA painter's confession.",
    "540 ##$aNo copying.",
    "650 #0$aPainters$zIran$vFiction.",
    "700 1#$aCostello, D. P.,$etranslator.",
    "700 1#$aFarzād, Masʻūd,$ejoint author.",
    "856 40$uhttps://example.org/owl",
    "880 10$6245-01/(3/r$aبوف کور /$cصادق هدایت.",
)


def test_a_book():
    assert [(each.tag, each.text) for each in parsed(dc.write(BOOK))] == [
        ("title", "The blind owl : a novel"),
        ("title", "بوف کور"),
        ("creator", "Hidāyat, Ṣādiq, 1903-1951"),
        ("contributor", "Costello, D. P."),
        ("creator", "Farzād, Masʻūd"),
        ("subject", "Painters--Iran--Fiction"),
        ("description", "A painter's confession."),
        ("description", "Translated from Persian."),
        ("rights", "No copying."),
        ("publisher", "Nashr-i Nay"),
        ("date", "1998"),
        ("type", "Text"),
        ("identifier", "urn:isbn:9643120015"),
        ("identifier", "https://example.org/owl"),
        ("language", "per"),
    ]


def test_both_wrappers_hold_the_same_elements():
    oai, srw = etree.fromstring(dc.write(BOOK)), etree.fromstring(dc.write_srw(BOOK))
    assert srw.tag == "{info:srw/schema/1/dc-schema}dc"
    assert [(each.tag, each.text) for each in srw] == [(each.tag, each.text) for each in oai]


def test_without_a_coded_year_the_stated_date_is_given():
    root = parsed(dc.write(record("marc21", "260 ##$a[Paris :$bs.n.,$c18--]")))
    assert texts(root, "date") == ["[18--]"]


def test_an_authority_is_titled_by_its_heading():
    root = parsed(dc.write(record("marc21", "151 ##$aIran$xHistory", leader=AUTHORITY)))
    assert texts(root, "title") == ["Iran--History"]


def test_a_call_number_is_no_subject():
    fields = "050 00$aPR4034$b.P7", "082 04$a823.7", "245 00$aT.", "650 #0$aCats."
    found = dc.write(record("marc21", *fields))
    assert (found.count("<dc:subject>"), "PR4034" in found) == (1, False)
