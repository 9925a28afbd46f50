"""An authority record's attributes, notes and sources, and its rules other than for headings."""

from crosswalks.codes import countries, languages, subject_sources
from crosswalks.marc.authority import dates, identifiers
from crosswalks.marc.blocks import authority_holdings_common
from crosswalks.marc.blocks.authority_holdings_common import LOCATOR
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, to_marc21, to_unimarc
from crosswalks.marc.engine.verbatim import copy_subfields, plain, verbatim
from crosswalks.record import MARC21, UNIMARC, Field, Subfield

_AREA_LENGTH = 7
_SUBJECTS = frozenset({"215", "250", "280"})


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


def activity(context: Context, field: Field, rule: CompiledRule) -> None:
    """An occupation goes to 374, a field of activity to 372, and an affiliation to 373."""
    source = [("2", text) for text in field.values("2")]
    for tag, code in (("372", "d"), ("373", "p"), ("374", "b")):
        if terms := [("a", text.strip()) for text in field.values(code)]:
            context.add(tag, "  ", terms + source)
    taken = "bdp2" if context.handled else ""
    rest = [each for each in field.subfields if each[0] not in taken]
    context.add(rule.tag, "  ", copy_subfields(context, rest, rule))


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


def of_the_source(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped, since it vouches only for the MARC 21 record."""
    context.drop(field, "it vouches for the MARC 21 record, not for its conversion")


def type_of_entity(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped. Leader/09 gives the type, from the heading."""
    context.drop(field, "UNIMARC's leader gives only the broad type of entity")


def _without(context: Context, field: Field, code: str, what: str) -> Field:
    if field.first(code):
        context.note("dropped", field.tag, what)
    return Field.of(field.tag, field.indicators, [s for s in field.subfields if s[0] != code])


def location(context: Context, field: Field, rule: CompiledRule) -> None:
    """The date of consultation is reported and dropped."""
    verbatim(context, _without(context, field, "e", "the date of consultation"), rule)


def cataloguers_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """The institution that wrote it follows in parentheses."""
    text = " ".join([*field.values("a"), *[f"({code})" for code in field.values("5")]])
    rest = [each for each in field.subfields if each[0] not in "a5"]
    verbatim(context, Field.of(field.tag, "  ", [("a", text), *rest]), rule)


def equivalent(context: Context, field: Field, rule: CompiledRule) -> None:
    """A linking heading of the same kind as the record's own."""
    tag = "755" if "280" in context.tags else "751" if "215" in context.tags else "750"
    indicator, system = subject_sources.to_marc21(field.first("2"))
    found = copy_subfields(context, _without(context, field, "d", "its date").subfields, rule)
    subfields = [each for each in found if each[0] != "2"]
    context.add(tag, " " + indicator, [*subfields, ("2", system)] if subfields else [])


# fmt: off
RULES = (
    *authority_holdings_common.RULES,
    *identifiers.RULES,
    *dates.RULES,
    to_unimarc("801", "042", "", "Authentication code", to_unimarc=of_the_source),
    to_unimarc("100", "075", "", "Type of entity", to_unimarc=type_of_entity),
    both("101", "377", "a", "Language", to_marc21=language, to_unimarc=language),
    to_marc21("102", "043", "ac", "Nationality", to_marc21=nationality),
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
    plain("675", "080", "a v2", "Universal Decimal Classification"),
    plain("676", "083 04", "a b c v2", "Dewey Decimal Classification"),
    plain("676", "082", "a v2", "Dewey call number", UNIMARC),
    plain("680", "053 #4", "a b c", "Library of Congress Classification"),
    plain("680", "050", "a_a a_b", "Library of Congress call number", UNIMARC),
    plain("686", "065", "a b c 2", "Other classification"),
    plain("810", "670", "a b u", "Source that has the name", split="a"),
    plain("810", "672", "a_a a_b a_f", "Title related to the entity", UNIMARC),
    both("815", "675", "a", "Sources that lack the name", to_marc21=once, to_unimarc=verbatim),
    plain("820", "667", "a_a", "Note on usage or scope", MARC21),
    to_marc21("822", "750", "a u0 2", "Equivalent in another system, in French catalogues",
              to_marc21=equivalent),
    plain("825", "681", "a_i a_a", "Example in another record"),
    both("830", "667", "a_a", "Cataloguer's note", to_marc21=verbatim, to_unimarc=cataloguers_note),
    plain("830", "688", "a", "History of application", UNIMARC),
    both("835", "682", "ai ba", "Deleted heading", to_marc21=once, to_unimarc=verbatim),
    both("856 =#", "856 =#", LOCATOR, "Electronic location",
         to_marc21=location, to_unimarc=verbatim),
)
# fmt: on
