"""Source, holdings and location (8XX)."""

from collections.abc import Iterable
from functools import lru_cache

from crosswalks.codes import agencies
from crosswalks.marc import coded
from crosswalks.marc.blocks import (
    electronic_location_856,
    embedded_holdings,
    location_852,
    notes_3xx,
)
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.control_numbers import organization_code, owner_by_form
from crosswalks.marc.engine.facts import is_archival
from crosswalks.marc.engine.rules import both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import DELIMITER, MARC21, Field, Subfield
from crosswalks.text.memoize import MAX_ENTRIES, MAX_TEXT_LENGTH
from crosswalks.text.patterns import regex

_CONVERTER = "Tarjoman"
_FUNCTIONS = {"a": "0", "c": "1", "d": "2"}
_WITH_A_NUMBER = regex(r"([A-Z]{3,5})\d{4}[-/]\d{3}[\dX]")
"""An agency's initials, followed by its number for the record."""
_ISSN_CENTRE = regex(r"\w{1,2}")
_LEADER = regex(r"[-\d ]{5}[a-z]{3}.{12,13}45..")


def agencies_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """All the 801s make one 040: original agency $a, transcribing $c, modifying $d."""
    context.handled = True
    if "040" in context.written:
        return
    functions: dict[str, list[str]] = {"0": [], "1": [], "2": [], "3": []}
    rules: dict[str, None] = {}
    is_cut = False
    for each in context.every("801"):
        name = each.first("b").strip()
        if numbered := _WITH_A_NUMBER.fullmatch(name):
            context.add("035", "  ", [("a", name)])
            name = numbered[1]
        elif name.startswith("ISSN") and each.text[1:2] == "3" and "011" in context.tags:
            name, is_cut = "", True  # the ISSN network passed the record on and did not change it
        agency = organization_code(name, each.first("a").strip().upper())
        if name.isdigit() and not agency and (country := each.first("a").strip()):
            name = f"{name} ({country})"  # a national number says nothing without its country
        if name:
            functions.get(each.text[1:2], functions["0"]).append(agency or name)
        for code, text in each.subfields:
            if code == "g" and text.strip():
                rules[text.strip()] = None
            elif code == "h" and (number := text.strip()):
                owner = owner_by_form(number) or agency
                is_bare = not owner or number[0] == "("
                context.add("035", "  ", [("a", number if is_bare else f"({owner}){number}")])
            elif code != "b":
                is_cut = True
    language = coded.cataloguing_language(context.source)
    context.add("040", "  ", _source(functions, context.agency, language, _rules(context, rules)))
    if is_cut:
        context.note("dropped", "801", "040 has no place for an agency's country and date")


def _rules(context: Context, names: Iterable[str]) -> Iterable[str]:
    """The codes for 040 $e. An archive's rules keep their name, since ISAD(G) asks for it."""
    codes: dict[str, None] = {}
    for name in names:
        if code := agencies.rules_to_marc21(name):
            codes[code] = None
        elif name.upper() == "AACR2" and name == context.first("801", "g").strip():
            continue  # Leader/18 says it
        elif is_archival(context.source, context.options):
            codes[name] = None
        else:
            context.note("dropped", "801", f"040 $e has no code for the rules {name!r}")
    return codes


def _source(
    functions: dict[str, list[str]], issuer: str, language: str, rules: Iterable[str]
) -> list[Subfield]:
    """The agency that issued the record is named in 003."""
    original = (functions["0"] or functions["3"] or [""])[0]
    transcriber = (functions["1"] or [original])[0]
    subfields = [("a", original)] if original else []
    if language:
        subfields.append(("b", language))
    subfields += [("e", rule) for rule in rules]
    if transcriber:
        subfields.append(("c", transcriber))
    others = functions["0"][1:] + functions["1"][1:] + functions["3"]
    modifiers = functions["2"] + [n for n in others if n not in (original, transcriber, issuer)]
    return subfields + [("d", name) for name in dict.fromkeys(modifiers)]


