"""Bib-1 diagnostics to and from the error family."""

from adapters.z3950.apdu.common import Diagnostic
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import (
    LimitExceeded,
    NotConvertible,
    QueryError,
    RecordError,
    RecordTooLarge,
    TargetError,
    TarjomanError,
    Unsupported,
    UnsupportedIndex,
    UnsupportedRelation,
)
from crosswalks.query.indexes import BY_CQL, INDEXES
from crosswalks.query.rpn.structure import FOREIGN

# Diagnostics that blame the query, and so do not count against a target's health: each with our
# error, the SRU diagnostic nearest to it, and its meaning.
_QUERY_ERRORS: dict[int, tuple[type[TarjomanError], int, str]] = {
    Bib1.UNSUPPORTED_SEARCH: (Unsupported, Sru.UNSUPPORTED_QUERY_FEATURE, "unsupported search"),
    Bib1.ONLY_STOP_WORDS: (Unsupported, Sru.ONLY_STOP_WORDS, "the term has only stop words"),
    Bib1.TOO_MANY_WORDS: (LimitExceeded, Sru.TERM_TOO_LONG, "too many words"),
    Bib1.TOO_MANY_BOOLEANS: (LimitExceeded, Sru.TOO_MANY_BOOLEANS, "too many boolean operators"),
    Bib1.TOO_MANY_TRUNCATED_WORDS: (LimitExceeded, Sru.TOO_MANY_MASKS, "too many truncated words"),
    Bib1.TOO_MANY_INCOMPLETE_SUBFIELDS: (
        LimitExceeded,
        Sru.UNSUPPORTED_QUERY_FEATURE,
        "too many incomplete subfields",
    ),
    Bib1.TRUNCATED_WORDS_TOO_SHORT: (
        Unsupported,
        Sru.MASKED_WORDS_TOO_SHORT,
        "a truncated word is too short",
    ),
    Bib1.INVALID_RECORD_NUMBER: (QueryError, Sru.INVALID_TERM_FORMAT, "invalid record number"),
    Bib1.TOO_MANY_CHARACTERS: (LimitExceeded, Sru.QUERY_TOO_LONG, "the query is too long"),
    Bib1.TOO_MANY_RECORDS: (LimitExceeded, Sru.TOO_MANY_RECORDS, "too many records found"),
    Bib1.UNSUPPORTED_QUERY_TYPE: (
        Unsupported,
        Sru.UNSUPPORTED_QUERY_TYPE,
        "unsupported query type",
    ),
    Bib1.MALFORMED_QUERY: (QueryError, Sru.QUERY_SYNTAX_ERROR, "malformed query"),
    Bib1.UNSUPPORTED_OPERATOR: (Unsupported, Sru.UNSUPPORTED_BOOLEAN, "unsupported operator"),
    Bib1.UNSUPPORTED_ATTRIBUTE_TYPE: (
        Unsupported,
        Sru.UNSUPPORTED_QUERY_FEATURE,
        "unsupported attribute type",
    ),
    Bib1.UNSUPPORTED_USE: (UnsupportedIndex, Sru.UNSUPPORTED_INDEX, "unsupported use attribute"),
    Bib1.UNSUPPORTED_VALUE_FOR_USE: (
        Unsupported,
        Sru.INVALID_TERM_FORMAT,
        "unsupported value for this use attribute",
    ),
    Bib1.USE_REQUIRED: (UnsupportedIndex, Sru.UNSUPPORTED_INDEX, "a use attribute is required"),
    Bib1.UNSUPPORTED_RELATION: (
        UnsupportedRelation,
        Sru.UNSUPPORTED_RELATION,
        "unsupported relation attribute",
    ),
    Bib1.UNSUPPORTED_STRUCTURE: (
        Unsupported,
        Sru.UNSUPPORTED_RELATION_AND_TERM,
        "unsupported structure attribute",
    ),
    Bib1.UNSUPPORTED_POSITION: (
        Unsupported,
        Sru.UNSUPPORTED_ANCHOR_POSITION,
        "unsupported position attribute",
    ),
    Bib1.UNSUPPORTED_TRUNCATION: (
        Unsupported,
        Sru.MASKING_UNSUPPORTED,
        "unsupported truncation attribute",
    ),
    Bib1.UNSUPPORTED_ATTRIBUTE_SET: (
        Unsupported,
        Sru.UNSUPPORTED_CONTEXT_SET,
        "unsupported attribute set",
    ),
    Bib1.UNSUPPORTED_COMPLETENESS: (
        Unsupported,
        Sru.UNSUPPORTED_RELATION,
        "unsupported completeness attribute",
    ),
    Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION: (
        Unsupported,
        Sru.UNSUPPORTED_INDEX_COMBINATION,
        "unsupported combination of attributes",
    ),
    Bib1.UNSUPPORTED_CODED_VALUE: (Unsupported, Sru.INVALID_TERM_FORMAT, "unsupported coded value"),
    Bib1.MALFORMED_TERM: (QueryError, Sru.INVALID_TERM_FORMAT, "malformed term"),
    Bib1.ILLEGAL_TERM_VALUE: (
        QueryError,
        Sru.INVALID_TERM_FORMAT,
        "illegal term for this attribute",
    ),
    Bib1.UNPARSABLE_VALUE: (QueryError, Sru.INVALID_TERM_FORMAT, "unparsable term"),
    Bib1.PROXIMITY_OF_SETS_UNSUPPORTED: (
        Unsupported,
        Sru.PROXIMITY_UNSUPPORTED,
        "proximity of sets is unsupported",
    ),
    Bib1.ILLEGAL_SET_IN_PROXIMITY: (
        Unsupported,
        Sru.PROXIMITY_UNSUPPORTED,
        "illegal set in a proximity search",
    ),
    Bib1.UNSUPPORTED_PROXIMITY_RELATION: (
        Unsupported,
        Sru.UNSUPPORTED_PROXIMITY_RELATION,
        "unsupported proximity relation",
    ),
    Bib1.UNSUPPORTED_PROXIMITY_UNIT: (
        Unsupported,
        Sru.UNSUPPORTED_PROXIMITY_UNIT,
        "unsupported proximity unit",
    ),
    Bib1.UNSUPPORTED_PROXIMITY_ATTRIBUTES: (
        Unsupported,
        Sru.UNSUPPORTED_PROXIMITY_MODIFIERS,
        "proximity is unsupported with these attributes",
    ),
    Bib1.UNSUPPORTED_PROXIMITY_DISTANCE: (
        Unsupported,
        Sru.UNSUPPORTED_PROXIMITY_DISTANCE,
        "unsupported proximity distance",
    ),
    Bib1.UNSUPPORTED_PROXIMITY_ORDER: (
        Unsupported,
        Sru.UNSUPPORTED_PROXIMITY_ORDER,
        "unsupported proximity order",
    ),
    Bib1.ONLY_ZERO_STEP_SIZE: (
        Unsupported,
        Sru.UNSUPPORTED_PARAMETER_VALUE,
        "unsupported scan step",
    ),
    Bib1.UNSUPPORTED_STEP_SIZE: (
        Unsupported,
        Sru.UNSUPPORTED_PARAMETER_VALUE,
        "unsupported scan step",
    ),
    Bib1.MALFORMED_SCAN: (QueryError, Sru.QUERY_SYNTAX_ERROR, "malformed scan"),
    Bib1.UNSUPPORTED_TERM_TYPE: (Unsupported, Sru.INVALID_TERM_FORMAT, "unsupported term type"),
    Bib1.UNSUPPORTED_TERM_LIST: (
        UnsupportedIndex,
        Sru.UNSUPPORTED_INDEX,
        "this index cannot be scanned",
    ),
    Bib1.UNSUPPORTED_SCAN_POSITION: (
        Unsupported,
        Sru.RESPONSE_POSITION_OUT_OF_RANGE,
        "unsupported scan position",
    ),
    Bib1.TOO_MANY_INDEX_TERMS: (
        LimitExceeded,
        Sru.MASKED_WORDS_TOO_SHORT,
        "the term matches too many index terms",
    ),
    Bib1.COMPLEX_ATTRIBUTE_UNSUPPORTED: (
        UnsupportedIndex,
        Sru.UNSUPPORTED_INDEX,
        "string attributes are unsupported",
    ),
    Bib1.UNSUPPORTED_ATTRIBUTE: (
        Unsupported,
        Sru.UNSUPPORTED_QUERY_FEATURE,
        "unsupported attribute",
    ),
    Bib1.UNSUPPORTED_SERVICE: (Unsupported, Sru.UNSUPPORTED_OPERATION, "unsupported service"),
    Bib1.TOO_MANY_SCAN_TERMS: (LimitExceeded, Sru.TOO_MANY_TERMS_REQUESTED, "too many scan terms"),
    Bib1.ATTRIBUTE_UNSUPPORTED_FOR_DATABASE: (
        UnsupportedIndex,
        Sru.UNSUPPORTED_INDEX,
        "the attribute is unsupported for this database",
    ),
    Bib1.UNTRANSLATABLE_CHARACTERS: (
        Unsupported,
        Sru.INVALID_TERM_FORMAT,
        "the term has characters that the target lacks",
    ),
    Bib1.NO_DATA_FOR_ACCESS_POINT: (
        UnsupportedIndex,
        Sru.UNSUPPORTED_INDEX,
        "the records have no data for this index",
    ),
}
_RECORD_ERRORS: dict[int, type[RecordError]] = {
    Bib1.RECORD_EXCEEDS_MESSAGE_SIZE: RecordTooLarge,
    Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE: RecordTooLarge,
    Bib1.NO_DATA_IN_SYNTAX: NotConvertible,
    Bib1.RECORD_NOT_IN_SYNTAX: NotConvertible,
}
_MEANINGS: dict[int, str] = {
    Bib1.PERMANENT_SYSTEM_ERROR: "permanent system error",
    Bib1.TEMPORARY_SYSTEM_ERROR: "temporary system error",
    Bib1.PRESENT_OUT_OF_RANGE: "present request out of range",
    Bib1.SYSTEM_ERROR_IN_PRESENTING: "system error in presenting records",
    Bib1.RECORD_EXCEEDS_MESSAGE_SIZE: "the record is larger than a message",
    Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE: "the record is too large",
    Bib1.INVALID_ELEMENT_SET_NAME: "unknown element set",
    Bib1.RESULT_SET_NO_LONGER_EXISTS: "the result set no longer exists",
    Bib1.RESULT_SET_DOES_NOT_EXIST: "no such result set",
    Bib1.RESOURCES_EXHAUSTED: "resources exhausted",
    Bib1.UNSPECIFIED_ERROR: "unspecified error",
    Bib1.ACCESS_CONTROL_FAILURE: "access-control failure",
    Bib1.DATABASE_UNAVAILABLE: "database unavailable",
    Bib1.NO_DATA_IN_SYNTAX: "no data in this record syntax",
    Bib1.DATABASE_DOES_NOT_EXIST: "no such database",
    Bib1.DATABASE_ACCESS_DENIED: "access to the database is denied",
    Bib1.RECORD_NOT_IN_SYNTAX: "the record is not available in this syntax",
    Bib1.UNSUPPORTED_RECORD_SYNTAX: "unsupported record syntax",
    Bib1.BAD_USER: "bad user",
    Bib1.BAD_USER_OR_PASSWORD: "bad user or password",
    Bib1.TOO_MANY_SESSIONS: "too many connections for this user",
    Bib1.BLOCKED_ADDRESS: "blocked network address",
    Bib1.RECORD_DELETED: "the record is deleted",
    **{code: meaning for code, (_, _, meaning) in _QUERY_ERRORS.items()},
}


