"""The one way out: a record as the bytes that a client or a file asked for."""

import functools
import importlib
import re
from typing import NamedTuple

from crosswalks.errors import NotConvertible, UnknownSchema
from crosswalks.formats import iso2709, marcjson, unicode, xmlwriter
from crosswalks.formats.fields import with_subfields
from crosswalks.options import DEFAULT_OPTIONS, Options, Output
from crosswalks.record import (
    DELIMITER,
    FLAVOURS,
    IRANMARC,
    MARC21,
    UNIMARC,
    Field,
    Note,
    Record,
)

MARC_FORMATS = frozenset({"iso2709", "marcxml", "marcxchange", "json"})
"""The formats that carry a MARC record as it is. The others are written from MARC 21."""

DEFAULT = "default"
_STAFF_FIELDS = ("910", "911")


class Rendered(NamedTuple):
    data: bytes
    flavour: str
    """The flavour written, or the one that another schema was written from."""
    notes: tuple[Note, ...]


class Schema(NamedTuple):
    """A `recordSchema`."""

    name: str
    uri: str
    title: str
    format: str
    flavour: str | None = None
    """`default` is the database's; `None` is the record's own."""
    aliases: tuple[str, ...] = ()

    @property
    def is_xml(self) -> bool:
        return self.format not in ("json", "isbd")


_SRU = "info:srw/schema/1/"
_OURS = "urn:tarjoman:1:schema:"

SCHEMAS = {
    schema.name: schema
    for schema in (
        Schema(
            "marcxml",
            _SRU + "marcxml-v1.1",
            "MARCXML",
            "marcxml",
            DEFAULT,
            (xmlwriter.MARCXML, _SRU + "marcxml-1.1"),
        ),
        Schema(
            "marc21xml",
            _OURS + "marc21xml",
            "MARC 21 in MARCXML",
            "marcxml",
            MARC21,
            ("marc21", "marc21-xml", "usmarc"),
        ),
        Schema(
            "unimarcxml",
            "info:srw/schema/8/unimarcxml-v0.1",
            "UNIMARC in MARCXML",
            "marcxml",
            UNIMARC,
            ("unimarc",),
        ),
        Schema(
            "iranmarcxml",
            _OURS + "iranmarcxml",
            "Iran MARC in MARCXML",
            "marcxml",
            IRANMARC,
            ("iranmarc",),
        ),
        Schema(
            "marcxchange",
            xmlwriter.MARCXCHANGE,
            "MarcXchange, in the record's own flavour",
            "marcxchange",
            None,
            ("info:lc/xmlns/marcxchange-v1", "info:srw/schema/9/marcxchange"),
        ),
        Schema(
            "unimarcxchange",
            _OURS + "unimarcxchange",
            "UNIMARC in MarcXchange",
            "marcxchange",
            UNIMARC,
        ),
        Schema(
            "dc",
            _SRU + "dc-v1.1",
            "Dublin Core",
            "dc",
            None,
            (
                "dublincore",
                "oai_dc",
                "http://purl.org/dc/elements/1.1/",
                "http://www.openarchives.org/OAI/2.0/oai_dc/",
            ),
        ),
        Schema("srw_dc", _SRU + "dc-schema", "Dublin Core, in SRU's own wrapper", "srw_dc"),
        Schema(
            "mods",
            _SRU + "mods-v3.8",
            "MODS 3.8",
            "mods",
            None,
            ("http://www.loc.gov/mods/v3", *(f"{_SRU}mods-v3.{minor}" for minor in range(8))),
        ),
        Schema(
            "mads",
            _SRU + "mads-v2.1",
            "MADS 2.1",
            "mads",
            None,
            ("http://www.loc.gov/mads/v2", _SRU + "mads-v2.0", _SRU + "mads-v1.0"),
        ),
        Schema("ead", _SRU + "ead-2002", "EAD 2002", "ead", None, ("urn:isbn:1-931666-22-9",)),
        Schema("json", _OURS + "json", "MARC-in-JSON", "json", DEFAULT),
        Schema("isbd", _OURS + "isbd", "Catalogue card, as text", "isbd"),
    )
}
_BY_ANY_NAME = {
    name.lower(): schema
    for schema in SCHEMAS.values()
    for name in (schema.name, schema.uri, *schema.aliases)
}


def schema_for(name: str | None) -> Schema:
    """The schema with this short name or URI, in any case; MARCXML if none is named."""
    wanted = (name or "").strip() or "marcxml"
    if schema := _BY_ANY_NAME.get(wanted.lower()):
        return schema
    raise UnknownSchema(f"unknown record schema {wanted!r}: use {', '.join(SCHEMAS)}", wanted)


def output_for(name: str | None, default_flavour: str | None) -> Output:
    """The output that a schema's name stands for in a database of this flavour."""
    schema = schema_for(name)
    return Output(schema.format, default_flavour if schema.flavour == DEFAULT else schema.flavour)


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
        record = _without(record, unwanted)
    if flavour is None or flavour == record.flavour:
        return record
    if record.flavour not in FLAVOURS:
        what = "INTERMARC" if record.flavour == "intermarc" else "in an unknown MARC format"
        raise NotConvertible(f"the record is {what}, which cannot be converted to {flavour}")
    from crosswalks.marc.convert import convert

    return convert(unicode.normalised(with_subfields(record)), flavour, options)


@functools.lru_cache(maxsize=4096)
def _dropped_from(tag: str, patterns: tuple[str, ...]) -> str | None:
    """The subfield codes that the patterns drop from this tag; `None` if the whole field goes."""
    codes = ""
    for pattern in patterns:
        tags, _, subfields = pattern.partition("$")
        if re.fullmatch(re.sub("[Xx]", ".", re.escape(tags)), tag):
            if not subfields:
                return None
            codes += subfields.replace("$", "")
    return codes


def _without(record: Record, patterns: tuple[str, ...]) -> Record:
    fields, notes = [], []
    for field in record.fields:
        codes = _dropped_from(field.tag, patterns)
        if codes is None:
            notes.append(Note("dropped", field.tag, "withheld by the source's settings"))
        elif codes and not field.is_control and field.values(codes):
            gone = "".join(f"${code}" for code in codes if DELIMITER + code in field.text)
            notes.append(Note("dropped", field.tag, f"{gone} withheld by the source's settings"))
            if kept := [pair for pair in field.subfields if pair[0] not in codes]:
                fields.append(Field.of(field.tag, field.indicators, kept))
        else:
            fields.append(field)
    if not notes:
        return record
    return Record(record.leader, fields, record.flavour, (*record.notes, *notes))
