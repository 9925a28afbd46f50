"""The mnemonics of .mrk files, such as `{dollar}`, `{eacute}` and `{acute}e`.

MARCMaker's list names the characters of MARC-8, in which an accent comes before its letter. Most of
the names are those of ISO 8879, which HTML has too. Two hexadecimal digits name a byte of MARC-8,
and `{#x200F}` a character of Unicode. Anything else in braces is text.
"""

import functools
import re
import unicodedata
from html.entities import html5

from crosswalks import charsets
from crosswalks.charsets import MARC8, references

_MARC8_BYTES = """
esc 1B, curren 24, joiner 8D, nonjoin 8E, Ostrok A2, softsign A7, Ohorn AC, Uhorn AD, mlrhring AE,
mllhring B0, ostrok B2, hardsign B7, ohorn BC, uhorn BD, scriptl C1, phono C2, hooka E0, grave E1,
acute E2, circ E3, tilde E4, macr E5, breve E6, dot E7, uml E8, diaer E8, caron E9, ring EA,
llig EB, rlig EC, rcommaa ED, dblac EE, candra EF, cedil F0, ogon F1, dotb F2, dbldotb F3, ringb F4,
dblunder F5, under F6, commab F7, rcedil F8, breveb F9, ldbltil FA, rdbltil FB, commaa FE
"""
"""The names that HTML lacks, or gives to another character."""
_BYTES = {name: int(code, 16) for name, code in map(str.split, _MARC8_BYTES.split(","))}
_AS_IN_HTML = re.compile(
    r"[A-Za-z](?:acute|grave|circ|tilde|uml|ring|cedil|caron|breve|ogon|macr|dblac|dot|strok|slash)"
    r"|[A-Za-z]{1,4}cy|(?:AE|OE|ae|oe|sz)lig|THORN|thorn|ETH|eth|inodot|dollar|bsol|[lr]cub|middot"
    r"|flat|sharp|reg|copy|plusmn|pound|euro|deg|iquest|iexcl|sect|para|[lr]aquo|[lr][sd]quo"
    r"|[mn]dash|sup[123]|frac\d\d|nbsp"
)
_OTHERS = {"pipe": "|"}
_MNEMONIC = re.compile(r"\{([0-9A-Za-z#+]{2,10})\}")
_TOKEN = re.compile(_MNEMONIC.pattern + "|(.)", re.DOTALL)
_CODE_POINT = re.compile(r"(?:#x|U\+)([0-9A-Fa-f]{4,6})")
_HEX = re.compile("[0-9A-F]{2}")
_FIRST_ACCENT = 0xE0
_SEPARATORS = range(0x1D, 0x20)


def expand(text: str) -> str:
    """A field's text with a character for each mnemonic."""
    if "{" not in text:
        return text
    if "{esc}" in text and text.isascii():
        return _with_other_scripts(text)
    parts, accents, has_accents = [], "", False
    for token in _TOKEN.finditer(text):
        character, is_accent = _meaning(token[1]) if token[1] else (token[2], False)
        if is_accent:
            accents, has_accents = accents + character, True
            continue
        parts.append(accents + character if character == "\x1f" else character + accents)
        accents = ""
    text = "".join(parts) + accents
    return charsets.compose(text) if has_accents else text


def _byte(name: str) -> int | None:
    byte = int(name, 16) if _HEX.fullmatch(name) else _BYTES.get(name)
    return None if byte is None or byte in _SEPARATORS else byte


@functools.lru_cache(maxsize=1024)
def _meaning(name: str) -> tuple[str, bool]:
    """What a name stands for, and whether that is an accent for the next letter."""
    literal = f"{{{name}}}"
    if point := _CODE_POINT.fullmatch(name):
        return references.expand(f"&#x{point[1]};"), False
    if (byte := _byte(name)) is None:
        known = html5.get(f"{name};") if _AS_IN_HTML.fullmatch(name) else _OTHERS.get(name)
        return known or literal, False
    if byte < 0x80:
        return chr(byte), False
    text = charsets.decode(bytes([byte]) + b"x", MARC8, "replace")
    if "\ufffd" in text:
        return literal, False
    if byte >= _FIRST_ACCENT:
        return unicodedata.normalize("NFD", text)[1:], True
    return text[:-1], False


def _with_other_scripts(text: str) -> str:
    """After an escape, even plain letters are codes of another script: the field is MARC-8."""

    def as_bytes(found: re.Match[str]) -> str:
        if point := _CODE_POINT.fullmatch(found[1]):
            return f"&#x{point[1]};"
        if (byte := _byte(found[1])) is not None:
            return chr(byte)
        try:
            return charsets.encode(_meaning(found[1])[0], MARC8).decode("latin-1")
        except UnicodeError:
            return found[0]

    data = _MNEMONIC.sub(as_bytes, text).encode("latin-1")
    return references.expand(charsets.decode(data, MARC8, "replace"))
