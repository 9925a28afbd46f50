"""A result set's records in the form, and within the sizes, that a client asked for.

A client names a record syntax (an object identifier) and an element set or a schema. `choose_form`
turns these into an `Output`, and a `Presenter` fills one response. Init settles two sizes: the
preferred message size bounds a response, and the larger exceptional record size applies only to a
record that is asked for alone.
"""

import asyncio
from typing import NamedTuple

from adapters.catalog import Hit, ResultSet
from adapters.service import Database
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.init import Terms
from adapters.z3950.apdu.records import (
    Page,
    PresentStatus,
    encode_opac,
    encode_record,
    encode_surrogate,
)
from adapters.z3950.apdu.search import Composition
from adapters.z3950.diagnostics import to_diagnostic
from adapters.z3950.holdings import holdings_of
from crosswalks import render
from crosswalks.diagnostics import Bib1
from crosswalks.errors import RecordError, TarjomanError, UnknownSchema
from crosswalks.options import Output
from crosswalks.record import MARC21, UNIMARC, UNIMARC_FAMILY

_IS_BRIEF = {"": False, "f": False, "fi": False, "full": False, "b": True, "brief": True}
"""The element sets that say how much of a record is wanted, and whether that is brief."""
_MARC_FLAVOURS = {oids.USMARC: MARC21, oids.UNIMARC: UNIMARC, oids.RUSMARC: UNIMARC}
_TEXT_FORMATS = {oids.SUTRS: "isbd", oids.JSON: "json"}
_TEXT_SYNTAXES = {name: syntax for syntax, name in _TEXT_FORMATS.items()}
_SYNTAXES_AS_SCHEMAS = {
    oids.dotted(oids.USMARC): "marc21xml",
    oids.dotted(oids.UNIMARC): "unimarcxml",
    oids.dotted(oids.RUSMARC): "unimarcxml",
    oids.dotted(oids.XML): "",
}
"""YAZ sends a schema called `unimarc` as the identifier of that record syntax."""
_RECORDS_BETWEEN_YIELDS = 16
_MESSAGE_OVERHEAD = 64


class Form(NamedTuple):
    syntax: bytes
    output: Output


def choose_form(asked: Composition, database: Database, charset: str | None) -> Form:
    """Return the syntax and the output for a request, or raise `UnknownSchema`.

    `charset` is the one negotiated for records, if any.
    """
    syntax, elements = asked.syntax, asked.elements.lower()
    names_a_schema = asked.schema or elements not in _IS_BRIEF
    if syntax in (oids.XML, oids.APPLICATION_XML) or (syntax is None and names_a_schema):
        output = _schema(asked, database)
        return Form(_TEXT_SYNTAXES.get(output.format, syntax or oids.XML), output)
    syntax = syntax or _marc_syntax(database.flavour)
    if syntax not in (oids.OPAC, *_MARC_FLAVOURS, *_TEXT_FORMATS):
        name = oids.dotted(syntax)
        raise UnknownSchema(f"the record syntax {name} is not supported", name)
    flavour = _MARC_FLAVOURS.get(syntax, database.flavour)
    if syntax == oids.UNIMARC:  # Iran MARC has no identifier of its own
        if elements in UNIMARC_FAMILY:
            flavour, elements = elements, ""
        elif database.flavour in UNIMARC_FAMILY:
            flavour = database.flavour
    if elements not in _IS_BRIEF:
        raise UnknownSchema(
            f"unknown element set {asked.elements}",
            asked.elements,
            bib1=Bib1.INVALID_ELEMENT_SET_NAME,
        )
    if syntax in _TEXT_FORMATS:
        output = render.output_for(_TEXT_FORMATS[syntax], flavour)
        return Form(syntax, output._replace(brief=_IS_BRIEF[elements]))
    charset = charset or database.charset
    return Form(
        syntax, Output("iso2709", flavour, charset, _IS_BRIEF[elements], database.normalization)
    )


def _schema(asked: Composition, database: Database) -> Output:
    brief = _IS_BRIEF.get(asked.elements.lower())
    schema = _SYNTAXES_AS_SCHEMAS.get(asked.schema, asked.schema)
    name = schema or (asked.elements if brief is None else None)
    try:
        output = render.output_for(name, database.flavour)
    except UnknownSchema as error:
        raise UnknownSchema(
            str(error), name, bib1=Bib1.UNKNOWN_SCHEMA if schema else Bib1.INVALID_ELEMENT_SET_NAME
        ) from None
    return output._replace(brief=bool(brief), normalization=database.normalization)


def _marc_syntax(flavour: str) -> bytes:
    return oids.USMARC if flavour == MARC21 else oids.UNIMARC


class Presenter(NamedTuple):
    database: Database
    form: Form
    terms: Terms

    async def page(self, results: ResultSet, start: int, number: int, most: int) -> Page:
        """Give at least one record or surrogate, and then as many as the message holds."""
        hits = await results.fetch(start, min(number, most))
        if not hits:
            hits = [Hit(RecordError("the record could not be fetched"))]
        room = self.terms.message_size - _MESSAGE_OVERHEAD
        records: list[bytes] = []
        for hit in hits:
            record = self._encode(hit, alone=number == 1)
            room -= len(record)
            if room < 0 and records:
                return Page(records, PresentStatus.MESSAGE_FULL)
            records.append(record)
            if len(records) % _RECORDS_BETWEEN_YIELDS == 0:
                await asyncio.sleep(0)
        whole = len(records) == number
        return Page(records, PresentStatus.SUCCESS if whole else PresentStatus.CUT_BY_SERVER)

    def _encode(self, hit: Hit, alone: bool) -> bytes:
        """Return a hit as an encoded record, or as a surrogate if it fails or is too large."""
        name = hit.sources[0].target if hit.sources else self.database.name
        terms, (syntax, output) = self.terms, self.form
        try:
            data, flavour = self.database.render(hit, output)
            if syntax == oids.OPAC:
                holdings = holdings_of(data, flavour, output.charset, hit.sources)
                data = encode_opac(_marc_syntax(flavour), data, holdings)
        except TarjomanError as error:
            return encode_surrogate(name, to_diagnostic(error), terms.version)
        if len(data) <= (terms.record_size if alone else terms.message_size):
            return encode_record(name, syntax, data)
        too_large = len(data) > terms.record_size
        code = Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE if too_large else Bib1.RECORD_EXCEEDS_MESSAGE_SIZE
        return encode_surrogate(name, Diagnostic(code, f"{len(data)} bytes"), terms.version)
