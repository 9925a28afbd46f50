"""A target's SRU diagnostics as our errors: which blame the query, and which the target."""

import re
from typing import NamedTuple

from adapters.sru.protocol import DIAGNOSTIC_URI
from crosswalks.diagnostics import Bib1, Sru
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

NO_ERROR = 0
"""Not in the standard list. Sudoc sends it with every response."""
INDEX_CODES = frozenset({Sru.UNSUPPORTED_CONTEXT_SET, Sru.UNSUPPORTED_INDEX})
PARTIAL_CODES = frozenset(
    {Sru.NO_RECORDS_AVAILABLE, Sru.UNPREDICTABLE_PARTIAL_RESULTS, Sru.VALID_PARTIAL_RESULTS}
)

_NO_HITS = re.compile(
    r"record does not exist\.?|"
    r"no (matching )?(hits|records?|results?|match(es)?)( (were )?found)?\.?",
    re.IGNORECASE,
)
_ALMA_CODES = {"200812": Sru.QUERY_SYNTAX_ERROR}
_QUERY_CODES = frozenset(
    {
        *range(Sru.QUERY_SYNTAX_ERROR, Sru.RESULT_SETS_UNSUPPORTED + 1),
        Sru.TOO_MANY_RECORDS,
        *range(Sru.SORT_UNSUPPORTED, Sru.SORT_ENDED_BY_MISSING_VALUE + 1),
        Sru.RESPONSE_POSITION_OUT_OF_RANGE,
        Sru.TOO_MANY_TERMS_REQUESTED,
    }
)
_RELATION_CODES = frozenset(
    {
        Sru.UNSUPPORTED_RELATION,
        Sru.UNSUPPORTED_RELATION_MODIFIER,
        Sru.UNSUPPORTED_MODIFIER_COMBINATION,
        Sru.UNSUPPORTED_RELATION_AND_INDEX,
    }
)
_REQUEST_CODES = frozenset(
    {
        Sru.UNSUPPORTED_OPERATION,
        Sru.UNSUPPORTED_PARAMETER_VALUE,
        Sru.MANDATORY_PARAMETER_MISSING,
        Sru.UNSUPPORTED_PARAMETER,
    }
)
_UNAVAILABLE_RECORD_CODES = frozenset(
    {
        Sru.RECORD_TEMPORARILY_UNAVAILABLE,
        Sru.RECORD_DOES_NOT_EXIST,
        Sru.RECORD_NOT_AUTHORIZED,
        Sru.SCHEMA_NOT_AUTHORIZED,
    }
)
_BIB1: dict[int, int] = {
    Sru.QUERY_SYNTAX_ERROR: Bib1.MALFORMED_QUERY,
    Sru.QUERY_TOO_LONG: Bib1.TOO_MANY_CHARACTERS,
    Sru.UNSUPPORTED_INDEX_COMBINATION: Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION,
    Sru.TERM_TOO_LONG: Bib1.TOO_MANY_CHARACTERS,
    Sru.EMPTY_TERM: Bib1.MALFORMED_TERM,
    Sru.MASKING_UNSUPPORTED: Bib1.UNSUPPORTED_TRUNCATION,
    Sru.MASKED_WORDS_TOO_SHORT: Bib1.TRUNCATED_WORDS_TOO_SHORT,
    Sru.TOO_MANY_MASKS: Bib1.TOO_MANY_TRUNCATED_WORDS,
    Sru.ANCHORING_UNSUPPORTED: Bib1.UNSUPPORTED_POSITION,
    Sru.UNSUPPORTED_ANCHOR_POSITION: Bib1.UNSUPPORTED_POSITION,
    Sru.ONLY_STOP_WORDS: Bib1.ONLY_STOP_WORDS,
    Sru.INVALID_TERM_FORMAT: Bib1.ILLEGAL_TERM_VALUE,
    Sru.UNSUPPORTED_BOOLEAN: Bib1.UNSUPPORTED_OPERATOR,
    Sru.TOO_MANY_BOOLEANS: Bib1.TOO_MANY_BOOLEANS,
    Sru.PROXIMITY_UNSUPPORTED: Bib1.UNSUPPORTED_OPERATOR,
    Sru.UNSUPPORTED_PROXIMITY_RELATION: Bib1.UNSUPPORTED_PROXIMITY_RELATION,
    Sru.UNSUPPORTED_PROXIMITY_UNIT: Bib1.UNSUPPORTED_PROXIMITY_UNIT,
    Sru.UNSUPPORTED_MASK_POSITION: Bib1.UNSUPPORTED_TRUNCATION,
    Sru.TOO_MANY_RECORDS: Bib1.TOO_MANY_RECORDS,
}
_ADVICE: dict[int | None, str] = {
    Sru.AUTHENTICATION_ERROR: "check user and password",
    Sru.UNSUPPORTED_VERSION: "check sru_version",
    Sru.UNKNOWN_SCHEMA: "check record_schema",
    Sru.DATABASE_DOES_NOT_EXIST: "check the database in url",
}


class UnknownToTarget(NotConvertible):
    """The target sent no record, because it does not know the schema that was asked for."""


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

    @property
    def means_no_hits(self) -> bool:
        """Whether, in a reply with no count, it only says that the search found nothing.

        A general error must say so in its whole message, or a failure could pass for zero hits.
        """
        if self.code == Sru.PERMANENT_SYSTEM_ERROR:
            return any(map(_NO_HITS.fullmatch, (self.message, self.details)))
        return self.code == Sru.RECORD_DOES_NOT_EXIST

    def __str__(self) -> str:
        said = ": ".join(filter(None, (self.message, self.details))) or "no message"
        return f"{said} (SRU diagnostic {self.uri.removeprefix(DIAGNOSTIC_URI)})"


def as_error(diagnostic: Diagnostic, operation: str = "searchRetrieve") -> TarjomanError:
    """Return a diagnostic as an error.

    A query that the target cannot do is `Unsupported`. Anything else is a `TargetError`.
    """
    code, text, detail = diagnostic.code, str(diagnostic), diagnostic.details or None
    if code in INDEX_CODES:
        return UnsupportedIndex(text, detail)
    if code in _RELATION_CODES:
        return UnsupportedRelation(text, detail, sru=code)
    if code is not None and code in _QUERY_CODES:
        return Unsupported(text, detail, bib1=_BIB1.get(code), sru=code)
    if operation == "scan" and code in _REQUEST_CODES:
        return cannot_scan()
    return TargetError(f"{text}; {_ADVICE[code]}" if code in _ADVICE else text)


def cannot_scan() -> Unsupported:
    return Unsupported(
        "the target cannot scan",
        "scan",
        bib1=Bib1.UNSUPPORTED_SERVICE,
        sru=Sru.UNSUPPORTED_OPERATION,
    )


def as_surrogate(diagnostic: Diagnostic) -> RecordError:
    """Return the error for a diagnostic that a target sent in a record's place."""
    code, text = diagnostic.code, f"the target sent no record: {diagnostic}"
    if code == Sru.UNKNOWN_SCHEMA:
        return UnknownToTarget(f"{text}; {_ADVICE[code]}")
    if code == Sru.RECORD_NOT_IN_SCHEMA:
        return NotConvertible(text)
    if code == Sru.RECORD_TOO_LARGE:
        return RecordTooLarge(text)
    return RecordError(text, sru=code if code in _UNAVAILABLE_RECORD_CODES else None)
