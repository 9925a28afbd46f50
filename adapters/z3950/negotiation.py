"""What the server agrees to in an Init.

The client proposes a protocol version, services, message sizes and perhaps character sets. The
server answers with the part of that proposal that it supports, and the result holds for the whole
session.
"""

from typing import NamedTuple

from adapters.z3950.apdu.init import Charsets, InitRequest, Option, Terms
from crosswalks import charsets
from crosswalks.diagnostics import Bib1
from crosswalks.errors import QueryError
from crosswalks.limits import MIB, Limits

_OPTIONS = frozenset(Option)
_NOT_CODE_PAGES = ("utf-8", "marc8", "iso5426", "iso6937")


class Agreement(NamedTuple):
    terms: Terms
    answer: Charsets | None = None
    """The reply to the client's proposal of character sets."""
    charset: str | None = None

    @property
    def record_charset(self) -> str | None:
        return self.charset if self.answer and self.answer.for_records else None

    def read_term(self, data: bytes, database_charset: str) -> str:
        """Decode a search term, or raise `QueryError`.

        If no character set was negotiated, the term is read as UTF-8 where that is valid. Otherwise
        it is in the database's 8-bit code page, or if there is none in Latin-1, as the Bath Profile
        says.
        """
        try:
            if data.isascii() and b"\x1b" not in data:  # an escape may switch character sets
                return data.decode()
            if self.charset:
                return charsets.decode(data, self.charset)
            return _unlabelled(data, database_charset)
        except UnicodeError:
            raise QueryError(
                f"a term is not valid {self.charset}", bib1=Bib1.MALFORMED_TERM
            ) from None

    def write_term(self, text: str) -> bytes:
        try:
            return charsets.encode(text, self.charset) if self.charset else text.encode()
        except UnicodeError:
            return text.encode(errors="replace")


def _unlabelled(data: bytes, database_charset: str) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        if charsets.canonical(database_charset) in _NOT_CODE_PAGES:
            return data.decode("latin-1")
        return charsets.decode(data, database_charset)


def agree(request: InitRequest, limits: Limits) -> Agreement:
    """Return what is granted of a client's proposal, with the first usable character set."""
    asked = request.terms
    message_size = min(asked.message_size if asked.message_size > 0 else MIB, limits.reply_bytes)
    record_size = min(asked.record_size if asked.record_size > 0 else MIB, limits.reply_bytes)
    terms = Terms(
        asked.version, asked.options & _OPTIONS, min(message_size, record_size), record_size
    )
    if request.charsets is None:
        return Agreement(terms)
    for name in request.charsets.names:
        if charset := _usable(name):
            return Agreement(terms, Charsets([name], request.charsets.for_records), charset)
    return Agreement(terms, Charsets([], False))


def _usable(name: str) -> str | None:
    """Return a character set's canonical name, or `None` if it is unknown or unfit.

    ISO 2709 can carry only a character set that leaves ASCII as it is.
    """
    try:
        charset = charsets.canonical(name)
        return charset if charsets.extends_ascii(charset) else None
    except (LookupError, ValueError):
        return None
