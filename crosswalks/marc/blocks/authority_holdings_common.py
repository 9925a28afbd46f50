"""What authority and holdings records share on their way through the engine."""

from dataclasses import replace

from crosswalks.marc.blocks import source_8xx
from crosswalks.marc.blocks.identifiers_0xx import (
    agency_number,
    control_number,
    number_agency,
    version,
)
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, to_unimarc
from crosswalks.options import Options
from crosswalks.record import UNIMARC, Field, Record, Subfield

_ORDER_IN_040 = "abecdf"
LOCATOR = "a c d f m o p q s u v w x z 2y y2 23"
"""The subfields of an electronic location."""


def start(record: Record, to: str, options: Options) -> Context:
    """A context without the site's rules, which are written for bibliographic tags."""
    return Context(
        record, to, replace(options, rules=()) if options.rules else options, checked=False
    )


def agencies_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    agencies = [subfield for subfield in field.subfields if subfield[0] in "acd"]
    source_8xx.agencies_to_unimarc(context, Field.of(field.tag, field.indicators, agencies), rule)


def finish(context: Context, for_040: list[Subfield] | None = None) -> None:
    """Make sure that an agency is named, remove repeated 035s, and add `for_040` to 040."""
    source_8xx.finish(context)
    numbers = dict.fromkeys(field for field in context.fields if field.tag == "035")
    context.fields = [*(field for field in context.fields if field.tag != "035"), *numbers]
    if context.to == UNIMARC and context.agency not in (
        "",
        context.source.first("040", "a").strip() or context.agency,
    ):
        # The numbers in 001 and $3 are this agency's.
        context.add("801", " 3", [("b", context.agency)])
    if for_040:
        old = [field for field in context.fields if field.tag == "040"]
        context.fields = [field for field in context.fields if field.tag != "040"]
        subfields = dict.fromkeys([*(old[0].subfields if old else ()), *for_040])
        context.add("040", "  ", sorted(subfields, key=lambda each: _ORDER_IN_040.find(each[0])))


# fmt: off
RULES = (
    both("001", "001", "", "Control number",
         to_marc21=control_number, to_unimarc=control_number),
    to_unimarc("035", "003", "", "Control number identifier", to_unimarc=number_agency),
    both("005", "005", "", "Version", to_marc21=version, to_unimarc=version),
    to_unimarc("035", "016", "a z", "National agency's number", to_unimarc=agency_number),
    to_unimarc("100", "066", "", "Character sets present", to_unimarc=source_8xx.character_sets),
    both("801", "040", "ba bc bd", "Cataloguing source",
         to_marc21=source_8xx.agencies_to_marc21, to_unimarc=agencies_to_unimarc),
)
# fmt: on
