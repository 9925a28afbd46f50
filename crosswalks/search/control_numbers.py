"""The forms in which catalogues hold an LCCN or an OCLC number."""

import re

from crosswalks.search.identifiers import lccn
from crosswalks.text.folding import ascii_digits

_OCLC = re.compile(r"(?:\(ocolc\))?\s*(?:ocm|ocn|on|ocl7)?\s*0*([0-9]{1,12})", re.IGNORECASE)
_LCCN_PARTS = re.compile(r"([a-z]*)([0-9]+)([0-9]{6})")


def oclc_number(text: str) -> str | None:
    """An OCLC number without prefixes and leading zeros: `(OCoLC)ocm00012345` is `12345`."""
    found = _OCLC.fullmatch(ascii_digits(text.strip()))
    return found[1] if found else None


def lccn_forms(text: str) -> list[str]:
    """An LCCN normalised and as printed, `85012345` and `85-12345`; nothing for any other text.

    One with a prefix also has the form of field 010, which pads the prefix: `n  79021164`.
    """
    normal = lccn(ascii_digits(text))
    if normal is None or (parts := _LCCN_PARTS.fullmatch(normal)) is None:
        return []
    prefix, year, serial = parts.groups()
    padded = prefix.ljust(3 if len(year) == 2 else 2) + year + serial
    return list(dict.fromkeys([normal, f"{prefix}{year}-{int(serial)}", padded.lstrip()]))
