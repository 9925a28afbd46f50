import pytest

from tests.support.conversion import as_marc21, as_unimarc

SERIAL = "00000nas0 2200000   450 "


def test_co_publishers_share_one_260_and_its_date():
    fields = "210 ##$aLyon$cAtlas$d2001", "210 ##$aLyon$cBorée$d2001", "210 ##$aGand$cCap$d2001"
    assert as_marc21(*fields) == ["260 ##$aLyon :$bAtlas :$bBorée ;$aGand :$bCap,$c2001."]


def test_a_serials_publishers_are_put_in_order_of_time():
    fields = "210 ##$aC$cZ$d1977-", "210 ##$aB$cY$d1973-1976", "210 ##$aA$cX$d1952-1967"
    assert sorted(as_marc21(*fields, leader=SERIAL)) == [
        "260 ##$aA :$bX,$c1952-1967.",
        "260 2#$31973-1976 :$aB :$bY",
        "260 3#$31977- :$aC :$bZ",
    ]


def test_a_later_publisher_keeps_its_date_where_no_other_has_one():
    assert as_marc21("210 1#$aA$cX$d1980-", leader=SERIAL) == ["260 3#$aA :$bX,$c1980-"]


def test_what_was_not_published_is_produced():
    assert as_marc21("210 #1$aNantes$d1988") == ["264 #0$aNantes,$c1988."]


@pytest.mark.parametrize(
    ("marc21", "unimarc"),
    [
        ("264 31$3<2013> :$aYork :$bWeir", "214 10$aYork$cWeir$d<2013>"),
        (
            "260 ##$3v. 1-3 :$aYork :$bWeir,$c1985-",
            "210 ##$aYork$cWeir$d1985- | 306 ##$av. 1-3: York : Weir",
        ),
        ("260 ##$aYork : Weir,$c1985.", "210 ##$aYork$cWeir$d1985"),
    ],
)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(marc21) == unimarc.split(" | ")
