"""The names of persons, families, bodies and meetings, wherever they stand.

Each function takes a field and returns the indicator that gives the name's form, the name's
subfields in the other format, and the source's subfields that are not part of the name.
"""

import re
from typing import NamedTuple

from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd

_COMMA = re.compile(r"[,،٬]\s*(?=\S)")
_ARABIC_LETTER = re.compile("[\u0620-\u06ff]")
_UNKNOWN_END = re.compile(r"-\s*\.{3,4}$")
_DATES = re.compile(r"(?:[,،] | \()((?:(?:[a-z]+\.?) )?-?\d[^()]*)\)?$")
_QUALIFIER = re.compile(r"(.*\S)\s+\(([^()]*)\)$")
_FAMILY = re.compile(r"(.*\S)\s+\(([^():]*?)\s*:?$")
_ORDER_OF_A_NAME = {code: rank for rank, code in enumerate("abdgcf")}
_PARTS_OF_A_NAME = {"a": "c", "b": "d", "c": "c", "d": "f", "q": "g"}
_EDGES = " ,،٬<>"


class Heading(NamedTuple):
    form: str
    """MARC 21's first indicator, or both of UNIMARC's."""
    name: list[Subfield]
    rest: list[Subfield]


def _divide(field: Field, codes: str, until: str = "") -> tuple[list[Subfield], list[Subfield]]:
    """The subfields of the name, and the others. Nothing after `until` is part of the name."""
    name, rest = [], []
    for code, text in field.subfields:
        if code not in codes:
            rest.append((code, text))
            if code == until:
                codes = ""
        elif text := text.strip():
            name.append((code, text))
    return name, rest


def _append(name: list[Subfield], mark: str, code: str, text: str) -> None:
    """Append a subfield, ending the one before it with the mark."""
    if name and mark:
        last, before = name[-1]
        name[-1] = last, isbd.punctuate(before, mark)
    name.append((code, text))


def _dates(text: str) -> str:
    """Without the brackets and the dots for a living person that some agencies add."""
    return _UNKNOWN_END.sub("-", isbd.unenclose(text.strip(_EDGES))) or text


def person_to_marc21(field: Field) -> Heading:
    """`$aCamus$bAlbert$f1913-1960` is `$aCamus, Albert,$d1913-1960`."""
    parts, rest = _divide(field, "abcdfg", until="t")
    if not parts:
        return Heading("", [], rest)
    parts.sort(key=lambda part: _ORDER_OF_A_NAME[part[0]])
    if parts[0][0] in "df":
        return Heading("", [], field.subfields)
    entry = parts[0][1].rstrip(_EDGES) or parts[0][1]
    order = field.text[1:2]
    form = "1" if order == "1" or (order != "0" and "," in entry) else "0"
    name = [("a", entry)]
    for code, text in parts[1:]:
        if code in "ab" or (code == "g" and form == "1" and _is_surname_alone(name)):
            text = isbd.unenclose(text) if code == "g" else text
            name[0] = "a", f"{isbd.punctuate(name[0][1], ',')} {text.strip(' ,،')}"
            form = "1"
        elif code == "f":
            _append(name, ",", "d", _dates(text))
        elif code == "g":
            name.append(("q", isbd.enclose(text)))
        elif code == "d":
            name.append(("b", text))
            form = "0"
        else:
            _append(name, "" if text[0] == "(" else ",", "c", text.lstrip(_EDGES) or text)
    return Heading(form, name, rest)


def _is_surname_alone(name: list[Subfield]) -> bool:
    """Whether the name so far is only a surname. If so, $g is read as the forename."""
    return len(name) == 1 and not any(mark in name[0][1] for mark in ",،.")


def person_to_unimarc(field: Field) -> Heading:
    """`$aCamus, Albert,$d1913-1960.` is `$aCamus$bAlbert$f1913-1960`."""
    parts, rest = _divide(field, "abcdq", until="t")
    name: list[Subfield] = []
    is_direct = field.text[:1] == "0"
    for code, text in parts:
        if not (text := isbd.strip_punctuation(text)):
            continue
        if name:
            name.append((_PARTS_OF_A_NAME[code], isbd.unenclose(text) if code == "q" else text))
        elif is_direct or not (comma := _COMMA.search(text, 1)):
            name.append(("a", text))
        else:
            name += ("a", text[: comma.start()].rstrip()), ("b", text[comma.end() :])
    return Heading(" 0" if is_direct else " 1", name, rest)


def family_to_marc21(field: Field) -> Heading:
    """`$aMedici$cFamily$f1400-1737` is `$aMedici (Family :$d1400-1737)`."""
    parts, rest = _divide(field, "acdf")
    entry = " ".join(text for code, text in parts if code == "a")
    if not entry:
        return Heading("", [], field.subfields)
    kinds = [text for code, text in parts if code == "c"]
    qualifiers: list[Subfield] = [("d", _dates(text)) for code, text in parts if code == "f"]
    qualifiers += [("c", text) for code, text in parts if code == "d"]
    if not kinds:
        name = [("a", entry)]
        for code, text in qualifiers:
            _append(name, ",", code, text)
        return Heading("3", name, rest)
    name = [("a", f"{entry} ({', '.join(map(isbd.unenclose, kinds))}")]
    for code, text in qualifiers:
        _append(name, ":", code, text)
    name[-1] = name[-1][0], name[-1][1] + ")"
    return Heading("3", name, rest)


