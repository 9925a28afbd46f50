"""Character sets by name: those of libraries, and every text codec of Python.

`decode` and `encode` work in a set that is known; `detect` finds out which set some bytes are in.
The tables of the library sets are imported when one is first used.
"""

import codecs
import functools
import re
import unicodedata
from typing import Protocol

UTF8 = "utf-8"
MARC8 = "marc8"
ISO5426 = "iso5426"
ISO5427 = "iso5427"
ISO5427_EXTENSION = "iso5427-ext"
ISO5428 = "iso5428"
ISO6937 = "iso6937"
ISIRI3342 = "isiri3342"
DOS_LATIN1 = "dos-latin1"
LATIN1 = "iso8859-1"

_ALIASES = {
    "utf8": UTF8,
    "utf8sig": UTF8,
    "marc8": MARC8,
    "ansel": MARC8,
    "iso5426": ISO5426,
    "iso5427": ISO5427,
    "iso5427ext": ISO5427_EXTENSION,
    "iso5428": ISO5428,
    "iso6937": ISO6937,
    "isiri3342": ISIRI3342,
    "doslatin1": DOS_LATIN1,
}
_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "charmap"}
_nfc = functools.partial(unicodedata.normalize, "NFC")
_DAMAGED_CODE = re.compile("\x1f[^\x00-\x7f]")
_STRUCTURE = "\x1d\x1e\x1f 0123456789az"


class _Codec(Protocol):
    def decode(self, data: bytes, errors: str = ...) -> str: ...
    def encode(self, text: str) -> bytes: ...


@functools.lru_cache(maxsize=256)
def canonical(name: str) -> str:
    """The one spelling of a character set's name. Raises LookupError."""
    if known := _ALIASES.get(re.sub(r"[\s_-]", "", name).lower()):
        return known
    try:
        found = codecs.lookup(name).name
        if found not in _NOT_CHARSETS:
            "a".encode(found)  # Refuses the codecs that are not for text, such as base64.
            return found
    except (LookupError, ValueError):
        pass
    raise LookupError(
        f"unknown character set {name!r}: name utf-8, marc8, iso5426, iso5427, iso5428, iso6937,"
        " isiri3342 or a Python codec such as cp1251"
    )


@functools.lru_cache(maxsize=256)
def extends_ascii(name: str) -> bool:
    """Whether the set can carry ISO 2709, whose leader and separators are ASCII bytes."""
    try:
        return encode(_STRUCTURE, name) == _STRUCTURE.encode()
    except UnicodeError:
        return False


@functools.lru_cache(maxsize=256)
def _library_codec(name: str) -> _Codec | None:
    """The codec of a set that Python lacks; `None` for any other."""
    if name == MARC8:
        from crosswalks.charsets import marc8

        return marc8
    if name != UTF8 and name in _ALIASES.values():
        from crosswalks.charsets import tables

        by_name: dict[str, _Codec] = {
            ISO5426: tables.ISO_5426,
            ISO5427: tables.ISO_5427,
            ISO5427_EXTENSION: tables.ISO_5427_EXTENSION,
            ISO5428: tables.ISO_5428,
            ISO6937: tables.ISO_6937,
            ISIRI3342: tables.ISIRI_3342,
            DOS_LATIN1: tables.DOS_LATIN_1,
        }
        return by_name[name]
    return None


def decode(data: bytes, name: str, errors: str = "strict") -> str:
    """Text from bytes, with a library set's separate accents joined to their letters.

    Raises LookupError for an unknown set, and UnicodeDecodeError as `errors` says.
    """
    name = canonical(name)
    if codec := _library_codec(name):
        return compose(codec.decode(data, errors))
    return data.decode(name, errors)


def encode(text: str, name: str) -> bytes:
    """Bytes from text. Raises UnicodeEncodeError at a character that has no code."""
    name = canonical(name)
    if name == UTF8:
        return text.encode()
    if codec := _library_codec(name):
        return codec.encode(compose(text))
    return compose(text).encode(name)


def compose(text: str) -> str:
    """NFC. A subfield's code stays as it is, even if an accent follows it."""
    if text.isascii():
        return text
    composed = _nfc(text)
    if composed is text or not _DAMAGED_CODE.search(composed):
        return composed
    first, *rest = text.split("\x1f")
    return "\x1f".join([_nfc(first), *[part[:1] + _nfc(part[1:]) for part in rest]])
