import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines

BOTH_WAYS = [
    ("010 ##$a9782070360024$bbr.$d8 EUR", "020 ##$a9782070360024$q(br.) :$c8 EUR"),
    ("011 1#$a0006-2006$f0006-2006$y0006-2007", "022 1#$a0006-2006$l0006-2006$y0006-2007"),
    ("013 ##$a9790230671187$bscore", "024 2#$a9790230671187$q(score)"),
    ("016 ##$aFRZ039101231", "024 0#$aFRZ039101231"),
    ("017 70$a10.1000/182$2doi", "024 7#$a10.1000/182$2doi"),
    ("020 ##$aFR$b39601299", "015 ##$a39601299$2bnf"),
    ("020 ##$aUS$b92856493", "010 ##$a   92856493 "),
    ("022 ##$aUS$bLC 14.23:R 47/", "086 0#$aLC 14.23:R 47/"),
    ("033 ##$ahttps://example.org/1", "035 ##$a(uri)https://example.org/1"),
    ("040 ##$aJACSAT", "030 ##$aJACSAT"),
    ("071 01$aLFX123$bColumbia", "028 02$aLFX123$bColumbia"),
    ("073 #1$a8809306459831", "024 30$a8809306459831"),
    ("020 ##$aDE$b21,O08", "015 ##$a21,O08$2dnb"),
    ("020 ##$aRO$b5561", "015 ##$a5561$q(RO)"),
]
TO_MARC21 = [
    ("010 ##$a2-07-036002-4$bvol. 1$bbr.", "020 ##$a2070360024$q(vol. 1 ;$qbr.)"),
    ("010 ##$a2-07-036002-5", "020 ##$z2070360025"),
    ("010 ##$a2-07-036002-4 (br.)", "020 ##$a2070360024$q(br.)"),
    ("010 ##$a2-07-036002-4$a978-2-07-036002-4", "020 ##$a2070360024 | 020 ##$a9782070360024"),
    ("005 20250616154114.000", "005 20250616154114.0"),
    ("021 ##$aFR$bDLE-1", "017 ##$aDLE-1$bFR"),
    ("013 ##$aM-705701-00-4$bscore", "024 2#$aM705701004$q(score)"),
]
TO_UNIMARC = [
    ("020 ##$a0824057007 (alk. paper) :$c£2.95", "010 ##$a0824057007$balk. paper$d£2.95"),
    ("020 ##$z9781805113034 (hbk.)", "010 ##$z9781805113034$bhbk."),
    ("016 7#$2DE-600$a2396942-8", "035 ##$a(DE-600)2396942-8"),
    ("024 8#$a12345", "017 80$a12345"),
    ("024 2#$aM570406203 (score)", "013 ##$aM570406203$bscore"),
    ("024 ##$a12345", "017 80$a12345"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_the_control_number_is_kept_and_also_goes_to_035_with_its_agency():
    found = converted("unimarc", "001 123", "801 #0$aFR$bBNF", "801 #3$aFR$bFR-1")
    assert lines(found, "001", "003", "035") == ["001 123", "003 FR-1", "035 ##$a(FR-1)123"]
    found = converted("marc21", "001 123", "003 DLC", "035 ##$a(DLC)123")
    assert lines(found, "001", "003", "035") == ["001 123", "035 ##$a(DLC)123"]


def test_the_target_names_the_agency_where_the_record_does_not():
    assert converted("marc21", "001 123", agency="XX-1").first("035", "a") == "(XX-1)123"
