"""Coded dates: when a record was entered, and when its resource was published."""

import re
import time

from crosswalks.marc.coded.positions import Codes
from crosswalks.record import Record
from crosswalks.text.folding import ascii_digits
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

TYPES = Codes("a=c b=d c=u d=s e=r f=q g=m h=t i=p j=e u=n k>s l>i g<i g<k u<b")
"""100$a/8 and 008/06."""

OPEN = "9999"
_UNKNOWN = "uuuu"
_NONE = "    "
_PARTLY_KNOWN = regex(r"\d{1,4}[-u?x.#_ |]*", re.ASCII | re.IGNORECASE)
_DAY = regex(r"(?:19|20)\d\d(?:0[1-9]|1[012])(?:0[1-9]|[12]\d|3[01])", re.ASCII)
_MONTH_AND_DAY = regex(r"(?:0[1-9]|1[012]|uu)(?:[0-2]\d|3[01]|uu)", re.ASCII)
_YEAR_IN_TEXT = regex(r"(?<!\d)(?:1[5-9]|20)\d\d(?!\d)")
_ESTIMATED_SPAN = regex(
    r"\[[^\]\d]*\d{4}\?? ?- ?\d{4}\??\]|\b(?:between|entre|zwischen|tra|между) \d{4}", re.IGNORECASE
)
"""Two years in one pair of brackets, or after "between", are the limits of one unknown year."""


def entered(stated: str, record: Record) -> str:
    """YYYYMMDD from six or eight digits; failing that from 801 or 005, failing that today."""
    if len(stated) == 6:
        stated = ("19" if stated[:2] > time.strftime("%y") else "20") + stated
    if _DAY.fullmatch(stated):
        return stated
    changed = _DAY.match(record.first("801", "c")) or _DAY.match(record.control("005"))
    return changed[0] if changed else time.strftime("%Y%m%d")


def _year(text: str) -> str:
    """Four characters with `u` for each unknown digit, or nothing."""
    text = ascii_digits(text)
    if text == "0000" or not _PARTLY_KNOWN.fullmatch(text):
        return ""
    return re.sub(r"\D", "u", text).ljust(4, "u")


def _first_year(text: str) -> str:
    """Unlike the second date, the first is always a year: a misplaced `9###` is none."""
    return _year(text) if ascii_digits(text) < "3" else ""


def _plain_type(first: str, second: str, continuing: bool) -> str:
    """The MARC 21 type that two dates imply by themselves."""
    if continuing:
        return "c" if second == OPEN else "d" if second else "u"
    if not first:
        return "n"
    return "m" if second and second != first else "s"


def _for_level(kind: str, first: str, second: str, level: str) -> str:
    """A type of date that suits Leader/07, since `c`, `d` and `u` are for continuing resources."""
    is_continuing = level in "bis"
    if kind == "n" or (kind in "cdu" and level == "m") or (kind in "smq" and is_continuing):
        is_span = kind not in "sq" and second != _UNKNOWN
        return _plain_type(first, second if is_span else "", is_continuing)
    return kind


def _marc21(kind: str, first: str, second: str) -> str:
    """Give each type of date the pair that MARC 21 expects of it."""
    if kind in "sq" and not first and not (kind == "q" and second):
        kind = "n"
    if kind == "e" and second and not _MONTH_AND_DAY.fullmatch(second):
        kind = _plain_type(first, second, continuing=False)  # the second date is a year
    second = {"s": _NONE, "c": OPEN, "u": _UNKNOWN, "n": _UNKNOWN}.get(kind, second)
    if kind == "d" and second == OPEN:
        second = _UNKNOWN
    if kind == "e":
        second = second.replace("uu", "  ") or _NONE
    return kind + (first or _UNKNOWN) + (second or _UNKNOWN)


@memoized
def to_marc21(text: str) -> str:
    """008/06-14 from 100$a/8-16. `text` is those nine characters and the new Leader/07."""
    first, second = _first_year(text[1:5]), _year(text[5:9])
    kind = _for_level(TYPES.to_marc21.get(text[0], "n"), first, second, text[9])
    if kind == "m" and text[9] in "cd":
        kind = "i"
    elif kind == "c" and second and second != OPEN:
        kind = "d"
    return _marc21(kind, first, second)


@memoized
def to_unimarc(text: str) -> str:
    """100$a/8-16 from 008/06-14. `text` is those nine characters and the source's Leader/07."""
    first, second = _first_year(text[1:5]), _year(text[5:9])
    if text[0] == "b":
        return "u" + _NONE * 2
    kind = text[0] if text[0] in TYPES.to_unimarc else "n"
    if kind == "c" and text[9] == "m" and second.isdigit() and second <= first:
        kind = "t"  # `c` was once the code for a copyright date
    if kind == "t" and second == first:
        kind = "s"  # UNIMARC gives a copyright date only where it differs
    text = _marc21(_for_level(kind, first, second, text[9]), first, second)
    kind, first, second = text[0], text[1:5], text[5:]
    if kind == "s" and "u" in first:  # UNIMARC gives an uncertain year as a range
        kind, second = "q", first
    if kind == "q" and _UNKNOWN not in (first, second):
        first, second = first.replace("u", "0"), second.replace("u", "9")
    return TYPES.to_unimarc[kind] + (first + second).replace("u", " ")


def from_imprint(statement: str, continuing: bool) -> str:
    """008/06-14 from a transcribed date, or nothing if it has no Gregorian year."""
    statement = ascii_digits(statement)
    years = _YEAR_IN_TEXT.findall(statement)
    if not years:
        return ""
    if not continuing and len(years) == 2 and _ESTIMATED_SPAN.search(statement):
        return _marc21("q", *sorted(years))
    after = statement.partition(years[0])[2].lstrip("]?) ")
    second = ""
    if after.startswith("-"):
        second = years[1] if len(years) > 1 else "" if after[1:2].isdigit() else OPEN
    return _marc21(_plain_type(years[0], second, continuing), years[0], second)
