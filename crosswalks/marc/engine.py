"""Runs a table of rules over the fields of a record."""

from collections.abc import Container, Iterable, Mapping
from functools import cached_property

from crosswalks.marc import parking, site
from crosswalks.marc.definitions import DEFINITIONS, is_local
from crosswalks.marc.job import Job
from crosswalks.marc.linkage import Twins
from crosswalks.marc.plan import Plan
from crosswalks.marc.rules import PARKED, Rule
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field

_LINK, _SCRIPT = DELIMITER + "6", DELIMITER + "7"


class Crosswalk:
    """A table, compiled once for each direction. `checked` is as for `Job`."""

    def __init__(self, rules: Iterable[Rule], checked: bool = True) -> None:
        self.rules = tuple(rules)
        self._checked = checked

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

    @cached_property
    def plans(self) -> Mapping[str, Mapping[str, list[Plan]]]:
        """By the flavour written and the tag read."""
        plans: dict[str, dict[str, list[Plan]]] = {MARC21: {}, UNIMARC: {}}
        for rule in self.rules:
            for to in rule.writes:
                plan = Plan(rule, to, DEFINITIONS[to] if self._checked else {})
                plans[to].setdefault(rule.heads(to)[0][:3], []).append(plan)
        return plans

    def run(self, job: Job, skip: Container[str] = (), originals: Container[str] = ()) -> None:
        """Convert every field but those in `skip`. `originals` is as for `bring_home`."""
        job.dispatch = self._dispatch
        fields = [field for field in job.source.fields if field[0] not in skip]
        script = _SCRIPT if job.to == MARC21 else _LINK
        linked = [field for field in fields if _LINK in field[1] or script in field[1]]
        waiting = []
        if PARKED in job.tags:
            fields, waiting = self._set_aside(job, fields)
        twins = Twins(job, linked) if linked else None
        for field in fields:
            if twins and (_LINK in field[1] or script in field[1]):
                twins.convert(field, self.convert_field)
            else:
                job.regular = field
                self.convert_field(job, field, field)
        if waiting:
            parking.bring_home(job, waiting, originals)

    def _set_aside(
        self, job: Job, fields: list[Field]
    ) -> tuple[list[Field], list[tuple[Field, Field]]]:
        """Take out the 886s: those of the flavour written go home, the others stay as they are."""
        rest, waiting = [], []
        for field in fields:
            if field.tag != PARKED:
                rest.append(field)
            elif inner := parking.unwrap(field, job.to):
                waiting.append((inner, field))
            else:
                job.put(field)
        return rest, waiting

    def convert_field(self, job: Job, field: Field, original: Field) -> None:
        """Convert one field. If nothing comes of it, it is parked as it `original`ly was."""
        job.current, job.settled = field, False
        has_rule = (job.options.rules and site.apply(job, field)) or self._dispatch(job, field)
        if not has_rule and is_local(field[0], job.origin):
            _settle_local(job, original)
        elif not job.settled:
            job.left = []
            _settle_homeless(job, original)
        elif job.left:
            parking.park_leftovers(job)

    def _dispatch(self, job: Job, field: Field) -> bool:
        plans = self.plans[job.to].get(field[0])
        if plans is None:
            return False
        plan = plans[0] if len(plans) == 1 else _choose(plans, field[1])
        if plan.handler is not None:
            plan.handler(job, field, plan)
        elif plan.tag != PARKED:
            plan.apply(job, field)
        return True


def _choose(plans: list[Plan], text: str) -> Plan:
    """The first plan that agrees best with the indicators, the second counting for more."""
    best, most = plans[0], 0
    first, second = text[:1], text[1:2]
    for plan in plans:
        agreement = (plan.reads[:1] == first) + 2 * (plan.reads[1:] == second)
        if agreement > most:
            best, most = plan, agreement
    return best


def _settle_local(job: Job, field: Field) -> None:
    if not job.options.keep_local:
        job.drop(field, "local field")
    elif is_local(field.tag, job.to):
        job.put(field)
    else:
        job.park(field, "a local tag that the other format defines")


def _settle_homeless(job: Job, field: Field) -> None:
    if field.tag < "010" and not field.text.strip():
        job.drop(field, "empty field")
    elif DELIMITER not in field.text:
        job.park(field if field.is_control else _as_data(field))
    elif any(text.strip() for code, text in field.subfields if code != "9"):
        job.park(field)
    elif field.first("9").strip():
        if job.options.keep_local or (field.tag[0] == "7" and not field.first("9").isdigit()):
            job.park(field, "only a local subfield")  # in a name field it may be the name
        else:
            job.drop(field, "local subfield $9")
    else:
        job.drop(field, "empty field")


def _as_data(field: Field) -> Field:
    """A data field that lost its delimiters."""
    return Field.of(field.tag, "  ", [("a", field.text)])
