"""As much of BER (the Basic Encoding Rules of ASN.1, ITU-T X.690) as Z39.50 uses.

BER writes every element as a tag, a length and contents (X.690 8.1). The contents are plain bytes
if the element is primitive, and further elements if it is constructed. A constructed element may
have an indefinite length, and then ends at two zero bytes, the end-of-contents mark. Z39.50 puts
nothing around its messages, so the only way to find the end of one is to decode it as it arrives,
which `Decoder` does.

Here an element is a pair of tag and value. The value is bytes, or a list of elements. A
context-specific tag is its number, and a universal tag is its number negated. So the bytes
`B4 03 85 01 07` are `(20, [(5, b"\\x07")])`.

Why not asn1tools: it took 0.49 ms of CPU for the four messages of one relayed 10-record search, and
0.5 s to import and compile the standard's module. It also cannot find the end of a message of
indefinite length, which is how YAZ sends them.
"""

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

from crosswalks.diagnostics import Bib1
from crosswalks.errors import TarjomanError

Value: TypeAlias = "bytes | list[Element]"
Element: TypeAlias = tuple[int, Value]
Shortcut: TypeAlias = Callable[[bytearray, int], tuple[Element, int] | None]
"""Reads a whole sequence of a familiar shape at once, and says where it ends."""

INTEGER, OCTET_STRING, NULL, OID, EXTERNAL = -2, -4, -5, -6, -8
SEQUENCE, VISIBLE_STRING, GENERAL_STRING = -16, -26, -27

_CLASS, _CONTEXT, _CONSTRUCTED, _LONG_TAG, _MORE = 0xC0, 0x80, 0x20, 0x1F, 0x80
_END_OF_CONTENTS = 0x00
_INDEFINITE = -1
_RESERVED_LENGTH = 0xFF
_SEQUENCE_BYTE = 0x30
_OTHER_CLASS = 1 << 32
"""Added to the number of an application or private tag, neither of which Z39.50 uses."""
_MOST_TAG_BYTES = 3
_ELEMENT_BYTES = 150


class ProtocolError(TarjomanError):
    """The peer's bytes are not Z39.50."""

    bib1 = Bib1.MALFORMED_APDU


class Overflow(ProtocolError):
    """A message has too many of `what`: bytes, levels or elements."""

    def __init__(self, what: str) -> None:
        super().__init__(f"the message has too many {what}")
        self.what = what


