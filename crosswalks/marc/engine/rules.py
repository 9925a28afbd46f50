"""The notation of the tables: one line a rule, with UNIMARC always on the left.

    both("215", "300", "a c:b d;c e+e", "Physical description")

A **head** is a tag, perhaps with indicators: `246 31`. A digit or `#` is written as it stands,
and chooses among rules that read the same tag. `=` copies the source's indicator, and `n` is the
count of non-filing characters.

Each word of **codes** pairs subfields. `a` is $a in both formats, and `bq` is UNIMARC $b and
MARC 21 $q. In `c:b` the middle character is the ISBD mark that introduces the subfield in
MARC 21: one of `: ; / = + , .`, `-` for a dash, `(` or `[` for brackets, `_` for a space. `&` in
place of a code runs the text on in the subfield before. Where codes collide the first word
wins. A second value for a subfield that does not repeat is joined to the first if it has a mark.
Whatever is left goes to 886.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from crosswalks.record import MARC21, UNIMARC, Field

if TYPE_CHECKING:
    from crosswalks.marc.engine.compiled_rule import CompiledRule
    from crosswalks.marc.engine.context import Context

Handler = Callable[["Context", Field, "CompiledRule"], None]
"""Code for what a line cannot say. The first line of its docstring goes into the manual."""

PARKED = "886"
RUN_ON = "&"


class Rule(NamedTuple):
    """One line of a table."""

    unimarc: str
    marc21: str
    codes: str
    label: str
    writes: tuple[str, ...]
    """The flavours that it converts to."""
    split: str = ""
    """Source subfields whose repetition starts a new field."""
    handlers: Mapping[str, Handler | None] = {}
    """By the flavour written."""

    def heads(self, to: str) -> tuple[str, str]:
        """The head read and the head written."""
        return (self.unimarc, self.marc21) if to == MARC21 else (self.marc21, self.unimarc)

    def steps(self, to: str) -> dict[str, tuple[str, str]]:
        """For each source subfield, its destination and its mark."""
        steps: dict[str, tuple[str, str]] = {}
        for word in self.codes.split():
            source, destination = (word[0], word[-1]) if to == MARC21 else (word[-1], word[0])
            if source != RUN_ON:
                steps.setdefault(source, (destination, word[1:-1]))
        return steps


def _directed(*writes: str) -> Callable[..., Rule]:
    def rule(
        unimarc: str,
        marc21: str,
        codes: str,
        label: str = "",
        *,
        split: str = "",
        to_marc21: Handler | None = None,
        to_unimarc: Handler | None = None,
    ) -> Rule:
        handlers = {MARC21: to_marc21, UNIMARC: to_unimarc}
        return Rule(unimarc, marc21, codes, label, writes, split, handlers)

    return rule


both = _directed(MARC21, UNIMARC)
to_marc21 = _directed(MARC21)
to_unimarc = _directed(UNIMARC)


def only_unimarc(tag: str, label: str) -> Rule:
    """A field that MARC 21 has no place for."""
    return to_marc21(tag, PARKED, "", label)


def only_marc21(tag: str, label: str) -> Rule:
    """A field that UNIMARC has no place for."""
    return to_unimarc(PARKED, tag, "", label)
