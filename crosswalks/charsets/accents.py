"""Library character sets, which write an accent before its letter. Unicode writes it after."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Container, Iterator, Mapping

UNDEFINED = "\ufffe"
"""Marks a byte with no character in a table for `codecs.charmap_decode`."""

_DOUBLE_MARKS = {"\u0361": "\ufe20\ufe21", "\u0360": "\ufe22\ufe23"}
_SPANNING = re.compile("([\u0360\u0361])([\u0300-\u035f]*[^\x1e\x1f\u0300-\u036f])")
_OTHER_NON_SORT = {"\x88": "\x98", "\x89": "\x9c"}


def reorderer(marks: str) -> Callable[[str], str]:
    """A function that moves these marks from before their letter to after it."""
    pattern = re.compile(f"([{marks}][{marks}]*)([^\x1e\x1f{marks}])")

    def reorder(text: str) -> str:
        parts = pattern.split(text)
        parts[1::3], parts[2::3] = parts[2::3], parts[1::3]
        return "".join(parts)

    return reorder


def pieces(character: str, known: Container[str]) -> str | None:
    """The character as a letter and marks that a set has, if it can be taken apart so."""
    if character in known:
        return character
    if character in _OTHER_NON_SORT:
        return pieces(_OTHER_NON_SORT[character], known)
    letter, *marks = unicodedata.normalize("NFD", character)
    if letter in known and all(mark in known for mark in marks):
        return letter + "".join(marks)
    for kept in marks:  # A set may have ơ but no horn, or й but no breve.
        whole = unicodedata.normalize("NFC", letter + kept)
        rest = [mark for mark in marks if mark != kept]
        if whole in known and all(mark in known for mark in rest):
            return whole + "".join(rest)
    return None


def prefixed(text: str, known: Container[str], marks: Container[str], name: str) -> Iterator[str]:
    """The text in a set's own characters and order. Raises UnicodeEncodeError."""
    text = _SPANNING.sub(lambda found: found[2].join(_DOUBLE_MARKS[found[1]]), text)
    letter = ""
    for at, character in enumerate(text):
        parts = pieces(character, known)
        if parts is None:
            raise UnicodeEncodeError(name, text, at, at + 1, "the character has no code")
        for part in parts:
            if part in marks:
                yield part
            else:
                yield from letter
                letter = part
    yield from letter


class AccentSet:
    """A single-byte set: ASCII, and a table of its upper half."""

    def __init__(
        self, name: str, upper: Mapping[int, str], also: Mapping[str, int] | None = None
    ) -> None:
        self.name = name
        table = {byte: chr(byte) for byte in range(0x80)} | dict(upper)
        self._decoding = "".join(table.get(byte, UNDEFINED) for byte in range(0x100))
        self.codes = {**(also or {}), **{table[byte]: byte for byte in sorted(table, reverse=True)}}
        self.marks = frozenset(filter(unicodedata.combining, self.codes))
        self._reorder = reorderer("".join(sorted(self.marks)))

    def decode(self, data: bytes, errors: str = "strict") -> str:
        text, _ = codecs.charmap_decode(data, errors, self._decoding)  # type: ignore[arg-type]
        return self._reorder(text)

    def encode(self, text: str) -> bytes:
        if text.isascii():
            return text.encode()
        return bytes(map(self.codes.__getitem__, prefixed(text, self.codes, self.marks, self.name)))
