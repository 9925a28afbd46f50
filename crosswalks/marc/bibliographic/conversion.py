"""A bibliographic record from one format to the other: coded data, then the tables."""

from collections.abc import Sequence
from functools import cache

from crosswalks.marc import coded
from crosswalks.marc.bibliographic import archival, consistency
from crosswalks.marc.blocks import RULES, source_8xx, title_statement_200
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.crosswalk import Crosswalk
from crosswalks.marc.engine.facts import is_archival
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC, Record, by_tag

CROSSWALK = Crosswalk(RULES)
_CODED = {MARC21: coded.UNIMARC_TAGS, UNIMARC: coded.MARC21_TAGS}
_ORIGINALS = {MARC21: {*coded.MARC21_TAGS, "263"}, UNIMARC: {*coded.UNIMARC_TAGS, "211"} - {"100"}}
"""Coded fields which, when restored from 886, replace what was generated under their tag.

The parked field is exact and the generated one is not. 100 is left out, since it is parked only
when it cannot be read or is repeated.
"""


@cache
def _archival() -> Crosswalk:
    return CROSSWALK.overridden(archival.RULES)


def convert(record: Record, to: str, options: Options) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    context, skip = Context(record, to, options), _coded_tags(to, options)
    leader = _translate_codes(context, skip)
    if is_archival(record, options):
        _run_archival(context, skip)
    else:
        CROSSWALK.run(context, skip, _ORIGINALS[to])
    return _finish(context, leader)


def convert_all(records: Sequence[Record], to: str, options: Options) -> list[Record]:
    """`convert` for each, with all the records taking one step before any takes the next.

    That saves 5% to 8% of the CPU time of `tarjoman convert`, counting `Crosswalk.run_batch`.
    """
    contexts, skip = [Context(record, to, options) for record in records], _coded_tags(to, options)
    leaders = [_translate_codes(context, skip) for context in contexts]
    published = []
    for context in contexts:
        if is_archival(context.source, options):
            _run_archival(context, skip)
        else:
            published.append(context)
    CROSSWALK.run_batch(published, skip, _ORIGINALS[to])
    return list(map(_finish, contexts, leaders))


def _coded_tags(to: str, options: Options) -> frozenset[str]:
    """The tags read as coded data, except those for which the site has its own rule."""
    tags = _CODED[to]
    return tags - {rule.tag for rule in options.rules} if options.rules else tags


def _translate_codes(context: Context, tags: frozenset[str]) -> str:
    """Write the coded fields, and return the leader."""
    record, index = context.source, context.by_tag
    if context.options.rules and (taken := _CODED[context.to] - tags):
        record = Record(
            record.leader, [f for f in record.fields if f.tag not in taken], context.origin
        )
        index = by_tag(record.fields)
    translate = coded.to_marc21 if context.to == MARC21 else coded.to_unimarc
    leader, fields, notes, parked = translate(record, context.options, index)
    context.fields += fields
    context.written.update([field.tag for field in fields])
    context.notes += notes
    for field in parked:
        context.park(field, "coded data with no equivalent")
    return leader


def _run_archival(context: Context, skip: frozenset[str]) -> None:
    _archival().run(context, skip, _ORIGINALS[context.to])
    archival.finish(context)


def _finish(context: Context, leader: str) -> Record:
    title_statement_200.finish(context)
    source_8xx.finish(context)
    return context.record(consistency.finish(context, leader))
