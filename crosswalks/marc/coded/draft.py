"""A record's coded data while it is being translated.

A `Draft` is to coded data what the engine's `Context` is to other fields. It is separate because
a translation that reads only its draft can be cached: see `Draft.apply`.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from crosswalks.record import DELIMITER, Field, Note, NoteKind, Subfield, by_tag
from crosswalks.text.memoize import MAX_ENTRIES, MAX_TEXT_LENGTH

Index = Mapping[str, list[Field]]
"""A record's fields by tag. A caller that has them saves the work of sorting them again."""


class Coded(NamedTuple):
    leader: str
    fields: list[Field]
    notes: list[Note]
    parked: list[Field]
    """Source fields that say more than the other format can, to be kept whole in 886."""


class Draft:
    """The source's fields by tag, and what has been written from them so far."""

    __slots__ = ("by_tag", "fields", "notes", "parked_tags")

    def __init__(self, by_tag: Index) -> None:
        self.by_tag = by_tag
        self.fields: list[Field] = []
        self.notes: list[Note] = []
        self.parked_tags: set[str] = set()

    def first(self, tag: str, code: str) -> str:
        fields = self.by_tag.get(tag)
        return fields[0].first(code) if fields else ""

    def subfields(self, tag: str) -> list[Subfield]:
        """The non-empty subfields of every field with this tag, without linking data."""
        return [each for field in self.by_tag.get(tag, ()) for each in content(field)]

    def add(self, tag: str, indicators: str, subfields: Iterable[Subfield]) -> None:
        """Write a field, unless it would be empty or was just written."""
        field = Field.of(tag, indicators, subfields)
        if len(field.text) > len(indicators) and field not in self.fields[-1:]:
            self.fields.append(field)

    def park(self, tag: str) -> None:
        """Keep every source field with this tag, so that they are restored together."""
        self.parked_tags.add(tag)

    def note(self, kind: NoteKind, tag: str, detail: str) -> None:
        self.notes.append(Note(kind, tag, detail))

    def apply(self, rule: "Rule", tags: frozenset[str], *values: str) -> str:
        """Run a rule that sees only these tags and values, and return the code that it gives.

        A catalogue uses few combinations of codes, so the outcome is nearly always cached. That
        saves about 12% of the CPU time of `tarjoman convert`.
        """
        fields = tuple([field for tag in tags if tag in self.by_tag for field in self.by_tag[tag]])
        size = sum([len(field.text) + 1 for field in fields])
        run = _outcome if size <= MAX_TEXT_LENGTH else _outcome.__wrapped__
        code, outcome = run(rule, fields, values)
        self.fields += outcome.fields
        self.notes += outcome.notes
        self.parked_tags |= outcome.parked_tags
        return code

    def finish(self, leader: str) -> Coded:
        parked = []
        for tag in sorted(self.parked_tags):
            parked += self.by_tag[tag]
        return Coded(leader, self.fields, self.notes, parked)


Rule = Callable[..., str | None]
"""Takes a draft, then any values."""


@lru_cache(maxsize=2 * MAX_ENTRIES)
def _outcome(rule: Rule, fields: tuple[Field, ...], values: tuple[str, ...]) -> tuple[str, Draft]:
    draft = Draft(by_tag(sorted(fields, key=attrgetter("tag"))))
    code = rule(draft, *values) or ""
    draft.by_tag = {}
    return code, draft


def content(field: Field) -> list[Subfield]:
    """A field's subfields, without a closing period, and without empty, linking or local ones."""
    return [
        (part[0], value)
        for part in field.text.split(DELIMITER)[1:]
        if (value := part[1:].strip().removesuffix(".")) and part[0] not in "689"
    ]
