"""Class numbers: UNIMARC 675-686 and MARC 21 050-084."""

import re

from crosswalks.marc.engine.compiled_rule import CompiledRule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text.patterns import regex

_DEWEY_EDITION = regex(r"(\d+)(?:/([a-z]{3})|s?dnb)?")
_DEWEY_CLASS = regex(r"\d{3}|^\W*(?:\d|[BEF]\W*$|Fic)", re.IGNORECASE)
_SHELF_LETTERS = regex(r"\[?(?:B|E|F|Fic|FIC|ANF)\]?\.?")
"""American libraries put these among their Dewey numbers."""
_LC_CLASS = regex(r"\W*(?:[A-HJ-NP-VZ][A-Z]?|K[A-Z]{2}|DAW|DJK)(?:[ '.]*\d|\W*$)", re.I)
_BBK_CLASS = regex(r"(\d\d(?!\d).*?)(?: +([А-ЯЁ][ -]?\d+))?")
"""The class, and the author mark after it."""
_CANADIAN_CLASS = regex(r"FC|PS ?8\d{3}")
_NATIONAL = {"060": "usnlm", "070": "usnal"}
_OWN_FIELDS = {"ddc": "676", "udc": "675", "lcc": "680"}
"""The schemes that have a field of their own in both formats, by their code in $2."""
_MARC21_FIELDS = {"usnlm": "060", "nlm": "060", "usnal": "070"}


def _without(context: Context, field: Field, codes: str) -> Field:
    """The field without the assigning agency ($q) or the like, which only qualifies the number."""
    subfields = field.subfields
    if not (details := [subfield for subfield in subfields if subfield[0] in codes]):
        return field
    context.leave_out(details, "detail of a class number")
    return Field.of(field.tag, field.indicators, [s for s in subfields if s[0] not in codes])


def _with_edition(field: Field) -> tuple[Field, bool]:
    """The field with edition and language in one $v, `22/ger`, and whether it is abridged."""
    edition, language = field.first("v").strip(), field.first("z").strip()
    is_abridged = edition[:-1].isdigit() and edition[-1] == "a"
    edition = edition[:-1] if is_abridged else edition
    if edition.isdigit() and field.text.count("\x1fv") == 1:
        rest = [s for s in field.subfields if s[0] != "v" and s != ("z", field.first("z"))]
        rest.append(("v", f"{edition}/{language}" if language else edition))
        field = Field.of(field.tag, "  ", rest)
    return field, is_abridged


def dewey_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """An `a` after the edition means abridged, and a translation's language follows it.

    A Dewey number has three digits before its point. Some Russian libraries use the field for
    their national scheme, which has two.
    """
    number = field.first("a").strip()
    if context.facts.cataloguing_language == "rus" and (found := _BBK_CLASS.fullmatch(number)):
        context.note("guessed", field.tag, "the number is in the Russian BBK scheme, not in Dewey")
        rest = [subfield for subfield in field.subfields if subfield != ("a", field.first("a"))]
        parts = [("a", found[1]), ("b", found[2] or ""), *rest, ("2", "rubbk")]
        context.convert(Field.of("686", "  ", parts))
        return
    if number and not _DEWEY_CLASS.search(number):
        context.note("guessed", field.tag, "the number is not in Dewey")
        context.convert(Field("686", field.text))
        return
    field, is_abridged = _with_edition(field)
    rule.apply(context, field, indicators="14" if is_abridged else "04")


def udc_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A translation's language follows its edition."""
    rule.apply(context, _with_edition(field)[0] if "\x1fz" in field.text else field)


def edition_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An abridged Dewey edition gets an `a`, and a translation's language goes to $z."""
    if field.tag == "083" and field.first("z"):
        return  # a number from a table is no class by itself
    if field.first("2").endswith("dnb") and not all(n[:1].isdigit() for n in field.values("a")):
        # The German national bibliography has letters, too, among its Dewey subject groups.
        groups = [(c, t.lstrip("0123456789") if c == "2" else t) for c, t in field.subfields]
        context.convert(Field.of("084", "  ", groups))
        return
    field = _without(context, field, "qmb")
    subfields = _with_auxiliaries(field.subfields) if "\x1fx" in field.text else field.subfields
    edition: list[Subfield] = []
    if found := _DEWEY_EDITION.fullmatch(field.first("2")):
        is_abridged = field.tag != "080" and field.text[:1] == "1"
        edition = [("v", found[1] + "a" * is_abridged), ("z", found[2] or "")]
        subfields.remove(("2", found[0]))
    elif name := field.first("2"):
        edition = [("v", name.strip())]
        subfields.remove(("2", name))
    for run in cut_at_repeats(subfields, "a"):
        if rule.tag == "676" and len(run) == 1 and _SHELF_LETTERS.fullmatch(run[0][1]):
            context.leave_out(run, "letter for biography or fiction,")
            context.handled = not context.unmapped or context.handled
        elif carried := rule.map_subfields(context, run):
            context.add(rule.tag, "  ", carried + edition)


