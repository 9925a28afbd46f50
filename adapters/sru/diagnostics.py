"""A target's SRU diagnostics as our errors: which blame the query, and which the target."""

from typing import NamedTuple

from adapters.sru.protocol import DIAGNOSTIC_URI
from crosswalks.errors import (
    NotConvertible,
    RecordError,
    RecordTooLarge,
    TargetError,
    TarjomanError,
    Unsupported,
    UnsupportedIndex,
    UnsupportedRelation,
)

OUT_OF_RANGE = 61
INDEX_CODES = frozenset({15, 16})
PARTIAL_CODES = frozenset({57, 58, 59})

_ALMA_CODES = {"200812": 10}
_QUERY_CODES = frozenset({*range(10, 51), 60, *range(80, 94), 120, 121})
_BIB1 = {
    10: 108,
    12: 11,
    18: 123,
    23: 11,
    27: 125,
    28: 120,
    29: 9,
    30: 7,
    31: 119,
    32: 119,
    35: 4,
    36: 126,
    37: 110,
    38: 6,
    39: 110,
    40: 131,
    42: 132,
    49: 120,
    60: 12,
}
_ADVICE = {
    3: "check user and password",
    5: "check sru_version",
    66: "check record_schema",
    235: "check the database in url",
}


class Diagnostic(NamedTuple):
    uri: str
    details: str = ""
    message: str = ""

    @property
    def code(self) -> int | None:
        """The number in the standard list, if it has one."""
        number = self.uri.removeprefix(DIAGNOSTIC_URI)
        if number != self.uri and number.isdecimal() and len(number) < len("10000"):
            return int(number)
        return _ALMA_CODES.get(self.uri)

    def __str__(self) -> str:
        said = ": ".join(filter(None, (self.message, self.details))) or "no message"
        return f"{said} (SRU diagnostic {self.uri.removeprefix(DIAGNOSTIC_URI)})"


def as_error(diagnostic: Diagnostic, operation: str = "searchRetrieve") -> TarjomanError:
    """A query that the target cannot do is `Unsupported`, and so no mark against its health."""
    code, text, detail = diagnostic.code, str(diagnostic), diagnostic.details or None
    if code in INDEX_CODES:
        return UnsupportedIndex(text, detail)
    if code in (19, 20, 21, 22):
        return UnsupportedRelation(text, detail, sru=code)
    if code is not None and code in _QUERY_CODES:
        return Unsupported(text, detail, bib1=_BIB1.get(code), sru=code)
    if operation == "scan" and code in (4, 6, 7, 8):
        return cannot_scan()
    return TargetError(f"{text}; {_ADVICE[code]}" if code in _ADVICE else text)


def cannot_scan() -> Unsupported:
    return Unsupported("the target cannot scan", "scan", bib1=1025, sru=4)


def as_surrogate(diagnostic: Diagnostic) -> RecordError:
    code, text = diagnostic.code, f"the target sent no record: {diagnostic}"
    if code in (66, 67):
        return NotConvertible(text)
    if code == 70:
        return RecordTooLarge(text)
    return RecordError(text, sru=code if code in (64, 65, 68, 69) else None)
