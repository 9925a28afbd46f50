import pytest

from crosswalks import charsets
from crosswalks.charsets.detect import decode
from crosswalks.charsets.guess import Clues
from crosswalks.charsets.languages import letters_of

FRENCH = "  \x1faLes misérables\x1fbédition complète, préface de François Cœur"
RUSSIAN = "  \x1faВойна и мир\x1fbроман в четырех томах"
PERSIAN = "  \x1faگلستان سعدي\x1fbبا مقدمه و شرح"


@pytest.mark.parametrize("label", [None, "utf-8", "marc8", "iso5426"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        (FRENCH, "marc8"),
        (FRENCH, "iso5426"),
        (FRENCH, "cp1252"),
        ("  \x1faGröße und Schönheit für Anfänger", "latin-1"),
        ("  \x1faCivilização e educação pública", "latin-1"),
        ("  \x1faDvořák, Antonín, české písně", "marc8"),
        (RUSSIAN, "cp1251"),
        (RUSSIAN, "cp866"),
        (RUSSIAN, "koi8-r"),
        (RUSSIAN, "marc8"),
        (PERSIAN, "cp1256"),
        (PERSIAN, "isiri3342"),
        (PERSIAN, "utf-8"),
    ],
)
def test_the_detected_charset_overrules_a_wrong_label(text, name, label):
    decoded = decode(charsets.encode(text, name), label=label)
    assert decoded.text == text
    assert bool(decoded.notes) == (label != name and (label, name) != (None, "utf-8"))


def test_iso_6937_is_told_from_iso_5426_by_what_they_do_not_share():
    text = "  \x1faWspółczesna książka, 12°"
    assert decode(charsets.encode(text, "iso6937")).text == text


def test_the_label_decides_where_the_bytes_cannot():
    assert decode(b"  \x1fa\xf9", label="iso5426").text.endswith("ø")
    assert decode(b"  \x1fa250 \xf1.", label="cp1251").text.endswith("250 с.")


@pytest.mark.parametrize(
    ("text", "name", "label", "language"),
    [
        ("Trois études", "latin-1", "marc8", "fre"),
        ("Antonín Dvořák, Miloš Forman", "marc8", "marc8", "fre"),
        ("Kōbe, Tōkyō, Ṣūfī", "marc8", "marc8", "swe"),
        ("Miloš Forman", "marc8", "marc8", "eng"),
        ("København", "iso5426", "marc8", "dan"),
        ("Revue française", "iso6937", "iso5426", "fre"),
        ("Périodique n° 4, in-8°", "iso6937", "iso5426", "eng"),
        ("Ibn ʻArabī, Sanʻa", "iso5426", "iso5426", "fre"),
        ("\x88Le \x89père", "latin-1", "iso5426", "fre"),
    ],
)
def test_a_word_or_two_is_read_by_the_language_and_the_label(text, name, label, language):
    clues = Clues(letters=letters_of([language]))
    assert decode(charsets.encode(text, name), label=label, clues=clues).text == text


def test_one_decisive_word_is_found_after_many_ambiguous_ones():
    text = " ".join(f"été{number}x" for number in range(100)) + " français"
    assert decode(charsets.encode(text, "iso6937"), label="iso5426").text == text


def test_a_true_label_stands_for_unusual_text():
    text = "  \x1faW 74°40ʹ16ʺ--W 74°38ʹ15ʺ\x1fbB♭, Kālidāsaḥ"
    assert decode(charsets.encode(text, "marc8"), label="marc8") == (text, ())


def test_a_named_charset_is_used_without_guessing():
    assert decode("Ελλάς".encode("cp1253"), "cp1253", "marc8") == ("Ελλάς", ())


def test_utf8_beats_even_a_named_set():
    decoded = decode(FRENCH.encode(), "iso5426")
    assert decoded.text == FRENCH
    assert decoded.notes[0].detail == "read as utf-8, though labelled iso5426"


@pytest.mark.parametrize(("text", "name"), [("通", "gbk"), ("CAFÉ»", "latin-1"), ("Ні", "cp1251")])
def test_a_named_set_beats_a_word_that_is_utf8_by_chance(text, name):
    assert decode(text.encode(name), name).text == text


def test_one_true_utf8_letter_still_beats_a_named_set():
    for name in ("latin-1", "marc8", "iso5426", "cp1251", "gbk"):
        assert decode("Un café noir".encode(), name).text == "Un café noir"


@pytest.mark.parametrize("misread", ["latin-1", "cp1252"])
def test_utf8_encoded_twice_is_repaired(misread):
    twice = FRENCH.encode().decode(misread).encode()
    assert decode(twice).text == FRENCH
    assert decode(twice, "utf-8").text == twice.decode()


@pytest.mark.parametrize("text", ["CAFÉ»", "Ã© is how é looks when broken"])
def test_text_that_only_resembles_double_encoding_is_unchanged(text):
    assert decode(text.encode()) == (text, ())


def test_a_character_cut_in_two_costs_only_itself():
    decoded = decode(RUSSIAN.encode()[:-1], label="utf-8")
    assert decoded.text == RUSSIAN[:-1] + "\ufffd"
    assert [note.kind for note in decoded.notes] == ["dropped"]


def test_a_field_pasted_in_another_set_is_read_by_itself():
    data = RUSSIAN.encode() + b"\x1e" + "  \x1faГородская библиотека".encode("cp1251")
    assert decode(data).text == RUSSIAN + "\x1e  \x1faГородская библиотека"


def test_references_are_expanded_except_in_unicode():
    assert decode(b"&#x06CC; &#x001F;", label="marc8").text == "ی &#x001F;"
    assert decode(b"&#x06CC;", label="utf-8").text == "&#x06CC;"


@pytest.mark.parametrize("name", ["cp1256", "isiri3342"])
@pytest.mark.parametrize("title", ["بوف کور", "سووشون", "گلستان"])
def test_a_word_or_two_of_an_iranian_record_show_their_set(title, name):
    data = charsets.encode("1 \x1fa" + title, name)
    assert decode(data, clues=Clues("cp1256")).text == "1 \x1fa" + title
