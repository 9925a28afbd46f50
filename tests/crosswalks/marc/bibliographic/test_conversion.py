"""Whatever the input, a conversion ends, is valid and loses no word."""

import random
import re

import pytest

from crosswalks.marc import coded
from crosswalks.marc.convert import convert
from crosswalks.marc.definitions import DEFINITIONS
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Field, Record
from tests.support.conversion import faults, other
from tests.support.records import LEADERS, UNIMARC_LEADER

CODED = coded.UNIMARC_TAGS, coded.MARC21_TAGS
SHAPES = [
    *["{}"] * 8,
    *("{}.", "{},", "{} :", "{} /", "{} ;", "{} =", "= {}", "({})", "[{}]", "({} :", "{})", "{}-"),
    *("\x98The \x9c{}", "{}، ", "X, {}", "{} / B. C = D / E", " {} ", "{} -- b", "<<A >>{}"),
    *("", " ", ".", ",", "(", ")", "=", "-", " / ", "()", "[]", "\x98", "\x9c", "1", "<>", "،"),
]
OPTIONS = Options(keep_local=True)
WORD = re.compile(r"word\d+")
NOT_CARRIED = {"801", "040", "066"}
"""What these have no place for is dropped, with a note."""


def random_record(chance, flavour):
    skipped = CODED[flavour == MARC21]
    tags = [tag for tag in DEFINITIONS[flavour] if tag not in skipped and tag != "886"]
    fields = []
    for tag in chance.choices(
        [*chance.sample(tags, 5), "200" if flavour == UNIMARC else "245"], k=8
    ):
        definition = DEFINITIONS[flavour][tag]
        codes = chance.choice([definition.codes or "a", definition.codes[:3] + "at", "abctxz0125"])
        subfields = [
            (code, chance.choice(SHAPES).format(f"word{chance.randrange(10**6)}"))
            for code in chance.choices(
                codes.replace("6", "").replace("7", "").replace("8", ""), k=chance.randint(0, 5)
            )
        ]
        if flavour == UNIMARC and tag[0] in "456" and chance.random() < 0.2:
            inner = chance.choice(["2001 ", "700 1", "71002", "001x", "5001 ", "225  ", "9"])
            subfields.insert(chance.randint(0, len(subfields)), ("1", inner))
        if chance.random() < 0.15:
            link = "a01" if flavour == UNIMARC else chance.choice(["880-01", f"{tag}-01/(N", "x"])
            tag = "880" if link[:3] == tag else tag
            script = [("7", chance.choice(["ba", "ca"]))] if flavour == UNIMARC else []
            subfields[:0] = [("6", link), *script]
        fields.append(Field.of(tag, "".join(chance.choices("  001123478|x", k=2)), subfields))
    leader = LEADERS.get(flavour, UNIMARC_LEADER)
    return Record(leader[:7] + chance.choice("mmsa") + leader[8:], fields, flavour)


def words(record, skipped=()):
    texts = (
        field.text
        for field in record.fields
        if (field.first("6")[:3] if field.tag == "880" else field.tag) not in skipped
    )
    return set(WORD.findall(" ".join(texts).lower()))


@pytest.mark.parametrize("flavour", [MARC21, UNIMARC])
def test_random_records_convert_to_valid_ones_and_lose_nothing(flavour):
    chance = random.Random(2709)
    for _ in range(1500):
        source = random_record(chance, flavour)
        found = convert(source, other(flavour), OPTIONS)
        assert not list(faults(found)), source
        assert words(source, NOT_CARRIED) <= words(found), source
        assert words(source, NOT_CARRIED) <= words(convert(found, flavour, OPTIONS)), source
