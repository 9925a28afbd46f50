import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted, there_and_back

BOTH_WAYS = [
    ("430 #1$tOld title$x1460-8464", "780 00$tOld title$x1460-8464"),
    ("436 #0$tPart one", "780 14$tPart one"),
    ("447 #1$tMerged", "785 07$tMerged"),
    (
        "452 #1$aGold, Bela$tFoundations$e2nd ed.$cLondon$nFaber$d1955",
        "776 0#$aGold, Bela.$tFoundations.$b2nd ed.$dLondon : Faber, 1955",
    ),
    ("455 #1$tOriginal", "776 08$iReproduction of:$tOriginal"),
    ("461 #1$tWorks$v3$0(XX)12", "773 0#$tWorks$g3$w(XX)12"),
    ("464 #1$tElegy$ofor viola$fAnn Lee", "774 0#$tElegy : for viola / Ann Lee"),
    (
        "225 0#$aReport$v118 | 410 #0$aUnited States. Congress. Senate$tReport$v118",
        "490 1#$aReport ;$v118 | 810 1#$aUnited States.$bCongress.$bSenate.$tReport ;$v118.",
    ),
    (
        "225 0#$aHer works | 410 #0$aLee, Ann, 1900-1980$tWorks$v2",
        "490 1#$aHer works | 800 1#$aLee, Ann,$d1900-1980.$tWorks ;$v2.",
    ),
    ("482 #1$tFirst tract", "787 08$iBound with:$tFirst tract"),
    (
        "200 1#$aEmma$aPersuasion | 423 #0$tPersuasion",
        "245 00$aEmma ;$bPersuasion. | 740 02$aPersuasion.",
    ),
]
TO_MARC21 = [
    (
        "461 #1$1001(DLC)123$12001 $aWorks$vVol. 3$1700 1$aLee$bAnn",
        "773 0#$aLee, Ann.$tWorks$gVol. 3$w(DLC)123",
    ),
    ("440 #1$1011  $a0006-2006$15301 $aBulletin$b(Paris)", "785 00$tBulletin (Paris)$x0006-2006"),
    (
        "410 #0$12001 $a\x98Les \x9cclassiques$v4",
        "490 1#$aLes classiques ;$v4 | 830 #4$aLes classiques ;$v4.",
    ),
    ("430 #1$t\x98La \x9crevue,$xISSN 0882-1267", "780 00$tRevue$x0882-1267"),
    ("440 #1$aBeihefte (0452-4780)", "785 00$tBeihefte$x0452-4780"),
    ("440 #1$aAnnals (1945-1960)", "785 00$tAnnals (1945-1960)"),
    ("451 #1$tEmma$y5-275-00727-2", "775 0#$tEmma$z5275007272"),
    ("452 #1$150011$aWater$n(Microfilm ed.)", "776 0#$tWater (Microfilm ed.)"),
    ("464 #1$t\x98La \x9cmer", "774 0#$tLa mer"),
    ("463 #1$1200  $vGift of the author", "500 ##$aGift of the author."),
    (
        "225 2#$aFolio$v8 | 410 #0$0(XX)5$v8",
        "490 1#$aFolio ;$v8 | 830 #0$aFolio ;$v8.$w(XX)5",
    ),
    ("225 0#$aFolio$v8 | 410 #0$0(XX)5$v8", "490 0#$aFolio ;$v8 | 760 1#$g8$w(XX)5"),
    ("430 #1$aOld title$x1058-5397", "780 00$tOld title$x1058-5397"),
    (
        "454 #1$12001 $aOriginal$1606  $aBees",
        "765 0#$tOriginal | 886 2#$2unimarc$a454$b 1$12001 $aOriginal$1606  $aBees",
    ),
]
TO_UNIMARC = [
    ("760 0#$tMain series", "410 #1$tMain series"),
    (
        "776 08$iOnline version:$aLee, Ann.$tOdes.$w(OCoLC)12.$w(OCoLC)12",
        "311 ##$aOnline version: Lee, Ann. Odes | 452 #0$aLee, Ann$tOdes$0(OCoLC)12",
    ),
    (
        "776 08$iErscheint auch als$nOnline-Ausgabe$tBlut",
        "311 ##$aErscheint auch als Online-Ausgabe: Blut | 452 #0$tBlut",
    ),
    (
        "776 0#$cMicrofiche$w(DLC)  85000001",
        "311 ##$aMicrofiche: Title | 452 #0$tTitle$0(DLC)85000001",
    ),
    ("776 0#$tAnnals$c(1990)", "452 #1$tAnnals (1990)"),
    ("775 08$iDruckausg.$tAnnals", "311 ##$aDruckausg.: Annals | 451 #0$tAnnals"),
    ("787 08$iTranslation of (work):$tOdes", "311 ##$aTranslation of (work): Odes | 454 #0$tOdes"),
    ("773 0#$7nnas$tNature$gp. 2", "461 #1$tNature$vp. 2"),
    ("775 0#$tEmma$z9782070999996", "451 #1$tEmma$y978-2-07-099999-6"),
    ("787 08$iSee also:$z9782070999996", "311 ##$aSee also: ISBN 9782070999996"),
    ("773 0#$tEssays$gp. 3-9", "463 #1$tEssays$vp. 3-9"),
    (
        "773 0#$tLibrary.$nURL: http://a.example/",
        "311 ##$aLibrary. URL: http://a.example/ | 461 #1$tLibrary",
    ),
    ("740 02$aNight.", "464 #0$tNight"),
    ("776 1#$sUniform title", "452 #0$tUniform title"),
    ("830 #0$aStudies.$nA,$pPhysics ;$vv. 3.", "410 #0$tStudies$hA$iPhysics$vv. 3"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_serials_series_is_a_link():
    serial = "00000nas0 2200000   450 "
    assert as_marc21("410 #1$tSeries$x0151-8089", leader=serial) == ["760 0#$tSeries$x0151-8089"]


def test_an_article_cites_its_journal_and_issue_in_one_field():
    links = "461 #0$12001 $aСмена", "463 #0$12001 $aN 1$vС. 38-39$1210  $d2009"
    assert as_marc21(*links, leader="00000naa2 2200000   450 ") == [
        "773 0#$tСмена.$gN 1, 2009, С. 38-39"
    ]


def test_a_set_links_down_to_its_pieces():
    assert as_marc21("463 #1$tVolume 1", leader="00000nam1 2200000   450 ") == ["774 0#$tVolume 1"]


def test_a_record_number_is_qualified_by_its_agency_and_comes_back_unqualified():
    fields = "001 1", "461 #1$tWorks$012", "801 #0$aFR$bFR-1"
    assert converted("unimarc", *fields).first("773", "w") == "(FR-1)12"
    assert there_and_back("unimarc", *fields)[1] == fields[1]


def test_the_bnf_may_give_a_linked_records_number_in_the_authority_subfield():
    found = converted("unimarc", "001 FRBNF388324060000005", "422 #1$336137070$tPhilosophia")
    assert found.first("772", "w") == "(FR-751131015)36137070"
