"""Names (7XX)."""

import re

from crosswalks.codes import roles
from crosswalks.marc.blocks import titles_5xx
from crosswalks.marc.engine import name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.memoize import memoized

_KINDS = {"70": "person", "71": "body", "72": "family"}
_TAGS = {kind: digits for digits, kind in _KINDS.items()}
_MAIN_IN_MARC21 = frozenset({"100", "110", "111", "130"})
_MAIN_IN_UNIMARC = frozenset({"700", "710", "720"})
_AUTHOR, _OTHER = ("4", "070"), ("4", roles.OTHER)
_CONTAINS = re.compile(r"contain(?:er of|s)\b|contient|enthält", re.IGNORECASE)
_SECONDARY = re.compile(r"\W*(?:edit|transl|compil|illus|selected|hrsg|herausg|trad|éd|ed\.)", re.I)
_ISNI = re.compile(r"(?:ISNI|\(isni\)|https?://(?:www\.)?isni\.org/isni/) ?([\d ]{15,18}[\dX])")
_CODE_AND_WORD = re.compile(r"(\d{3}) +(\S.*)")


def name_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first name with primary responsibility is the main entry. Roles are translated."""
    tag = field.tag
    kind, (form, name, rest) = name_headings.to_marc21(field, _KINDS[tag[:2]])
    if not name:
        return
    main = context.every(tag[:2] + "0") if tag[2] == "1" else ()
    if main and main[0].text == field.text and context.regular is field:
        context.drop(field, "the same as the main entry")
        return
    is_main = tag[2] == "0" and context.written.isdisjoint(_MAIN_IN_MARC21)
    additions: list[Subfield] = []
    others = []
    for subfield in rest:
        code = subfield[0]
        if code == "4":
            additions += _role_to_marc21(context, subfield)
        elif code == "o" and (isni := _ISNI.fullmatch(subfield[1].strip())):
            additions.append(("1", "https://isni.org/isni/" + isni[1].replace(" ", "")))
        elif code == "5" and is_main:
            context.unmapped.append(subfield)
        else:
            others.append(subfield)
    if tag[2] == "3" and not additions:
        additions.append(("4", "fmo"))
    controls: list[Subfield] = []
    for addition in rule.map_subfields(context, others) + additions:
        code, text = addition
        if code > "9":
            last, before = name.pop()
            name.append((last, isbd.punctuate(before, "." if code in "tu" else ",")))
            name.append(("j" if (code, kind) == ("e", "11") else code, text))
        elif addition not in controls:
            controls.append(addition)
    context.add(("1" if is_main else "7") + kind, form + " ", name + controls)


def _role_to_marc21(context: Context, subfield: Subfield) -> list[Subfield]:
    text = subfield[1].strip()
    if code := roles.TO_MARC21.get(text):
        if not roles.is_exact(text):
            context.note("guessed", context.current.tag, f"the role nearest to {text} is {code}")
        return [("4", code)]
    if refined := _CODE_AND_WORD.fullmatch(text):
        return [("e", refined[2]), *_role_to_marc21(context, ("4", refined[1]))]
    if code := roles.resolve(text):
        return [("4", code)]
    if any(map(str.isalpha, text)):
        return [("e", text)]
    if text:
        context.unmapped.append(subfield)
    return []


def name_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An added entry is 7X1 or 7X2 by its role. One with a title also gives 576, 577 or 488."""
    kind, (form, name, rest) = name_headings.to_unimarc(field)
    if not name:
        return
    terms = "4j" if field.tag[1:] == "11" else "4e"
    codes: list[Subfield] = []
    others = []
    for subfield in rest:
        if subfield[0] in terms:
            codes += [code for code in _role_to_unimarc(context, subfield) if code not in codes]
        elif subfield[0] in "01" and (isni := _ISNI.fullmatch(subfield[1].strip())):
            name.append(("o", "ISNI" + isni[1].replace(" ", "")))
        else:
            others.append(subfield)
    if others and field.first("t").strip():
        _add_work(context, field, others)
        others = []
        if field.tag[0] == "7" and not codes and _is_named_elsewhere(context):
            return
    elif not rest and field.tag[0] == "7" and _repeats_main_entry(context, field):
        context.drop(field, "the same as the main entry")
        return
    tag = _TAGS[kind] + _level(context, field, codes, name[0][1])
    if others:
        name += _CONTROLS[tag].map_subfields(context, others)
    context.add(tag, form, name + codes)


