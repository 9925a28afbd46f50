"""Leaving out the fields and subfields that a source's settings withhold.

A pattern names a tag, but a field's data may also stand under another tag. Each of these follows
the rule of the tag that it stands for, as well as that of its own:

    880 ##$6541-01$aDonor               MARC 21: a 541 in another script
    886 2#$2marc21$a952$b##$pBarcode    a 952 kept from another format
    790 #1$6a01700$aTolstoy             UNIMARC: a 700 in another script
    461 #1$12001#$aSet$1995##$fBarcode  UNIMARC: a 200 and a 995, embedded

They may nest, as when an 886 holds an 880. UNIMARC usually repeats the tag for another script, and
then needs no rule.
"""

import functools
import re

from crosswalks.record import DELIMITER, MARC21, Field, FieldNote, Note, Record

_LINKED_TAG = re.compile(r"\x1f6[^0-9A-Za-z\x1f]*([0-9A-Za-z]{3})")
_UNIMARC_TWIN = re.compile(r"\x1f6(?:a\d\d|z\d\d(?=7))(\d{3})")
"""`a` links scripts. RUSMARC links the two forms of a name by `z`, "other"."""
_FOREIGN_TAG = re.compile(r"\x1fa\s*([0-9A-Za-z]{3})\s*(?![^\x1f])")
_EMBEDDED_TAG = re.compile(r"\x1f1 *(?!https?:)([0-9A-Za-z]{3})")
_MOST_NESTED = 8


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
        text = _kept(*field, patterns, record.flavour, 0)
        if text == field.text:
            fields.append(field)
            continue
        kind = FieldNote if text is None else Note
        notes.append(
            kind("dropped", field.tag, f"{_lost(field, text)}withheld by the source's settings")
        )
        if text is not None:
            fields.append(Field(field.tag, text))
    if not notes:
        return record
    return Record(record.leader, fields, record.flavour, (*record.notes, *notes))


def _lost(field: Field, kept: str | None) -> str:
    """The codes of the subfields that went, as `$a$9 `; empty if the whole field did."""
    if kept is None:
        return ""
    marks = dict.fromkeys(DELIMITER + code for code, _ in field.subfields)
    gone = [mark for mark in marks if kept.count(mark) < field.text.count(mark)]
    return "".join(gone).replace(DELIMITER, "$") + " "


def _kept(tag: str, text: str, patterns: tuple[str, ...], flavour: str, depth: int) -> str | None:
    """What may be published of a field's text; `None` if nothing.

    What it holds is dealt with first, because its own rule may drop the subfield that says what
    that is.
    """
    codes = _dropped_from(tag, patterns)
    if codes is None or depth > _MOST_NESTED:
        return None
    kept: str | None = text
    if tag == "880":
        if (link := _LINKED_TAG.search(text)) and link[1] != tag:
            kept = _kept_of_twin(link[1], text, patterns, flavour, depth + 1)
    elif tag == "886":
        kept = _kept_of_886(text, patterns, depth + 1)
    elif "\x1f1" in text and flavour != MARC21:  # whose $1 is a URI
        kept = _kept_of_embedding(text, patterns, flavour, depth + 1)
    elif "\x1f6" in text and (link := _UNIMARC_TWIN.search(text)) and link[1] < tag:
        kept = _kept_of_twin(link[1], text, patterns, flavour, depth + 1)
    if not codes or kept is None:
        return kept
    indicators, *subfields = kept.split(DELIMITER)
    left = [each for each in subfields if each and each[0] not in codes]
    if len(left) == len(subfields):
        return kept
    return DELIMITER.join([indicators, *left]) if left else None


def _kept_of_twin(
    tag: str, text: str, patterns: tuple[str, ...], flavour: str, depth: int
) -> str | None:
    kept = _kept(tag, text, patterns, flavour, depth)
    is_only_a_link = kept is not None and kept != text and not re.search("\x1f[^67]", kept)
    return None if is_only_a_link else kept


def _kept_of_886(text: str, patterns: tuple[str, ...], depth: int) -> str | None:
    """The first $a is the tag. The field follows, from the $b that has its indicators or data."""
    found = _FOREIGN_TAG.search(text)
    if found is None:
        return text
    start = found.end() + (2 if text.startswith("\x1fb", found.end()) else 0)
    kept = _kept(found[1], text[start:], patterns, "unknown", depth)
    return None if kept is None else text[:start] + kept


def _kept_of_embedding(
    text: str, patterns: tuple[str, ...], flavour: str, depth: int
) -> str | None:
    """Each $1 opens a field with its tag, and the field runs to the next $1."""
    kept, *embedded = re.split("(?=\x1f1)", text)
    for part in embedded:
        found = _EMBEDDED_TAG.match(part)
        if found is None:
            kept += part
        elif (inner := _kept(found[1], part[found.end() :], patterns, flavour, depth)) is not None:
            kept += found[0] + inner
    return kept if DELIMITER in kept else None
