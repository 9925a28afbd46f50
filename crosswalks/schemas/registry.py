"""The record schemas that can be asked for, by short name or by URI."""

from typing import NamedTuple

from crosswalks.errors import UnknownSchema
from crosswalks.formats.marcxml import writer as marcxml_writer
from crosswalks.options import Output
from crosswalks.record import IRANMARC, MARC21, UNIMARC

DEFAULT = "default"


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
            (marcxml_writer.MARCXML, _SRU + "marcxml-1.1"),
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
            marcxml_writer.MARCXCHANGE,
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
    """The schema with this short name or URI, in any case; MARCXML if none is named.

    Raises UnknownSchema.
    """
    wanted = (name or "").strip() or "marcxml"
    if schema := _BY_ANY_NAME.get(wanted.lower()):
        return schema
    raise UnknownSchema(f"unknown record schema {wanted!r}: use {', '.join(SCHEMAS)}", wanted)


def output_for(name: str | None, default_flavour: str | None) -> Output:
    """The output that a schema's name stands for in a database of this flavour."""
    schema = schema_for(name)
    return Output(schema.format, default_flavour if schema.flavour == DEFAULT else schema.flavour)
