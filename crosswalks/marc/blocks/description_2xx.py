"""Description (2XX)."""

import re
from string import ascii_letters

from crosswalks.marc.blocks import title_statement_200
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, only_marc21, only_unimarc, to_marc21, to_unimarc
from crosswalks.record import MARC21, UNIMARC, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.abbreviations import is_abbreviation

_WORD = re.compile(r"[^\W_]+")
_WITH_ADDRESS = re.compile(r"([^(;]*[^(;\s]) \(((?=[^()]*\d)[^()]+)\)")
_MATHEMATICAL = re.compile(r"([^;]+?)(?: ; ([^;(\d]+?))?(?: \(([^()]*[°⁰º][^()]*/[^()]*)\))?\.?")
_SUBSERIES = re.compile(r"(?<=[^\W\d_]{5})\. (?=\w)")
_DESIGNATION = re.compile(r"((?:\w+\.? )?(?:\d+|[IVX]+|[A-Z])), (.+)")
_NEWER_IMPRINT = {UNIMARC: ("214", "c", "0"), MARC21: ("264", "b", "1")}
"""Its tag, its subfield for the publisher, and its second indicator for publication."""
_SEQUENCE = {"0": "2", "1": "3"}
_SEQUENCE_BACK = {"2": "0", "3": "1"}
_SERIES_ENTRIES = frozenset({"800", "810", "811", "830"})
_SERIES_MARKS = {"/": "f", ":": "e", "=": "d"}


def edition(context: Context, field: Field, rule: CompiledRule) -> None:
    """$b is split at its marks into $b, $d, $f and $g."""
    parts: list[Subfield] = []
    mark = ""
    for code, text in field.subfields:
        if code not in "ab":
            context.unmapped.append((code, text))
        elif value := isbd.strip_punctuation(text.strip()):
            if parts:
                first = {"=": "d", "/": "f"}.get(mark, "b")
                parts += isbd.cut(value, first, {"=": "d", "/": "f", ";": "g"})
            else:
                parts.append(("a", value))
            mark = isbd.final_mark(text)
    context.add("205", "  ", parts)


def _words(field: Field, codes: str) -> set[str]:
    return set(_WORD.findall(" ".join(field.values(codes)).casefold()))


def _discard_if_repeated(context: Context, field: Field) -> bool:
    """Drop or park a 210 or 260 that 214 or 264 repeats. Return whether that was done."""
    newer, publisher, _ = _NEWER_IMPRINT[context.origin]
    said, publishers = context.memo(_newer_imprints)
    if (words := _words(field, ascii_letters)) and words <= said:
        context.drop(field, f"the same as {newer}")
        return True
    if (names := _words(field, publisher)) and (field.text[0], frozenset(names)) in publishers:
        context.park(field, f"{newer} names the same publisher")
        return True
    return False


def _newer_imprints(context: Context) -> tuple[set[str], set[tuple[str, frozenset[str]]]]:
    """The words of every 214 or 264, and each publisher as a first indicator and its words."""
    newer, publisher, published = _NEWER_IMPRINT[context.origin]
    statements = context.every(newer)
    return set().union(*(_words(each, ascii_letters) for each in statements)), {
        (sequence, frozenset(_words(each, publisher)))
        for each in statements
        if each.text[1:2] == published
        for sequence in (" ", each.text[0])
    }


