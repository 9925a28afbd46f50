import itertools

import pytest

from crosswalks.search.merging.numbering import numbers
from tests.support.merging import merges
from tests.support.records import record

ISBN = "020 ##$a0141439513"
SPARSE = ["260 ##$c2003", "300"]
COPIES = itertools.count()
BASE = [
    "100 1#$aAusten, Jane,$d1775-1817.",
    "245 14$aThe Watsons /$cJane Austen ; edited by Vivien Jones.",
    "260 ##$aLondon :$bPenguin Books,$c2003.",
    "300 ##$axlii, 435 p. ;$c20 cm.",
]


def book(*changes, leader=None):
    """The base record with these fields in place of its own; a bare tag removes one."""
    changed = {line[:3] for line in changes}
    lines = [line for line in BASE if line[:3] not in changed] + [c for c in changes if c[3:]]
    local = f"590 ##$aCopy {next(COPIES)}"  # identical records would merge whatever they said
    return record("marc21", *sorted(lines), local, leader=leader)


@pytest.mark.parametrize("identifier", [[], ["010 ##$a978-0-14-143951-8$bbr."]])
def test_one_edition_in_two_flavours(identifier):
    unimarc = record(
        "unimarc",
        *identifier,
        "200 1#$a\x88The \x89Watsons$bTexte imprimé$fJane Austen$ged. by Vivien Jones",
        "210 ##$aLondon$cPenguin$dcop. 2003",
        "215 ##$a1 vol. (XLII-435 p.)$d20 cm",
        "700 #1$aAusten$bJane",
    )
    assert merges(book(ISBN), unimarc)


PERSIAN = ["010 ##$a۹۶۴-۳۱۱-۳۸۳-۳", "200 1#$aبوف کور", "210 ##$aتهران$cققنوس$d۱۳۸۱"]
ROMANISED = ["020 ##$a9643113833", "245 10$aBūf-i kūr", "260 ##$aTihrān :$bQuqnūs,$c2003."]


def test_one_edition_in_two_scripts():
    persian = record("iranmarc", *PERSIAN)
    assert merges(record("marc21", *ROMANISED, "880 10$6245-01$aبوف كور"), persian)
    assert not merges(record("marc21", *ROMANISED, "880 10$6245-01$aسگ ولگرد"), persian)


def test_titles_that_cannot_be_compared_need_the_same_number_year_and_pages():
    persian = record("iranmarc", *PERSIAN, "215 ##$a۱۴۴ ص.")
    translated = [ROMANISED[0], "245 14$aThe blind owl", ROMANISED[2]]
    assert merges(record("marc21", *translated, "300 ##$a144 p."), persian)
    assert not merges(record("marc21", *translated), persian)


@pytest.mark.parametrize(
    ("marc21", "unimarc", "language", "expected"),
    [
        ("$aName of the rose", "$aThe name of the rose", "eng", True),
        ("$aÉtranger :$broman /", "$aL'étranger", "fre", True),
        ("$aGuerre & paix", "$aGuerre et paix", "fre", True),
        ("$aEmma : a novel", "$aEmma", "eng", True),
        ("$aEmma :$ba novel : with notes", "$aEmma$ewith notes", "eng", True),
        ("$aEmma =$bЭмма : a novel", "$aEmma$ea novel$dЭмма", "eng", True),
        ("$aBūf-i kūr", "$aبوف کور", "per", True),
        ("$aSavūshūn :$bdāstān", "$aسووشون$eداستان", "per", True),
        ("$aTārīkh-i adabīyāt dar Īrān", "$aتاریخ ادبیات در ایران", "per", True),
        ("$aal-Ayyām", "$aالأيام", "ara", True),
        ("$aPrestuplenie i nakazanie :$broman", "$aПреступление и наказание", "rus", True),
        ("$aVoĭna i mir", "$aVojna i mir", "rus", True),
        ("$aDoktor Zhivago", "$aDoktor Živago", "rus", True),
        ("$aBūf-i kūr", "$aBoof-e koor", "per", True),
        ("$aSag-i vilgard", "$aبوف کور", "per", False),
        ("$aAnna Karenina", "$aВойна и мир", "rus", False),
        ("$aSochinenii︠a︡ :$btom 1", "$aСочинения$eтом 2", "rus", False),
        ("$aSochinenii︠a︡ :$bstikhi", "$aСочинения$eпроза", "rus", False),
        ("$aPetr I", "$aPetr III", "rus", False),
        ("$aThe cat", "$aThe coat", "eng", False),
        ("$aEssays :$bletters", "$aEssays$eletters, 1990", "eng", False),
    ],
)
def test_one_isbn_under_titles_written_independently(marc21, unimarc, language, expected):
    one = record("marc21", ISBN, f"245 10{marc21}")
    other = record("unimarc", "010 ##$a9780141439518", f"101 0#$a{language}", f"200 1#{unimarc}")
    assert merges(one, other) is expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["260 ##$bPenguin,$cc2002"], True),
        (["260 ##$bPenguin,$c2004", "250 ##$aRev. ed."], False),
        (["260 ##$bPenguin,$c2004", "300 ##$a440 p."], False),
        (["300 ##$a1 v. (unpaged)"], True),
        (["041 0#$afra"], True),
        (["533 ##$aElectronic reproduction."], False),
    ],
)
def test_what_cataloguers_of_one_isbn_may_disagree_on(changes, expected):
    assert merges(book(ISBN, "041 0#$afre"), book(ISBN, *changes)) is expected


