"""The Python interface. It takes and returns pymarc records.

Each function that can change a record adds what it did to the list `notes`, if one is given.
"""

import io
import os
from collections.abc import Callable, Iterator
from typing import BinaryIO

import pymarc

from crosswalks import charsets, render
from crosswalks.errors import NotConvertible, RecordError, RecordTooLarge, UnknownSchema
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709, stream
from crosswalks.formats.repair import assemble, with_subfields, without_separators
from crosswalks.options import DEFAULT_OPTIONS, Options, Output, SiteRule
from crosswalks.record import DELIMITER, FLAVOURS, Field, Note, Record

__all__ = [
    "NotConvertible",
    "Note",
    "Options",
    "RecordError",
    "RecordTooLarge",
    "SiteRule",
    "convert",
    "flavour_of",
    "read",
    "write",
]


def read(
    source: str | os.PathLike[str] | bytes | BinaryIO,
    *,
    flavour: str = AUTO,
    charset: str = AUTO,
    on_error: Callable[[RecordError], object] | None = None,
    notes: list[Note] | None = None,
) -> Iterator[pymarc.Record]:
    """The records of a file, or of its bytes, in any container and character set, one at a time.

    A record that cannot be read raises RecordError, or goes to `on_error` and is passed over.
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            yield from read(file, flavour=flavour, charset=charset, on_error=on_error, notes=notes)
        return
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file is open as text: open it with mode 'rb'")
    if isinstance(source, bytes):
        source = io.BytesIO(source)
    if charset != AUTO:
        charset = charsets.canonical(charset)
    for result in stream.read_records(source, _checked_flavour(flavour, AUTO), charset):
        if isinstance(result, Record):
            yield _to_pymarc(result, notes)
        elif on_error is None:
            raise result
        else:
            on_error(result)


def flavour_of(record: pymarc.Record) -> str:
    """`marc21`, `unimarc`, `iranmarc`, `intermarc` or `unknown`."""
    return _from_pymarc(record, AUTO).flavour


def convert(
    record: pymarc.Record,
    to: str,
    *,
    flavour: str = AUTO,
    options: Options = DEFAULT_OPTIONS,
    notes: list[Note] | None = None,
) -> pymarc.Record:
    """A new record in the flavour `to`. Raises NotConvertible."""
    return _to_pymarc(
        render.prepare(_from_pymarc(record, flavour), _checked_flavour(to), options), notes
    )


def write(
    record: pymarc.Record,
    format: str = "iso2709",
    *,
    flavour: str = AUTO,
    charset: str = "utf-8",
    normalization: str = "NFC",
    options: Options = DEFAULT_OPTIONS,
    notes: list[Note] | None = None,
) -> bytes:
    """The record as ISO 2709 or in a schema such as `marcxml` or `mods`. Raises RecordError."""
    if normalization not in ("NFC", "NFD"):
        raise ValueError(f"unknown normalization {normalization!r}: use NFC or NFD")
    try:
        output = Output() if format == "iso2709" else render.output_for(format, None)
    except UnknownSchema as error:
        raise ValueError(str(error)) from None
    output = output._replace(charset=charsets.canonical(charset), normalization=normalization)
    if format != "iso2709" and output.charset != charsets.UTF8:
        raise ValueError(f"charset is for ISO 2709 only; {format} is always UTF-8")
    rendered = render.render(_from_pymarc(record, flavour), output, options)
    if notes is not None:
        notes.extend(rendered.notes)
    return rendered.data


def _checked_flavour(flavour: str, *also: str) -> str:
    if flavour not in FLAVOURS + also:
        raise ValueError(f"unknown flavour {flavour!r}: use {', '.join(FLAVOURS + also)}")
    return flavour


def _from_pymarc(record: pymarc.Record, flavour: str) -> Record:
    flavour = _checked_flavour(flavour, AUTO)
    if any(isinstance(field, pymarc.RawField) for field in record.fields):
        return iso2709.read(record.as_marc(), flavour)  # Read with to_unicode=False: still bytes.
    pairs = [(field.tag, _text(field)) for field in record.fields]
    return assemble(str(record.leader), pairs, flavour, [])


def _text(field: pymarc.Field) -> str:
    if field.control_field:
        return without_separators(field.data or "")
    indicators = (field.indicator1 or " ")[0] + (field.indicator2 or " ")[0]
    subfields = [without_separators(code + value) for code, value in field.subfields]
    return DELIMITER.join([indicators, *subfields])


def _to_pymarc(record: Record, notes: list[Note] | None) -> pymarc.Record:
    record = with_subfields(record)
    if notes is not None:
        notes.extend(record.notes)
    # With these settings as_marc() writes UTF-8 and leaves UNIMARC's own Leader/09 alone.
    made = pymarc.Record(to_unicode=False, force_utf8=True)
    made.leader = pymarc.Leader(record.leader)
    made.fields = list(map(_pymarc_field, record.fields))
    return made


def _pymarc_field(field: Field) -> pymarc.Field:
    if field.tag < "010" and field.tag.isdigit():
        return pymarc.Field(field.tag, data=field.text)
    if field.is_control:
        return pymarc.Field(field.tag, subfields=[pymarc.Subfield("a", field.text)])
    subfields = [pymarc.Subfield(*pair) for pair in field.subfields]
    return pymarc.Field(field.tag, pymarc.Indicators(*field.indicators.ljust(2)), subfields)
