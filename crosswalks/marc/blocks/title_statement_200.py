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

_MAIN_ENTRIES = frozenset({"100", "110", "111", "130"})
_MAIN_NAMES = frozenset({"700", "710", "720"})
_UNTITLED = "[Untitled]"
_SENTENCE_END = re.compile(r"[.?!]\]? +(?=\S)")
_FALLBACK_TITLES = {
    MARC21: ("200", "500", "510", "517", "530", "540", "541", "501", "503"),
    "unimarc": ("245", "240", "130", "246", "222", "242", "740", "730"),
}


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Whatever follows the first statement of responsibility stays in $c."""
    title: list[Subfield] = []
    media = []
    previous = begun = ""
    for subfield in field.subfields:
        source, text = subfield[0], subfield[1].strip()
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
            if code == "b" and mark == "," and "b" not in begun:
                mark = ":"
            _extend(title, "" if code in begun or "c" in begun else code, mark, text)
            begun += code if code in "bc" else ""
        previous = source if source != "b" else previous
    if title:
        _insert_medium(title, media)
        context.add("245", _traced(context) + non_filing(context, title[0][1]), title)


def _traced(context: Context) -> str:
    """245's first indicator, guessed from the source's tags. `finish` corrects it."""
    return "0" if context.tags.isdisjoint(_MAIN_NAMES) else "1"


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
    """$b and $c are split at their marks into $a, $c, $d, $e, $f and $g."""
    title: list[Subfield] = []
    mark = ""
    for subfield in field.subfields:
        source, text = subfield[0], subfield[1].strip()
        if source not in rule.steps:
            context.unmapped.append(subfield)
            continue
        if text and title:
            mark, text = isbd.own_mark(text, mark)
        if value := isbd.strip_punctuation(text):
            if source == "h":
                title += _medium(value)
            elif not title or title[0][0] != "a":
                title.insert(0, ("a", value))
            elif source in "ab":
                title += _remainder(value, mark, spaced=field.text)
            elif source == "c":
                title += _responsibility(value)
            else:
                title.append((rule.steps[source][0], value))
        mark = isbd.final_mark(text)
    if title and title[0][0] == "a":
        title[0] = "a", nonfiling.mark(title[0][1], field.text[1:2] or "0")
        is_access_point = field.text[:1] != "0" or context.tags.isdisjoint(_MAIN_ENTRIES)
        context.add("200", "1 " if is_access_point else "0 ", title)


def _medium(text: str) -> list[Subfield]:
    """The general material designation, and any title that was typed after it."""
    medium, bracket, rest = text.partition("]")
    code = {";": "a", "=": "d", "/": "f"}.get(rest.lstrip()[:1], "e")
    parts = ("b", medium.removeprefix("[") if bracket else text), (code, rest.strip(" :;/=.,"))
    return [part for part in parts if part[1]]


def _remainder(text: str, mark: str, spaced: str) -> list[Subfield]:
    """Before ISBD a semicolon with no space before it brought a subtitle, not a second work."""
    if mark == ";" and (" ;\x1fb" in spaced or " ؛\x1fb" in spaced):
        return isbd.cut(text, "a", {":": "e", "=": "d", ";": "a"})
    return isbd.cut(text, "d" if mark == "=" else "e", {":": "e", "=": "d"})


def _responsibility(text: str) -> list[Subfield]:
    """A further slash means that a parallel title or another work came before it."""
    first, *others = text.split(" / ")
    parts = isbd.cut(first, "f", {";": "g"})
    for statement in others:
        code, before = parts.pop()
        names, title = _title_after(before)
        if not title:
            rejoined = isbd.cut(f"{before} / {statement}", code, {";": "g"})
            parts += rejoined
            continue
        parts += [(code, names), *title, *isbd.cut(statement, "f", {";": "g"})]
    return parts


def _title_after(text: str) -> tuple[str, list[Subfield]]:
    names, equals, title = text.partition(" = ")
    if equals and names.strip() and title.strip():
        return names, isbd.cut(title, "d", {":": "e"})
    for found in _SENTENCE_END.finditer(text, 1):
        if not is_abbreviation(text[: found.start()]):
            names = isbd.strip_punctuation(text[: found.end()].rstrip())
            return names, isbd.cut(text[found.end() :], "c", {":": "e", "=": "d"})
    return text, []


def finish(context: Context) -> None:
    """Supply a title if there is none, and say in 245 whether the title is the main entry."""
    tag = "245" if context.to == MARC21 else "200"
    if tag not in context.written:
        fallbacks = (context.source.first(each, "a") for each in _FALLBACK_TITLES[context.to])
        title = next(
            filter(None, (isbd.strip_punctuation(text.strip()) for text in fallbacks)), _UNTITLED
        )
        context.add(tag, _traced(context) + "0" if context.to == MARC21 else "1 ", [("a", title)])
        context.note(
            "repaired",
            _FALLBACK_TITLES[context.to][0],
            f"no title proper, so {title!r} stands for it",
        )
    first = "0" if context.written.isdisjoint(_MAIN_ENTRIES) else "1"
    if context.to == MARC21 and first != _traced(context):
        for at, (written, text) in enumerate(context.fields):
            if written == "245" or (written == "880" and text.startswith("6245", 3)):
                context.fields[at] = Field(written, first + text[1:])
