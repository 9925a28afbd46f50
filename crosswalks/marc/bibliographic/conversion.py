"""A bibliographic record from one format to the other: coded data, then the tables."""

from collections.abc import Sequence
from functools import cache

from crosswalks.marc import coded
from crosswalks.marc.bibliographic import archival
from crosswalks.marc.blocks import RULES, source_8xx, title_statement_200
from crosswalks.marc.engine.context import Job
from crosswalks.marc.engine.crosswalk import Crosswalk
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Record, by_tag

CROSSWALK = Crosswalk(RULES)
_CODED = {MARC21: coded.UNIMARC_TAGS, UNIMARC: coded.MARC21_TAGS}
_ORIGINALS = {MARC21: {*coded.MARC21_TAGS, "263"}, UNIMARC: {*coded.UNIMARC_TAGS, "211"} - {"100"}}
"""Coded fields. One that was parked is exact, and what is made from its translation is not.
A parked 100 is the exception: it was unreadable."""


@cache
def _archival() -> Crosswalk:
    return CROSSWALK.overridden(archival.RULES)


def convert(record: Record, to: str, options: Options) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    job, skip = Job(record, to, options), _coded_tags(to, options)
    leader = _translate_codes(job, skip)
    if archival.is_archival(record, options):
        _run_archival(job, skip)
    else:
        CROSSWALK.run(job, skip, _ORIGINALS[to])
    return _finish(job, leader)


def convert_all(records: Sequence[Record], to: str, options: Options) -> list[Record]:
    """`convert` for each, a step at a time, which is quicker than a record at a time."""
    jobs, skip = [Job(record, to, options) for record in records], _coded_tags(to, options)
    leaders = [_translate_codes(job, skip) for job in jobs]
    published = []
    for job in jobs:
        if archival.is_archival(job.source, options):
            _run_archival(job, skip)
        else:
            published.append(job)
    CROSSWALK.run_all(published, skip, _ORIGINALS[to])
    return list(map(_finish, jobs, leaders))


def _coded_tags(to: str, options: Options) -> frozenset[str]:
    """Those read as coded data, unless the site has a rule of its own."""
    tags = _CODED[to]
    return tags - {rule.tag for rule in options.rules} if options.rules else tags


def _translate_codes(job: Job, tags: frozenset[str]) -> str:
    """Write the coded fields, and return the leader."""
    record, index = job.source, job.by_tag
    if job.options.rules and (taken := _CODED[job.to] - tags):
        record = Record(record.leader, [f for f in record.fields if f.tag not in taken], job.origin)
        index = by_tag(record.fields)
    translate = coded.to_marc21 if job.to == MARC21 else coded.to_unimarc
    leader, fields, notes, parked = translate(record, job.options, index)
    job.fields += fields
    job.written.update([field[0] for field in fields])
    job.notes += notes
    for field in parked:
        job.park(field, "coded data with no equivalent")
    return leader


def _run_archival(job: Job, skip: frozenset[str]) -> None:
    _archival().run(job, skip, _ORIGINALS[job.to])
    archival.finish(job)


def _finish(job: Job, leader: str) -> Record:
    title_statement_200.finish(job)
    source_8xx.finish(job)
    return job.record(leader)
