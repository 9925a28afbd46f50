"""Signs that stand for blanks in coded data: `#` from the manuals, `^` and `-` from Aleph.

A record is repaired when its main coded data show the habit: its leader, MARC 21's 008, or a
UNIMARC 100 that has signs and no real blank. The repair then covers its indicators and its other
coded fields too. A stray sign elsewhere is left, since agencies publish such values on purpose.

`#` and `^` are never codes. A hyphen is one in a few places, such as an unknown running time, so
it is taken for a blank only in a field that has no real blank, and never in those places.
"""

import re
from collections.abc import Sequence

from crosswalks.record import DELIMITER, MARC21, UNIMARC_FAMILY, Field, Note

_SIGN = re.compile("[#^-]")
_CERTAIN_SIGN = re.compile("[#^]")
_HASH, _CARET, _HYPHEN = b"#^-"
_MARC21_CODED = frozenset({"006", "007", "008"})
_UNIMARC_CODED = frozenset(str(tag) for tag in (100, 105, 106, 110, *range(115, 142), 181, 182))
_UNIMARC_CODES = re.compile("(?<=\x1f[ab])[^\x1f]+")
_PARTIAL_YEAR = re.compile(r"\d[\d-]{2}-")
_VISUAL = "gkor"
_HYPHENS_IN_007 = {"c": range(6, 9), "h": range(6, 9), "m": range(17, 23)}
"""Bit depth, reduction ratio and inspection date."""
_GENERAL_CODES = slice(4, 30)
"""The part of UNIMARC 100 that comes before the character sets, which writers set to blanks."""


def are_suspected(
    leader: bytes, tags: Sequence[bytes], fields: Sequence[bytes], general: str
) -> bool:
    """A quick test of an undecoded record. `general` is the text of its UNIMARC 100, if any."""
    if _HYPHEN in leader or _HASH in leader or _CARET in leader:
        return True
    if general:
        return _shows_habit(general)
    try:
        fixed = fields[tags.index(b"008")]
    except ValueError:
        return False
    return _HASH in fixed or _CARET in fixed or _HYPHEN in fixed


def mend(
    leader: str, fields: list[Field], flavour: str, notes: list[Note]
) -> tuple[str, list[Field]]:
    """The leader and fields with blanks for such signs. Each change is added to `notes`."""
    if flavour != MARC21 and flavour not in UNIMARC_FAMILY:
        return leader, fields
    if not _SIGN.search(leader) and not _fields_show_habit(leader, fields, flavour):
        return leader, fields
    mended_leader = _SIGN.sub(" ", leader)
    _note_change("LDR", leader, mended_leader, notes)
    mended = [Field(field.tag, _mended(field, leader, flavour)) for field in fields]
    for old, new in zip(fields, mended, strict=True):
        _note_change(old.tag, old.text, new.text, notes)
    return mended_leader, mended


def _shows_habit(general: str) -> bool:
    codes = general[_GENERAL_CODES]
    return " " not in codes and bool(_CERTAIN_SIGN.search(codes))


def _fields_show_habit(leader: str, fields: list[Field], flavour: str) -> bool:
    if flavour != MARC21:
        return _shows_habit(next((text for tag, text in fields if tag == "100"), ""))
    fixed = next((field for field in fields if field.tag == "008"), None)
    return bool(
        fixed and _SIGN.search(fixed.text) and _mended(fixed, leader, flavour) != fixed.text
    )


def _mended(field: Field, leader: str, flavour: str) -> str:
    tag, text = field
    if field.is_control:
        is_coded = flavour == MARC21 and tag in _MARC21_CODED
        return _blanked(text, _real_hyphens(tag, text, leader)) if is_coded else text
    if text[2:3] != DELIMITER:
        return text
    if flavour != MARC21 and tag in _UNIMARC_CODED:
        text = _UNIMARC_CODES.sub(lambda found: _blanked_unimarc(tag, found[0]), text)
    return _SIGN.sub(" ", text[:2]) + text[2:]


def _blanked_unimarc(tag: str, codes: str) -> str:
    if tag == "100":
        return _blanked(codes, _partial_years(codes, 9))
    # From 122 to 132 there are dates, coordinates and other numbers.
    return _blanked(codes, range(len(codes)) if "122" <= tag <= "132" else ())


def _real_hyphens(tag: str, text: str, leader: str) -> Sequence[int]:
    """The positions of a MARC 21 control field at which a hyphen means something."""
    if tag == "007":
        return _HYPHENS_IN_007.get(text[:1], ())
    if tag == "006":
        return range(1, 4) if text[:1] in _VISUAL else ()
    return [*_partial_years(text, 7), *(range(18, 21) if leader[6] in _VISUAL else ())]


def _partial_years(codes: str, start: int) -> list[int]:
    """The positions of those of the two dates that are written like `19--`."""
    dates = [at for at in (start, start + 4) if _PARTIAL_YEAR.match(codes, at)]
    return [at + digit for at in dates for digit in range(4)]


def _blanked(codes: str, real_hyphens: Sequence[int]) -> str:
    if " " in codes:
        return _CERTAIN_SIGN.sub(" ", codes)
    return _SIGN.sub(lambda at: "-" if at[0] == "-" and at.start() in real_hyphens else " ", codes)


def _note_change(tag: str, old: str, new: str, notes: list[Note]) -> None:
    if old != new:
        signs = sorted({sign for sign, now in zip(old, new, strict=True) if sign != now})
        notes.append(Note("repaired", tag, f"{' and '.join(signs)} stood for a blank"))
