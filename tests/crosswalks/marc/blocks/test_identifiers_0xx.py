import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines

BOTH_WAYS = [
    ("010 ##$a978-2-07-036002-4$bbr.$d8 EUR", "020 ##$a9782070360024$q(br.) :$c8 EUR"),
    ("011 1#$a0006-2006$f0006-2006$y0006-2007", "022 1#$a0006-2006$l0006-2006$z0006-2007"),
    ("013 ##$a9790230671187$bscore", "024 2#$a9790230671187$q(score)"),
    ("016 ##$aFR-Z03-91-01231", "024 0#$aFRZ039101231"),
    ("017 70$a10.1000/182$2doi", "024 7#$a10.1000/182$2doi"),
    ("020 ##$aFR$b39601299", "015 ##$a39601299$2bnf"),
    ("020 ##$aUS$b92856493", "010 ##$a   92856493 "),
    ("022 ##$aUS$bLC 14.23:R 47/", "086 0#$aLC 14.23:R 47/"),
    ("033 ##$ahttps://example.org/1", "035 ##$a(uri)https://example.org/1"),
    ("040 ##$aJACSAT", "030 ##$aJACSAT"),
    ("071 01$aLFX123$bColumbia", "028 02$aLFX123$bColumbia"),
    ("073 #1$a8809306459831", "024 30$a8809306459831"),
    ("020 ##$aDE$b21,O08", "015 ##$a21,O08$2dnb"),
    ("020 ##$aPE$b5561", "015 ##$a5561$q(PE)"),
]
TO_MARC21 = [
    ("010 ##$bbr.$d38 F", "020 ##$c38 F (br.)"),
    ("010 ##$bRel.", "500 ##$aRel."),
    ("011 ##$a0006-2006$d5 EUR", "022 ##$a0006-2006 | 037 ##$c5 EUR"),
    ("014 ##$aX-1$2AR-MARS", "024 8#$aX-1$q(AR-MARS)"),
    ("034 ##$aOCoLC$0123", "035 ##$a(OCoLC)123"),
    ("035 ##$aFRBNF123$d20220926", "035 ##$a(FR-751131015)FRBNF123"),
    ("071 61$aCD-1$bAcme", "028 52$aCD-1$bAcme"),
    ("008 Aax3 | 021 ##$a14/86", "017 ##$a14/86"),
    ("010 ##$a2-07-036002-4$bvol. 1$bbr.", "020 ##$a2070360024$q(vol. 1 ;$qbr.)"),
    ("010 ##$a2-07-036002-5", "020 ##$z2070360025"),
    ("010 ##$a2-07-036002-4 (br.)", "020 ##$a2070360024$q(br.)"),
    ("010 ##$a2-07-036002-4$a978-2-07-036002-4", "020 ##$a2070360024 | 020 ##$a9782070360024"),
    ("005 20250616154114.000", "005 20250616154114.0"),
    ("021 ##$aFR$bDLE-1", "017 ##$aDLE-1$bFR"),
    ("013 ##$aM-705701-00-4$bscore", "024 2#$aM705701004$q(score)"),
]
TO_UNIMARC = [
    ("020 ##$a0824057008", "010 ##$z0824057008"),
    ("020 ##$a824057007", "010 ##$a0-8240-5700-7"),
    ("022 ##$a2515-0766 (Online)", "011 ##$a2515-0766$bOnline"),
    ("022 ##$a0006-2006 | 023 0#$a0006-2006", "011 ##$a0006-2006$f0006-2006"),
    ("023 1#$a0006-2006", "886 2#$2marc21$a023$b1 $a0006-2006"),
    ("035 ##$a(OCoLC)1$0(uri) http://a.org/1", "035 ##$a(OCoLC)1"),
    ("088 ##$aHRT-18", "017 80$aHRT-18"),
    ("015 ##$aGB86-18089", "020 ##$aGB$bGB86-18089"),
    ("020 ##$a0824057007 (alk. paper) :$c£2.95", "010 ##$a0-8240-5700-7$balk. paper$d£2.95"),
    ("020 ##$z9781805113034 (hbk.)", "010 ##$z978-1-80511-303-4$bhbk."),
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
