"""The contents note: UNIMARC 327 and MARC 21 505."""

import re

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_DASH = regex(r"--(?<=\s--)(?:\s+|(?=[^\W\d]))|--(?<=\.--)\s*")
_BARE_DASH = regex(r"(?<=[^\s\d-])--(?=[A-Z]|v\. ?\d)")
"""Between titles only in a note that has no other dashes."""
_LABEL = regex(
    r"[^\s:]+:(?:\s|$)|(?:\w+ )?(?:cont[aeié]|compren|r[eé]unit|sommaire|inhalt|enth|includ|obsah"
    r"|cuprin|содерж|в кн|эчтәлек)[^:]{0,30}:",
    re.IGNORECASE,
)
_ARTICLE = regex(r"The|An?|L[ae]s?|D(?:er|ie|as)")
_LONGEST_JOINED = 3000
_TITLES = "bcdefghi"
_COMPLETENESS = {"0": "1", "1": "0", "2": "2"}
"""The two formats swap `complete` and `incomplete`."""


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Titles are joined by dashes. A structured note is enhanced. A note keeps its own label."""
    subfields = field.subfields
    is_structured = any(code in _TITLES for code, _ in subfields)
    parts: list[Subfield] = []
    for at, (code, text) in enumerate(subfields):
        before = subfields[at - 1][0] if at else "z"
        if code not in rule.steps:
            context.unmapped.append((code, text))
        elif text := text.strip():
            code, mark = rule.steps[code]
            if is_structured:
                code, mark = _enhanced(code, text, before, parts[-1][0] if parts else "")
            _continue(parts, code if is_structured or code == "u" else "a", mark, text)
    kind = _COMPLETENESS.get(field.text[:1], "8")
    has_label = bool(parts) and _LABEL.match(parts[0][1])
    context.add("505", ("8" if has_label else kind) + ("0" if is_structured else " "), parts)


def _enhanced(code: str, text: str, before: str, written: str) -> tuple[str, str]:
    """$z after a title is its author, unless it reads as the number or length of a part."""
    if code == "a" or code == "t":
        return "t", "_" if written == "g" and before == "z" and text else "-"
    if code == "r":
        if written == "t" and text[0] != "(" and not any(map(str.isdigit, text)):
            return "r", "/"
        return "g", "_" if text[0] == "(" else "-"
    return code, "_"


def _continue(parts: list[Subfield], code: str, mark: str, text: str) -> None:
    if parts and code == parts[-1][0] == "a":
        before = parts[-1][1]
        parts[-1] = code, isbd.join(before, "_" if before[-1] == ":" else mark, text)
        return
    if parts:
        last, before = parts[-1]
        mark = "-" if code == "t" and before[0] == "(" else "_" if before[-1] == ":" else mark
        parts[-1] = last, before if mark == "_" else isbd.punctuate(before, mark)
    parts.append((code, text))


def to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Basic notes make one, split at its dashes. An enhanced note gives a structured one."""
    parts: list[Subfield] = []
    for code, text in rule.map_subfields(context, field.subfields):
        if code == "b" and parts and parts[-1][0] == "b" and _ARTICLE.fullmatch(parts[-1][1]):
            text = f"{parts.pop()[1]} {text}"  # an article set apart so that it does not file
        pieces = _DASH.split(text) if code == "a" else [text]
        if len(pieces) == 1 and code == "a":
            pieces = _BARE_DASH.split(text)
        parts += [
            (code, entry)
            for piece in pieces
            if (entry := context.strip(piece.strip()) if code == "a" else piece)
        ]
    is_structured = any(code == "b" for code, _ in parts)
    kind = _COMPLETENESS.get(field.text[:1], " ")
    if parts and not is_structured and _continues(context, field, kind):
        context.fields[-1] = Field.of("327", context.fields[-1].text, parts)
        context.handled = True
        return
    context.add("327", kind + ("1" if is_structured else " "), parts)


def _continues(context: Context, field: Field, kind: str) -> bool:
    """Whether a note joins the one before: 327 repeats only if it is structured, or very long."""
    if not context.fields or field is not context.regular:
        return False
    tag, text = context.fields[-1]
    is_like = tag == "327" and text[1] == " " and kind in (" ", text[0]) and "\x1f6" not in text
    return is_like and len(text) + len(field.text) < _LONGEST_JOINED
