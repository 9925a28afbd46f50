"""A result set's records in the form, and within the sizes, that a client asked for.

A client names a record syntax (an object identifier) and an element set or a schema. `choose_form`
turns these into an `Output`, and a `Presenter` fills one response. Init settles two sizes: the
preferred message size bounds a response, and the larger exceptional record size applies only to a
record that is asked for alone.
"""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import NamedTuple

from adapters.catalog import Hit, ResultSet
from adapters.opac import publishing as opac
from adapters.opac.holdings import Holding
from adapters.service import Database
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.init import Terms
from adapters.z3950.apdu.opac import encode_opac
from adapters.z3950.apdu.records import (
    Page,
    PresentStatus,
    encode_record,
    encode_surrogate,
)
from adapters.z3950.apdu.search import Composition
from adapters.z3950.diagnostics import to_diagnostic
from adapters.z3950.joined_result import JoinedResult
from crosswalks import render
from crosswalks.charsets import UTF8, canonical, references
from crosswalks.diagnostics import Bib1
from crosswalks.errors import TargetError, TarjomanError, UnknownSchema
from crosswalks.options import Output
from crosswalks.record import MARC21, UNIMARC, UNIMARC_FAMILY

_IS_BRIEF = {"": False, "f": False, "fi": False, "full": False, "b": True, "brief": True}
"""The element sets that say how much of a record is wanted, and whether that is brief."""
_MARC_FLAVOURS = {oids.USMARC: MARC21, oids.UNIMARC: UNIMARC, oids.RUSMARC: UNIMARC}
_TEXT_FORMATS = {oids.SUTRS: "isbd", oids.JSON: "json"}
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
    text_charset: str = UTF8
    """Of SUTRS, which `output` gives in UTF-8."""
    is_opac_xml: bool = False


def choose_form(asked: Composition, database: Database, charset: str | None) -> Form:
    """Return the syntax and the output for a request, or raise `UnknownSchema`.

    `charset` is the one negotiated for records, if any.
    """
    syntax, elements = asked.syntax, asked.elements.lower()
    names_a_schema = asked.schema or elements not in _IS_BRIEF
    if syntax in (oids.XML, oids.APPLICATION_XML) or (syntax is None and names_a_schema):
        if opac.is_schema(asked.schema or elements):
            return Form(syntax or oids.XML, _schema(Composition(), database)[1], is_opac_xml=True)
        return _form_of_schema(asked, database, syntax or oids.XML, charset)
    if syntax == oids.SUTRS and elements not in _IS_BRIEF:
        return _form_of_schema(asked, database, oids.SUTRS, charset)
    if syntax == oids.SUTRS and asked.schema:
        with suppress(UnknownSchema):  # a client may keep a schema set for its XML requests
            form = _form_of_schema(asked, database, oids.XML, charset)
            if form.syntax == oids.SUTRS:
                return form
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
        return Form(syntax, output._replace(brief=_IS_BRIEF[elements]), charset or UTF8)
    charset = charset or database.charset
    return Form(
        syntax, Output("iso2709", flavour, charset, _IS_BRIEF[elements], database.normalization)
    )


def _form_of_schema(
    asked: Composition, database: Database, syntax: bytes, charset: str | None
) -> Form:
    """A schema that is not XML comes as JSON or SUTRS, whichever syntax was asked for."""
    schema, output = _schema(asked, database)
    if not schema.is_xml:
        syntax = oids.JSON if schema.format == "json" else oids.SUTRS
    elif syntax == oids.SUTRS:
        raise UnknownSchema(
            f"{schema.name} is XML: ask for it in the XML syntax",
            asked.elements,
            bib1=Bib1.INVALID_ELEMENT_SET_NAME,
        )
    return Form(syntax, output, charset or UTF8)


def _schema(asked: Composition, database: Database) -> tuple[render.Schema, Output]:
    brief = _IS_BRIEF.get(asked.elements.lower())
    schema = _SYNTAXES_AS_SCHEMAS.get(asked.schema, asked.schema)
    name = schema or (asked.elements if brief is None else None)
    try:
        found = render.schema_for(name, database.schemas)
    except UnknownSchema as error:
        raise UnknownSchema(
            str(error), name, bib1=Bib1.UNKNOWN_SCHEMA if schema else Bib1.INVALID_ELEMENT_SET_NAME
        ) from None
    output = render.output_for(found.name, database.flavour, database.schemas)
    return found, output._replace(brief=bool(brief), normalization=database.normalization)


