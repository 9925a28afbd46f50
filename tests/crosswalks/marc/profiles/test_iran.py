import pytest

from crosswalks import render
from crosswalks.formats import iso2709
from crosswalks.marc.convert import convert
from crosswalks.marc.profiles import profile_of
from crosswalks.options import Options, Output
from crosswalks.schemas import isbd_card
from tests.support.records import lines, record

GENERAL = "100 ##$a20200101{}k  y0pery50      fa"
AGENCY = "801 #0$aIR$bNLI"


def iranian(*fields, dates="d2020    ", leader=None):
    defaults = [GENERAL.format(dates)] * bool(dates) + ["200 1#$aدیوان", AGENCY]
    given = {field[:3] for field in fields}
    every = [*fields, *[field for field in defaults if field[:3] not in given]]
    return record("iranmarc", *sorted(every, key=lambda field: field[:3]), leader=leader)


def marc21(*fields, options=Options(), **keywords):  # noqa: B008
    return convert(iranian(*fields, **keywords), "marc21", options)


def back(*fields, leader=None):
    return convert(record("marc21", *fields, "245 00$aدیوان.", leader=leader), "iranmarc")


def guesses(found):
    return [(note.tag, note.detail) for note in found.notes if note.kind == "guessed"]


def test_change_1_an_incomplete_record():
    found = marc21(leader="00000iam0 2200000   450 ")
    assert (found.leader[5], found.leader[17]) == ("n", "5")
    assert convert(found, "iranmarc").leader[5] == "i"
    assert convert(found, "unimarc").leader[5] == "n"
    assert back().leader[5] == "n"


def test_change_1_in_plain_unimarc():
    found = convert(iranian(leader="00000iam0 2200000   450 "), "unimarc")
    assert (found.flavour, found.leader[5], found.leader[17]) == ("unimarc", "n", "3")


@pytest.mark.parametrize("charset", ["utf-8", "windows-1256", "isiri3342"])
def test_change_2_the_bytes_are_trusted_over_the_label(charset):
    source = iranian("100 ##$a20200101d1377    k  y0pery99      fa", "200 1#$aگلستان و بوستان")
    data = iso2709.write(source, charset)
    at = data.index(b"pery") + 4
    found = iso2709.read(data[:at] + b"99  " + data[at + 4 :])
    assert (found.flavour, found.first("200", "a")) == ("iranmarc", "گلستان و بوستان")
    assert lines(convert(found, "marc21"), "886") == []


@pytest.mark.parametrize(
    ("period", "expected"),
    [
        ("a0550", "c0550"),
        ("d1979", "d1979"),
        ("e1260", "d1844"),
        ("f1368", "d1989"),
        ("f۱۳۵۷۱۱۲۲", "d19790211"),
    ],
)
def test_change_3_eras(period, expected):
    assert marc21(f"122 0#$a{period}").first("045", "b") == expected


def test_change_3_on_the_way_out():
    assert lines(back("045 2#$bc0550$bd0651"), "122") == ["122 2#$aa0550$ad0651"]


@pytest.mark.parametrize("tag", ["300", "320", "331"])
@pytest.mark.parametrize("word", ["واژه‌نامه", "واژه نامه", "واژهنامه"])
def test_change_4_a_glossary_note_under_any_tag(tag, word):
    found = marc21(f"{tag} ##$a{word}: ص. ۲۰۰", "320 ##$aکتابنامه")
    assert lines(found, "500", "504", "886") == [f"500 ##$a{word}: ص. ۲۰۰.", "504 ##$aکتابنامه."]


def test_change_5_the_form_subheading_repeats():
    title = "500 10$aشفا$lبرگزیده$iالهیات$lشرح"
    found = marc21(title, "700 #0$aابن سینا")
    assert lines(found, "240") == ["240 10$aشفا.$kبرگزیده.$pالهیات.$kشرح"]
    assert lines(convert(found, "iranmarc"), "500") == [title]


@pytest.mark.parametrize("code", ["m", "z"])
def test_change_6_the_language_of_a_form_title(code):
    options = Options(form_title_language=code)
    found = marc21(f"503 1#$aدعای کمیل${code}فارسی - عربی", options=options)
    [title] = found.select(("130", "240", "730"))
    assert (title.first("a"), title.first("l").rstrip(".")) == ("دعای کمیل.", "فارسی - عربی")
    assert lines(found, "886") == []


