"""A bibliographic record from one format to the other: coded data, then the tables."""

from functools import cache

from crosswalks.marc import archival, coded
from crosswalks.marc.blocks import RULES, source, title_statement
from crosswalks.marc.engine import Crosswalk
from crosswalks.marc.job import Job
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Record, by_tag

CROSSWALK = Crosswalk(RULES)
_ORIGINALS = {MARC21: {*coded.MARC21_TAGS, "263"}, UNIMARC: {*coded.UNIMARC_TAGS, "211"} - {"100"}}
"""Coded fields. One that was parked is exact, and what is made from its translation is not.
A parked 100 is the exception: it was unreadable."""


@cache
def _archival() -> Crosswalk:
    return CROSSWALK.overridden(archival.RULES)


def convert(record: Record, to: str, options: Options) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    job = Job(record, to, options)
    translate = coded.to_marc21 if to == MARC21 else coded.to_unimarc
    skip = coded.UNIMARC_TAGS if to == MARC21 else coded.MARC21_TAGS
    index = job.by_tag
    if options.rules and (taken := {rule.tag for rule in options.rules if rule.tag in skip}):
        skip = frozenset(skip) - taken
        record = Record(record.leader, [f for f in record.fields if f.tag not in taken], job.origin)
        index = by_tag(record.fields)
    leader, fields, notes, parked = translate(record, options, index)
    job.fields += fields
    job.written.update([field[0] for field in fields])
    job.notes += notes
    for field in parked:
        job.park(field, "coded data with no equivalent")
    if archival.is_archival(record, options):
        _archival().run(job, skip, _ORIGINALS[to])
        archival.finish(job)
    else:
        CROSSWALK.run(job, skip, _ORIGINALS[to])
    title_statement.finish(job)
    source.finish(job)
    return job.record(leader)
