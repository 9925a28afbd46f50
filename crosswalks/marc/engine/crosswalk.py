"""Runs a table of rules over the fields of a record.

Each field goes to the site's own rule for its tag, or else to the built-in one. Whatever the rule
leaves unmapped is then parked in 886. A local field that no rule converts is dropped, unless the
options keep it.

Data that an earlier conversion parked is restored last, when the fields that it belongs to
have been written.
"""

from bisect import bisect_left
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from crosswalks.marc.definitions import DEFINITIONS, is_local
from crosswalks.marc.engine import foreign_886, site_rules
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.linkage_880 import LinkedFields
from crosswalks.marc.engine.rules import PARKED, Rule
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, FieldNote

_LINK, _SCRIPT = DELIMITER + "6", DELIMITER + "7"
_LOCAL = "local field"
_BLOCKS = ("200", "300", "600", "700", "800")


class Crosswalk:
    """A table, compiled once for each direction that is used. `checked` is as for `Context`."""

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
    def compiled_rules(self) -> Mapping[str, Mapping[str, list[CompiledRule]]]:
        """The compiled rules, by the flavour written and then by the tag read."""
        return {to: self._direction(to).compiled_rules for to in (MARC21, UNIMARC)}

    def _direction(self, to: str) -> "_Direction":
        if to not in self._directions:
            compiled_rules: dict[str, list[CompiledRule]] = {}
            for rule in self.rules:
                if to in rule.writes:
                    compiled = CompiledRule(rule, to, DEFINITIONS[to] if self._checked else {})
                    compiled_rules.setdefault(rule.heads(to)[0][:3], []).append(compiled)
            self._directions[to] = _Direction(compiled_rules, UNIMARC if to == MARC21 else MARC21)
        return self._directions[to]

    def run(
        self, context: Context, skip: Container[str] = (), originals: Container[str] = ()
    ) -> None:
        """Convert every field but those in `skip`. `foreign_886.restore` explains `originals`."""
        direction = self._direction(context.to)
        context.dispatch = direction.dispatch
        fields = context.source.fields
        parked: list[tuple[Field, Field]] = []
        if PARKED in context.tags:
            fields, parked = _unwrap_886s(context, fields)
        if _has_linkage(context):
            script = _SCRIPT if context.to == MARC21 else _LINK
            linked = [
                f for f in fields if (_LINK in f.text or script in f.text) and f.tag not in skip
            ]
            linked_fields = LinkedFields(context, linked)
            for is_linked, run in groupby(fields, set(linked).__contains__):
                if is_linked:
                    linked_fields.convert(run, direction.convert_field)
                else:
                    direction.convert_fields(context, run, skip)
        else:
            direction.convert_fields(context, fields, skip)
        if parked:
            foreign_886.restore(context, parked, originals)

    def run_batch(
        self, contexts: Sequence[Context], skip: Container[str], originals: Container[str]
    ) -> None:
        """`run` for several records that go to one flavour, a block of tags at a time.

        Each block's code then stays in the processor's caches, which saves about 3% of the CPU time
        of `tarjoman convert`. A record with linked or parked fields is converted by itself.
        """
        simple = []
        for context in contexts:
            if PARKED in context.tags or _has_linkage(context):
                self.run(context, skip, originals)
            else:
                simple.append(context)
        if not simple:
            return
        direction = self._direction(simple[0].to)
        for context in simple:
            context.dispatch = direction.dispatch
        for block in zip(*[_blocks(context.source.fields) for context in simple], strict=True):
            for context, fields in zip(simple, block, strict=True):
                if fields:
                    direction.convert_fields(context, fields, skip)

    def convert_field(self, context: Context, field: Field, original: Field) -> None:
        """Convert one field. If its rule writes nothing, `original` is parked."""
        self._direction(context.to).convert_field(context, field, original)


