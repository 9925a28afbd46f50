import random
import re

import pytest

from crosswalks.marc import coded
from crosswalks.options import Options
from crosswalks.record import Field, Record
from tests.support.coded import fixed, from_marc21, from_unimarc, parked, text
from tests.support.records import lines, record


def test_a_book_goes_to_marc_21():
    result = from_unimarc(
        "100 ##$a20010912h19991998c  a0frey0103    ba",
        "101 0#$afre",
        "102 ##$aCH",
        "105 ##$abo  ae  101gc",
        "106 ##$ad",
    )
    assert result.leader == "00000nam a2200000 i 4500"
    assert lines(result) == ["008 010912t19991998sz bp  bdbd  f101 pcfre |"]
    assert not result.notes
    assert not result.parked


def test_a_book_goes_to_unimarc():
    result = from_marc21(
        "008 010912t19991998sz bp  bdbd  f101 pcfre d", "040 ##$bger", "245 10$aДом"
    )
    assert result.leader == "00000nam  2200000   450 "
    assert sorted(lines(result)) == [
        "100 ##$a20010912h19991998c  a0gery50      ca",
        "101 |#$afre",
        "102 ##$aCH",
        "105 ##$abo  ae  101gc",
        "106 ##$ad",
    ]


@pytest.mark.parametrize(
    ("unimarc", "marc21"), [("bm", "tm"), ("lm", "mm"), ("mm", "om"), ("aa", "aa"), ("ai", "ai")]
)
def test_the_type_of_record_is_translated(unimarc, marc21):
    assert from_unimarc(kind=unimarc).leader[6:8] == marc21
    assert from_marc21(kind=marc21).leader[6:8] == unimarc


def test_an_electronic_text_is_text_in_marc_21():
    result = from_unimarc("110 ##$aaha        ", "135 ##$adr|||||||||||", kind="ls")
    assert result.leader[6:8] == "as"
    assert text(result, "008")[18:24] == "qr p o"
    assert text(result, "006") == "m     o  d        "
    assert text(result, "007") == "cr |||||||||||"


def test_archival_control_moves_between_positions():
    assert from_unimarc(kind="mc", options=Options(archival=True)).leader[6:9] == "pca"
    archival = record("marc21", leader="00000npcaa2200000 i 4500")
    assert coded.to_unimarc(archival).leader[6:10] == "mc a"


@pytest.mark.parametrize(
    ("kind", "unimarc", "marc21"),
    [
        ("as", "a19809999", "c19809999"),
        ("as", "b198019  ", "d198019uu"),
        ("as", "c1980    ", "u1980uuuu"),
        ("am", "e19991850", "r19991850"),
        ("am", "f16921700", "q16921700"),
        ("am", "g19769999", "m19769999"),
        ("ac", "g19002007", "i19002007"),
        ("am", "j199903  ", "e199903  "),
        ("am", "u        ", "nuuuuuuuu"),
    ],
)
def test_dates_go_both_ways(kind, unimarc, marc21):
    general = f"100 ##$a20010912{unimarc}u  y0frey50      ba"
    assert text(from_unimarc(general, kind=kind), "008")[6:15] == marc21
    assert text(from_marc21(fixed(dates=marc21), kind=kind), "100")[8:17] == unimarc


def test_a_decade_is_a_range_in_unimarc():
    assert text(from_marc21(fixed(dates="s196u    ")), "100")[8:17] == "f19601969"


@pytest.mark.parametrize(
    ("kind", "statement", "dates"),
    [
        ("am", "impr. 1987", "s1987    "),
        ("am", "1950-1954", "m19501954"),
        ("as", "[1964]-", "c19649999"),
        ("am", "۱۳۶۸", "nuuuuuuuu"),
    ],
)
def test_a_missing_date_is_taken_from_the_imprint(kind, statement, dates):
    result = from_unimarc("100 ##$a20010912", f"210 ##$d{statement}", kind=kind)
    assert text(result, "008")[:15] == "010912" + dates
    assert any(note.kind == "guessed" for note in result.notes) == (dates[0] != "n")


def test_missing_illustration_codes_are_taken_from_the_words():
    result = from_unimarc("215 ##$a۲۰۰ ص.$cمصور، نمودار، نقشه، طرح")
    assert text(result, "008")[18:22] == "abde"
    assert [note.kind for note in result.notes] == ["guessed"]
    result = from_marc21(fixed(), "300 ##$a20 p., 4 leaves of plates :$bill., ports.")
    assert text(result, "105")[:4] == "acf "


def test_stated_illustration_codes_beat_the_words():
    assert text(from_unimarc("105 ##$ab   z   000yy", "215 ##$cill."), "008")[18:22] == "b   "


