"""The one family of errors. Each knows its Bib-1 and its SRU diagnostic.

Code raises an error without knowing the client's protocol, and each server turns it into its own
kind of diagnostic. The three branches say what is at fault: the request (`RequestError`), a
catalogue (`TargetError`) or a single record (`RecordError`).
"""

from collections.abc import Sequence
from typing import Any

from crosswalks.diagnostics import Bib1, Sru


class TarjomanError(Exception):
    """Something that a client can be told.

    `str(error)` is a sentence that names the cause. `detail` is the short value that the
    standards put in Bib-1 addinfo and SRU details, such as the index that is unsupported; it
    defaults to the sentence. `bib1` and `sru` narrow the class's diagnostics where a standard
    has a more exact one.
    """

    bib1: int = Bib1.PERMANENT_SYSTEM_ERROR
    sru: int = Sru.PERMANENT_SYSTEM_ERROR
    reports: Sequence[Any] = ()
    """The `TargetReport` of each target, when a search fails for want of their answers."""

    def __init__(
        self,
        message: str,
        detail: str | None = None,
        *,
        bib1: int | None = None,
        sru: int | None = None,
    ) -> None:
        super().__init__(message)
        self.detail = message if detail is None else detail
        if bib1 is not None:
            self.bib1 = bib1
        if sru is not None:
            self.sru = sru


class RequestError(TarjomanError):
    """The request is at fault, so it never counts against a target's health."""

    bib1 = Bib1.UNSPECIFIED_ERROR
    sru = Sru.UNSUPPORTED_PARAMETER_VALUE


class LimitExceeded(RequestError):
    """A request is past a limit. The message names the setting."""

    bib1 = Bib1.TOO_MANY_CHARACTERS
    sru = Sru.QUERY_TOO_LONG


class QueryError(RequestError):
    """A query cannot be parsed."""

    bib1 = Bib1.MALFORMED_QUERY
    sru = Sru.QUERY_SYNTAX_ERROR


class Unsupported(RequestError):
    """A well-formed query or operation that this catalogue cannot do."""

    bib1 = Bib1.UNSUPPORTED_SEARCH
    sru = Sru.UNSUPPORTED_QUERY_FEATURE


class UnsupportedIndex(Unsupported):
    bib1 = Bib1.UNSUPPORTED_USE
    sru = Sru.UNSUPPORTED_INDEX


class UnsupportedRelation(Unsupported):
    bib1 = Bib1.UNSUPPORTED_RELATION
    sru = Sru.UNSUPPORTED_RELATION


class UnsupportedSort(Unsupported):
    bib1 = Bib1.CANNOT_SORT_BY_SEQUENCE
    sru = Sru.SORT_UNSUPPORTED


class UnknownDatabase(RequestError):
    bib1 = Bib1.DATABASE_DOES_NOT_EXIST
    sru = Sru.DATABASE_DOES_NOT_EXIST


class UnknownSchema(RequestError):
    bib1 = Bib1.UNSUPPORTED_RECORD_SYNTAX
    sru = Sru.UNKNOWN_SCHEMA


class OutOfRange(RequestError):
    bib1 = Bib1.PRESENT_OUT_OF_RANGE
    sru = Sru.FIRST_RECORD_OUT_OF_RANGE


class ResultGone(RequestError):
    """The result that a client is paging is no longer held."""

    bib1, sru = Bib1.RESULT_SET_NO_LONGER_EXISTS, Sru.RESULT_SET_DOES_NOT_EXIST


class AccessDenied(RequestError):
    """The client may not use this database, or connect from this address."""

    bib1 = Bib1.DATABASE_ACCESS_DENIED
    sru = Sru.AUTHENTICATION_ERROR


class LoginRequired(AccessDenied):
    """The database is private and the client gave no login, so HTTP asks for one."""


class LoginFailed(AccessDenied):
    bib1 = Bib1.BAD_USER_OR_PASSWORD
    sru = Sru.AUTHENTICATION_ERROR


class TooBusy(RequestError):
    """The client is past its rate, or the gateway is full. Trying later may work."""

    bib1 = Bib1.TEMPORARY_SYSTEM_ERROR
    sru = Sru.TEMPORARILY_UNAVAILABLE


class TargetError(TarjomanError):
    """A catalogue failed: it answered garbage, refused our login or reported a fault."""

    bib1 = Bib1.TEMPORARY_SYSTEM_ERROR
    sru = Sru.TEMPORARILY_UNAVAILABLE


class TargetTimeout(TargetError):
    """A catalogue did not answer in time."""


class TargetUnreachable(TargetError):
    """A catalogue refused or dropped the connection."""

    bib1 = Bib1.DATABASE_UNAVAILABLE
    sru = Sru.TEMPORARILY_UNAVAILABLE


class TargetSkipped(TargetError):
    """A catalogue was not asked, because its circuit breaker is open."""

    bib1 = Bib1.DATABASE_UNAVAILABLE
    sru = Sru.TEMPORARILY_UNAVAILABLE


class ResultChanged(TargetError):
    """A catalogue no longer gives the result that it counted, so its positions mean nothing."""

    @classmethod
    def of_count(cls, before: int, now: int) -> "ResultChanged":
        return cls(f"it counted {before} records and now counts {now}: search again")


class RecordError(TarjomanError):
    """One record cannot be read or delivered. It stands at that record's position."""

    bib1 = Bib1.SYSTEM_ERROR_IN_PRESENTING
    sru = Sru.SYSTEM_ERROR_IN_RETRIEVING


class UnknownCharset(RecordError):
    """No character set makes convincing text of the record, so the user has to name one."""


class NotConvertible(RecordError):
    """The record has no form in the flavour or schema asked for."""

    bib1 = Bib1.RECORD_NOT_IN_SYNTAX
    sru = Sru.RECORD_NOT_IN_SCHEMA


class RecordTooLarge(RecordError):
    bib1 = Bib1.RECORD_EXCEEDS_MAXIMUM_SIZE
    sru = Sru.RECORD_TOO_LARGE
