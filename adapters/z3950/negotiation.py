"""What the server agrees to in an Init."""

from typing import NamedTuple

from adapters.z3950.apdu.init import Charsets, InitRequest, Option, Terms
from crosswalks import charsets
from crosswalks.diagnostics import Bib1
from crosswalks.errors import QueryError
from crosswalks.limits import MIB, Limits

_OPTIONS = frozenset(Option)
_NOT_FOR_TERMS = ("utf-8", "marc8", "iso5426", "iso6937")


class Agreement(NamedTuple):
    terms: Terms
    answer: Charsets | None = None
    """The reply to the client's proposal of character sets."""
    charset: str | None = None

    @property
    def record_charset(self) -> str | None:
        return self.charset if self.answer and self.answer.for_records else None

    def read_term(self, data: bytes, database_charset: str) -> str:
        """With no negotiation a term is UTF-8 if it can be, or else in an 8-bit code page.

        That is the database's own where it has one, and otherwise Latin-1 as Bath says.
        """
        try:
            if data.isascii() and b"\x1b" not in data:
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
        if charsets.canonical(database_charset) in _NOT_FOR_TERMS:
            return data.decode("latin-1")
        return charsets.decode(data, database_charset)


def agree(request: InitRequest, limits: Limits) -> Agreement:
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
    """ISO 2709 can carry only a character set that leaves ASCII as it is."""
    try:
        charset = charsets.canonical(name)
        return charset if charsets.extends_ascii(charset) else None
    except (LookupError, ValueError):
        return None
