import pytest

from crosswalks.query import cql
from crosswalks.search import ranking
from crosswalks.search.summary import summary_of
from tests.support.records import record


def marc21(title, *lines):
    return record("marc21", f"245 10$a{title}", *lines)


def unimarc(title, *lines):
    return record("unimarc", f"200 1#$a{title}", *lines)


def scores(query, records):
    score = ranking.scorer(cql.parse(query).root)
    return [score(summary_of(each)) for each in records]


BEST_FIRST = {
    "the title itself, its start, a phrase in it, scattered words, a subtitle, a note": (
        "salt marsh",
        marc21("The salt marsh"),
        marc21("Salt marsh birds in winter"),
        marc21("Winter birds of the salt marsh"),
        marc21("Marsh birds and winter salt"),
        marc21("Estuaries :$blife in a salt marsh"),
        marc21("Estuaries", "650 #0$aSalt marsh ecology."),
        marc21("Estuaries", "500 ##$aHas a chapter on the salt marsh."),
    ),
    "a title word and a surname": (
        "garden roux",
        unimarc("Garden", "700 #1$aRoux$bAnne"),
        marc21("Garden paths and walls", "100 1#$aRoux, Anne."),
        marc21("Garden paths and walls", "100 1#$aLee, Al.", "700 1#$aRoux, Anne."),
        marc21("Walls", "100 1#$aRoux, Anne.", "500 ##$aFrom a garden."),
    ),
    "function words make no title longer": (
        'dc.title all "histoire france"',
        unimarc("Histoire de la France"),
        unimarc("Histoire France moderne"),
    ),
    "the title as typed beats one with other function words": (
        '"war and peace"',
        marc21("War and peace"),
        marc21("War or peace"),
    ),
    "a name search prefers the main author, by surname": (
        "dc.creator = james",
        marc21("A", "100 1#$aJames, Henry."),
        marc21("B", "100 1#$aLee, Al.", "700 1#$aJames, Henry."),
        marc21("C", "100 1#$aJoyce, James."),
        marc21("James", "100 1#$aLee, Al."),
    ),
    "accents and case are folded": ("ETE", unimarc("L'été"), unimarc("Un long été sec")),
    "Arabic letters find Persian ones, in an 880 too": (
        "كليدر",
        marc21("Kalīdar", "880 10$6245-01$aکلیدر"),
        unimarc("نقد رمان کلیدر"),
        unimarc("رمان"),
    ),
    "a compound written solid finds one with a half-space": (
        "کتابخانه",
        unimarc("کتاب\u200cخانه"),
        unimarc("تاریخ کتابخانه ملی"),
        unimarc("تاریخ"),
    ),
    "an Arabic word finds one with the article": ("تاريخ", unimarc("التاريخ"), unimarc("الأدب")),
    "a parallel title counts": (
        "little prince",
        unimarc("Le petit prince$dThe little prince"),
        unimarc("Le petit prince"),
    ),
    "a truncated word": (
        "garden*",
        marc21("Gardening"),
        marc21("Old gardens of Kent"),
        marc21("K"),
    ),
    "more of the words of an OR": (
        "whale or ship",
        marc21("Whale ship voyages"),
        marc21("Whale"),
    ),
}


@pytest.mark.parametrize("case", BEST_FIRST.values(), ids=BEST_FIRST)
def test_the_likelier_record_scores_higher(case):
    query, *records = case
    found = scores(query, records)
    assert found == sorted(set(found), reverse=True)


def test_flavours_score_alike():
    one = marc21("Le rouge et le noir :$bchronique", "100 0#$aStendhal,$d1783-1842.")
    other = unimarc("<<Le >>rouge et le noir$echronique", "700 #0$aStendhal")
    assert len(set(scores("rouge stendhal chronique", [one, other]))) == 1


def test_excluded_words_do_not_raise_a_record():
    assert len(set(scores("whale not ship", [marc21("Whale ship"), marc21("Whale song")]))) == 1


@pytest.mark.parametrize("query", ["bath.isbn = 9780141439518", "dc.date > 1990"])
def test_a_query_without_words_gives_no_ground_for_ranking(query):
    assert ranking.scorer(cql.parse(query).root) is None


def test_a_record_without_a_title_is_scored():
    bare = record("marc21", "001 1")
    assert scores("whale", [bare]) < scores("whale", [marc21("Whale")])


def test_two_holders_outweigh_one_only_between_like_records():
    assert ranking.combined([-3, -3]) > ranking.combined([-3])
    assert ranking.combined([-9, -9, -9]) < ranking.combined([-3])