class Decoder:
    """Finds and decodes whole messages in a stream, in one pass that resumes where it stopped."""

    __slots__ = (
        "_at",
        "_buffer",
        "_count",
        "_limits",
        "_open",
        "_shortcut",
        "_top",
        "is_behind",
        "last_bytes",
    )

    def __init__(
        self, max_bytes: int, max_levels: int, max_elements: int, shortcut: Shortcut | None = None
    ) -> None:
        self._shortcut = shortcut
        self._limits = max_bytes, max_levels, max_elements
        self._buffer = bytearray()
        self.is_behind = False
        """`next` stopped after `most` elements, so call it again before feeding more."""
        self.last_bytes = 0
        """`held_bytes` of the message that `next` last returned."""
        self._restart()

    def _restart(self) -> None:
        self._at = self._count = 0
        self._top: list[Element] = []
        self._open: list[tuple[list[Element], int]] = [(self._top, _INDEFINITE)]
        """Each unfinished constructed value, and where it ends."""

    def __len__(self) -> int:
        """The bytes that wait to become a message."""
        return len(self._buffer)

    @property
    def held_bytes(self) -> int:
        """About how much memory those bytes take, with what has been decoded of them."""
        return 2 * len(self._buffer) + _ELEMENT_BYTES * self._count

    @property
    def tag(self) -> int | None:
        """The tag of the message under way, once it has come."""
        try:
            return _header(self._buffer, 0)[0]
        except (IndexError, ProtocolError):
            return None

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next(self, most: int = sys.maxsize) -> Element | None:
        """Return the next message, or `None` until it is whole.

        One call reads about `most` elements. Raises `Overflow` past a limit and `ProtocolError` for
        anything else that is wrong, and the decoder cannot be used after either.
        """
        data, self.is_behind = self._buffer, False
        if not data:
            return None
        if data[0] & (_CLASS | _CONSTRUCTED) != _CONTEXT | _CONSTRUCTED:
            raise ProtocolError(f"{bytes(data[:16])!r} does not begin a Z39.50 message")
        if not self._advance(most):
            return None
        message = self._top[0]
        self.last_bytes = 2 * self._at + _ELEMENT_BYTES * self._count
        del data[: self._at]
        self._restart()
        return message

    def _advance(self, most: int) -> bool:
        """Decode what has arrived, and return whether the message is whole.

        Each pass of the loop reads one element, or closes the innermost constructed one. `siblings`
        are the members of that one so far, and `end` is where it ends.
        """
        data, at, count, opened = self._buffer, self._at, self._count, self._open
        max_bytes, max_levels, max_elements = self._limits
        siblings, end = opened[-1]
        size, shortcut = len(data), self._shortcut
        last = min(count + most, max_elements)
        while count <= last:
            if at != end:
                if at + 2 > size:
                    break
                first = data[at]
                if first == _SEQUENCE_BYTE and shortcut and (known := shortcut(data, at)):
                    siblings.append(known[0])
                    at, count = known[1], count + 1
                    if at > max_bytes:
                        raise Overflow("bytes")
                    continue
                # Reading a two-byte header in place saves 4% of the CPU of relaying ten records.
                tag, length, start = _SHORT_TAGS[first], data[at + 1], at + 2
                if tag is None or length >= _MORE:
                    try:
                        tag, length, start = _header(data, at)
                    except IndexError:
                        break
                stop = start + length
                if stop > max_bytes:
                    raise Overflow("bytes")
                if stop > end != _INDEFINITE:
                    raise ProtocolError("an element is longer than the one that holds it")
                if first != _END_OF_CONTENTS:
                    if first & _CONSTRUCTED:
                        inner: list[Element] = []
                        siblings.append((tag, inner))
                        siblings, end, at = inner, _INDEFINITE if length < 0 else stop, start
                        opened.append((siblings, end))
                        if len(opened) > max_levels:
                            raise Overflow("levels")
                    elif stop > size:
                        break
                    else:
                        siblings.append((tag, bytes(data[start:stop])))
                        at = stop
                    count += 1
                    continue
                if length or end != _INDEFINITE:
                    raise ProtocolError("an end-of-contents mark is out of place")
                at = stop
            opened.pop()
            if len(opened) == 1:
                self._at, self._count = at, count
                return True
            siblings, end = opened[-1]
            if at > end != _INDEFINITE:
                raise ProtocolError("an element is longer than the one that holds it")
        if count > max_elements:
            raise Overflow("elements")
        self._at, self._count, self.is_behind = at, count, count > last
        return False


def _signed_tag(first: int, number: int) -> int:
    """Return a tag as this module writes it, given its first byte and its number."""
    kind = first & _CLASS
    if kind == _CONTEXT:
        return number
    return _OTHER_CLASS + number if kind else -number


_SHORT_TAGS = [
    None if first & _LONG_TAG == _LONG_TAG else _signed_tag(first, first & _LONG_TAG)
    for first in range(256)
]
"""The tag that each first byte stands for; `None` where its number follows in further bytes."""


def _header(data: bytearray, at: int) -> tuple[int, int, int]:
    """Return an element's tag, its length and where its contents start.

    Raises `IndexError` if the header has not all arrived.
    """
    first, start = data[at], at + 1
    if (tag := _SHORT_TAGS[first]) is None:
        number = 0
        while data[start] & _MORE:
            number = (number | data[start] & ~_MORE) << 7
            start += 1
            if start - at > _MOST_TAG_BYTES:
                raise ProtocolError("a tag is too long")
        tag = _signed_tag(first, number | data[start])
        start += 1
    length = data[start]
    start += 1
    if length < _MORE:
        return tag, length, start
    if length == _MORE:
        if not first & _CONSTRUCTED:
            raise ProtocolError("a primitive element has no length")
        return tag, _INDEFINITE, start
    if length == _RESERVED_LENGTH:
        raise ProtocolError("a length begins with a reserved byte")
    stop = start + length - _MORE
    if stop > len(data):
        raise IndexError
    return tag, int.from_bytes(data[start:stop]), stop


