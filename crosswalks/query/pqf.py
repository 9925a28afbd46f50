"""PQF, the prefix notation for RPN that YAZ clients send over SRU as `x-pquery`."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import QueryError, Unsupported
from crosswalks.limits import DEFAULT_LIMITS, Limits
from crosswalks.query.rpn.read import to_query
from crosswalks.query.rpn.structure import (
    BIB1,
    Near,
    Operand,
    Operation,
    Rpn,
    SetReference,
    check_bytes,
    check_depth,
)
from crosswalks.query.tree import Query

_TOKEN = re.compile(
    r"""\s*+(?:"(?P<quoted>(?:\\.|[^"\\])*+)"
          |\{(?P<braced>(?:\\.|[^}\\])*+)\}
          |(?P<bare>(?!["{])(?:[0-9]++="(?:\\.|[^"\\])*+"|(?:\\.|[^\s\\])++))
          |(?P<broken>.))""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_NUMBER = re.compile(r"-?[0-9]{1,9}")
_BOOLEANS: dict[str, Literal["and", "or", "not"]] = {"@and": "and", "@or": "or", "@not": "not"}
_MOST_ATTRIBUTE_TYPES = 32
_TERM_TYPES = ("general", "numeric", "string")


class _Token(NamedTuple):
    text: str
    is_operator: bool


def parse(text: str, limits: Limits = DEFAULT_LIMITS) -> Query:
    """Parse a query, or raise the `RequestError` that says what is wrong with it."""
    check_bytes(len(text.encode(errors="replace")), limits)
    parser = _Parser(text, limits)
    rpn = parser.structure({}, 0)
    if extra := next(parser.tokens, None):
        raise QueryError(f"{extra.text!r} follows a whole query: quote a term of several words")
    return to_query(rpn, limits)


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text.strip()):
        kind = found.lastgroup or "broken"
        if kind == "broken":
            raise QueryError(f"the {found[kind]} at character {found.end()} is not closed")
        yield _Token(_ESCAPE.sub(r"\1", found[kind]), kind == "bare" and found[kind][0] == "@")


def _check_attribute_set(name: str) -> None:
    if name.lower().replace("-", "") not in ("bib1", BIB1):
        raise Unsupported(
            f"the attribute set {name} is not supported",
            name,
            bib1=Bib1.UNSUPPORTED_ATTRIBUTE_SET,
            sru=Sru.UNSUPPORTED_CONTEXT_SET,
        )


def _number(text: str, what: str) -> int:
    if not _NUMBER.fullmatch(text):
        raise QueryError(f"{what} must be a number, not {text!r}")
    return int(text)


class _Parser:
    def __init__(self, text: str, limits: Limits) -> None:
        self.tokens = _tokens(text)
        self._limits = limits

    def structure(self, inherited: dict[int, int | str], depth: int) -> Rpn:
        """Attributes ahead of an operator apply to all its terms, unless one sets its own."""
        check_depth(depth, self._limits)
        attributes = dict(inherited)
        token = self._take("a term")
        while token.is_operator and self._prefix(token.text, attributes):
            token = self._take("a term")
        if not token.is_operator:
            return Operand(list(attributes.items()), token.text)
        if token.text == "@set":
            return SetReference(self._take("a result set's name").text)
        operator = self._near() if token.text == "@prox" else _BOOLEANS.get(token.text)
        if operator is None:
            raise QueryError(f"{token.text} is not a PQF operator")
        left = self.structure(attributes, depth + 1)
        return Operation(operator, left, self.structure(attributes, depth + 1))

    def _take(self, what: str) -> _Token:
        if token := next(self.tokens, None):
            return token
        raise QueryError(f"the query ends where {what} should be")

    def _prefix(self, operator: str, attributes: dict[int, int | str]) -> bool:
        if operator == "@attr":
            self._attribute(attributes)
        elif operator == "@attrset":
            _check_attribute_set(self._take("an attribute set").text)
        elif operator == "@term":
            if (kind := self._take("a term type").text) not in _TERM_TYPES:
                raise Unsupported(
                    f"the term type {kind} is not supported",
                    kind,
                    bib1=Bib1.UNSUPPORTED_TERM_TYPE,
                    sru=Sru.INVALID_TERM_FORMAT,
                )
        else:
            return False
        return True

    def _attribute(self, attributes: dict[int, int | str]) -> None:
        pair = self._take("an attribute").text
        if "=" not in pair:
            attribute_set, pair = pair, self._take("an attribute").text
            if "=" not in pair:
                raise QueryError(f"{attribute_set!r} is not an attribute such as 1=4")
            _check_attribute_set(attribute_set)
        name, _, value = pair.partition("=")
        kind = _number(name, "an attribute type")
        if len(attributes) > _MOST_ATTRIBUTE_TYPES:
            raise Unsupported(
                "a term has too many attribute types", name, bib1=Bib1.UNSUPPORTED_ATTRIBUTE_TYPE
            )
        attributes[kind] = int(value) if _NUMBER.fullmatch(value) else value.strip('"')

    def _near(self) -> Near:
        exclusion, distance, ordered, relation, which, unit = (
            self._take("a part of @prox").text for _ in range(6)
        )
        if which not in ("k", "known", "1", "p", "private", "2"):
            raise QueryError(f"a proximity unit is known or private, not {which!r}")
        return Near(
            exclusion not in ("n", "void") and bool(_number(exclusion, "the exclusion flag")),
            _number(distance, "a distance"),
            bool(_number(ordered, "the order flag")),
            _number(relation, "a proximity relation"),
            _number(unit, "a proximity unit") if which[0] in "k1" else 0,
        )