def _marc_syntax(flavour: str) -> bytes:
    return oids.USMARC if flavour == MARC21 else oids.UNIMARC


class Presenter(NamedTuple):
    """Each record is written by the database that it was found in."""

    databases: Sequence[Database]
    forms: Sequence[Form]
    terms: Terms

    async def page(self, results: ResultSet, start: int, number: int, most: int) -> Page:
        """Give at least one record or surrogate, and then as many as time and the message allow.

        Raises `TargetError` if time ran out before the first.
        """
        hits = await results.fetch(start, min(number, most))
        if not hits:
            raise TargetError(f"record {start + 1} could not be fetched")
        owners = [0] * len(hits)
        if isinstance(results, JoinedResult):
            owners = [owner for owner, _ in results.places(start, len(hits))]
        transformed: Sequence[bytes | TarjomanError | None] = [None] * len(hits)
        if self.forms[0].output.stylesheet is not None:
            transformed = await self._transformed(hits, owners)
        room = self.terms.message_size - _MESSAGE_OVERHEAD
        records: list[bytes] = []
        surrogates = 0
        for hit, owner, outcome in zip(hits, owners, transformed, strict=False):
            record, is_surrogate = self._encode(hit, owner, outcome, alone=number == 1)
            room -= len(record)
            if room < 0 and records:
                return Page(records, PresentStatus.MESSAGE_FULL, (), surrogates)
            records.append(record)
            surrogates += is_surrogate
            if len(records) % _RECORDS_BETWEEN_YIELDS == 0:
                await asyncio.sleep(0)
        status = PresentStatus.SUCCESS if len(records) == number else PresentStatus.CUT_BY_SERVER
        return Page(records, status, (), surrogates)

    async def _transformed(self, hits: list[Hit], owners: list[int]) -> list[bytes | TarjomanError]:
        """What a site's stylesheet makes of the hits, up to where a database runs out of time."""
        outcomes: list[bytes | TarjomanError] = []
        for owner, run in groupby(owners):
            end = len(outcomes) + len(list(run))
            some = hits[len(outcomes) : end]
            outcomes += await self.databases[owner].transform(some, self.forms[owner].output)
            if len(outcomes) < end:
                break
        return outcomes

    def _encode(
        self, hit: Hit, owner: int, transformed: bytes | TarjomanError | None, alone: bool
    ) -> tuple[bytes, bool]:
        """Return a hit as an encoded record, and whether a surrogate had to stand in for it."""
        database, form, terms = self.databases[owner], self.forms[owner], self.terms
        name = hit.sources[0].target if hit.sources and len(self.databases) == 1 else database.name
        try:
            if isinstance(transformed, TarjomanError):
                raise transformed
            data = _written(database, hit, form) if transformed is None else transformed
            if form.syntax == oids.SUTRS:
                data = _encoded(data.decode(), form.text_charset)
        except TarjomanError as error:
            return encode_surrogate(name, to_diagnostic(error), terms.version), True
        if len(data) <= (terms.record_size if alone else terms.message_size):
            return encode_record(name, form.syntax, data), False
        too_large = len(data) > terms.record_size
        code = Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE if too_large else Bib1.RECORD_EXCEEDS_MESSAGE_SIZE
        return encode_surrogate(name, Diagnostic(code, f"{len(data)} bytes"), terms.version), True


def _written(database: Database, hit: Hit, form: Form) -> bytes:
    if form.syntax == oids.OPAC:
        (data, flavour), holdings = opac.render_parts(database, hit, form.output)
        listed = [
            each if isinstance(each, Holding) else (_marc_syntax(each[1]), each[0])
            for each in holdings
        ]
        # YAZ reads the holdings' text in the character set of the record.
        write_text = partial(_encoded, charset=form.output.charset)
        return encode_opac((_marc_syntax(flavour), data), listed, write_text)
    if form.is_opac_xml:
        return opac.render_xml(database, hit, form.output)[0]
    return database.render(hit, form.output)[0]


def _encoded(text: str, charset: str) -> bytes:
    """A character that the set lacks is written as it is in ISO 2709: `&#x06CC;`."""
    if canonical(charset) == UTF8:
        return text.encode(errors="replace")
    end = "\r\n" if "\r\n" in text else "\n"
    return end.encode().join(references.encode(line, charset).data for line in text.split(end))
