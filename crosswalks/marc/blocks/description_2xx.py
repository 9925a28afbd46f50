"""Description (2XX)."""

import re

from crosswalks.marc.blocks import imprint_210, title_statement_200
from crosswalks.marc.engine.compiled_rule import CompiledRule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, only_marc21, only_unimarc, to_marc21, to_unimarc
from crosswalks.record import MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.abbreviations import is_abbreviation
from crosswalks.text.patterns import regex

_MATHEMATICAL = regex(r"([^;]+?)(?: ; ([^;(\d]+?))?(?: \(([^()]*[°⁰º][^()]*/[^()]*)\))?\.?")
_SUBSERIES = regex(r"(?<=[^\W\d_]{5})\. (?=\w)")
_DESIGNATION = regex(r"((?:\w+\.? )?(?:\d+|[IVX]+|[A-Z])), (.+)")
_DIMENSIONS = regex(r"[\d\s.,/x\u00d7-]+(?:cm|mm|in|inch|inches)\b\.?", re.IGNORECASE)
_SPEED = regex(r"\d\s*(?:rpm|ips)\b|\b(?:stereo|mono)", re.IGNORECASE)
_FULL_STOP = regex(r"[^\W\d]{6}\.$")
_FURTHER_EXTENT = regex("\x1f[afg3]")
_NUMBERING = regex(r"\W*(?:\w{1,7}\.? ?)?\d")
_SERIES_ENTRIES = frozenset({"800", "810", "811", "830"})
_SERIES_MARKS = {"/": "f", ":": "e", "=": "d"}


def edition(context: Context, field: Field, rule: CompiledRule) -> None:
    """$b is split at its marks into $b, $d, $f and $g."""
    parts: list[Subfield] = []
    mark = ""
    for code, text in field.subfields:
        if code not in "ab":
            context.unmapped.append((code, text))
        elif value := context.strip(text.strip()):
            if parts:
                first = {"=": "d", "/": "f"}.get(mark, "b")
                parts += isbd.cut(value, first, {"=": "d", "/": "f", ";": "g"})
            else:
                parts += isbd.cut(value, "a", {"=": "d", "/": "f"})
            mark = isbd.final_mark(text)
    context.add("205", "  ", parts)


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


def numbering_note(context: Context, field: Field, rule: CompiledRule) -> None:
    """It ends like any note."""
    for run in cut_at_repeats(field.subfields, "a"):
        carried = rule.map_subfields(context, run)
        isbd.close(carried, isbd.CLOSERS["500"])
        context.add(rule.tag, rule.pattern, carried)


def extent(context: Context, field: Field, rule: CompiledRule) -> None:
    """Details come before dimensions, in whichever order they were keyed."""
    subfields = field.subfields
    if -1 < field.text.find("\x1fd") < field.text.find("\x1fc") and "\x1fe" not in field.text:
        subfields.sort(key=lambda subfield: subfield[0] == "d")
    context.add("300", "  ", rule.map_subfields(context, subfields))


