import pytest

from tests.support.conversion import as_marc21, as_unimarc


@pytest.mark.parametrize(
    ("marc21", "unimarc"),
    [
        ("856 42$uhttp://a.org/", "856 4#$uhttp://a.org/$zRelated resource"),
        ("856 #0$uhttp://a.org/$70", "856 40$uhttp://a.org/$zOpen access"),
        (
            "856 41$3Vol. 1$uhttp://a.org/$uhttp://b.org/",
            "856 4#$uhttp://a.org/$zVol. 1 | 856 4#$uhttp://b.org/$zVol. 1",
        ),
        ("040 ##$bger | 856 42$uhttp://a.org/", "856 4#$uhttp://a.org/"),
    ],
)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_thumbnail_is_not_a_version_of_the_item():
    assert as_marc21("856 41$uhttp://a.org/1.jpg") == ["856 42$uhttp://a.org/1.jpg"]


def test_a_note_with_no_address_joins_the_address_before_it():
    assert as_marc21("856 4#$uhttp://a.org/", "856 ##$zFree") == ["856 4#$uhttp://a.org/$zFree"]
