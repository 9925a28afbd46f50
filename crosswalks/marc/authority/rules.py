"""An authority record's numbers, attributes, notes and sources."""

import re

from crosswalks.codes import countries, languages
from crosswalks.marc.blocks import authority_holdings_common
from crosswalks.marc.blocks.authority_holdings_common import LOCATOR
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, to_marc21, to_unimarc
from crosswalks.marc.engine.verbatim import copy_subfields, plain, verbatim
from crosswalks.record import MARC21, UNIMARC, Field, Subfield

_LIBRARY_OF_CONGRESS = "(DLC)"
_AREA_LENGTH = 7
_BIRTH, _DEATH = "12"
_CODED_DATE = re.compile(r"([- +]?)([\d.?Xx]{4})(\d\d)?(\d\d)?[ #]*(\?)?", re.ASCII)
_EXTENDED_DATE = re.compile(r"(-?)(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?([?~])?", re.ASCII)
_SUBJECTS = frozenset({"215", "250", "280"})


def _add_identifier(context: Context, subfields: list[Subfield], system: str) -> None:
    context.add("024", "7 ", [*subfields, ("2", system)] if subfields else [])


def address(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written with $2 `uri`."""
    found = (
        [("a", field.text.strip())]
        if field.is_control
        else copy_subfields(context, field.subfields, rule)
    )
    _add_identifier(context, found, "uri")


def isni(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written with $2 `isni`."""
    _add_identifier(context, copy_subfields(context, field.subfields, rule), "isni")


def identifier(context: Context, field: Field, rule: CompiledRule) -> None:
    """An ISNI goes to 010, and an address to 033."""
    if tag := {"isni": "010", "uri": "033"}.get(field.first("2").strip().lower()):
        context.add(
            tag,
            "  ",
            copy_subfields(context, [each for each in field.subfields if each[0] != "2"], rule),
        )
    else:
        verbatim(context, field, rule)


def lccn(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written after `(DLC)`."""
    numbers = [
        (c, _LIBRARY_OF_CONGRESS + t) for c, t in copy_subfields(context, field.subfields, rule)
    ]
    context.handled = context.handled or (
        len(numbers) == 1 and _repeats_001(context, numbers[0][1])
    )
    if not context.handled:
        context.add("035", "  ", numbers)


def _repeats_001(context: Context, number: str) -> bool:
    return number == f"({context.agency}){context.source.identifier}"


def system_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """A number after `(DLC)` also goes to 010."""
    verbatim(context, field, rule)
    number = field.first("a").strip()
    if number.startswith(_LIBRARY_OF_CONGRESS) and "010" not in context.written:
        context.add("010", "  ", [("a", number.removeprefix(_LIBRARY_OF_CONGRESS).ljust(12))])


def language(context: Context, field: Field, rule: CompiledRule) -> None:
    """Carried as ISO 639-2 codes."""
    found: list[Subfield] = []
    for code, text in field.subfields:
        if code == "a" and (codes := languages.split(text)):
            found += [("a", each) for each in codes]
        elif code != "2":
            context.unmapped.append((code, text))
    context.add(rule.tag, "  ", found)


def nationality(context: Context, field: Field, rule: CompiledRule) -> None:
    """An unknown country is left out."""
    codes = [text for code, text in copy_subfields(context, field.subfields, rule) if text != "XX"]
    context.add("043", "  ", [("c", code.lower()) for code in codes])
    context.handled = context.handled or not context.unmapped


def area_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Padded to seven characters."""
    areas = copy_subfields(context, field.subfields, rule)
    context.add("043", "  ", [(code, text.ljust(_AREA_LENGTH, "-")) for code, text in areas])


def area_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An ISO country in $c goes to 102."""
    places = [(each, each[0] == "c" and countries.parse_iso(each[1])) for each in field.subfields]
    context.add("102", "  ", [("a", place[0]) for _, place in places if place])
    context.add(
        "160",
        "  ",
        copy_subfields(context, [each for each, place in places if not place or place[1]], rule),
    )


def _extended(text: str) -> str:
    """A UNIMARC date in the Extended Date/Time Format, or nothing."""
    found = _CODED_DATE.fullmatch(text.replace("#", " ").rstrip())
    if not found:
        return ""
    year = found[1].strip(" +") + re.sub(r"\D", "X", found[2])
    return "-".join(filter(None, (year, found[3], found[4]))) + (found[5] or "")


def _add_dates(context: Context, texts: list[str]) -> None:
    """The first text is the beginning, and the second the end."""
    codes = "fg" if "200" in context.tags else "kl" if context.tags & {"230", "240"} else "st"
    dates = [(c, _extended(text)) for c, text in zip(codes, texts, strict=False) if text.strip()]
    if not all(date for _, date in dates):
        context.unmapped += [
            each for each in context.current.subfields if each not in context.unmapped
        ]
    elif dates:
        context.add("046", "  ", [*dates, ("2", "edtf")])


def french_dates(context: Context, field: Field, rule: CompiledRule) -> None:
    """The BnF gives both dates in $a, and the Sudoc the second in $b."""
    context.unmapped += [each for each in field.subfields if each[0] not in "ab"]
    first = field.first("a")
    _add_dates(context, [first[:10], field.first("b") or first[10:]])


def life_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says birth or death. The date goes to 046, and the place to 370."""
    if field.text[:1] not in (_BIRTH, _DEATH):
        return
    is_death = field.text[0] == _DEATH
    context.unmapped += [each for each in field.subfields if each[0] not in "abcdf"]
    _add_dates(context, [""] * is_death + [field.first("f")])
    if place := ", ".join(reversed(field.values("abcd"))):
        context.add("370", "  ", [("b" if is_death else "a", place)])


def places_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The places of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "ab":
            context.add("640", (_BIRTH if code == "a" else _DEATH) + " ", [("d", text.strip())])
        else:
            context.unmapped.append((code, text))


def activity(context: Context, field: Field, rule: CompiledRule) -> None:
    """An occupation goes to 374, a field of activity to 372, and an affiliation to 373."""
    source = [("2", text) for text in field.values("2")]
    for tag, code in (("372", "d"), ("373", "p"), ("374", "b")):
        if terms := [("a", text.strip()) for text in field.values(code)]:
            context.add(tag, "  ", terms + source)
    taken = "bdp2" if context.handled else ""
    rest = [each for each in field.subfields if each[0] not in taken]
    context.add(rule.tag, "  ", copy_subfields(context, rest, rule))


def dates_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The dates of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "fg" and (found := _EXTENDED_DATE.fullmatch(text.strip())):
            day = found[2] + (found[3] or "  ") + (found[4] or "  ")
            date = (found[1] or " ") + day + ("?" if found[5] else " ")
            context.add("640", (_BIRTH if code == "f" else _DEATH) + " ", [("f", date)])
        elif code != "2":
            context.unmapped.append((code, text))


def birthplace(context: Context, field: Field, rule: CompiledRule) -> None:
    """Converted only in the record of a person."""
    if "200" in context.tags:
        verbatim(context, field, rule)


def textual_reference(context: Context, field: Field, rule: CompiledRule) -> None:
    """The reference of a name goes to 663 or 664, with the same subfields as in UNIMARC."""
    tag = {"305": "663", "310": "664"}[field.tag]
    if not context.tags.isdisjoint(_SUBJECTS):
        verbatim(context, field, rule)
    elif tag not in context.written:
        context.unmapped += [each for each in field.subfields if each[0] not in "ab"]
        context.add(tag, "  ", [each for each in field.subfields if each[0] in "ab"])


def once(context: Context, field: Field, rule: CompiledRule) -> None:
    """MARC 21 has one such field, so a second is added to the first."""
    at = next((at for at, each in enumerate(context.fields) if each.tag == rule.tag), None)
    if at is None:
        verbatim(context, field, rule)
    else:
        context.fields[at] = Field.of(
            rule.tag, context.fields[at].text, copy_subfields(context, field.subfields, rule)
        )
        context.handled = True


# fmt: off
RULES = (
    *authority_holdings_common.RULES,
    to_marc21("003", "024", "a", "Persistent record identifier", to_marc21=address),
    to_marc21("010", "024", "a yz z", "ISNI", to_marc21=isni),
    plain("011", "022", "a z", "ISSN"),
    both("017 =#", "024 =#", "a bq dc z 2", "Other identifier",
         to_marc21=verbatim, to_unimarc=identifier),
    to_marc21("033", "024", "a z", "Persistent identifier elsewhere", to_marc21=address),
    both("035", "035", "a z", "Other system's number", split="a",
         to_marc21=system_number, to_unimarc=verbatim),
    to_unimarc("035", "010", "a z", "Library of Congress control number", to_unimarc=lccn),
    both("101", "377", "a", "Language", to_marc21=language, to_unimarc=language),
    to_marc21("102", "043", "ac", "Nationality", to_marc21=nationality),
    to_marc21("103", "046", "af bg", "Dates, in French catalogues", to_marc21=french_dates),
    both("160", "043", "a", "Geographic area",
         to_marc21=area_to_marc21, to_unimarc=area_to_unimarc),
    plain("300 0#", "680", "a_i a_a", "Public note"),
    to_marc21("301", "370", "a b", "Places of birth and death, at the BnF", to_marc21=birthplace),
    plain("303", "371", "a", "Address, at the BnF", MARC21),
    both("305 1#", "360", "ai ba", "Textual see-also reference",
         to_marc21=textual_reference, to_unimarc=verbatim),
    plain("305 0#", "663", "a b_b b_t", "Textual see-also reference of a name", UNIMARC),
    both("310 1#", "260", "ai ba", "Textual see reference",
         to_marc21=textual_reference, to_unimarc=verbatim),
    plain("310 0#", "664", "a b_b b_t", "Textual see reference of a name", UNIMARC),
    both("320", "666", "a", "General explanatory reference", to_marc21=once, to_unimarc=verbatim),
    plain("300 0#", "665", "a_a", "History reference", UNIMARC),
    plain("330", "680", "ai", "Scope note", MARC21),
    plain("330 1#", "677", "a_a", "Definition", UNIMARC),
    both("340", "678", "a_a a_b", "Biography or history", to_marc21=activity, to_unimarc=verbatim),
    plain("340", "372", "da 2", "Field of activity", UNIMARC),
    plain("340", "373", "pa 2", "Affiliation", UNIMARC),
    plain("340", "374", "ba 2", "Occupation", UNIMARC),
    plain("356", "680", "ai", "Geographical note", MARC21),
    both("640", "046", "ff fg", "Dates of birth and death",
         to_marc21=life_to_marc21, to_unimarc=dates_to_unimarc),
    to_unimarc("640", "370", "da db", "Places of birth and death", to_unimarc=places_to_unimarc),
    plain("675", "080", "a v2", "Universal Decimal Classification"),
    plain("676", "083 04", "a b c v2", "Dewey Decimal Classification"),
    plain("676", "082", "a v2", "Dewey call number", UNIMARC),
    plain("680", "053 #4", "a b c", "Library of Congress Classification"),
    plain("680", "050", "a_a a_b", "Library of Congress call number", UNIMARC),
    plain("686", "065", "a b c 2", "Other classification"),
    plain("810", "670", "a b u", "Source that has the name", split="a"),
    both("815", "675", "a", "Sources that lack the name", to_marc21=once, to_unimarc=verbatim),
    plain("820", "667", "a_a", "Note on usage or scope", MARC21),
    plain("825", "681", "a_i a_a", "Example in another record"),
    plain("830", "667", "a_a", "Cataloguer's note"),
    plain("830", "688", "a", "History of application", UNIMARC),
    both("835", "682", "ai ba", "Deleted heading", to_marc21=once, to_unimarc=verbatim),
    plain("856 =#", "856 =#", LOCATOR, "Electronic location"),
)
# fmt: on
