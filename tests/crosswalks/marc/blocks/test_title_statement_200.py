import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines

BOTH_WAYS = [
    (
        "200 1#$aHamlet$ea tragedy$ein five acts$fW. Shakespeare$ged. by A. Lee",
        "245 00$aHamlet :$ba tragedy : in five acts /$cW. Shakespeare ; ed. by A. Lee.",
    ),
    ("200 1#$aYearbook$dAnnuaire$estatistique", "245 00$aYearbook =$bAnnuaire : statistique."),
    ("200 1#$aHamlet$aMacbeth$fShakespeare", "245 00$aHamlet ;$bMacbeth /$cShakespeare."),
    (
        "200 1#$aQuartet$fG. Verdi$cCrisantemi$efor strings$fG. Puccini",
        "245 00$aQuartet /$cG. Verdi. Crisantemi : for strings / G. Puccini.",
    ),
    (
        "200 1#$aElections$fFederal Office$dWahlen$fBundesamt",
        "245 00$aElections /$cFederal Office = Wahlen / Bundesamt.",
    ),
    (
        "200 1#$aJournal$h2$iDroit civil$ejurisprudence",
        "245 00$aJournal.$n2,$pDroit civil :$bjurisprudence.",
    ),
    (
        "200 1#$aSongs$bsound recording$elive$fAnn Lee",
        "245 00$aSongs$h[sound recording] :$blive /$cAnn Lee.",
    ),
    ("200 1#$aWhy?$fby J. Doe, Jr.", "245 00$aWhy? /$cby J. Doe, Jr."),
    ("200 1#$aگلستان$fسعدی$gتصحیح فروغی", "245 00$aگلستان /$cسعدی ؛ تصحیح فروغی."),
]
TO_MARC21 = [
    ("200 1#$aLetters$fA. Roy$vVol. 2", "245 00$aLetters.$nVol. 2 /$cA. Roy."),
    ("200 1#$aLetters | 200 1#$aBriefe", "245 00$aLetters. | 246 3#$aBriefe"),
    ("200 0#$aPalatium regum | 700 #1$aRoy", "100 1#$aRoy. | 245 10$aPalatium regum."),
    ("200 1#$aLetters$j1900-1950$vVol. 2", "245 00$aLetters,$f1900-1950.$nVol. 2."),
    ("200 1#$aSonatas$efor piano$bPrinted music", "245 00$aSonatas$h[Printed music] :$bfor piano."),
    ("200 1#$aCollegium$d= Nouvelles$fOne$fTwo", "245 00$aCollegium =$bNouvelles /$cOne ; Two."),
    ("200 1#$aTitle :$esubtitle /$fAnn Lee", "245 00$aTitle :$bsubtitle /$cAnn Lee."),
    ("200 1#$eOnly a subtitle", "245 00$aOnly a subtitle."),
    ("200 1#$aHamlet | 700 #1$aShakespeare", "100 1#$aShakespeare. | 245 10$aHamlet."),
    ("200 1#$aBible | 500 11$aBible", "130 0#$aBible. | 245 10$aBible."),
]
TO_UNIMARC = [
    ("245 00$aAnnals :$dseries B", "200 1#$aAnnals$eseries B"),
    (
        "245 00$aReport / Mill Society$bthe year in brief",
        "200 1#$aReport$ethe year in brief$fMill Society",
    ),
    (
        "245 00$aVents\xa0:$bpoèmes\xa0: extraits\xa0/$cA. Roy\xa0; ill. B. Gay.",
        "200 1#$aVents$epoèmes$eextraits$fA. Roy$gill. B. Gay",
    ),
    ("245 00$aMaud ; or, The ferry.", "200 1#$aMaud ; or, The ferry"),
    ("245 00$aMaud : a tale / by A. Roy.", "200 1#$aMaud$ea tale$fby A. Roy"),
    ("245 00$aMaud /$cA. Roy (Paris ; Lyon). --", "200 1#$aMaud$fA. Roy (Paris ; Lyon)"),
    (
        "245 00$aSchubert;$bmemoirs by his friends,$cas told to A. Lee.",
        "200 1#$aSchubert$ememoirs by his friends$fas told to A. Lee",
    ),
    ("245 00$aReports$b= Berichte", "200 1#$aReports$dBerichte"),
    ("245 00$kPapers,$f1900-1950.", "200 1#$aPapers$e1900-1950"),
    ("245 00$aPlays /$cby Dr. Lee / Bo Ek.", "200 1#$aPlays$fby Dr. Lee / Bo Ek"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


def test_a_missing_title_is_supplied_and_reported():
    found = converted("unimarc", "200 1#$a", "517 1#$aCover title")
    assert lines(found, "245") == ["245 00$aCover title."]
    assert ("repaired", "200") in [note[:2] for note in found.notes]
    assert lines(converted("marc21", "245 00$a."), "200") == ["200 1#$a[Untitled]"]


def test_a_bracket_alone_is_not_counted_as_non_filing():
    assert as_marc21("200 1#$a\x98[\x9cBoulez]") == ["245 00$a[Boulez]."]


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("<O >reino", "245 02$aO reino."),
        ("<Die> Kunst", "245 04$aDie Kunst."),
        ("<100> jogos", "245 00$a<100> jogos."),
        ("<I>Iliad</I> today", "245 00$a<I>Iliad</I> today."),
    ],
)
def test_an_article_in_angle_brackets_is_marked(title, expected):
    assert as_marc21(f"200 1#$a{title}") == [expected]


def test_an_item_without_language_has_its_title_in_the_cataloguers():
    general = "100 ##$a19950407d1990    m  y0frey50      ba"
    assert as_marc21(general, "200 1#$aLes photographes")[-1] == "245 04$aLes photographes."
