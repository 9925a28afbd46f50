"""The title statement: UNIMARC 200 and MARC 21 245.

UNIMARC has a subfield for each part. MARC 21 has only one $b and one $c, and tells the parts inside
them by punctuation. So the parts are joined in one direction, and split at the marks in the other:

    UNIMARC  200 1#$aPoems$ea selection$fby Hafiz$gtranslated by G. Bell
    MARC 21  245 00$aPoems :$ba selection /$cby Hafiz ; translated by G. Bell.
"""

import re

from crosswalks.marc.engine.compiled_rule import CompiledRule, non_filing
from crosswalks.marc.engine.context import Context
from crosswalks.record import MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling
from crosswalks.text.abbreviations import is_abbreviation
from crosswalks.text.patterns import regex

_MAIN_ENTRIES = frozenset({"100", "110", "111", "130"})
_GENERIC = regex(
    r"\W*(?:\S+ )?(?:annua|bulletin|bolet|bollett|catalog|collected|complete|concert|correspond"
    r"|duo|gedichte|jahres|lettres|letters|lieder|m[eé]lodies|oeuvres|œuvres|oper[ae]|obras"
    r"|pi[eè]ces|plays|po[eéè][ms]|proceedings|quart|quatuor|quintet|rapport|report|selected"
    r"|s[iy][mn](?:f|ph)on|solos|sonat|songs|suite|th[eé][aâ]tre|trio|werke|works"
    r"|избран|отч[её]т|собрание|сочинен|стих|труды)",
    re.IGNORECASE,
)
"""How the titles begin that name a form of work, and so do not tell one item from another."""
_SLASH = regex(f"[{isbd.SPACES}]/[{isbd.SPACES}]")
_EQUALS = regex(f"[{isbd.SPACES}]=[{isbd.SPACES}]")
_SECOND_WORK = regex(f"[{isbd.SPACES}][;؛][{isbd.SPACES}]?\x1fb")
_ALTERNATIVE = regex(r"(?:or|ou|oder|o|ovvero|или)\b", re.IGNORECASE)
_PART_LAST = regex("[fg]+h[hi]*")
_LOWER_CASE_WORD = regex(r"[a-z](?![a-z]{0,2}[-'])")
_UNTITLED = "[Untitled]"
_SENTENCE_END = regex(r"[.?!]\]? +(?=\S)")
_FALLBACK_TITLES = {
    MARC21: ("200", "500", "510", "517", "530", "540", "541", "501", "503"),
    "unimarc": ("245", "240", "130", "246", "222", "242", "740", "730"),
}


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Whatever follows the first statement of responsibility stays in $c."""
    title: list[Subfield] = []
    media = []
    previous = begun = ""
    subfields = field.subfields
    if "\x1fv" in field.text or "\x1fh" in field.text:
        subfields = _with_volume_in_title(subfields)
    for subfield in subfields:
        source, text = subfield[0], subfield[1].strip(isbd.BLANKS)
        if not text:
            continue
        if source not in rule.steps:
            context.unmapped.append(subfield)
        elif source == "b":
            media.append(isbd.strip_punctuation(text).replace("[", "").replace("]", ""))
        elif not title:
            title.append(("a", text))
        else:
            code, mark = rule.steps[source]
            if source == "f" and previous in ("f", "g"):
                mark = ";"
            elif source == "a" and "c" in begun:
                mark = "."
            elif source == "i" and previous == "h":
                mark = ","
            mark, text = isbd.own_mark(text, "=" if title[-1][1][-1] == "=" else mark)
            if code == "b" and source != "c" and mark in ",." and "b" not in begun:
                mark = ":"
            _extend(title, "" if code in begun or "c" in begun else code, mark, text)
            begun += code if code in "bcfg" else ""
        previous = source if source != "b" else previous
    if title and "245" in context.written:
        _add_variant(context, title, media)
    elif title:
        _insert_medium(title, media)
        traced = "0" if _is_insignificant(context) else "1"
        context.add("245", traced + non_filing(context, title[0][1]), title)


def _with_volume_in_title(subfields: list[Subfield]) -> list[Subfield]:
    """A volume's number belongs before the statements of responsibility.

    So does a part that ends the field, unless it has statements of its own or follows other works.
    """
    at = next((at for at, (code, _) in enumerate(subfields) if code in "fg"), len(subfields))
    rest = subfields[at:]
    moved = "vhi" if _PART_LAST.fullmatch("".join(code for code, _ in rest)) else "v"
    return subfields[:at] + sorted(rest, key=lambda subfield: subfield[0] not in moved)


def _add_variant(context: Context, title: list[Subfield], media: list[str]) -> None:
    """A second 200 with no link to the first is a variant title, and is parked beside it."""
    parts = [(code, text) for code, text in title if code in "abnp"]
    parts[-1] = parts[-1][0], isbd.strip_punctuation(parts[-1][1])
    context.add("246", "3 ", parts)
    if context.handled and (media or len(parts) < len(title)):
        context.unmapped = []
        context.park(context.current, "246 holds only the title of a second 200")


def _is_insignificant(context: Context) -> bool:
    """Whether 200 says that its title is no access point, and the title bears that out.

    Some agencies say so of every title that has an author, however distinctive it is.
    """
    field = context.every("200")[0] if "200" in context.tags else context.current
    if field.text[:1] != "0":
        return False
    title = nonfiling.strip(field.first("a")).strip()
    return " " not in title or bool(_GENERIC.match(title))


def _extend(title: list[Subfield], code: str, mark: str, text: str) -> None:
    last, before = title[-1]
    if code == "c":
        mark = "/"
    if code:
        title[-1] = last, isbd.punctuate(before, mark)
        title.append((code, text))
    else:
        title[-1] = last, isbd.join(before, mark, text)


def _insert_medium(title: list[Subfield], media: list[str]) -> None:
    """$h follows the title proper, and takes over the mark that ended it."""
    if not media:
        return
    at = next((at for at, (code, _) in enumerate(title) if code in "bc"), len(title))
    code, text = title[at - 1]
    proper = text.rstrip(" :;/=؛") if at < len(title) else text
    title[at - 1 : at] = [(code, proper), ("h", f"[{', '.join(media)}]{text[len(proper) :]}")]


def to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """$a, $b and $c are split at their marks into $a, $c, $d, $e, $f and $g."""
    title: list[Subfield] = []
    names: list[Subfield] = []
    mark = ""
    for subfield in field.subfields:
        source, text = subfield[0], subfield[1].strip()
        if source not in rule.steps:
            context.unmapped.append(subfield)
            continue
        if text and title:
            mark, text = isbd.own_mark(text, mark)
        if value := context.strip(text):
            if source == "h":
                medium, *rest = _medium(value) or [("b", "")]
                at = next((at for at, part in enumerate(title) if part[0] in "fg"), None)
                title.insert(len(title) if at is None else 1, medium)
                title += rest
            elif not title or title[0][0] != "a":
                proper, names = _title_proper(value, "\x1fc" in field.text)
                title[:0] = proper
            elif source in "ab" and (mark != "/" or "\x1fc" in field.text):
                title += _remainder(value, mark, field.text)
            elif source in "abc":
                title += _responsibility(value)
            else:
                title.append((rule.steps[source][0], value))
        mark = isbd.final_mark(text)
    if title and title[0][0] == "a":
        title[0] = "a", nonfiling.mark(title[0][1], _skipped(field))
        is_access_point = field.text[:1] != "0" or context.tags.isdisjoint(_MAIN_ENTRIES)
        context.add("200", "1 " if is_access_point else "0 ", title + names)


def _skipped(field: Field) -> str:
    """The non-filing indicator, less the spaces before the title that it may have counted."""
    count = field.text[1:2]
    if count in "23456789" and count and (title := field.first("a")).startswith(" "):
        is_counted = not title.lstrip()[int(count) - 1 : int(count)].isspace()
        return str(int(count) - 1) if is_counted else count
    return count or "0"


def _title_proper(text: str, has_responsibility: bool) -> tuple[list[Subfield], list[Subfield]]:
    """The titles in $a, and any statement of responsibility that was keyed there."""
    is_whole = has_responsibility or text[0] == "["
    title, *names = (text,) if is_whole else _SLASH.split(text, 1)
    parts = isbd.cut(title, "a", {";": "a", "=": "d", ":": "e"})
    if len(parts) > 1:
        parts = _with_works_only(parts)
    if not parts or parts[0][0] != "a":
        return [("a", text)], []
    return parts, _responsibility(names[0]) if names else []


def _with_works_only(parts: list[Subfield]) -> list[Subfield]:
    """Undo a cut before an alternative title, in an equation, or at a subtitle's semicolon."""
    kept = parts[:1]
    for code, text in parts[1:]:
        if code == "a" and (kept[-1][0] == "e" or _ALTERNATIVE.match(text)):
            kept[-1] = kept[-1][0], f"{kept[-1][1]} ; {text}"
        elif code == "d" and _is_equation(kept[-1][1], text):
            kept[-1] = kept[-1][0], f"{kept[-1][1]} = {text}"
        else:
            kept.append((code, text))
    return kept


