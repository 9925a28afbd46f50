import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("\x98Le \x9cpetit prince", "245 03$aLe petit prince."),
        ("\x88L'\x89étranger", "245 02$aL'étranger."),
        ("\x98The\x9c hobbit", "245 04$aThe hobbit."),
        ("<<Il >>nome della rosa", "245 03$aIl nome della rosa."),
        ('\x98The \x9c"winter mind"', '245 05$aThe "winter mind".'),
        ("[\x98La \x9cdanse]", "245 04$a[La danse]."),
        ("Le \x9cmonde", "245 03$aLe monde."),
        ("L'|étranger", "245 02$aL'étranger."),
        ("La @peste", "245 03$aLa peste."),
        ("Il *nome della rosa", "245 03$aIl nome della rosa."),
        ("Write to @home | now", "245 00$aWrite to @home | now."),
        ("Voir \x98la \x9cmer", "245 00$aVoir la mer."),
        ("\x98Le tout premier \x9clivre", "245 00$aLe tout premier livre."),
    ],
)
def test_markers_become_the_indicator_and_leave_the_text(title, expected):
    assert as_marc21(f"200 1#$a{title}") == [expected]


def test_markers_leave_every_field():
    assert as_marc21("225 1#$a\x98Les \x9cclassiques", "670 ##$c\x98Le \x9cmot") == [
        "490 0#$aLes classiques",
        "886 2#$2unimarc$a670$b  $cLe mot",
    ]


@pytest.mark.parametrize(
    ("language", "title", "count"),
    [
        ("eng", "The hobbit", "4"),
        ("fre", "L’étranger", "2"),
        ("fre", "The end", "4"),
        ("swe", "Det sjunde inseglet", "4"),
        ("ara", "البستان", "2"),
        ("ara", "الله أكبر", "0"),
        ("eng", "Die hard", "0"),
        ("eng", "A to Z of bees", "0"),
        ("spa", "Los Angeles hoy", "0"),
    ],
)
def test_an_unmarked_article_is_known_by_the_language(language, title, count):
    found = converted("unimarc", f"101 0#$a{language}", f"200 1#$a{title}")
    assert found.get("245").indicators[1] == count
    assert any(note.kind == "guessed" and note.tag == "200" for note in found.notes) == (
        count != "0"
    )


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("04$aThe hobbit.", "\x98The \x9chobbit"),
        ("03$aal-Kitāb.", "\x98al-\x9cKitāb"),
        ("02$aالكتاب", "\x98ال\x9cكتاب"),
        ("04$aHē Kainē Diathēkē.", "\x98Hē \x9cKainē Diathēkē"),
        ("00$a<<Der >>Prozess.", "\x98Der \x9cProzess"),
        ("03$aהספר", "\x98ה\x9cספר"),
        ("03$aكتاب الحيوان", "كتاب الحيوان"),
        ("04$aal-ʻArab.", "\x98al-\x9cʻArab"),
        ("03$aThe end", "\x98The \x9cend"),
        ("04$aHobbits.", "Hobbits"),
        ("09$aThe end", "The end"),
        ("0x$aThe end", "The end"),
    ],
)
def test_the_indicator_becomes_markers_unless_it_cuts_a_word(title, expected):
    assert as_unimarc(f"245 {title}") == [f"200 1#$a{expected}"]