def test_change_6_leaves_a_locality_alone():
    found = convert(iranian("503 1#$aنمایشگاه$mتهران"), "unimarc")
    assert lines(found, "500", "503") == ["503 1#$aنمایشگاه$mتهران"]


@pytest.mark.parametrize("source", ["nli", "PSH", "سرعنوان‌های موضوعی فارسی"])
def test_change_7_the_subject_list_is_named_as_given(source):
    subject = f"606 ##$aشعر فارسی$zقرن ۸ق.$2{source}"
    found = marc21(subject)
    assert lines(found, "650") == [f"650 #7$aشعر فارسی$yقرن ۸ق.$2{source}"]
    assert convert(found, "iranmarc").first("606", "2") == source


def test_change_8_an_iranian_expansion_of_dewey():
    found = marc21("676 ##$a۸فا۱/۳۲$vگسترش ادبیات ایران")
    assert found.get("082").subfields == [("a", "8فا1.32"), ("2", "گسترش ادبیات ایران")]


def test_change_9_the_year_joins_the_book_number():
    found = marc21("680 ##$aPIR۵۴۲۴$bآ۱$b۱۳۷۷")
    assert found.get("050").subfields == [("a", "PIR5424"), ("b", "آ1 1377")]
    assert lines(convert(found, "iranmarc"), "680") == ["680 ##$aPIR5424$bآ1$b1377"]


def test_change_10_a_pseudonym():
    assert lines(marc21("700 #0$aنیما یوشیج$cمستعار"), "100") == ["100 0#$aنیما یوشیج،$cمستعار."]


@pytest.mark.parametrize(("tag", "to"), [("700", "100"), ("600", "600")])
def test_change_11_an_imam(tag, to):
    name = f"{tag} #0$aعلی بن ابی طالب$cامام اول$f۲۲ قبل از هجرت - ۴۰ق."
    found = marc21(name)
    assert found.get(to).subfields == [
        ("a", "علی بن ابی طالب،"),
        ("c", "امام اول،"),
        ("d", "۲۲ قبل از هجرت - ۴۰ق."),
    ]
    assert lines(convert(found, "iranmarc"), tag) == [name]


def test_change_12_finer_places():
    found = marc21("660 ##$aa-ir-kh", "660 ##$aa-af---")
    assert sorted(found.get("043").values("a")) == ["a-af---", "a-ir---"]
    assert found.get("043").values("b") == ["a-ir-kh"]
    assert [note for note in found.notes if note.tag == "660"] == []
    assert lines(convert(found, "iranmarc"), "660", "886") == ["660 ##$aa-af---", "660 ##$aa-ir-kh"]


def test_change_12_in_plain_unimarc_the_finer_code_is_parked():
    found = convert(iranian("660 ##$aa-ir-te", "660 ##$aa-iq---"), "unimarc")
    assert lines(found, "660") == ["660 ##$aa-ir---", "660 ##$aa-iq---"]
    assert [note[:2] for note in found.notes] == [("parked", "660")]
    back = convert(found, "iranmarc")
    assert lines(back, "660", "886") == ["660 ##$aa-iq---", "660 ##$aa-ir-te"]


@pytest.mark.parametrize(
    ("coded", "imprint", "expected"),
    [
        ("d1377    ", "1377", "s1998    "),
        ("d۱۳۶۸    ", "۱۳۶۸", "s1989    "),
        ("d1260    ", "۱۲۶۰", "s1844    "),
        ("d1320    ", "۱۳۲۰ق.", "s1902    "),
        ("d1298    ", "۱۲۹۸ش.", "s1919    "),
        ("d1440    ", "۱۴۴۰", "s2018    "),
        ("g13709999", "۱۳۷۰-", "m19919999"),
        ("g13701375", "۱۳۷۰-۱۳۷۵", "m19911996"),
        ("j13571122", "۲۲ بهمن ۱۳۵۷", "e19790211"),
        ("d13xx    ", "۱۳xx", "q19212020"),
        ("u        ", "۱۲۶۰ق", "s1844    "),
        ("", "۱۳۶۸", "s1989    "),
        ("", "۱۳xx", "q19212020"),
        ("", "۱۳۷۰-۱۳۷۵", "m19911996"),
        ("", "۱۴۲۰ق. = ۱۳۷۸", "s1999    "),
    ],
)
def test_coded_dates_become_gregorian_and_the_imprint_stays(coded, imprint, expected):
    found = marc21(f"210 ##$aتهران$d{imprint}", dates=coded)
    assert found.control("008")[6:15] == expected
    assert found.select(("260", "264"))[0].first("c").rstrip(".") == imprint.rstrip(".")
    assert any("Hijri" in detail for _, detail in guesses(found))


