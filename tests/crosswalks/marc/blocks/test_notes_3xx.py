import pytest

from tests.support.conversion import as_marc21, as_unimarc

BOTH_WAYS = [
    ("300 ##$aTitle from cover", "500 ##$aTitle from cover."),
    ("302 ##$aText in Latin", "546 ##$aText in Latin."),
    ("303 ##$aDescription based on: no. 5", "588 ##$aDescription based on: no. 5."),
    ("316 ##$aLacks plates$5DLC", "500 ##$aLacks plates.$5DLC"),
    ("317 ##$aFrom the library of A. Lee", "561 ##$aFrom the library of A. Lee."),
    ("320 ##$aIncludes bibliography", "504 ##$aIncludes bibliography."),
    ("321 1#$aGW$c4202", "510 4#$aGW,$c4202"),
    (
        "326 ##$aQuarterly$b2014- | 326 ##$aMonthly$b1956-2013",
        "310 ##$aQuarterly,$b2014- | 321 ##$aMonthly,$b1956-2013",
    ),
    ("327 1#$aLodgers$aListening", "505 0#$aLodgers -- Listening."),
    (
        "327 01$zDisc 1$bOverview$zLee$bOutlook",
        "505 10$gDisc 1$tOverview /$rLee --$tOutlook.",
    ),
    ("328 #0$bPh.D.$eYale University$d1974", "502 ##$bPh.D.$cYale University$d1974."),
    ("330 ##$aA tale. It ends well.", "520 ##$aA tale. It ends well."),
    (
        "337 ##$aMode of access: Web$uhttp://example.org/",
        "538 ##$aMode of access: Web.$uhttp://example.org/",
    ),
    ("345 ##$aGPO$b869-1$d£5", "037 ##$bGPO$a869-1$c£5"),
    ("371 0#$aStaff only", "506 ##$aStaff only."),
    ("371 1#$aNo copying", "540 ##$aNo copying."),
    ("325 1#$aAlso on microfilm", "530 ##$aAlso on microfilm."),
    ("328 #0$bThèse$cChimie$eLyon$d1998", "502 ##$bThèse$gChimie$cLyon$d1998."),
    ("300 ##$a[Les antiquités.]", "500 ##$a[Les antiquités.]"),
]
TO_MARC21 = [
    ("316 ##$aTorn$5751025206:309391881", "500 ##$aTorn.$5FR-751025206"),
    ("317 ##$aGift$5Town library: B 12", "561 ##$3Town library: B 12$aGift."),
    ("321 ##$cRISM A 12", "510 3#$aRISM A 12"),
    ("324 ##$aFacsimile of: Paris, 1766", "534 ##$pFacsimile of:$nParis, 1766."),
    ("327 ##$aUn$aDeux", "505 8#$aUn -- Deux."),
    ("305 ##$aFirst published 1900", "500 ##$aFirst published 1900."),
    ("300 ##$aSee$uhttp://example.org/a", "500 ##$aSee http://example.org/a"),
    ("327 1#$aContains: two plays", "505 8#$aContains: two plays."),
    ("327 1#$aContient :$aUn$aDeux", "505 8#$aContient : Un -- Deux."),
]
TO_UNIMARC = [
    ("505 0#$aOne -- Two. | 505 8#$aThree.", "327 1#$aOne$aTwo$aThree"),
    ("074 ##$a0856-A", "301 ##$aGPO item number: 0856-A"),
    ("588 1#$aNo. 4 (2001).", "303 ##$aLatest issue consulted: No. 4 (2001)"),
    ("382 01$boboe$n1$aorchestra$2lcmpt", "300 ##$aMedium of performance: oboe (1) ; orchestra"),
    ("500 ##$3Copy 2$aTorn.$5DLC", "316 ##$aCopy 2: Torn$5DLC"),
    ("505 00$tThe$tFerry --$tThe bridge.", "327 11$bThe Ferry$bThe bridge"),
    ("051 ##$aPT26$b.D6$cCopy 2.", "316 ##$aCopy 2$5DLC:PT26 .D6"),
    ("533 ##$aMicrofilm.$bLondon :$cBL,$d1990.", "325 ##$aMicrofilm. London : BL, 1990"),
    ("541 ##$3Letters$cGift ;$aAnn Lee ;$d1942.", "317 ##$aLetters: Gift ; Ann Lee ; 1942"),
    ("344 ##$adigital$boptical", "307 ##$adigital ; optical"),
    ("521 1#$a008-012.", "333 ##$aInterest age level: 008-012"),
    ("522 ##$aCanada.", "300 ##$aGeographic coverage: Canada"),
    ("522 8#$aCanada.", "300 ##$aCanada"),
    ("541 0#$aJ. Smith;$cgift.", "886 2#$2marc21$a541$b0 $aJ. Smith;$cgift."),
    ("561 0#$aStolen.", "886 2#$2marc21$a561$b0 $aStolen."),
    ("505 0#$aFugue.--Siciliano.--Op. 2, etc.", "327 1#$aFugue$aSiciliano$aOp. 2, etc."),
    ("563 ##$aCalf.$5NjP", "316 ##$aCalf$5NjP"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")
