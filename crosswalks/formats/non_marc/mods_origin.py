"""MODS's originInfo, as MARC 21's imprint, edition, frequency, dates and their codes."""

import re
from typing import TYPE_CHECKING

from crosswalks.formats.non_marc.draft import Draft, children, content, kind, years_in

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_LEVELS = {
    **dict.fromkeys(("monographic", "single unit", "multipart monograph"), "m"),
    **dict.fromkeys(("continuing", "serial"), "s"),
    "integrating resource": "i",
}
_EVENTS = {"produc": "0", "public": "1", "publis": "1", "distri": "2", "manufa": "3"}
"""The second indicator of 264, by the start of the word in `eventType` or `displayLabel`."""
_SPECIAL_DATES = {"datemodified": ("j", "j"), "datecreated": ("k", "l"), "datevalid": ("m", "n")}
"""The subfields of 046 for a start and for an end."""
_QUALIFIED = {"questionable": "[{}?]", "inferred": "[{}]", "approximate": "[approximately {}]"}
_MARC_YEAR = re.compile("[0-9u]{4}")


def add(draft: Draft, mods: "Element") -> None:
    origins = children(mods, "origininfo")
    for origin in origins:
        for issuance in children(origin, "issuance"):
            if content(issuance).lower() in _LEVELS and draft.level == "m":
                draft.level = _LEVELS[draft.text(issuance).lower()]
        for edition in draft.texts(origin, "edition"):
            draft.add("250", "  ", ("a", edition))
        for frequency in draft.texts(origin, "frequency"):
            draft.add("310", "  ", ("a", frequency))
    has_written_date = any(
        kind(date, "encoding") != "marc"
        for each in origins
        for date in children(each, "dateissued")
    )
    for origin in origins:
        _add_imprint(draft, origin, has_written_date)
        _add_other_dates(draft, origin)
    for name in ("dateissued", "datecreated", "copyrightdate"):
        _code_dates(draft, [date for origin in origins for date in children(origin, name)])


def _add_imprint(draft: Draft, origin: "Element", has_written_date: bool) -> None:
    event = _EVENTS.get(kind(origin, "eventType")[:6] or kind(origin, "displayLabel")[:6])
    agents = [
        each for agent in children(origin, "agent") for each in draft.texts(agent, "namepart")
    ]
    dates = children(origin, "dateissued")
    if has_written_date:
        dates = [date for date in dates if kind(date, "encoding") != "marc"]
    if event and not dates:
        dates = children(origin, "dateother")
    if not children(origin, "dateissued") and not dates:
        dates = children(origin, "datecreated")
    draft.add(
        *(("264", f" {event}") if event else ("260", "  ")),
        *[("a", place) for place in _places(draft, origin)],
        *[("b", name) for name in draft.texts(origin, "publisher") + agents],
        ("c", ", ".join(draft.texts(origin, "displaydate")) or _written(draft, dates)),
    )


def _places(draft: Draft, origin: "Element") -> list[str]:
    """The names of places. Their codes go to 008 and 044."""
    names = []
    for place in children(origin, "place"):
        for term in children(place, "placeterm") or [place]:
            authority = kind(term, "authority")
            if kind(term) != "code":
                names.append(draft.text(term))
            elif authority == "marccountry" and re.fullmatch("[a-z]{2,3}", content(term)):
                if not draft.code(15, f"{draft.text(term):3}"):
                    draft.add("044", "  ", ("a", content(term)))
            elif authority.startswith("iso3166"):
                draft.add("044", "  ", ("c", draft.text(term)))
    return names


def _written(draft: Draft, dates: list["Element"]) -> str:
    """The dates as a cataloguer writes them: `1901-1905`, `[1880?]`."""
    parts: list[str] = []
    for date in dates:
        text, point = draft.text(date), kind(date, "point")
        if point == "end":
            start = parts.pop() if parts and parts[-1].endswith("-") else "-"
            parts.append(start + ("" if text in ("9999", "uuuu") else text))
        elif text:
            if "[" not in text and "?" not in text:
                text = _QUALIFIED.get(kind(date, "qualifier"), "{}").format(text)
            parts.append(text + "-" * (point == "start"))
    return ", ".join(dict.fromkeys(parts))


def _add_other_dates(draft: Draft, origin: "Element") -> None:
    for name, (start, end) in _SPECIAL_DATES.items():
        dates = children(origin, name)
        coded = {end if kind(date, "point") == "end" else start: date for date in reversed(dates)}
        draft.add("046", "  ", *[(code, draft.text(coded[code])) for code in sorted(coded)])
    for date in draft.texts(origin, "copyrightdate"):
        draft.add("264", " 4", ("c", f"©{date}" if date[0].isdigit() else date))
    if captured := _written(draft, children(origin, "datecaptured")):
        draft.add("518", "  ", ("o", "Captured"), ("d", captured))


def _code_dates(draft: Draft, dates: list["Element"]) -> None:
    """Set 008/06-14, unless an earlier kind of date has. Dates in MARC's own form come first."""
    dates = [each for each in dates if kind(each, "encoding") == "marc"] or dates
    starts = [each for each in dates if kind(each, "point") != "end" and _year(each)]
    ends = [each for each in dates if kind(each, "point") == "end" and _year(each)]
    if not starts or draft.fixed[6] != "|":
        return
    first, last = _year(starts[0]), _year(ends[0]) if ends else ""
    if draft.level in "si":
        last = last or "uuuu"
        draft.dates({"9999": "c", "uuuu": "u"}.get(last, "d"), first, last)
    elif not last:
        draft.dates("s", first)
    elif kind(starts[0], "qualifier") in ("questionable", "approximate"):
        draft.dates("q", first, last)
    else:
        draft.dates("i" if draft.level == "c" else "m", first, last)
    for date in starts[:1] + ends[:1]:
        draft.text(date)


def _year(date: "Element") -> str:
    text = content(date)
    if kind(date, "calendar") not in ("", "gregorian"):
        return ""
    return text if _MARC_YEAR.fullmatch(text) else next(iter(years_in(text)), "")
