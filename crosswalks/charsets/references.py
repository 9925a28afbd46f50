"""What stands for a character that a set has no code for.

MARC 21 defines a lossless way for MARC-8, the numeric character reference `&#x06CC;`. It serves
here for every set. Only Persian and Arabic letters and digits are respelled instead, where the
set has the other language's form, since that is how its users write them.
"""

import functools
import re
import unicodedata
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
_LONE_MARK = re.compile("(?:(?<=\x1f.)|(?<=[\x00-\x1e])|^)[\u0300-\u036f\ufe20-\ufe2f]+")


class Encoded(NamedTuple):
    data: bytes
    referenced: str = ""
    """The characters written as references."""
    respelled: str = ""


def encode(text: str, name: str) -> Encoded:
    """Encode any text, and say which characters had no code."""
    text = _REFERENCE.sub(lambda found: _reference("&") + found[0][1:], charsets.compose(text))
    stand_ins = {
        character: _stand_in(character, name)
        for character in sorted(set(text))
        if not _has_code(character, name)
    }
    referenced = [each for each, written in stand_ins.items() if written.startswith("&")]
    if referenced:
        # An accent cannot be written before a reference: it would land on the semicolon.
        stranded = f"(?<=[{re.escape(''.join(referenced))}])[\u0300-\u036f\ufe20-\ufe2f]+"
        text = re.sub(stranded, _references, text)
    text = _LONE_MARK.sub(_references, text).translate(str.maketrans(stand_ins))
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
