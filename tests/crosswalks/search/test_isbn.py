import random

import pytest
from stdnum import isbn as reference

from crosswalks.search import isbn


@pytest.mark.parametrize(
    "text",
    [
        "080442957X",
        "0-8044-2957-x (pbk.)",
        "0-8044-2957-Х",  # a Cyrillic letter
        "ISBN-13: 978-0-8044-2957-3",
        "urn:isbn:9780804429573",
        "978 0 8044 2957 3 : 12.50",
        "9780804429573 2 vols",
        "۹۷۸‑۰‑۸۰۴۴‑۲۹۵۷‑۳",
    ],
)
def test_an_isbn_is_read_however_it_is_written(text):
    assert isbn.isbn13(text) == "9780804429573"


@pytest.mark.parametrize(
    "text", ["", "pbk.", "0804429571", "97808044295731", "4006381333931", "1" * 999]
)
def test_anything_else_is_no_isbn(text):
    assert isbn.isbn13(text) is None
    assert isbn.forms(text) == isbn.misdivided(text) == []


def test_forms():
    assert isbn.forms("2070360024") == [
        "9782070360024",
        "2070360024",
        "978-2-07-036002-4",
        "2-07-036002-4",
    ]
    assert isbn.forms("9791090636071") == ["9791090636071", "979-10-90636-07-1"]
    assert {"2-0703-6002-4", "978-2070360024"} <= set(isbn.misdivided("2070360024"))


def test_check_digits_agree_with_stdnum():
    rng = random.Random(3)
    for _ in range(1000):
        prefix = rng.choice(["", "978", "979"])
        number = f"{prefix}{rng.randrange(10**9):09}{rng.choice('0123456789X')}"
        expected = reference.to_isbn13(number) if reference.is_valid(number) else None
        assert isbn.isbn13(number) == expected
        assert {isbn.isbn13(each) for each in isbn.forms(number) + isbn.misdivided(number)} <= {
            expected
        }


def test_issn():
    assert isbn.issn_forms("ISSN 2434561x") == ["2434-561X", "2434561X"]
    assert isbn.issn_forms("2434-5611") == []