def describe(diagnostic: Diagnostic) -> str:
    """Return a diagnostic in words, as `no such database (Bib-1 235: books)`."""
    code, addinfo = diagnostic
    return f"{_MEANINGS.get(code, 'error')} (Bib-1 {code}{': ' if addinfo else ''}{addinfo})"


def search_error(diagnostic: Diagnostic) -> TarjomanError:
    """Return the error for a refused search or scan: a `TargetError` unless the query is why."""
    if diagnostic.code not in _QUERY_ERRORS:
        return TargetError(describe(diagnostic))
    error, sru, _ = _QUERY_ERRORS[diagnostic.code]
    return error(describe(diagnostic), diagnostic.addinfo or None, bib1=diagnostic.code, sru=sru)


def record_error(diagnostic: Diagnostic) -> RecordError:
    """Return the error for a surrogate diagnostic, which a target sends in a record's place."""
    message = describe(diagnostic)
    if diagnostic.code == Bib1.RECORD_DELETED:
        return RecordError(message, bib1=Bib1.RECORD_DELETED, sru=Sru.RECORD_DOES_NOT_EXIST)
    return _RECORD_ERRORS.get(diagnostic.code, RecordError)(message)


def to_diagnostic(error: TarjomanError) -> Diagnostic:
    """Return the diagnostic for a client. An index is named by its use attribute."""
    detail = error.detail
    if isinstance(error, LimitExceeded):
        detail = str(error)
    elif isinstance(error, UnsupportedIndex):
        known = INDEXES.get(detail) or BY_CQL.get(detail.lower())
        detail = str(known.use[0]) if known else detail.removeprefix(FOREIGN)
    return Diagnostic(error.bib1, detail)
