"""Names (7XX)."""

from crosswalks.codes import role_list, roles
from crosswalks.marc.blocks import responsibility, titles_5xx, works
from crosswalks.marc.engine import name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, compile_rule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.foreign_886 import is_language_pair
from crosswalks.marc.engine.rules import Rule, both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_KINDS = {"70": "person", "71": "body", "72": "family"}
_TAGS = {kind: digits for digits, kind in _KINDS.items()}
_MAIN_IN_MARC21 = frozenset({"100", "110", "111", "130"})
_MAIN_IN_UNIMARC = frozenset({"700", "710", "720"})
_ISNI = regex(r"(?:ISNI|\(isni\)|https?://(?:www\.)?isni\.org/isni/) ?([\d ]{15,18}[\dX])")
_VAGUE = frozenset({"070", "205"})
"""Author and contributor: some agencies code every role as one of these."""
_UNCHECKED = "[from old catalog]"
_CODE_AND_WORD = regex(r"(\d{3}) +(\S.*)")


def name_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first name with primary responsibility is the main entry. Roles are translated."""
    tag = field.tag
    kind, (form, name, rest) = name_headings.to_marc21(field, _KINDS[tag[:2]])
    if not name:
        return
    is_main = tag[2] == "0" and context.written.isdisjoint(_MAIN_IN_MARC21)
    additions: list[Subfield] = []
    others = []
    for subfield in rest:
        code = subfield[0]
        if code == "4":
            additions += _role_to_marc21(
                context, subfield, follows_a_role=subfield[1] != field.first("4")
            )
        elif code == "r" and subfield[1].strip():
            played = isbd.join(name_headings.as_text(name), "(", subfield[1].strip())
            context.add("511", "1 ", [("a", played)])
        elif code == "R" and (number := context.numbers.qualified(subfield[1])):
            additions.append(("1" if "://" in number else "0", number))
        elif code == "1" and subfield[1].isdigit():
            context.leave_out([subfield], "local number")
        elif code == "o" and (isni := _ISNI.fullmatch(_with_prefix(subfield[1].strip()))):
            additions.append(("1", "https://isni.org/isni/" + isni[1].replace(" ", "")))
        elif (code in "58" and is_main) or (code == "8" and is_language_pair(subfield[1])):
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
        elif code == "3":
            name.insert(0, addition)
        elif addition not in controls:
            controls.append(addition)
    context.add(("1" if is_main else "7") + kind, form + " ", name + controls)


def _with_prefix(number: str) -> str:
    return "ISNI" + number if number[:1].isdigit() else number


def _role_to_marc21(
    context: Context, subfield: Subfield, follows_a_role: bool = False
) -> list[Subfield]:
    """After a role, three letters are the code of a performer's voice or instrument."""
    text = subfield[1].strip()
    if follows_a_role and roles.is_medium(text):
        if term := roles.medium(text, context.facts.cataloguing_language):
            return [("e", term)]
        context.unmapped.append(subfield)
        return []
    if text in role_list.FRENCH and context.facts.cataloguing_language == "fre":
        nearest, word = role_list.FRENCH[text]
        return [("e", word), ("4", nearest)]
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
    if text.startswith(("9", "000")):
        context.leave_out([subfield], "local role")
    elif text:
        context.unmapped.append(subfield)
    return []


def name_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An added entry is 7X1 or 7X2 by its role. One with a title also gives 576, 577 or a link."""
    field = without_status(context, field)
    kind, (form, name, rest) = name_headings.to_unimarc(field)
    if not name:
        return
    terms = "4j" if field.tag[1:] == "11" else "4e"
    codes = _roles_to_unimarc(context, field, [s for s in rest if s[0] in terms]) if rest else []
    others = []
    for subfield in rest:
        if subfield[0] in terms:
            continue
        if subfield[0] in "01" and (isni := _ISNI.fullmatch(subfield[1].strip())):
            name.append(("o", "ISNI" + isni[1].replace(" ", "")))
        elif subfield[0] in "u3":  # text here, though other fields have codes under these letters
            others.append((subfield[0], context.strip(subfield[1].strip())))
        else:
            others.append(subfield)
    if others and field.first("t").strip():
        _add_work(context, field, others)
        others = []
        if field.tag[0] == "7" and not codes and _is_named_elsewhere(context):
            return
    tag = _TAGS[kind] + responsibility.level(context, field, codes, name[0][1])
    if others:
        name += _CONTROLS[tag].map_subfields(context, others)
    context.add(tag, form, name + codes)


def without_status(context: Context, field: Field) -> Field:
    """A heading without the Library of Congress's warning that it was never checked."""
    if _UNCHECKED not in field.text:
        return field
    context.note("dropped", field.tag, f"the remark {_UNCHECKED}")
    return Field(field.tag, field.text.replace(_UNCHECKED, ""))


