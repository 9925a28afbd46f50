"""The numbers in an xlsx workbook."""

import io
import warnings
import zipfile
from itertools import islice
from typing import Any

import openpyxl

from gateway.lookup.lists import MOST_BYTES, MOST_ENTRIES, Entry, ListError, Row, entries_of_rows
from gateway.lookup.numbers import Kind

_MOST_UNPACKED_BYTES = 4 * MOST_BYTES
_MOST_COLUMNS = 200


def entries_of_workbook(data: bytes, kind: Kind | None, column: str | None) -> list[Entry]:
    """Those of the visible sheet that has the most valid ones. Raises `ListError`."""
    found, refusal = [], None
    for rows in _sheets(data):
        try:
            found.append(entries_of_rows(rows, kind, column))
        except ListError as error:
            if len(rows) > MOST_ENTRIES:
                raise
            refusal = error
    if refusal and not found:
        raise refusal
    return max(found, key=lambda entries: sum(bool(each.numbers) for each in entries), default=[])


def _sheets(data: bytes) -> list[list[Row]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names, size = archive.namelist(), sum(each.file_size for each in archive.infolist())
        if size > _MOST_UNPACKED_BYTES:
            raise ListError(f"the workbook unpacks to over {_MOST_UNPACKED_BYTES // 2**20} MB")
        if not any(name.startswith("xl/") for name in names):
            raise ListError("this is not an Excel workbook: save the list as .xlsx or CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_rows(sheet) for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    except ListError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise ListError(f"the workbook is damaged ({type(error).__name__})") from None


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    filled = (
        (line, list(map(_text, cells[:_MOST_COLUMNS])))
        for line, cells in rows
        if any(cell is not None for cell in cells)
    )
    return list(islice(filled, 2 * MOST_ENTRIES))


def _text(value: object) -> str:
    """A number keeps all its digits in the file, however the sheet shows it."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else str(value)
    # It was rounded before it came here, as when a CSV file with 9.78014E+12 is opened and saved.
    if isinstance(value, int) and len(text) == 13 and text.endswith("000000"):
        return f"{value:.5E}"
    return text
