"""Puts a refused request in other attributes that mean the same.

Nothing is remembered between requests, so what a query finds never depends on those before it.
A refusal costs one more trip, which the target's `indexes` or `attributes` can save.
"""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Generic, TypeVar

from adapters.z3950.connection import Connection
from crosswalks.diagnostics import Bib1
from crosswalks.errors import Unsupported
from crosswalks.query.rpn.write import Dialect, Variant

Request = TypeVar("Request")
Answer = TypeVar("Answer")

# The Bib-1 diagnostics that each variant may answer, in the order in which they are tried.
_ANSWERS = {
    Variant.WORD_UNMARKED: (Bib1.UNSUPPORTED_STRUCTURE, Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION),
    # To Zebra, a year and a number are two indexes.
    Variant.YEAR_AS_NUMBER: (
        Bib1.UNSUPPORTED_USE,
        Bib1.UNSUPPORTED_STRUCTURE,
        Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION,
    ),
    Variant.MASK_AS_REGULAR: (Bib1.UNSUPPORTED_TRUNCATION,),
    Variant.EXACT_UNANCHORED: (Bib1.UNSUPPORTED_POSITION,),
}


class Wording(Generic[Request]):
    """One request, as `write` words it in a dialect."""

    __slots__ = ("_dialect", "_request", "_write")

    def __init__(self, write: Callable[[Dialect], Request], dialect: Dialect) -> None:
        self._write = write
        self._dialect = dialect
        self._request = write(dialect)

    async def ask(
        self, send: Callable[[Request, Connection], Awaitable[Answer]], connection: Connection
    ) -> Answer:
        while True:
            try:
                return await send(self._request, connection)
            except Unsupported as refusal:
                if not self._reword(refusal.bib1, connection.implementation):
                    raise

    def _reword(self, code: int, implementation: str) -> bool:
        """Change one thing that the diagnostic may be about, and say whether there was any."""
        for variant, codes in _ANSWERS.items():
            # Many servers ignore completeness. Unanchored, they would find the phrase anywhere.
            is_safe = variant is not Variant.EXACT_UNANCHORED or "Zebra" in implementation
            if code in codes and is_safe:
                dialect = replace(self._dialect, variants=self._dialect.variants | {variant})
                if (request := self._write(dialect)) != self._request:
                    self._dialect, self._request = dialect, request
                    return True
        return False
