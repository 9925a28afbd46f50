"""The dates of an authority record's entity: 103, 104 and 640 against 046, and the GND's 548."""

import re

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, to_marc21, to_unimarc
from crosswalks.record import Field
from crosswalks.text.patterns import regex

_BIRTH, _DEATH = "12"
_CODED_DATE = regex(r"([- +]?)([\d.?Xx]{4})(\d\d)?(\d\d)?[ #]*(\?)?", re.ASCII)
_EXTENDED_DATE = regex(r"(-?)(\d{4})(?:-?(\d\d)(?:-?(\d\d))?)?([?~])?", re.ASCII)
_GERMAN_DATE = regex(r"(?:(\d\d)\.(\d\d)\.)?(\d{4})", re.ASCII)
_LIFE, _EXACT_LIFE = "datl", "datx"
_WORKS = frozenset({"230", "231", "232", "240", "241", "242"})


def _extended(text: str) -> str:
    """A UNIMARC date in the Extended Date/Time Format, or nothing."""
    found = _CODED_DATE.fullmatch(text.replace("#", " ").rstrip())
    if not found:
        return ""
    year = found[1].strip(" +") + re.sub(r"\D", "X", found[2])
    return "-".join(filter(None, (year, found[3], found[4]))) + (found[5] or "")


def _add_dates(context: Context, texts: list[str]) -> None:
    """The first text is the beginning, and the second the end."""
    codes = "fg" if "200" in context.tags else "qr" if "210" in context.tags else "st"
    if not _WORKS.isdisjoint(context.tags):
        codes = "kl"
    dates = [(c, _extended(text)) for c, text in zip(codes, texts, strict=False) if text.strip()]
    if not all(date for _, date in dates):
        context.unmapped += [
            each for each in context.current.subfields if each not in context.unmapped
        ]
    elif dates:
        context.add("046", "  ", [*dates, ("2", "edtf")])


def main_dates(context: Context, field: Field, rule: CompiledRule) -> None:
    """The second date is in $b, or at the BnF follows the first in $a."""
    context.unmapped += [each for each in field.subfields if each[0] not in "ab"]
    first = field.first("a")
    _add_dates(context, [first[:10], field.first("b") or first[10:]])


def life_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says birth or death. The date goes to 046, and the place to 370."""
    if field.text[:1] not in (_BIRTH, _DEATH):
        return
    is_death = field.text[0] == _DEATH
    context.unmapped += [each for each in field.subfields if each[0] not in "abcdf"]
    _add_dates(context, [""] * is_death + [field.first("f")])
    if place := ", ".join(reversed(field.values("abcd"))):
        context.add("370", "  ", [("b" if is_death else "a", place)])


def places_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The places of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "ab":
            context.add("640", (_BIRTH if code == "a" else _DEATH) + " ", [("d", text.strip())])
        else:
            context.unmapped.append((code, text))


def dates_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The dates of birth and of death get a field each."""
    for code, text in field.subfields:
        if code in "fg" and (found := _EXTENDED_DATE.fullmatch(text.strip())):
            day = found[2] + (found[3] or "  ") + (found[4] or "  ")
            date = (found[1] or " ") + day + ("?" if found[5] else " ")
            context.add("640", (_BIRTH if code == "f" else _DEATH) + " ", [("f", date)])
        elif code != "2":
            context.unmapped.append((code, text))


def is_attribute(field: Field) -> bool:
    """Whether a 548 gives the entity's own dates, as in the GND, and does not refer to a period."""
    return field.tag == "548" and any(code.startswith("dat") for code in field.values("4"))


def attribute_to_unimarc(context: Context, field: Field) -> None:
    """Life dates go to 640, the exact ones if there are any. Other dates become a note."""
    kind, text = field.first("4"), field.first("a").strip()
    ends = text.split("-")
    dates = [_GERMAN_DATE.fullmatch(end) for end in ends]
    is_readable = len(ends) == 2 and all(
        date or not end for date, end in zip(dates, ends, strict=True)
    )
    if kind not in (_LIFE, _EXACT_LIFE) or not is_readable:
        label = field.first("i").rstrip(": ")
        context.add("340", "  ", [("a", f"{label}: {text}" if label else text)])
        return
    context.handled = True
    exact = [each.first("a") for each in context.every("548") if each.first("4") == _EXACT_LIFE]
    for event, date in zip((_BIRTH, _DEATH), dates, strict=True):
        if date and not (kind == _LIFE and any(date[3] in each for each in exact)):
            day = f" {date[3]}{date[2] or ''}{date[1] or ''}".ljust(10)
            context.add("640", event + " ", [("f", day)])


# fmt: off
RULES = (
    to_marc21("103", "046", "af bg", "Dates, in French catalogues", to_marc21=main_dates),
    both("640", "046", "ff fg", "Dates of birth and death",
         to_marc21=life_to_marc21, to_unimarc=dates_to_unimarc),
    to_unimarc("640", "370", "da db", "Places of birth and death", to_unimarc=places_to_unimarc),
    to_marc21("104", "046", "af bg", "Main dates", to_marc21=main_dates),
)
# fmt: on