def _role_to_unimarc(context: Context, subfield: Subfield) -> tuple[Subfield, ...]:
    """A role that UNIMARC can only call `other`, or that is not known, is parked."""
    codes, is_exact = _relator_codes(subfield[1])
    if is_exact:
        return codes
    if not codes or _OTHER in codes:
        context.unmapped.append(subfield)
    else:
        nearest = ", ".join(code for _, code in codes)
        context.note(
            "guessed", context.current.tag, f"the role nearest to {subfield[1]!r} is {nearest}"
        )
    return codes


@memoized
def _relator_codes(text: str) -> tuple[tuple[Subfield, ...], bool]:
    found = roles.resolve_all(text)
    codes = dict.fromkeys(filter(None, map(roles.to_unimarc, found)))
    return tuple(("4", code) for code in codes), bool(found) and all(map(roles.is_exact, found))


def _level(context: Context, field: Field, codes: list[Subfield], entry: str) -> str:
    """Primary (0), alternative (1) or secondary (2) responsibility.

    An added entry shares the main entry's if it is an author's or has the same role. With no role,
    it does if the item contains its work, or the first statement of responsibility names it.
    """
    if field.tag[0] == "1":
        return "0" if context.written.isdisjoint(_MAIN_IN_UNIMARC) else "1"
    if "\x1f5" in field.text:
        return "2"
    if codes:
        return "2" if context.memo(_leading_roles).isdisjoint(codes) else "1"
    is_contributor = "\x1ft" in field.text and _is_contained(field)
    return "1" if is_contributor or entry in context.memo(_first_statement) else "2"


def _is_contained(field: Field) -> bool:
    """Whether a name and title says that the item holds the work."""
    return field.text[1:2] == "2" or bool(_CONTAINS.match(field.first("i").strip()))


def _repeats_main_entry(context: Context, field: Field) -> bool:
    main = context.every("1" + field.tag[1:])
    if not main or field.text[2:12] not in main[0].text or context.regular is not field:
        return False
    own, other = (
        [text.rstrip(" .,") for text in each.values("abcdgnq")] for each in (field, main[0])
    )
    return own == other


def _leading_roles(context: Context) -> set[Subfield]:
    main = (*context.every("100"), *context.every("110"))
    texts = [text for field in main for text in field.values("e4")]
    return {_AUTHOR, *(code for text in texts for code in _relator_codes(text)[0])}


def _first_statement(context: Context) -> str:
    """The first statement of responsibility, unless it names an editor or the like."""
    statement = context.first("245", "c").partition(";")[0]
    return "" if _SECONDARY.match(statement) else statement


def _is_named_elsewhere(context: Context) -> bool:
    """Whether the name of a name and title has an entry of its own, or gets one elsewhere."""
    return (
        context.memo(_first_entries).get(_name_key(context.regular), context.regular)
        is not context.regular
    )


def _first_entries(context: Context) -> dict[tuple[str, ...], Field]:
    names = context.source.select(("100", "110", "111", "700", "710", "711"))
    entries: dict[tuple[str, ...], Field] = {}
    for field in sorted(names, key=lambda field: bool(field.first("t").strip())):
        entries.setdefault(_name_key(field), field)
    return entries


def _name_key(field: Field) -> tuple[str, ...]:
    name = Field(field.tag, field.text.partition("\x1ft")[0])
    return tuple(text.rstrip(" .,") for text in name.values("abd"))


def _add_work(context: Context, field: Field, others: list[Subfield]) -> None:
    """A work that the item contains is 576, or 577 for one expression; any other is 488."""
    name = Field(field.tag, field.text.partition("\x1ft")[0])
    parts = {"00": "abcdq", "10": "abcdgkn", "11": "acdegknq"}[field.tag[1:]]
    author = name_headings.as_text([s for s in name.subfields if s[0] in parts])
    is_related = bool(field.first("i")) and not _is_contained(field)
    is_expression = any(code in "losh" for code, _ in others)
    tag = "488" if is_related else "577" if is_expression else "576"
    carried = _WORKS[tag].map_subfields(context, others)
    if is_related:  # 488 has no $i, and a heading can only be restored whole
        context.unmapped = []
        context.park(field, "no place for $i")
    context.add(
        tag,
        " 0" if is_related else "01",
        [("a", author), *titles_5xx.numbered_as_music(context, carried)],
    )


