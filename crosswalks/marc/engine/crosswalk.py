"""Runs a table of rules over the fields of a record."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from crosswalks.marc.definitions import DEFINITIONS, is_local
from crosswalks.marc.engine import foreign_886, site_rules
from crosswalks.marc.engine.compiled_rule import Plan
from crosswalks.marc.engine.context import Job
from crosswalks.marc.engine.linkage_880 import Twins
from crosswalks.marc.engine.rules import PARKED, Rule
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Note

_LINK, _SCRIPT = DELIMITER + "6", DELIMITER + "7"
_LOCAL = "local field"
_BLOCKS = ("200", "300", "600", "700", "800")
_tag = itemgetter(0)


class Crosswalk:
    """A table, compiled once for each direction that is used. `checked` is as for `Job`."""

    def __init__(self, rules: Iterable[Rule], checked: bool = True) -> None:
        self.rules = tuple(rules)
        self._checked = checked
        self._directions: dict[str, _Direction] = {}

    def overridden(self, rules: Iterable[Rule]) -> "Crosswalk":
        """This table with other rules in place of those that read the same tags."""
        rules = tuple(rules)
        taken = {(to, rule.heads(to)[0][:3]) for rule in rules for to in rule.writes}
        kept = (
            rule._replace(
                writes=tuple(to for to in rule.writes if (to, rule.heads(to)[0][:3]) not in taken)
            )
            for rule in self.rules
        )
        return Crosswalk((*rules, *kept), self._checked)

    @property
    def plans(self) -> Mapping[str, Mapping[str, list[Plan]]]:
        """By the flavour written and the tag read."""
        return {to: self._direction(to).plans for to in (MARC21, UNIMARC)}

    def _direction(self, to: str) -> "_Direction":
        if to not in self._directions:
            plans: dict[str, list[Plan]] = {}
            for rule in self.rules:
                if to in rule.writes:
                    plan = Plan(rule, to, DEFINITIONS[to] if self._checked else {})
                    plans.setdefault(rule.heads(to)[0][:3], []).append(plan)
            self._directions[to] = _Direction(plans, UNIMARC if to == MARC21 else MARC21)
        return self._directions[to]

    def run(self, job: Job, skip: Container[str] = (), originals: Container[str] = ()) -> None:
        """Convert every field but those in `skip`. `originals` is as for `bring_home`."""
        direction = self._direction(job.to)
        job.dispatch = direction.dispatch
        fields = job.source.fields
        waiting: list[tuple[Field, Field]] = []
        if PARKED in job.tags:
            fields, waiting = _set_aside(job, fields)
        if _has_linkage(job):
            script = _SCRIPT if job.to == MARC21 else _LINK
            linked = [f for f in fields if (_LINK in f[1] or script in f[1]) and f[0] not in skip]
            twins = Twins(job, linked)
            for is_linked, run in groupby(fields, set(linked).__contains__):
                if is_linked:
                    twins.convert(run, direction.convert_field)
                else:
                    direction.convert_all(job, run, skip)
        else:
            direction.convert_all(job, fields, skip)
        if waiting:
            foreign_886.bring_home(job, waiting, originals)

    def run_all(self, jobs: Sequence[Job], skip: Container[str], originals: Container[str]) -> None:
        """`run` for jobs of one direction: all their identifiers, then all their titles, and so on.

        A record whose fields refer to one another is converted by itself.
        """
        simple = []
        for job in jobs:
            if PARKED in job.tags or _has_linkage(job):
                self.run(job, skip, originals)
            else:
                simple.append(job)
        if not simple:
            return
        direction = self._direction(simple[0].to)
        for job in simple:
            job.dispatch = direction.dispatch
        for block in zip(*[_blocks(job.source.fields) for job in simple], strict=True):
            for job, fields in zip(simple, block, strict=True):
                if fields:
                    direction.convert_all(job, fields, skip)

    def convert_field(self, job: Job, field: Field, original: Field) -> None:
        """Convert one field. If nothing comes of it, it is parked as it `original`ly was."""
        self._direction(job.to).convert_field(job, field, original)


class _Direction:
    """The plans for one direction, by the tag that they read."""

    def __init__(self, plans: Mapping[str, list[Plan]], origin: str) -> None:
        self.plans = plans
        self._dropped = {
            tag: Note("dropped", tag, _LOCAL)
            for tag in map("{:03}".format, range(1000))
            if is_local(tag, origin) and tag not in plans
        }
        self._chosen: dict[tuple[str, str], Plan] = {}
        self._only = {tag: found[0] for tag, found in plans.items() if len(found) == 1}

    def convert_all(self, job: Job, fields: Iterable[Field], skip: Container[str]) -> None:
        """`convert_field` for each, with its two commonest cases taken here for speed."""
        is_usual = not job.options.rules and not job.options.keep_local
        only, dropped = (self._only, self._dropped) if is_usual else ({}, {})
        for field in fields:
            tag = field[0]
            if tag in dropped:
                job.notes.append(dropped[tag])
            elif tag in skip:
                continue
            elif tag in only:
                plan = only[tag]
                job.regular = job.current = field
                job.settled = False
                plan.handler(job, field, plan)
                if job.left or not job.settled:
                    _settle_rest(job, field)
            else:
                job.regular = field
                self.convert_field(job, field, field)

    def convert_field(self, job: Job, field: Field, original: Field) -> None:
        job.current, job.settled = field, False
        has_rule = (job.options.rules and site_rules.apply(job, field)) or self.dispatch(job, field)
        if not has_rule and is_local(field[0], job.origin):
            _settle_local(job, original)
        elif job.left or not job.settled:
            _settle_rest(job, original)

    def dispatch(self, job: Job, field: Field) -> bool:
        """Apply a field's rule, and say whether it has one."""
        plans = self.plans.get(field[0])
        if plans is None:
            return False
        plan = plans[0] if len(plans) == 1 else self._choose(field[0], field[1][:2])
        plan.handler(job, field, plan)
        return True

    def _choose(self, tag: str, indicators: str) -> Plan:
        """The first plan that agrees best with the indicators, the second counting for more."""
        plan = self._chosen.get((tag, indicators))
        if plan is None:
            one, two = indicators[:1], indicators[1:]
            plan = max(self.plans[tag], key=lambda p: (p.reads[1:] == two, p.reads[:1] == one))
            if not indicators.strip(" 0123456789"):  # or rubbish could fill the memory
                self._chosen[tag, indicators] = plan
        return plan


