"""UNIMARC records that use several ISO sets, by the rules of ISO 2022.

100$a/26-33 names up to four sets, G0 to G3. At the start of a field the bytes below 0x80 are in G0
and the others in G1. A locking shift puts another of the four into one half, and a single shift
does so for one character. An escape sequence replaces one of the four until the field ends.
Subfield codes, indicators and coded fields are always ASCII. See the UNIMARC manual, Appendix J.
"""

import re
from collections.abc import Sequence

from crosswalks import charsets
from crosswalks.charsets import ISO5426, ISO5427, ISO5427_EXTENSION, ISO5428

_ASCII, _CYRILLIC = "01", "02"
SETS = {_CYRILLIC: ISO5427, "03": ISO5426, "04": ISO5427_EXTENSION, "05": ISO5428}
"""By UNIMARC's codes. Each of these has ASCII in its lower half."""
_LOCKING = {
    b"\x0f": (0, 0),
    b"\x0e": (0, 1),
    b"\x1bn": (0, 2),
    b"\x1bo": (0, 3),
    b"\x1b~": (1, 1),
    b"\x1b}": (1, 2),
    b"\x1b|": (1, 3),
}
"""Each shift's half, and the number of the set that it puts there."""
_SINGLE = {b"\x1bN": 2, b"\x1bO": 3}
_SHIFT = re.compile(rb"[\x0e\x0f]|\x1b[no~}|NOHI]")
_FINALS = {b"@": _ASCII, b"B": _ASCII, b"N": _CYRILLIC, b"P": "03", b"Q": "04", b"S": "05"}
"""The last byte of the escape sequence that designates each set."""
_DESIGNATION_NOT_MARC8 = re.compile(rb"\x1b(?:[(-/][@P]|[*+./][NQS])")
_SEVEN_BIT_CONTROLS = {b"\x1bH": b"\x88", b"\x1bI": b"\x89"}
"""The start and end of non-sorting text."""
_TOKEN = re.compile(
    rb"(?s)(?P<lock>[\x0e\x0f]|\x1b[no~}|])|(?P<single>\x1b[NO])(?P<one>[!-~\xa1-\xfe])"
    rb"|\x1b(?P<wide>\$?)(?P<place>[(-/])(?P<final>[@-~])|\x1b[HI]"
    rb"|(?P<lower>[!-~]+)|(?P<upper>[\xa1-\xfe]+)|\x1f[ -~]|."
)
_TO_UPPER = bytes(byte | 0x80 for byte in range(0x100))
_TO_LOWER = bytes(byte & 0x7F for byte in range(0x100))
_LATIN_WORD, _CYRILLIC_WORD = re.compile(rb"[A-Z][a-z]{2}"), re.compile(rb"[`a-~][@-_]{2}")
"""Basic Cyrillic has its capitals where ASCII has its small letters: Война is `wOJNA`."""
_CODE = re.compile(rb"\x1f.")
_ASCII_TAGS = (b"0", b"1", b"801", b"856")


def apply_to(codes: str, tags: Sequence[bytes], fields: Sequence[bytes]) -> bool:
    """Whether a record that is labelled with these codes really uses them as ISO 2022 says."""
    if not any(codes[at : at + 2] in SETS for at in range(0, 8, 2)):
        return False
    text = b"\x1e".join(f for tag, f in zip(tags, fields, strict=True) if _has_text(tag))
    if _DESIGNATION_NOT_MARC8.search(text):
        return True
    if codes.startswith(_CYRILLIC):
        words = _CODE.sub(b" ", text)
        if len(_CYRILLIC_WORD.findall(words)) > len(_LATIN_WORD.findall(words)):
            return True
    return bool(codes[2:].strip() and _SHIFT.search(text))


def decode(codes: str, tags: Sequence[bytes], fields: Sequence[bytes]) -> list[str]:
    """The text of each field, with U+FFFD for a byte in a set that is not known."""
    sets = [codes[at : at + 2] for at in range(0, 8, 2)]
    return [
        _decode_field(field, sets if _has_text(tag) else [_ASCII, *sets[1:]])
        for tag, field in zip(tags, fields, strict=True)
    ]


def _has_text(tag: bytes) -> bool:
    return not tag.startswith(_ASCII_TAGS)


def _decode_field(field: bytes, sets: list[str]) -> str:
    sets, halves = list(sets), [0, 1]
    runs: list[tuple[str, bytes]] = []
    """Stretches of bytes, each with a set that has its characters in the upper half."""

    def add(data: bytes, code: str) -> None:
        if code == _CYRILLIC and data.isascii():  # Its digits and signs are ASCII's.
            data = bytes(byte | 0x80 if byte >= 0x40 else byte for byte in data)
        elif code:
            data = data.translate(_TO_LOWER if code == _ASCII else _TO_UPPER)
        name = SETS.get(code, ISO5426 if code in ("", _ASCII) else "ascii")
        if runs and (data.isascii() or runs[-1][0] == name):  # An accent stays with its letter.
            runs[-1] = runs[-1][0], runs[-1][1] + data
        else:
            runs.append((name, data))

    start = max(field.find(b"\x1f"), 0)
    add(field[:start], "")
    for token in _TOKEN.finditer(field, start):
        if token["lock"]:
            half, number = _LOCKING[token["lock"]]
            halves[half] = number
        elif token["place"]:  # `(` to `+` stand for G0 to G3, and so do `,` to `/`.
            sets[token["place"][0] % 4] = _FINALS.get(token["wide"] + token["final"], "none")
        elif token["single"]:
            add(token["one"], sets[_SINGLE[token["single"]]] or "none")
        elif token["lower"] or token["upper"]:
            add(token[0], sets[halves[bool(token["upper"])]] or "none")
        else:
            add(_SEVEN_BIT_CONTROLS.get(token[0], token[0]), "")
    return "".join(charsets.decode(data, name, "replace") for name, data in runs)