def imprint_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Manufacture goes in parentheses. A statement that 214 repeats is written once."""
    if "214" in context.tags and field.tag == "210" and _discard_if_repeated(context, field):
        return
    carried = rule.map_subfields(context, field.subfields)
    if not carried:
        return
    if carried[-1][0] in "efg":
        isbd.group(carried, "efg")
    if carried[-1][0] == "c" and rule.pattern[1] != "4":
        isbd.close(carried, isbd.DATE_CLOSERS)
    context.add(rule.tag, _SEQUENCE.get(field.text[:1], " ") + rule.pattern[1], carried)


def imprint_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """An address and manufacture lose their parentheses. What 264 repeats is written once."""
    if "264" in context.tags and field.tag == "260" and _discard_if_repeated(context, field):
        return
    parts = []
    subfields = _with_parallels(field.subfields) if "=\x1f" in field.text else field.subfields
    for code, text in rule.map_subfields(context, subfields):
        if code in "egh":
            parts.append((code, isbd.strip_punctuation(isbd.ungroup(text))))
        elif code != "a":
            parts.append((code, text))
        elif found := text[-1] == ")" and _WITH_ADDRESS.fullmatch(text):
            parts += ("a", found[1]), ("b", found[2])
        else:
            parts += isbd.cut(text, code, {";": "a"})
    context.add(rule.tag, _SEQUENCE_BACK.get(field.text[:1], " ") + rule.pattern[1], parts)


def _with_parallels(subfields: list[Subfield]) -> list[Subfield]:
    """UNIMARC has no subfields for a parallel imprint, so it keys the sign before the text."""
    marks = ["", *(isbd.final_mark(text) for _, text in subfields)]
    return [
        (code, f"= {text}" if mark == "=" and text.strip()[:1] not in "=" else text)
        for mark, (code, text) in zip(marks, subfields, strict=False)
    ]


def scale_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """An unstructured statement is split into scale, projection and coordinates."""
    subfields = field.subfields
    if len(subfields) == 1 and (found := _MATHEMATICAL.fullmatch(field.first("a").strip())):
        subfields = [(code, text) for code, text in zip("bcd", found.groups(""), strict=True)]
    carried = rule.map_subfields(context, subfields)
    isbd.group(carried, "de")
    context.add("255", "  ", carried)


def scale_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A statement that is all in $a is unstructured."""
    carried = rule.map_subfields(context, field.subfields)
    if [code for code, _ in carried] == ["b"]:
        context.add("206", "  ", [("a", carried[0][1])])
    else:
        context.add("206", "0 ", [(c, isbd.ungroup(t) if c in "ef" else t) for c, t in carried])


def recording_imprint(context: Context, field: Field, rule: CompiledRule) -> None:
    """In the oldest records the date is in $d, and $c is the publisher's number."""
    subfields = field.subfields
    if field.first("d") and (number := isbd.strip_punctuation(field.first("c").strip())):
        label = [("b", isbd.strip_punctuation(name)) for name in field.values("b")[:1]]
        if number not in context.memo(_publishers_numbers):
            context.convert(Field.of("028", "02", [("a", number), *label]))
        subfields.remove(("c", field.first("c")))
    context.add("210", "  ", rule.map_subfields(context, subfields))


def _publishers_numbers(context: Context) -> set[str]:
    return {field.first("a").strip() for field in context.every("028")}


def extent(context: Context, field: Field, rule: CompiledRule) -> None:
    """Details come before dimensions, in whichever order they were keyed."""
    subfields = field.subfields
    if -1 < field.text.find("\x1fd") < field.text.find("\x1fc") and "\x1fe" not in field.text:
        subfields.sort(key=lambda subfield: subfield[0] == "d")
    context.add("300", "  ", rule.map_subfields(context, subfields))


def projected_date(context: Context, field: Field, rule: CompiledRule) -> None:
    """MARC 21 has the year and month, with hyphens for what is not known."""
    date = field.first("a")
    context.unmapped += [subfield for subfield in field.subfields if subfield != ("a", date)]
    if context.to == MARC21 and date[:2].isdigit():
        context.add("263", "  ", [("a", date[:6].ljust(6).replace(" ", "-").replace("#", "-"))])
        if date[6:].strip(" #"):
            context.park(field, "263 has no place for the day")
    elif context.to != MARC21 and len(date := date.strip()) in (4, 6) and date[:2].isdigit():
        century = "" if len(date) == 6 else "19" if date > "6" else "20"
        context.add("211", "  ", [("a", (century + date).replace("-", " ").ljust(8))])


