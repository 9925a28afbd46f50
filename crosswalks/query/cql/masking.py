"""Masks, anchors and escapes: the marks inside a CQL term."""

import re
from typing import NamedTuple

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import QueryError, Unsupported
from crosswalks.query.tree import ANY_CHARACTERS, ONE_CHARACTER, Term, Truncation

_SPECIAL = '*?^"\\'
_MARK = re.compile(r"\\.?|\*+|[?^]", re.DOTALL)
_ESCAPED = re.compile(r'\\([*?^"\\])')
_DELIBERATE_MASK = re.compile(r"[*\\]|\?[\w?]")
_SENTINEL = re.compile(f"[{ANY_CHARACTERS}{ONE_CHARACTER}]")
_WRITTEN = str.maketrans(
    {mark: "\\" + mark for mark in _SPECIAL} | {ANY_CHARACTERS: "*", ONE_CHARACTER: "?"}
)
_TRUNCATIONS = {
    (False, False): Truncation.NONE,
    (False, True): Truncation.RIGHT,
    (True, False): Truncation.LEFT,
    (True, True): Truncation.BOTH,
}


class Pattern(NamedTuple):
    """A term's text with its marks taken out."""

    text: str
    truncation: Truncation = Truncation.NONE
    first: bool = False
    last: bool = False


def has_marks(written: str) -> bool:
    """Whether a term holds a mask or an anchor that is not escaped."""
    return any(mark[0] != "\\" for mark in _MARK.findall(written))


def escape_questions(written: str) -> str:
    """Escape each `?` of a term that looks like a pasted title, so that it is no mask.

    A term looks so if it has several words, every `?` ends one, and it has no other mask or escape.
    """
    if "?" not in written or len(written.split()) < 2 or _DELIBERATE_MASK.search(written):
        return written
    return written.replace("?", "\\?")


def read_literal(written: str) -> Pattern:
    """Read a term under `/unmasked`, where marks are ordinary characters."""
    return Pattern(_ESCAPED.sub(r"\1", _SENTINEL.sub("\ufffd", written)))


def read(written: str) -> Pattern:
    """Return a term's text, truncation and anchors. Raises a `RequestError` for a misused mark."""
    written = _SENTINEL.sub("\ufffd", written)
    first = written.startswith("^")
    written = written[first:]
    last = written.endswith("^") and _MARK.findall(written)[-1] == "^"
    text = _MARK.sub(_meaning, written[: len(written) - last])
    core = text.strip(ANY_CHARACTERS)
    if text != text.strip(ANY_CHARACTERS + ONE_CHARACTER) and not _SENTINEL.sub("", text).strip():
        raise Unsupported(
            "a term needs some text beside its masks",
            written,
            bib1=Bib1.TRUNCATED_WORDS_TOO_SHORT,
            sru=Sru.MASKED_WORDS_TOO_SHORT,
        )
    if _SENTINEL.search(core):
        return Pattern(text, Truncation.MASK, first, last)
    ends = text.startswith(ANY_CHARACTERS), text.endswith(ANY_CHARACTERS)
    return Pattern(core, _TRUNCATIONS[ends], first, last)


def _meaning(match: re.Match[str]) -> str:
    mark = match[0]
    if mark[0] == "*":
        return ANY_CHARACTERS
    if mark == "?":
        return ONE_CHARACTER
    if mark == "^":
        raise Unsupported(
            "^ anchors only the start or the end of a term; write \\^ for the character",
            match.string,
            bib1=Bib1.UNSUPPORTED_POSITION,
            sru=Sru.UNSUPPORTED_ANCHOR_POSITION,
        )
    if len(mark) == 1 or mark[1].isalnum():
        message = "a backslash escapes only punctuation; write \\\\ for the character"
        raise QueryError(message, mark[1:] or mark, sru=Sru.NON_SPECIAL_CHARACTER_ESCAPED)
    return mark[1]


def write(term: Term) -> str:
    """A term's text with its marks put back and everything else escaped, without quotes."""
    left = term.truncation in (Truncation.LEFT, Truncation.BOTH)
    right = term.truncation in (Truncation.RIGHT, Truncation.BOTH)
    text = term.text.translate(_WRITTEN)
    return "^" * term.first + "*" * left + text + "*" * right + "^" * term.last