def family_to_unimarc(field: Field) -> Heading:
    """`$aMedici (Family :$d1400-1737)` is `$aMedici$cFamily$f1400-1737`."""
    parts, rest = _divide(field, "acd", until="t")
    name: list[Subfield] = []
    for code, text in parts:
        text = isbd.strip_punctuation(text)
        if code == "a" and (found := _QUALIFIER.match(text) or _FAMILY.match(text)):
            name += [("a", found[1]), ("c", found[2])]
        elif text:
            name.append(({"a": "a", "d": "f", "c": "d"}[code], isbd.ungroup(text)))
    return Heading("  ", name if name and name[0][0] == "a" else [], rest)


def is_meeting(field: Field) -> bool:
    """Whether a UNIMARC body is a meeting: by its indicator, or else by a number, place or date."""
    kind = field.text[:1]
    return kind == "1" or (kind != "0" and not field.first("b") and bool(field.values("def")))


def body_to_marc21(field: Field) -> Heading:
    """`$aFrance$bSénat$cParis` is `$aFrance.$bSénat (Paris)`; a meeting's details are grouped."""
    parts, rest = _divide(field, "abcdefgh", until="t")
    meeting = is_meeting(field)
    name: list[Subfield] = []
    details: list[Subfield] = []
    previous = ""
    for code, text in parts:
        if code in "def" and name:
            details.append(
                ({"d": "n", "f": "d", "e": "c"}[code], isbd.ungroup(isbd.strip_punctuation(text)))
            )
        elif not name:
            name.append(("a", text))
        elif code in "ab":
            _add_details(name, details)
            _append(name, ".", "e" if meeting else "b", text.lstrip(": "))
        else:
            name[-1] = name[-1][0], _qualified(name[-1][1], code, text, previous)
        previous = code
    _add_details(name, details)
    order = field.text[1:2]
    return Heading(order if order in ("0", "1") else "2", name, rest)


def _qualified(name: str, code: str, text: str, previous: str) -> str:
    if code == "h":
        return f"{name} {text}"
    if code == "g":
        return isbd.join(name, "(" if text[0] == "(" else ",", text)
    if previous == "c" and name[-1] == ")":
        return f"{name[:-1]} : {isbd.unenclose(text)})"
    return isbd.join(name, "(", text)


def _add_details(name: list[Subfield], details: list[Subfield]) -> None:
    """Number, date and place, in that order and in one pair of parentheses."""
    start = len(name)
    for code, text in sorted(details, key=lambda detail: "ndc".index(detail[0])):
        _append(name, ":" if len(name) > start else "", code, text)
    if details:
        name[start] = name[start][0], "(" + name[start][1]
        name[-1] = name[-1][0], name[-1][1] + ")"
        details.clear()


def body_to_unimarc(field: Field, meeting: bool | None = None) -> Heading:
    """`$aFrance.$bSénat (Paris)` is `$aFrance$bSénat$cParis`."""
    meeting = field.tag.endswith("11") if meeting is None else meeting
    parts, rest = _divide(field, "acdegknq" if meeting else "abcdgkn", until="t")
    name: list[Subfield] = []
    for code, text in parts:
        if not (text := isbd.strip_punctuation(text)):
            continue
        if code in "ndc" and name:
            name.append(({"n": "d", "d": "f", "c": "e"}[code], isbd.ungroup(text)))
        elif code == "g" and name:
            name.append(("c", isbd.ungroup(text)))
        elif found := text[-1] == ")" and _QUALIFIER.match(text):
            name += [("b" if name else "a", found[1]), *isbd.cut(found[2], "c", {":": "c"})]
        else:
            name.append(("b" if name else "a", text))
    order = field.text[:1]
    return Heading(("1" if meeting else "0") + (order if order in ("0", "1") else "2"), name, rest)


def to_marc21(field: Field, kind: str) -> tuple[str, Heading]:
    """The last two digits of the MARC 21 tag, and the heading, for a person, body or family."""
    if kind == "body":
        return "11" if is_meeting(field) else "10", body_to_marc21(field)
    return "00", person_to_marc21(field) if kind == "person" else family_to_marc21(field)


def to_unimarc(field: Field) -> tuple[str, Heading]:
    """What an X00, X10 or X11 names (`person`, `family` or `body`), and the heading."""
    if field.tag[1:] != "00":
        return "body", body_to_unimarc(field)
    if field.text[:1] == "3":
        return "family", family_to_unimarc(field)
    return "person", person_to_unimarc(field)


def as_text(name: list[Subfield]) -> str:
    """A MARC 21 name as one string, for the fields that do not divide it."""
    return isbd.strip_punctuation(" ".join(text.strip() for _, text in name))


def from_text(text: str) -> tuple[str, Heading]:
    """Divide such a string again: the last two digits of its MARC 21 tag, and the heading."""
    text = isbd.strip_punctuation(text)
    dates = _DATES.search(text)
    entry = text[: dates.start()] if dates else text
    fuller = _QUALIFIER.match(entry)
    entry = fuller[1] if fuller else entry
    surname, *forenames = _COMMA.split(entry)
    is_inverted = bool(forenames) and len(surname.split()) <= 3 and ". " not in surname
    if not (dates or is_inverted or len(text.split()) == 1 or _ARABIC_LETTER.match(text)):
        first, *units = re.split(r"(?<=\w{3}\.) (?=\w)", text)
        return "10", Heading("2", [("a", first), *(("b", unit) for unit in units)], [])
    name = [("a", entry)]
    if fuller:
        name.append(("q" if entry[-1] == "." else "c", f"({fuller[2]})"))
    if dates:
        _append(name, ",", "d", _dates(dates[1]))
    return "00", Heading("1" if is_inverted else "0", name, [])
