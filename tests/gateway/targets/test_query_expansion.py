import pytest

from crosswalks.errors import Unsupported, UnsupportedIndex
from crosswalks.query.tree import Boolean, Match, Proximity, Query, Term, Truncation, join, terms
from tests.support.catalogs import FakeTarget, ask, union

FORMS = {"9780141439518", "0141439513", "978-0-14-143951-8", "0-14-143951-3"}


async def sent(root, **settings):
    target = FakeTarget()
    await union({"a": target}, each=settings).search(Query(root))
    return list(terms(target.queries[0].root))


async def texts(root, **settings):
    return {term.text for term in await sent(root, **settings)}


@pytest.mark.parametrize("index", ["isbn", "identifier", "anywhere"])
@pytest.mark.parametrize("typed", [*sorted(FORMS), "۰۱۴۱۴۳۹۵۱۳", "ISBN 0 14 143951 3"])
async def test_an_isbn_is_sought_in_every_form_in_the_same_index(index, typed):
    found = await sent(Term(index, typed))
    assert {term.text for term in found} >= FORMS
    assert {term.index for term in found} == {index}


async def test_an_uncleaned_isbn_keeps_its_truncation():
    found = await sent(Term("isbn", "0-14-143951-3 (pbk.)", truncation=Truncation.RIGHT))
    assert {term.text for term in found} >= FORMS
    assert {term.truncation for term in found} == {Truncation.RIGHT}


async def test_misplaced_hyphens_are_sought_except_in_marc21():
    assert "0-141-43951-3" in await texts(Term("isbn", "0141439513"), flavour="unimarc")
    assert await texts(Term("isbn", "0141439513"), flavour="marc21") == FORMS


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (Term("issn", "00280836"), {"00280836", "0028-0836"}),
        (Term("identifier", "0028-0836"), {"00280836", "0028-0836"}),
        (Term("isbn", "978-0-14", truncation=Truncation.RIGHT), {"978-0-14", "978014"}),
        (Term("lccn", "85-12345"), {"85012345", "85-12345"}),
        (Term("lccn", "2001000002"), {"2001000002", "2001-2"}),
        (Term("lccn", "n79-21164"), {"n79021164", "n79-21164", "n  79021164"}),
        (Term("oclc", "(OCoLC)ocm00012345"), {"12345", "(OCoLC)ocm00012345"}),
        (Term("language", "fa"), {"per", "fa"}),
        (Term("language", "per"), {"per"}),
        (Term("isbn", "0141439514"), {"0141439514"}),
        (Term("title", "0141439513"), {"0141439513"}),
        (Term("anywhere", "0141439513 austen"), {"0141439513 austen"}),
        (Term("isbn", "0141439513", relation=">"), {"0141439513"}),
    ],
)
async def test_other_numbers(term, expected):
    assert await texts(term) == expected


@pytest.mark.parametrize("index", ["isbn", "identifier"])
async def test_any_of_several_isbns(index):
    found = await texts(Term(index, "0141439513 2070360024", match=Match.ANY))
    assert found >= FORMS | {"978-2-07-036002-4"}


async def test_persian_is_sought_in_other_spellings_that_the_target_can_encode():
    assert {"کلیله", "كليله"} <= await texts(Term("title", "کلیله"))
    for text in await texts(Term("title", "کلیله ۲"), query_charset="windows-1256"):
        assert text.encode("cp1256")


async def test_the_settings_turn_respelling_off():
    root = Boolean("and", Term("isbn", "0141439513"), Term("title", "کلیله"))
    assert len(await sent(root, isbn_forms=False, spelling_variants=False)) == 2


async def test_a_proximity_is_left_alone():
    assert len(await sent(Proximity(Term("title", "کلیله"), Term("title", "یک")))) == 2


async def test_a_long_query_grows_by_a_bounded_number_of_terms():
    root = join("or", [Term("title", f"کتاب‌های یک {n}") for n in range(30)])
    assert len(await sent(root)) == 30 * 4


async def test_a_target_that_refuses_many_terms_gets_fewer():
    def refuse(*_):
        return Unsupported("too many") if isinstance(target.queries[-1].root, Boolean) else None

    target = FakeTarget(1, on_search=refuse)
    result = await union({"a": target}).search(ask("0141439513", "isbn"))
    assert [len(list(terms(query.root))) for query in target.queries][1:] == [4, 1]
    assert result.remarks == ("a was searched only for the spelling that was typed",)


async def test_a_missing_index_is_never_widened_or_tried_again():
    target = FakeTarget(1, on_search=UnsupportedIndex("no ISBN index"))
    with pytest.raises(UnsupportedIndex):
        await union({"a": target}).search(ask("0141439513", "isbn"))
    assert len(target.queries) == 1
