"""The subfields that say how a reference relates to its heading: $5 and $0 against $w and $i."""

from crosswalks.codes import roles, subject_sources
from crosswalks.marc.authority import coded
from crosswalks.marc.engine.context import Context
from crosswalks.record import Subfield

UNIMARC_CODES = "02345789"
MARC21_CODES = "wi0124579"

_SHARED = ("a", "b", "d", "g", "h")
"""Earlier name, later name, acronym, broader term and narrower term, in $5/0 and in $w/0."""

DESIGNATORS = {
    "c": "Official name",
    "e": "Alternate identity",
    "f": "Real identity",
    "i": "Name in religion",
    "j": "Married name",
    "k": "Name before marriage",
    "l": "Shared pseudonym",
    "m": "Secular name",
    "o": "Attributed name",
}
"""$5/0 codes that MARC 21 says in words, in $i."""

_BY_DESIGNATOR = {words.lower(): code for code, words in DESIGNATORS.items()} | {"pseudonym": "e"}
_PHRASES = {"f": "Musical composition", "t": "Parent body"}
_DETAILS = {
    "0": "further identifiers of the related heading",
    "1": "further identifiers of the related heading",
    "4": "the code of a relationship that is given in words",
    "5": "the institution that uses the heading",
}
"""Subfields that are reported and not parked, since they would put most references in 886."""
_OTHER_RULES = "n"
_SUPPRESSED = "0"
_LINKING = "7"


def to_marc21(
    context: Context, block: str, given: list[Subfield]
) -> tuple[list[Subfield], list[Subfield]]:
    """What goes before the name, and after it. `block` is the first digit of the new tag."""
    phrases: list[Subfield] = []
    after: list[Subfield] = []
    control = ""
    for code, text in given:
        if code == "5" and block in "45":
            control = text
        elif code == "0" and block != "1":
            phrases.append(("i", text.strip()))
        elif code == "3" and block in "57":
            after += [("0", number)] if (number := context.linked_number(code, text)) else []
        elif code == "4" and block != "1" and (role := roles.resolve(text)):
            after.append(("4", role))
        elif (code == "2" and block == _LINKING) or _is_default(context, code, text):
            continue
        elif code == "8":
            context.note("dropped", context.current.tag, "the language of the heading")
        else:
            context.unmapped.append((code, text))
    if not phrases and control[2:].strip("xz| "):
        context.unmapped.append(("5", control))
    return _relationship(control, phrases), after


def _is_default(context: Context, code: str, text: str) -> bool:
    """Whether a language or subject system only repeats that of the record."""
    if code == "8":
        return {text[:3], text[3:].strip("| ")} <= {coded.cataloguing_language(context.source), ""}
    return code == "2" and text == coded.subject_system(context.source)


def _relationship(control: str, phrases: list[Subfield]) -> list[Subfield]:
    code = control[:1]
    kind = code if code in _SHARED else "i" if phrases else "n"
    if code in DESIGNATORS:
        kind, phrases = "r", phrases or [("i", DESIGNATORS[code] + ":")]
    earlier = "e" if code == _OTHER_RULES else "n"
    display = "a" if control[1:2] == _SUPPRESSED else "n"
    packed = f"{kind}n{earlier}{display}".rstrip("n")
    return ([("w", packed)] if packed else []) + phrases


def to_unimarc(context: Context, block: str, given: list[Subfield]) -> list[Subfield]:
    """The control subfields, which all come before the name."""
    if block == "2":
        context.unmapped += given
        return []
    control = ""
    phrases = [text.strip() for code, text in given if code == "i"]
    others: list[Subfield] = []
    lost: dict[str, None] = {}
    for code, text in given:
        if code == "w" and block != _LINKING:
            control = text
        elif code == "0" and "3" not in dict(others):
            others.append(("3", context.numbers.bare(text)))
        elif code == "4" and (role := roles.to_unimarc(text.strip())):
            others.append(("4", role))
        elif code in "ej" and not phrases:
            phrases.append(text.strip(" ,."))
        elif code in "ej" and text.strip(" ,.") in [phrase.rstrip(":") for phrase in phrases]:
            continue
        elif code in _DETAILS and (code != "4" or phrases or "://" in text):
            lost[_DETAILS[code]] = None
        elif code != "i" and not (code == "2" and block == _LINKING):
            context.unmapped.append((code, text))
    for what in lost:
        context.note("dropped", context.current.tag, what)
    return _tracing(control.ljust(4, "n"), " ".join(phrases)) + others


def _tracing(control: str, phrase: str) -> list[Subfield]:
    phrase = phrase or _PHRASES.get(control[0], "")
    code = control[0] if control[0] in _SHARED else ""
    if designated := _BY_DESIGNATOR.get(phrase.rstrip(": ").lower()):
        code, phrase = designated, ""
    code = code or (_OTHER_RULES if control[2] in "aeo" else "z" if phrase else "")
    if control[3] in "abcd":
        code = (code or "x") + _SUPPRESSED
    return [subfield for subfield in (("0", phrase), ("5", code)) if subfield[1]]


def thesaurus_to_marc21(given: list[Subfield]) -> tuple[str, list[Subfield]]:
    """A linking heading's second indicator, and its $2 if it needs one."""
    indicator, name = subject_sources.to_marc21(dict(given).get("2", ""))
    return indicator, [("2", name)] if name else []


def thesaurus_to_unimarc(indicator: str, given: list[Subfield]) -> list[Subfield]:
    name = subject_sources.to_unimarc(indicator, dict(given).get("2", ""))
    return [("2", name)] if name else []
