"""660's finer codes for places in Iran, which MARC 21 keeps in 043 $b and UNIMARC in 886."""

import re

from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import IRANMARC, MARC21, Field
from crosswalks.text.patterns import regex

IRAN = "a-ir---"

_FINER = regex(r"a-ir-*[^-\s].*", re.IGNORECASE)
_SOURCE = "local"


def _finer_codes(edit: Edit) -> list[str]:
    stated = [code.strip() for field in edit.source.select(("660",)) for code in field.values("a")]
    return list(dict.fromkeys(filter(_FINER.fullmatch, stated)))


def _place(code: str) -> Field:
    return Field.of("660", "  ", [("a", code)])


def _parked(code: str) -> Field:
    return Field.of("886", "2 ", [("2", IRANMARC), ("a", "660"), ("b", "  "), ("a", code)])


def to_standard_codes(edit: Edit) -> None:
    if finer := _finer_codes(edit):
        stated = [code.strip() for field in edit.each("660") for code in field.values("a")]
        edit.fields = [field for field in edit.fields if field.tag != "660"]
        for code in dict.fromkeys(IRAN if code in finer else code for code in stated):
            edit.add(_place(code))


def park(edit: Edit) -> None:
    is_kept = edit.options.unmapped != "drop"
    for code in _finer_codes(edit):
        if is_kept:
            edit.add(_parked(code))
        why = f"UNIMARC has no code as fine as {code}; Iran's is given"
        edit.note("parked" if is_kept else "dropped", "660", why)


def to_043(edit: Edit) -> None:
    if (codes := _finer_codes(edit)) and (found := edit.each("043")):
        field = found[0]
        added = [("b", code) for code in codes if code not in field.values("b")]
        added += [("2", _SOURCE)] if added and not field.first("2") else []
        edit.replace(field, Field.of("043", field.indicators, field.subfields + added))


def restore(edit: Edit) -> None:
    """A finer code takes the place of Iran's."""
    codes = _from_043(edit) if edit.source.flavour == MARC21 else _from_886(edit)
    if codes:
        edit.fields = [field for field in edit.fields if field != _place(IRAN)]
        for code in codes:
            edit.add(_place(code))


def _from_886(edit: Edit) -> list[str]:
    codes = [c for field in edit.each("886") for c in field.values("a") if field == _parked(c)]
    edit.fields = [field for field in edit.fields if field not in map(_parked, codes)]
    return codes


def _from_043(edit: Edit) -> list[str]:
    """A 043 that says no more than these codes need not be parked."""
    subfields = [each for field in edit.source.select(("043",)) for each in field.subfields]
    codes = [text for code, text in subfields if code == "b" and _FINER.fullmatch(text)]
    said = {("2", _SOURCE), *[("b", code) for code in codes]}
    if codes and all(each[0] == "a" or each in said for each in subfields):
        edit.fields = [f for f in edit.fields if (f.tag, f.first("a")) != ("886", "043")]
        edit.notes = [note for note in edit.notes if note.tag != "043"]
    return codes
