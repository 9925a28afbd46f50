"""Apply the tables of materials and carriers to a whole record.

Few combinations of these codes occur in a catalogue, so whole results are cached.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from crosswalks.codes.memory import MOST
from crosswalks.marc.coded import carriers, materials
from crosswalks.marc.coded.materials import END, FIRST, UNIMARC_TEMPLATES
from crosswalks.marc.coded.positions import Layout, Sheet, Source, fill_in
from crosswalks.record import Field, Note

UNIMARC_TAGS = frozenset(
    {"105", "106", "110", "115", "116", "117", "120", "121", "124", "125", "126", "130", "135"}
    | {"111", "131", "140", "141"}
)
MARC21_TAGS = frozenset({"006", "007"})
TAGS = UNIMARC_TAGS | MARC21_TAGS

# Unknown, not applicable, none and other: losing one of these loses nothing.
_EMPTY_IN_UNIMARC = " |uxyz0"
_EMPTY_IN_MARC21 = " |-nuz0"
_BLANKS_IN_UNIMARC = str.maketrans("#-^_\\", "     ")
BLANKS_IN_MARC21 = str.maketrans("#^_\\", "    ")
_REPEATABLE = ("115", "116", "117", "130", "135")
_MOST_CACHED_TEXT = 400

# What follows from the leader, or from a rule of its own, and so needs no place in these tables.
_IMPLIED = {
    materials.BOOKS: (32,),
    materials.SERIALS: (20, 34),
    materials.KITS: (33,),
    materials.SCORES: (18, 19),
    materials.RECORDINGS: (18, 19),
}


class Fixed(NamedTuple):
    text: str
    """008 or 100$a, with only the positions of these tables filled in."""
    fields: tuple[Field, ...]
    homeless: frozenset[str]
    """The tags of the source fields that say more than the other format can."""
    notes: tuple[Note, ...]


def to_marc21(kind: str, general: str, fields: tuple[Field, ...]) -> Fixed:
    """`kind` is the new Leader/06-07, and `general` holds 100$a/17-21 and /34-35."""
    convert = _to_marc21 if _is_small(fields) else _to_marc21.__wrapped__
    return convert(kind, general, fields)


def to_unimarc(kind: str, fixed: str, fields: tuple[Field, ...]) -> Fixed:
    """`kind` is the source's Leader/06-07, and `fixed` holds 008/18-34 and /38."""
    convert = _to_unimarc if _is_small(fields) else _to_unimarc.__wrapped__
    return convert(kind, fixed, fields)


def _is_small(fields: tuple[Field, ...]) -> bool:
    return sum([len(field.text) + 1 for field in fields]) <= _MOST_CACHED_TEXT


@lru_cache(maxsize=MOST)
def _to_marc21(kind: str, general: str, fields: tuple[Field, ...]) -> Fixed:
    main = materials.for_kind(kind)
    general = general.translate(_BLANKS_IN_UNIMARC)
    script = general[5:] if main is materials.SERIALS else ""
    processing = Source("100", (" " * 17 + general[:5]).ljust(34) + script)
    sources: list[Source] = []
    first = {"100a": processing}
    written = []
    for field in fields:
        own: dict[str, Source] = {}
        for code, value in field.subfields:
            sources.append(Source(field.tag, value.translate(_BLANKS_IN_UNIMARC).lower()))
            own.setdefault(field.tag + code, sources[-1])
        first = own | first
        if carrier := carriers.for_field(field.tag, own):
            written.append(Field("007", carrier.to_marc21(own)))
    written += [Field("007", layout.to_marc21(first)) for layout in carriers.for_map(first)]
    text = main.to_marc21(first)
    written += _further_materials(main, first)
    return Fixed(
        text,
        tuple(dict.fromkeys(written)),
        _homeless(sources, _EMPTY_IN_UNIMARC),
        _dropped(processing, "100$a", _EMPTY_IN_UNIMARC, "MARC 21"),
    )


def _further_materials(main: Layout, subfields: dict[str, Source]) -> Iterable[Field]:
    for name, kind in materials.FURTHER_TYPES.items():
        layout = materials.BY_TYPE[kind]
        if layout is not main and name in subfields and subfields[name].text.strip(" |"):
            yield Field("006", kind + layout.to_marc21(subfields)[FIRST:END])


@lru_cache(maxsize=MOST)
def _to_unimarc(kind: str, fixed: str, fields: tuple[Field, ...]) -> Fixed:
    main = materials.for_kind(kind)
    general = Source("008", " " * FIRST + fixed[:-1] + "   " + fixed[-1])
    sheets: dict[str, Sheet] = {"100a": {}}
    repeats: list[dict[str, Sheet]] = []
    sources = [_read_carrier(field, sheets, repeats) for field in fields if field.tag == "007"]
    if kind[0] == "t":
        sheets.setdefault("106a", {0: "h"} if general.text[23] in " |" else {})
    _read_material(main, general, sheets)
    for field in fields:
        if field.tag == "006":
            text = field.text.translate(BLANKS_IN_MARC21)
            sources.append(Source("006", " " * FIRST + text[1:]))
            if layout := materials.BY_TYPE.get(text[:1]):
                _read_material(layout, sources[-1], sheets)
    return Fixed(
        fill_in(UNIMARC_TEMPLATES["100a"], sheets.pop("100a")),
        tuple(field for each in (sheets, *repeats) for field in _unimarc_fields(each)),
        _homeless(sources, _EMPTY_IN_MARC21),
        _dropped(general, "008", _EMPTY_IN_MARC21, "UNIMARC"),
    )


def _read_material(layout: Layout, source: Source, sheets: dict[str, Sheet]) -> None:
    layout.to_unimarc(source, sheets)
    for position in _IMPLIED.get(layout, ()):
        source.strike(position)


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
    source.strike(0)
    source.strike(2)
    return source


def _unimarc_fields(sheets: dict[str, Sheet]) -> Iterable[Field]:
    subfields: dict[str, list[tuple[str, str]]] = {}
    for name, sheet in sorted(sheets.items()):
        if "".join(sheet.values()).strip():
            text = fill_in(UNIMARC_TEMPLATES[name], sheet)
            subfields.setdefault(name[:3], []).append((name[3], text))
    return (Field.of(tag, "  ", each) for tag, each in subfields.items())


def _homeless(sources: list[Source], empty: str) -> frozenset[str]:
    return frozenset(source.tag for source in sources if source.homeless(empty))


def _dropped(source: Source, name: str, empty: str, flavour: str) -> tuple[Note, ...]:
    lost = [f"{name}/{at} {source.text[at]!r}" for at in source.homeless(empty)]
    if not lost:
        return ()
    return (Note("dropped", source.tag, f"{flavour} has no code for {', '.join(lost)}"),)
