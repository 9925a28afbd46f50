"""The character set of a target's reply, which is often not the one that it declares.

Many servers wrap their records' bytes in XML without recoding them, and declare UTF-8 or Latin-1
whatever those are. So each record of such a reply is decoded alone, as in an XML file.
"""

import re
from contextlib import suppress
from typing import NamedTuple

from crosswalks import charsets
from crosswalks.charsets import LATIN1, UTF8, detect
from crosswalks.charsets.guess import Clues
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import UnknownCharset
from crosswalks.record import Note

_PROLOGUE = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,1000}(?:<\?xml\s[^>]{0,200}>)?")
_DECLARED = re.compile(rb"""encoding\s*=\s*["'](?!utf-?8)([\w.-]+)""", re.IGNORECASE)
_RECORD_START = re.compile(rb"(?=<(?:[\w.-]{1,40}:)?recordData[\s>])")


class Part(NamedTuple):
    """A stretch of a reply, in UTF-8, that holds no more than one record."""

    data: bytes
    notes: tuple[Note, ...] = ()
    error: UnknownCharset | None = None


class Encoding:
    """That of one reply. `sent` is the set in its HTTP header, and `named` the target's setting."""

    def __init__(self, body: bytes, sent: str | None, named: str = detect.AUTO) -> None:
        prologue = _PROLOGUE.match(body)
        self.start = prologue.end() if prologue else 0
        """Where the XML declaration ends."""
        declared = _DECLARED.search(body, 0, self.start)
        self.declares_utf8 = declared is None
        self._label = _known(declared[1].decode() if declared else sent) or UTF8
        is_trusted = self._label not in (UTF8, LATIN1)
        self._named = _known(named) or (self._label if is_trusted else detect.AUTO)
        self._clues = Clues(usual="cp1252", neighbours=Neighbours())

    def parts(self, piece: bytes) -> list[Part]:
        """Decode a piece of the reply. Guessing is slow, so call this in a thread."""
        return [self._part(data) for data in _RECORD_START.split(piece)]

    def _part(self, data: bytes) -> Part:
        if needs_no_decoding(data):
            return Part(data)
        named = detect.AUTO if detect.is_utf8(data) else self._named
        try:
            text, notes = detect.decode_text(data, named, self._label, self._clues)
        except UnknownCharset as error:
            return Part(data.decode(errors="replace").encode(), (), error.with_traceback(None))
        return Part(text.encode(), notes)


def needs_no_decoding(data: bytes) -> bool:
    """Whether the bytes are UTF-8, and no part of them seems to be encoded twice."""
    return data.isascii() or (detect.is_utf8(data) and not detect.TWICE_ENCODED_SIGN.search(data))


def _known(name: str | None) -> str:
    """The set's own name; empty if it is unknown, or if XML in it would not read as ASCII."""
    with suppress(LookupError):
        if name and name != detect.AUTO and charsets.extends_ascii(name):
            return "" if (found := charsets.canonical(name)) == "ascii" else found
    return ""
