"""The numbers in a list as people save it: plain lines, a CSV file or a workbook.

Each becomes a table of text. The numbers are in the columns whose heading names them, or else in
the column that has the most. Every row below the heading that has anything in it is an entry, so
that a row with a missing or damaged number is reported and not passed over.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import dropwhile
from typing import NamedTuple

from crosswalks.errors import RequestError
from gateway.lookup import numbers
from gateway.lookup.numbers import Company, Kind, Number

MOST_ENTRIES = 100_000
MOST_BYTES = 64 * 1024 * 1024
Row = tuple[int, list[str]]
"""A line's number in the file, and its cells."""

_SEPARATORS = "\t;,|"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\r?\n', re.I)
_COMMA_IN_A_NUMBER = re.compile(r"(?<![0-9.])([0-9]),(?=[0-9]+E\+[0-9])", re.I)
_KEPT_COMMA = "\ue000"
_ROWS_SAMPLED = 200
_NEARLY_ALL = 0.8
_LONGEST_HEADING = 60


class ListError(RequestError):
    """A list cannot be read."""


class Entry(NamedTuple):
    line: int
    text: str
    """As it was written."""
    numbers: Sequence[Number]
    """What it can be, the likeliest first. With none, it is invalid."""
    problem: str = ""
    """Why it is invalid, if it has no numbers or none of them is found."""


def entries_of_text(text: str, kind: Kind | None = None, column: str | None = None) -> list[Entry]:
    """The entries of plain lines or CSV. Raises `ListError`."""
    return entries_of_rows(_rows_of(text), kind, column)


def entries_of_file(
    data: bytes, kind: Kind | None = None, column: str | None = None
) -> list[Entry]:
    """The entries of a text file or an xlsx workbook. Raises `ListError`."""
    if len(data) > MOST_BYTES:
        raise ListError(f"the list is larger than {MOST_BYTES // 2**20} MB")
    if data.startswith(b"PK\x03\x04"):
        from gateway.lookup.workbook import entries_of_workbook

        return entries_of_workbook(data, kind, column)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ListError("this is an old Excel or Word file: save it as .xlsx or CSV")
    text = _decoded(data)
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise ListError("this is not plain text, CSV or an .xlsx workbook")
    if "\x1e" in text:
        raise ListError("this is a file of MARC records, not a list of numbers")
    return entries_of_text(text, kind, column)


def entries_of_rows(rows: list[Row], kind: Kind | None, column: str | None) -> list[Entry]:
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    rows = [row for row in rows if any(row[1]) and not row[1][0].startswith("# ")]
    if column is not None:
        body, columns = _column_asked_for(rows, column)
    else:
        body, columns = _columns_by_heading(rows) or _column_by_content(rows)
    above = rows[: len(rows) - len(body)]
    has_headings = bool(above) and sum(map(bool, above[-1][1])) > 1
    if column is None and len(columns) == 1 and not has_headings:
        body = _with_strays(body, *columns)
    if columns:
        cells = [
            (line, [(each[at], columns[at]) for at in columns if at < len(each) and each[at]])
            for line, each in body
        ]
    else:
        cells = [(line, [(cell, None)]) for line, each in body for cell in each if cell]
    if len(cells) > MOST_ENTRIES:
        raise ListError(f"the list has more than {MOST_ENTRIES:,} entries: split it")
    company = Company.of([text for _, row in cells for text, _ in row])
    return [_entry(line, row, company, kind) for line, row in cells]


def _with_strays(rows: list[Row], column: int) -> list[Row]:
    """The rows, and a row for each valid number that a comma in a plain line put out of its column.

    A table's rows are equally long, and its other columns are not ours to read.
    """
    lengths = Counter(len(cells) for _, cells in rows)
    is_plain = lengths[1] * 2 >= len(rows)
    if not is_plain and max(lengths.values()) >= _NEARLY_ALL * len(rows):
        return rows
    found = []
    for line, cells in rows:
        has_own = any(map(numbers.is_number, cells[column : column + 1]))
        others = [] if has_own and not is_plain else cells[:column] + cells[column + 1 :]
        strays = [[""] * column + [cell] for cell in others if _is_valid(cell)]
        found += [(line, each) for each in ([cells] if has_own or not strays else []) + strays]
    return found


def _is_valid(cell: str) -> bool:
    return numbers.is_checked(cell) and bool(numbers.read(cell, Company.of([cell])).numbers)


def _entry(
    line: int, cells: list[tuple[str, Kind | None]], company: Company, kind: Kind | None
) -> Entry:
    """A row may give one item several numbers, such as its ISBN-10 and its ISBN-13."""
    cells = [cell for cell in cells if cell[0].strip('="')] or [("", None)]
    readings = [numbers.read(text, company, kind or heading) for text, heading in cells]
    found = list(dict.fromkeys(number for reading in readings for number in reading.numbers))
    best = next((at for at, reading in enumerate(readings) if reading.numbers), 0)
    return Entry(line, cells[best][0], found, readings[best].problem)


