"""Solar and lunar Hijri dates, as Iranian catalogues write them, in the Gregorian calendar.

A Hijri year overlaps two Gregorian years; without a month, the earlier one is given.
`convertdate` takes 50 ms to import, so it is loaded only when a lunar date needs it. Its solar
calendar computes the equinox, at 33 ms a date, which would stall the gateway; the 33-year cycle
used instead gives the same days from 1304 to 1419.
"""

import datetime
import re
from typing import Literal, NamedTuple

from crosswalks.text.folding import ascii_digits

Calendar = Literal["solar", "lunar", "imperial", "gregorian"]

SOLAR_OFFSET = 621
FIRST_SOLAR_YEAR = 1304
"""Iran changed from the lunar calendar in this year."""
FIRST_GREGORIAN_YEAR = 1500

_IMPERIAL_YEARS = range(2535, 2538)
"""For three years, 1976 to 1978, Iran counted its solar years from Cyrus."""
_IMPERIAL_OFFSET = -559
_BEYOND_HIJRI = 1600
_SOLAR_EPOCH = datetime.date(622, 3, 21).toordinal()
_MARKS: dict[str, Calendar] = {"ش": "solar", "خ": "solar", "ق": "lunar", "م": "gregorian"}
_INVISIBLE = re.compile("[\u200c-\u200f\u202a-\u202e\u2066-\u2069\u0640]")
_YEAR = re.compile(
    r"(?<![0-9])(?P<digits>[0-9]{3,4}(?![0-9xXu?؟-])|[0-9]{4}(?![0-9])"
    r"|[0-9]{3}(?=-[0-9]{3})|[12][0-9](?:[0-9][xXu?؟-]|[xXu?؟-]{2}))"
    r"[\s?؟\]]*(?:ه(?:جر[یي])?[.\s]*)?"
    r"(?:(?P<mark>ش(?:مس[یي])?|خورش[یي]د[یي]|ق(?:مر[یي])?|م(?:[یي]لاد[یي])?)(?!\w))?"
)
_SUPPLIED_CENTURY = re.compile(r"\[([0-9]{1,2})\]([0-9]{2,3})(?![0-9])")
_SHORT_RANGE = re.compile(r"(?<![0-9])(([0-9]{2})([0-9]{2}) ?[-–] ?)([0-9]{2})(?![0-9xXu?؟/-])")
_MARK_FIRST = re.compile(r"(?<![\w.])(?<![0-9] )([شقم])\.?([0-9]{4})(?![0-9])")
"""Text that was typed in visual order has the mark before its year."""
_RANGE = re.compile(r"[\s.\[\]?؟]*[-–][\s\[]*")


class Year(NamedTuple):
    """A year as it is written."""

    digits: str
    """In ASCII, with `u` for each digit that is unknown."""
    mark: Calendar | None = None
    """The calendar, if the text names one."""

    @property
    def span(self) -> tuple[int, int]:
        """The first and last years that the digits allow."""
        return int(self.digits.replace("u", "0")), int(self.digits.replace("u", "9"))

    @property
    def calendar(self) -> Calendar:
        """The calendar that is named, unless that cannot be, or else the likeliest."""
        first, last = self.span
        if self.mark and first < _BEYOND_HIJRI:
            return self.mark
        return guess(max(first, min(last, FIRST_SOLAR_YEAR)))

    @property
    def gregorian(self) -> tuple[int, int]:
        """The span in Gregorian years."""
        first, last = self.span
        return gregorian_year(first, self.calendar), gregorian_year(last, self.calendar)


def years(text: str) -> list[Year]:
    """The years in a statement such as `۱۳۶۸`, `۱۲۶۰ق`, `2004 = 1383` or `۱۳xx`.

    In a range, a mark after the last year also holds for the first.
    """
    text = _INVISIBLE.sub("", ascii_digits(text)).replace("×", "x")
    text = _SUPPLIED_CENTURY.sub(r"\1\2", text)
    text = _MARK_FIRST.sub(r"\2\1", _SHORT_RANGE.sub(_in_full, text))
    found: list[Year] = []
    end = 0
    for match in _YEAR.finditer(text):
        mark = _MARKS[match["mark"][0]] if match["mark"] else None
        if found and not found[-1].mark and _RANGE.fullmatch(text, end, match.start()):
            found[-1] = Year(found[-1].digits, mark)
        found.append(Year(re.sub("[^0-9]", "u", match["digits"]), mark))
        end = match.end()
    return found


def _in_full(found: re.Match[str]) -> str:
    """`1370-75` ends in 1375, but in `1370-05` the second number is a month."""
    return found[1] + found[2] + found[4] if found[4] > max(found[3], "12") else found[0]


def guess(year: int, today: datetime.date | None = None) -> Calendar:
    """The calendar of a year that has no mark."""
    if year in _IMPERIAL_YEARS:
        return "imperial"
    if year >= FIRST_GREGORIAN_YEAR:
        return "gregorian"
    today = today or datetime.date.today()
    this_year = today.year - SOLAR_OFFSET - ((today.month, today.day) < (3, 20))
    return "solar" if FIRST_SOLAR_YEAR <= year <= this_year else "lunar"


def gregorian_year(year: int, calendar: Calendar) -> int:
    """The Gregorian year in which this year begins."""
    if calendar == "lunar":
        return _lunar_date(year, 1, 1).year
    return year + {"solar": SOLAR_OFFSET, "imperial": _IMPERIAL_OFFSET}.get(calendar, 0)


def gregorian_date(year: int, month: int, day: int, calendar: Calendar) -> datetime.date:
    """The Gregorian day. Raises ValueError for a day that the calendar does not have."""
    if calendar == "gregorian":
        return datetime.date(year, month, day)
    longest = 31 if calendar == "solar" and month <= 6 else 30
    if not (0 < year < _BEYOND_HIJRI and 1 <= month <= 12 and 1 <= day <= longest):
        raise ValueError(f"{year}-{month}-{day} is not a day of the {calendar} Hijri calendar")
    if calendar == "lunar":
        return _lunar_date(year, month, day)
    return _nowruz(year) + datetime.timedelta((month - 1) * 30 + min(month - 1, 6) + day - 1)


def gregorian_digits(digits: str, calendar: Calendar) -> str:
    """Convert YYYY, YYYYMM or YYYYMMDD to as many digits. A month counts from its first day."""
    day = gregorian_date(int(digits[:4]), int(digits[4:6] or 1), int(digits[6:] or 1), calendar)
    return day.isoformat().replace("-", "")[: len(digits)]


def _lunar_date(year: int, month: int, day: int) -> datetime.date:
    """By the tabular calendar, which may be a day or two from the sighting of the moon."""
    from convertdate import islamic

    return datetime.date(*islamic.to_gregorian(year, month, day))


def _nowruz(year: int) -> datetime.date:
    """The first day of a solar year: eight years in 33 are leap years."""
    return datetime.date.fromordinal(_SOLAR_EPOCH + 365 * (year - 1) + (8 * year + 21) // 33)
