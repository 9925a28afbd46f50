"""Subjects and classification (6XX)."""

from crosswalks.codes import subject_sources
from crosswalks.marc.blocks import classification_67x as classes
from crosswalks.marc.blocks import names_7xx, places_62x, titles_5xx, works
from crosswalks.marc.engine import name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import (
    Rule,
    both,
    only_marc21,
    only_unimarc,
    to_marc21,
    to_unimarc,
)
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_KINDS = {"600": "person", "601": "body", "602": "family"}
_TAGS = {kind: tag for tag, kind in _KINDS.items()}
_DATES = regex(r"(?:To |Since )?\d(?:B\. ?C\.|A\. ?D\.|[-\d .])*")
_SORT_FORM = regex(r"^\+\*[^:]*\+:")
"""The BnF may put a form for sorting before a period: `+* 1900......- 1999......+:20e siècle:`."""
_NO_RECORD = ")99999999"
"""The BnF's number for a subdivision that has no authority record."""


def _add_to_marc21(context: Context, tag: str, first: str, subfields: list[Subfield]) -> None:
    """Say by the second indicator, or else in $2, which list the heading is from."""
    if not subfields or subfields[0][0] <= "9":
        return
    codes = dict(subfields)
    if source := codes.get("2", ""):
        subfields.remove(("2", source))
    if "0" in codes:
        subfields = [s for s in subfields if s[0] != "0" or not s[1].endswith(_NO_RECORD)]
    if "y" in codes:
        subfields = [(c, _shown(t) if c == "y" else t) for c, t in subfields]
    if "a" not in codes:
        subfields[0] = "a", subfields[0][1]
    second, named = ("7", source) if tag in ("656", "657") else subject_sources.to_marc21(source)
    if named:
        subfields.append(("2", named))
    context.add(tag, first + second, subfields)


def _shown(period: str) -> str:
    return _SORT_FORM.sub("", period).removesuffix(":").replace("-....", "-") or period


def _add_to_unimarc(
    context: Context, field: Field, tag: str, indicators: str, parts: list[Subfield]
) -> None:
    named = dict(parts).get("2", "") if "\x1f2" in field.text else ""
    if named:
        parts.remove(("2", named))
    if field.text.count("\x1f0") > 1:
        parts = _numbered_once(context, field, parts)
    if parts:
        if source := subject_sources.to_unimarc(field.text[1:2], named):
            parts.append(("2", source))
        context.add(tag, indicators, parts)


def _numbered_once(context: Context, field: Field, parts: list[Subfield]) -> list[Subfield]:
    """UNIMARC repeats $3 for the parts of a heading, not for its numbers in other files."""
    files = [number[: max(number.find(")"), number.rfind("/"))] for number in field.values("0")]
    if len(set(files)) == 1:
        return parts
    context.leave_out([("0", number) for number in field.values("0")[1:]], "further number")
    first = next((part for part in parts if part[0] == "3"), None)
    return [part for part in parts if part[0] != "3" or part is first]


def term_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """$2 gives the second indicator."""
    if carried := rule.map_subfields(context, field.subfields):
        carried = titles_5xx.as_marc21_title(carried) if rule.tag == "630" else carried
        _add_to_marc21(context, rule.tag, rule.indicators(context, field, carried)[0], carried)


def term_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The second indicator gives $2."""
    field = names_7xx.without_status(context, field)
    carried = rule.map_subfields(context, field.subfields)
    if rule.tag == "605":
        rule.mark_non_filing(field, carried)
        carried = titles_5xx.numbered_as_music(context, carried)
    _add_to_unimarc(context, field, rule.tag, rule.indicators(context, field, carried), carried)


def period(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dates alone name no topic, so they go to 610."""
    subfields = field.subfields
    if _DATES.fullmatch(field.first("a")) and all(code in "a0127" for code, _ in subfields):
        context.leave_out([s for s in subfields if s[0] != "a"], "source of a period,")
        context.add("610", "0 ", [("a", context.strip(field.first("a").strip()))])
    else:
        term_to_unimarc(context, field, rule)


