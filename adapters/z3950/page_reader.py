"""Reads the pages of records that one target delivers.

Where their character set has to be guessed, the records of a page count for each other, and so do
the target's earlier ones. Guessing takes a millisecond a record, and the first guess loads a
detector, so such pages are read in a thread.
"""

import asyncio
import threading
from collections.abc import Sequence

from adapters.catalog import Hit
from adapters.charset_warning import CharsetWarning
from adapters.target import Target
from adapters.z3950 import oids
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.hits import hit_of, iso2709_of, to_hit
from crosswalks.charsets import detect
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.formats import iso2709


class PageReader:
    def __init__(self, target: Target) -> None:
        self._target = target
        self._neighbours = Neighbours()
        self._lock = threading.Lock()
        self._warning = CharsetWarning(target.name)

    async def read(self, page: Sequence[External | Diagnostic]) -> list[Hit]:
        """Return a hit for each item of the page."""
        if self._target.charset != detect.AUTO or not any(map(_may_need_guessing, page)):
            return [to_hit(each, self._target) for each in page]
        hits = await asyncio.to_thread(self._read_together, page)
        self._warning.consider(hit.content for hit in hits)
        return hits

    def _read_together(self, page: Sequence[External | Diagnostic]) -> list[Hit]:
        target, found = self._target, list(map(iso2709_of, page))
        with self._lock:
            records = iter(
                iso2709.read_together(
                    list(filter(None, found)), target.flavour, target.charset, self._neighbours
                )
            )
            return [
                hit_of(next(records), target) if data else to_hit(each, target, self._neighbours)
                for each, data in zip(page, found, strict=True)
            ]


def _may_need_guessing(item: External | Diagnostic) -> bool:
    if isinstance(item, External) and item.oid == oids.OPAC:
        return True
    return not detect.is_utf8(iso2709_of(item))
