"""Apply the tables of materials and carriers to a whole record."""

from collections.abc import Iterable

from crosswalks.marc.coded import carriers, materials
from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.materials import END, FIRST, UNIMARC_TEMPLATES
from crosswalks.marc.coded.positions import Layout, Sheet, Source, fill_in
from crosswalks.record import Field

UNIMARC_TAGS = frozenset(
    {"105", "106", "110", "115", "116", "117", "120", "121", "124", "125", "126", "130", "135"}
    | {"111", "131", "140", "141"}
)
MARC21_TAGS = frozenset({"006", "007"})

# Unknown, not applicable, none and other: losing one of these loses nothing.
_EMPTY_IN_UNIMARC = " |uxyz0"
_EMPTY_IN_MARC21 = " |-nuz0"
BLANKS_IN_UNIMARC = str.maketrans("#-^_\\", "     ")
BLANKS_IN_MARC21 = str.maketrans("#^_\\", "    ")
_REPEATABLE = ("115", "116", "117", "130", "135")

# What follows from the leader, or from a rule of its own, and so is not reported as lost.
_IMPLIED = {
    materials.BOOKS: (32,),
    materials.SERIALS: (20, 34),
    materials.KITS: (33,),
    materials.SCORES: (18, 19),
    materials.RECORDINGS: (18, 19),
}


def to_marc21(draft: Draft, kind: str, general: str) -> str:
    """Write 006 and 007, and return an 008 that has only positions 18-34 and 38.

    `kind` is the new Leader/06-07, and `general` holds 100$a/17-21 and /34-35.
    """
    fields = [field for each in draft.by_tag.values() for field in each]
    main = materials.for_kind(kind)
    general = general.translate(BLANKS_IN_UNIMARC)
    script = general[5:] if main is materials.SERIALS else ""
    processing = Source("100", (" " * 17 + general[:5]).ljust(34) + script)
    sources: list[Source] = []
    first = {"100a": processing}
    written = []
    for field in fields:
        own: dict[str, Source] = {}
        for code, value in field.subfields:
            sources.append(Source(field.tag, _plain(value)))
            own.setdefault(field.tag + code, sources[-1])
        first = own | first
        if carrier := carriers.for_field(field.tag, own):
            written.append(Field("007", carrier.to_marc21(own)))
    written += [Field("007", layout.to_marc21(first)) for layout in carriers.for_map(first)]
    text = main.to_marc21(first)
    written += _further_materials(main, first)
    draft.fields += dict.fromkeys(written)
    report(draft, sources, processing, for_marc21=True)
    return text


def _plain(coded: str) -> str:
    """Some converters end every field with a period, coded or not."""
    return coded.translate(BLANKS_IN_UNIMARC).lower().removesuffix(".")


def _further_materials(main: Layout, subfields: dict[str, Source]) -> Iterable[Field]:
    for name, kind in materials.FURTHER_TYPES.items():
        layout = materials.BY_TYPE[kind]
        if layout is not main and name in subfields and subfields[name].text.strip(" |"):
            yield Field("006", kind + layout.to_marc21(subfields)[FIRST:END])


def to_unimarc(draft: Draft, kind: str, fixed: str) -> str:
    """Write the 1XX of each material, and return a 100$a that has only positions 17-21.

    `kind` is the source's Leader/06-07, and `fixed` holds 008/18-34 and /38.
    """
    main = materials.for_kind(kind)
    general = Source("008", " " * FIRST + fixed[:-1] + "   " + fixed[-1])
    sheets: dict[str, Sheet] = {"100a": {}}
    repeats: list[dict[str, Sheet]] = []
    sources = [_read_carrier(field, sheets, repeats) for field in draft.by_tag.get("007", ())]
    if kind[0] == "t":
        sheets.setdefault("106a", {0: "h"} if general.text[23] in " |" else {})
    _read_material(main, general, sheets)
    for field in draft.by_tag.get("006", ()):
        text = field.text.translate(BLANKS_IN_MARC21)
        sources.append(Source("006", " " * FIRST + text[1:]))
        if layout := materials.BY_TYPE.get(text[:1]):
            _read_material(layout, sources[-1], sheets)
    text = fill_in(UNIMARC_TEMPLATES["100a"], sheets.pop("100a"))
    for each in (sheets, *repeats):
        draft.fields += _unimarc_fields(each)
    report(draft, sources, general, for_marc21=False)
    return text


def _read_material(layout: Layout, source: Source, sheets: dict[str, Sheet]) -> None:
    layout.to_unimarc(source, sheets)
    for position in _IMPLIED.get(layout, ()):
        source.mark_read(position)


def _read_carrier(
    field: Field, sheets: dict[str, Sheet], repeats: list[dict[str, Sheet]]
) -> Source:
    """A second carrier of one kind gets a field of its own, where that field may repeat."""
    text = field.text.translate(BLANKS_IN_MARC21)
    source, untouched = Source("007", text), Source("007", text)
    own: dict[str, Sheet] = {}
    if layout := carriers.BY_CATEGORY.get(text[:1]):
        layout.to_unimarc(source, own)
    if not {name[:3] for name in own} & {name[:3] for name in sheets}:
        sheets.update(own)
    elif all(name.startswith(_REPEATABLE) for name in own):
        repeats.append(own)
    elif any(sheets.get(name) != sheet for name, sheet in own.items()):
        return untouched
    source.mark_read(0)
    source.mark_read(2)
    return source


def _unimarc_fields(sheets: dict[str, Sheet]) -> Iterable[Field]:
    subfields: dict[str, list[tuple[str, str]]] = {}
    for name, sheet in sorted(sheets.items()):
        if "".join(sheet.values()).strip():
            text = fill_in(UNIMARC_TEMPLATES[name], sheet)
            subfields.setdefault(name[:3], []).append((name[3], text))
    return (Field.of(tag, "  ", each) for tag, each in subfields.items())


def report(draft: Draft, sources: list[Source], general: Source, for_marc21: bool) -> None:
    """Park the fields that say more than was carried, and name what 100$a or 008 has lost."""
    empty = _EMPTY_IN_UNIMARC if for_marc21 else _EMPTY_IN_MARC21
    draft.parked_tags |= {source.tag for source in sources if source.unread_positions(empty)}
    name, flavour = ("100$a", "MARC 21") if for_marc21 else ("008", "UNIMARC")
    if lost := [f"{name}/{at:02} {general.text[at]!r}" for at in general.unread_positions(empty)]:
        draft.note("dropped", general.tag, f"{flavour} has no code for {', '.join(lost)}")