def extent_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The extent, its units and $3 make one $a. Elements keyed in one subfield are split."""
    subfields = field.subfields
    if _FURTHER_EXTENT.search(field.text, 3):
        subfields = _with_one_extent(subfields)
    carried = rule.map_subfields(context, subfields)
    if carried and "\x1fc" not in field.text:
        code, text = carried[-1]
        if code == "c" and _DIMENSIONS.fullmatch(text):
            carried[-1] = "d", text
        elif code in "ac":
            carried[-1:] = isbd.cut(text, code, {";": "d"} | ({":": "c"} if code == "a" else {}))
    context.add("215", "  ", carried)


def _with_one_extent(subfields: list[Subfield]) -> list[Subfield]:
    """Join each run of $3, $a, $f and $g: `$a5$fboxes$a(2$flinear ft.)`."""
    joined: list[Subfield] = []
    for code, text in subfields:
        text = text.strip()
        if code == "3" and text and not joined:
            text = isbd.strip_punctuation(text) + ":"
        if code not in "afg3":
            joined.append((code, text))
        elif joined and joined[-1][0] == "a":
            joined[-1] = "a", f"{joined[-1][1]} {text}"
        else:
            joined.append(("a", text))
    return joined


def extent_of_a_recording(context: Context, field: Field, rule: CompiledRule) -> None:
    """Records differ on which of $b and $c is the size, so the text decides."""
    subfields = []
    for code, text in field.subfields:
        if code in "bc" and _DIMENSIONS.match(text.strip()):
            code = "c"
        elif code == "c" and _SPEED.search(text):
            code = "b"
        subfields.append((code, text))
    subfields.sort(key=lambda subfield: subfield[0] == "c")
    context.add("215", "  ", rule.map_subfields(context, subfields))


def projected_date(context: Context, field: Field, rule: CompiledRule) -> None:
    """MARC 21 has the year and month, with hyphens for what is not known."""
    date = field.first("a")
    context.unmapped += [subfield for subfield in field.subfields if subfield != ("a", date)]
    if context.to == MARC21 and date[:2] in ("19", "20"):
        context.add("263", "  ", [("a", date[:6].ljust(6).replace(" ", "-").replace("#", "-"))])
        if date[6:].strip(" #"):
            context.park(field, "263 has no place for the day")
    elif context.to != MARC21 and len(date := date.strip(" .")) in (4, 6) and date[:2].isdigit():
        century = "" if len(date) == 6 else "19" if date > "6" else "20"
        context.add("211", "  ", [("a", (century + date).replace("-", " ").ljust(8))])


def series_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Traced if there is a 410. One that is in its established form also gives an 830."""
    subfields = field.subfields
    for at in range(1, len(subfields)):
        if subfields[at][0] == "v" and _FULL_STOP.search(subfields[at - 1][1]):
            subfields[at - 1] = subfields[at - 1][0], subfields[at - 1][1][:-1]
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
    """$a is split at its marks. A further $a is a parallel title or a subseries; $3 gives 308."""
    parts: list[Subfield] = []
    notes = []
    mark = ""
    for code, text in field.subfields:
        if code == "3" and text.strip() and field.first("a").strip():
            span, title = (context.strip(each.strip()) for each in (text, field.first("a")))
            notes.append(f"{span}: {title}")
        elif code not in rule.steps:
            context.unmapped.append((code, text))
        elif value := context.strip(text.strip()):
            if code == "a":
                first = "d" if mark == "=" else "i"
                has_title = any(code == "a" for code, _ in parts)
                for part in isbd.cut(value, first if has_title else "a", _SERIES_MARKS):
                    is_divided = ". " in part[1] and context.source.leader[18:19] != " "
                    parts += _with_subseries(*part) if is_divided else (part,)
                if parts and "\x1fv" not in field.text:
                    parts[-1:] = _with_numbering(*parts[-1])
            elif code == "x":
                parts.append(("x", value.removeprefix("ISSN").strip() or value))
            else:
                parts.append((rule.steps[code][0], value))
            mark = isbd.final_mark(text)
    is_traced = field.text[:1] == "1" and not context.tags.isdisjoint(_SERIES_ENTRIES)
    context.add("225", ("2 " if _is_established(context) else "0 ") if is_traced else "1 ", parts)
    for note in notes:
        context.add("308", "  ", [("a", note)])


def _with_numbering(code: str, text: str) -> list[Subfield]:
    """A number after a semicolon, keyed with the title, is the volume's."""
    parts = isbd.cut(text, code, {";": "v"})
    return parts if len(parts) == 2 and _NUMBERING.match(parts[1][1]) else [(code, text)]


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
    return imprint_210.words(context.regular, "a") in context.memo(_established_titles)


def _established_titles(context: Context) -> set[frozenset[str]]:
    return {frozenset(imprint_210.words(entry, "anp")) for entry in context.every("830")}


def traced_series(context: Context, field: Field, rule: CompiledRule) -> None:
    """The obsolete field is both a statement and an entry, so it also gives a 410."""
    rule.apply(context, field)
    entry = [subfield for subfield in field.subfields if subfield[0] in "anpvx"]
    context.convert(Field.of("830", field.indicators, entry))


def unless_repeated(context: Context, field: Field, rule: CompiledRule) -> None:
    """Dropped if another field says the same: 181 for 203, 183 for 283, and 362 for 363."""
    other = {"203": "181", "283": "183", "363": "362"}[field.tag]
    if other in context.tags:
        context.leave_out_field(field, f"{other} says the same")
    elif rule.steps:
        rule.apply(context, field)