def _with_auxiliaries(subfields: list[Subfield]) -> list[Subfield]:
    """UDC writes an auxiliary straight after its number: `94(474)`."""
    joined: list[Subfield] = []
    for code, text in subfields:
        if code == "x" and joined and joined[-1][0] == "a":
            joined[-1] = "a", joined[-1][1].strip() + text.strip()
        else:
            joined.append((code, text))
    return joined


def _call_number(field: Field) -> str:
    return " ".join(map(str.strip, field.values("ab")))


def lc_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A shelf number of the Library of Congress goes to 852, and `IN PROCESS` is dropped."""
    number = field.first("a").strip()
    if not number or _LC_CLASS.match(number) or field.text[1:2] != "0":
        rule.apply(context, field)
    elif not any(map(str.isdigit, number)):
        context.leave_out_field(field, "a processing status, not a class number")
    elif "010" in context.tags or "DLC" in (context.agency, context.first("040", "a")):
        context.unmapped += [s for s in field.subfields if s[0] not in "ab"]
        context.convert(Field.of("852", "  ", [("a", "DLC"), ("j", _call_number(field))]))
    else:
        context.park(field, "a shelf number of a library that is not named")


def lc_copy(context: Context, field: Field, rule: CompiledRule) -> None:
    """The statement is a note on the copy, which $5 names by its call number."""
    if statement := " ".join(field.values("c")).strip():
        context.unmapped += [s for s in field.subfields if s[0] not in "abc"]
        copy = f"DLC:{_call_number(field)}".removesuffix(":")
        context.add("316", "  ", [("a", statement.removesuffix(".")), ("5", copy)])


def canadian(context: Context, field: Field, rule: CompiledRule) -> None:
    """A Library of Congress class goes to 680, but for the Canadian classes FC and PS8000."""
    if field.text[1:2] > "5":
        rule.apply(context, field)
    elif _CANADIAN_CLASS.match(field.first("a")):
        rule.apply(context, Field.of(field.tag, field.text, [("2", "fcps")]))
    else:
        context.convert(Field("050", " 4" + field.text[2:]))


def national_scheme(context: Context, field: Field, rule: CompiledRule) -> None:
    """$2 names the scheme."""
    if carried := rule.map_subfields(context, field.subfields):
        context.add("686", "  ", [*carried, ("2", _NATIONAL[field.tag])])


def other_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A scheme that has a field of its own goes there. An edition's number follows $2."""
    scheme, edition = field.first("2").strip(), field.first("v").strip()
    subfields = field.subfields
    if not field.first("a").strip():
        subfields = [("a" if code == "c" else code, text) for code, text in subfields]
    number = [subfield for subfield in subfields if subfield[0] != "2"]
    if not "".join(field.values("abc")).strip():
        context.leave_out_field(field, "no class number")
    elif tag := _OWN_FIELDS.get(scheme.lower()):
        context.convert(Field.of(tag, "  ", number))
    elif tag := _MARC21_FIELDS.get(scheme):
        context.add(tag, " 4" if tag == "060" else "  ", rule.map_subfields(context, number))
    else:
        if scheme and edition.isdigit() and len(field.values("v2")) == 2:
            subfields = [*(s for s in number if s[0] != "v"), ("2", f"{scheme}/{edition}")]
        context.add("084", "  ", rule.map_subfields(context, subfields))


def other_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An edition after the scheme's code goes to $v, and a Library of Congress class to 680."""
    field = _without(context, field, "q")
    scheme, _, edition = map(str.strip, field.first("2").partition("/"))
    number = [subfield for subfield in field.subfields if subfield != ("2", field.first("2"))]
    context.unmapped += [subfield for subfield in number if subfield[0] == "2"]
    number = [subfield for subfield in number if subfield[0] != "2"]
    if scheme == "lcc":
        context.convert(Field.of("050", " 4", number))
    elif carried := rule.map_subfields(context, number):
        context.add("686", "  ", [*carried, ("v", edition), ("2", scheme)])
