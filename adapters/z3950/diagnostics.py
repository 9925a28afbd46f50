"""Bib-1 diagnostics to and from the error family."""

from adapters.z3950.apdu.common import Diagnostic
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

# What a target says of the query. None of these counts against its health.
_OF_THE_QUERY: dict[int, tuple[type[TarjomanError], int, str]] = {
    3: (Unsupported, 48, "unsupported search"),
    4: (Unsupported, 35, "the term has only stop words"),
    5: (LimitExceeded, 23, "too many words"),
    6: (LimitExceeded, 38, "too many boolean operators"),
    7: (LimitExceeded, 30, "too many truncated words"),
    8: (LimitExceeded, 48, "too many incomplete subfields"),
    9: (Unsupported, 29, "a truncated word is too short"),
    10: (QueryError, 36, "invalid record number"),
    11: (LimitExceeded, 12, "the query is too long"),
    12: (LimitExceeded, 60, "too many records found"),
    107: (Unsupported, 11, "unsupported query type"),
    108: (QueryError, 10, "malformed query"),
    110: (Unsupported, 37, "unsupported operator"),
    113: (Unsupported, 48, "unsupported attribute type"),
    114: (UnsupportedIndex, 16, "unsupported use attribute"),
    115: (Unsupported, 36, "unsupported value for this use attribute"),
    116: (UnsupportedIndex, 16, "a use attribute is required"),
    117: (UnsupportedRelation, 19, "unsupported relation attribute"),
    118: (Unsupported, 24, "unsupported structure attribute"),
    119: (Unsupported, 32, "unsupported position attribute"),
    120: (Unsupported, 28, "unsupported truncation attribute"),
    121: (Unsupported, 15, "unsupported attribute set"),
    122: (Unsupported, 19, "unsupported completeness attribute"),
    123: (Unsupported, 18, "unsupported combination of attributes"),
    124: (Unsupported, 36, "unsupported coded value"),
    125: (QueryError, 36, "malformed term"),
    126: (QueryError, 36, "illegal term for this attribute"),
    127: (QueryError, 36, "unparsable term"),
    129: (Unsupported, 39, "proximity of sets is unsupported"),
    130: (Unsupported, 39, "illegal set in a proximity search"),
    131: (Unsupported, 40, "unsupported proximity relation"),
    132: (Unsupported, 42, "unsupported proximity unit"),
    201: (Unsupported, 44, "proximity is unsupported with these attributes"),
    202: (Unsupported, 41, "unsupported proximity distance"),
    203: (Unsupported, 43, "unsupported proximity order"),
    205: (Unsupported, 6, "unsupported scan step"),
    206: (Unsupported, 6, "unsupported scan step"),
    228: (QueryError, 10, "malformed scan"),
    229: (Unsupported, 36, "unsupported term type"),
    232: (UnsupportedIndex, 16, "this index cannot be scanned"),
    233: (Unsupported, 120, "unsupported scan position"),
    234: (LimitExceeded, 29, "the term matches too many index terms"),
    246: (UnsupportedIndex, 16, "string attributes are unsupported"),
    1024: (Unsupported, 48, "unsupported attribute"),
    1025: (Unsupported, 4, "unsupported service"),
    1029: (LimitExceeded, 121, "too many scan terms"),
    1056: (UnsupportedIndex, 16, "the attribute is unsupported for this database"),
    1072: (Unsupported, 36, "the term has characters that the target lacks"),
    1073: (UnsupportedIndex, 16, "the records have no data for this index"),
}
_OF_A_RECORD: dict[int, type[RecordError]] = {
    16: RecordTooLarge,
    17: RecordTooLarge,
    227: NotConvertible,
    238: NotConvertible,
}
_MEANINGS = {
    1: "permanent system error",
    2: "temporary system error",
    13: "present request out of range",
    14: "system error in presenting records",
    16: "the record is larger than a message",
    17: "the record is too large",
    25: "unknown element set",
    27: "the result set no longer exists",
    30: "no such result set",
    31: "resources exhausted",
    100: "unspecified error",
    101: "access-control failure",
    109: "database unavailable",
    227: "no data in this record syntax",
    235: "no such database",
    236: "access to the database is denied",
    238: "the record is not available in this syntax",
    239: "unsupported record syntax",
    1010: "bad user",
    1011: "bad user or password",
    1015: "too many connections for this user",
    1016: "blocked network address",
    1028: "the record is deleted",
    **{code: meaning for code, (_, _, meaning) in _OF_THE_QUERY.items()},
}


def describe(diagnostic: Diagnostic) -> str:
    code, addinfo = diagnostic
    return f"{_MEANINGS.get(code, 'error')} (Bib-1 {code}{': ' if addinfo else ''}{addinfo})"


def search_error(diagnostic: Diagnostic) -> TarjomanError:
    """What a target's refusal of a search or a scan means."""
    if diagnostic.code not in _OF_THE_QUERY:
        return TargetError(describe(diagnostic))
    error, sru, _ = _OF_THE_QUERY[diagnostic.code]
    return error(describe(diagnostic), diagnostic.addinfo or None, bib1=diagnostic.code, sru=sru)


def record_error(diagnostic: Diagnostic) -> RecordError:
    """What a target's surrogate diagnostic means."""
    error = _OF_A_RECORD.get(diagnostic.code, RecordError)
    deleted = diagnostic.code == 1028
    return error(describe(diagnostic), bib1=1028 if deleted else None, sru=65 if deleted else None)


def to_diagnostic(error: TarjomanError) -> Diagnostic:
    """What a client is told. It knows an index by its use attribute, not by our name."""
    detail = error.detail
    if isinstance(error, LimitExceeded):
        detail = str(error)
    elif isinstance(error, UnsupportedIndex):
        known = INDEXES.get(detail) or BY_CQL.get(detail.lower())
        detail = str(known.use[0]) if known else detail.removeprefix(FOREIGN)
    return Diagnostic(error.bib1, detail)
