"""Coded dates become Gregorian, and each guess is noted. Transcribed dates are never changed."""

import datetime
import re

from crosswalks.marc.coded.dates import entered
from crosswalks.marc.profiles.iran.text import has_persian
from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import MARC21, UNIMARC, Field, Record
from crosswalks.text import hijri
from crosswalks.text.folding import ascii_digits
from crosswalks.text.patterns import regex

_OPEN = "9999"
_NO_YEAR = "    "
_CODED_YEAR = regex(r"(?!0000|9999) ?[0-9]{2,4}[-ux?#_ ]*", re.IGNORECASE)
_DAY = regex(r"(1[34][0-9]{2})[/-]?([0-9]{2})[/-]?([0-9]{2})")
_PERIOD = regex(r"([ef]) *([0-9]{4}(?:[0-9]{2}){0,2}|[0-9]{1,3})((?<=[0-9]{8})[0-9]{2})?[ #]*")
_PROJECTED = regex(r"1[34][0-9]{2}(?:[0-9]{2}){0,2}")
_STILL_OPEN = regex(r"[0-9]{4}[^0-9-]*-[^0-9]*$")
_REST_OF_100 = "|" * 9 + "50      ||"
_PREFERENCE = ("gregorian", "solar", "imperial", "lunar")
_ERAS: dict[str, hijri.Calendar] = {"e": "lunar", "f": "solar"}


def record_dates(edit: Edit) -> None:
    """Convert the dates when the record was entered, changed and issued. They are never lunar."""

    def convert(tag: str, text: str) -> str:
        if not (found := _DAY.match(ascii_digits(text))):
            return text
        try:
            day = hijri.gregorian_digits("".join(found.groups()), "solar")
        except ValueError:
            return text
        edit.note("guessed", tag, f"{found[0]} read as a solar Hijri day: {day}")
        return day + text[found.end() :]

    for field in edit.each("005"):
        edit.replace(field, Field("005", convert("005", field.text)))
    edit.respell(("100",), "a", lambda text: convert("100", text))
    edit.respell(("801",), "c", lambda text: convert("801", text))


def publication_dates(edit: Edit) -> None:
    """100$a/8-16, from its own years or, where it has none, from the imprint."""
    general = next(iter(edit.each("100")), None)
    text = general.first("a") if general else ""
    statements = [v for field in edit.each("210", "214") for v in field.values("dh")]
    if _CODED_YEAR.fullmatch(text[9:13]):
        stated = [year for statement in statements for year in hijri.years(statement)]
        dates = _converted(edit, "100", text[8:17].ljust(9), stated)
    elif coded := next(filter(None, [_from_imprint(edit, each) for each in statements]), ""):
        dates = coded
    else:
        return
    if general is None or not text:
        day = entered("", Record(edit.leader, edit.each("005"), UNIMARC))
        edit.fields = [field for field in edit.fields if field is not general]
        edit.add(Field.of("100", "  ", [("a", day + dates + _REST_OF_100)]))
    elif dates != text[8:17]:
        edit.respell(("100",), "a", lambda old: old[:8].ljust(8) + dates + old[17:])


def code_missing_dates(edit: Edit) -> None:
    """MARC 21 that codes no year may still have a Hijri one in a Persian imprint."""
    uncoded = any(not field.first("a")[9:13].strip() for field in edit.each("100"))
    if edit.source.flavour == MARC21 and uncoded and has_persian(edit.source.first("245", "a")):
        publication_dates(edit)


def _from_imprint(edit: Edit, statement: str) -> str:
    """Of `2004 = 1383`, the side that needs the least guessing is taken."""
    sides = [(years, side) for side in statement.split("=") if (years := hijri.years(side))]
    if not sides:
        return ""
    years, side = min(sides, key=lambda each: _uncertainty(each[0][0]))
    first, second = years[0].digits.zfill(4), _NO_YEAR
    if len(years) > 1 and re.search("[-–]|تا", side):
        second = years[1].digits.zfill(4)
    elif _STILL_OPEN.search(ascii_digits(side)):
        second = _OPEN
    if edit.leader[7] in "si":
        kind = {_OPEN: "a", _NO_YEAR: "c"}.get(second, "b")
    else:
        kind = "d" if second == _NO_YEAR else "g"
    return _converted(edit, "210", kind + first + second, years)


def _uncertainty(year: hijri.Year) -> tuple[int, bool]:
    return _PREFERENCE.index(year.calendar), not year.mark