Columns = dict[int, Kind | None]
"""Which columns hold numbers, and of what kind. If it is empty, every cell is an entry."""


def _columns_by_heading(rows: list[Row]) -> tuple[list[Row], Columns] | None:
    """The heading is the last row that names a kind of number above the first such number."""
    found = None
    for at, (_, cells) in enumerate(rows[:_ROWS_SAMPLED]):
        if found and any(numbers.is_number(cells[each]) for each in found[1] if each < len(cells)):
            return rows[found[0] + 1 :], found[1]
        if any(map(numbers.is_checked, cells)):
            return None
        named: Columns = {
            column: kinds[0] if len(kinds) == 1 else None  # as in "ISBN or LCCN"
            for column, cell in enumerate(cells)
            if len(cell) <= _LONGEST_HEADING and (kinds := numbers.kinds_named(cell))
        }
        # A row of headings has more cells than a title that happens to say "ISBN".
        if named or (found and sum(map(bool, cells)) > 1):
            found = (at, named) if named else None
    return (rows[found[0] + 1 :], found[1]) if found else None


def _column_by_content(rows: list[Row]) -> tuple[list[Row], Columns]:
    """Rows above the column's first number are a title or a heading."""
    sample = [cells for _, cells in rows[:_ROWS_SAMPLED]]
    checked = Counter(
        at for row in sample for at, cell in enumerate(row) if numbers.is_checked(cell)
    )
    filled = sum(bool(cell) for row in sample for cell in row)
    if len(checked) > 1 and checked.total() >= _NEARLY_ALL * filled:
        return rows, {}
    if checked.total() * 5 > len(sample):  # one number in eleven has a right check digit by chance
        best = checked.most_common(1)[0][0]
    else:
        # Years, prices and row numbers have fewer digits than any number that we look up.
        best = max(range(max(map(len, sample), default=1)), key=partial(_digits_in, sample))

    def is_above(row: Row) -> bool:
        _, cells = row
        if best < len(cells) and numbers.is_number(cells[best]):
            return False
        return not any(map(_is_valid, cells))

    return list(dropwhile(is_above, rows)), {best: None}


def _digits_in(sample: list[list[str]], column: int) -> int:
    cells = [each[column] for each in sample if column < len(each)]
    return sum(sum(map(str.isdigit, cell)) for cell in cells if numbers.is_number(cell))


def _column_asked_for(rows: list[Row], column: str) -> tuple[list[Row], Columns]:
    if not column.isdecimal() or int(column) < 1:
        for at, (_, cells) in enumerate(rows[:_ROWS_SAMPLED]):
            if column.casefold() in (headings := [cell.casefold() for cell in cells]):
                kinds = numbers.kinds_named(column)
                kind = kinds[0] if len(kinds) == 1 else None
                return rows[at + 1 :], {headings.index(column.casefold()): kind}
        raise ListError(f"no column has the heading {column!r}")
    at = int(column) - 1
    alone = [(line, cells[at : at + 1] or [""]) for line, cells in rows]
    return _columns_by_heading(alone) or _column_by_content(alone)


def _rows_of(text: str) -> list[Row]:
    text, skipped = text.removeprefix("\ufeff").rstrip("\x1a"), 0
    text = _COMMA_IN_A_NUMBER.sub(rf"\1{_KEPT_COMMA}", text)
    if declared := _DECLARED_SEPARATOR.match(text):
        text, skipped, separator = text[declared.end() :], 1, declared[1]
    else:
        separator = _separator_of(text)
    try:
        rows = _split(text, separator, obey_quotes=True)
    except csv.Error:  # a quotation mark that is never closed would swallow the rows after it
        try:
            rows = _split(text, separator, obey_quotes=False)
        except csv.Error as error:
            raise ListError(f"this is not a list of numbers: {error}") from None
    return [(line + skipped, _cells(cells)) for line, cells in rows]


def _split(text: str, separator: str, obey_quotes: bool) -> list[Row]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(
        lines,
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if obey_quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    rows, line = [], 1
    for cells in reader:
        rows.append((line, cells))
        line = reader.line_num + 1
    return rows


def _cells(cells: list[str]) -> list[str]:
    """Several numbers on a line with only spaces between them are cells too."""
    words = cells[0].split() if len(cells) == 1 else []
    if len(words) > 1 and all(len(word) >= 9 and numbers.is_checked(word) for word in words):
        cells = words
    return [cell.replace(_KEPT_COMMA, ",") for cell in cells]


def _separator_of(text: str) -> str:
    """The sign that the most lines have, outside quotation marks. A comma is the last choice."""
    lines = re.sub(r'"[^"\n]*"', "", text[:100_000]).splitlines()[:_ROWS_SAMPLED]
    return max(_SEPARATORS, key=lambda sign: sum(sign in line for line in lines))


def _decoded(data: bytes) -> str:
    """The numbers are ASCII in any single-byte set, so guessing one wrongly loses none of them."""
    if data.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
        return data.decode("utf-32", "replace")
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace")
    for zeros, charset in ((data[1:200:2], "utf-16-le"), (data[0:200:2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return data.decode(charset, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
