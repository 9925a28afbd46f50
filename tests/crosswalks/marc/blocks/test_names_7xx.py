import pytest

from tests.support.conversion import as_marc21, as_unimarc, converted
from tests.support.records import lines

BOTH_WAYS = [
    ("700 #1$aCamus$bAlbert$f1913-1960$4070", "100 1#$aCamus, Albert,$d1913-1960.$4aut"),
    (
        "700 #1$aTolkien$bJ. R. R.$gJohn Ronald Reuel$cSir$f1892-",
        "100 1#$aTolkien, J. R. R.$q(John Ronald Reuel),$cSir,$d1892-",
    ),
    ("700 #0$aJean$dII$croi de France", "100 0#$aJean$bII,$croi de France."),
    ("701 #1$aLee$bAnn$4070", "700 1#$aLee, Ann.$4aut"),
    ("702 #1$aمشکور$bمحمدجواد$f۱۲۹۷-$4220$4270", "700 1#$aمشکور، محمدجواد،$d۱۲۹۷-$4com$4crr"),
    ("702 #1$aLee$bAnn$5DLC$4390", "700 1#$aLee, Ann.$5DLC$4fmo"),
    ("710 01$aFrance$bSénat$cParis", "110 1#$aFrance.$bSénat (Paris)"),
    (
        "710 12$aAlgonquian Conference$d14th$f1982$eQuébec",
        "111 2#$aAlgonquian Conference$n(14th :$d1982 :$cQuébec)",
    ),
    ("712 02$aOpen Book$4650", "710 2#$aOpen Book.$4pbl"),
    ("720 ##$aMedici$cFamily$f1400-1737", "100 3#$aMedici (Family :$d1400-1737)"),
    ("730 1#$aAnn Lee$4730", "720 1#$aAnn Lee$4trl"),
    (
        "702 #1$aHugo$bVictor$oISNI0000000121200982",
        "700 1#$aHugo, Victor.$1https://isni.org/isni/0000000121200982",
    ),
    ("712 02$aINA$cFrance$c1986", "710 2#$aINA (France : 1986)"),
    ("700 #1$aوولف$bأ.", "100 1#$aوولف، أ."),
]
TO_MARC21 = [
    ("700 #|$aIliffe$bJohn$f1939-....", "100 1#$aIliffe, John,$d1939-"),
    ("700 #1$aLee | 700 #1$aEk | 710 02$aUnesco", "100 1#$aLee. | 700 1#$aEk. | 710 2#$aUnesco."),
    ("702 #1$aGaal$4570 mgr.", "700 1#$aGaal,$emgr.$4oth"),
    ("702 #1$aGaal$4traducteur", "700 1#$aGaal.$4trl"),
    ("703 #1$aLee", "700 1#$aLee.$4fmo"),
    ("710 ||$aSéminaire$eLyon$f1996", "111 2#$aSéminaire$d(1996 :$cLyon)"),
    ("740 #1$aFrance$tCode civil", "110 1#$aFrance.$tCode civil."),
    ("700 #1$aТуфан$gХәсән", "100 1#$aТуфан, Хәсән."),
    ("716 ##$aCharisma$f1969$cGrande-Bretagne", "710 2#$aCharisma (Grande-Bretagne : 1969)"),
    ("702 #1$aLee$4400", "700 1#$aLee.$4fnd"),
    ("702 #1$aLee$4005$rHamlet", "511 1#$aLee (Hamlet). | 700 1#$aLee.$4act"),
    ("702 #1$aLee$4721$4vso", "700 1#$aLee,$esoprano.$4sng"),
    ("702 #1$aLee$4545$4wbp", "700 1#$aLee.$4mus | 886 2#$2unimarc$a702$b 1$aLee$4wbp"),
    ("700 #1$aPonte$bLorenzo$cda$f1749 - 1838", "100 1#$aPonte, Lorenzo da,$d1749-1838."),
    (
        "700 #0$aBernardino : da Siena <santo ; 1380-1444>",
        "100 0#$aBernardino,$cda Siena,$csanto,$d1380-1444.",
    ),
    ("702 #1$RFRBNF16812232$aLee", "700 1#$aLee.$0(FR-751131015)FRBNF16812232"),
    ("702 #1$aLee$4062", "700 1#$aLee.$4att"),
    (
        "100 ##$a20200101d2001    u  y0frey50      ba | 701 #1$aLee$4956$4555",
        "040 ##$bfre | 700 1#$aLee,$eprésident du jury,$emembre du jury.$4dgc",
    ),
    ("702 #1$aLee$4dir.", "700 1#$aLee,$edir."),
    ("700 #1$a张$b塞", "100 1#$a张塞."),
    ("710 02$a*Teatro alla *Scala$c <Milano>", "110 2#$aTeatro alla Scala (Milano)"),
    ("710 ||$aFrance$bSénat$c1958-....", "110 1#$aFrance.$bSénat (1958-)"),
    ("710 ||$aEglise catholique$bConcile", "110 2#$aEglise catholique.$bConcile."),
    ("710 00$aAcademy of Sciences", "110 2#$aAcademy of Sciences."),
    ("710 12$aSalon$d02$eLaon$eReims", "111 2#$aSalon$n(2 :$cLaon ;$cReims)"),
    ("700 #1$aLee$4230 | 701 #1$aLee$4230", "100 1#$aLee.$4cmp"),
]
TO_UNIMARC = [
    (
        "111 2#$aSalon. | 711 22$aSalon.$eJury.$tReport.",
        "576 01$aSalon. Jury$tReport | 710 12$aSalon",
    ),
    ("110 1#$aOhio.$kLaws, statutes, etc.", "710 01$aOhio$bLaws, statutes, etc."),
    ("700 1#$aLee, Ann,$eeditor,$etranslator.", "702 #1$aLee$bAnn$4340$4730"),
    ("700 1#$aLee, Ann,$eed. and tr.$4edt", "702 #1$aLee$bAnn$4340$4730"),
    (
        "700 1#$aLee, Ann,$ejuggler.",
        "314 ##$aLee, Ann (juggler) | 702 #1$aLee$bAnn",
    ),
    (
        "700 1#$aLee, Ann$1https://isni.org/isni/0000000121032683",
        "702 #1$aLee$bAnn$oISNI0000000121032683",
    ),
    (
        "700 12$aBach, J. S.$tSuites. | 700 12$aBach, J. S.$tMass.$lEnglish.",
        "576 01$aBach, J. S.$tSuites | 577 01$aBach, J. S.$tMass$mEnglish | 701 #1$aBach$bJ. S.",
    ),
    (
        "100 1#$aBach, J. S. | 700 12$aBach, J. S.$tSuites.",
        "576 01$aBach, J. S.$tSuites | 700 #1$aBach$bJ. S.",
    ),
    ("100 1#$aLee, Ann$4cre", "700 #1$aLee$bAnn$4070"),
    ("100 1#$aLee, Ann,$d1950- | 700 1#$aLee, Ann,$d1950-", "700 #1$aLee$bAnn$f1950-"),
    ("100 1#$aLee, Ann,$d1950- | 700 1#$aLee, Ann.", "700 #1$aLee$bAnn$f1950- | 702 #1$aLee$bAnn"),
    ("700 1#$aAusten, Jane.$tEmma.", "488 #0$aAusten, Jane$tEmma | 702 #1$aAusten$bJane"),
    ("710 2#$aYale.$4his", "314 ##$aYale (host institution) | 712 02$aYale$4570"),
    ("110 1#$aFrance.$tConstitution", "500 10$aConstitution | 710 01$aFrance"),
    ("700 1#$aKammer, Marion <von der>", "702 #1$aKammer$bMarion von der"),
    ("700 0#$aAugustinus <Heiliger>", "702 #0$aAugustinus$cHeiliger"),
    ("100 1#$aLee, Ann. [from old catalog]", "700 #1$aLee$bAnn"),
    ("700 1#$3Vol. 2:$aLee, Ann,$uYale University.", "702 #1$aLee$bAnn$8Vol. 2$pYale University"),
    ("700 0#$aShields, Graham J.", "702 #1$aShields$bGraham J."),
    ("700 1#$aLee, Ann,$ejonglør.$4prf", "702 #1$aLee$bAnn$4590"),
    ("710 2#$aForschungszentrum <Dresden>", "712 02$aForschungszentrum$cDresden"),
    ("710 2#$aBodleian.$kManuscript.$nAuct. 5.", "712 02$aBodleian$bManuscript. Auct. 5"),
]