@pytest.mark.parametrize(
    ("coded", "imprint", "year"),
    [
        ("", "2004 = 1383", "2004"),
        ("d1383    ", "2005 = 1383", "2005"),
        ("d1998    ", "۱۳۷۷", "1998"),
        ("d1450    ", "۱۴۵۰م.", "1450"),
    ],
)
def test_a_gregorian_year_needs_no_guess(coded, imprint, year):
    found = marc21(f"210 ##$d{imprint}", dates=coded)
    assert found.control("008")[7:11] == year
    assert not any("Hijri" in detail for _, detail in guesses(found))


def test_the_guess_says_what_was_read_and_why():
    assert (
        "100",
        "1377 has no mark and is read as solar Hijri: 1998, the earlier of two years",
    ) in (guesses(marc21(dates="d1377    ")))


def test_a_year_is_not_converted_twice():
    once = convert(iranian("210 ##$d۸۵۰ق.", dates="d0850    "), "unimarc")
    again = convert(iso2709.read(iso2709.write(once)), "marc21")
    assert once.first("100", "a")[9:13] == again.control("008")[7:11] == "1446"


def test_a_western_incunable_keeps_its_year():
    assert marc21("200 1#$aBiblia latina", dates="d1495    ").control("008")[7:11] == "1495"


def test_a_projected_date():
    found = marc21("211 ##$a137711##")
    assert found.first("263", "a") == "199901"
    assert ("211", "137711 read as solar Hijri: 199901") in guesses(found)


def test_the_dates_of_the_record_itself():
    found = marc21("005 13990101120000.0", "100 ##$a13770512d1377    k  y0pery50      fa")
    assert (found.control("005"), found.control("008")[:6]) == ("20200320120000.0", "980803")


@pytest.mark.parametrize(
    ("field", "tag", "number"),
    [
        ("676 ##$a۶۱۶/۸۵۲۷", "082", "616.8527"),
        ("676 ##$a\u200f616/8527\u200e", "082", "616.8527"),
        ("676 ##$a823/.912", "082", "823/.912"),
        ("680 ##$aBP۲۲۳/۸", "050", "BP223.8"),
        ("675 ##$a۶۲۲/۶۲۹", "080", "622/629"),
        ("010 ##$a۹۶۴۳۱۲۰۰۱۵", "020", "9643120015"),
    ],
)
def test_numbers_get_ascii_digits(field, tag, number):
    assert marc21(field).first(tag, "a") == number


@pytest.mark.parametrize("word", ["fa", "Per", "فارسی", "\u200fفارسي"])
def test_a_language_in_words(word):
    assert marc21(f"101 0#$a{word}").control("008")[35:38] == "per"
    assert convert(iranian(f"101 0#$a{word}"), "unimarc").first("101", "a") == "per"


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("700 #1$9شریعتی، علی، ۱۳۱۲-۱۳۵۶", "100 1#$aشریعتی، علی،$d۱۳۱۲-۱۳۵۶."),
        ("702 #1$9مشکور٬ محمدجواد", "700 1#$aمشکور، محمدجواد."),
        ("700 #1$9حافظ", "100 0#$aحافظ."),
        ("712 02$9دانشگاه تهران", "710 2#$aدانشگاه تهران."),
        ("700 #0$aحافظ$91234", "100 0#$aحافظ."),
    ],
)
def test_a_name_in_9(field, expected):
    assert lines(marc21(field), "100", "700", "710", "886") == [expected]