def _has_linkage(job: Job) -> bool:
    return _LINK in job.text or (job.to == MARC21 and _SCRIPT in job.text)


def _blocks(fields: list[Field]) -> list[list[Field]]:
    """Cut where each block of tags begins. The fields keep their order, even if it is not that."""
    blocks, start = [], 0
    for first in _BLOCKS:
        end = bisect_left(fields, first, start, key=_tag)
        blocks.append(fields[start:end])
        start = end
    return [*blocks, fields[start:]]


def _set_aside(job: Job, fields: list[Field]) -> tuple[list[Field], list[tuple[Field, Field]]]:
    """Take out the 886s: those of the flavour written go home, the others stay as they are."""
    rest, waiting = [], []
    for field in fields:
        if field.tag != PARKED:
            rest.append(field)
        elif inner := foreign_886.unwrap(field, job.to):
            waiting.append((inner, field))
        else:
            job.put(field)
    return rest, waiting


def _settle_local(job: Job, field: Field) -> None:
    if not job.options.keep_local:
        job.drop(field, _LOCAL)
    elif is_local(field.tag, job.to):
        job.put(field)
    else:
        job.park(field, "a local tag that the other format defines")


def _settle_rest(job: Job, field: Field) -> None:
    """Park what a rule has left of a field, which may be all of it."""
    if job.settled:
        foreign_886.park_leftovers(job)
        return
    job.left = []
    if DELIMITER not in field.text and field.text.strip():
        job.park(field if field.is_control else Field.of(field.tag, "  ", [("a", field.text)]))
    elif any(text.strip(" .\t\r\n") for code, text in field.subfields if code not in "69"):
        job.park(field)
    elif not (local := field.first("9").strip()):
        job.drop(field, "empty field")
    elif job.options.keep_local or (field.tag[0] == "7" and not local.isdigit()):
        job.park(field, "only a local subfield")  # in a name field it may be the name
    else:
        job.drop(field, "local subfield $9")
