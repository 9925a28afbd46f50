# ruff: noqa: E501
"""Model-labelled pairs, as libraries under German, French, Italian and English rules write them.

A record is its Leader/06-07, its language and its fields. Each set of records describes one edition,
and each change to the first of them makes it another.
"""

import itertools

import pytest

from crosswalks.record import Record
from tests.support.merging import merges, reasons
from tests.support.records import record

IDENTIFIERS = {
    "marc21": ("020", "022", "024", "028"),
    "unimarc": ("010", "011", "013", "071", "073"),
}

SAME = {
    "novel": [
        "am ger|020 ##$a3-423-12400-8|100 1#$aDürrenmatt, Friedrich|245 14$aDer Verdacht :$bRoman /$cFriedrich Du\u0308rrenmatt|250 ##$aUngekürzte Ausg., 3. Aufl.|260 ##$aMünchen :$bDeutscher Taschenbuch Verl.,$c1998|300 ##$a158 S. ;$c19 cm|490 0#$adtv ;$v12400",
        "am ger|020 ##$a9783423124003|100 1#$aDuerrenmatt, Friedrich,$d1921-1990|245 10$a<<Der>> Verdacht$bKriminalroman|250 ##$a3. Auflage|264 #1$aMünchen$bdtv$c[1998]|300 ##$a158 Seiten",
        "am ger|010 ##$a3-423-12400-8|200 1#$aDer Verdacht$bTexte imprimé$fFriedrich Dürrenmatt|205 ##$a3e éd.|210 ##$aMünchen$cDt. Taschenbuch-Verl.$dcop. 1998|215 ##$a1 vol. (157 p.)$d19 cm|700 #1$aDürrenmatt$bFriedrich",
    ],
    "edited book": [
        "am fre|245 00$aHistoire de la vigne en Valais :$bdes origines à nos jours /$csous la dir. de Anne Zufferey ; avec la collab. de Paul Rey|260 ##$aParis :$bPresses universitaires de France,$c2009|300 ##$aXII, 575 p. :$bill. ;$c28 cm|700 1#$aZufferey, Anne",
        "am fre|100 1#$aZufferey, Anne$eHrsg.|245 10$aHistoire de la vigne en Valais|260 ##$aParis$bPUF$c2009|300 ##$a575 S.$bIll.",
        "am fre|200 1#$aHistoire de la vigne en Valais, des origines à nos jours$fa cura di Anne Zufferey|210 ##$aParis$cPresses univ. de France$d2009|215 ##$aXII, 575 p.$d29 cm|702 #1$aZufferey$b, Anne",
    ],
    "volume of a set": [
        "am ita|100 1#$aSvevo, Italo|245 10$aOpera omnia.$nVol. 3,$pRacconti e saggi /$cItalo Svevo|260 ##$aMilano :$bDall'Oglio,$c1968|300 ##$a846 p.",
        "am ita|100 1#$aSvevo, Italo|245 10$aOpera omnia$n3$pRacconti e saggi|260 ##$aMilano$bDall'Oglio editore$c1968|300 ##$a846 S.",
        "am ita|200 1#$aRacconti e saggi$fItalo Svevo|210 ##$aMilano$cDall'Oglio$dstampa 1968|215 ##$a846 p.|225 2#$aOpera omnia$v3|700 #1$aSvevo$bItalo",
    ],
    "thesis": [
        "am ger|100 1#$aKeller, Ruth|245 14$aDie Haftung des Notars /$cvorgelegt von Ruth Keller|260 ##$aZürich :$bSchulthess,$c2001|300 ##$aXL, 212 S.|502 ##$aDiss. Univ. Bern, 2000",
        "am ger|100 1#$aKeller, Ruth|245 14$aDie Haftung des Notars|260 ##$aZürich :$bSchulthess Juristische Medien,$c2001|300 ##$a212 p.|502 ##$aThèse droit Berne",
    ],
    "serial": [
        "as ger|022 ##$a0036-7834|245 00$aZeitschrift für Bergbau =$bRevue des mines|260 ##$aBasel :$bSchwabe,$c1951-|710 2#$aGesellschaft für Bergbau",
        "as fre|022 ##$a0036-7834|041 ##$afre$ager|245 00$aZeitschrift fuer Bergbau /$cGesellschaft für Bergbau|260 ##$aBasel :$bB. Schwabe & Co.,$c1951->|300 ##$a23 cm",
        "as ger|011 ##$a0036-7834|200 1#$aZeitschrift für Bergbau$dRevue des mines$dRivista mineraria|210 ##$aBasel$cSchwabe$d1951-",
    ],
    "subseries": [
        "as ger|245 00$aBerner Studien.$nReihe 2,$pRecht =$bEtudes bernoises.$nSérie 2,$pDroit|260 ##$aBern :$bLang,$c1967-",
        "as ger|245 00$aBerner Studien$b= Etudes bernoises$nReihe 2$pRecht = Droit = Law|260 ##$aBern$bP. Lang",
        "as ger|200 1#$aBerner Studien$iReihe 2, Recht|210 ##$aBern$cLang$d1967-",
    ],
    "vocal score": [
        "cm ger|024 2#$aM-006-45555-3|028 22$aBA 4553a|100 1#$aMozart, Wolfgang Amadeus|245 14$aDie Zauberflöte$h[Musikdruck] :$beine deutsche Oper in zwei Aufzügen : KV 620 /$cW.A. Mozart ; Klavierauszug von Heinz Moehn|260 ##$aKassel :$bBärenreiter,$cc1970|300 ##$a1 Klavierauszug (213 S.) ;$c27 cm",
        "cm ger|028 32$a4553a$bBärenreiter|100 1#$aMozart, Wolfgang Amadeus,$d1756-1791|245 14$aDie Zauberflöte =$bThe magic flute : KV 620 /$cMozart|250 ##$aRéduction pour chant et piano|260 ##$aKassel ;$aBasel [etc.] :$bBärenreiter-Verlag,$ccop. 1970|300 ##$a1 partition (XI, 213 p.)",
        "cm ger|071 21$aBA 4553a|200 1#$aDie Zauberflöte$bMusica a stampa$fW. A. Mozart|210 ##$aKassel$cBärenreiter$dc1970|215 ##$a1 spartito (213 p.)|700 #1$aMozart$bWolfgang Amadeus",
    ],
    "parts": [
        "cm zxx|028 22$aD. & F. 6417|100 1#$aRavel, Maurice|245 10$aQuatuor en fa majeur :$bpour 2 violons, alto et violoncelle /$cMaurice Ravel|260 ##$aParis :$bDurand,$c[ca. 1950]|300 ##$a4 parties ;$c35 cm",
        "cm zxx|028 22$a6417|100 1#$aRavel, Maurice|245 10$aQuatuor en fa majeur pour 2 violons, alto et violoncelle$h[Noten]|260 ##$aParis$bDurand & Cie$c[um 1955]|300 ##$a4 Stimmen",
    ],
    "recording": [
        "jm zxx|024 1#$a028944740028|028 02$a447 400-2$bDeutsche Grammophon|100 1#$aBrahms, Johannes|245 10$aSymphonie Nr. 4 e-Moll op. 98$h[Ton] /$cBrahms ; Wiener Philharmoniker ; Carlos Kleiber|260 ##$aHamburg :$bDeutsche Grammophon,$cP 1995|300 ##$a1 Compact Disc (39 Min.)|700 1#$aKleiber, Carlos",
        "jm zxx|024 3#$a0028944740028|028 00$a4474002 GOR|100 1#$aBrahms, Johannes|245 10$aSymphonie Nr. 4$h[Enregistrement sonore] :$be-Moll, op. 98 = Symphony no. 4 /$cJohannes Brahms|260 ##$a[S.l.] :$bDt. Grammophon,$c1995|300 ##$a1 disque compact (39'41) ;$c12 cm|700 1#$aKleiber, Carlos$4cnd",
        "jm zxx|071 01$a447400-2$bDG|200 1#$aSymphonie Nr. 4 e-moll op. 98$bAudioregistrazione$fBrahms$gCarlos Kleiber, direttore|210 ##$aHamburg$cDeutsche Grammophon$d℗1995|215 ##$a1 CD (ca. 40 min)|700 #1$aBrahms$bJohannes",
    ],
    "film": [
        "gm ita|024 3#$a8010020012346|245 00$aPane e tulipani$h[Filmmaterial] =$bBrot und Tulpen /$cRegie: Silvio Soldini|260 ##$aZürich :$bFilmcoopi,$c2001|300 ##$a1 DVD-Video (114 Min.) :$bfarbig|700 1#$aSoldini, Silvio|700 1#$aGanz, Bruno",
        "gm ita|024 3#$a8010020012346|245 00$aPane e tulipani /$cun film de Silvio Soldini ; avec Licia Maglietta|264 #1$a[Zurich] :$bFilmcoopi Zürich AG,$c[2001]|300 ##$a1 vidéodisque (1 h 54 min)|538 ##$aDVD, PAL, zone 2|700 1#$aSoldini, Silvio",
        "gm ita|073 #0$a8010020012346|200 1#$aPane e tulipani$bVideoregistrazione$fregia di Silvio Soldini|210 ##$aZurigo$cFilmcoopi$dc2001|215 ##$a1 DVD (ca. 115')|702 #1$aSoldini$bSilvio",
    ],
    "map": [
        "em ger|020 ##$a3-302-01091-5|245 00$aLandeskarte der Schweiz 1:25'000.$nBlatt 1091,$pZürich$h[Kartenmaterial] /$cBundesamt für Landestopographie|255 ##$a1:25'000|260 ##$aWabern :$bBundesamt für Landestopographie,$c2003|300 ##$a1 Karte :$bfarbig ;$c48 x 70 cm",
        "em ger|020 ##$a9783302010915|034 1#$aa$b25000|245 00$aZürich$h[Document cartographique]|250 ##$aEd. 2003|260 ##$aWabern :$bBundesamt f. Landestopografie swisstopo,$c2003|300 ##$a1 carte ;$c48 x 70 cm, pliée 19 x 13 cm|490 0#$aLandeskarte der Schweiz 1:25 000 ;$v1091",
        "em ger|200 1#$aZürich 1:25 000|206 ##$aScala 1:25.000|210 ##$aWabern$cBundesamt für Landestopographie$d2003|215 ##$a1 carta$d48 x 70 cm|225 2#$aLandeskarte der Schweiz$v1091",
    ],
}

