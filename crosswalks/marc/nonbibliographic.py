"""What authority and holdings records share on their way through the engine."""

from dataclasses import replace

from crosswalks.marc.blocks import identifiers, source
from crosswalks.marc.job import Job
from crosswalks.marc.plan import Plan
from crosswalks.marc.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Field, Record, Subfield

_ORDER_IN_040 = "abecdf"
LOCATOR = "a c d f m o p q s u v w x z 2y y2 23"
"""The subfields of an electronic location."""


def start(record: Record, to: str, options: Options) -> Job:
    """A site's rules name bibliographic tags, which mean something else here."""
    return Job(record, to, replace(options, rules=()) if options.rules else options, checked=False)


def carry(job: Job, subfields: list[Subfield], plan: Plan) -> list[Subfield]:
    """The subfields under their new codes, with no punctuation added or taken away."""
    carried: list[Subfield] = []
    for code, text in subfields:
        new, mark = plan.steps.get(code, ("", ""))
        if not text.strip():
            continue
        if not new:
            job.left.append((code, text))
        elif mark and carried and carried[-1][0] == new:
            carried[-1] = new, f"{carried[-1][1]} {text.strip()}"
        else:
            carried.append((new, text.strip()))
    return carried


def verbatim(job: Job, field: Field, plan: Plan) -> None:
    """The text is carried as it stands."""
    runs: list[list[Subfield]] = [[]]
    for code, text in field.subfields:
        if code in plan.rule.split and any(code == seen for seen, _ in runs[-1]):
            runs.append([])
        runs[-1].append((code, text))
    for run in runs:
        carried = carry(job, run, plan)
        job.add(plan.tag, plan.indicators(job, field, carried), carried)


def plain(unimarc: str, marc21: str, codes: str, label: str, to: str = "", split: str = "") -> Rule:
    """A rule whose text is carried as it stands: both ways, or only `to` one flavour."""
    rule = {MARC21: to_marc21, UNIMARC: to_unimarc}.get(to, both)
    return rule(unimarc, marc21, codes, label, split=split, marc21=verbatim, unimarc=verbatim)


def agencies_to_unimarc(job: Job, field: Field, plan: Plan) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    agencies = [subfield for subfield in field.subfields if subfield[0] in "acd"]
    source.agencies_to_unimarc(job, Field.of(field.tag, field.indicators, agencies), plan)


def finish(job: Job, owed: list[Subfield] | None = None) -> None:
    """See that the record names an agency, and give 040 the subfields that it is `owed`."""
    source.finish(job)
    if owed:
        old = [field for field in job.fields if field.tag == "040"]
        job.fields = [field for field in job.fields if field.tag != "040"]
        subfields = dict.fromkeys([*(old[0].subfields if old else ()), *owed])
        job.add("040", "  ", sorted(subfields, key=lambda each: _ORDER_IN_040.find(each[0])))


# fmt: off
RULES = (
    both("001", "001", "", "Control number",
         marc21=identifiers.control_number, unimarc=identifiers.control_number),
    to_unimarc("035", "003", "", "Control number identifier", unimarc=identifiers.number_agency),
    both("005", "005", "", "Version", marc21=identifiers.version, unimarc=identifiers.version),
    to_unimarc("035", "016", "a z", "National agency's number", unimarc=identifiers.agency_number),
    to_unimarc("100", "066", "", "Character sets present", unimarc=source.character_sets),
    both("801", "040", "ba bc bd", "Cataloguing source",
         marc21=source.agencies_to_marc21, unimarc=agencies_to_unimarc),
)
# fmt: on
