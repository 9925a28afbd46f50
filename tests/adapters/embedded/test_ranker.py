import pytest

from tests.adapters.embedded.test_catalog import BOOKS, export, ids, over
from tests.support.records import record

GARDENS = [
    ("note", "245 10$aSoil", "500 ##$aOn the winter garden", "500 ##$aFor Frost"),
    ("subtitle", "245 10$aBulbs :$bwinter garden"),
    ("long", "245 10$aNotes on a garden and how it fares in a hard winter"),
    ("scattered", "245 10$aMy garden in winter", "100 1#$aFrost, Ann"),
    ("phrase", "245 10$aMy own winter garden", "100 1#$aLee, Frost"),
    ("start", "245 10$aWinter garden plants list"),
    ("whole", "245 14$aThe winter garden"),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    books = [record("marc21", f"001 {name}", *fields) for name, *fields in GARDENS]
    return over(export(tmp_path_factory.mktemp("ranked") / "a.mrc", books + BOOKS))


@pytest.mark.parametrize("query", ['"winter garden"', "winter and garden", "wint* and garden"])
async def test_the_best_come_first(catalog, query):
    assert await ids(catalog, query) == " ".join(name for name, *_ in GARDENS)
    ranked = (await ids(catalog, f"{query} sortBy relevance")).split()
    assert (ranked[:2], ranked[-1]) == (["whole", "start"], "note")
    assert ranked.index("scattered") < ranked.index("long")
    assert "*" in query or ranked[2] == "phrase"


async def test_a_surname_beats_a_forename_and_a_note(catalog):
    assert await ids(catalog, '"garden frost" sortBy relevance') == "scattered phrase note"


@pytest.mark.parametrize(
    "query",
    [
        *[
            "the",
            "dc.date>1900",
            "dc.title=*e*",
            "تاریخ or ایران",
            "the not prince",
        ],
        *['dc.title any "the & l\'a"', "dc.title=the prox/distance<=3 dc.title=of", '"-" or the'],
    ],
)
async def test_ranking_changes_only_the_order(catalog, query):
    plain, ranked = [await ids(catalog, query + end) for end in ("", " sortBy relevance")]
    assert sorted(ranked.split()) == sorted(plain.split()) != []