def series_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Traced if there is a 410. One that is in its established form also gives an 830."""
    subfields = field.subfields
    for at in range(1, len(subfields)):
        if subfields[at][0] in "hi" and subfields[at - 1][0] in "vx":
            subfields[at] = "a", subfields[at][1]
        elif subfields[at][0] == "i" and subfields[at - 1][0] == "h":
            subfields[at] = "i", ", " + subfields[at][1].strip()
    carried = rule.map_subfields(
        context, [subfield for subfield in subfields if subfield[1] != ", "]
    )
    entries = 0 if context.source.leader[7:8] == "s" else len(context.every("410"))
    has_entry = entries >= (len(context.every("225")) if field.text[:1] == "1" else 1)
    is_established = field.text[:1] == "2" and "410" not in context.tags and bool(field.first("a"))
    context.add("490", "1 " if has_entry or is_established else "0 ", carried)
    if is_established:
        first_language = Field(field.tag, field.text.partition("\x1fd")[0])
        entry = [s for s in first_language.subfields if s[0] in "ahivx"]
        if not first_language.first("v"):
            entry += [("v", number) for number in field.values("v")[:1]]
        context.convert(Field.of("410", " 0", [("t" if c == "a" else c, t) for c, t in entry]))


def series_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """$a is split at its marks. A further $a is a parallel title or a subseries."""
    parts: list[Subfield] = []
    mark = ""
    for code, text in field.subfields:
        if code not in rule.steps:
            context.unmapped.append((code, text))
        elif value := isbd.strip_punctuation(text.strip()):
            if code == "a":
                first = "d" if mark == "=" else "i"
                has_title = any(code == "a" for code, _ in parts)
                for part in isbd.cut(value, first if has_title else "a", _SERIES_MARKS):
                    parts += _with_subseries(*part) if ". " in part[1] else (part,)
            else:
                parts.append((rule.steps[code][0], value))
            mark = isbd.final_mark(text)
    is_traced = field.text[:1] == "1" and not context.tags.isdisjoint(_SERIES_ENTRIES)
    context.add("225", ("2 " if _is_established(context) else "0 ") if is_traced else "1 ", parts)


def _with_subseries(code: str, text: str) -> list[Subfield]:
    """A period after a whole word, and before a capital, opens a subseries."""
    title, *others = _SUBSERIES.split(text)
    is_divided = all(other[0].isupper() or other[0].isdigit() for other in others)
    if code not in "ai" or not is_divided or any(map(is_abbreviation, [title, *others[:-1]])):
        return [(code, text)]
    parts = [(code, title)]
    for other in others:
        found = _DESIGNATION.fullmatch(other)
        parts += [("h", found[1]), ("i", found[2])] if found else [("i", other)]
    return parts


def _is_established(context: Context) -> bool:
    """Whether an 830 has the same title. An 880 gets the answer of its regular field."""
    return _words(context.regular, "a") in context.memo(_established_titles)


def _established_titles(context: Context) -> set[frozenset[str]]:
    return {frozenset(_words(entry, "anp")) for entry in context.every("830")}


def traced_series(context: Context, field: Field, rule: CompiledRule) -> None:
    """The obsolete field is both a statement and an entry, so it also gives a 410."""
    rule.apply(context, field)
    entry = [subfield for subfield in field.subfields if subfield[0] in "anpvx"]
    context.convert(Field.of("830", field.indicators, entry))


def carrier(context: Context, field: Field, rule: CompiledRule) -> None:
    """Converted only if the record has no 183."""
    if "183" not in context.tags:
        rule.apply(context, field)


_IMPRINT = "a;a b(& c:b d,c"
_STATEMENT = _IMPRINT + " r:b s:b"
_IMPRINTS = {"to_marc21": imprint_to_marc21, "to_unimarc": imprint_to_unimarc}

# fmt: off
RULES = (
    both("200", "245", "a;b b[h c.b d=b e:b f/c g;c h.n i.p a ef eg ek es",
         "Title and statement of responsibility",
         to_marc21=title_statement_200.to_marc21, to_unimarc=title_statement_200.to_unimarc),
    only_unimarc("203", "Content form and media type in words"),
    only_unimarc("204", "General material designation (obsolete)"),
    both("205", "250", "a,a f/b d=b g;b b,&", "Edition", to_unimarc=edition),
    both("206 0#", "255", "b.a c;b d(c e_d f;e a.a", "Cartographic mathematical data",
         to_marc21=scale_to_marc21, to_unimarc=scale_to_unimarc),
    both("207 #0", "362 0#", "a z.z", "Numbering, formatted", split="a"),
    both("207 #1", "362 1#", "a z.z", "Numbering, in a note", split="a"),
    both("208", "254", "a.a d=a", "Music format"),
    both("210 ##", "260 ##", _IMPRINT + " e;e f(& g:f h,g", "Publication", **_IMPRINTS),
    to_unimarc("210", "261", "ca cb d ge af", "Imprint of a film (obsolete)"),
    to_unimarc("210", "262", "a cb dc d", "Imprint of a recording (obsolete)",
               to_unimarc=recording_imprint),
    both("211", "263", "a", "Projected date", to_marc21=projected_date, to_unimarc=projected_date),
    both("214 #0", "264 #1", _STATEMENT, "Publication (RDA)", **_IMPRINTS),
    both("214 #1", "264 #0", _STATEMENT, "Production", **_IMPRINTS),
    both("214 #2", "264 #2", _STATEMENT, "Distribution", **_IMPRINTS),
    both("214 #3", "264 #3", _STATEMENT, "Manufacture", **_IMPRINTS),
    both("214 #4", "264 #4", _STATEMENT, "Copyright date", **_IMPRINTS),
    both("215", "300", "a+a c:b d;c e+e b:b f;c &_f &(g", "Physical description", to_marc21=extent),
    to_unimarc("215", "305", "a db c,c c,d c,e c,f", "Description of a recording (obsolete)"),
    both("225", "490", "a.a d=a e:& f/& h.& i.& v;v x,x hn ip", "Series statement",
         to_marc21=series_to_marc21, to_unimarc=series_to_unimarc),
    to_unimarc("225 2#", "440 #n", "a hn ip v x", "Series (obsolete)", to_unimarc=traced_series),
    both("230", "256", "a.a &_b", "Computer file characteristics"),
    both("231", "347", "a b c_& d(& ec fd ge hf 2", "Digital file characteristics"),
    both("251", "351", "a;a b;b c;c", "Organization and arrangement"),
    only_unimarc("260", "Numismatic description"),
    to_marc21("283", "338", "a 2", "Carrier type in words", to_marc21=carrier),
    only_marc21("251", "Version"),
    only_marc21("258", "Philatelic issue"),
    only_marc21("270", "Address"),
    only_marc21("334", "Mode of issuance"),
    only_marc21("335", "Extension plan"),
    only_marc21("342", "Geospatial reference"),
    only_marc21("343", "Planar coordinates"),
    only_marc21("352", "Digital graphic representation"),
    only_marc21("363", "Normalized numbering"),
    only_marc21("365", "Trade price"),
    only_marc21("366", "Trade availability"),
    only_marc21("370", "Associated place"),
    only_marc21("377", "Associated language"),
    only_marc21("381", "Other characteristics of the work"),
    only_marc21("383", "Numeric designation of a musical work"),
    only_marc21("384", "Key"),
    only_marc21("386", "Creator characteristics"),
    only_marc21("387", "Representative expression"),
    only_marc21("388", "Period of creation"),
)
# fmt: on