def _converted(edit: Edit, tag: str, dates: str, stated: list[hijri.Year]) -> str:
    kind, first, second = dates[0], dates[1:5], dates[5:9]
    if kind == "j":
        return _detailed(edit, dates, stated)
    start, end = _span(edit, tag, first, stated), _span(edit, tag, second, stated)
    if start and start[0] != start[1] and kind in "df" and not second.strip():
        return f"f{start[0]:04}{start[1]:04}"
    if kind == "f" and start and end:
        return f"f{start[0]:04}{end[1]:04}"
    return (
        kind + (_known_digits(start) if start else first) + (_known_digits(end) if end else second)
    )


def _detailed(edit: Edit, dates: str, stated: list[hijri.Year]) -> str:
    """The second date of this type is the month and day."""
    year = _read(dates[1:5], stated)
    if not (span := _span(edit, "100", dates[1:5], stated)) or year is None:
        return dates
    try:
        return "j" + hijri.gregorian_digits(dates[1:].strip(), year.calendar).ljust(8)
    except ValueError:
        return "d" + _known_digits(span) + _NO_YEAR


def _read(coded: str, stated: list[hijri.Year]) -> hijri.Year | None:
    """A coded year has no mark, but the same year in the imprint may have."""
    if not _CODED_YEAR.fullmatch(coded):
        return None
    digits = re.sub("[^0-9]", "u", coded.lstrip(" 0")).lstrip("u")
    marks = [year.mark for year in stated if year.digits == digits and year.mark]
    if not marks and any(year.mark and str(year.gregorian[0]) == digits for year in stated):
        marks = ["gregorian"]
    return hijri.Year(digits, marks[0] if marks else None) if len(digits) >= 3 else None


def _span(edit: Edit, tag: str, coded: str, stated: list[hijri.Year]) -> tuple[int, int] | None:
    """The Gregorian years of a coded Hijri year; nothing for any other."""
    year = _read(coded, stated)
    if year is None or year.calendar == "gregorian" or _is_incunable(edit, year):
        return None
    first, last = year.gregorian
    for other in stated:
        if other.calendar == "gregorian" and first == last and other.span[0] - first in (0, 1):
            edit.note("repaired", tag, f"{year.digits} coded as {other.digits}, as in the imprint")
            return other.span
    reading = "is" if year.mark else "has no mark and is read as"
    result = f"{first}, the earlier of two years" if first == last else f"{first} to {last}"
    calendar = year.calendar if year.calendar == "imperial" else f"{year.calendar} Hijri"
    edit.note("guessed", tag, f"{year.digits} {reading} {calendar}: {result}")
    return first, last


def _is_incunable(edit: Edit, year: hijri.Year) -> bool:
    """Whether a year such as 1480 is Gregorian: as a Hijri year it would be in the future."""
    in_future = year.gregorian[0] > datetime.date.today().year
    return in_future and not year.mark and not has_persian(edit.source.first("200", "a"))


def _known_digits(span: tuple[int, int]) -> str:
    first, last = f"{span[0]:04}", f"{span[1]:04}"
    known = 4 if first == last else 3 if first[:3] == last[:3] else 2
    return first[:known].ljust(4)


def projected_date(edit: Edit) -> None:
    """211 is meant to lie in the future, so it is always read as solar."""

    def convert(text: str) -> str:
        if not (found := _PROJECTED.match(text)):
            return text
        try:
            digits = hijri.gregorian_digits(found[0], "solar")
        except ValueError:
            digits = hijri.gregorian_digits(found[0][:4], "solar")
        edit.note("guessed", "211", f"{found[0]} read as solar Hijri: {digits}")
        return digits.ljust(8)

    edit.respell(("211",), "a", convert)


def read_eras(edit: Edit) -> None:
    """122$a/0 is `a` for BC where UNIMARC has `c`, and `e` or `f` for a Hijri calendar."""

    def convert(text: str) -> str:
        if not (found := _PERIOD.fullmatch(text)):
            return "c" + text[1:] if text.startswith("a") else text
        calendar = _ERAS[found[1]]
        try:
            digits = hijri.gregorian_digits(found[2].zfill(4), calendar)
        except ValueError:
            return text
        edit.note("guessed", "122", f"{found[2]} is {calendar} Hijri: {digits} at the earliest")
        return "d" + digits + (found[3] or "")

    edit.respell(("122",), "a", convert)


def write_eras(edit: Edit) -> None:
    edit.respell(("122",), "a", lambda text: "a" + text[1:] if text.startswith("c") else text)