def price(context: Context, field: Field, rule: CompiledRule) -> None:
    """The amount, currency, unit and note make the terms of availability."""
    if terms := " ".join(filter(None, map(str.strip, field.values("bcde")))):
        context.add("345", "  ", [("d", terms)])
        context.unmapped += [s for s in field.subfields if s[0] not in "bcde"]


_IMPRINT = "a;a b(& c:b d,c"
_STATEMENT = _IMPRINT + " r:b s:b e;a g:b h,c"
_IMPRINTS = {"to_marc21": imprint_210.to_marc21, "to_unimarc": imprint_210.to_unimarc}

# fmt: off
RULES = (
    both("200", "245", "a;b b[h c.b d=b e:b f/c g;c h.n i.p a ef eg ek es ed ee v.n j,f k_g r.b",
         "Title and statement of responsibility",
         to_marc21=title_statement_200.to_marc21, to_unimarc=title_statement_200.to_unimarc),
    to_marc21("203", "500", "a.a b(a c:a", "Content form and media type in words",
              to_marc21=unless_repeated),
    to_marc21("204", "500", "a.a", "General material designation (obsolete)"),
    to_unimarc("205", "251", "a,a", "Version"),
    both("205", "250", "a,a f/b d=b g;b b,&", "Edition", to_unimarc=edition),
    both("206 0#", "255", "b.a c;b d(c e_d f;e a.a", "Cartographic mathematical data",
         to_marc21=scale_to_marc21, to_unimarc=scale_to_unimarc),
    both("207 #0", "362 0#", "a z.z", "Numbering, formatted", split="a"),
    both("207 #1", "362 1#", "a z.z", "Numbering, in a note", split="a",
         to_marc21=numbering_note),
    both("208", "254", "a.a d=a", "Music format"),
    both("210 ##", "260 ##", _IMPRINT + " e;e f(& g:f h,g", "Publication", **_IMPRINTS),
    to_unimarc("210", "261", "ca cb d ge af", "Imprint of a film (obsolete)"),
    to_unimarc("210", "262", "a cb dc d", "Imprint of a recording (obsolete)",
               to_unimarc=imprint_210.of_a_recording),
    both("211", "263", "a", "Projected date", to_marc21=projected_date, to_unimarc=projected_date),
    both("214 #0", "264 #1", _STATEMENT, "Publication (RDA)", **_IMPRINTS),
    both("214 #1", "264 #0", _STATEMENT, "Production", **_IMPRINTS),
    both("214 #2", "264 #2", _STATEMENT, "Distribution", **_IMPRINTS),
    both("214 #3", "264 #3", _STATEMENT, "Manufacture", **_IMPRINTS),
    both("214 #4", "264 #4", _STATEMENT, "Copyright date", **_IMPRINTS),
    both("215", "300", "a+a c:b d;c e+e b:b f;c &_f &(g", "Physical description",
         to_marc21=extent, to_unimarc=extent_to_unimarc),
    to_unimarc("215", "305", "a c,b dc c,d c,e c,f", "Description of a recording (obsolete)",
               to_unimarc=extent_of_a_recording),
    both("225", "490", "a.a d=a e:& f/& h.& i.& v;v x,x hn ip", "Series statement",
         to_marc21=series_to_marc21, to_unimarc=series_to_unimarc),
    to_unimarc("225 2#", "440 #n", "a hn ip v x", "Series (obsolete)", to_unimarc=traced_series),
    both("230", "256", "a.a &_b", "Computer file characteristics"),
    both("231", "347", "a b c_& d(& ec fd ge hf 2", "Digital file characteristics"),
    both("251", "351", "a;a b;b c;c", "Organization and arrangement"),
    only_unimarc("260", "Numismatic description"),
    to_marc21("283", "338", "a 2", "Carrier type in words", to_marc21=unless_repeated),
    only_marc21("334", "Mode of issuance"),
    only_marc21("335", "Extension plan"),
    only_marc21("342", "Geospatial reference"),
    only_marc21("343", "Planar coordinates"),
    only_marc21("352", "Digital graphic representation"),
    to_unimarc("886", "363", "", "Normalized numbering", to_unimarc=unless_repeated),
    to_unimarc("345", "365", "db dc dd de", "Trade price", to_unimarc=price),
    only_marc21("366", "Trade availability"),
    only_marc21("377", "Associated language"),
    only_marc21("381", "Other characteristics of the work"),
    only_marc21("387", "Representative expression"),
)
# fmt: on