def uncontrolled_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] != "4"]
    codes = [r for s in field.subfields if s[0] == "4" for r in _role_to_marc21(context, s)]
    if carried := rule.map_subfields(context, names):
        context.add("720", rule.indicators(context, field, carried), carried + codes)


def uncontrolled_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] not in "e4"]
    found = [r for s in field.subfields if s[0] in "e4" for r in _role_to_unimarc(context, s)]
    codes = list(dict.fromkeys(found))
    if carried := rule.map_subfields(context, names):
        context.add("730", rule.indicators(context, field, carried), carried + codes)


def trademark(context: Context, field: Field, rule: CompiledRule) -> None:
    """Qualifiers and dates go in one pair of parentheses."""
    subfields = [subfield for subfield in field.subfields if subfield[0] not in "cf"]
    carried = rule.map_subfields(context, subfields)
    if not carried or carried[0][0] != "a":
        return
    qualifiers = [isbd.unenclose(t.strip()) for c in "cf" for t in field.values(c) if t.strip()]
    if qualifiers:
        carried[0] = "a", isbd.join(carried[0][1], "(", " : ".join(qualifiers))
    context.add(rule.tag, rule.pattern, carried)


def legal_heading(context: Context, field: Field, rule: CompiledRule) -> None:
    """The main entry if there is no other."""
    is_main = field.tag == "740" and context.written.isdisjoint(_MAIN_IN_MARC21)
    form = "2" if field.text[1:2] == "2" else "1"
    rule.apply(context, field, "110" if is_main else "710", form + " ")


_WORKS = {
    "576": compile_rule(to_unimarc("576", "700", titles_5xx.WORK + " 30")),
    "577": compile_rule(to_unimarc("577", "700", titles_5xx.WORK + " 30")),
    "488": compile_rule(to_unimarc("488", "700", "t hn ip x 30 &_f &_k &_l &_m &_o &_r &_s")),
}
_CODES_TO_MARC21 = "pu kj t.t 30 2 5"
_CODES_TO_UNIMARC = "pu kj 30 2 5"
_CONTROLS = {
    tag: compile_rule(to_unimarc(tag, "700", _CODES_TO_UNIMARC))
    for tag in (kind + level for kind in _KINDS for level in "012")
}
"""Rules for the subfields after a name, by UNIMARC tag, since the tags define different ones."""
_LEGAL = "a.a b.b c(& t.t l.k i.p n(g e.g f(d 30"


def _name(unimarc: str, marc21: str, label: str) -> Rule:
    return to_marc21(unimarc, marc21, _CODES_TO_MARC21, label, to_marc21=name_to_marc21)


def _entry(unimarc: str, marc21: str, label: str) -> Rule:
    return to_unimarc(unimarc, marc21, _CODES_TO_UNIMARC, label, to_unimarc=name_to_unimarc)


# fmt: off
RULES = (
    _name("700", "100", "Person, primary responsibility"),
    _name("701", "700", "Person, alternative responsibility"),
    _name("702", "700", "Person, secondary responsibility"),
    _name("703", "700", "Person, former owner"),
    _name("710", "110", "Body or meeting, primary responsibility"),
    _name("711", "710", "Body or meeting, alternative responsibility"),
    _name("712", "710", "Body or meeting, secondary responsibility"),
    _name("713", "710", "Body or meeting, former owner"),
    to_marc21("716", "710 2#", "a.a 30", "Trademark", to_marc21=trademark),
    _name("720", "100 3#", "Family, primary responsibility"),
    _name("721", "700 3#", "Family, alternative responsibility"),
    _name("722", "700 3#", "Family, secondary responsibility"),
    _name("723", "700 3#", "Family, former owner"),
    _entry("700", "100", "Person or family, main entry"),
    _entry("710", "110", "Body, main entry"),
    _entry("710", "111", "Meeting, main entry"),
    _entry("702", "700", "Person or family, added entry"),
    _entry("712", "710", "Body, added entry"),
    _entry("712", "711", "Meeting, added entry"),
    both("730 =#", "720 =#", "a,a", "Uncontrolled name",
         to_marc21=uncontrolled_to_marc21, to_unimarc=uncontrolled_to_unimarc),
    *(to_marc21(tag, "710", _LEGAL, "Legal or religious heading", to_marc21=legal_heading)
      for tag in ("740", "741", "742")),
    only_marc21("758", "Resource identifier"),
)
# fmt: on