def name_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The name is written as in 7XX, and $2 gives the second indicator."""
    kind, (form, name, rest) = name_headings.to_marc21(field, _KINDS[field.tag])
    if name:
        carried = rule.map_subfields(context, rest)
        if carried and carried[0][0] == "t":
            name[-1] = name[-1][0], isbd.punctuate(name[-1][1], ".")
        _add_to_marc21(context, "6" + kind, form, name + carried)


def name_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A family goes to 602, and a name with a title to 604."""
    field = names_7xx.without_status(context, field)
    if field.first("t").strip():
        _work_to_unimarc(context, field)
        return
    kind, (form, name, rest) = name_headings.to_unimarc(field)
    if kind == "family" and len(name) > 1:  # 602 has no subfields for the qualifiers
        name = [("a", name_headings.as_text([s for s in field.subfields if s[0] in "acd"]))]
    if name:
        tag = _TAGS[kind]
        _add_to_unimarc(
            context, field, tag, form, name + _AFTER_A_NAME[tag].map_subfields(context, rest)
        )


def _work_to_unimarc(context: Context, field: Field) -> None:
    subfields = field.subfields
    start = next(at for at, (code, _) in enumerate(subfields) if code == "t")
    name = [subfield for subfield in subfields[:start] if subfield[0] in "abcdgnq"]
    title = [subfield for subfield in subfields[start:] if subfield[0] in titles_5xx.TITLE_PARTS]
    rest = [s for s in subfields if s not in name and s not in title]
    parts = [("a", name_headings.as_text(name)), ("t", name_headings.as_text(title))]
    parts = [part for part in parts if part[1]] + _AFTER_A_NAME["604"].map_subfields(context, rest)
    _add_to_unimarc(context, field, "604", "  ", parts)


def work_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The name, in either technique, is divided, and decides between 600, 610 and 611."""
    kind, form, subfields = works.read(context, field, rule).entry()
    _add_to_marc21(context, "6" + kind, form, subfields)


def keywords(context: Context, field: Field, rule: CompiledRule) -> None:
    """A term whose $2 names a published list is controlled after all, and goes to 650."""
    source = field.first("2").strip()
    if source.startswith("local"):
        subfields = field.subfields
        context.leave_out([s for s in subfields if s[0] in "23"], "local list of terms")
        field = Field.of(field.tag, field.indicators, [s for s in subfields if s[0] not in "23"])
    elif source and len(field.values("a")) == 1:
        context.convert(Field("606", field.text))
        return
    if terms := rule.map_subfields(context, dict.fromkeys(field.subfields)):
        context.add("653", rule.indicators(context, field, terms), terms)


def category_code(context: Context, field: Field, rule: CompiledRule) -> None:
    """The second indicator 0 gives the National Agricultural Library's list in $2."""
    is_agricola = field.text[1:2] == "0" and not field.first("2")
    rule.apply(context, Field.of(field.tag, field.text, [("2", "agricola")] * is_agricola))


def category(context: Context, field: Field, rule: CompiledRule) -> None:
    """Codes go to 072, and words to 650."""
    source = [subfield for subfield in field.subfields if subfield[0] == "2"]
    codes = [subfield for subfield in field.subfields if subfield[0] in "nm"]
    words = [subfield for subfield in field.subfields if subfield[0] not in "nm"]
    if codes:
        is_agricola = source == [("2", "agricola")]
        carried = rule.map_subfields(context, codes if is_agricola else codes + source)
        context.add("072", " 0" if is_agricola else " 7", carried)
    if field.first("a").strip():
        context.convert(Field.of("606", "  ", words))
    else:
        context.unmapped += [subfield for subfield in words if subfield[0] != "2"]


_SUBDIVISIONS = " jv x yz zy 2 30"
_TERM = "a.a" + _SUBDIVISIONS
_AFTER_A_NAME = {
    tag: compile_rule(to_unimarc(tag, "600", "pu" + _SUBDIVISIONS)) for tag in (*_KINDS, "604")
}
"""Rules for the subfields after a name, by UNIMARC tag, since the tags define different ones."""
_PLACES = "a b c d kf mg nh oa ef 2 30"


def _term(unimarc: str, marc21: str, codes: str, label: str) -> Rule:
    return both(unimarc, marc21, codes, label, to_marc21=term_to_marc21, to_unimarc=term_to_unimarc)


