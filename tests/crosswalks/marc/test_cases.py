"""Small records that were once converted wrongly, each with what a cataloguer expects.

A case in `cases/*.toml` has a `kind`, the reason `why`, the flavours `from` and `to`, a `record`,
and perhaps a `leader` (positions 5-9, or all 24). Each pattern in `has` must match the result, and
none in `lacks`. A line is `TAG II$aText`, with `#` for a blank in indicators and coded data, and
`<<` and `>>` for the non-sort markers. Required fields that a bibliographic case omits are added.
"""

import re
import tomllib
from pathlib import Path

import pytest

from crosswalks.marc.convert import convert
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Record

FOLDER = Path(__file__).parent / "cases"
REQUIRED = {
    MARC21: ["001 1", "008 200101s2001####xxu###########000#0#eng#d"],
    UNIMARC: [
        "001 1",
        "100 ##$a20200101d2001####u##y0frey50######ba",
        "101 0#$afre",
        "102 ##$aFR",
        "801 #0$aFR$bTEST",
    ],
}


def cases():
    for path in sorted(FOLDER.glob("*.toml")):
        for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]:
            yield pytest.param(case, id=f"{case['to']}:{case['kind']}")


def is_coded(tag, flavour):
    return tag < "010" or (flavour != MARC21 and tag[0] == "1")


def source_of(case):
    flavour = case["from"]
    is_marc21 = flavour == MARC21
    leader = case.get("leader", "nam#a" if is_marc21 else "nam0#").replace("#", " ")
    if len(leader) == 5:
        leader = f"00000{leader}2200000" + (" i 4500" if is_marc21 else "   450 ")
    lines = [line.strip() for line in case["record"].splitlines() if line.strip()]
    if leader[6] not in "uvxyz":
        tags = {line[:3] for line in lines}
        lines += [s for s in REQUIRED[MARC21 if is_marc21 else UNIMARC] if s[:3] not in tags]
    fields = []
    for line in sorted(lines, key=lambda line: line[0] if is_marc21 else line[:3]):
        tag, text = line[:3], line[4:].replace("<<", "\x98").replace(">>", "\x9c")
        coded = len(text) if is_coded(tag, flavour) else 2
        text = text[:coded].replace("#", " ") + text[coded:]
        fields.append(Field(tag, text.replace("$", DELIMITER)))
    return Record(leader, fields, flavour)


def text_of(record):
    lines = ["LDR " + record.leader.replace(" ", "#")]
    for field in record.fields:
        text = str(field)[4:]
        text = text.replace(" ", "#") if is_coded(field.tag, record.flavour) else text
        lines.append(f"{field.tag} {text}")
    return re.sub("[\x89\x9c]", ">>", re.sub("[\x88\x98]", "<<", "\n".join(lines)))


@pytest.mark.parametrize("case", list(cases()))
def test_case(case):
    text = text_of(convert(source_of(case), case["to"]))
    missing = [p for p in case.get("has", []) if not re.search(p, text, re.MULTILINE)]
    present = [p for p in case.get("lacks", []) if re.search(p, text, re.MULTILINE)]
    assert not missing + present, f"{case['why']}\n{text}"
