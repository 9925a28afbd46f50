"""Init, with its logins and the negotiation of a character set."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, common, tags
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.ber import Element, Fields
from crosswalks.diagnostics import Bib1

IMPLEMENTATION = "Tarjoman"
_VERSION_3_BIT = 2
_MOST_CHARSETS = 16


class Option(IntEnum):
    SEARCH = 0
    PRESENT = 1
    DELETE = 2
    SCAN = 7
    SORT = 8
    NAMED_RESULT_SETS = 14
    RESULT_COUNT = 16
    NEGOTIATION = 17


@dataclass(frozen=True, slots=True)
class Login:
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    group: str | None = None

    def encode(self) -> bytes:
        """A user alone goes as an open string, which may itself be `user/password`."""
        if self.password is None and self.group is None:
            open_string = ber.text(ber.VISIBLE_STRING, self.user)
            return open_string and ber.constructed(tags.Init.ID_AUTHENTICATION, open_string)
        parts = (
            ber.text(tags.IdPass.GROUP_ID, self.group),
            ber.text(tags.IdPass.USER_ID, self.user),
            ber.text(tags.IdPass.PASSWORD, self.password),
        )
        return ber.constructed(tags.Init.ID_AUTHENTICATION, ber.constructed(ber.SEQUENCE, *parts))

    @classmethod
    def decode(cls, element: Element) -> "Login":
        tag, value = element
        if tag == ber.SEQUENCE:
            parts = ber.as_fields(value)
            return cls(
                parts.text(tags.IdPass.USER_ID) or None,
                parts.text(tags.IdPass.PASSWORD) or None,
                parts.text(tags.IdPass.GROUP_ID) or None,
            )
        if tag in (ber.VISIBLE_STRING, ber.GENERAL_STRING):
            text = ber.as_text(value)
            user, _, password = text.partition("/" if "/" in text else " ")
            return cls(user or None, password or None)
        return cls()


class Charsets(NamedTuple):
    """A proposal's character sets in order of preference, or the one that was chosen."""

    names: list[str]
    for_records: bool

    def encode(self, tag: int) -> bytes:
        sets = [_encode_charset(name) for name in self.names] or [
            ber.octets(tags.Charset.NONE, b"")
        ]
        record = ber.constructed(
            tag,
            ber.constructed(tags.Negotiation.CHARSETS, *sets),
            ber.integer(tags.Negotiation.RECORDS_IN_SELECTED_CHARSETS, self.for_records),
        )
        return common.other_information(oids.CHARSET_NEGOTIATION, record)

    @classmethod
    def find(cls, fields: Fields) -> "Charsets | None":
        for wrapped in _externals(fields):
            if wrapped.oid == oids.CHARSET_NEGOTIATION:
                record = ber.as_fields(wrapped.value)
                proposed = record.members(tags.Negotiation.CHARSETS)[:_MOST_CHARSETS]
                names = [name for each in proposed if (name := _charset(each))]
                return cls(
                    names, bool(record.number(tags.Negotiation.RECORDS_IN_SELECTED_CHARSETS, 0))
                )
        return None


def _encode_charset(name: str) -> bytes:
    if name.lower() == "utf-8":
        return ber.constructed(
            tags.Charset.ISO10646, ber.octets(tags.Charset.ENCODING_LEVEL, oids.UTF8)
        )
    return ber.constructed(
        tags.Charset.PRIVATE,
        common.external_octets(oids.CHARSET_NAME, name.encode(), tags.Charset.EXTERNALLY_SPECIFIED),
    )


def _charset(element: Element) -> str | None:
    tag, value = element
    if (
        tag == tags.Charset.ISO10646
        and ber.as_fields(value).octets(tags.Charset.ENCODING_LEVEL) == oids.UTF8
    ):
        return "UTF-8"
    if tag == tags.Charset.PRIVATE and (
        named := ber.as_fields(value).get(tags.Charset.EXTERNALLY_SPECIFIED)
    ):
        return ber.as_text(External.decode(named).value)[:64]
    return None


