"""Source, holdings and location (8XX)."""

import re
from collections.abc import Iterable
from functools import lru_cache

from crosswalks.codes import countries
from crosswalks.marc import coded
from crosswalks.marc.blocks import location_852, notes_3xx
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, only_marc21, only_unimarc, to_marc21, to_unimarc
from crosswalks.record import DELIMITER, MARC21, Field, Subfield
from crosswalks.text.memoize import MAX_ENTRIES, MAX_TEXT_LENGTH

_CONVERTER = "Tarjoman"
_FUNCTIONS = {"a": "0", "c": "1", "d": "2"}
_ISIL = re.compile(r"([A-Z]{2})-")
_PREFIXES = {
    "US": ("DLC", "OCoLC", "OCLC", "GPO", "DGPO", "DNLM", "DNAL", "CSt", "CtY", "NjP", "NNU"),
    "GB": ("Uk", "UK"),
    "CA": ("CaO", "CaQ", "CaB", "NLC"),
    "FR": ("FrP", "FRBNF", "ABES"),
    "DE": ("Gy",),
}
"""How the codes of some large agencies begin, where they are not ISILs."""


def agencies_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """All the 801s make one 040: original agency $a, transcribing $c, modifying $d."""
    context.handled = True
    if "040" in context.written:
        return
    agencies: dict[str, list[str]] = {"0": [], "1": [], "2": [], "3": []}
    rules: dict[str, None] = {}
    is_cut = False
    for each in context.every("801"):
        name = each.first("b").strip()
        if name:
            agencies.get(each.text[1:2], agencies["0"]).append(name)
        for code, text in each.subfields:
            if code == "g":
                text = text.strip()
                rules[text.lower() if text.isalnum() else text] = None
            elif code == "h" and text.strip():
                context.add("035", "  ", [("a", f"({name}){text}" if name else text)])
            elif code != "b":
                is_cut = True
    subfields = _source(agencies, context.agency, coded.cataloguing_language(context.source), rules)
    context.add("040", "  ", subfields)
    if is_cut:
        context.note("dropped", "801", "040 has no place for an agency's country and date")


def _source(
    agencies: dict[str, list[str]], issuer: str, language: str, rules: Iterable[str]
) -> list[Subfield]:
    """The agency that issued the record is named in 003, and AACR2 by the leader."""
    original = (agencies["0"] or agencies["3"] or [""])[0]
    transcriber = (agencies["1"] or [original])[0]
    subfields = [("a", original)] if original else []
    if language:
        subfields.append(("b", language))
    subfields += [("e", rule) for rule in rules if rule and rule != "aacr2"]
    if transcriber:
        subfields.append(("c", transcriber))
    others = agencies["0"][1:] + agencies["1"][1:] + agencies["3"]
    modifiers = agencies["2"] + [n for n in others if n not in (original, transcriber, issuer)]
    return subfields + [("d", name) for name in dict.fromkeys(modifiers)]


def agencies_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    context.handled = True
    agencies: dict[Field, None] = {}
    rules = ""
    for code, text in field.subfields:
        if text := text.strip():
            if code in _FUNCTIONS:
                make = _cached_agency if len(text) <= MAX_TEXT_LENGTH else _agency
                agencies[make(_FUNCTIONS[code], text)] = None
            elif code == "e":
                rules += f"{DELIMITER}g{text}"
    if not rules and context.source.leader[18:19] == "a":
        rules = DELIMITER + "gAACR2"
    for agency in agencies:
        context.put(Field("801", agency.text + rules) if rules else agency)
        rules = ""


@lru_cache(maxsize=MAX_ENTRIES)
def _cached_agency(function: str, name: str) -> Field:
    """Saves 2% to 4% of the CPU time of `tarjoman convert` from MARC 21."""
    return _agency(function, name)


def _agency(function: str, name: str) -> Field:
    """An 801 with this second indicator."""
    country = _country_of(name)
    return Field.of(
        "801", " " + function, [("a", country), ("b", name)] if country else [("b", name)]
    )


def _country_of(agency: str) -> str:
    """The ISO code of an agency's country, or nothing if the agency's code does not show it."""
    isil = _ISIL.match(agency)
    if isil and countries.to_marc(isil[1]) and isil[1] != "UK":
        return isil[1]
    return next((country for country, starts in _PREFIXES.items() if agency.startswith(starts)), "")


def finish(context: Context) -> None:
    """Make sure that the record names the agency whose control numbers it has.

    UNIMARC requires an 801. Where no agency is known, the converter is named as the modifier.
    """
    if context.to == MARC21:
        if "040" not in context.written and context.agency:
            context.add("040", "  ", [("a", context.agency), ("c", context.agency)])
    elif "801" not in context.written:
        context.put(_agency("0", context.agency) if context.agency else _agency("2", _CONVERTER))
    elif context.definitions and context.agency not in ("", context.first("040", "a").strip()):
        context.put(_agency("3", context.agency))


def cataloguers_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """Converted only if it says what the description is based on; others are not for display."""
    if notes_3xx.BASED_ON.match(field.first("a")):
        rule.apply(context, field)


def character_sets(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped, since it describes the bytes that the record came in."""
    context.drop(field, "it describes the source's character set")


# fmt: off
RULES = (
    both("801", "040", "ba bc bd ge", "Cataloguing source",
         to_marc21=agencies_to_marc21, to_unimarc=agencies_to_unimarc),
    to_unimarc("100", "066", "", "Character sets present", to_unimarc=character_sets),
    only_unimarc("802", "ISSN centre"),
    to_marc21("830", "588", "a.a", "Cataloguer's note", to_marc21=cataloguers_note),
    both("850", "850", "a", "Holding institution"),
    both("852", "852", location_852.CODES, "Location and call number",
         to_marc21=location_852.location_to_marc21, to_unimarc=location_852.location_to_unimarc),
    both("856 ==", "856 ==", "a c d f m o p q s u v w x z 2y y2 23", "Electronic location"),
    to_unimarc("856 ==", "857 ==", "u q s x z 2y y2 23", "Electronic archive location"),
    *(only_marc21(tag, "Embedded holdings") for tag in (
        "841", "842", "843", "844", "845", "853", "854", "855",
        "863", "864", "865", "866", "867", "868", "876", "877", "878",
    )),
    only_marc21("881", "Manifestation statements"),
    only_marc21("882", "Replacement record"),
    only_marc21("883", "Metadata provenance"),
    only_marc21("884", "Conversion information"),
    only_marc21("885", "Matching information"),
    only_marc21("887", "Data that is not MARC"),
)
# fmt: on
