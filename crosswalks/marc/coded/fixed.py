"""Apply the tables of materials and carriers to a whole record."""

from collections.abc import Iterable

from crosswalks.marc.coded import carriers, materials, medium, terms
from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.materials import END, FIRST, UNIMARC_TEMPLATES
from crosswalks.marc.coded.positions import Layout, Sheet, Source, fill_in
from crosswalks.record import Field, FieldNote
from crosswalks.text.patterns import regex

UNIMARC_TAGS = frozenset(
    {"105", "106", "110", "115", "116", "117", "120", "121", "124", "125", "126", "130", "135"}
    | {"111", "131", "140", "141"}
)
MARC21_TAGS = frozenset({"006", "007"})

# Unknown, not applicable, none and other: losing one of these loses nothing.
_EMPTY_IN_UNIMARC = " |uxyz0"
_EMPTY_IN_MARC21 = " |-nuz0"
BLANKS_IN_UNIMARC = str.maketrans("#-^_@\\", "      ")
BLANKS_IN_MARC21 = str.maketrans("#^_\\", "    ")
_TEXT_FILE = "d"
"""135$a/0."""
_PRINT = ("r", "j")
_NO_DIACRITICS = ("eng", "lat", "baq", "wel")
"""The languages whose script MARC 21 calls basic Roman. Others in Latin letters are extended."""
_FIRST_DIGIT = {"140a": 22, "141a": 4}
"""Where the first code that is a digit belongs, in subfields that are mostly blanks."""
_DIGIT = regex("[01]")
_AVAILABILITY = 8
"""110$a/8-10 say how title pages and indexes are supplied, which MARC 21 no longer records."""
_REPEATABLE = ("115", "116", "117", "130", "135")

# What follows from the leader, or from a rule of its own, and so is not reported as lost.
_IMPLIED = {
    materials.BOOKS: (32,),
    materials.SERIALS: (20, 34),
    materials.KITS: (33,),
    materials.SCORES: (18, 19),
    materials.RECORDINGS: (18, 19),
}


def to_marc21(draft: Draft, kind: str, general: str, carrier: str, language: str) -> str:
    """Write 006, 007 and what MARC 21 says in words. Return an 008 of positions 18-34 and 38.

    `kind` is the new Leader/06-07, `general` holds 100$a/17-24 and /34-35, and `carrier` is as
    `medium.carrier` gives it. `language` is needed only for a continuing resource.
    """
    fields = [field for each in draft.by_tag.values() for field in each]
    if (tag := carriers.tag_of(carrier)) and tag not in draft.by_tag:
        fields += _implied_by(carrier, kind)
    main = materials.for_kind(kind)
    general = general.translate(BLANKS_IN_UNIMARC)
    script = general[8:] if main is materials.SERIALS else ""
    processing = Source("100", (" " * 17 + general[:5]).ljust(34) + script)
    sources: list[Source] = []
    first = {"100a": processing}
    written = []
    for field in fields:
        own: dict[str, Source] = {}
        for code, value in field.subfields:
            if code.isalpha():
                sources.append(Source(field.tag, _plain(field.tag + code, value)))
                own.setdefault(field.tag + code, sources[-1])
        first = own | first
        if layout := carriers.for_field(field.tag, own):
            written.append(Field("007", layout.to_marc21(own)))
        if field.tag in terms.TAGS:
            written += terms.to_marc21(draft, field, own, general[5:8])
    written += [Field("007", layout.to_marc21(first)) for layout in carriers.for_map(first)]
    text = main.to_marc21(first)
    text = fill_in(text, _corrections(kind, text, first, language))
    if form := _form(draft, main, refined(carrier, written)):
        text = fill_in(text, {materials.form_position(main): form})
    written += _further_materials(main, first)
    draft.fields += dict.fromkeys(written)
    _note_availability(draft, first)
    report(draft, sources, processing, for_marc21=True)
    return text


def refined(carrier: str, fields: Iterable[Field]) -> str:
    """The carrier, where only its medium was known and an 007 among `fields` says more."""
    if len(carrier) != 1:
        return carrier
    found = (f.text[:2] for f in fields if f.tag == "007" and f.text.startswith(carrier))
    return next(found, carrier).rstrip("uz| ") or carrier


def _implied_by(carrier: str, kind: str) -> Iterable[Field]:
    """The 1XX field that the record would have for its carrier."""
    sheets: dict[str, Sheet] = {}
    carriers.BY_CATEGORY[carrier[0]].to_unimarc(Source("007", carriers.bare_007(carrier)), sheets)
    if kind[0] in "at" and "135a" in sheets:
        sheets["135a"][0] = _TEXT_FILE
    return _unimarc_fields(sheets)


def _form(draft: Draft, main: Layout, carrier: str) -> str:
    """The form of item that the carrier demands, or nothing."""
    stated = draft.first("106", "a")[:1]
    if carrier.startswith(medium.UNMEDIATED):  # a 135 or 130 is then of a supplement or a copy
        return "" if stated in ("d", "f", "g") else " "
    form = medium.form_of_item(carrier)
    if form and stated in _PRINT:
        draft.note("repaired", "106", "106 says print, and the rest of the record does not")
    return " " if form == "s" and main is materials.COMPUTER_FILES else form


