"""660's finer codes for places in Iran, which MARC 21 keeps in 043 $b."""

import re

from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import MARC21, Field, Note

IRAN = "a-ir---"

_FINER = re.compile(r"a-ir-*[^-\s].*", re.IGNORECASE)
_SOURCE = "local"


def _dropped(code: str) -> Note:
    return Note("dropped", "660", f"UNIMARC has no code as fine as {code}; Iran's is given")


def to_standard_codes(edit: Edit) -> None:
    has_iran = any(field.first("a") == IRAN for field in edit.each("660"))
    for field in edit.each("660"):
        if _FINER.fullmatch(code := field.first("a").strip()):
            edit.fields.remove(field)
            edit.notes.append(_dropped(code))
            if not has_iran:
                edit.add(Field.of("660", "  ", [("a", IRAN)]))
                has_iran = True


def to_043(edit: Edit) -> None:
    """MARC 21 does have a place for the finer codes, so their loss is no longer noted."""
    stated = [field.first("a").strip() for field in edit.source.select(("660",))]
    codes = list(dict.fromkeys(filter(_FINER.fullmatch, stated)))
    for field in edit.each("043")[: len(codes) and 1]:
        added = [("b", code) for code in codes if code not in field.values("b")]
        added += [("2", _SOURCE)] if added and not field.first("2") else []
        edit.replace(field, Field.of("043", field.indicators, field.subfields + added))
        edit.notes = [note for note in edit.notes if note not in map(_dropped, codes)]


def from_043(edit: Edit) -> None:
    """A finer code takes the place of Iran's, and a 043 that says no more need not be parked."""
    if edit.source.flavour != MARC21 or (field := edit.source.get("043")) is None:
        return
    codes = list(filter(_FINER.fullmatch, field.values("b")))
    if not codes:
        return
    edit.fields = [each for each in edit.fields if (each.tag, each.first("a")) != ("660", IRAN)]
    for code in codes:
        edit.add(Field.of("660", "  ", [("a", code)]))
    said = {("2", _SOURCE), *[("b", code) for code in codes]}
    if all(each[0] == "a" or each in said for each in field.subfields):
        edit.fields = [
            each for each in edit.fields if (each.tag, each.first("a")) != ("886", "043")
        ]
        edit.notes = [note for note in edit.notes if note[:2] != ("parked", "043")]