def _name(unimarc: str, marc21: str, label: str) -> Rule:
    codes = "pu t.t" + _SUBDIVISIONS
    return both(unimarc, marc21, codes, label, to_marc21=name_to_marc21, to_unimarc=name_to_unimarc)


def _as_topic(marc21: str, codes: str, label: str) -> Rule:
    return to_unimarc("606", marc21, _TERM + codes, label, to_unimarc=term_to_unimarc)


# fmt: off
RULES = (
    _name("600", "600", "Person"),
    _name("601", "610", "Corporate body"),
    to_unimarc("601", "611", _SUBDIVISIONS, "Meeting", to_unimarc=name_to_unimarc),
    to_marc21("602", "600 3#", _SUBDIVISIONS, "Family", to_marc21=name_to_marc21),
    to_marc21("604", "600", works.TITLE + _SUBDIVISIONS, "Name and title",
              to_marc21=work_to_marc21),
    _term("605", "630 n#", titles_5xx.UNIFORM + _SUBDIVISIONS, "Title"),
    _term("606 =#", "650 =#", _TERM + " a.b a,c a,d a(g", "Topic"),
    _term("607", "651", _TERM + " b.& a(g", "Place"),
    _term("608", "655", _TERM + " 5 &_b", "Form or genre"),
    to_unimarc("608", "380", "a 2 30", "Form of work", split="a"),
    _as_topic("647", " a_c a_d a(g", "Named event"),
    to_unimarc("606", "648", _TERM + " a_c", "Period", to_unimarc=period),
    _as_topic("654", " xb", "Faceted term"),
    both("610 =#", "653 =#", "a xa ya za", "Uncontrolled term", to_marc21=keywords),
    to_unimarc("610 0#", "688", "a", "Entity of unspecified type"),
    both("615", "072 #7", "n.a mx 2", "Subject category",
         to_marc21=category, to_unimarc=category_code),
    to_marc21("616", "650", _TERM + " c(a f,a", "Trademark", to_marc21=term_to_marc21),
    both("617", "662", _PLACES, "Hierarchical place"),
    both("620", "752", _PLACES, "Place of publication or performance", to_marc21=places_62x.event),
    to_unimarc("620", "751", "da &(g 2 30", "Associated place",
               to_unimarc=places_62x.associated_place),
    to_marc21("621", "561", "a 5", "Place and date of provenance", to_marc21=places_62x.provenance),
    to_marc21("623", "653 #1", "a b,& c(&", "Character"),
    both("626", "753", "a b c", "Technical details (obsolete)"),
    _term("631", "656", _TERM + " bk", "Occupation"),
    _term("632", "657", _TERM, "Function"),
    only_unimarc("670", "PRECIS"),
    both("675", "080", "a v2 30", "UDC", split="a",
         to_marc21=classes.udc_to_marc21, to_unimarc=classes.edition_to_unimarc),
    both("676", "082 04", "a b v2 30", "Dewey", split="a",
         to_marc21=classes.dewey_to_marc21, to_unimarc=classes.edition_to_unimarc),
    to_unimarc("676", "083", "a v2 30", "Additional Dewey number",
               to_unimarc=classes.edition_to_unimarc),
    both("680", "050 #4", "a b_b 30", "Library of Congress classification", split="a",
         to_unimarc=classes.lc_to_unimarc),
    both("686", "084", "a b_b c_& 2 30", "Other classification",
         to_marc21=classes.other_to_marc21, to_unimarc=classes.other_to_unimarc),
    to_unimarc("686", "055", "a b 2", "Number assigned in Canada", to_unimarc=classes.canadian),
    *(to_unimarc("686", tag, "a b", label, to_unimarc=classes.national_scheme) for tag, label in (
        ("060", "National Library of Medicine number"),
        ("070", "National Agricultural Library number"),
    )),
    to_unimarc("316", "051", "ac", "Library of Congress copy statement",
               to_unimarc=classes.lc_copy),
    only_marc21("052", "Geographic classification"),
    only_marc21("061", "National Library of Medicine copy statement"),
    only_marc21("071", "National Agricultural Library copy statement"),
    only_marc21("085", "Components of a class number"),
    only_marc21("658", "Curriculum objective"),
    only_marc21("754", "Taxonomic identification"),
)
# fmt: on
