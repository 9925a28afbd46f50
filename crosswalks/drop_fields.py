"""Leaving out the fields and subfields that a source's settings withhold."""

import functools
import re

from crosswalks.record import DELIMITER, Field, Note, Record


@functools.lru_cache(maxsize=4096)
def _dropped_from(tag: str, patterns: tuple[str, ...]) -> str | None:
    """The subfield codes that the patterns drop from this tag; `None` if the whole field goes."""
    codes = ""
    for pattern in patterns:
        tags, _, subfields = pattern.partition("$")
        if re.fullmatch(re.sub("[Xx]", ".", re.escape(tags)), tag):
            if not subfields:
                return None
            codes += subfields.replace("$", "")
    return codes


def without(record: Record, patterns: tuple[str, ...]) -> Record:
    """The record less what matches `952`, `9XX` or `XXX$9`, with a note for each loss."""
    fields, notes = [], []
    for field in record.fields:
        codes = _dropped_from(field.tag, patterns)
        if codes is None:
            notes.append(Note("dropped", field.tag, "withheld by the source's settings"))
        elif codes and not field.is_control and field.values(codes):
            gone = "".join(f"${code}" for code in codes if DELIMITER + code in field.text)
            notes.append(Note("dropped", field.tag, f"{gone} withheld by the source's settings"))
            if kept := [pair for pair in field.subfields if pair[0] not in codes]:
                fields.append(Field.of(field.tag, field.indicators, kept))
        else:
            fields.append(field)
    if not notes:
        return record
    return Record(record.leader, fields, record.flavour, (*record.notes, *notes))
