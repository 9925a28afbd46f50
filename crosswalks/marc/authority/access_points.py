"""Headings (2XX and 1XX), see and see-also references (4XX, 5XX) and linking headings (7XX).

In each format the last two digits of the tag say what is named, whatever the block.
"""

from collections.abc import Iterator
from typing import NamedTuple

from crosswalks.marc.authority import coded, controls, dates
from crosswalks.marc.blocks import titles_5xx
from crosswalks.marc.engine import embedded_fields, name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import MARC21, UNIMARC, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

BLOCKS = {"2": "1", "4": "4", "5": "5", "7": "7"}
SUBDIVISIONS = {"j": "v", "x": "x", "y": "z", "z": "y"}
_SUBDIVISIONS_BACK = {marc21: unimarc for unimarc, marc21 in SUBDIVISIONS.items()}

_NAMES = {"00": "person", "10": "body", "15": "body", "16": "body", "20": "family"}
_TITLE_RULE = both("230", "130", titles_5xx.UNIFORM)
_TITLE = {to: CompiledRule(_TITLE_RULE, to, {}) for to in (MARC21, UNIMARC)}
_BODIES = ("00", "10", "11")


class Name(NamedTuple):
    """An access point without its subdivisions and control subfields."""

    ending: str
    """The last two digits of its tag."""
    indicators: str
    subfields: list[Subfield]


def _partition(
    field: Field, control_codes: str, subdivisions: dict[str, str]
) -> tuple[list[Subfield], Field, list[Subfield]]:
    """The control subfields, the name alone, and the subdivisions under their new codes."""
    given, name, divided = [], [], []
    for code, text in field.subfields:
        if not text.strip():
            continue
        if code in control_codes:
            given.append((code, text))
        elif code in subdivisions:
            divided.append((subdivisions[code], text.strip()))
        else:
            name.append((code, text))
    return given, Field.of(field.tag, field.indicators, name), divided


def _term(context: Context, field: Field, qualifiers: str) -> list[Subfield]:
    """A term in one subfield, with its qualifiers in parentheses."""
    context.unmapped += [each for each in field.subfields if each[0] not in "a" + qualifiers]
    if not (term := " ".join(text.strip() for text in field.values("a"))):
        return []
    if added := [isbd.unenclose(text.strip()) for text in field.values(qualifiers)]:
        term = isbd.join(term, "(", ", ".join(added))
    return [("a", term)]


def access_point_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Names are built as in a bibliographic record, and $5 and $0 become $w and $i."""
    block = rule.tag[0]
    given, rest, divided = _partition(field, controls.UNIMARC_CODES, SUBDIVISIONS)
    ending, indicators, name = _name_to_marc21(context, rest, rule.tag[1:])
    if not name:
        return
    subdivision = coded.SUBDIVISIONS.get("2" + field.tag[1:])
    if subdivision and block in "14" and coded.is_subdivision(context.source):
        ending, name = subdivision[0], [(subdivision[1], name[0][1])]
    before, after = controls.to_marc21(context, block, given)
    if block == "7":
        thesaurus, source = controls.thesaurus_to_marc21(given)
        indicators, after = indicators[0] + thesaurus, after + source
    context.add(block + ending, indicators, before + name + divided + after)


def _name_to_marc21(context: Context, field: Field, ending: str) -> Name:
    kind = field.tag[1:]
    if kind[0] == "4":
        return _work_to_marc21(context, field)
    if kind[0] == "3":
        return _title_to_marc21(context, field)
    if kind == "60":  # from the country down to the city
        *wider, place = field.values("abcd") or [""]
        narrowed = [("a", place), *(("c", each) for each in reversed(wider))]
        context.unmapped += [each for each in field.subfields if each[0] not in "abcd"]
        return Name(ending, "  ", _term(context, Field.of(field.tag, "  ", narrowed), "c"))
    if ending in _BODIES:
        return _agent_to_marc21(context, field)
    return Name(ending, "  ", _term(context, field, "bcd"))


def _agent_to_marc21(context: Context, field: Field) -> Name:
    ending, heading = name_headings.to_marc21(field, _NAMES[field.tag[1:]])
    context.unmapped += heading.rest
    form = "1" if field.tag[1:] == "15" else heading.form  # a jurisdiction as the author of a work
    return Name(ending, form + " ", heading.name)


def _title_to_marc21(context: Context, field: Field) -> Name:
    title = _TITLE[MARC21].map_subfields(context, field.subfields)
    return Name("30", f" {nonfiling.count(field.first('a')) or 0}", title)


def _work_to_marc21(context: Context, field: Field) -> Name:
    """A name and title, in embedded fields or in $a and $t."""
    own, inner = embedded_fields.embedded_fields(field)
    author = Name("", "", [])
    parts: list[Subfield] = []
    for each in inner:
        if each.tag[1:] in _NAMES and not author.subfields:
            author = _agent_to_marc21(context, each)
        elif each.tag[1] == "3":
            parts += each.subfields
        else:
            context.unmapped += embedded_fields.wrapped(each, each.subfields)
    for code, text in own:
        if code == "a" and not author.subfields:
            ending, heading = name_headings.from_text(text)
            author = Name(ending, heading.form + " ", heading.name)
        else:
            parts.append(("a" if code == "t" else code, text))
    title = _title_to_marc21(context, Field.of(field.tag, "  ", parts))
    if not author.subfields or not title.subfields:
        return author if author.subfields else title
    *name, (code, last) = author.subfields
    work = [("t" if code == "a" else code, text) for code, text in title.subfields]
    return author._replace(subfields=[*name, (code, isbd.punctuate(last, ".")), *work])


def access_point_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A name with a title becomes X40, in embedded fields, and $w and $i become $5 and $0."""
    if dates.is_attribute(field):
        dates.attribute_to_unimarc(context, field)
        return
    block = rule.tag[0]
    relator = {"00": "e", "10": "e", "11": "j"}.get(field.tag[1:], "")
    given, rest, divided = _partition(field, controls.MARC21_CODES + relator, _SUBDIVISIONS_BACK)
    if field.tag[1] == "8" and divided:  # a subdivision record begins with its subdivision
        rest = Field.of(rest.tag, rest.text, [("a", divided.pop(0)[1])])
    ending, indicators, name = _name_to_unimarc(context, rest, rule.tag[1:])
    if not name:
        return
    before = controls.to_unimarc(context, block, given)
    if block == "7":
        before += controls.thesaurus_to_unimarc(field.text[1:2], given)
    context.add(
        block + ending, indicators, sorted(before, key=lambda each: each[0]) + name + divided
    )