def _is_equation(left: str, right: str) -> bool:
    """As in "Silence = death". A parallel title has a capital, or an article such as "al-"."""
    return " + " in left or bool(_LOWER_CASE_WORD.match(right))


def _medium(text: str) -> list[Subfield]:
    """The general material designation, and any title that was typed after it."""
    medium, bracket, rest = text.partition("]")
    if "[" in medium[1:]:  # words were typed before the bracket
        medium += bracket
    code = {";": "a", "=": "d", "/": "f"}.get(rest.lstrip()[:1], "e")
    parts = (
        ("b", medium.removeprefix("[") if bracket else isbd.unenclose(text)),
        (code, rest.strip(" :;/=.,")),
    )
    return [part for part in parts if part[1]]


def _remainder(text: str, mark: str, whole: str) -> list[Subfield]:
    """Before ISBD a semicolon with no space before it brought a subtitle, not a second work."""
    if mark == ";" and _SECOND_WORK.search(whole) and not _ALTERNATIVE.match(text):
        return isbd.cut(text, "a", {":": "e", "=": "d", ";": "a"})
    return isbd.cut(text, "d" if mark == "=" else "e", {":": "e", "=": "d"})


def _responsibility(text: str) -> list[Subfield]:
    """A further slash means that a parallel title or another work came before it."""
    first, *others = _SLASH.split(text)
    parts = isbd.cut(first, "f", {";": "g"}, loosely=True)
    for statement in others:
        code, before = parts.pop()
        names, title = _title_after(before)
        if not title:
            rejoined = isbd.cut(f"{before} / {statement}", code, {";": "g"}, loosely=True)
            parts += rejoined
            continue
        parts += [(code, names), *title, *isbd.cut(statement, "f", {";": "g"}, loosely=True)]
    return parts


def _title_after(text: str) -> tuple[str, list[Subfield]]:
    names, *parallel = _EQUALS.split(text, 1)
    if parallel and names.strip() and parallel[0].strip():
        return names, isbd.cut(parallel[0], "d", {":": "e"})
    for found in _SENTENCE_END.finditer(text, 1):
        if not is_abbreviation(text[: found.start()]):
            names = isbd.strip_punctuation(text[: found.end()].rstrip())
            return names, isbd.cut(text[found.end() :], "c", {":": "e", "=": "d"})
    return text, []


def finish(context: Context) -> None:
    """Supply a title if there is none."""
    tag = "245" if context.to == MARC21 else "200"
    if tag not in context.written:
        fallbacks = (context.source.first(each, "a") for each in _FALLBACK_TITLES[context.to])
        title = next(
            filter(None, (isbd.strip_punctuation(text.strip()) for text in fallbacks)), _UNTITLED
        )
        context.add(tag, "10" if context.to == MARC21 else "1 ", [("a", title)])
        context.note(
            "repaired",
            _FALLBACK_TITLES[context.to][0],
            f"no title proper, so {title!r} stands for it",
        )
