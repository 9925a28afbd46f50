import pytest

from crosswalks.codes import languages


@pytest.mark.parametrize("text", ["per", "Per", "fa", "fa-IR", "fas", "فارسی", "فارسي", "Persian"])
def test_every_name_and_code_for_persian_gives_per(text):
    assert languages.normalise(text) == "per"


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("engfre", ("eng", "fre")),
        ("فارسی - عربی", ("per", "ara")),
        ("scr", ("hrv",)),
        ("реr", ("per",)),
        ("|||", ()),
        ("Klingon", ()),
    ],
)
def test_a_subfield_gives_current_codes(text, codes):
    assert languages.split(text) == codes
