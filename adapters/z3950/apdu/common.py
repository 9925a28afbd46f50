"""Parts that many messages share, and Close."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, tags
from adapters.z3950.ber import Element, Fields, Value
from crosswalks.diagnostics import Bib1

_EXTENDED_SERVICE_FAILED = 3
_LONGEST_ADDINFO = 500


class External(NamedTuple):
    """A value whose type an object identifier names."""

    oid: bytes
    value: Value

    @classmethod
    def decode(cls, value: Value) -> "External":
        fields = ber.as_fields(value)
        if tags.External.SINGLE_ASN1_TYPE in fields:
            _, content = ber.as_choice(fields[tags.External.SINGLE_ASN1_TYPE])
        else:
            content = fields[tags.External.OCTET_ALIGNED]
        return cls(fields.octets(ber.OID) or b"", content)


def external(oid: bytes, element: bytes, tag: int = ber.EXTERNAL) -> bytes:
    """Wrap an encoded element."""
    return ber.constructed(
        tag, ber.octets(ber.OID, oid), ber.constructed(tags.External.SINGLE_ASN1_TYPE, element)
    )


def external_octets(oid: bytes, data: bytes, tag: int = ber.EXTERNAL) -> bytes:
    """Wrap plain bytes."""
    return ber.constructed(
        tag, ber.octets(ber.OID, oid), ber.octets(tags.External.OCTET_ALIGNED, data)
    )


def information_unit(oid: bytes, element: bytes) -> bytes:
    """One externally defined unit of an OtherInformation."""
    unit = external(oid, element, tags.OtherInformation.EXTERNALLY_DEFINED)
    return ber.constructed(ber.SEQUENCE, unit)


def other_information(oid: bytes, element: bytes) -> bytes:
    return ber.constructed(tags.OTHER_INFORMATION, information_unit(oid, element))


def externals(units: list[Element]) -> Iterator[External]:
    """The externally defined units of an OtherInformation."""
    for _, unit in units:
        if (value := ber.as_fields(unit).get(tags.OtherInformation.EXTERNALLY_DEFINED)) is not None:
            yield External.decode(value)


class Diagnostic(NamedTuple):
    """A Bib-1 condition and its additional information."""

    code: int
    addinfo: str = ""

    def encode(self, version: int, tag: int = ber.SEQUENCE) -> bytes:
        """Addinfo always has its version 2 tag, as YAZ sends it: some clients read no other."""
        addinfo = self.addinfo[:_LONGEST_ADDINFO].replace("\0", " ")
        data = addinfo.encode("ascii" if version < 3 else "utf-8", "backslashreplace")
        string = ber.octets(ber.VISIBLE_STRING, data)
        code = ber.integer(ber.INTEGER, self.code)
        return ber.constructed(tag, ber.octets(ber.OID, oids.BIB1_DIAGNOSTICS), code, string)

    @classmethod
    def decode(cls, value: Value) -> "Diagnostic":
        """Read a DefaultDiagFormat. A condition from a set other than Bib-1 is "unspecified"."""
        fields = ber.as_fields(value)
        code = ber.as_integer(fields[ber.INTEGER])
        addinfo = fields.text(ber.GENERAL_STRING) or fields.text(ber.VISIBLE_STRING)
        oid = fields.octets(ber.OID)
        if oid and oid not in (oids.BIB1_DIAGNOSTICS, oids.BIB1):
            code, addinfo = (
                Bib1.UNSPECIFIED_ERROR,
                f"condition {code} of {oids.dotted(oid)} {addinfo}",
            )
        return cls(code, addinfo[:_LONGEST_ADDINFO].strip())

    @classmethod
    def decode_any(cls, element: Element) -> "Diagnostic":
        """Read a DiagRec, which may be in either format."""
        tag, value = element
        if tag != ber.EXTERNAL:
            return cls.decode(value)
        return cls.decode_external(External.decode(value))

    @classmethod
    def decode_external(cls, wrapped: External) -> "Diagnostic":
        if wrapped.oid != oids.DIAG1 or not wrapped.value:
            return cls(
                Bib1.UNSPECIFIED_ERROR, f"a diagnostic in the format {oids.dotted(wrapped.oid)}"
            )
        first = ber.as_fields(ber.as_list(wrapped.value)[0][1])
        default = Fields(first.members(tags.DiagnosticFormat.DIAGNOSTIC)).get(
            tags.DiagnosticFormat.DEFAULT_DIAG_REC
        )
        return (
            cls.decode(default)
            if default
            else cls(
                Bib1.UNSPECIFIED_ERROR, first.text(tags.DiagnosticFormat.MESSAGE)[:_LONGEST_ADDINFO]
            )
        )


class CloseReason(IntEnum):
    FINISHED = 0
    SHUTDOWN = 1
    RESOURCES = 4
    PROTOCOL_ERROR = 6
    LACK_OF_ACTIVITY = 7
    UNSPECIFIED = 9


class Close(NamedTuple):
    reason: int
    information: str = ""

    def encode(self) -> Message:
        return Tag.CLOSE, [
            ber.integer(tags.Close.REASON, self.reason),
            ber.text(tags.Close.DIAGNOSTIC_INFORMATION, self.information or None),
        ]

    @classmethod
    def decode(cls, fields: Fields) -> "Close":
        return cls(
            fields.number(tags.Close.REASON, CloseReason.UNSPECIFIED),
            fields.text(tags.Close.DIAGNOSTIC_INFORMATION)[:_LONGEST_ADDINFO],
        )


def database_names(fields: Fields, tag: int) -> list[str]:
    return [ber.as_text(name) for _, name in ber.as_list(fields[tag])]


def encode_database_names(tag: int, names: Sequence[str]) -> bytes:
    return ber.constructed(tag, *[ber.text(tags.DATABASE_NAME, name) for name in names])


def refuse_extended_service(diagnostic: Diagnostic, version: int) -> Message:
    failure = ber.integer(tags.ExtendedServicesResponse.OPERATION_STATUS, _EXTENDED_SERVICE_FAILED)
    return Tag.EXTENDED_SERVICES_RESPONSE, [
        failure,
        ber.constructed(tags.ExtendedServicesResponse.DIAGNOSTICS, diagnostic.encode(version)),
    ]
