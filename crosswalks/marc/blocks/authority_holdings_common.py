"""What authority and holdings records share on their way through the engine."""

from dataclasses import replace

from crosswalks.marc.blocks import source_8xx
from crosswalks.marc.blocks.identifiers_0xx import (
    agency_number,
    control_number,
    number_agency,
    version,
)
from crosswalks.marc.engine.compiled_rule import Plan
from crosswalks.marc.engine.context import Job
from crosswalks.marc.engine.rules import both, to_unimarc
from crosswalks.options import Options
from crosswalks.record import UNIMARC, Field, Record, Subfield

_ORDER_IN_040 = "abecdf"
LOCATOR = "a c d f m o p q s u v w x z 2y y2 23"
"""The subfields of an electronic location."""


def start(record: Record, to: str, options: Options) -> Job:
    """A site's rules name bibliographic tags, which mean something else here."""
    return Job(record, to, replace(options, rules=()) if options.rules else options, checked=False)


def agencies_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    agencies = [subfield for subfield in field.subfields if subfield[0] in "acd"]
    source_8xx.agencies_to_unimarc(job, Field.of(field.tag, field.indicators, agencies), plan)


def finish(job: Job, owed: list[Subfield] | None = None) -> None:
    """See that the record names an agency and each number once, and give 040 what it is `owed`."""
    source_8xx.finish(job)
    numbers = dict.fromkeys(field for field in job.fields if field.tag == "035")
    job.fields = [*(field for field in job.fields if field.tag != "035"), *numbers]
    if job.to == UNIMARC and job.agency not in (
        "",
        job.source.first("040", "a").strip() or job.agency,
    ):
        job.add("801", " 3", [("b", job.agency)])  # the numbers in 001 and $3 are this agency's
    if owed:
        old = [field for field in job.fields if field.tag == "040"]
        job.fields = [field for field in job.fields if field.tag != "040"]
        subfields = dict.fromkeys([*(old[0].subfields if old else ()), *owed])
        job.add("040", "  ", sorted(subfields, key=lambda each: _ORDER_IN_040.find(each[0])))


# fmt: off
RULES = (
    both("001", "001", "", "Control number",
         marc21=control_number, unimarc=control_number),
    to_unimarc("035", "003", "", "Control number identifier", unimarc=number_agency),
    both("005", "005", "", "Version", marc21=version, unimarc=version),
    to_unimarc("035", "016", "a z", "National agency's number", unimarc=agency_number),
    to_unimarc("100", "066", "", "Character sets present", unimarc=source_8xx.character_sets),
    both("801", "040", "ba bc bd", "Cataloguing source",
         marc21=source_8xx.agencies_to_marc21, unimarc=agencies_to_unimarc),
)
# fmt: on
