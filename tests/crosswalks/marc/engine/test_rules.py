"""The tables as a whole, against the formats' own lists of fields."""

import json
import re

import pytest

from crosswalks.marc import coded
from crosswalks.marc.bibliographic.conversion import CROSSWALK
from crosswalks.marc.definitions import DEFINITIONS, Definition, is_local
from crosswalks.marc.engine import rules
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import PARKED, both
from crosswalks.options import DEFAULT_OPTIONS
from crosswalks.record import MARC21, UNIMARC
from tests.support.conversion import other
from tests.support.records import record
from tests.support.shared import shared

CODED = {UNIMARC: coded.UNIMARC_TAGS, MARC21: coded.MARC21_TAGS}
BY_THE_ENGINE = {"880", "886"}
RESERVED = {(UNIMARC, "018")}


@pytest.mark.parametrize("flavour", [UNIMARC, MARC21])
def test_every_field_of_the_format_has_a_rule(flavour):
    defined = json.loads(shared(f"tables/avram_{flavour}_bib.json").read_text())["fields"]
    ruled = {*CROSSWALK.compiled_rules[other(flavour)], *CODED[flavour], *BY_THE_ENGINE}
    wanted = {
        tag for tag in defined if not is_local(tag, flavour) and (flavour, tag) not in RESERVED
    }
    assert wanted - ruled == set()


@pytest.mark.parametrize("to", [UNIMARC, MARC21])
def test_every_rule_writes_a_defined_field_with_defined_indicators(to):
    for compiled_rules in CROSSWALK.compiled_rules[to].values():
        for compiled in compiled_rules:
            if (
                compiled.tag >= "010"
                and compiled.tag != PARKED
                and not compiled.declaration.handlers.get(to)
            ):
                definition = DEFINITIONS[to][compiled.tag]
                assert compiled.pattern[0] in definition.first + "=n", compiled.declaration
                assert compiled.pattern[1] in definition.second + "=n", compiled.declaration


def test_one_line_serves_both_directions():
    rule = both("215", "300", "a c:b d;c f;c &_g")
    assert rule.steps(MARC21) == {"a": ("a", ""), "c": ("b", ":"), "d": ("c", ";"), "f": ("c", ";")}
    assert rule.steps(UNIMARC) == {
        "a": ("a", ""),
        "b": ("c", ":"),
        "c": ("d", ";"),
        "g": ("&", "_"),
    }


EXAMPLES = re.findall(r"^    (a\S*(?: \S+)*)  +(\$.+?)  +(\$.+?)  +to (.+)$", rules.__doc__, re.M)


@pytest.mark.parametrize(("codes", "source", "result", "flavour"), EXAMPLES)
def test_the_examples_of_the_notation_are_true(codes, source, result, flavour):
    to = MARC21 if flavour == "MARC 21" else UNIMARC
    definitions = {"300": Definition(True, " ", " ", once="a", codes="abcq")}
    compiled = CompiledRule(both("300", "300", codes), to, definitions)
    read = record(other(to), f"300 ##{source}")
    context = Context(read, to, DEFAULT_OPTIONS)
    mapped = compiled.map_subfields(context, read.fields[0].subfields)
    assert "".join(f"${code}{text}" for code, text in mapped) == result
