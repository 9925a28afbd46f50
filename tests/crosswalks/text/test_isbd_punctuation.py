import pytest

from crosswalks.text import isbd_punctuation as isbd


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Paris :", "Paris"),
        ("Title /", "Title"),
        ("History.", "History"),
        ("23 cm. +", "23 cm."),
        ("Wiley, Inc.,", "Wiley, Inc."),
        ("1985.", "1985"),
        ("Henry VIII.", "Henry VIII"),
        ("Critical mass.", "Critical mass"),
        ("Contents --", "Contents"),
        ("تهران :\u200f", "تهران"),
        ("مشکور،", "مشکور"),
        ("۲۱۱ ص. ؛", "۲۱۱ ص."),
        ("魯迅 著.", "魯迅 著"),
    ],
)
def test_the_mark_at_the_end_is_removed(text, expected):
    assert isbd.strip_punctuation(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("2nd ed.", "345 p.", "345p.", "Tolkien, J. R. R.", "Sartre, J.-P.", "Zola, É."),
        *("Zola, E\u0301.", "U.S.", "Ph.D.", "King, Jr.", "Boston, Mass.", "12 in.", "3. Aufl."),
        *("nouv. éd.", "And then ...", "20 с.", "2-е изд.", "۱۲۶۰ق.", "Why?", "C++", "1964-", ""),
    ],
)
def test_what_belongs_to_the_last_word_stays(text):
    assert isbd.strip_punctuation(text) == text


@pytest.mark.parametrize(
    ("text", "mark", "expected"),
    [
        ("Paris", ":", "Paris :"),
        ("Paris :", ":", "Paris :"),
        ("Vogue", ",", "Vogue,"),
        ("2nd ed.", ".", "2nd ed."),
        ("Why?", ".", "Why?"),
        ("1925-", ",", "1925-"),
        ("سخن", ",", "سخن،"),
        ("سخن،", ",", "سخن،"),
        ("تهران", ";", "تهران ؛"),
        ("چرا؟", ".", "چرا؟"),
        ("سخن Press", ",", "سخن Press,"),
    ],
)
def test_a_mark_is_added_once_and_in_the_script_of_the_text(text, mark, expected):
    assert isbd.punctuate(text, mark) == expected


def test_only_brackets_around_the_whole_are_removed():
    assert isbd.unenclose("(pbk.)") == "pbk."
    assert isbd.unenclose("(v. 1) (pbk.)") == "(v. 1) (pbk.)"
