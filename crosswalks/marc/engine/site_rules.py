"""A site's own rules, from configuration. Each replaces the built-in rule for its tag."""

from crosswalks.marc.engine.context import Context
from crosswalks.options import Options, SiteRule
from crosswalks.record import MARC21, Field


def rules_for(options: Options, flavour: str) -> tuple[SiteRule, ...]:
    """The rules that read this flavour. Those for UNIMARC also serve its national forms."""
    own = [rule for rule in options.rules if rule.source == flavour]
    tags = {rule.tag for rule in own}
    base = MARC21 if flavour == MARC21 else "unimarc"
    return (*own, *(r for r in options.rules if r.source == base and r.tag not in tags))


def apply(context: Context, field: Field) -> bool:
    """Convert a field by every rule that reads its tag, and say whether there was one."""
    is_marc21 = context.origin == MARC21
    rules = [
        rule
        for rule in context.options.rules
        if rule.tag == field.tag and (rule.source == MARC21) == is_marc21
    ]
    for rule in rules:
        _apply(context, field, rule)
    listed = [dict(rule.subfields) for rule in rules if rule.to and rule.subfields is not None]
    if rules and len(listed) == len(rules) and not field.is_control:
        context.unmapped += [
            s for s in field.subfields if not any(s[0] in codes for codes in listed)
        ]
    return bool(rules)


def _apply(context: Context, field: Field, rule: SiteRule) -> None:
    if not rule.to:
        context.drop(field, "dropped by a site rule")
        return
    subfields = [("a", field.text)] if field.is_control else field.subfields
    if rule.subfields is not None:
        codes = dict(rule.subfields)
        subfields = [(codes[code], text) for code, text in subfields if codes.get(code)]
    if rule.to < "010":
        if subfields:
            context.put(Field(rule.to, " ".join(text for _, text in subfields)))
    elif subfields:
        indicators = rule.indicators or ("  " if field.is_control else field.indicators)
        context.put(Field.of(rule.to, indicators.replace("#", " "), subfields))
