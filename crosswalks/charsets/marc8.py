"""MARC-8 with all its scripts, over pymarc's code tables.

Two sets are in force at a time: G0 for the bytes below 0x80 (`lower` here) and G1 for the rest
(`upper`). They start as ASCII and ANSEL. An escape sequence replaces one, and names the new set by
its final byte. EACC, the East Asian set, has three bytes to a character.

pymarc has no encoder, and its decoder takes 472 µs a record, prints its complaints and turns what
it cannot read into blanks. Only the tables are used.
"""

import contextlib
import functools
import re

from pymarc.marc8_mapping import CODESETS, ODD_MAP

from crosswalks.charsets.accents import AccentSet, Decomposer, reorderer

ASCII, ANSEL, EACC = b"BE1"
_SHORT_ESCAPES = b"gbp"
_UPPER_SETS = b"EQ4"
"""ANSEL, extended Cyrillic and extended Arabic are written as G1, every other set as G0."""
_PREFERENCE = b"BENQ34S2bp1"

_ESCAPE = re.compile(rb"\x1b(?:([gbps])|(\$[(,)-]?|[(,)-])!?([BENQS1234gbp]))")
_TOKEN = re.compile(_ESCAPE.pattern + rb"|(\x1f[ -~]?|\x1e)|\x1b|[^\x1b\x1e\x1f]+")

_LATIN = AccentSet("marc8", {byte: chr(point) for byte, (point, _) in CODESETS[ANSEL].items()})
_CONTROLS = {byte: chr(byte) for byte in (*range(0x1B), *range(0x1C, 0x21), 0x7F)} | {
    byte: chr(point) for byte, (point, _) in CODESETS[ANSEL].items() if byte < 0xA0
}
_MARKS = "".join(
    chr(point)
    for final, table in CODESETS.items()
    if final != EACC
    for point, combining in table.values()
    if combining
)
_reorder = reorderer(_MARKS)


def decode(data: bytes, errors: str = "strict") -> str:
    """Text from MARC-8. Raises UnicodeDecodeError if `errors` is `strict`.

    Every subfield starts in ASCII and ANSEL, whatever the one before left in force.
    """
    if b"\x1b" not in data:
        return _LATIN.decode(data, errors)
    sets = [ASCII, ANSEL]
    parts = []
    for token in _TOKEN.finditer(data):
        short, designator, final, separator = token.groups()
        if short:
            sets[0] = ASCII if short == b"s" else short[0]
        elif final:
            sets[designator[-1] in b")-"] = final[0]
        elif separator:
            sets = [ASCII, ANSEL]
            parts.append(separator.decode())
        else:
            parts.append(_decode_run(token[0], *sets))
            if errors == "strict" and "\ufffd" in parts[-1]:
                raise UnicodeDecodeError("marc8", data, *token.span(), "a code has no character")
    return _reorder("".join(parts))


def _decode_run(run: bytes, lower: int, upper: int) -> str:
    table = _single_bytes(lower, upper)
    if EACC not in (lower, upper):
        return "".join(map(table.__getitem__, run))
    characters, at = [], 0
    while at < len(run):
        if (upper if run[at] & 0x80 else lower) == EACC and run[at] not in _CONTROLS:
            code = int.from_bytes(run[at : at + 3])
            characters.append(_ideograph(code & 0x7F7F7F))
            at += 3
        elif (odd := int.from_bytes(run[at : at + 3])) in ODD_MAP:
            characters.append(chr(ODD_MAP[odd]))
            at += 3
        else:
            characters.append(table[run[at]])
            at += 1
    return "".join(characters)


def _ideograph(code: int) -> str:
    if found := CODESETS[EACC].get(code):
        return chr(found[0])
    return chr(ODD_MAP.get(code, 0xFFFD))


@functools.cache
def _single_bytes(lower: int, upper: int) -> list[str]:
    """The character of each byte while these two sets are in force."""
    table = ["\ufffd"] * 0x100
    if lower in _SHORT_ESCAPES:  # These sets are tiny, and writers forget to leave them.
        table[:0x80] = map(chr, range(0x80))
        table[0x1B] = "\ufffd"
    for final, high_bit in ((lower, 0), (upper, 0x80)):
        if final != EACC:
            for code, (point, _) in CODESETS[final].items():
                if code & 0x7F > 0x20:
                    table[code & 0x7F | high_bit] = chr(point)
    for byte, character in _CONTROLS.items():
        table[byte] = character
    return table


@functools.cache
def _codes() -> dict[str, dict[int, bytes]]:
    """For each character, its code in every set that has it, the preferred set first."""
    codes: dict[str, dict[int, bytes]] = {
        character: {ASCII: bytes([byte])} for byte, character in _CONTROLS.items()
    }
    for final in _PREFERENCE:
        for code, (point, _) in sorted(CODESETS[final].items()):
            if code not in _CONTROLS and code != 0x1B:
                spelled = code.to_bytes(3 if final == EACC else 1)
                codes.setdefault(chr(point), {}).setdefault(final, spelled)
    return codes


@functools.cache
def _decomposer() -> Decomposer:
    return Decomposer("marc8", _codes(), _MARKS)


def encode(text: str) -> bytes:
    """MARC-8 from text. Raises UnicodeEncodeError at a character that has no code.

    The default sets are back in force before every delimiter, and at the end.
    """
    if "\x1b" not in text:
        with contextlib.suppress(UnicodeEncodeError):
            return _LATIN.encode(text)
    codes = _codes()
    out = bytearray()
    lower, upper = ASCII, ANSEL
    for character in _decomposer().apply(text):
        choices = codes[character]
        if character < " " and upper != ANSEL:
            out += _designate(ANSEL, lower)
            upper = ANSEL
        if character == " " and lower != EACC:
            out += b" "
            continue
        final = lower if lower in choices else next(iter(choices))
        if final not in (lower, upper):
            out += _designate(final, lower)
            lower, upper = (lower, final) if final in _UPPER_SETS else (final, upper)
        out += choices[final]
    for final, default in ((lower, ASCII), (upper, ANSEL)):
        if final != default:
            out += _designate(default, lower)
    return bytes(out)


def _designate(final: int, lower: int) -> bytes:
    """The escape sequence that selects the set `final`, while `lower` is G0."""
    if final in _SHORT_ESCAPES:
        return b"\x1b%c" % final
    if final == ASCII and lower in _SHORT_ESCAPES:
        return b"\x1bs"
    if final == EACC:
        return b"\x1b$1"
    return (b"\x1b)%c" if final in _UPPER_SETS else b"\x1b(%c") % final