def _roles_to_unimarc(context: Context, field: Field, given: list[Subfield]) -> list[Subfield]:
    """A role that is not known, or that UNIMARC can only call `other`, is put in a note, 314.

    A word that is not known is taken to be the name of a code that stands beside it.
    """
    if len(given) > 1:
        given = _without_words_for_codes(given)
    found: dict[str, None] = {}
    words: dict[str, None] = {}
    for subfield in given:
        codes, is_exact = roles.unimarc_codes(subfield[1])
        found.update(dict.fromkeys(codes))
        if is_exact:
            continue
        if codes and roles.OTHER not in codes:
            nearest = f"the role nearest to {subfield[1]!r} is {', '.join(codes)}"
            context.note("guessed", context.current.tag, nearest)
        elif not codes and any(c == "4" and roles.unimarc_codes(t)[1] for c, t in given):
            context.leave_out([subfield], "word for a role that is also coded,")
        elif subfield[0] != "4" and any(map(str.isalpha, subfield[1])):
            words[context.strip(subfield[1].strip())] = None
        elif codes:
            words[roles.term(roles.resolve_all(subfield[1])[0])] = None
        else:
            context.unmapped.append(subfield)
    if words:
        context.add("314", "  ", [("a", isbd.join(_author(field), "(", ", ".join(words)))])
    return [("4", code) for code in found]


def _without_words_for_codes(given: list[Subfield]) -> list[Subfield]:
    """Where each word has an exact code beside it, the code decides. A word may be ambiguous."""
    codes = [subfield for subfield in given if subfield[0] == "4"]
    known = {found for _, text in codes for found in roles.unimarc_codes(text)[0]}
    words = [roles.unimarc_codes(text)[0] for code, text in given if code != "4"]
    is_exact = all(roles.unimarc_codes(text)[1] for _, text in codes) and roles.OTHER not in known
    is_covered = all(words) and sum(map(len, words)) <= len(known) and _VAGUE.isdisjoint(known)
    return codes if is_exact and is_covered else given


def _author(field: Field) -> str:
    """The name in a MARC 21 heading, as one string."""
    name = Field(field.tag, field.text.partition("\x1ft")[0])
    parts = {"10": "abcdgkn", "11": "acdegknq"}.get(field.tag[1:], "abcdq")
    return name_headings.as_text([s for s in name.subfields if s[0] in parts])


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
    """A work that the item contains is 576, or 577 for one expression; any other is a link.

    The title in a main entry is a uniform title.
    """
    author = _author(field)
    if field.tag[0] == "7" and titles_5xx.is_related(field):
        titles_5xx.link_to_work(context, field, author, others)
        return
    if field.tag[0] == "1":
        title = [("a" if code == "t" else code, text) for code, text in others]
        context.convert(Field.of("240", "10", title))
        return
    tag = "577" if any(code in "losh" for code, _ in others) else "576"
    title = titles_5xx.numbered_as_music(context, _WORKS[tag].map_subfields(context, others))
    context.add(tag, "01", [("a", author), *title])


def uncontrolled_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] != "4"]
    codes = [r for s in field.subfields if s[0] == "4" for r in _role_to_marc21(context, s)]
    if carried := rule.map_subfields(context, names):
        context.add("720", rule.indicators(context, field, carried), carried + codes)


def uncontrolled_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Roles are translated."""
    names = [subfield for subfield in field.subfields if subfield[0] not in "e4"]
    codes = _roles_to_unimarc(context, field, [s for s in field.subfields if s[0] in "e4"])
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
    tag: compile_rule(to_unimarc(tag, "700", works.TITLE + " d_d 30")) for tag in ("576", "577")
}
_CODES_TO_MARC21 = "pu kj t.t 30 2 5 83"
_CODES_TO_UNIMARC = "pu kj 30 2 5 83"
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
