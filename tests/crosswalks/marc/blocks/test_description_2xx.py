import pytest

from tests.support.conversion import as_marc21, as_unimarc

BOTH_WAYS = [
    ("210 ##$aParis$b5 rue Neuve$cSeuil", "260 ##$aParis (5 rue Neuve) :$bSeuil"),
    (
        "205 ##$a2nd ed.$frevised by A. Lee$gwith notes",
        "250 ##$a2nd ed. /$brevised by A. Lee ; with notes.",
    ),
    (
        "206 0#$bScale 1:50,000$cMercator proj.$dE 15°--E 60°",
        "255 ##$aScale 1:50,000 ;$bMercator proj.$c(E 15°--E 60°).",
    ),
    ("207 #1$aBegan with 1956", "362 1#$aBegan with 1956."),
    ("210 ##$aParis$aNew York$cVogue$d1964-", "260 ##$aParis ;$aNew York :$bVogue,$c1964-"),
    (
        "210 ##$aLondon$cFaber$d1990$eBath$gPitman$h1991",
        "260 ##$aLondon :$bFaber,$c1990$e(Bath :$fPitman,$g1991)",
    ),
    ("210 1#$aBerlin$cDe Gruyter", "260 3#$aBerlin :$bDe Gruyter"),
    ("210 ##$aتهران$cسخن$d۱۳۶۸", "260 ##$aتهران :$bسخن،$c۱۳۶۸."),
    ("211 ##$a199911  ", "263 ##$a199911"),
    (
        "214 #0$aParis$cSeuil$d2020 | 214 #4$d©2019",
        "264 #1$aParis :$bSeuil,$c2020. | 264 #4$c©2019",
    ),
    ("214 #1$aRome$d1750", "264 #0$aRome,$c1750."),
    ("215 ##$a345 p.$cill.$d24 cm$e1 map", "300 ##$a345 p. :$bill. ;$c24 cm +$e1 map"),
    ("225 1#$aStudies$fInstitute$x0151-8089$v12", "490 0#$aStudies / Institute,$x0151-8089 ;$v12"),
    ("225 1#$aStudies$v369$iPhilosophy$v19", "490 0#$aStudies ;$v369.$aPhilosophy ;$v19"),
    ("225 2#$aChamps$v4 | 410 #0$tChamps$v4", "490 1#$aChamps ;$v4 | 830 #0$aChamps ;$v4."),
    ("251 ##$aIn two series$cFonds", "351 ##$aIn two series ;$cFonds."),
    (
        "210 ##$aBern$cBundeskanzlei$a= Berne$c= Chancellerie$d1974",
        "260 ##$aBern :$bBundeskanzlei =$aBerne =$bChancellerie,$c1974.",
    ),
    ("206 ##$a1:25 000", "255 ##$a1:25 000."),
    ("206 0#$bNo scale$eRA 16 hr.$feq. 1950", "255 ##$aNo scale$d(RA 16 hr. ;$eeq. 1950)."),
    (
        "225 1#$aLecture notes$hSeries B$iPhysics$v4",
        "490 0#$aLecture notes. Series B, Physics ;$v4",
    ),
    ("225 1#$aFolio$iClassique", "490 0#$aFolio. Classique"),
    ("225 1#$aVeröff. des Inst. Wien", "490 0#$aVeröff. des Inst. Wien"),
    ("215 ##$a20 Bl.$cNotenbeisp.", "300 ##$a20 Bl. :$bNotenbeisp."),
]
TO_MARC21 = [
    ("210 ##$aÀ Paris : chez Ballard, 1719", "260 ##$aÀ Paris :$bchez Ballard,$c1719."),
    ("210 ##$aParis$cReflex$c1997-", "260 ##$aParis :$bReflex,$c1997-"),
    ("225 1#$aMémoires.$v1", "490 0#$aMémoires ;$v1"),
    ("215 ##$a175 s.$d12°$cill.", "300 ##$a175 s. :$bill. ;$c12°"),
    (
        "210 ##$aParis$cSeuil$d2019 | 214 #0$aLyon$cSeuil$d2020",
        "264 #1$aLyon :$bSeuil,$c2020. | 886 2#$2unimarc$a210$b  $aParis$cSeuil$d2019",
    ),
    (
        "210 ##$aParis$cSeuil | 214 #3$aMayenne$cFloch",
        "260 ##$aParis :$bSeuil | 264 #3$aMayenne :$bFloch",
    ),
    ("225 2#$aChamps$v4", "490 1#$aChamps ;$v4 | 830 #0$aChamps ;$v4."),
    (
        "206 ##$a1:25 000 ; Gauss proj. (W 8°-W 7°/N 41°-N 40°)",
        "255 ##$a1:25 000 ;$bGauss proj.$c(W 8°-W 7°/N 41°-N 40°).",
    ),
    (
        "225 2#$aStudies$hB$v2$dÉtudes$hB$v2",
        "490 1#$aStudies. B ;$v2 =$aÉtudes. B ;$v2 | 830 #0$aStudies.$nB ;$v2.",
    ),
    (
        "210 ##$aParis$b1 rue Racine$cSeuil | 214 #0$aParis$cSeuil",
        "264 #1$aParis :$bSeuil | 886 2#$2unimarc$a210$b  $aParis$b1 rue Racine$cSeuil",
    ),
]
TO_UNIMARC = [
    ("490 0#$31990-95:$aMill papers", "225 1#$aMill papers | 308 ##$a1990-95: Mill papers"),
    ("300 ##$a5$flinear ft.$a(3$fcartons +$a1$fbox)", "215 ##$a5 linear ft. (3 cartons + 1 box)"),
    ("300 ##$a20 p. : ill. ; 24 cm.", "215 ##$a20 p.$cill.$d24 cm"),
    ("300 ##$a1 atlas (20 p. : ill.)", "215 ##$a1 atlas (20 p. : ill.)"),
    ("490 0#$aPocket atlases ; no. 4", "225 1#$aPocket atlases$vno. 4"),
    ("362 0#$a1.2007 - | 363 01$a1$i2007", "207 #0$a1.2007 -"),
    ("260 ##$aNew York,$bVintage Books,$c1957.", "210 ##$aNew York$cVintage Books$d1957"),
    (
        "260 ##$aParis :$bSeuil,$c2020. | 264 #1$aParis :$bSeuil,$c2020.",
        "214 #0$aParis$cSeuil$d2020",
    ),
    ("262 ##$bColumbia$cML 5.$d[1969]", "071 01$aML 5$bColumbia | 210 ##$cColumbia$d[1969]"),
    ("300 ##$a3$fboxes", "215 ##$a3 boxes"),
    (
        "440 #4$aThe Rare book series ;$vno. 5",
        "225 2#$a\x98The \x9cRare book series$vno. 5 | 410 #0$t\x98The \x9cRare book series$vno. 5",
    ),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_recordings_number_is_written_once():
    found = as_unimarc("028 00$aCRI 112", "262 ##$bCRI.$cCRI 112.$d1957", "305 ##$a2s.$b12in.")
    assert found == ["071 00$aCRI 112", "210 ##$cCRI$d1957", "215 ##$a2s.$d12in."]