@pytest.mark.parametrize(("unimarc", "marc21"), BOTH_WAYS + TO_MARC21)
def test_to_marc21(unimarc, marc21):
    assert as_marc21(*unimarc.split(" | ")) == marc21.split(" | ")


@pytest.mark.parametrize(("marc21", "unimarc"), [pair[::-1] for pair in BOTH_WAYS] + TO_UNIMARC)
def test_to_unimarc(marc21, unimarc):
    assert as_unimarc(*marc21.split(" | ")) == unimarc.split(" | ")


@pytest.mark.parametrize(
    ("statement", "tag"),
    [
        ("by Bo Ek and Ann Lee", "701"),
        ("Bo Ek ; with Ann Lee", "702"),
        ("edited by Ann Lee", "702"),
        ("Bo Ek and Ann Lee, editors", "702"),
        ("Ann Lee (Hrsg.)", "702"),
        ("by Bo Ek, translated by Ann Lee", "702"),
        ("by Edith Ek and Ann Lee", "701"),
        ("Ann Lee (ed.), Bo Ek ... [et al.]", "702"),
        ("Ann Lee, illustrated by Bo Ek", "701"),
        ("by Bo Leeson", "702"),
    ],
)
def test_a_name_with_no_role_is_ranked_by_the_statement_of_responsibility(statement, tag):
    found = converted("marc21", f"245 10$aBees /$c{statement}.", "700 1#$aLee, Ann.")
    assert found.first(tag, "a") == "Lee"


def test_a_related_work_is_a_link_and_not_a_work_that_the_item_contains():
    found = converted("marc21", "700 1#$iBased on:$aHugo, Victor.$tOdes.")
    assert lines(found, "488", "576") == ["488 #0$aHugo, Victor$tOdes"]


def test_a_role_that_has_only_a_near_code_is_reported():
    found = converted("marc21", "700 1#$aLee, Ann,$efilm producer.")
    assert lines(found, "702", "886") == ["702 #1$aLee$bAnn$4630"]
    assert ("guessed", "700") in [note[:2] for note in found.notes]


def test_a_work_that_the_item_is_said_to_contain_is_not_a_link():
    found = converted("marc21", "700 1#$iContainer of (work):$aHugo, Victor.$tOdes.")
    assert lines(found, "488", "576") == ["576 01$aHugo, Victor$tOdes"]