def test_two_roles():
    found = marc21("702 #1$aمشکور$bمحمدجواد$f۱۲۹۷-$4220$4۲۷۰").get("700")
    assert (found.first("d"), found.values("4")) == ("۱۲۹۷-", ["com", "crr"])


def test_stray_marks_go_and_needed_ones_stay():
    found = marc21(
        "200 1#$a\u200f\u202bک\u200dت\u200dاب\u200cها\u202c$eدر Java\u200e 2",
        "300 ##$aبه سال ۱۳۲۰ ه\u200d.ق.",
    )
    assert found.get("245").values("ab") == ["کتاب\u200cها :", "در Java\u200e 2."]
    assert found.first("500", "a") == "به سال ۱۳۲۰ ه\u200d.ق."
    assert [note.tag for note in found.notes if note.kind == "repaired"] == ["200"]


def test_letters_are_never_respelled():
    assert marc21("200 1#$aكليله و دمنه ١").first("245", "a") == "كليله و دمنه ١."


@pytest.mark.parametrize(
    "fields",
    [
        (
            "200 1#$aبوف کور$eداستان$fصادق هدایت$gبا مقدمه م. فرزانه",
            "210 ##$aتهران$cامیرکبیر$d۱۳۵۱",
            "215 ##$a۱۲۸ ص.$cمصور، نقشه",
            "700 #1$aهدایت$bصادق$f۱۲۸۱-۱۳۳۰",
        ),
        (
            "200 1#$aبوف کور$e: داستان$f/ صادق هدایت$g؛ با مقدمه م. فرزانه",
            "210 ##$aتهران$c: امیرکبیر٬$d، ۱۳۵۱",
            "215 ##$a۱۲۸ ص.$c: مصور، نقشه",
            "700 #1$aهدایت،$b، صادق$f٬ ۱۲۸۱-۱۳۳۰",
        ),
    ],
)
def test_a_persian_record_reads_naturally_whether_or_not_it_stored_its_punctuation(fields):
    found = marc21(*fields)
    assert isbd_card.write(found).splitlines() == [
        "هدایت، صادق، ۱۲۸۱-۱۳۳۰.",
        "بوف کور : داستان / صادق هدایت ؛ با مقدمه م. فرزانه. -- تهران : امیرکبیر، ۱۳۵۱.",
        "۱۲۸ ص. : مصور، نقشه.",
    ]
    assert found.control("008")[18:22] == "ab  "
    assert lines(convert(found, "iranmarc"), "200", "210", "700") == [
        "200 1#$aبوف کور$eداستان$fصادق هدایت$gبا مقدمه م. فرزانه",
        "210 ##$aتهران$cامیرکبیر$d۱۳۵۱",
        "700 #1$aهدایت$bصادق$f۱۲۸۱-۱۳۳۰",
    ]


NATIONAL = ("901 ##$aNLI", "902 ##$a123", "905 ##$aA1", "910 ##$aSTAFF", "911 ##$aSTAFF")


@pytest.mark.parametrize("schema", sorted(set(render.SCHEMAS) - {"mads"}))
@pytest.mark.parametrize("keep_local", [False, True])
def test_staff_are_never_named_by_default(schema, keep_local):
    output = render.output_for(schema, "iranmarc")
    found = render.render(iranian(*NATIONAL), output, Options(keep_local=keep_local))
    assert b"STAFF" not in found.data
    assert {note.tag for note in found.notes if note.kind == "dropped"} >= {"910", "911"}


def test_national_fields_are_local():
    def kept(options):
        return [f.tag for f in marc21(*NATIONAL, options=options).fields if f.tag > "900"]

    assert kept(Options()) == []
    assert kept(Options(keep_local=True)) == ["901", "902", "905"]
    assert kept(Options(keep_local=True, keep_staff=True)) == ["901", "902", "905", "910", "911"]
    own = render.render(iranian(*NATIONAL), Output()).data
    assert [f.tag for f in iso2709.read(own).fields if f.tag > "900"] == ["901", "902", "905"]


def test_what_is_written_as_iran_marc_is_recognised_as_such():
    french = record("unimarc", GENERAL.format("d1998    "), "200 1#$aT", "801 #0$aFR$bBnF")
    assert iso2709.read(iso2709.write(french)).flavour == "unimarc"
    for written in (convert(french, "iranmarc"), back()):
        assert written.flavour == iso2709.read(iso2709.write(written)).flavour == "iranmarc"


