"""Telling the log that a target's character set is in doubt."""

import logging
import time
from collections.abc import Iterable

from crosswalks.charsets.detect import doubt_about
from crosswalks.record import Record

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_WARNINGS = 600


class CharsetWarning:
    def __init__(self, target: str) -> None:
        self._target = target
        self._next_warning = 0.0

    def consider(self, contents: Iterable[Record | Exception]) -> None:
        """Warn if the set of one of these is uncertain or unknown, unless that was done lately."""
        doubt = next(filter(None, map(doubt_about, contents)), "")
        if doubt and time.monotonic() >= self._next_warning:
            self._next_warning = time.monotonic() + _SECONDS_BETWEEN_WARNINGS
            log.warning("target %s: %s", self._target, doubt)
