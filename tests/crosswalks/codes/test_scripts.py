import pytest

from crosswalks.codes import scripts


@pytest.mark.parametrize(
    ("text", "script"),
    [
        ("Dīvān-i Ḥāfiẓ ʻAlī", "ba"),
        ("The α-helix", "ba"),
        ("۱۳۶۸", "ba"),
        ("دیوان حافظ", "fa"),
        ("Война и мир, vol. 2", "ca"),
        ("日本の茶書", "da"),
        ("红楼梦", "ea"),
        ("বাংলা", "zz"),
    ],
)
def test_a_text_shows_its_script(text, script):
    assert scripts.detect(text) == script


@pytest.mark.parametrize(("unimarc", "marc21"), [("fa", "(3/r"), ("ca", "(N"), ("ea", "$1")])
def test_a_script_goes_both_ways(unimarc, marc21):
    assert scripts.to_marc21(unimarc) == marc21
    assert scripts.to_unimarc(marc21) == unimarc


def test_ideographs_belong_to_the_language_of_the_record():
    found = [scripts.detect("山村風俗誌", language) for language in ("jpn", "kor", "chi", "")]
    assert found == ["db", "ka", "ea", "ea"]
    assert scripts.detect("Sanson", "jpn") == "ba"
