"""From a record's bytes to its text: the bytes decide first, and the label second."""

import re
from typing import NamedTuple

from crosswalks import charsets
from crosswalks.charsets import MARC8, UTF8, references
from crosswalks.record import Note

AUTO = "auto"

_MARC8_ESCAPE = re.compile(rb"\x1b(?:[gbps]|\$[,)-]?1|[(,)-]!?[BENQS234])")
_TWICE_ENCODED = re.compile(
    rb"\xc3[\x82-\xb4](?:\xc2[\x80-\xbf]|\xc5[\x92\x93\xa0\xa1\xb8\xbd\xbe]|\xc6\x92|\xcb|\xe2)"
)
_WINDOWS_SIGNS = {
    ord(sign): byte
    for byte in range(0x80, 0xA0)
    if (sign := bytes([byte]).decode("cp1252", "ignore"))
}
_ASCII_BYTES = bytes(range(0x80))


class Decoded(NamedTuple):
    text: str
    notes: tuple[Note, ...] = ()


def is_plain_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8 that needs no second look."""
    if data.isascii():
        return b"\x1b" not in data
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return not _may_be_twice_encoded(data)


def _may_be_twice_encoded(data: bytes) -> bool:
    # If the whole is encoded twice, so is the first character that is not ASCII.
    return b"\xc3" in data and bool(_TWICE_ENCODED.match(data.translate(None, _ASCII_BYTES)))


def decode(data: bytes, named: str = AUTO, label: str | None = None) -> Decoded:
    """Decode a record's fields. `named` is the user's word for the set, `label` the record's."""
    if named != AUTO:
        named = label = charsets.canonical(named)
    if data.isascii():
        if label in (MARC8, UTF8, None) or named == AUTO:
            if _MARC8_ESCAPE.search(data):
                return _decode_as(data, MARC8, label)
            return Decoded(data.decode() if label == UTF8 else references.expand(data.decode()))
        return _decode_as(data, named, label)
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    if not damaged:
        decoded = repair_twice_encoded(text) if named == AUTO else Decoded(text)
        return Decoded(decoded.text, mislabelled(UTF8, label) + decoded.notes)
    if named not in (AUTO, UTF8):
        return _decode_as(data, named, label)
    if _is_mostly_utf8(text, damaged):
        return Decoded(text, mislabelled(UTF8, label) + _unreadable(damaged, UTF8))
    if _MARC8_ESCAPE.search(data):
        return _decode_as(data, MARC8, label)
    from crosswalks.charsets.guess import guess

    return _decode_as(data, guess(data, None if label == UTF8 else label), label)


def _is_mostly_utf8(text: str, damaged: int) -> bool:
    """Other sets give a valid sequence by chance, but seldom more often than an invalid one."""
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return sound >= 2 * damaged


def _decode_as(data: bytes, charset: str, label: str | None) -> Decoded:
    text = charsets.decode(data, charset, "replace")
    notes: tuple[Note, ...] = ()
    if charset != label:
        said = f", though labelled {label}" if label else ", having no label"
        notes = (Note("guessed", "charset", f"read as {charset}{said}"),)
    if data.count(b"\x1e") != text.count("\x1e"):  # A cut-off character swallowed a terminator.
        text = "\x1e".join(
            charsets.decode(field, charset, "replace") for field in data.split(b"\x1e")
        )
    return Decoded(references.expand(text), notes + _unreadable(text.count("\ufffd"), charset))


def mislabelled(charset: str, label: str | None) -> tuple[Note, ...]:
    """The note for a record whose bytes are certainly in this set, if its label differs."""
    if label in (charset, None):
        return ()
    return (Note("repaired", "charset", f"read as {charset}, though labelled {label}"),)


def _unreadable(count: int, charset: str) -> tuple[Note, ...]:
    if not count:
        return ()
    return (Note("dropped", "charset", f"U+FFFD stands for bytes that are not {charset}: {count}"),)


def repair_twice_encoded(text: str) -> Decoded:
    """Undo UTF-8 that was read as Latin-1 and encoded again, if that explains all of the text."""
    repaired = text
    while not repaired.isascii():
        try:
            repaired = repaired.translate(_WINDOWS_SIGNS).encode("latin-1").decode()
        except UnicodeError:
            break
    if repaired == text:
        return Decoded(text)
    return Decoded(repaired, (Note("repaired", "charset", "UTF-8 was encoded more than once"),))
