"""The names of persons, families, bodies and meetings, wherever they stand.

Each function takes a field and returns the indicator that gives the name's form, the name's
subfields in the other format, and the source's subfields that are not part of the name.
"""

from typing import NamedTuple

from crosswalks.codes import jurisdictions
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.patterns import regex

_COMMA = regex(r"[,،٬]\s*(?=\S)")
_UNKNOWN_END = regex(r"(?<=-)\s*\.{3,4}$|^\.{3,4}(?=-)")
_SPACED_RANGE = regex(r"(?<=[\d?]) ?[-–] ?(?=\d|$)")
_QUALIFIER = regex(r"(.*\S)\s+[(<]([^()<>]*)[)>]$")
_FAMILY = regex(r"(.*\S)\s+\(([^():]*?)\s*:?$")
_ITALIAN_SIGNS = regex(r"(?<![^\s'(])\*(?=\w)")
_YEAR = regex(r"\d{3}|\d\d\.\.")
_YEARS = regex(r"\d{3,4}(?:-\d{0,4})?")
_NUMERAL_LAST = regex(r"\w{3} [IVX]\.$")
_PARTICLE = regex(r"(?:(?:d[aeiou]|d[ao]s|de[lnrs]|della|la|v[ao]n|te[nr]?|zu|af|d') ?)+")
_ARABIC_LETTER = regex("[\u0620-\u06ff]")
_DATES_LAST = regex(r"[,،] ?((?:[a-z]+\.? )?-?\d[^()]*)$")
_UNIT = regex(r"(?<=\w{3}\.|..\)\.) (?=\w)(?![^(]*\))")
_MEETING = regex(r"(.*\S) \((?:(\d{1,3}[^\d:;]{0,4}) [:;] )?(\d{4}(?:-\d+)?) [:;] ([^()]+)\)")
_ORDER_OF_A_NAME = {code: rank for rank, code in enumerate("abdgcf")}
_PARTS_OF_A_NAME = {"a": "c", "b": "d", "c": "c", "d": "f", "g": "c", "q": "g"}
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
    """Without the brackets, the spaces and the dots for an open date that some agencies add."""
    dates = isbd.unenclose(text.strip(_EDGES))
    if " " in dates or "–" in dates:
        dates = _SPACED_RANGE.sub("-", dates)
    return (_UNKNOWN_END.sub("", dates) if "..." in dates else dates) or text


def _without_italian_signs(parts: list[Subfield]) -> list[Subfield]:
    """`Bernardino : da Siena <santo ; 1380-1444>` has its additions in $c and its dates in $f."""
    divided: list[Subfield] = []
    for code, text in parts:
        text, _, qualifiers = nonfiling.strip(text).partition("<")
        first, *additions = f" {text}".split(" : ")
        divided.append((code, first.strip(_EDGES + ";")))
        divided += [("c", addition.strip()) for addition in additions]
        for each in qualifiers.split(";"):
            divided.append(("f" if _YEAR.search(each) else "c", each.strip(_EDGES)))
    return [part for part in divided if part[1]]


def person_to_marc21(field: Field) -> Heading:
    """`$aCamus$bAlbert$f1913-1960` is `$aCamus, Albert,$d1913-1960`."""
    parts, rest = _divide(field, "abcdfg", until="t")
    if "<" in field.text or " : " in field.text:
        parts = _without_italian_signs(parts)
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
            surname = name[0][1]
            is_ideographic = "\u3040" <= surname[0] <= "\ud7a3"  # written with no comma or space
            before = surname if is_ideographic else isbd.punctuate(surname, ",") + " "
            name[0] = "a", before + text.strip(" ,،")
            form = "1"
        elif code == "c" and "," in name[0][1] and _PARTICLE.fullmatch(text):
            name[0] = "a", f"{name[0][1]} {text}"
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
    parts, rest = _divide(field, "abcdgq", until="t")
    name: list[Subfield] = []
    is_direct = field.text[:1] == "0" and not _is_inverted(parts)
    for code, text in parts:
        if not (text := isbd.strip_punctuation(text)):
            continue
        added = ""
        if not name and text[-1] == ">" and (found := _QUALIFIER.match(text)):  # German practice
            is_particle = _PARTICLE.fullmatch(found[2])
            text, added = (f"{found[1]} {found[2]}", "") if is_particle else (found[1], found[2])
        if name:
            text = isbd.unenclose(text).rstrip() if code in "qdg" else text
            if text.count("(") != text.count(")"):  # one pair around several subfields
                text = isbd.ungroup(text)
            name.append((_PARTS_OF_A_NAME[code], text))
        elif is_direct or not (comma := _COMMA.search(text, 1)):
            name.append(("a", text))
        else:
            name += ("a", text[: comma.start()].rstrip()), ("b", text[comma.end() :])
        if added:
            name.append(("f" if _YEAR.search(added) else "c", added))
    return Heading(" 0" if is_direct else " 1", name, rest)


def _is_inverted(parts: list[Subfield]) -> bool:
    """Whether a name that is coded as a forename is plainly a surname and forenames."""
    if not parts or any(code in "bc" for code, _ in parts):
        return False
    surname, _, forenames = parts[0][1].partition(", ")
    return " " not in surname and forenames.istitle()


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
        if "<" in text or ">" in text or "*" in text:
            text = _with_parentheses(text)
        if code in "def" and name:
            detail = isbd.ungroup(isbd.strip_punctuation(text.lstrip("; ")))
            detail = detail.lstrip("0") if code == "d" else detail
            details.append(({"d": "n", "f": "d", "e": "c"}[code], detail or text))
        elif not name:
            name.append(("a", text))
        elif code in "ab":
            _add_details(name, details)
            _append(name, ".", "e" if meeting else "b", text.lstrip(": "))
        else:
            name[-1] = name[-1][0], _qualified(name[-1][1], code, text, previous)
        previous = code
    _add_details(name, details)
    return Heading(_form_of_body(field, name, meeting), name, rest)