OTHER = {
    "novel": [
        "250 ##$a4. Aufl.",
        "250 ##$aGrossdruck, 3. Aufl.",
        "300 ##$a1 Online-Ressource (158 S.)",
        "245 14$aDer Verdacht$h[Elektronische Daten] :$bRoman",
        "245 14$aDer Verdacht :$bLösungen",
        "007 cr |||||||||||",
        "776 08$iErscheint auch als$nDruck-Ausgabe",
        "260 ##$aMünchen :$bdtv,$c2004",
        "490 0#$adtv ;$v12401",
    ],
    "edited book": [
        "245 00$aHistoire de la vigne en Savoie :$bdes origines à nos jours",
        "245 00$aHistoire de la vigne en Valais :$btome 2",
        "245 00$aHistoire de la vigne en Valais :$bla dégustation",
        "260 ##$aGenève :$bSlatkine,$c2009",
        "300 ##$a2 vol.",
    ],
    "volume of a set": [
        "245 10$aOpera omnia.$nVol. 4,$pRacconti e saggi",
        "245 10$aOpera omnia.$nVol. 3,$pCommedie",
        "245 10$aOpera omnia /$cItalo Svevo",
    ],
    "thesis": [
        "502|490 0#$aZürcher Studien zum Privatrecht ;$v170",
        "260 ##$a[S.l.] :$b[s.n.],$c2001",
    ],
    "serial": [
        "245 00$aZeitschrift für Bergbau und Hüttenwesen",
        "245 00$aZeitschrift für Bergbau.$pBeiheft",
        "245 00$aZeitschrift für Bergbau$h[Ressource électronique]",
        "245 00$aZeitschrift der Gesellschaft für Bergbau|780 00$tZeitschrift für Bergbau",
        "008 000101d19201950|260 ##$aBasel :$bSchwabe,$c1920-1950",
    ],
    "subseries": ["245 00$aBerner Studien.$nReihe 3,$pGeschichte", "245 00$aBerner Studien"],
    "vocal score": [
        "300 ##$a1 Studienpartitur (213 S.)|245 14$aDie Zauberflöte :$bKV 620",
        "300 ##$a32 Stimmen",
        "300 ##$a1 Partitur (379 S.)|245 14$aDie Zauberflöte :$bKV 620",
        "245 14$aDie Zauberflöte :$beine deutsche Oper in zwei Aufzügen : KV 621",
    ],
    "parts": [
        "300 ##$a1 partition (48 p.)",
        "300 ##$a48 p.",
        "300|245 10$aQuatuor en fa majeur :$bpartition",
        "245 10$aQuatuor en sol mineur :$bpour 2 violons, alto et violoncelle",
    ],
    "recording": [
        "300 ##$a1 Schallplatte (39 Min.) :$b33 UpM ;$c30 cm",
        "300 ##$a1 Tonkassette (39 Min.)",
        "300 ##$a1 Online-Ressource (39 Min.)",
        "245 10$aSymphonie Nr. 3 F-Dur op. 90 /$cBrahms ; Carlos Kleiber",
        "024|028|245 10$aSymphonie Nr. 4 e-Moll op. 98 /$cBrahms ; Berliner Philharmoniker ; Claudio Abbado|700 1#$aAbbado, Claudio",
    ],
    "film": [
        "300 ##$a1 Blu-ray Disc (114 Min.)",
        "300 ##$a1 videodisc (114 min.)|347 ##$avideo file$bBlu-ray",
        "300 ##$a1 videodisc (114 min.)|007 vd csaizq",
        "500 ##$aBlu-ray Disc",
        "300 ##$a1 Videokassette (VHS, 114 Min.)",
        "245 00$aPane e tulipani 2 /$cRegie: Silvio Soldini",
        "024|300 ##$a1 DVD-Video (139 Min.)",
        "024|260 ##$aParis :$bTF1 Vidéo,$c2001",
        "024|260 ##$aZürich :$bFilmcoopi,$c2002",
    ],
    "map": [
        "245 00$aLandeskarte der Schweiz 1:25'000.$nBlatt 1092,$pUster",
        "245 00$aLandeskarte der Schweiz 1:50'000.$nBlatt 1091,$pZürich|255 ##$a1:50'000",
        "260 ##$aWabern :$bBundesamt für Landestopographie,$c2004",
    ],
}


