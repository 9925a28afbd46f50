"""The words and symbols of CQL, and a cursor over them."""

import re
from typing import NamedTuple

from crosswalks.errors import QueryError

BOOLEANS = frozenset({"and", "or", "not", "prox"})
KEYWORDS = BOOLEANS | {"sortby"}
COMPARISONS = frozenset({"=", "==", "<", "<=", ">", ">=", "<>"})
END = ""

_SYMBOLS = COMPARISONS | {"(", ")", "/", END}
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|==|<[=>]|>=|[()=<>/"]|[^\s()=<>/"]+', re.DOTALL)
_SHOWN = 40


class Modifier(NamedTuple):
    name: str
    comparison: str = ""
    value: str = ""


def is_word(token: str) -> bool:
    """Whether a token is text, quoted or not, rather than a symbol."""
    return token not in _SYMBOLS


class Tokens:
    """`next` is the token not yet taken. A quoted one keeps its quotes, so it is no keyword."""

    __slots__ = ("_rest", "next")

    def __init__(self, text: str) -> None:
        self._rest = (match[0] for match in _TOKEN.finditer(text))
        self.next = END
        self.take()

    def take(self) -> str:
        taken, self.next = self.next, next(self._rest, END)
        if self.next == '"':
            raise QueryError("a quotation mark in the query is never closed")
        return taken

    def skip(self, symbol: str) -> bool:
        """Take the next token if it is this symbol."""
        if self.next != symbol:
            return False
        self.take()
        return True

    def at_text(self) -> bool:
        """Whether the next token is text, and no keyword."""
        return is_word(self.next) and self.next.lower() not in KEYWORDS

    def word(self, what: str) -> str:
        """Take text, without its quotes but with its escapes."""
        if not is_word(self.next):
            raise self.unexpected(what)
        token = self.take()
        return token[1:-1] if token[0] == '"' else token

    def modifiers(self) -> list[Modifier]:
        """Take any number of `/name` and `/name=value`."""
        found = []
        while self.skip("/"):
            name = self.word("a modifier")
            if self.next in COMPARISONS:
                found.append(Modifier(name, self.take(), self.word("the modifier's value")))
            else:
                found.append(Modifier(name))
        return found

    def unexpected(self, wanted: str) -> QueryError:
        if self.next == END:
            return QueryError(f"the query ends where {wanted} should be")
        return QueryError(f"the query has {self.next[:_SHOWN]!r} where {wanted} should be")
