"""Whether the name of a body begins with a jurisdiction, as in `France. Sénat`.

Both formats say so in an indicator, but many UNIMARC agencies leave it unfilled or code all
names alike. The name then has to show it: by a country, or by an organ of government.
"""

import re

from crosswalks.text.folding import fold
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

_LISTED = """
    algeria; algerie; allemagne; argentina; argentine; australia; australie; austria; autriche;
    belgique; belgium; brasil; brazil; bresil; canada; china; chine; danemark; denmark;
    deutschland; egypt; egypte; espagne; espana; etats unis; finland; finlande; france; germany;
    grande bretagne; great britain; grece; greece; inde; india; iran; ireland; irlande; israel;
    italia; italie; italy; japan; japon; luxembourg; maroc; mexico; mexique; morocco; netherlands;
    norvege; norway; osterreich; pays bas; poland; pologne; portugal; quebec; romania; roumanie;
    royaume uni; russia; russie; schweiz; senegal; spain; suede; suisse; sweden; switzerland;
    tunisia; tunisie; turkey; turquie; united states; urss; россия; российская федерация; ссср;
    украина; ایران
"""
_COUNTRIES = frozenset(map(fold, _LISTED.split(";")))
_ORGAN = regex(
    r"minist[eè]r|ministry|s[eé]nat[eo]?\b(?! acad)|parl[aei]+ment|assemblée nationale|préfecture"
    r"|conseil (?:général|régional|municipal|départemental)|câmara municipal|министерство"
    r"|правительство|законы|وزارت",
    re.IGNORECASE,
)
_ACADEMIC = regex(r"univers|union|europ|communaut", re.IGNORECASE)


@memoized
def is_country(name: str) -> bool:
    """Whether it names a country that often heads an entry, with or without a qualifier."""
    return fold(name.partition("(")[0]) in _COUNTRIES


def is_jurisdiction(name: str, unit: str) -> bool:
    """Whether a name is a jurisdiction's. `unit` is its first subordinate body, if it has one."""
    if unit and _ORGAN.match(unit.lstrip(": *")) and not _ACADEMIC.search(name):
        return True
    return len(name) < 30 and (bool(unit) or "(" not in name) and is_country(name)