def _with_parentheses(text: str) -> str:
    """Without the Italian filing signs, and with a qualifier's angle brackets as parentheses."""
    text = _ITALIAN_SIGNS.sub("", nonfiling.strip(text))
    return text.replace("<", "(").replace(">", ")")


def _form_of_body(field: Field, name: list[Subfield], meeting: bool) -> str:
    """Inverted (0), a jurisdiction (1) or direct (2). Many agencies code every name alike."""
    order = field.text[1:2]
    if order == "1" or not name:
        return order
    if order == "0" and ("," in name[0][1] or field.first("g")):
        return "0"
    unit = field.first("b")
    return "1" if not meeting and jurisdictions.is_jurisdiction(name[0][1], unit) else "2"


def _qualified(name: str, code: str, text: str, previous: str) -> str:
    if code == "h":
        return f"{name} {text}"
    if code == "g":
        return isbd.join(name, "(" if text[0] == "(" else ",", text)
    text = isbd.ungroup(text.lstrip("; ")) or text
    text = _dates(text) if "..." in text else text
    if previous == "c" and name[-1] == ")":
        return f"{name[:-1]} : {text})"
    return isbd.join(name, "(", text)


def _add_details(name: list[Subfield], details: list[Subfield]) -> None:
    """Number, date and place, in that order and in one pair of parentheses."""
    start = len(name)
    for code, text in sorted(details, key=lambda detail: "ndc".index(detail[0])):
        mark = "" if len(name) == start else ";" if code == name[-1][0] == "c" else ":"
        _append(name, mark, code, text)
    if details:
        name[start] = name[start][0], "(" + name[start][1]
        name[-1] = name[-1][0], name[-1][1] + ")"
        details.clear()


def body_to_unimarc(field: Field, meeting: bool | None = None) -> Heading:
    """`$aFrance.$bSénat (Paris)` is `$aFrance$bSénat$cParis`."""
    meeting = field.tag.endswith("11") if meeting is None else meeting
    parts, rest = _divide(field, "acdegknq" if meeting else "abcdgkn", until="t")
    name: list[Subfield] = []
    has_form = False
    for code, text in parts:
        if not (text := isbd.strip_punctuation(text)):
            continue
        if text[-1] == "." and _NUMERAL_LAST.search(text):
            text = text[:-1]
        has_form = has_form or code == "k"
        if code == "n" and has_form and name:  # a manuscript's shelfmark, not a meeting's number
            name[-1] = name[-1][0], isbd.join(name[-1][1], ".", text)
        elif code in "ndc" and name:
            name.append(({"n": "d", "d": "f", "c": "e"}[code], isbd.ungroup(text)))
        elif code == "g" and name:
            name.append(("c", isbd.ungroup(text)))
        elif found := text[-1] in ")>" and _QUALIFIER.match(text):
            qualifiers = isbd.cut(found[2].strip(), "c", {":": "c"})
            name += [("b" if name else "a", found[1]), *_dated(qualifiers, meeting)]
        else:
            name.append(("b" if name else "a", text))
    order = field.text[:1]
    return Heading(("1" if meeting else "0") + (order if order in ("0", "1") else "2"), name, rest)


def _dated(qualifiers: list[Subfield], meeting: bool) -> list[Subfield]:
    """A meeting's date may be keyed in its name, with a number and a place: `(Syria : 657)`."""
    if not meeting or not any(_YEARS.fullmatch(text) for _, text in qualifiers):
        return qualifiers
    return [
        ("f" if _YEARS.fullmatch(text) else "d" if text[0].isdigit() else "e", text)
        for _, text in qualifiers
    ]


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
    """Divide such a string again: the last two digits of its MARC 21 tag, and the heading.

    A person is told from a body by an inverted name or by life dates.
    """
    text = isbd.strip_punctuation(text)
    entry, parts = text, []
    if dates := _DATES_LAST.search(entry):
        entry, parts = entry[: dates.start()], [("f", dates[1])]
    if found := _QUALIFIER.match(entry):
        entry = found[1]
        for each in map(str.strip, found[2].split(";")):
            is_fuller = entry[-1] == "." and each[:1].isupper()
            parts.append(("f" if _YEAR.search(each) else "g" if is_fuller else "c", each))
    surname, *others = _COMMA.split(entry)
    is_inverted = bool(others) and len(surname.split()) <= 3 and ". " not in surname
    has_life = any(code == "f" and "-" in part and ":" not in part for code, part in parts)
    if not is_inverted and (meeting := _MEETING.fullmatch(text)) and not _UNIT.search(text):
        details = [(c, t) for c, t in zip("adfe", meeting.groups(), strict=True) if t]
        return "11", body_to_marc21(Field.of("710", "12", details))
    is_short = len(entry.split()) == 1 and not entry.isupper() and not found
    is_person = dates or is_short or _ARABIC_LETTER.match(text) or has_life
    if not is_inverted and (
        not is_person or _UNIT.search(entry) or jurisdictions.is_country(entry)
    ):
        first, *units = _UNIT.split(text)
        form = "1" if jurisdictions.is_jurisdiction(first, "".join(units[:1])) else "2"
        return "10", Heading(form, [("a", first), *(("b", unit) for unit in units)], [])
    is_direct = not is_inverted or (others[0][:1].islower() and not _PARTICLE.fullmatch(others[0]))
    forenames = [] if is_direct else [("b", others.pop(0))]
    parts = [("a", surname), *forenames, *(("c", other) for other in others), *parts]
    return "00", person_to_marc21(Field.of("700", " 0" if is_direct else " 1", parts))