def made(text, changes=""):
    """The record, with these fields in place of its own. A bare tag removes one."""
    head, *lines = text.split("|")
    codes, language = head.split()
    changed = [line for line in changes.split("|") if line]
    lines = [line for line in lines if line[:3] not in {each[:3] for each in changed}]
    lines += [line for line in changed if line[3:]]
    if any(line.startswith("200") for line in lines):
        lines.append(f"101 0#$a{language}")
        return record("unimarc", *sorted(lines), leader=f"00000n{codes}0 2200000   450 ")
    if not any(line.startswith("008") for line in lines):
        lines.append(f"008 {language:>38}")
    return record("marc21", *sorted(lines), leader=f"00000n{codes} a2200000 i 4500")


def unnumbered(found):
    fields = [each for each in found.fields if each.tag not in IDENTIFIERS[found.flavour]]
    return Record(found.leader, fields, found.flavour)


@pytest.mark.parametrize("form", [lambda found: found, unnumbered], ids=["numbered", "unnumbered"])
@pytest.mark.parametrize("name", SAME)
def test_records_of_one_edition_merge(name, form):
    for one, other in itertools.combinations([form(made(each)) for each in SAME[name]], 2):
        assert merges(one, other), f"{reasons(one, other)}\n{one}\n{other}"


@pytest.mark.parametrize(("name", "change"), [(n, each) for n in OTHER for each in OTHER[n]])
def test_another_edition_stays_apart(name, change):
    one, other = made(SAME[name][0]), made(SAME[name][0], change)
    assert not merges(one, other), reasons(one, other)
    assert not merges(unnumbered(one), unnumbered(other)), reasons(one, other)


def test_a_reissue_under_another_number_stays_apart():
    recording = SAME["recording"][0]
    assert not merges(made(recording), made(recording, "024|028 02$a457 706-2"))