def test_a_publisher_may_be_named_more_fully():
    assert merges(book(), book("260 ##$aLondon :$bPenguin Classics,$c2003."))


@pytest.mark.parametrize("identifier", [[], [ISBN]])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("245 10$aEmma", "245 10$aPersuasion"),
        ("245 10$aLouis XVII of France", "245 10$aLouis XVIII of France"),
        ("245 10$aMicroeconomics", "245 10$aMacroeconomics"),
        ("245 10$aWorks.$nVol. 1", "245 10$aWorks.$nVol. II"),
        ("245 10$aWorks.$nVol. 1", "245 10$aWorks"),
        ("245 10$aWorks.$pLetters", "245 10$aWorks.$pPoems"),
        ("245 10$aWorks :$bletters", "245 10$aWorks :$bpoems"),
        ("245 10$aEmma", "245 10$aEmma$h[electronic resource]"),
        ("245 10$aWorks :$bpart I", "245 10$aWorks :$bpart II"),
        ("020 ##$a0141439513 (v. 1)", "020 ##$a0141439513$qvol. 2"),
        ("245", "245"),
        ("250 ##$a2nd ed.", "250 ##$aThird edition"),
        ("250 ##$a2nd ed.", "250 ##$a2nd ed., large print"),
        ("260 ##$bPenguin,$c2003", "260 ##$bPenguin,$c1996"),
        ("300 ##$a435 p.", "300 ##$a3 v."),
        ("490 0#$aWorks ;$vv. 1", "490 0#$aWorks ;$vv. 2"),
        (f"008 {'eng':>38}", f"008 {'fre':>38}"),
    ],
)
def test_a_contradiction_keeps_both_whatever_the_isbn(identifier, one, other):
    assert not merges(book(one, *identifier), book(other, *identifier))


@pytest.mark.parametrize(
    "change",
    [
        "100 1#$aAusten, Cassandra",
        "245 14$aThe Watsons /$cJane Austen ; illustrated by Hugh Thomson.",
        "250 ##$aRev. ed.",
        "260 ##$aLondon :$bVintage Books,$c2003.",
        "260 ##$aLondon :$bPenguin Books,$c2004.",
    ],
)
def test_without_an_identifier_one_clear_difference_keeps_both(change):
    assert merges(book(), book())
    assert not merges(book(), book(change))


@pytest.mark.parametrize(
    "change",
    [
        "100",
        "245 14$aThe Watsnos /$cJane Austin",
        "245 10$aWatsons :$ba fragment",
        "260 ##$a[S.l. :$bs.n.],$c2003",
        "260 ##$aHarmondsworth :$bPengiun Bks.,$c2003.",
        "300",
        "008 030101s1996",
        "300 ##$a1 v.",
        "300 ##$a436 p.",
    ],
)
def test_one_slip_or_omission_is_outweighed(change):
    assert merges(book(), book(change))


@pytest.mark.parametrize("lacks", [["260"], ["100", "245 10$aWatsons", "300"], SPARSE])
def test_records_that_say_too_little_do_not_merge(lacks):
    assert not merges(book(*lacks), book(*lacks))


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("$a0141439513", "$a9780141439518$qpbk.", True),
        ("$a0141439513", "$z0141439513", False),
        ("$a0141439514", "$a0141439514", False),
        ("$a0000000000", "$a0000000000", False),
        ("$a0141439513$a2070360024", "$a0141439513$a080442957X", False),
    ],
)
def test_only_a_valid_isbn_of_the_book_itself_is_a_key(one, other, expected):
    assert merges(book(*SPARSE, f"020 ##{one}"), book(*SPARSE, f"020 ##{other}")) is expected


def test_a_sparse_record_merges_with_a_copy_that_contradicts_nothing():
    slight = book("001 4471902", *SPARSE)
    assert merges(slight, book("035 ##$a(local)4471902"))
    assert not merges(slight, book("001 4471902", "260 ##$c1996"))
    assert not merges(book("001 17", *SPARSE), book("001 17"))


def test_volumes_under_their_sets_isbn_differ_by_subtitle():
    one, other = (book(ISBN, "300", f"245 10$aRome :$b{each}") for each in ("kings", "empire"))
    assert not merges(one, other)


def test_different_isbns_outweigh_the_key():
    assert not merges(book(ISBN), book("020 ##$a2070360024"))


@pytest.mark.parametrize("kind", ["aa", "im", "tm"])
def test_a_chapter_a_recording_or_a_manuscript_is_not_the_book(kind):
    assert not merges(book(ISBN), book(ISBN, leader=f"00000n{kind} a2200000 i 4500"))


def test_a_control_number_copied_to_another_publishers_edition_does_not_merge():
    lccn = "010 ##$a2003265779"
    assert merges(book(lccn), book(lccn, "300"))
    assert not merges(book(lccn), book(lccn, "260 ##$aNew York :$bKnopf,$c2003."))


def test_a_serial_merges_by_issn_and_title():
    serial = "00000nas a2200000 i 4500"
    nature = record("marc21", "022 ##$a0028-0836", "245 00$aNature.", leader=serial)
    assert merges(nature, record("unimarc", "011 ##$a0028-0836", "200 1#$aNature", leader=serial))


@pytest.mark.parametrize("text", ["2nd ed.", "Vol. II", "v. 2", "جلد دوم", "ج. ۲", "Второе изд."])
def test_numbering(text):
    assert numbers(text) == (2,)