class _Direction:
    """The compiled rules for one direction, by the tag that they read."""

    def __init__(self, compiled_rules: Mapping[str, list[CompiledRule]], origin: str) -> None:
        self.compiled_rules = compiled_rules
        self._local_tag_notes = {
            tag: FieldNote("dropped", tag, _LOCAL)
            for tag in map("{:03}".format, range(1000))
            if is_local(tag, origin) and tag not in compiled_rules
        }
        self._single_rules = {
            tag: found[0]
            for tag, found in compiled_rules.items()
            if len(found) == 1 and not is_local(tag, origin)
        }

    def convert_fields(
        self, context: Context, fields: Iterable[Field], skip: Container[str]
    ) -> None:
        """`convert_field` for each.

        The two commonest cases, a local tag and a tag with one rule, are handled in the loop. That
        saves 4% or more of the CPU time of `tarjoman convert`.
        """
        is_usual = not context.options.rules and not context.options.keep_local
        only, dropped = (self._single_rules, self._local_tag_notes) if is_usual else ({}, {})
        for field in fields:
            tag = field.tag
            if tag in dropped:
                context.notes.append(dropped[tag])
            elif tag in skip:
                continue
            elif tag in only:
                compiled = only[tag]
                context.regular = context.current = field
                context.handled = False
                compiled.handler(context, field, compiled)
                if context.unmapped or not context.handled:
                    _park_unmapped(context, field)
            else:
                context.regular = field
                self.convert_field(context, field, field)

    def convert_field(self, context: Context, field: Field, original: Field) -> None:
        context.current, context.handled = field, False
        has_site_rule = context.options.rules and site_rules.apply(context, field)
        if not has_site_rule:
            self.dispatch(context, field)
        if not (has_site_rule or context.handled) and is_local(field.tag, context.origin):
            context.unmapped = []
            _keep_or_drop_local(context, original)
        elif context.unmapped or not context.handled:
            _park_unmapped(context, original)

    def dispatch(self, context: Context, field: Field) -> None:
        """Apply a field's rule, if it has one."""
        if compiled_rules := self.compiled_rules.get(field.tag):
            compiled = _best_match(compiled_rules, field.indicators)
            compiled.handler(context, field, compiled)


def _best_match(rules: list[CompiledRule], indicators: str) -> CompiledRule:
    """The first rule that best matches the indicators. The second indicator counts for more."""
    if len(rules) == 1:
        return rules[0]
    one, two = indicators[:1], indicators[1:]
    return max(rules, key=lambda rule: (rule.reads[1:] == two, rule.reads[:1] == one))


def _has_linkage(context: Context) -> bool:
    return _LINK in context.text or (context.to == MARC21 and _SCRIPT in context.text)


def _blocks(fields: list[Field]) -> list[list[Field]]:
    """Cut where each block of tags begins. Fields that are out of order keep their order."""
    blocks, start = [], 0
    for first in _BLOCKS:
        end = bisect_left(fields, first, start, key=attrgetter("tag"))
        blocks.append(fields[start:end])
        start = end
    return [*blocks, fields[start:]]


def _unwrap_886s(
    context: Context, fields: list[Field]
) -> tuple[list[Field], list[tuple[Field, Field]]]:
    """Return the fields other than 886, and each field to restore paired with its 886.

    An 886 that holds a third format's data is copied to the result.
    """
    rest, parked = [], []
    for field in fields:
        if field.tag != PARKED:
            rest.append(field)
        elif inner := foreign_886.unwrap(field, context.to):
            parked.append((inner, field))
        else:
            context.put(field)
    return rest, parked


def _keep_or_drop_local(context: Context, field: Field) -> None:
    if not context.options.keep_local:
        context.drop(field, _LOCAL)
    elif is_local(field.tag, context.to):
        context.put(field)
    else:
        context.park(field, "a local tag that the other format defines")


def _park_unmapped(context: Context, field: Field) -> None:
    """Park the unmapped subfields, or the whole field if it was not handled and has content."""
    if context.handled:
        foreign_886.park_leftovers(context)
        return
    context.unmapped = []
    if DELIMITER not in field.text and field.text.strip():
        context.park(field if field.is_control else Field.of(field.tag, "  ", [("a", field.text)]))
    elif any(text.strip(" .\t\r\n") for code, text in field.subfields if code not in "269"):
        context.park(field)
    elif "".join(field.values("2")).strip():
        context.leave_out_field(field, "it only names a source")
    elif not (local := field.first("9").strip()):
        context.drop(field, "empty field")
    elif context.options.keep_local or (field.tag[0] == "7" and not local.isdigit()):
        context.park(field, "only a local subfield")  # in a name field it may be the name
    else:
        context.drop(field, "local subfield $9")
