"""Lines of CSV (RFC 4180) whose cells a spreadsheet takes as the text that they are.

Quotes do not stop Excel from running `=1+1`, from reading `007` as 7, or `9/11` as a date. An
apostrophe before the text does.
"""

import re
from collections.abc import Iterable

_FORMULA_START = "=+\\-@＝＋－＠"
_NOT_KEPT_AS_TEXT = re.compile(
    rf"\s*[{_FORMULA_START}]|[\t\r]"
    r"|(?:0\d+(?:\.\d+)?|\d+\.\d*0|\d{12,}|[\d.]{17,}|\d+[Ee][+-]?\d+"  # numbers that would change
    r"|\d{1,4}[-/:]\d{1,2}(?:[-/:]\d{1,4})?)$",  # dates and times
    re.ASCII,
)
_FORMULA_AFTER_SEPARATOR = re.compile(rf'(?<=[;\t\r\n])(?=[ "]*[{_FORMULA_START}])')
"""In much of Europe, Excel starts a cell at each semicolon, even inside our quotes."""
_LONGEST_CELL = 32_000
"""Excel holds 32,767 characters, and spills the rest into a row of its own."""


def row(cells: Iterable[str]) -> str:
    """One line, with its CR LF."""
    return ",".join(map(_cell, cells)) + "\r\n"


def _cell(text: str) -> str:
    text = _FORMULA_AFTER_SEPARATOR.sub("'", text)
    if len(text) > _LONGEST_CELL:
        text = text[:_LONGEST_CELL] + "…"
    if _NOT_KEPT_AS_TEXT.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if text else ""
