"""The record schemas that can be asked for, by short name or by URI."""

from collections.abc import Mapping
from typing import NamedTuple

from crosswalks.errors import UnknownSchema
from crosswalks.options import Output, Transformation
from crosswalks.record import IRANMARC, MARC21, UNIMARC

DEFAULT = "default"

_PLAIN = "text/plain; charset=utf-8"
_XML = ("application/xml", "xml")
_NOT_XML = {
    "json": ("application/json", "json"),
    "isbd": (_PLAIN, "txt"),
    "mrk": (_PLAIN, "mrk"),
    "ris": ("application/x-research-info-systems; charset=utf-8", "ris"),
    "bibtex": ("application/x-bibtex; charset=utf-8", "bib"),
    "csv": ("text/csv; charset=utf-8", "csv"),
    "text": (_PLAIN, "txt"),
}
"""The media type and the extension, by format."""


class Schema(NamedTuple):
    """A `recordSchema`."""

    name: str
    uri: str
    title: str
    format: str
    flavour: str | None = None
    """`default` is the database's; `None` is the record's own."""
    aliases: tuple[str, ...] = ()
    stylesheet: Transformation | None = None
    """Of a site's own schema, whose format is `xml` or `text`."""
    kinds: tuple[str, ...] = ("bibliographic", "authority", "holdings")
    """The kinds of record that have a form in it."""

    @property
    def is_xml(self) -> bool:
        return self.format not in _NOT_XML

    @property
    def media_type(self) -> str:
        return _NOT_XML.get(self.format, _XML)[0]

    @property
    def extension(self) -> str:
        """Of a file in this schema, without the period."""
        return _NOT_XML.get(self.format, _XML)[1]

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that it answers to, in lower case."""
        return tuple(name.lower() for name in (self.name, self.uri, *self.aliases))


_SRU = "info:srw/schema/1/"
_OURS = "urn:tarjoman:1:schema:"
_BIBLIOGRAPHIC = ("bibliographic",)

SCHEMAS = {
    schema.name: schema
    for schema in (
        Schema(
            "marcxml",
            _SRU + "marcxml-v1.1",
            "MARCXML",
            "marcxml",
            DEFAULT,
            ("http://www.loc.gov/MARC21/slim", _SRU + "marcxml-1.1"),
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
            "info:lc/xmlns/marcxchange-v2",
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
            kinds=("authority",),
        ),
        Schema(
            "ead",
            _SRU + "ead-2002",
            "EAD 2002",
            "ead",
            None,
            ("urn:isbn:1-931666-22-9",),
            kinds=_BIBLIOGRAPHIC,
        ),
        Schema("json", _OURS + "json", "MARC-in-JSON", "json", DEFAULT),
        Schema("isbd", _OURS + "isbd", "Catalogue card, as text", "isbd"),
        Schema("mrk", _OURS + "mrk", "MarcEdit's mnemonic text", "mrk", DEFAULT),
        Schema("ris", _OURS + "ris", "RIS", "ris", kinds=_BIBLIOGRAPHIC),
        Schema(
            "bibtex", _OURS + "bibtex", "BibTeX", "bibtex", None, ("bib",), kinds=_BIBLIOGRAPHIC
        ),
        Schema("csv", _OURS + "csv", "CSV, for a spreadsheet", "csv", kinds=_BIBLIOGRAPHIC),
        Schema("mets", "http://www.loc.gov/METS/", "METS, around MODS", "mets"),
    )
}
_BY_ANY_NAME = {name: schema for schema in SCHEMAS.values() for name in schema.names}

Schemas = Mapping[str, Schema]
"""By short name: `SCHEMAS`, and perhaps a site's own after them."""


def site_schema(
    name: str, stylesheet: Transformation, is_text: bool, title: str = "", uri: str = ""
) -> Schema:
    """A schema that a stylesheet writes from MARC 21 MARCXML."""
    form = "text" if is_text else "xml"
    return Schema(name, uri or _OURS + name, title or name, form, stylesheet=stylesheet)


def schema_for(name: str | None, schemas: Schemas = SCHEMAS) -> Schema:
    """The schema with this short name or URI, in any case; MARCXML if none is named.

    Raises UnknownSchema.
    """
    wanted = (name or "").strip() or "marcxml"
    if schema := _BY_ANY_NAME.get(wanted.lower()):
        return schema
    for schema in schemas.values():
        if wanted.lower() in schema.names:
            return schema
    raise UnknownSchema(f"unknown record schema {wanted!r}: use {', '.join(schemas)}", wanted)


def output_for(name: str | None, default_flavour: str | None, schemas: Schemas = SCHEMAS) -> Output:
    """The output that a schema's name stands for in a database of this flavour."""
    schema = schema_for(name, schemas)
    flavour = default_flavour if schema.flavour == DEFAULT else schema.flavour
    return Output(schema.format, flavour, stylesheet=schema.stylesheet)
