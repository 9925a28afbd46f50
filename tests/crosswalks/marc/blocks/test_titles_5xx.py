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
    ("517 1#$aOther$j1990-", "246 3#$aOther,$f1990-"),
    ("520 1#$aFormer$j1950-1960", "247 10$aFormer,$f1950-1960"),
    ("530 1#$aExporre$b(Milano)", "222 #0$aExporre$b(Milano)"),
    ("531 ##$aBull. bibl. Fr.$b(Impr.)", "210 0#$aBull. bibl. Fr.$b(Impr.)"),
    ("540 1#$aAdded title", "740 0#$aAdded title."),
    ("541 1#$aThe mirror$zeng", "242 10$aThe mirror.$yeng"),
]
TO_MARC21 = [
    ("530 1#$aNuestro tiempo$bPamplona", "222 #0$aNuestro tiempo$b(Pamplona)"),
    ("500 10$aشفا$lبرگزیده$iالهیات$lشرح", "730 0#$aشفا.$kبرگزیده.$pالهیات.$kشرح."),
    ("500 10$aOne | 500 10$aTwo | 700 #1$aLee", "100 1#$aLee. | 240 10$aOne | 730 0#$aTwo."),
    ("503 1#$aMélanges$eBraudel$fFernand", "730 0#$aMélanges. Braudel, Fernand."),
    (
        "576 01$aBach, Johann Sebastian, 1685-1750$tSuites$sBWV 1007",
        "700 12$aBach, Johann Sebastian,$d1685-1750.$tSuites,$nBWV 1007.",
    ),
    ("576 0#$1700 1$aHugo$bVictor$15061 $aOdes", "700 12$aHugo, Victor.$tOdes."),
]
TO_UNIMARC = [
    ("246 30$aPortion", "517 1#$aPortion"),
    ("246 1#$aVariant", "517 1#$aVariant"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")