def _externals(fields: Fields) -> Iterator[External]:
    """Version 2 has no otherInfo, so it carries the same units in the user information."""
    yield from common.externals(fields.members(tags.OTHER_INFORMATION))
    for tag, value in fields.members(tags.Init.USER_INFORMATION):
        if tag == ber.EXTERNAL:
            wrapped = External.decode(value)
            if wrapped.oid == oids.USER_INFO:
                yield from common.externals(ber.as_list(wrapped.value))
            else:
                yield wrapped


class Terms(NamedTuple):
    """What an Init proposes and its response settles."""

    version: int
    options: frozenset[int]
    message_size: int
    record_size: int

    def encode(self) -> list[bytes]:
        return [
            ber.bits(tags.Init.PROTOCOL_VERSION, frozenset(range(self.version))),
            ber.bits(tags.Init.OPTIONS, self.options),
            ber.integer(tags.Init.PREFERRED_MESSAGE_SIZE, self.message_size),
            ber.integer(tags.Init.EXCEPTIONAL_RECORD_SIZE, self.record_size),
        ]

    @classmethod
    def decode(cls, fields: Fields) -> "Terms":
        version = 3 if _VERSION_3_BIT in ber.as_bits(fields[tags.Init.PROTOCOL_VERSION]) else 2
        return cls(
            version,
            ber.as_bits(fields[tags.Init.OPTIONS]),
            fields.number(tags.Init.PREFERRED_MESSAGE_SIZE, 0),
            fields.number(tags.Init.EXCEPTIONAL_RECORD_SIZE, 0),
        )


class InitRequest(NamedTuple):
    terms: Terms
    login: Login
    charsets: Charsets | None = None

    def encode(self) -> Message:
        proposal = self.charsets.encode(tags.Negotiation.PROPOSAL) if self.charsets else b""
        name = ber.text(tags.Init.IMPLEMENTATION_NAME, IMPLEMENTATION)
        return Tag.INIT, [*self.terms.encode(), self.login.encode(), name, proposal]

    @classmethod
    def decode(cls, fields: Fields) -> "InitRequest":
        login = (
            Login.decode(ber.as_choice(fields[tags.Init.ID_AUTHENTICATION]))
            if tags.Init.ID_AUTHENTICATION in fields
            else Login()
        )
        return cls(Terms.decode(fields), login, Charsets.find(fields))


class InitResponse(NamedTuple):
    terms: Terms
    accepted: bool
    charsets: Charsets | None = None
    diagnostic: Diagnostic | None = None
    implementation: str = IMPLEMENTATION

    def encode(self) -> Message:
        members = [*self.terms.encode(), ber.integer(tags.Init.RESULT, self.accepted)]
        members.append(ber.text(tags.Init.IMPLEMENTATION_NAME, self.implementation))
        units = self.charsets.encode(tags.Negotiation.RESPONSE) if self.charsets else b""
        if self.diagnostic:
            default = ber.constructed(
                tags.DiagnosticFormat.DIAGNOSTIC,
                self.diagnostic.encode(self.terms.version, tags.DiagnosticFormat.DEFAULT_DIAG_REC),
            )
            report = ber.constructed(ber.SEQUENCE, ber.constructed(ber.SEQUENCE, default))
            units = common.other_information(oids.DIAG1, report)
        if units and (self.diagnostic or self.terms.version < 3):
            units = ber.constructed(
                tags.Init.USER_INFORMATION, common.external(oids.USER_INFO, units)
            )
        return Tag.INIT_RESPONSE, [*members, units]

    @classmethod
    def decode(cls, fields: Fields) -> "InitResponse":
        terms = Terms.decode(fields)
        if ber.as_integer(fields[tags.Init.RESULT]):
            return cls(
                terms,
                True,
                Charsets.find(fields),
                implementation=fields.text(tags.Init.IMPLEMENTATION_NAME),
            )
        return cls(terms, False, diagnostic=_refusal(fields))


def _refusal(fields: Fields) -> Diagnostic | None:
    for wrapped in _externals(fields):
        if wrapped.oid == oids.DIAG1:
            return Diagnostic.decode_external(wrapped)
        if wrapped.oid == oids.OCLC_USER_INFO and isinstance(wrapped.value, list):
            return Diagnostic(
                Bib1.UNSPECIFIED_ERROR,
                Fields(wrapped.value).text(tags.OclcUserInformation.TEXT)[:200],
            )
    return None
