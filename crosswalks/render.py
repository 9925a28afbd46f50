"""The one way out: a record as the bytes that a client or a file asked for."""

import importlib
from typing import NamedTuple

from crosswalks.errors import NotConvertible
from crosswalks.formats import iso2709, marcjson, unicode, xmlwriter
from crosswalks.formats.fields import with_subfields
from crosswalks.options import DEFAULT_OPTIONS, Options, Output
from crosswalks.record import (
    FLAVOURS,
    IRANMARC,
    MARC21,
    Note,
    Record,
)
from crosswalks.recordschemas import DEFAULT, SCHEMAS, Schema, output_for, schema_for
from crosswalks.withholding import without

__all__ = [
    "DEFAULT",
    "MARC_FORMATS",
    "SCHEMAS",
    "Rendered",
    "Schema",
    "output_for",
    "prepare",
    "prepare_for_text",
    "render",
    "schema_for",
]

MARC_FORMATS = frozenset({"iso2709", "marcxml", "marcxchange", "json"})
"""The formats that carry a MARC record as it is. The others are written from MARC 21."""

_STAFF_FIELDS = ("910", "911")


class Rendered(NamedTuple):
    data: bytes
    flavour: str
    """The flavour written, or the one that another schema was written from."""
    notes: tuple[Note, ...]


def render(record: Record, output: Output, options: Options = DEFAULT_OPTIONS) -> Rendered:
    """Drop, convert, shorten and write. XML is one element, with no declaration.

    Raises RecordError: NotConvertible or RecordTooLarge, as a rule.
    """
    if output.format == "iso2709":
        record = _shortened(prepare(record, output.flavour, options), output)
        data, notes = iso2709.write_noting(record, output.charset, output.normalization)
    else:
        record = prepare_for_text(record, output, options)
        data, notes = _write_text(record, output.format, output.normalization)
    return Rendered(data, record.flavour, record.notes + notes)


def prepare_for_text(record: Record, output: Output, options: Options) -> Record:
    """The record as the writers of XML, JSON and plain text take it."""
    if output.format in MARC_FORMATS:
        return with_subfields(_shortened(prepare(record, output.flavour, options), output))
    record = _shortened(prepare(record, MARC21, options), output)
    return unicode.normalised(with_subfields(record), output.normalization)


def _shortened(record: Record, output: Output) -> Record:
    if not output.brief:
        return record
    from crosswalks.schemas.brief import brief

    return brief(record)


def _write_text(record: Record, form: str, normalization: str) -> xmlwriter.Written:
    if form == "marcxml":
        return xmlwriter.marcxml(record, normalization)
    if form == "marcxchange":
        return xmlwriter.marcxchange(record, normalization)
    if form == "json":
        return marcjson.write(record, normalization), ()
    module, function = (
        ("dc", "write_srw") if form == "srw_dc" else (schema_for(form).format, "write")
    )
    write = getattr(importlib.import_module(f"crosswalks.schemas.{module}"), function)
    return write(record).encode(), ()


def prepare(record: Record, flavour: str | None, options: Options = DEFAULT_OPTIONS) -> Record:
    """The record without what its source withholds, in this flavour. `None` is its own."""
    unwanted = options.drop_fields
    if record.flavour == IRANMARC and not options.keep_staff:
        unwanted += _STAFF_FIELDS
    if unwanted:
        record = without(record, unwanted)
    if flavour is None or flavour == record.flavour:
        return record
    if record.flavour not in FLAVOURS:
        what = "INTERMARC" if record.flavour == "intermarc" else "in an unknown MARC format"
        raise NotConvertible(f"the record is {what}, which cannot be converted to {flavour}")
    from crosswalks.marc.convert import convert

    return convert(unicode.normalised(with_subfields(record)), flavour, options)
