r"""The ways of writing a field as a line.

    MarcEdit    =650  \0$aGardening.
    Aleph       000000321 650 0 L $$aGardening.
    YAZ         650  0 $a Gardening.
    Tarjoman    650 #0$aGardening.

Each `Notation` has a pattern, which finds a line's tag before the line is decoded, and a function
that turns the rest of the line into a field's text. The last two are one notation, since each line
shows which of them it is in.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from crosswalks.formats.lines import mnemonics
from crosswalks.record import DELIMITER, FieldNote, Note

Pairs = list[tuple[str, str]]
LEADER = "LDR"
_NO_BREAK_SPACE = "\xa0".encode()


class Notation(NamedTuple):
    line: re.Pattern[bytes]
    """Has the groups `tag` and `rest`, and `record` if each line says whose it is."""
    proof: re.Pattern[bytes]
    """A line that no other kind of file would have."""
    fields: Callable[[Pairs, str, list[Note]], Pairs]
    """Takes a record's tags with the rest of their lines, its number, and a list for notes."""

    def match(self, line: bytes) -> re.Match[bytes] | None:
        """A line that was copied from a web page may have no-break spaces for all its blanks."""
        return self.line.match(line) or self.line.match(line.replace(_NO_BREAK_SPACE, b" "))


def _mrk_fields(lines: Pairs, _number: str, _notes: list[Note]) -> Pairs:
    return [(tag, mnemonics.expand(_mrk_text(tag, rest))) for tag, rest in lines]


_MRK_INDICATORS = re.compile(r"(?:\{\w+\}|[^$]){0,3}\$")
_MRK_CODED = re.compile(r"010|1[0-4]\d")
_MRK_CODES = re.compile(r"(?<=\$.)[0-9a-z|\\ ]*\\[0-9a-zA-Z|\\ ]*(?=\$|$)")


def _mrk_text(tag: str, rest: str) -> str:
    """A backslash is a blank in codes, and itself in text, where it may be part of a path."""
    if tag == LEADER or (tag < "010" and rest[2:3] != "$"):
        return rest.replace("\\", " ")
    found = _MRK_INDICATORS.match(rest)
    end = found.end() - 1 if found else 2
    data = rest[end:]
    if "\\" in data and _MRK_CODED.fullmatch(tag):
        data = _MRK_CODES.sub(lambda codes: codes[0].replace("\\", " "), data)
    return rest[:end].replace("\\", " ") + data.replace("$", DELIMITER)


_ALEPH_REST = re.compile(r"(..) . ?(.*)", re.DOTALL)
_ALEPH_DELIMITER = re.compile(r"\$\$(?!\$)")
_ALEPH_CONTINUED = re.compile(r"\x1f9\^(?:\^\x1f.|(?=\x1f))")


def _aleph_fields(lines: Pairs, number: str, notes: list[Note]) -> Pairs:
    """Aleph cuts a long field into several: `$$9^` begins the next, and `$$9^^` in mid-subfield."""
    fields: Pairs = []
    for tag, rest in lines:
        indicators, data = found.groups() if (found := _ALEPH_REST.match(rest)) else ("  ", rest)
        data = data.rstrip(" ") if tag == "001" or tag >= "200" else data
        text = _ALEPH_DELIMITER.sub(DELIMITER, data)
        if tag == "FMT":
            notes.append(FieldNote("dropped", tag, f"Aleph's name for the kind of record: {data}"))
        elif tag == LEADER or (tag < "010" and not text.startswith(DELIMITER)):
            fields.append((tag, data))
        elif fields and fields[-1][0] == tag and (more := _ALEPH_CONTINUED.match(text)):
            earlier = fields[-1][1]
            if earlier.endswith("^") and "^^" in more[0]:
                earlier = earlier[:-1] + " "
            fields[-1] = (tag, earlier + text[more.end() :])
        else:
            fields.append((tag, indicators + text))
    if fields and all(tag != "001" for tag, _ in fields):
        notes.append(Note("repaired", "001", "there was none, so it is Aleph's system number"))
        fields.insert(0, ("001", number))
    return fields


