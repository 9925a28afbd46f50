import pytest

from crosswalks.formats.iso2709 import write
from crosswalks.record import Record
from crosswalks.search.summary import summary_of
from tests.support.records import record

MARC21 = record(
    "marc21",
    "008 030101s2003    enk           000 1 eng d",
    "020 ##$a0141439513 (pbk.)",
    "035 ##$a(OCoLC)ocm00123456",
    "041 1#$aeng$afre$hger",
    "100 1#$aKafka, Franz,$d1883-1924,$eauthor.",
    "240 14$aDer Prozess.$lEnglish",
    "245 14$aThe trial :$ba novel = Le procès.$nPart 1,$pArrest /$cFranz Kafka.",
    "246 3#$aJosef K.",
    "490 1#$aModern classics ;$v12",
    "600 10$aBrod, Max,$d1884-1968$xFriends.",
    "650 #0$aTrials$zPrague.",
    "700 1#$aReader, Ann,$eformer owner.$5UkOxU",
    "710 2#$aCharles University (Prague).$bLibrary.",
)
UNIMARC = record(
    "unimarc",
    "010 ##$a978-0-14-143951-8",
    "035 ##$a(OCoLC)123456",
    "100 ##$a20030101d2003    m  y0frey50      ba",
    "101 1#$aeng$afre$cger",
    "200 1#$a\x98The \x9ctrial$ea novel$dLe procès$hPart 1$iArrest$fFranz Kafka",
    "225 2#$aModern classics$v12",
    "500 10$a\x88Der \x89Prozess$mAnglais",
    "517 1#$aJosef K.",
    "600 #1$aBrod$bMax$xFriends",
    "606 ##$aTrials$yPrague",
    "700 #1$aKafka$bFranz$4070",
    "712 02$aCharles University$cPrague$bLibrary",
)


def from_bytes(found):
    return Record.lazy(write(found), found.flavour)


@pytest.mark.parametrize("found", [MARC21, UNIMARC, from_bytes(MARC21), from_bytes(UNIMARC)])
def test_every_flavour_gives_the_same_summary(found):
    summary = summary_of(found)
    [title] = summary.titles
    assert (title.proper.shown, title.proper.folded) == ("The trial", "trial")
    assert (title.subtitle.shown, title.part.folded) == ("a novel", "part 1 arrest")
    assert [each.shown for each in title.parallel] == ["Le procès"]
    others = summary.uniform_titles + summary.variant_titles + summary.series
    assert [each.folded for each in others] == ["prozess", "josef k", "modern classics"]
    assert [(n.shown, n.key, n.surname, n.main) for n in summary.names] == [
        ("Kafka, Franz", "kafka franz", "kafka", True),
        ("Charles University. Library", *["charles university library"] * 2, False),
    ]
    assert [(each.shown, each.key, each.subdivisions) for each in summary.subjects] == [
        ("Brod, Max", "brod max", "friends"),
        ("Trials", "trials", "prague"),
    ]
    assert summary.surnames[0] == "kafka"
    assert (summary.year, summary.languages, summary.type) == (2003, ("eng", "fre"), "book")
    assert summary.identifiers == {"isbn": {"9780141439518"}, "OCoLC": {"123456"}}


@pytest.mark.parametrize(
    ("flavour", "lines"),
    [
        (
            "marc21",
            [
                "100 1#$6880-01$aHidāyat, Ṣādiq,$d1903-1951",
                "245 10$6880-02$aBūf-i kūr",
                "880 1#$6100-01/r$aهدايت، صادق،$d1903-1951",
                "880 10$6245-02/r$aبوف كور",
            ],
        ),
        (
            "iranmarc",
            [
                "200 1#$6a01$aBūf-i kūr",
                "200 1#$6a01$aبوف کور",
                "700 #1$6a02$aHidāyat$bṢādiq",
                "700 #1$6a02$9هدایت، صادق، ۱۲۸۱-۱۳۳۰",
            ],
        ),
    ],
)
def test_each_script_is_read(flavour, lines):
    summary = summary_of(from_bytes(record(flavour, *lines)))
    assert [each.proper.folded for each in summary.titles] == ["buf i kur", "بوف کور"]
    assert [(each.key, each.main, each.alternate) for each in summary.names] == [
        ("hidayat sadiq", True, False),
        ("هدایت صادق", True, True),
    ]


@pytest.mark.parametrize(
    "line",
    [
        "700 #1$aManzoni$b, Alessandro$f <1785-1873>",
        "700 #1$aManzoni, Alessandro (1785-1873)",
        "700 #1$aMANZONI,$gAlessandro",
    ],
)
def test_a_name_has_one_key_however_it_is_divided(line):
    assert summary_of(record("unimarc", line)).names[0].key == "manzoni alessandro"


@pytest.mark.parametrize(
    ("flavour", "codes", "expected"),
    [
        ("marc21", "as", "serial"),
        ("marc21", "ab", "article"),
        ("marc21", "cm", "score"),
        ("marc21", "mm", "software"),
        ("marc21", "z ", "authority"),
        ("unimarc", "lm", "book"),
        ("unimarc", "bm", "manuscript"),
        ("unimarc", "jm", "recording"),
        ("unimarc", "gm", "film"),
        ("unimarc", "em", "map"),
    ],
)
def test_the_type_is_in_plain_words(flavour, codes, expected):
    assert summary_of(record(flavour, leader=f"00000n{codes} a2200000   4500")).type == expected


def test_the_title_of_an_original_may_be_embedded():
    found = record("unimarc", "454 #1$1001123$12001 $aDer Prozess$1700 1$aKafka")
    assert [each.shown for each in summary_of(found).uniform_titles] == ["Der Prozess"]


@pytest.mark.parametrize("found", [MARC21, UNIMARC, from_bytes(MARC21), from_bytes(UNIMARC)])
def test_the_heading_text_has_every_word_of_the_headings_and_none_of_the_title(found):
    summary = summary_of(found)
    titles = summary.variant_titles + summary.uniform_titles + summary.series
    texts = [title.folded for title in titles] + [name.key for name in summary.names]
    texts += [f"{subject.key} {subject.subdivisions}" for subject in summary.subjects]
    assert [word for word in " ".join(texts).split() if word not in summary.heading_text] == []
    assert "arrest" not in summary.heading_text


@pytest.mark.parametrize("made", [lambda found: found, from_bytes])
def test_fields_keep_their_order_and_their_ends_wherever_they_stand(made):
    lines = "700 1#$aLast", "880 1#$6100-01$aВторой", "500 ##$aNote", "100 1#$aThird", "700 1#$aEnd"
    summary = summary_of(made(record("marc21", *lines, "041 ##$aeng", "041 1#$afre")))
    assert summary.surnames == ("last", "второи", "third", "end")
    assert summary.languages == ("eng", "fre")
