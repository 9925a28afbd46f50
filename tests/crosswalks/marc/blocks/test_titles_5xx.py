import pytest

from tests.support.conversion import as_marc21, as_unimarc

BOTH_WAYS = [
    ("500 11$aBible$iGenesis$mLatin$k1462", "130 0#$aBible.$pGenesis.$lLatin.$f1462."),
    (
        "500 10$aQuartets$rpiano$sop. 87$uE major | 700 #1$aDvořák",
        "100 1#$aDvořák. | 240 10$aQuartets,$mpiano,$nop. 87,$rE major",
    ),
    ("500 10$a\x98The \x9cEdda", "730 4#$aThe Edda."),
    ("501 0#$aWorks$k1990 | 700 #1$aLee", "100 1#$aLee. | 243 10$aWorks.$f1990"),
    ("510 1#$aAnnuaire$estatistique", "246 31$aAnnuaire :$bstatistique"),
    ("512 0#$aCover", "246 04$aCover"),
    ("516 1#$aSpine", "246 18$aSpine"),
    ("517 1#$aOther$j1990-", "246 3#$aOther$f1990-"),
    ("520 1#$aFormer$j1950-1960", "247 10$aFormer$f1950-1960"),
    ("530 1#$aExporre$b(Milano)", "222 #0$aExporre$b(Milano)"),
    ("531 ##$aBull. bibl. Fr.$b(Impr.)", "210 0#$aBull. bibl. Fr.$b(Impr.)"),
    ("501 1#$aPoems$eSelections | 700 #1$aLee", "100 1#$aLee. | 243 10$aPoems.$kSelections"),
    ("541 1#$a\x98The \x9cmirror$zeng", "242 14$aThe mirror.$yeng"),
]
TO_MARC21 = [
    ("530 1#$aNuestro tiempo$bPamplona", "222 #0$aNuestro tiempo$b(Pamplona)"),
    ("500 10$aشفا$lبرگزیده$iالهیات$lشرح", "730 0#$aشفا.$kبرگزیده.$pالهیات.$kشرح."),
    (
        "500 10$aOne | 500 10$aTwo | 700 #1$aLee",
        "100 1#$aLee. | 700 12$aLee.$tOne. | 700 12$aLee.$tTwo.",
    ),
    (
        "500 10$aOne | 500 10$aTwo | 700 #1$aLee | 701 #1$aEk",
        "100 1#$aLee. | 700 1#$aEk. | 730 02$aOne. | 730 02$aTwo.",
    ),
    ("500 11$aLohengrin$wExtrait$mfrançais", "130 0#$aLohengrin.$kExtrait.$lFrançais."),
    ("101 0#$afre | 517 1#$aLe quotidien", "246 3#$aQuotidien"),
    ("200 1#$aAdagio$cRondo | 517 1#$aRondo", "245 00$aAdagio.$bRondo. | 740 02$aRondo."),
    ("511 1#$aOdes", "246 1#$iHalf title:$aOdes"),
    ("540 1#$aPopular title", "246 3#$aPopular title"),
    ("545 1#$aLetters", "740 0#$aLetters."),
    ("576 11$aSand, George$tIndiana", "100 1#$aSand, George. | 240 10$aIndiana"),
    (
        "576 11$aSand, George$tIndiana | 700 #1$aSand$bGeorge$4070",
        "100 1#$aSand, George.$4aut | 240 10$aIndiana",
    ),
    ("576 01$aUnesco$tActs | 712 02$aUnesco", "710 22$aUnesco.$tActs. | 710 2#$aUnesco."),
    ("503 1#$aMélanges$eBraudel$fFernand", "730 0#$aMélanges. Braudel, Fernand."),
    (
        "576 01$aBach, Johann Sebastian, 1685-1750$tSuites$sBWV 1007",
        "700 12$aBach, Johann Sebastian,$d1685-1750.$tSuites,$nBWV 1007.",
    ),
    ("576 0#$1700 1$aHugo$bVictor$15061 $aOdes", "700 12$aHugo, Victor.$tOdes."),
]
TO_UNIMARC = [
    ("246 30$aPortion", "517 1#$aPortion"),
    ("246 1#$iTitle from cover:$aOdes", "512 1#$aOdes"),
    ("246 1#$iTitle on box:$aOdes", "312 ##$aTitle on box: Odes | 517 1#$aOdes"),
    ("246 18$aCFR.$n1,$pRules", "517 1#$aCFR$h1$iRules$nSpine title"),
    ("210 10$aJAMA$2dnlm", "517 1#$aJAMA$2dnlm"),
    ("240 10$aWorks.$kSelections", "501 1#$aWorks$eSelections"),
    ("730 0#$iBased on:$aBeowulf.", "311 ##$aBased on: Beowulf | 488 #0$tBeowulf"),
    ("240 00$aLaws, etc.", "500 00$aLaws, etc."),
    ("246 1#$iAlso called:$aOdes$f1970", "312 ##$aAlso called: Odes, 1970 | 517 1#$aOdes$j1970"),
    ("240 10$aNovels", "501 1#$aNovels"),
    ("246 13$iNebent.$aReihe", "312 ##$aNebent.: Reihe | 517 1#$aReihe"),
    ("740 0#$aAdded title.", "540 1#$aAdded title"),
    ("246 1#$aVariant", "517 1#$aVariant"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")