_TAGGED_START = re.compile(r"(?P<indicators>[^$]{2}|[^$]??)(?P<gap> ?)(?P<sign>[$‡ǂ|_*])(?=\w)")
_PRICE_TAGS = frozenset({"010", "020", "024", "037", "071", "345", "350"})
_AMOUNT = re.compile(r"\d+(?:,\d{3})*\.\d\d(?![\d.-]\d|\d)")
_NUMBER = re.compile(r"\d[\d,.]{0,10}(?:[\s);:/?!]|$)")
_SMALL_AMOUNT = re.compile(r"[15] [a-z]+\b(?![:-])")


def _tagged_fields(lines: Pairs, _number: str, notes: list[Note]) -> Pairs:
    return [(tag, _tagged_text(tag, rest, notes)) for tag, rest in lines]


def _tagged_text(tag: str, rest: str, notes: list[Note]) -> str:
    is_control = tag == LEADER or tag < "010"
    start = _TAGGED_START.match(rest)
    if start is None or (is_control and (start["sign"] != "$" or start.end() < len("00$"))):
        return rest if is_control else re.sub("[#\\\\]", " ", rest[:2]) + rest[2:]
    sign, data = start["sign"], rest[start.end() :]
    is_spaced = bool(start["gap"]) and data[1:2] in ("", " ")
    pattern = rf" {re.escape(sign)}(?=\S(?: |$))" if is_spaced else re.escape(sign)
    first, *others = re.split(pattern, data)
    subfields = [[first]]
    for part in others:
        if _is_text(tag, subfields[-1][-1], part, is_spaced):
            subfields[-1].append(part)
        else:
            subfields.append([part])
    if len(subfields) <= len(others):
        notes.append(Note("guessed", tag, f"a {sign} was read as text, not as a subfield's start"))
    texts = [(" " * is_spaced + sign).join(parts) for parts in subfields]
    if is_spaced:
        texts = [text[:1] + text[2:] for text in texts]
    return DELIMITER.join([re.sub(r"[#\\_]", " ", start["indicators"]).ljust(2), *texts])


def _is_text(tag: str, before: str, after: str, is_spaced: bool) -> bool:
    """Whether a dollar sign is part of the text. These notations have no way to say so."""
    if after == "1" and (tag == "066" or before[:1] + before[-1:] == "6/"):
        return True  # `$1` is MARC 21's code for Chinese, Japanese and Korean script.
    if is_spaced and len(before) == 1:
        return True
    if is_spaced:
        return tag < "900" and before[-1:].isalpha() and bool(_SMALL_AMOUNT.match(after))
    if not after[:1].isascii() or not after[:1].isalnum():
        return True
    if not after[0].isdigit():
        return False
    if _AMOUNT.match(after) and (tag in _PRICE_TAGS or len(before) == 1):
        return True
    is_prose = not tag.startswith(("0", "1", "9")) and not before.endswith("  ")
    return is_prose and before.endswith((" ", "(", "US")) and bool(_NUMBER.match(after))


MRK = Notation(
    re.compile(rb"=(?P<tag>\w{3})(?: {1,2}|\t|$)(?P<rest>.*)", re.DOTALL),
    re.compile(rb"=(?:LDR|\d{3})[ \t]"),
    _mrk_fields,
)
ALEPH = Notation(
    re.compile(rb"(?P<record>\d{7,9}) (?P<tag>\w{3})(?P<rest>.. [A-Z](?: .*|$))", re.DOTALL),
    re.compile(rb"\d{7,9} \w{3}.. [A-Z] "),
    _aleph_fields,
)
_SUBFIELD = rb"(?:[$|_*]|\xe2\x80\xa1|\xc7\x82)"
_TAG = rb"LDR|LEADER|00\w|\d{3}(?= [\d# -]{2})|\w{3}(?= .{0,3}%b\w)" % _SUBFIELD
_BARE_LEADER = rb"[\d #^-]{5}[a-zA-Z ][ -~]{4}[\d ]{2}[\d #^-]{5}[ -~]{3}[4 ][ -~]{0,3} *$"
TAGGED = Notation(
    re.compile(rb"(?:(?P<tag>%b)(?: |$)|(?=%b))(?P<rest>.*)" % (_TAG, _BARE_LEADER), re.DOTALL),
    re.compile(rb"\d{3} .{0,2} ?%b[a-z0-9]|LDR .{10}22" % _SUBFIELD),
    _tagged_fields,
)
NOTATIONS = (MRK, ALEPH, TAGGED)
