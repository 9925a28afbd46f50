"""The one family of errors. Each knows its Bib-1 and its SRU diagnostic."""

from collections.abc import Sequence
from typing import Any


class TarjomanError(Exception):
    """Something that a client can be told.

    `str(error)` is a sentence that names the cause. `detail` is the short value that the
    standards put in Bib-1 addinfo and SRU details, such as the index that is unsupported; it
    defaults to the sentence. `bib1` and `sru` narrow the class's diagnostics where a standard
    has a more exact one.
    """

    bib1: int = 1
    sru: int = 1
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

    bib1, sru = 100, 6


class LimitExceeded(RequestError):
    """A request is past a limit. The message names the setting."""

    bib1, sru = 11, 12


class QueryError(RequestError):
    """A query cannot be parsed."""

    bib1, sru = 108, 10


class Unsupported(RequestError):
    """A well-formed query or operation that this catalogue cannot do."""

    bib1, sru = 3, 48


class UnsupportedIndex(Unsupported):
    bib1, sru = 114, 16


class UnsupportedRelation(Unsupported):
    bib1, sru = 117, 19


class UnsupportedSort(Unsupported):
    bib1, sru = 207, 80


class UnknownDatabase(RequestError):
    bib1, sru = 235, 235


class UnknownSchema(RequestError):
    bib1, sru = 239, 66


class OutOfRange(RequestError):
    bib1, sru = 13, 61


class AccessDenied(RequestError):
    """The client may not use this database, or connect from this address."""

    bib1, sru = 236, 3


class LoginRequired(AccessDenied):
    """The database is private and the client gave no login, so HTTP asks for one."""


class LoginFailed(AccessDenied):
    bib1, sru = 1011, 3


class TooBusy(RequestError):
    """The client is past its rate, or the gateway is full. Trying later may work."""

    bib1, sru = 2, 2


class TargetError(TarjomanError):
    """A catalogue failed: it answered garbage, refused our login or reported a fault."""

    bib1, sru = 2, 2


class TargetTimeout(TargetError):
    """A catalogue did not answer in time."""


class TargetUnreachable(TargetError):
    """A catalogue refused or dropped the connection."""

    bib1, sru = 109, 2


class TargetSkipped(TargetError):
    """A catalogue was not asked, because its circuit breaker is open."""

    bib1, sru = 109, 2


class RecordError(TarjomanError):
    """One record cannot be read or delivered. It stands at that record's position."""

    bib1, sru = 14, 63


class NotConvertible(RecordError):
    """The record has no form in the flavour or schema asked for."""

    bib1, sru = 238, 67


class RecordTooLarge(RecordError):
    bib1, sru = 17, 70
