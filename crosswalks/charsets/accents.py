"""Library character sets, which write an accent before its letter. Unicode writes it after."""

import codecs
import functools
import re
import unicodedata
from collections.abc import Callable, Container, Mapping

UNDEFINED = "\ufffe"
"""Marks a byte with no character in a table for `codecs.charmap_decode`."""

_DOUBLE_MARKS = {"\u0361": "\ufe20\ufe21", "\u0360": "\ufe22\ufe23"}
_SPANNING = re.compile("([\u0360\u0361])([\u0300-\u035f]*[^\x1e\x1f\u0300-\u036f])")
_OTHER_NON_SORT = {"\x88": "\x98", "\x89": "\x9c"}


def reorderer(marks: str) -> Callable[[str], str]:
    """A function that moves these marks from before their letter to after it."""
    return functools.partial(_swap, re.compile(f"([{marks}][{marks}]*+)([^\x1e\x1f{marks}])"))


def _swap(pair: re.Pattern[str], text: str) -> str:
    parts = pair.split(text)
    parts[1::3], parts[2::3] = parts[2::3], parts[1::3]
    return "".join(parts)


def _decomposed(character: str, known: Container[str]) -> str | None:
    """The character as a letter and marks that are all `known`; `None` if there are none such."""
    if character in known:
        return character
    if character in _OTHER_NON_SORT:
        return _decomposed(_OTHER_NON_SORT[character], known)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter in known and all(mark in known for mark in marks):
        return letter + "".join(marks)
    for kept in marks:  # A set may have ơ but no horn, or й but no breve.
        whole = unicodedata.normalize("NFC", letter + kept)
        rest = [mark for mark in marks if mark != kept]
        if whole in known and all(mark in known for mark in rest):
            return whole + "".join(rest)
    return None


class Decomposer(dict[int, str]):
    """Rewrites text in the characters that a set has, with each accent before its letter.

    It is a table for `str.translate` that fills as it is used. Only characters that the set can
    write are stored, which bounds it.
    """

    def __init__(self, name: str, known: Container[str], marks: str) -> None:
        self._name = name
        self._known = known
        self._marked = re.compile(f"([^{marks}])([{marks}]+)")

    def __missing__(self, point: int) -> str:
        parts = _decomposed(chr(point), self._known)
        if parts is None:
            raise UnicodeEncodeError(self._name, chr(point), 0, 1, "the character has no code")
        self[point] = parts
        return parts

    def apply(self, text: str) -> str:
        """The text, ready to encode. Raises UnicodeEncodeError at a character that has no code."""
        text = _SPANNING.sub(lambda found: found[2].join(_DOUBLE_MARKS[found[1]]), text)
        return _swap(self._marked, text.translate(self))


class AccentSet:
    """A single-byte set: ASCII, and a table of its upper half."""

    def __init__(
        self, name: str, upper: Mapping[int, str], also: Mapping[str, int] | None = None
    ) -> None:
        table = {byte: chr(byte) for byte in range(0x80)} | dict(upper)
        self._decoding = "".join(table.get(byte, UNDEFINED) for byte in range(0x100))
        codes = {**(also or {}), **{table[byte]: byte for byte in sorted(table, reverse=True)}}
        self._codes = {ord(character): byte for character, byte in codes.items()}
        marks = "".join(filter(unicodedata.combining, codes))
        self._reorder = reorderer(marks)
        self._decomposer = Decomposer(name, codes, marks)

    def decode(self, data: bytes, errors: str = "strict") -> str:
        text, _ = codecs.charmap_decode(data, errors, self._decoding)
        return self._reorder(text)

    def encode(self, text: str) -> bytes:
        if text.isascii():
            return text.encode()
        return codecs.charmap_encode(self._decomposer.apply(text), "strict", self._codes)[0]
