"""What stands for a character that a set has no code for.

MARC 21 defines a lossless way for MARC-8, the numeric character reference `&#x06CC;`. It serves
here for every set. Only Persian and Arabic letters and digits are respelled instead, where the
set has the other language's form, since that is how its users write them.
"""

import functools
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from crosswalks import charsets

_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,6});")
_PERSIAN_DIGITS = "۰۱۲۳۴۵۶۷۸۹"
_ARABIC_DIGITS = "٠١٢٣٤٥٦٧٨٩"
_RESPELLINGS: dict[str, tuple[str, ...]] = {
    "ی": ("ي",),
    "ى": ("ی",),
    "ک": ("ك",),
    "ۀ": ("ه\u200cی", "ه\u200cي"),
    "٬": ("،",),
    "٫": ("/",),
    "٪": ("%",),
    **{digit: (_ARABIC_DIGITS[n], str(n)) for n, digit in enumerate(_PERSIAN_DIGITS)},
    **{digit: (_PERSIAN_DIGITS[n], str(n)) for n, digit in enumerate(_ARABIC_DIGITS)},
}
_MARK = "[\u0300-\u036f\ufe20-\ufe2f]"
_LONE_MARKS = re.compile(f"{_MARK}(?:(?<=\x1f..)|(?<=^.)){_MARK}*")
"""With no letter to sit on, they would land on a subfield's code."""
_PRINTABLE = frozenset(map(chr, range(0x1F, 0x7F)))


class Encoded(NamedTuple):
    data: bytes
    referenced: str = ""
    """The characters written as references."""
    respelled: str = ""


def encode(text: str, name: str) -> Encoded:
    """Encode any text in a set that extends ASCII, and say which characters had no code."""
    fields = [
        Encoded(field.encode()) if _is_plain(field) else _encode_field(field, name)
        for field in text.split("\x1e")
    ]
    data, referenced, respelled = zip(*fields, strict=True)
    return Encoded(b"\x1e".join(data), _distinct(referenced), _distinct(respelled))


def _is_plain(text: str) -> bool:
    return text.isascii() and "&#x" not in text and "\x1b" not in text


def _distinct(texts: Iterable[str]) -> str:
    return "".join(sorted(set("".join(texts))))


def _encode_field(text: str, name: str) -> Encoded:
    text = _REFERENCE.sub(lambda found: _reference("&") + found[0][1:], charsets.compose(text))
    stand_ins = {
        character: _stand_in(character, name)
        for character in set(text) - _PRINTABLE
        if not _has_code(character, name)
    }
    referenced = [each for each, written in stand_ins.items() if written.startswith("&")]
    if referenced:
        # An accent cannot be written before a reference: it would land on the semicolon.
        stranded = f"(?<=[{re.escape(''.join(referenced))}]){_MARK}+"
        text = re.sub(stranded, _references, text)
    text = _LONE_MARKS.sub(_references, text)
    if stand_ins:
        text = text.translate(str.maketrans(stand_ins))
    respelled = [each for each in stand_ins if each not in referenced]
    return Encoded(charsets.encode(text, name), "".join(referenced), "".join(respelled))


@functools.lru_cache(maxsize=8192)
def _has_code(text: str, name: str) -> bool:
    try:
        charsets.encode(text, name)
    except UnicodeError:
        return False
    return True


def _stand_in(character: str, name: str) -> str:
    """What is written for a character that has no code: a respelling, or else a reference."""
    for spelling in _RESPELLINGS.get(character, ()):
        if _has_code(spelling, name) and _has_code("ب", name):
            return spelling
    return _reference(character)


def _reference(character: str) -> str:
    return f"&#x{ord(character):04X};"


def _references(found: re.Match[str]) -> str:
    return "".join(map(_reference, found[0]))


def expand(text: str) -> str:
    """Put characters back for their references."""
    return charsets.compose(_REFERENCE.sub(_character, text)) if "&#x" in text else text


def _character(found: re.Match[str]) -> str:
    point = int(found[1], 16)
    if point < 0x20 or point > 0x10FFFF or unicodedata.category(chr(point)) == "Cs":
        return found[0]
    return chr(point)
