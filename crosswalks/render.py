"""Rendering: a record as the bytes that a client or a file asked for.

Every record leaves by the same steps. The fields that its source withholds are dropped; it is
converted to the flavour wanted, or to MARC 21 for a schema that is not MARC; it is shortened if a
brief record is wanted; and it is written. The notes of all the steps come with the bytes.
"""

import importlib
from collections.abc import Sequence
from typing import NamedTuple

from crosswalks.drop_fields import without
from crosswalks.formats import iso2709, normalization
from crosswalks.formats.marcjson import record as marcjson
from crosswalks.formats.marcxml import writer as marcxml_writer
from crosswalks.formats.repair import with_subfields
from crosswalks.options import DEFAULT_OPTIONS, Options, Output
from crosswalks.record import IRANMARC, MARC21, Note, Record
from crosswalks.schemas.registry import DEFAULT, SCHEMAS, Schema, Schemas, output_for, schema_for

__all__ = [
    "DEFAULT",
    "MARC_FORMATS",
    "SCHEMAS",
    "Rendered",
    "Schema",
    "Schemas",
    "output_for",
    "prepare",
    "prepare_for_text",
    "render",
    "render_all",
    "schema_for",
    "stylesheet_input",
]

MARC_FORMATS = frozenset({"iso2709", "marcxml", "marcxchange", "json", "mrk"})
"""The formats that carry a MARC record as it is. The others are written from MARC 21."""

_WRITERS = {
    "dc": ("dc", "write"),
    "srw_dc": ("dc", "write_srw"),
    "mods": ("mods", "write"),
    "mads": ("mads", "write"),
    "ead": ("ead", "write"),
    "isbd": ("isbd_card", "write"),
    "ris": ("ris", "write"),
    "bibtex": ("bibtex", "write"),
    "csv": ("csv_row", "write"),
    "mets": ("mets", "write"),
}
"""The module of `crosswalks.schemas` and the function in it, imported when first needed."""

_STAFF_FIELDS = ("910", "911")


class Rendered(NamedTuple):
    data: bytes
    flavour: str
    """The flavour written, or the one that another schema was written from."""
    notes: tuple[Note, ...]


def render(record: Record, output: Output, options: Options = DEFAULT_OPTIONS) -> Rendered:
    """Drop, convert, shorten and write. XML is one element, with no declaration.

    Raises RecordError: NotConvertible or RecordTooLarge, as a rule. With a stylesheet in `output`
    this waits for another process, so a server uses `stylesheet_input` and runs that itself.
    """
    return _write(prepare(record, _flavour_for(output), options), output)


def render_all(records: Sequence[Record], output: Output, options: Options) -> list[Rendered]:
    """`render` for each of a few dozen records. Raises the error of any one that fails.

    All take one step before any takes the next. Each step's code then stays in the processor's
    caches, which saves 10 to 17% of `convert`.
    """
    flavour = _flavour_for(output)
    records = [_before_conversion(record, flavour, options) for record in records]
    if flavour is not None and any(record.flavour != flavour for record in records):
        from crosswalks.marc.convert import convert_all

        records = convert_all(records, flavour, options)
    return [_write(record, output) for record in records]


def stylesheet_input(output: Output) -> Output:
    """What a site's stylesheet is given, where `output` has one."""
    return output._replace(format="marcxml", flavour=MARC21, stylesheet=None)


def prepare_for_text(record: Record, output: Output, options: Options) -> Record:
    """The record as the writers of XML, JSON and plain text take it. Raises NotConvertible."""
    return _for_text(prepare(record, _flavour_for(output), options), output)


def _flavour_for(output: Output) -> str | None:
    return output.flavour if output.format in MARC_FORMATS else MARC21


def _write(record: Record, output: Output) -> Rendered:
    if output.stylesheet is not None:
        written = _write(record, stylesheet_input(output))
        return written._replace(data=output.stylesheet.transform(written.data))
    if output.format == "iso2709":
        record = _shortened(record, output)
        data, notes = iso2709.write_noting(record, output.charset, output.normalization)
    else:
        record = _for_text(record, output)
        data, notes = _write_text(record, output.format, output.normalization)
    return Rendered(data, record.flavour, record.notes + notes)


def _for_text(record: Record, output: Output) -> Record:
    record = with_subfields(_shortened(record, output))
    if output.format in MARC_FORMATS:
        return record
    return normalization.normalised(record, output.normalization)


def _shortened(record: Record, output: Output) -> Record:
    if not output.brief:
        return record
    from crosswalks.schemas.brief import brief

    return brief(record)


def _write_text(record: Record, form: str, normal_form: str) -> marcxml_writer.Written:
    if form == "marcxml":
        return marcxml_writer.marcxml(record, normal_form)
    if form == "marcxchange":
        return marcxml_writer.marcxchange(record, normal_form)
    if form == "json":
        return marcjson.write(record, normal_form), ()
    if form == "mrk":
        from crosswalks.formats.lines import mrk_writer

        return mrk_writer.write(record, normal_form), ()
    module, function = _WRITERS[schema_for(form).format]
    write = getattr(importlib.import_module(f"crosswalks.schemas.{module}"), function)
    return write(record).encode(), ()


def prepare(record: Record, flavour: str | None, options: Options = DEFAULT_OPTIONS) -> Record:
    """The record without what its source withholds, in `flavour`; `None` keeps its own.

    Raises NotConvertible.
    """
    record = _before_conversion(record, flavour, options)
    if flavour is None or flavour == record.flavour:
        return record
    from crosswalks.marc.convert import convert

    return convert(record, flavour, options)


def _before_conversion(record: Record, flavour: str | None, options: Options) -> Record:
    """Drop what the source withholds, and normalise a record that is going to be converted."""
    unwanted = options.drop_fields
    if record.flavour == IRANMARC and not options.keep_staff:
        unwanted += _STAFF_FIELDS
    if unwanted:
        record = without(record, unwanted)
    if flavour is None or flavour == record.flavour:
        return record
    return normalization.normalised(with_subfields(record))