class Fields(dict[int, Value]):
    """A sequence's members by tag. Asking for one that is missing is the peer's error."""

    __slots__ = ()

    def __missing__(self, tag: int) -> Value:
        raise ProtocolError(f"a required element [{abs(tag)}] is missing")

    def number(self, tag: int, default: int) -> int:
        return as_integer(self[tag]) if tag in self else default

    def text(self, tag: int) -> str:
        return as_text(self[tag]) if tag in self else ""

    def octets(self, tag: int) -> bytes | None:
        return as_octets(self[tag]) if tag in self else None

    def members(self, tag: int) -> list[Element]:
        return as_list(self[tag]) if tag in self else []


def as_list(value: Value) -> list[Element]:
    if isinstance(value, bytes):
        raise ProtocolError("a primitive element stands where a constructed one should")
    return value


def as_fields(value: Value) -> Fields:
    return Fields(as_list(value))


def as_choice(value: Value) -> Element:
    """The one element inside an explicit tag."""
    if isinstance(value, bytes) or len(value) != 1:
        raise ProtocolError("a choice does not hold exactly one element")
    return value[0]


def as_octets(value: Value) -> bytes:
    """A string's bytes. BER lets a sender cut them into pieces."""
    if isinstance(value, bytes):
        return value
    pieces, pending = [], value[::-1]
    while pending:
        _, piece = pending.pop()
        if isinstance(piece, bytes):
            pieces.append(piece)
        else:
            pending += piece[::-1]
    return b"".join(pieces)


def as_integer(value: Value) -> int:
    """An integer, or a boolean as its number."""
    if not isinstance(value, bytes) or not 0 < len(value) <= 9:
        raise ProtocolError("an integer is malformed")
    return int.from_bytes(value, signed=True)


def as_text(value: Value) -> str:
    """Return a string as UTF-8 if it is valid as that, and else as Latin-1. BER does not say."""
    data = as_octets(value)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def as_bits(value: Value) -> frozenset[int]:
    """The numbers of the bits that are set, among the first 64."""
    data = as_octets(value)[1:9]
    return frozenset(bit for bit in range(8 * len(data)) if data[bit // 8] & 0x80 >> bit % 8)


def base128(number: int) -> bytes:
    """A number as long tags and object identifiers spell it."""
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.append(number & 0x7F | _MORE)
    return bytes(reversed(digits))


def _identifier(tag: int, form: int) -> bytes:
    first = form if tag < 0 else form | _CONTEXT
    if abs(tag) < _LONG_TAG:
        return bytes([first | abs(tag)])
    return bytes([first | _LONG_TAG]) + base128(abs(tag))


def _length(length: int) -> bytes:
    if length < _MORE:
        return bytes([length])
    size = (length.bit_length() + 7) // 8
    return bytes([_MORE | size]) + length.to_bytes(size)


# Caching this and `integer` saves about 4% of the CPU of relaying ten records.
@lru_cache(maxsize=4096)
def _head(tag: int, form: int, length: int) -> bytes:
    return _identifier(tag, form) + _length(length)


def octets(tag: int, data: bytes | None) -> bytes:
    """Encode a primitive element. `None` leaves an optional one out."""
    return b"" if data is None else _head(tag, 0, len(data)) + data


def constructed(tag: int, *members: bytes) -> bytes:
    content = b"".join(members)
    return _head(tag, _CONSTRUCTED, len(content)) + content


@lru_cache(maxsize=1024)
def integer(tag: int, number: int | None) -> bytes:
    """Encode an integer or a boolean. `None` leaves an optional one out."""
    if number is None:
        return b""
    return octets(tag, number.to_bytes(number.bit_length() // 8 + 1, signed=True))


def text(tag: int, value: str | None) -> bytes:
    return b"" if value is None else octets(tag, value.encode(errors="replace"))


def bits(tag: int, numbers: frozenset[int]) -> bytes:
    size = max(numbers, default=0) // 8 + 1
    return octets(tag, b"\0" + sum(1 << 8 * size - 1 - bit for bit in numbers).to_bytes(size))