def _corrections(kind: str, text: str, first: dict[str, Source], language: str) -> Sheet:
    """The positions of 008 that depend on more than one code."""
    if kind[0] == "g" and "115a" in first and first["115a"].text.startswith("b"):
        return {18: "nnn"}  # UNIMARC's length counts the slides, and is no running time
    if kind[0] == "i" and "125b" not in first:
        return {30: "||"}  # blanks would say that it is music
    if materials.for_kind(kind) is materials.SERIALS and text[33] == "b":
        return {33: "a" if language in _NO_DIACRITICS else "b" if language.isalpha() else "|"}
    return {}


def _note_availability(draft: Draft, first: dict[str, Source]) -> None:
    source = first.get("110a")
    if source and source.text[_AVAILABILITY:].strip(_EMPTY_IN_UNIMARC):
        source.mark_read(_AVAILABILITY, 3)
        draft.note(
            "dropped", "110", "MARC 21 does not code how title pages and indexes are supplied"
        )


def _plain(name: str, coded: str) -> str:
    """Some converters end every field with a period, coded or not."""
    coded = coded.translate(BLANKS_IN_UNIMARC).lower().removesuffix(".")
    if name in _FIRST_DIGIT and (found := _DIGIT.search(coded)):  # blanks may have been lost
        return coded[: found.start()].ljust(_FIRST_DIGIT[name]) + coded[found.start() :]
    return coded


def _further_materials(main: Layout, subfields: dict[str, Source]) -> Iterable[Field]:
    for name, kind in materials.FURTHER_TYPES.items():
        layout = materials.BY_TYPE[kind]
        if layout is not main and name in subfields and subfields[name].text.strip(" |"):
            text = layout.to_marc21(subfields)
            text = fill_in(text, _corrections(kind + " ", text, subfields, ""))
            yield Field("006", kind + text[FIRST:END])


def to_unimarc(draft: Draft, kind: str, fixed: str, carrier: str) -> str:
    """Write the 1XX of each material, and return a 100$a of positions 17-21 and 34-35.

    `kind` is the source's Leader/06-07, and `fixed` holds 008/18-34 and /38.
    """
    main = materials.for_kind(kind)
    stated = " " * FIRST + fixed[:-1] + "   " + fixed[-1]
    physical = _with_carrier(draft.by_tag.get("007", []), carrier)
    at = materials.form_position(main)
    if (
        stated[at] == " "
        and not carrier.startswith(medium.ELECTRONIC)
        and "006" not in draft.by_tag
    ):
        physical = _without_online_version(draft, physical)
    if stated[at] in " |":
        form = medium.form_of_item(refined(carrier, physical))
        is_print = kind[0] not in "tdf" and not carrier.startswith(medium.MICROFORM)
        stated = fill_in(stated, {at: form or (stated[at] if is_print else "|")})
    general = Source("008", stated)
    sheets: dict[str, Sheet] = {"100a": {}}
    repeats: list[dict[str, Sheet]] = []
    sources = [_read_carrier(field, sheets, repeats) for field in physical]
    _read_material(main, general, sheets)
    has_form = "106a" in sheets
    for field in draft.by_tag.get("006", ()):
        text = field.text.translate(BLANKS_IN_MARC21)
        sources.append(Source("006", " " * FIRST + text[1:]))
        if layout := materials.BY_TYPE.get(text[:1]):
            _read_material(layout, sources[-1], sheets)
    if not has_form and kind[0] not in "at" and sheets.get("106a", {}).get(0) in _PRINT:
        del sheets["106a"]  # a blank form in 006 does not make a disc or a film print
    if kind[0] in "at" and "135a" in sheets and stated[at] in "oqs":
        sheets["135a"].setdefault(0, _TEXT_FILE)
    text = fill_in(UNIMARC_TEMPLATES["100a"], sheets.pop("100a"))
    for each in (sheets, *repeats):
        draft.fields += _unimarc_fields(each)
    report(draft, sources, general, for_marc21=False)
    return text


def _without_online_version(draft: Draft, physical: list[Field]) -> list[Field]:
    """MARC 21 lets a printed item's record have the 007 of its online copy. UNIMARC does not."""
    own = [field for field in physical if not field.text.startswith("cr")]
    if own != physical:
        draft.notes.append(FieldNote("dropped", "007", "it describes the online version"))
    return own


def _with_carrier(physical: list[Field], carrier: str) -> list[Field]:
    """The record's 007s, with one that names its carrier if none does."""
    if not carriers.tag_of(carrier):
        return physical
    if all(field.text[:1] != carrier[0] for field in physical):
        return [*physical, Field("007", carriers.bare_007(carrier))]
    return [
        Field("007", carrier + text[len(carrier) :])
        if text[:1] == carrier[0] and text[1:2] in " |"
        else Field(tag, text)
        for tag, text in physical
    ]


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
    unread = {source.tag for source in sources if source.unread_positions(empty)}
    draft.parked_tags |= unread & draft.by_tag.keys()
    name, flavour = ("100$a", "MARC 21") if for_marc21 else ("008", "UNIMARC")
    if lost := [f"{name}/{at:02} {general.text[at]!r}" for at in general.unread_positions(empty)]:
        draft.note("dropped", general.tag, f"{flavour} has no code for {', '.join(lost)}")