def _name_to_unimarc(context: Context, field: Field, ending: str) -> Name:
    if field.tag[1:] == "30":
        skipped = "0" if field.tag == "730" else field.text[1:2]
        return Name(ending, "  ", _title_to_unimarc(context, field.subfields, skipped))
    if field.tag[1:] not in _BODIES:
        return Name(ending, "  ", _term(context, field, "bcdg"))
    kind, heading = name_headings.to_unimarc(field)
    ending = {"person": "00", "body": "10", "family": "20"}[kind]
    if "t" not in dict(heading.rest):
        context.unmapped += heading.rest
        return Name(ending, heading.form, heading.name)
    start = [code for code, _ in heading.rest].index("t")
    context.unmapped += heading.rest[:start]
    parts = [("a" if code == "t" else code, text) for code, text in heading.rest[start:]]
    title = _title_to_unimarc(context, parts, "0")
    if not heading.name:
        return Name("30", "  ", title)
    return Name(
        "40", "  ", [("1", f"2{ending}{heading.form}"), *heading.name, ("1", "230  "), *title]
    )


def _title_to_unimarc(context: Context, subfields: list[Subfield], skipped: str) -> list[Subfield]:
    title = titles_5xx.numbered_as_music(context, _TITLE[UNIMARC].map_subfields(context, subfields))
    if title and skipped.isdigit():
        title[0] = title[0][0], nonfiling.mark(title[0][1], skipped)
    return title


KINDS = (
    (both, "00", "00", "Person"),
    (both, "10", "10", "Corporate body"),
    (to_unimarc, "10", "11", "Meeting"),
    (both, "15", "51", "Place"),
    (to_marc21, "16", "10", "Trademark"),
    (to_marc21, "20", "00", "Family"),
    (both, "30", "30", "Title"),
    *(
        (to_marc21, ending, "30", "Work, expression or collective title")
        for ending in ("31", "32", "35")
    ),
    *((to_marc21, ending, "00", "Name and title") for ending in ("40", "41", "42", "43", "45")),
    (both, "50", "50", "Topic"),
    *((to_unimarc, "50", ending, "Event, period or medium") for ending in ("47", "48", "62")),
    *((to_unimarc, "50", ending, "Subdivision") for ending in ("80", "82")),
    (to_unimarc, "15", "81", "Geographic subdivision"),
    (to_unimarc, "80", "85", "Form subdivision"),
    (to_marc21, "60", "51", "Place of publication"),
    (both, "80", "55", "Form or genre"),
)
"""The direction, the last digits of the UNIMARC and MARC 21 tags, and what is named."""


def _rules() -> Iterator[Rule]:
    for left, right in BLOCKS.items():
        for rule, unimarc, marc21, label in KINDS:
            heads = left + unimarc, right + marc21
            yield rule(
                *heads,
                "",
                label,
                to_marc21=access_point_to_marc21,
                to_unimarc=access_point_to_unimarc,
            )


RULES = tuple(_rules())
