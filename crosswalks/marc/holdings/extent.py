"""Which parts are held: captions (50X, 853-855), numbers (51X, 863-865), text (52X, 866-868).

MARC 21 ties them together with a link and a sequence number in $8. UNIMARC has only the link,
in $6, so the fields stand in their sequence.
"""

import re

from crosswalks.marc.coded.positions import Codes
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both
from crosswalks.marc.engine.verbatim import copy_subfields
from crosswalks.record import MARC21, Field, Subfield
from crosswalks.text.patterns import regex

_LEVELS = "a b c dg eh fi gj hk im"
_LEVEL = Codes("# 0=3 1=4 1<5")
_GAPS = Codes("a=g b=n")
_LINK = regex(r"(\d{1,6})(?:\.(\d{1,6}))?", re.ASCII)
_UNITS = ("the basic unit", "supplements", "indexes")

INDICATORS = {
    "50": (Codes("[012] #=3"), Codes("0=3 1=2 2=0 3=1 #>3")),
    "51": (_LEVEL, Codes("# 1=0 0=1 1<2 2=3")),
    "52": (_LEVEL, Codes("0 1 2 #>0 0<7")),
}
"""By the first two digits of the UNIMARC tag."""


def position(field: Field) -> tuple[int, int]:
    """A field's link and sequence numbers, each 0 if it has none."""
    found = _LINK.search(field.first("6" if field.tag < "8" else "8"))
    return (int(found[1]), int(found[2] or 0)) if found else (0, 0)


def place_in_record(field: Field) -> tuple[str, int, int]:
    """A key that sorts numbered parts by link and sequence, and leaves other fields in order."""
    return field.tag, *(position(field) if field.tag[:2] in ("51", "86") else (0, 0))


def _content(
    context: Context, field: Field, rule: CompiledRule, link: str
) -> tuple[str, list[Subfield]]:
    """The indicators and subfields of either format, but for the link."""
    forwards = context.to == MARC21
    first, second, gaps = (
        codes.to_marc21 if forwards else codes.to_unimarc
        for codes in (*INDICATORS[rule.declaration.unimarc[:2]], _GAPS)
    )
    subfields = [
        (code, gaps.get(text, text) if code == "w" and "w" in rule.steps else text)
        for code, text in field.subfields
        if code != link
    ]
    unknown = [table.get(" ", " ") for table in (first, second)]
    indicators = first.get(field.text[:1], unknown[0]) + second.get(field.text[1:2], unknown[1])
    return indicators, copy_subfields(context, subfields, rule)


def extent_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """$6 becomes $8, and numbered parts are given their sequence."""
    indicators, subfields = _content(context, field, rule, "6")
    number, kind = position(field)[0], field.tag[:2]
    link = str(number if kind == "52" else number or 1)
    if kind == "51":
        last = next((each for each in reversed(context.fields) if each.tag == rule.tag), None)
        previous, sequence = position(last) if last else (0, 0)
        link += f".{sequence + 1 if str(previous) == link else 1}"
    context.add(rule.tag, indicators, [("8", link), *subfields] if subfields else [])


def extent_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The link of $8 becomes $6."""
    indicators, subfields = _content(context, field, rule, "8")
    if subfields and (number := position(field)[0]):
        subfields.insert(0, ("6", f"z{number:02}"))
    context.add(rule.tag, indicators, subfields)


def _rules(unimarc: int, marc21: int, codes: str, label: str) -> list[Rule]:
    handlers = {"to_marc21": extent_to_marc21, "to_unimarc": extent_to_unimarc}
    return [
        both(str(unimarc + n), str(marc21 + n), codes, f"{label} of {unit}", **handlers)
        for n, unit in enumerate(_UNITS)
    ]


RULES = (
    *_rules(500, 853, f"{_LEVELS} jo", "Captions"),
    *_rules(510, 863, f"{_LEVELS} w x z", "Enumeration and chronology"),
    *_rules(520, 866, "a x z", "Textual holdings"),
)
