from crosswalks.schemas import isbd_card
from tests.support.records import record
from tests.support.schemas import AUTHORITY, HOLDINGS


def card(*lines, leader=None):
    return isbd_card.write(record("marc21", *lines, leader=leader)).splitlines()


def test_a_book():
    assert card(
        "020 ##$a0140449132$q(pbk.)",
        "082 04$a823.7",
        "100 1#$aAusten, Jane,$d1775-1817,$eauthor.",
        "245 10$aEmma :$ba novel /$cJane Austen.",
        "250 ##$a2nd ed.",
        "260 ##$aLondon :$bPenguin,$c1998.",
        "300 ##$a435 p. ;$c20 cm",
        "490 0#$aPenguin classics ;$v12",
        "505 0#$aOne -- Two.",
        "650 #0$aCourtship$vFiction.",
        "700 1#$aStafford, Fiona,$eeditor.",
    ) == [
        "Austen, Jane, 1775-1817.",
        "Emma : a novel / Jane Austen. -- 2nd ed. -- London : Penguin, 1998.",
        "435 p. ; 20 cm. -- (Penguin classics ; 12)",
        "",
        "Contents: One -- Two.",
        "ISBN 0140449132 (pbk.)",
        "",
        "1. Courtship -- Fiction. I. Stafford, Fiona, editor.",
        "",
        "Dewey: 823.7",
    ]


def test_punctuation_is_supplied_where_the_record_has_none():
    assert card(
        "245 10$a\x98Der\x9c Prozess$bRoman$cFranz Kafka", "264 #1$aBerlin$aWien$bFischer$c1925"
    ) == ["Der Prozess : Roman / Franz Kafka. -- Berlin ; Wien : Fischer, 1925."]


def test_the_other_script_gets_a_description_of_its_own():
    assert card(
        "245 10$6880-01$aDīvān.",
        "260 ##$6880-02$aTihrān :$bNay,$c1377.",
        "880 10$6245-01/(3/r$aدیوان",
        "880 ##$6260-02/(3/r$aتهران$bنی$c۱۳۷۷",
    ) == ["Dīvān. -- Tihrān : Nay, 1377.", "", "دیوان. -- تهران : نی، ۱۳۷۷."]


def test_an_authority():
    assert card(
        "150 ##$aGhazals",
        "450 ##$aGazels",
        "550 ##$wg$aPoetry",
        "670 ##$aBritannica",
        "680 ##$iShort lyrics.",
        leader=AUTHORITY,
    ) == [
        "Ghazals",
        "",
        "Used for: Gazels",
        "Broader: Poetry",
        "",
        "Source: Britannica",
        "Note: Short lyrics.",
    ]


def test_holdings():
    assert card(
        "004 77",
        "852 0#$aDLC$hPK6465",
        "853 20$81$av.$bno.$i(year)",
        "863 40$81.1$a3$b1-4$i1970",
        leader=HOLDINGS,
    ) == ["Holdings of record: 77", "Location: DLC PK6465", "Held: v. 3:no. 1-4 (1970)"]


def test_a_record_with_nothing_to_show_gives_its_control_number():
    assert card("001 42") == ["Record 42"]
