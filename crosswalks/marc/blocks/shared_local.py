"""Local fields that a whole network of libraries uses in one way.

Another library may use the same tag for something else, so each handler recognises the field by its
shape or by the record's source. A field that it leaves alone is treated like any local field, and
so is every one under `keep_local`.
"""

from crosswalks.marc.blocks import identifiers_0xx
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Handler, to_marc21, to_unimarc
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.folding import fold
from crosswalks.text.patterns import regex

_SUDOC_COPY = regex(r"\d[\dAB]\d{7}:\d{8}[\dX]")
_CHINESE_CLASS = regex(r"[A-Z]{1,2}[-\d]")
_LEVELS = "bcdefghi"
_GND_HEADINGS = {"Ds": "650 ", "Dg": "651 ", "Dp": "6001", "Db": "6102", "Df": "6112", "Du": "6300"}
_GND_HEADINGS |= {"Af": "655 ", "Ag": "651 ", "Az": "648 "}
"""The tag and first indicator, by the subfield of 689 that gives the kind of heading."""
_SUBJECTS = frozenset(head[:3] for head in _GND_HEADINGS.values())


def _unless_kept(handler: Handler) -> Handler:
    def guarded(context: Context, field: Field, rule: CompiledRule) -> None:
        if not context.options.keep_local:
            handler(context, field, rule)

    guarded.__doc__ = handler.__doc__
    return guarded


@_unless_kept
def record_address(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only an address is converted, as the BnF gives one."""
    if field.text.startswith(("http://", "https://")):
        identifiers_0xx.record_address(context, field, rule)


@_unless_kept
def access_to_a_copy(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only the Sudoc's is converted, which names the copy in $5."""
    if _SUDOC_COPY.fullmatch(field.first("5")) and field.first("a").strip():
        rule.apply(context, field)


@_unless_kept
def table_of_contents(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only the Sudoc's is converted. A page follows its title, and a volume comes before it."""
    if field.text[:1] not in ("1", "2") or not field.values(_LEVELS):
        return
    entries: list[Subfield] = []
    volume = page = ""
    for code, value in field.subfields:
        if not (text := value.strip()):
            continue
        if code == "p":
            page = text
        elif code == "v":
            volume = text
        elif code in "a" + _LEVELS:
            text = isbd.join(volume, ".", text) if volume else text
            entries.append(("a", isbd.join(text, "(", page) if page else text))
            volume = page = ""
        elif code == "u":
            entries.append((code, text))
    for batch in _in_batches(entries):
        context.convert(Field.of("327", "1 ", batch))


def _in_batches(entries: list[Subfield], size: int = 40) -> list[list[Subfield]]:
    """A long table fills several fields, since ISO 2709 limits a field's length."""
    return [entries[start : start + size] for start in range(0, len(entries), size)]


@_unless_kept
def chinese_class(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only in a record catalogued in Chinese, where it is the Chinese Library Classification."""
    if context.facts.cataloguing_language == "chi" and _CHINESE_CLASS.match(field.first("a")):
        context.convert(Field.of("686", "  ", [*field.subfields, ("2", "clc")]))


@_unless_kept
def subject_chain(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each heading of a German subject chain gets the tag for its kind, unless a 6XX has it."""
    head = _GND_HEADINGS.get("D" + field.first("D")) or _GND_HEADINGS.get("A" + field.first("A"))
    if not head or not field.first("a") or _term(field) in context.memo(_subjects):
        return
    subfields = [s for s in field.subfields if s[0] == "0" or s[0].islower()]
    indicators = ("0" if head == "6001" and "," not in field.first("a") else head[3]) + "7"
    context.convert(Field.of(head[:3], indicators, [*subfields, ("2", "gnd")]))


def _term(field: Field) -> str:
    return fold(" ".join(field.values("abt")))


def _subjects(context: Context) -> set[str]:
    """The subjects that the record has from the GND, or from the SWD that came before it."""
    fields = context.source.select(_SUBJECTS)
    return {_term(field) for field in fields if field.first("2").startswith(("gnd", "swd"))}


@_unless_kept
def further_address(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only one that is coded like an 856 is converted, as the Library of Congress's is."""
    if field.indicators in ("40", "41", "42") and field.first("u").startswith("http"):
        context.convert(Field("856", field.text))


# fmt: off
RULES = (
    to_marc21("009", "035", "a", "Record's address (local)", to_marc21=record_address),
    to_marc21("319", "506", "a.a 5", "Access to a copy (local)", to_marc21=access_to_a_copy),
    to_marc21("359", "505", "", "Table of contents (local)", to_marc21=table_of_contents),
    to_marc21("690", "084", "a", "Chinese class number (local)", to_marc21=chinese_class),
    to_unimarc("606", "689", "a", "Subject chain (local)", to_unimarc=subject_chain),
    to_unimarc("856", "859", "u", "Further address (local)", to_unimarc=further_address),
)
# fmt: on
