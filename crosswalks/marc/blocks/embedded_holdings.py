"""Holdings inside a MARC 21 bibliographic record: 852 with its 866-868 and 876-878.

UNIMARC's bibliographic format has only 852, once for each copy. So a location's statements of
holdings become its public notes, and each of its items becomes an 852 with the item's number.
"""

from crosswalks.marc.blocks import location_852
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield

STATEMENTS = {"866": "", "867": "Supplements: ", "868": "Indexes: "}
ITEMS = ("876", "877", "878")
_LONGEST_NOTES = 2500
_TAGS = (*STATEMENTS, *ITEMS)
_STATEMENT_CODES = {"a": "z", "z": "z", "x": "x"}
_ITEM_CODES = {"p": "p", "t": "t", "3": "z", "z": "z", "x": "x"}
"""Each subfield's counterpart in MARC 21's 852. The others serve the source's circulation."""


def _keys(field: Field) -> list[str]:
    """Systems link a location to its holdings by $0 or $8."""
    return [text.partition(".")[0].strip() for text in field.values("08")]


def _parts(context: Context) -> dict[Field, list[Field]]:
    """The statements and items of each 852. Where there is one 852, all are its own."""
    locations = [field for field in context.every("852") if field.values("abchjl")]
    by_key = {key: field for field in locations for key in _keys(field)}
    parts: dict[Field, list[Field]] = {}
    for tag in _TAGS:
        for field in context.every(tag):
            linked = (by_key[key] for key in _keys(field) if key in by_key)
            if owner := next(linked, locations[0] if len(locations) == 1 else None):
                parts.setdefault(owner, []).append(field)
    return parts


def _placed(context: Context) -> set[Field]:
    return {field for fields in context.memo(_parts).values() for field in fields}


def _as_852(field: Field) -> list[Subfield]:
    codes = _STATEMENT_CODES if field.tag in STATEMENTS else _ITEM_CODES
    return [
        (codes[code], (STATEMENTS[field.tag] if code == "a" else "") + text.strip())
        for code, text in field.subfields
        if code in codes and text.strip() and (code, text) != ("t", "0")
    ]


def _in_batches(notes: list[Subfield]) -> list[list[Subfield]]:
    """A long run's statements fill several 852s, since ISO 2709 limits a field's length."""
    batches: list[list[Subfield]] = [[]]
    length = 0
    for note in notes:
        if length and length + len(note[1]) > _LONGEST_NOTES:
            batches.append([])
            length = 0
        batches[-1].append(note)
        length += len(note[1])
    return batches


def location(context: Context, field: Field, rule: CompiledRule) -> None:
    """The parts of the call number are joined, and the scheme is named in $2."""
    if context.tags.isdisjoint(_TAGS):
        location_852.location_to_unimarc(context, field, rule)
        return
    parts = context.memo(_parts).get(context.regular, ())
    notes = [subfield for part in parts if part.tag in STATEMENTS for subfield in _as_852(part)]
    items = [found for part in parts if part.tag in ITEMS and (found := _as_852(part))]
    *earlier, last = _in_batches(notes)
    if len(items) == 1:
        copies = [*earlier, last + items[0]]
    else:
        copies = [*earlier, last, *items] if notes or not items or field.values("pt") else items
    subfields = field.subfields
    for copy in copies:
        own = {code for code, _ in copy}.intersection("pt")
        copy = [s for s in copy if s[0] != "z" or s[1] not in field.values("bc")]
        shared = [s for s in subfields if s[0] not in own]
        location_852.location_to_unimarc(
            context, Field.of("852", field.indicators, shared + copy), rule
        )
        subfields = [s for s in subfields if s[0] in rule.steps and s[0] not in "pxz"]


def part(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written in the 852 that it belongs to. Without one it goes to 886."""
    if context.regular in context.memo(_placed) and field.values("az") == context.regular.values(
        "az"
    ):
        codes = _STATEMENT_CODES if field.tag in STATEMENTS else _ITEM_CODES
        rest = [s for s in field.subfields if s[0] not in codes and s[1].strip()]
        context.leave_out(rest, "local holdings data")
        context.handled = True
