import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted, there_and_back

BOTH_WAYS = [
    (
        "600 #1$aBoulanger$bLili$f1893-1918$xPortraits$2lc",
        "600 10$aBoulanger, Lili,$d1893-1918$xPortraits.",
    ),
    ("601 01$aFrance$bSénat$xHistoire$2rameau", "610 17$aFrance.$bSénat$xHistoire.$2ram"),
    ("601 12$aSalon$f1863$eParis", "611 24$aSalon$d(1863 :$cParis)"),
    ("602 ##$aMedici family$2lc", "600 30$aMedici family."),
    ("605 ##$aBible$iGenesis$jCommentaries$2lc", "630 00$aBible.$pGenesis$vCommentaries."),
    ("606 1#$aBees$yFrance$z1900-1945$jMaps$2mesh", "650 12$aBees$zFrance$y1900-1945$vMaps."),
    ("606 ##$aBees$2own-list", "650 #7$aBees.$2own-list"),
    ("607 ##$aIran$xHistory$2lc", "651 #0$aIran$xHistory."),
    ("608 ##$aMaps$3(OCoLC)fst1$2fast", "655 #7$aMaps.$0(OCoLC)fst1$2fast"),
    ("610 1#$abees$ahoney", "653 1#$abees$ahoney"),
    ("615 ##$nHIS$2bisacsh", "072 #7$aHIS$2bisacsh"),
    ("620 ##$aFrance$dParis", "752 ##$aFrance$dParis."),
    ("675 ##$a81'38$v3", "080 ##$a81'38$23"),
    ("676 ##$a616.8527$v22", "082 04$a616.8527$222"),
    ("680 ##$aMT485$b.I58", "050 #4$aMT485$b.I58"),
    ("686 ##$a05.12$2oksvnk", "084 ##$a05.12$2oksvnk"),
    ("686 ##$aWB 100$2usnlm", "060 #4$aWB 100"),
    ("676 ##$a823.912$v19$zfre", "082 04$a823.912$219/fre"),
    ("675 ##$a94$v3$zrus", "080 ##$a94$23/rus"),
    ("686 ##$a913$v9$2njb", "084 ##$a913$2njb/9"),
    ("615 ##$nD500$2agricola", "072 #0$aD500"),
    ("676 ##$a944$v14a", "082 14$a944$214"),
]
TO_MARC21 = [
    (
        "604 ##$aSmith$bAdam$f1723-1790$tWealth of nations$2lc",
        "600 10$aSmith, Adam,$d1723-1790.$tWealth of nations.",
    ),
    (
        "604 ##$1700 1$aHugo$bVictor$15001 $aOdes$xCritique$2rameau",
        "600 17$aHugo, Victor.$tOdes$xCritique.$2ram",
    ),
    ("615 ##$aMusique$2frTAV", "650 #7$aMusique.$2frtav"),
    ("610 ##$aLiterature$xHistory$2own-list", "650 #7$aLiterature$xHistory.$2own-list"),
    (
        "620 41$afr$dAmbronay$eAbbaye$f20071002$f20071100",
        "518 ##$oLive recording$d2007-10-02, 2007-11$pAbbaye, Ambronay, FR.",
    ),
    ("621 ##$aItaly$dRome$f1590$5DLC", "561 ##$aRome, Italy, 1590.$5DLC"),
    (
        "100 ##$a20200101d2001    u  y0rusy50      ca | 676 ##$a65.272 К65",
        "040 ##$brus | 084 ##$a65.272$bК65$2rubbk",
    ),
    ("610 ##$2local_sh$312$aLeisure", "653 ##$aLeisure"),
    ("610 1#$abees$ahoney$abees", "653 1#$abees$ahoney"),
    ("686 ##$a616$2ddc", "082 04$a616"),
    ("686 ##$c087.5$2rubbk", "084 ##$a087.5$2rubbk"),
    ("604 ##$aFrance$tConstitution", "610 14$aFrance.$tConstitution."),
    (
        "604 ##$aBach, J. S. (Johann Sebastian), 1685-1750$t\x98Die \x9cKunst",
        "600 14$aBach, J. S.$q(Johann Sebastian),$d1685-1750.$tKunst.",
    ),
    (
        "604 ##$aConcile (2 ; 1962-1965 ; Vatican)$tActes",
        "611 24$aConcile$n(2 :$d1962-1965 :$cVatican).$tActes.",
    ),
    ("680 ##$aPIR4000$b.S2$b1368", "050 #4$aPIR4000$b.S2 1368"),
    ("676 ##$a891.55$bS123$v21", "082 04$a891.55$bS123$221"),
]
TO_UNIMARC = [
    (
        "600 14$aKubo, Sakae,$d1901-1958.$tKazanbaichi.",
        "604 ##$aKubo, Sakae, 1901-1958$tKazanbaichi",
    ),
    ("650 #7$0(DE-588)4-4$0(DE-101)04$aMusik$2gnd", "606 ##$3(DE-588)4-4$aMusik$2gnd"),
    ("082 74$aK$222sdnb", "686 ##$aK$2sdnb"),
    ("080 ##$a94$x(474)", "675 ##$a94(474)"),
    ("082 04$a572$bW9$qDE-101", "676 ##$a572"),
    ("050 00$aIN PROCESS | 050 00$aKFN5$b.A2", "680 ##$aKFN5$b.A2"),
    ("051 ##$aM15$b.B6$cCopy 2.", "316 ##$aCopy 2$5DLC:M15 .B6"),
    ("055 00$aQL105 | 055 00$aFC51", "680 ##$aQL105 | 686 ##$aFC51$2fcps"),
    ("751 ##$aBonn$4uvp", "620 0#$dBonn"),
    ("648 #7$a1900-1999$2fast", "610 0#$a1900-1999"),
    ("082 00$a970.01$aB$222", "676 ##$a970.01$v22"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_shelf_number_is_no_class_number():
    found = converted("marc21", "003 DLC", "050 00$aSDB 31605")
    assert not found.get("680")
    assert found.first("852", "j") == "SDB 31605"


def test_the_subject_system_of_a_name_and_title_is_restored():
    heading = "600 10$aKubo, Sakae,$d1901-1958.$tKazanbaichi."
    assert there_and_back("marc21", heading) == [heading]
