import pytest

from crosswalks import flavour
from crosswalks.formats import iso2709
from crosswalks.record import MARC21, UNIMARC
from tests.support.iso2709 import marc21, unimarc
from tests.support.records import record

FIXED = "008 240101s2024    xxu           000 0 eng d"
GENERAL = "100 ##$a20240101d2024    k  y0frey50      ba"
INTERMARC = (
    "001 FRBNF397758340000009",
    FIXED,
    "100 ##$311896$w.0..b.....$aChristie$mJohn",
    "245 1#$aGerminal$dTexte imprimé$fJohn Christie",
    "260 ##$aParis$cDidier$d1974",
    "300 ##$aNote",
)


@pytest.mark.parametrize(
    ("expected", "lines"),
    [
        ("marc21", [FIXED, "010 ##$a  2001012345", "100 1#$aAusten, Jane", "245 10$aEmma"]),
        ("marc21", ["245 10$aOnly a title"]),
        ("marc21", ["001 FRBNF1", FIXED, "245 10$aConverted", "260 ##$aParis :$bDidier"]),
        ("marc21", [FIXED, "100 0#$a50 Cent", "400 1#$aJackson, Curtis"]),
        ("unimarc", [GENERAL, "200 1#$aEmma"]),
        ("unimarc", ["200 1#$aOnly a title"]),
        ("unimarc", ["008 Aax3", "102 ##$aFR", "200 1#$aFrom the Sudoc"]),
        ("unimarc", ["100 ##$a19890601afrey50      ba0", "250 ##$aChats"]),
        ("unimarc", [GENERAL, "101 0#$aper", "102 ##$aIR", "200 1#$aT", "801 #0$aFR$bBnF"]),
        ("iranmarc", [GENERAL, "101 0#$aper", "200 1#$aگلستان", "801 #0$aIR$bNLAI"]),
        ("intermarc", INTERMARC),
        ("intermarc", ["245 1#$aT$fA", "260 ##$aParis$d1974", "280 ##$a1 vol."]),
        ("unknown", ["ABC ##$aSomething else"]),
    ],
)
def test_the_fields_decide_whatever_the_leader_says(expected, lines):
    for leader_of in (MARC21, UNIMARC):
        made = record(leader_of, *lines)
        assert flavour.detect(made.leader, made.fields) == expected
        assert iso2709.read(iso2709.write(made)).flavour == expected


@pytest.mark.parametrize(
    ("leader", "kind", "lines"),
    [
        ("00000n0 m 2200000   45a ", "bibliographic", [FIXED, "040 ##$afr$abe", "245 1#$aEssai"]),
        ("00000c1 as22000002  45  ", "authority", ["001 FRBNF1", "145 16$w.0..b.fre.$aEssais"]),
        ("00000c0 am22000002  45  ", "authority", ["166 ##$w....b.....$aChats", "606 ##$aNote"]),
    ],
)
def test_intermarc_without_an_extent_is_known_by_its_leader_and_codes(leader, kind, lines):
    made = record("intermarc", *lines, leader=leader)
    found = iso2709.read(iso2709.write(made))
    assert (found.flavour, flavour.kind(found)) == ("intermarc", kind)


def test_marc21_is_never_read_as_unimarc_so_an_lccn_is_never_an_isbn():
    found = iso2709.read(marc21(b"T", b"010   $a  2001012345"), UNIMARC)
    assert found.flavour == MARC21
    assert found.notes[0].detail == "read as marc21, though said to be unimarc"


def test_a_named_flavour_is_kept_unless_the_record_is_of_another_family():
    assert iso2709.read(unimarc(), "iranmarc").flavour == "iranmarc"
    assert iso2709.read(unimarc(b"T", b"801  0$aIR"), UNIMARC).flavour == UNIMARC


@pytest.mark.parametrize(
    ("family", "code", "lines", "expected"),
    [
        (MARC21, "a", ["245 10$aT"], "bibliographic"),
        (MARC21, "z", ["100 1#$aName"], "authority"),
        (MARC21, "x", ["004 1", "852 ##$bMain"], "holdings"),
        (MARC21, "x", ["004 1", "245 10$aT", "300 ##$a9 p."], "bibliographic"),
        (MARC21, "w", ["153 ##$a003"], "classification"),
        (MARC21, "q", ["245 00$aFood bank"], "community"),
        (UNIMARC, "a", [GENERAL, "200 1#$aT"], "bibliographic"),
        (UNIMARC, "x", ["100 ##$a19890601afrey50      ba0", "200 #1$aName"], "authority"),
        (UNIMARC, " ", [GENERAL, "152 ##$bNP", "200 #1$aName"], "authority"),
        (UNIMARC, "x", [GENERAL, "101 0#$afre", "200 1#$aT"], "bibliographic"),
        (UNIMARC, "a", ["004 1", "252 ##$aMain"], "holdings"),
        (UNIMARC, "w", ["250 ##$a003"], "classification"),
    ],
)
def test_kind(family, code, lines, expected):
    made = record(family, *lines, leader=f"00000n{code}   2200000   4500")
    assert flavour.kind(made) == expected
