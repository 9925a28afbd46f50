"""How two items are related: UNIMARC says it by a link's tag, MARC 21 often by a phrase in $i."""

import re

from crosswalks.text.folding import fold
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

_WRITTEN = {
    "412": ("Offprint from:", "Tiré à part de :"),
    "413": ("Has offprint:", "A pour tiré à part :"),
    "424": ("Updated by:", "Mis à jour par :"),
    "425": ("Updates:", "Met à jour :"),
    "455": ("Reproduction of:", "Reproduction de :"),
    "456": ("Reproduced as:", "Reproduit comme :"),
    "470": ("Review of:", "Compte rendu de :"),
    "481": ("Also bound in this volume:", "Relié dans le même volume :"),
    "482": ("Bound with:", "Relié à la suite de :"),
}
"""The English and French phrases for the relations that MARC 21 has no field for."""
_ALSO_READ = {
    "412": "offprint of; reprinted from; sonderdruck aus",
    "421": "supplement; beilage; beil",
    "422": "supplement to; beilage zu; beil zu; supplement de",
    "423": "issued with",
    "430": "continues; continuation of; fortsetzung von",
    "440": "continued by; fortgesetzt durch",
    "451": "revision of; revised as; uberarbeitung von; uberarbeitet als",
    "452": "also issued as; online version; print version; erscheint auch als",
    "453": "translated as; ubersetzt als; traduit sous le titre; مترجم الى",
    "454": "translation of; ubersetzung von; traduction de; مترجم عن",
    "455": "original; facsimile of; reprint of; electronic reproduction of; nachdruck von"
    "; reproduktion von; elektronische reproduktion von; faksimile von; fac simile de",
    "456": "reprinted as; facsimile; electronic reproduction; nachgedruckt als; reproduziert als"
    "; elektronische reproduktion",
    "461": "contained in; in; enthalten in; contenu dans; متضمن في",
    "464": "container of; contains; contient; enthalt",
    "470": "rezension von",
}
_OWN = {fold(phrase): tag for tag, phrases in _WRITTEN.items() for phrase in phrases}
_TAGS = _OWN | {fold(each): tag for tag, said in _ALSO_READ.items() for each in said.split(";")}
CONTAINS = "464"

ELECTRONIC, MICROFORM, PRINT = "electronic", "microform", "print"
_MEDIA = regex(
    r"\b(?:(on-?line|en ligne|e-?book|[eé]le[ck]troni|cd-rom|digital|internet)"
    r"|(mi[ck]rof)|(print|druck|imprim|paper\b|papier))",
    re.IGNORECASE,
)


def phrase(tag: str, language: str) -> str:
    """The $i for a UNIMARC link. Empty if a MARC 21 tag says the same."""
    return _WRITTEN[tag][language == "fre"] if tag in _WRITTEN else ""


def _key(text: str) -> str:
    """Without the `(work)` of an RDA designator, or the `is` of an element's name."""
    return fold(text.partition("(")[0]).removeprefix("is ")


@memoized
def tag_of(text: str) -> str:
    """The UNIMARC link that a phrase names, or an empty string."""
    return _TAGS.get(_key(text), "")


def says_no_more(text: str, tag: str) -> bool:
    """Whether a phrase is just the name of this UNIMARC link."""
    return tag in _WRITTEN and _OWN.get(_key(text)) == tag


def medium(text: str) -> str:
    """The medium that a phrase such as `Online-Ausg.` names, or an empty string."""
    found = _MEDIA.search(text)
    return (ELECTRONIC, MICROFORM, PRINT)[(found.lastindex or 1) - 1] if found else ""