def test_control_numbers_keep_the_source_agency():
    assert convert(back("001 7", "003 DLC", "040 ##$aDLC"), "marc21").control("003") == "DLC"


def test_an_authority_gets_only_the_steps_that_suit_it():
    source = record(
        "iranmarc",
        "100 ##$a13770512apery50      fa1",
        "152 ##$aAACR2",
        "200 #1$aهدایت$b، صادق$f، ۱۲۸۱-۱۳۳۰",
        AGENCY,
        leader="00000nx  a2200000   450 ",
    )
    assert (
        profile_of("iranmarc").to_base(source, Options()).first("100", "a")[:12] == "19980803aper"
    )
    assert convert(source, "marc21").first("100", "a") == "هدایت، صادق،"


@pytest.mark.parametrize("code", "dlz")
def test_a_subfield_of_503_that_only_names_languages_is_the_language(code):
    found = marc21(f"503 1#$aدعای ندبه${code}فارسی و عربی")
    assert lines(found, "730", "886") == ["730 0#$aدعای ندبه.$lفارسی و عربی."]


def test_a_short_locality_in_503_is_no_language():
    assert lines(marc21("503 1#$aExposition$mAix"), "730") == ["730 0#$aExposition. Aix."]


def test_an_era_year_may_lack_its_leading_zeros():
    assert lines(marc21("122 1#$ae61$ae656"), "045") == ["045 1#$bd0680$bd1258"]


@pytest.mark.parametrize(
    ("written", "coded"),
    [
        ("۱۳۷۰-۷۵", "m19911996"),
        ("1370-05", "s1991    "),
        ("[۱۳]۶۸", "s1989    "),
        ("۱۳۷×", "q19912000"),
        ("۱۲۸۵ = ۱۳۲۴ق.", "s1906    "),
        ("۲۵۳۶", "s1977    "),
        ("ق۱۳۲۰", "s1902    "),
    ],
)
def test_rarer_ways_to_write_a_year(written, coded):
    assert marc21(f"210 ##$d{written}", dates="").control("008")[6:15] == coded


def test_plain_unimarc_gets_illustration_codes_and_one_book_number():
    found = convert(iranian("215 ##$cنقشه، مصور", "680 ##$aRC537$b.B8$b1383"), "unimarc")
    assert lines(found, "105", "680") == ["105 ##$aab  |||||||||", "680 ##$aRC537$b.B8 1383"]
    stated = "105 ##$ay   z   000yy"
    assert lines(convert(iranian(stated, "215 ##$cمصور"), "unimarc"), "105") == [stated]


def test_a_hijri_imprint_is_coded_on_the_way_out_and_the_converter_is_named_once():
    found = back("260 ##$c۱۳۶۸.")
    assert found.first("100", "a")[8:17] == "d1989    "
    assert lines(found, "801") == ["801 #2$aIR$bTarjoman"]


def test_a_subject_may_have_its_name_in_9_too():
    assert lines(marc21("600 ##$9احمدی، علی$2nli"), "600") == ["600 17$aاحمدی، علی.$2nli"]


def test_every_statement_of_an_imprint_goes_to_210():
    found = back(
        "264 #1$aتهران :$bنی،$c1395.",
        "264 #2$aقم :$bپخش",
        "264 #3$aکرج :$bچاپخانه",
        "264 #4$c©1394",
    )
    assert lines(found, "210", "214") == ["210 ##$aتهران$cنی$aقم$cپخش$d1395, ©1394$eکرج$gچاپخانه"]


def test_a_production_statement_is_an_unpublished_210():
    assert lines(back("264 #0$aشیراز،$c1260."), "210", "214") == ["210 #1$aشیراز$d1260"]


def test_a_finer_place_code_is_not_parked_when_unmapped_data_is_dropped():
    found = convert(iranian("660 ##$aa-ir-te"), "unimarc", Options(unmapped="drop"))
    assert lines(found, "660", "886") == ["660 ##$aa-ir---"]
    assert ("dropped", "660") in [note[:2] for note in found.notes]
