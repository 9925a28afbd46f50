"""The errors of a request to a target, and the status under which each is reported."""

import logging

from adapters.catalog import Status
from crosswalks.errors import (
    RequestError,
    TargetError,
    TargetSkipped,
    TargetTimeout,
    TargetUnreachable,
    TarjomanError,
)

_log = logging.getLogger("tarjoman.federation")


class Throttled(TargetTimeout):
    """A request was not sent, or not served, and may well succeed later."""


class Paused(Throttled):
    """The target has asked to be left alone for a while."""


def status_of(error: TarjomanError) -> Status:
    if isinstance(error, TargetSkipped | Paused):
        return "skipped"
    if isinstance(error, TargetTimeout):
        return "timeout"
    if isinstance(error, TargetUnreachable):
        return "unreachable"
    return "unsupported" if isinstance(error, RequestError) else "error"


def as_target_error(error: Exception, target: str) -> TarjomanError:
    """Make any exception one target's failure, and let go of the frames that it holds."""
    if isinstance(error, TarjomanError):
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)
    _log.error("unexpected error from target %s", target, exc_info=error)
    return TargetError(f"its answer could not be handled ({type(error).__name__})")