@pytest.mark.parametrize(
    ("short", "year", "country", "language"),
    [
        ("860708s1967    ir            000 0 ara", "1967", "IR", "ara"),
        ("191113s2019 cc fh b 000 0achi d", "2019", "CN", "chi"),
        ("250109t20242024enka    ssb b  010 0 eng d", "2024", "GB", "eng"),
    ],
)
def test_an_008_of_the_wrong_length_gives_what_is_certain(short, year, country, language):
    result = from_marc21(f"008 {short}")
    found = text(result, "100")[9:13], text(result, "102"), text(result, "101")
    assert found == (year, country, language)
    assert result.notes[0].kind == "repaired"


def test_a_code_with_no_mapping_is_reported_or_parked():
    result = from_unimarc("100 ##$a20010912a19809999k  y0frey50      ba", kind="as")
    assert [note.detail for note in result.notes] == ["MARC 21 has no code for 100$a/17 'k'"]
    assert parked(from_unimarc("131 ##$abe", kind="em")) == ["131 ##$abe"]
    assert parked(from_marc21("007 fb a bnnnn")) == ["007 fb a bnnnn"]


def test_the_language_of_cataloguing_is_offered_for_040():
    assert coded.cataloguing_language(record("unimarc", "100 ##$a" + " " * 22 + "per")) == "per"
    assert coded.cataloguing_language(record("unimarc")) == ""


def rubbish(chance, tags):
    def noise(length):
        return "".join(chance.choices("abcdefgmsuxyz0129 |#-\u06f5\u00df\u0130é", k=length))

    fields = []
    for tag in chance.sample(sorted(tags), chance.randrange(8)) * chance.choice((1, 1, 2)):
        value = noise(chance.choice((0, 1, 2, 3, 6, 9, 13, 20, 36, 40, 50)))
        subfields = [(chance.choice("aaabcd2"), value), (chance.choice("abcd"), noise(3))]
        fields.append(Field(tag, value) if tag < "010" else Field.of(tag, noise(2), subfields))
    return Record(noise(chance.choice((24, 24, 24, 5))), fields, "unknown")


def test_rubbish_always_gives_a_valid_008():
    chance = random.Random(1)
    for _ in range(2000):
        source = rubbish(chance, coded.UNIMARC_TAGS)
        source.fields.insert(0, Field.of("100", "  ", [("a", source.leader * 2)]))
        result = coded.to_marc21(source)
        assert re.fullmatch(
            r"\d{6}.[\du]{4}[\du ]{4}[a-z |]{3}[ -|]{17}[a-z|]{3}.\|", text(result, "008"), re.A
        )
        assert text(result, "008")[6] in "cdeimnpqrstu"
        assert re.fullmatch("0{5}[cdnp][acdefgijkmoprt][acdims][ a]a220{5}.i.4500", result.leader)


def test_rubbish_always_gives_a_valid_100():
    chance = random.Random(2)
    for _ in range(2000):
        result = coded.to_unimarc(rubbish(chance, coded.MARC21_TAGS | {"008"}))
        pattern = r"\d{8}[a-ju][\d ]{8}[a-z ]{3}[a-z][01][a-z]{4}50 {6}[a-z|]{2}"
        assert re.fullmatch(pattern, text(result, "100"), re.A)
        assert re.fullmatch(
            "0{5}[cdnp][a-gi-mr][acims][ 12][ a]220{5}[ 123][ in] 450 ", result.leader
        )


def test_a_year_of_printing_is_reported():
    result = from_unimarc("100 ##$a20010912k19992001u  y0frey50      ba")
    assert text(result, "008")[6:15] == "s1999    "
    assert [(note.kind, note.detail[-4:]) for note in result.notes] == [("dropped", "2001")]


@pytest.mark.parametrize(
    "slipped", ["20180117d2008    k  0engy050      ", "20180117d2008k  0engy01   50  "]
)
def test_a_100_with_shifted_positions_gives_what_is_certain(slipped):
    line = f"100 ##$a{slipped}"
    assert text(from_unimarc(line), "008")[:15] == "180117s2008    "
    assert coded.cataloguing_language(record("unimarc", line)) == "eng"


def test_the_country_of_a_short_008_is_not_taken_for_its_language():
    result = from_marc21("008 950123 1984    pic")
    assert lines(result, "101", "102") == ["101 |#$aund", "102 ##$aCA$cPE"]


def test_a_period_after_a_code_is_ignored():
    result = from_unimarc("102 ##$atw.", "105 ##$aa   z   000yy.")
    assert text(result, "008")[15:19] == "ch a"
    assert not result.parked


@pytest.mark.parametrize(
    ("marc21", "unimarc"),
    [("e18791879", "d1879    "), ("e18791881", "g18791881"), ("e18790615", "j18790615")],
)
def test_a_detailed_date_needs_a_month(marc21, unimarc):
    assert text(from_marc21(fixed(dates=marc21)), "100")[8:17] == unimarc
