"""Sends a refused request again with other Bib-1 attributes that mean the same.

Targets differ in the attributes that they accept: one wants a year as structure 4, another as 109.
When a target refuses a query, its diagnostic says which type of attribute is at fault, and the
query is written again with the `Variant` that changes that type.

Nothing is remembered between requests, so what a query finds never depends on those before it. A
refusal costs one more round trip, which the target's `indexes` or `attributes` can save.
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

# The variants in the order in which they are tried, each with the diagnostics that it may cure.
_VARIANT_TRIGGERS = {
    Variant.USUAL_USE: (
        Bib1.UNSUPPORTED_SEARCH,
        Bib1.UNSUPPORTED_USE,
        Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION,
    ),
    Variant.DEFAULTS_UNSTATED: (
        Bib1.UNSUPPORTED_SEARCH,
        Bib1.UNSUPPORTED_ATTRIBUTE_TYPE,
        Bib1.UNSUPPORTED_RELATION,
        Bib1.UNSUPPORTED_STRUCTURE,
        Bib1.UNSUPPORTED_POSITION,
        Bib1.UNSUPPORTED_TRUNCATION,
        Bib1.UNSUPPORTED_COMPLETENESS,
        Bib1.UNSUPPORTED_ATTRIBUTE_COMBINATION,
    ),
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


class AttributeFallback(Generic[Request]):
    """One request, and the variants applied to it so far. `write` encodes it in a dialect."""

    __slots__ = ("_dialect", "_request", "_write")

    def __init__(self, write: Callable[[Dialect], Request], dialect: Dialect) -> None:
        self._write = write
        self._dialect = dialect
        self._request = write(dialect)

    async def ask(
        self, send: Callable[[Request, Connection], Awaitable[Answer]], connection: Connection
    ) -> Answer:
        """Return the target's answer, or raise its `Unsupported` once no variant is left."""
        while True:
            try:
                return await send(self._request, connection)
            except Unsupported as refusal:
                if not self._try_next_variant(refusal.bib1, connection.implementation):
                    raise

    def _try_next_variant(self, code: int, implementation: str) -> bool:
        """Apply a variant that may cure this diagnostic. Return whether the request changed."""
        for variant, codes in _VARIANT_TRIGGERS.items():
            # Many servers ignore completeness. Unanchored, they would find the phrase anywhere.
            is_safe = variant is not Variant.EXACT_UNANCHORED or "Zebra" in implementation
            if code in codes and is_safe:
                dialect = replace(self._dialect, variants=self._dialect.variants | {variant})
                if (request := self._write(dialect)) != self._request:
                    self._dialect, self._request = dialect, request
                    return True
        return False
