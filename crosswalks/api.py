"""The Python interface. It takes and returns pymarc records.

Each function that can change a record adds what it did to the list `notes`, if one is given.
"""

import io
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO

import pymarc

from crosswalks import charsets, render
from crosswalks.errors import NotConvertible, RecordError, RecordTooLarge, UnknownSchema
from crosswalks.flavour import AUTO
from crosswalks.formats import stream
from crosswalks.formats.pymarc_records import from_pymarc, to_pymarc
from crosswalks.options import DEFAULT_OPTIONS, Options, Output, SiteRule
from crosswalks.record import FLAVOURS, Note, Record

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
    """The records of a file, a folder or bytes, in any container and character set, one at a time.

    A record that cannot be read raises RecordError, or goes to `on_error` and is passed over.
    """
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file is open as text: open it with mode 'rb'")
    if charset != AUTO:
        charset = charsets.canonical(charset)
    reader = partial(stream.read_records, flavour=_checked_flavour(flavour, AUTO), charset=charset)
    if isinstance(source, str | os.PathLike):
        results = stream.read_path(Path(source), reader)
    else:
        results = reader(io.BytesIO(source) if isinstance(source, bytes) else source)
    for result in results:
        if isinstance(result, Record):
            yield to_pymarc(result, notes)
        elif isinstance(result, stream.PassedOver):
            if notes is not None:
                notes.append(Note("dropped", "file", str(result)))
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
    return to_pymarc(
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
    return from_pymarc(record, _checked_flavour(flavour, AUTO))
