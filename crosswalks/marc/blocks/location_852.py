"""Where a copy stands: UNIMARC 852, or 252 in a holdings record, against MARC 21 852."""

from crosswalks.codes import countries
from crosswalks.marc.coded.positions import Codes
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.verbatim import copy_subfields
from crosswalks.record import Field, Subfield

SHELVING = Codes("# 0=7 1>4 2=4 3=5 4=6 5=8 0<0 0<1 0<2 0<3")
"""The first indicator."""
SCHEMES = {"0": "lcc", "1": "ddc", "2": "usnlm", "3": "sudocs"}
"""The schemes that MARC 21 names by that indicator, and UNIMARC in $2."""

CODES = "a b bc ce df eg gk j_h j_i j_j kl lm mp pn t x yz 2"

_BY_SCHEME = {name: indicator for indicator, name in SCHEMES.items()}
_PARTS = Codes("a=p b=l"), Codes("a=w b=m c=y d=e e=i f=s")
"""A coded qualifier is the previous or latest, perhaps a number, and a unit."""
_NOT_A_CLASS = "4"


def _order(field: Field) -> str:
    return field.text[1] if field.text[1:2] in ("0", "1", "2") else " "


def _qualifier(text: str, first: dict[str, str], last: dict[str, str]) -> str:
    if len(text) in (2, 3) and text[0] in first and text[-1] in last:
        return first[text[0]] + text[1:-1] + last[text[-1]]
    return ""


def _translated(context: Context, field: Field, codes: dict[str, dict[str, str]]) -> list[Subfield]:
    """The subfields, with the coded ones translated, or else added to `context.unmapped`."""
    subfields = []
    for code, text in field.subfields:
        if code not in codes:
            subfields.append((code, text))
        elif new := codes[code].get(text):
            subfields.append((code, new))
        else:
            context.unmapped.append((code, text))
    return subfields


def location_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A second $b is the shelving location. A sequential call number goes to $j, others to $h."""
    qualifier, country = field.first("d"), field.first("p")
    codes = {
        "d": {qualifier: _qualifier(qualifier, _PARTS[0].to_marc21, _PARTS[1].to_marc21)},
        "p": {country: countries.to_marc(country) or ""},
    }
    scheme = field.first("2").strip()
    shelving = _BY_SCHEME.get(scheme) or SHELVING.to_marc21.get(field.text[:1], " ")
    if scheme not in _BY_SCHEME and (scheme or shelving == "7"):
        shelving = "7" if scheme else "8"
    subfields: list[Subfield] = []
    for code, text in copy_subfields(context, _translated(context, field, codes), rule):
        if code == "b" and "b" in dict(subfields):
            code = "c"
        elif code == "h" and shelving == _NOT_A_CLASS:
            code = "j"
        if code != "2" or shelving == "7":
            subfields.append((code, text))
    context.add(rule.tag, shelving + _order(field), subfields)


def location_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The parts of the call number are joined, and the scheme is named in $2."""
    if [code for code, _ in field.subfields] == ["8"]:
        context.drop(field, "only a sequence number")
        return
    qualifier, country = field.first("f"), field.first("n")
    codes = {
        "f": {qualifier: _qualifier(qualifier, _PARTS[0].to_unimarc, _PARTS[1].to_unimarc)},
        "n": {country: (countries.to_iso(country) or ("",))[0]},
    }
    subfields = copy_subfields(context, _translated(context, field, codes), rule)
    if subfields and (scheme := SCHEMES.get(field.text[:1])) and not field.first("2"):
        subfields.append(("2", scheme))
    context.add(rule.tag, SHELVING.to_unimarc.get(field.text[:1], " ") + _order(field), subfields)