def agencies_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each agency gets an 801, with its country where its code tells."""
    context.handled = True
    fields: dict[Field, None] = {}
    rules = ""
    for code, text in field.subfields:
        if text := text.strip():
            if code in _FUNCTIONS:
                make = _cached_agency if len(text) <= MAX_TEXT_LENGTH else _agency
                fields[make(_FUNCTIONS[code], text)] = None
            elif code == "e" and text.strip(" ."):
                rules += f"{DELIMITER}g{agencies.rules_to_unimarc(text)}"
    if not rules and context.source.leader[18:19] == "a":
        rules = DELIMITER + "gAACR2"
    for agency in fields:
        context.put(Field("801", agency.text + rules) if rules else agency)
        rules = ""


@lru_cache(maxsize=MAX_ENTRIES)
def _cached_agency(function: str, name: str) -> Field:
    """Saves 2% to 4% of the CPU time of `tarjoman convert` from MARC 21."""
    return _agency(function, name)


def _agency(function: str, name: str) -> Field:
    """An 801 with this second indicator."""
    country = agencies.country_of(name)
    return Field.of(
        "801", " " + function, [("a", country), ("b", name)] if country else [("b", name)]
    )


def finish(context: Context) -> None:
    """Make sure that the record names the agency whose control numbers it has.

    UNIMARC requires an 801. Where no agency is known, the converter is named as the modifier.
    """
    if context.to == MARC21:
        if "040" not in context.written:
            language = context.facts.cataloguing_language if context.definitions else ""
            context.add(
                "040", "  ", [("a", context.agency), ("b", language), ("c", context.agency)]
            )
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


def issn_centre(context: Context, field: Field, rule: CompiledRule) -> None:
    """The code goes to the first 022, without the zero that pads it."""
    if "022" not in context.written:
        return
    code = field.first("a").strip()
    at = next((at for at, each in enumerate(context.fields) if each.tag == "022"), None)
    if at is not None and _ISSN_CENTRE.fullmatch(code) and not context.fields[at].first("2"):
        unpadded = code.removeprefix("0") or code
        context.fields[at] = Field.of("022", context.fields[at].text, [("2", unpadded)])
        context.unmapped += [s for s in field.subfields if s != ("a", field.first("a"))]
        context.handled = True


def location(context: Context, field: Field, rule: CompiledRule) -> None:
    """A second $b is the shelving location. A sequential call number goes to $j, others to $h."""
    if _LEADER.fullmatch(field.first("a") or field.text):  # one system exports its leader here
        context.leave_out_field(field, "a copy of the leader")
    else:
        location_852.location_to_marc21(context, field, rule)


def provenance(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped, since it points at fields of the source by their $8."""
    context.leave_out_field(field, "it says how the source's fields were made")


_LOCATOR = "a c d f m o p q s u v w x z 2y y2"

# fmt: off
RULES = (
    both("801", "040", "ba bc bd ge", "Cataloguing source",
         to_marc21=agencies_to_marc21, to_unimarc=agencies_to_unimarc),
    to_unimarc("100", "066", "", "Character sets present", to_unimarc=character_sets),
    to_marc21("802", "022", "a2", "ISSN centre", to_marc21=issn_centre),
    to_marc21("830", "588", "a.a", "Cataloguer's note", to_marc21=cataloguers_note),
    both("850", "850", "a", "Holding institution"),
    both("852", "852", location_852.CODES, "Location and call number",
         to_marc21=location, to_unimarc=embedded_holdings.location),
    to_marc21("856", "856", _LOCATOR, "Electronic location",
              to_marc21=electronic_location_856.to_marc21),
    to_unimarc("856", "856", _LOCATOR + " ug xh zi zl zn zr zt z3 b j k", "Electronic location",
               to_unimarc=electronic_location_856.to_unimarc),
    to_unimarc("856", "857", "u ug q s x z zb zc zd zf xh zl zn zr zt 2y y2 z3", "Web archive",
               to_unimarc=electronic_location_856.to_unimarc),
    *(to_unimarc("852", tag, "ya yz x", "Textual holdings", to_unimarc=embedded_holdings.part)
      for tag in embedded_holdings.STATEMENTS),
    *(to_unimarc("852", tag, "mp t y3 yz x", "Item", to_unimarc=embedded_holdings.part)
      for tag in embedded_holdings.ITEMS),
    *(only_marc21(tag, "Embedded holdings")
      for tag in ("841", "842", "843", "844", "845", "853", "854", "855", "863", "864", "865")),
    only_marc21("881", "Manifestation statements"),
    only_marc21("882", "Replacement record"),
    to_unimarc("886", "883", "", "Metadata provenance", to_unimarc=provenance),
    only_marc21("884", "Conversion information"),
    only_marc21("885", "Matching information"),
    only_marc21("887", "Data that is not MARC"),
)
# fmt: on
