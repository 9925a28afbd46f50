import pytest

from crosswalks.errors import NotConvertible
from crosswalks.schemas import mods
from tests.support.records import record
from tests.support.schemas import AUTHORITY, HOLDINGS, parsed, texts

FIXED = "008 990101s1998    enka          000 1 eng d"


def written(*lines, leader=None):
    return parsed(mods.write(record("marc21", *lines, leader=leader)))


def test_the_first_of_each_element_is_what_a_simple_client_wants():
    root = written(
        "001 42",
        FIXED,
        "010 ##$a   98012345 ",
        "020 ##$z0000000000",
        "020 ##$a0140449132 (pbk.) :$c£5",
        "050 00$aPR4034$b.P7 1998",
        "082 04$a823/.7$221",
        "100 1#$aAusten, Jane,$d1775-1817,$eauthor.",
        "240 10$aNovels.$kSelections",
        "245 10$aPride and prejudice :$ba novel /$cJane Austen.",
        "250 ##$a2nd ed.",
        "264 #3$aBungay :$bClays",
        "264 #1$aLondon :$bPenguin,$c1998.",
        "300 ##$a435 p. :$bill. ;$c20 cm.",
        "490 1#$aPenguin classics ;$v12",
        "500 ##$aFirst published in 1813.",
        "776 08$tPride and prejudice",
    )
    expected = {
        "titleInfo/title": "Pride and prejudice",
        "titleInfo/subTitle": "a novel",
        "name/namePart": "Austen, Jane",
        "originInfo/place/placeTerm": "London",
        "originInfo/publisher": "Penguin",
        "originInfo/dateIssued": "1998",
        "originInfo/edition": "2nd ed.",
        "originInfo/issuance": "monographic",
        "language/languageTerm": "eng",
        "physicalDescription/form": "print",
        "relatedItem/titleInfo/title": "Penguin classics",
        "note": "First published in 1813.",
        "classification": "823.7",
        "identifier": "0140449132",
        "typeOfResource": "text",
        "genre": "fiction",
        "recordInfo/recordIdentifier": "42",
    }
    assert {path: root.findtext(path) for path in expected} == expected
    assert texts(root, "identifier[@invalid]") == ["0000000000"]
    assert texts(root, "*[@nameTitleGroup]") == [
        "Novels. Selections",
        "Austen, Jane1775-1817authoraut",
    ]


@pytest.mark.parametrize(
    ("line", "article", "title"),
    [
        ("245 14$aThe hobbit /$cTolkien.", "The ", "hobbit"),
        ("245 12$aL'étranger.", "L'", "étranger"),
        ("245 10$a\x98Der\x9c Prozess", "Der ", "Prozess"),
        ("245 10$a<<Die>> Räuber", "Die ", "Räuber"),
        ("245 12$aالأيام.", "ال", "أيام"),
        ("245 14$aHē Kainē Diathēkē", "Hē ", "Kainē Diathēkē"),
        ("245 14$aMiddlemarch", None, "Middlemarch"),
        ("245 19$aIt", None, "It"),
        ("245 10$aQ & A <1>$h[videorecording] :$bfilm", None, "Q & A <1>"),
    ],
)
def test_an_article_is_set_apart_and_never_cuts_a_word(line, article, title):
    root = written(line)
    assert (root.findtext("*/nonSort"), root.findtext("*/title")) == (article, title)


def test_names_have_parts_kinds_and_roles():
    root = written(
        "110 1#$aIran.$bVizārat-i Farhang.",
        "700 0#$aJohn Paul$bII,$cPope,$d1920-2005,$etr.$0http://id.example/n1",
        "700 3#$aQajar family.",
        "711 2#$aCongress of Orientalists$n(3rd :$d1876 :$cSt. Petersburg)$4orm",
    )
    assert texts(root, "name/@type") == ["corporate", "personal", "family", "conference"]
    assert texts(root, "name[1]/namePart") == ["Iran", "Vizārat-i Farhang"]
    assert texts(root, "name[2]/namePart") == ["John Paul", "II, Pope", "1920-2005"]
    assert texts(root, "name[2]/role/roleTerm") == ["translator", "trl", "tr."]
    assert texts(root, "name[2]/@valueURI") == ["http://id.example/n1"]
    assert texts(root, "name[4]/namePart") == [
        "Congress of Orientalists (3rd : 1876 : St. Petersburg)"
    ]


def test_each_880_shares_a_group_with_its_partner():
    root = written(
        "100 0#$6880-01$aḤāfiẓ.",
        "245 10$6880-02$aDīvān /$cḤāfiẓ.",
        "260 ##$6880-03$aTihrān :$bAmīr Kabīr,$c1377.",
        "650 #0$6880-09$aPoetry.",
        "880 0#$6100-01/(3/r$aحافظ.",
        "880 10$6245-02/(3/r$aدیوان /$cحافظ.",
        "880 ##$6260-03/(3/r$aتهران :$bامیرکبیر،$c۱۳۷۷.",
        "880 ##$6500-00/(3/r$aچاپ دوم.",
    )
    assert texts(root, "titleInfo[@altRepGroup='245-02']") == ["Dīvān", "دیوان"]
    assert texts(root, "name[@altRepGroup='100-01']") == ["Ḥāfiẓ", "حافظ"]
    assert texts(root, "originInfo[@altRepGroup='260-03']/publisher") == ["Amīr Kabīr", "امیرکبیر"]
    assert texts(root, "note[@script='Arab'][not(@altRepGroup)]") == ["چاپ دوم."]
    assert texts(root, "subject/@altRepGroup") == []


