import itertools

import pytest

from crosswalks.search.summary import summary_of
from crosswalks.search.works import work_keys, work_labels
from tests.support.records import record

KAFKA = "100 1#$aKafka, Franz,$d1883-1924."
KAFKA_700 = "700 #1$aKafka$bF."


def marc21(*lines, kind="am"):
    return record("marc21", *lines, leader=f"00000n{kind} a2200000 i 4500")


def labels(*records):
    return work_labels([summary_of(each) for each in records])


ORIGINAL = marc21(KAFKA, "245 14$aDer Prozeß :$bRoman")
TRANSLATION = marc21(KAFKA, "240 10$aProzess.$lEnglish", "245 14$aThe trial")


@pytest.mark.parametrize(
    "other",
    [
        TRANSLATION,
        marc21(KAFKA, "245 10$aDer Prozess :$bmit einem Nachwort", kind="im"),
        marc21(KAFKA, "245 10$aFranz Kafka's Der Prozess"),
        marc21(KAFKA, "245 10$aDer Prozess, oder, Josef K."),
        marc21(KAFKA, "245 13$aEl proceso", "500 ##$aTranslation of: Der Prozess."),
        marc21(KAFKA, "245 13$aEl proceso", "246 1#$iOriginal title:$aDer Prozess"),
        marc21(KAFKA, "245 13$aEl proceso", "765 0#$tDer Prozess"),
        marc21(KAFKA, "245 13$aLe procès =$bDer Prozess"),
        record("unimarc", "200 1#$aLe procès", "500 10$aDer Prozess$mfrançais", KAFKA_700),
        record("unimarc", "200 1#$aLe procès", "454 #1$tDer Prozess", KAFKA_700),
        record("unimarc", "200 1#$aLe procès", '304 ##$aTrad. de : "Der Prozess"', KAFKA_700),
        record("iranmarc", "200 1#$aمحاکمه", "300 ##$aعنوان اصلی: Der Prozess, 1925.", KAFKA_700),
    ],
)
def test_editions_and_translations_are_one_work(other):
    assert len(set(labels(ORIGINAL, other))) == 1


def test_a_translation_links_the_original_to_editions_that_do_not_name_it():
    bare = marc21(KAFKA, "245 14$aThe trial")
    assert len(set(labels(ORIGINAL, bare))) == 2
    found = {
        label
        for order in itertools.permutations([ORIGINAL, bare, TRANSLATION])
        for label in labels(*order)
    }
    assert len(found) == 1


def test_a_work_is_one_in_every_script_and_romanisation():
    records = [
        record("unimarc", "101 0#$arus", "200 1#$aВойна и мир", "700 #1$aТолстой$bЛ. Н."),
        marc21("100 1#$aTolstoy, Leo", "240 10$aVoĭna i mir", "245 10$aWar and peace"),
        record("unimarc", "200 1#$aGuerre et paix", "454 #1$tVojna i mir", "700 #1$aTolstoj$bLev"),
    ]
    assert len(set(labels(*records))) == 1


def test_an_anonymous_classic_is_known_by_its_uniform_title():
    english = marc21("130 0#$aChanson de Roland.$lEnglish", "245 14$aThe song of Roland")
    italian = record("unimarc", "200 1#$aLa canzone di Orlando", "500 11$aChanson de Roland")
    assert len(set(labels(english, italian))) == 1


@pytest.mark.parametrize(
    "lines",
    [
        [KAFKA, "245 10$aPoems"],
        [KAFKA, "245 14$aThe collected works of Franz Kafka"],
        [KAFKA, "245 10$aSämtliche Erzählungen", "240 10$aShort stories"],
        ["110 2#$aRed Cross", "245 10$aAnnual report"],
        ["245 00$aOrganic chemistry"],
        ["130 0#$aBulletin", "245 00$aBulletin"],
    ],
)
def test_a_generic_title_or_one_without_an_author_gives_no_key(lines):
    one, other = marc21("001 1", *lines), marc21("001 2", *lines)
    assert not work_keys(summary_of(one))
    assert len(set(labels(one, other))) == 2


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (ORIGINAL, marc21("100 1#$aKafka, Helene", "245 14$aDer Prozess")),
        (ORIGINAL, marc21(KAFKA, "245 14$aDer Prozess", kind="gm")),
        (marc21(KAFKA, "245 10$aTagebücher.$n1"), marc21(KAFKA, "245 10$aTagebücher.$n2")),
        (
            marc21("110 2#$aUnesco", "245 10$aWater :$ba shared responsibility"),
            marc21("110 2#$aUnesco", "245 10$aWater :$bfacts and figures"),
        ),
        (
            marc21(KAFKA, "240 10$aSonatas,$mviolin,$nno. 1", "245 10$aSonata", kind="cm"),
            marc21(KAFKA, "240 10$aSonatas,$mflute,$nno. 1", "245 10$aSonata", kind="cm"),
        ),
        (
            ORIGINAL,
            record(
                "unimarc", "200 1#$aRomans", "454 #1$tDer Prozess", "454 #1$tAmerika", KAFKA_700
            ),
        ),
    ],
)
def test_different_works_stay_apart(one, other):
    assert len(set(labels(one, other))) == 2
