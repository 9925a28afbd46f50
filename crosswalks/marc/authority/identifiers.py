"""The numbers and addresses by which other systems know an authority record's entity."""

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.control_numbers import organization_code, owner_by_form
from crosswalks.marc.engine.rules import both, to_marc21, to_unimarc
from crosswalks.marc.engine.verbatim import copy_subfields, plain, verbatim
from crosswalks.record import Field, Subfield
from crosswalks.text.patterns import regex

_LIBRARY_OF_CONGRESS = "(DLC)"
_STANDARD_SOURCES = frozenset({"viaf", "isni", "orcid", "wikidata", "gnd", "scopus", "geonames"})
"""Systems that MARC 21 names in 024 $2."""
_PROVENANCE = "2Cd"
"""French agencies add who supplied a number, and when."""
_PREFIXED = regex(r"\(([^()]+)\) *(.+)")


def _without_provenance(context: Context, field: Field) -> list[Subfield]:
    if field.values("Cd"):
        context.note("dropped", field.tag, "who supplied the number, and when")
    return [each for each in field.subfields if each[0] not in _PROVENANCE]


def _add_identifier(context: Context, subfields: list[Subfield], system: str) -> None:
    context.add("024", "7 ", [*subfields, ("2", system)] if subfields else [])


def _compact(subfields: list[Subfield]) -> list[Subfield]:
    """An ISNI has spaces only when it is displayed."""
    return [(code, text.replace(" ", "") if code in "az" else text) for code, text in subfields]


def address(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written with $2 `uri`."""
    if field.is_control:
        _add_identifier(context, [("a", field.text.strip())], "uri")
    else:
        found = copy_subfields(context, _without_provenance(context, field), rule)
        _add_identifier(context, found, "uri")


def isni(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written with $2 `isni`."""
    found = copy_subfields(context, _without_provenance(context, field), rule)
    _add_identifier(context, _compact(found), "isni")


def identifier(context: Context, field: Field, rule: CompiledRule) -> None:
    """An ISNI goes to 010 without its spaces. An address, also one in $0 or $1, goes to 033."""
    system = field.first("2").strip().lower()
    addresses = [each for each in field.subfields if each[0] in "01" and "://" in each[1]]
    rest = [each for each in field.subfields if each not in addresses]
    if tag := {"isni": "010", "uri": "033"}.get(system):
        found = copy_subfields(context, [each for each in rest if each[0] != "2"], rule)
        context.add(tag, "  ", _compact(found) if system == "isni" else found)
    else:
        verbatim(context, Field.of(field.tag, field.indicators, rest), rule)
    for _, text in addresses:
        context.add("033", "  ", [("a", text.strip())])


def lccn(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written after `(DLC)`."""
    found = copy_subfields(context, field.subfields, rule)
    numbers = [(code, _LIBRARY_OF_CONGRESS + text) for code, text in found]
    if numbers == [("a", f"({context.agency}){context.source.identifier}")]:
        context.handled = True
    else:
        context.add("035", "  ", numbers)


def system_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """A number whose system is named in $2, as VIAF's is, goes to 024. LC's also goes to 010."""
    system, numbers = field.first("2").strip(), _without_provenance(context, field)
    owner = organization_code(system or field.first("9"), "FR")
    if system and not owner:
        _add_named(context, copy_subfields(context, numbers, rule), system)
        return
    prefixed = [
        (c, _with_owner(text.strip(), owner)) for c, text in numbers if c != "9" or not owner
    ]
    verbatim(context, Field.of(field.tag, "  ", prefixed), rule)
    number = field.first("a").strip()
    if number.startswith(_LIBRARY_OF_CONGRESS) and "010" not in context.written:
        context.add("010", "  ", [("a", number.removeprefix(_LIBRARY_OF_CONGRESS).ljust(12))])


def _with_owner(number: str, owner: str) -> str:
    """`(Sudoc)123` and `FRBNF123` after their agencies' codes."""
    if found := _PREFIXED.fullmatch(number):
        return f"({organization_code(found[1]) or found[1]}){found[2]}"
    owner = "" if "://" in number else owner or owner_by_form(number)
    return f"({owner}){number}" if owner else number


def _add_named(context: Context, numbers: list[Subfield], system: str) -> None:
    """024 for a number of a named system. One that MARC 21 has no code for is named in $q."""
    addresses = [("1", text) for code, text in numbers if code == "a" and "://" in text]
    if system.lower() in _STANDARD_SOURCES:
        bare = [(code, text.rstrip("/").rpartition("/")[2]) for code, text in numbers]
        _add_identifier(context, bare + addresses, system.lower())
    elif addresses:
        _add_identifier(context, numbers, "uri")
    elif numbers:
        context.add("024", "8 ", [*numbers, ("q", system)])


# fmt: off
RULES = (
    to_marc21("003", "024", "a", "Persistent record identifier", to_marc21=address),
    to_marc21("010", "024", "a yz z", "ISNI", to_marc21=isni),
    plain("011", "022", "a yz zy", "ISSN"),
    both("017 =#", "024 =#", "a bq dc z 2", "Other identifier",
         to_marc21=verbatim, to_unimarc=identifier),
    to_marc21("033", "024", "a z", "Persistent identifier elsewhere", to_marc21=address),
    both("035", "035", "a z", "Other system's number", split="a",
         to_marc21=system_number, to_unimarc=verbatim),
    to_unimarc("035", "010", "a z", "Library of Congress control number", to_unimarc=lccn),
)
# fmt: on
