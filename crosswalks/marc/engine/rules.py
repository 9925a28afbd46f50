"""The notation of the mapping tables: one line a rule, with UNIMARC always on the left.

    both("215", "300", "a c:b d;c", "Physical description")

    UNIMARC  215 ##$a120 p.$cill.$d24 cm
    MARC 21  300 ##$a120 p. :$bill. ;$c24 cm

`both` converts in either direction, and `to_marc21` and `to_unimarc` in one.

The first two arguments are **heads**: a tag, perhaps with indicators, as in `246 31`. A digit or
`#` (a blank) is written as it stands, and chooses among rules that read the same tag. `=` copies
the source's indicator, and `n` is the count of non-filing characters.

The third is **codes**. Each word is a UNIMARC subfield code, an optional ISBD mark, and a MARC 21
code. The mark introduces the subfield in MARC 21, and is removed on the way to UNIMARC. It is one
of `: ; / = + , .`, `-` for a dash, `(` or `[` for brackets, or `_` for a space.

    codes       source          result
    a bq        $aOne$bTwo      $aOne$qTwo      to MARC 21
    a c:b       $aOne$cTwo      $aOne :$bTwo    to MARC 21
    a c:b       $aOne :$bTwo    $aOne$cTwo      to UNIMARC
    a b(q       $aOne$bTwo      $aOne$q(Two)    to MARC 21
    a e:&       $aOne$eTwo      $aOne : Two     to MARC 21
    a &_g       $aOne$gTwo      $aOne Two       to UNIMARC
    a;a         $aOne$aTwo      $aOne ; Two     to MARC 21
    a bq cq     $aOne$qTwo      $aOne$bTwo      to UNIMARC

`&` in place of a code appends the text to the subfield before. A second value for a subfield that
may not repeat is joined to the first if its word has a mark (`a;a`). Where two words read the same
code, the first wins (`bq cq`). A subfield that is not mapped is parked in 886.

`split="a"` starts a new field at each further $a. The keywords `to_marc21=` and `to_unimarc=` name
a `Handler` for that direction.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from crosswalks.record import MARC21, UNIMARC, Field

if TYPE_CHECKING:
    from crosswalks.marc.engine.compiled_rule import CompiledRule
    from crosswalks.marc.engine.context import Context

Handler = Callable[["Context", Field, "CompiledRule"], None]
"""Converts one field where the notation is not enough.

The first line of its docstring is printed in the manual, as the remark on its rule, and so is
written for cataloguers. Notes for developers go below it.
"""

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
    """The handler for each destination flavour."""

    def heads(self, to: str) -> tuple[str, str]:
        """The head read and the head written."""
        return (self.unimarc, self.marc21) if to == MARC21 else (self.marc21, self.unimarc)

    def steps(self, to: str) -> dict[str, tuple[str, str]]:
        """For each source subfield code, the destination code and the ISBD mark."""
        steps: dict[str, tuple[str, str]] = {}
        for word in self.codes.split():
            source, destination = (word[0], word[-1]) if to == MARC21 else (word[-1], word[0])
            if source != RUN_ON:
                steps.setdefault(source, (destination, word[1:-1]))
        return steps


def _directed(*writes: str) -> Callable[..., Rule]:
    """A function that makes rules which convert to these flavours."""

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
