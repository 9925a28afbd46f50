"""Folds text for comparison, ignoring case, accents and punctuation: `L'Été` is `l ete`."""

import re
import unicodedata

from crosswalks.query.tree import ANY_CHARACTERS, ONE_CHARACTER

HALF_SPACE = "\u200c"
ARABIC_LETTERS = "\u0620-\u064a\u066e-\u06d5\u06ee\u06ef\u06fa-\u06ff"
"""For use inside a character class."""

_MAX_CACHED_CHARACTERS = 30_000
_IDEOGRAPHS = ("CJK", "HIRAGANA", "KATAKANA")
_ACCENTS = re.compile("[\u0300-\u036f]")
_OTHER_DIGITS = re.compile(r"(?![0-9])\d")

_SAME_LETTER = {
    **dict.fromkeys("يىېۍے", "ی"),
    **dict.fromkeys("كڪ", "ک"),
    **dict.fromkeys("ةەھہ", "ه"),
    "ٱ": "ا",
    "æ": "ae",
    "œ": "oe",
    "ø": "o",
    "ł": "l",
    "đ": "d",
    "ð": "d",
    "þ": "th",
    "ı": "i",
}
_IGNORED = "\x88\x89\x98\x9c" + "ʹʺʻʼʾʿ" + "ـ"  # non-sort markers, romanisation marks, tatweel


def _fold_character(character: str) -> str:
    if character in (ANY_CHARACTERS, ONE_CHARACTER):
        return character
    if character in HALF_SPACE + "\u200b":
        return " "
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf") or character in _IGNORED:
        return ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    if category[0] not in "LNM":
        return " "
    if unicodedata.name(character, "").startswith(_IDEOGRAPHS):
        return f" {character} "  # these scripts put no space between words
    return "".join(_SAME_LETTER.get(each, each) for each in character.casefold())


class _Table(dict[int, str]):
    """A table for `str.translate` that works out each character when it first meets it."""

    def __missing__(self, code: int) -> str:
        folded = _fold_character(chr(code))
        if len(self) < _MAX_CACHED_CHARACTERS:
            self[code] = folded
        return folded


_TABLE = _Table()
_ASCII_TABLE = bytes(ord(_fold_character(chr(code))) for code in range(128)).ljust(256)


def fold_characters(text: str) -> str:
    """The text of `words`, with any number of spaces between them."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
        if not text.isascii():
            return text.translate(_TABLE)
    return text.encode().translate(_ASCII_TABLE).decode()


def words(text: str) -> list[str]:
    """The words, with case, accents, punctuation and Persian or Arabic spelling set aside."""
    return fold_characters(text).split()


def fold(text: str) -> str:
    """The same words, joined by single spaces."""
    return " ".join(fold_characters(text).split())


def ascii_digits(text: str) -> str:
    """Write every script's digits as 0-9."""
    return text if text.isascii() else _OTHER_DIGITS.sub(lambda found: str(int(found[0])), text)
