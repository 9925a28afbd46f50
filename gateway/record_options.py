"""From a target's settings to the options that its records are written with."""

from collections.abc import Sequence

from crosswalks.options import Options, SiteRule
from gateway.settings import RuleSettings, TargetSettings


def options_for(target: TargetSettings, site_rules: Sequence[RuleSettings]) -> Options:
    """Return the options for a target's records. Its own rule for a tag replaces the site's."""
    own = {(rule.source, rule.tag) for rule in target.rules}
    rules = [*target.rules, *[rule for rule in site_rules if (rule.source, rule.tag) not in own]]
    return Options(
        archival=target.archival,
        keep_local=target.keep_local,
        keep_staff=target.keep_staff,
        drop_fields=tuple(target.drop_fields),
        rules=tuple(map(_site_rule, rules)),
        agency=target.agency,
        form_title_language=target.form_title_language,
    )


def _site_rule(rule: RuleSettings) -> SiteRule:
    indicators = rule.indicators and rule.indicators.replace("#", " ")
    subfields = None if rule.subfields is None else tuple(rule.subfields.items())
    return SiteRule(rule.source, rule.tag, rule.to, indicators, subfields)