def test_subjects_keep_their_subdivisions_and_sources():
    root = written(
        "043 ##$aa-ir---",
        "600 10$aFirdawsī.$tShāhnāmah$xCriticism.",
        "650 #7$aPoésie$zIran$y10e siècle$vAnthologies.$2ram",
        "653 #5$aKhorasan$aTus",
    )
    assert [[each.tag for each in subject] for subject in root.iter("subject")] == [
        ["name", "titleInfo", "topic"],
        ["topic", "geographic", "temporal", "genre"],
        ["geographic"],
        ["geographic"],
        ["geographicCode"],
    ]
    assert texts(root, "subject/@authority") == ["lcsh", "ram"]


def test_links_and_contained_works_are_related_items():
    root = written(
        "700 12$aHidāyat, Ṣādiq.$tBūf-i kūr.$lEnglish.",
        "773 0#$tIranian studies.$gVol. 3, p. 1-20$x0021-0862",
        "830 #4$aThe Persian heritage series ;$vno. 4.",
    )
    assert texts(root, "relatedItem/@type") == ["series", "host", "constituent"]
    assert texts(root, "relatedItem[1]/titleInfo/*") == ["The ", "Persian heritage series", "no. 4"]
    assert texts(root, "relatedItem[2]/part/text") == ["Vol. 3, p. 1-20"]
    assert texts(root, "relatedItem[3]/titleInfo") == ["Būf-i kūr. English"]
    assert texts(root, "name") == []


def test_a_private_note_stays_private():
    root = written("541 0#$aA donor.", "561 1#$aFrom the royal library.")
    assert texts(root, "note") == ["From the royal library."]


@pytest.mark.parametrize(
    ("typed", "address"),
    [
        ("http://example.org/a?b=1&c=2#d", "http://example.org/a?b=1&c=2#d"),
        ("http://example.org/100% [x]#a#b", "http://example.org/100%25%20%5Bx%5D#a%23b"),
        ("http://example.org:port/", "http%3A//example.org%3Aport/"),
    ],
)
def test_any_typed_address_becomes_a_uri(typed, address):
    assert texts(written(f"856 40$u{typed}"), "location/url") == [address]


def test_holdings_and_authorities_give_what_they_have():
    held = written("004 77", "852 0#$aDLC$bMain$hPK6465", "866 40$av.1-9", leader=HOLDINGS)
    assert texts(held, "relatedItem[@type='host']") == ["77"]
    assert texts(held, "location//*[not(*)]") == ["DLC", "PK6465", "Main", "v.1-9"]
    assert texts(written("150 ##$aGhazals", leader=AUTHORITY), "subject/topic") == ["Ghazals"]


def test_another_flavour_is_refused_rather_than_misread():
    with pytest.raises(NotConvertible, match="not from unimarc"):
        mods.write(record("unimarc", "200 1#$aTitle"))


def test_a_key_title_keeps_its_qualifier_and_a_544_that_repeats_a_link_is_left_out():
    fields = ("222 #0$aWork$b(Durban)", "544 1#$dFonds.", "773 0#$tFonds")
    root = parsed(mods.write(record("marc21", *fields)))
    assert texts(root, "titleInfo/* | note") == ["Work (Durban)"]


def test_each_007_gives_a_category_and_a_designation():
    root = written("007 cr |||", "007 sd f", "007 cu", "245 00$aT.")
    forms = [(form.get("authority"), form.text) for form in root.iter("{*}form")]
    assert [each for each in forms if each[0] != "marcform"] == [
        ("marccategory", "electronic resource"),
        ("marccategory", "sound recording"),
        ("marcsmd", "remote"),
        ("marcsmd", "sound disc"),
    ]


@pytest.mark.parametrize(
    "field",
    ["$a0140449132$q(v. 1 ;$qpbk.)", "$a0140449132 (v. 1)$qpbk.", "$a0140449132$qv. 1$bpbk."],
)
def test_an_isbn_keeps_all_its_qualifiers(field):
    [isbn] = written("020 ##" + field, "245 00$aT.").iter("{*}identifier")
    assert (isbn.text, isbn.get("displayLabel")) == ("0140449132", "v. 1 ; pbk.")


def test_related_resources_are_not_the_resource_itself():
    root = written(
        "245 00$aT.",
        "510 4#$aGoff,$cT-90",
        "534 ##$pReprint of:$tOld tales.",
        "856 40$uhttp://example.org/text",
        "856 42$3Cover$uhttp://example.org/cover",
    )
    assert texts(root, "location/url") == ["http://example.org/text"]
    assert texts(root, "relatedItem/location/url") == ["http://example.org/cover"]
    assert texts(root, "relatedItem/titleInfo/title") == ["Old tales", "Goff"]
