"""The three masking notations of Bib-1: 101 (`#`), 102 (regular expression), 104 (Z39.58)."""

import re

from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import Unsupported
from crosswalks.query.tree import ANY_CHARACTERS, ONE_CHARACTER, Truncation

HASH, REGULAR, Z3958 = 101, 102, 104

_MASKS = ANY_CHARACTERS + ONE_CHARACTER
_REGULAR_SPECIALS = frozenset(".*+?[](){}|^$\\")
_REGULAR_TOKEN = re.compile(r"\\.|\.[*+]|.", re.DOTALL)
_REGULAR_MASKS = {".": ONE_CHARACTER, ".*": ANY_CHARACTERS, ".+": ONE_CHARACTER + ANY_CHARACTERS}
_Z3958_TOKEN = re.compile(r"\\.|\?\d+|.", re.DOTALL)
_Z3958_MASKS = {"?": ANY_CHARACTERS, "#": ONE_CHARACTER}


def read(text: str, notation: int) -> str:
    """Put the tree's mask characters in the place of the notation's."""
    if notation == HASH:
        return text.replace("#", ANY_CHARACTERS)
    if notation == REGULAR:
        return "".join(map(_regular_token, _REGULAR_TOKEN.findall(text)))
    return "".join(map(_z3958_token, _Z3958_TOKEN.findall(text)))


def _regular_token(token: str) -> str:
    if token in _REGULAR_MASKS:
        return _REGULAR_MASKS[token]
    if token in _REGULAR_SPECIALS or (token[0] == "\\" and token[1].isalnum()):
        raise Unsupported(
            f"a regular expression may hold only . .* and .+, not {token}",
            str(REGULAR),
            bib1=Bib1.UNSUPPORTED_TRUNCATION,
            sru=Sru.MASKING_UNSUPPORTED,
        )
    return token[-1]


def _z3958_token(token: str) -> str:
    if token[0] == "?" and len(token) > 1:
        raise Unsupported(
            f"the counted mask {token[:9]} is not supported",
            str(Z3958),
            bib1=Bib1.UNSUPPORTED_TRUNCATION,
            sru=Sru.MASKING_UNSUPPORTED,
        )
    return _Z3958_MASKS.get(token, token[-1])


def write(text: str, notation: int) -> str:
    """Spell a masked text in Z39.58 or as a regular expression, escaping what is literal."""
    if notation == REGULAR:
        specials, many, one = _REGULAR_SPECIALS, ".*", "."
    else:
        specials, many, one = frozenset("?#\\"), "?", "#"
        text = re.sub(f"(?<={ANY_CHARACTERS})(?=\\d)", "\0", text)
    escaped = "".join("\\" + each if each in specials else each for each in text)
    return escaped.replace(ANY_CHARACTERS, many).replace(ONE_CHARACTER, one).replace("\0", "\\")


def simplest(masked: str) -> tuple[str, Truncation]:
    """Return a masked text as plain truncation, where that means the same."""
    core = masked.strip(ANY_CHARACTERS)
    if not core or any(mask in core for mask in _MASKS):
        return masked, Truncation.MASK if masked else Truncation.NONE
    right = masked.endswith(ANY_CHARACTERS)
    if masked.startswith(ANY_CHARACTERS):
        return core, Truncation.BOTH if right else Truncation.LEFT
    return core, Truncation.RIGHT if right else Truncation.NONE


def spelled_out(text: str, truncation: Truncation) -> str:
    """The reverse of `simplest`."""
    left = ANY_CHARACTERS if truncation in (Truncation.LEFT, Truncation.BOTH) else ""
    right = ANY_CHARACTERS if truncation in (Truncation.RIGHT, Truncation.BOTH) else ""
    return left + text + right


def words(masked: str) -> list[str]:
    """Return the words of a text, without punctuation that stands alone.

    As a term, such punctuation matches nothing at some targets and everything at others.
    """
    return [word for word in masked.split() if any(map(str.isalnum, word))] or [masked]
