"""The time that a resource is about: 122 and 661 against 045."""

import re

from crosswalks.marc.coded.draft import Draft
from crosswalks.record import Subfield
from crosswalks.text.patterns import regex

_DATE = regex(r"[cd]\d{4}(?:\d\d){0,3}", re.ASCII)
_PERIOD = regex(r"[a-y][-0-9][a-y][-0-9]")
_SINGLE, _SEVERAL, _RANGE = "012"


def _valid(draft: Draft, tag: str, patterns: dict[str, re.Pattern[str]]) -> list[Subfield]:
    found = []
    for code, value in draft.subfields(tag):
        value = value.lower().rstrip("#| ")
        if code in patterns and patterns[code].fullmatch(value):
            found.append((code, value))
        else:
            draft.park(tag)
    return found


def _indicator(draft: Draft, tag: str, dates: int) -> str:
    """045 does not repeat, so it holds a range only if the range is all that there is."""
    has_range = any(field.text.startswith(_RANGE) for field in draft.by_tag.get(tag, ()))
    if has_range and dates == 2:
        return _RANGE
    if has_range and dates > 2:
        draft.park(tag)
    return _SEVERAL if dates > 1 else _SINGLE if dates else " "


def to_marc21(draft: Draft) -> None:
    dates = [("b", value) for _, value in _valid(draft, "122", {"a": _DATE})]
    periods = _valid(draft, "661", {"a": _PERIOD})
    draft.add("045", _indicator(draft, "122", len(dates)) + " ", periods + dates)


def to_unimarc(draft: Draft) -> None:
    subfields = _valid(draft, "045", {"a": _PERIOD, "b": _DATE})
    dates = [("a", value) for code, value in subfields if code == "b"]
    draft.add("122", _indicator(draft, "045", len(dates)) + " ", dates)
    for code, value in subfields:
        if code == "a":
            draft.add("661", "  ", [("a", value)])
