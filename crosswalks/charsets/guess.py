"""Which single-byte character set makes the most believable text of some bytes.

Each candidate decodes the words that are not ASCII, and pays for the result: for each character
about the negative logarithm of how often it occurs, and a fine for each pair of neighbours that
writing does not produce, such as a capital inside a word or two scripts side by side.
"""

import re
import unicodedata
from math import log

from crosswalks import charsets
from crosswalks.charsets import DOS_LATIN1, ISIRI3342, ISO5426, ISO6937, MARC8

LATIN1 = "iso8859-1"

_LATIN_SETS = {
    MARC8: 2.0,
    ISO5426: 2.0,
    LATIN1: 1.0,
    "cp1252": 1.5,
    ISO6937: 4.0,
    "cp850": 6.0,
    DOS_LATIN1: 11.0,
}
"""The candidates, each with a handicap for its rarity."""
_CYRILLIC_SETS = {"cp1251": 3.0, "cp866": 4.0, "koi8-r": 4.0}
ARABIC_SETS = {"cp1256": 3.0, ISIRI3342: 6.0}
_WORD_IN_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}")
_LABELLED, _USUAL = -4.0, -1.5
_SAMPLE_BYTES = 400
_GLANCE_BYTES = 120
_SUBFIELD_CODE = re.compile(rb"\x1f.")

_RUSSIAN = "оеаинтсрвлкмдпуяыиьгзбчйхжшюцщэфіъёїєўґ"
_ARABIC = "ایيرنلمدهوتبسكکعفشقةزحجخصگطپأىآضثغذئچظإءژؤ"
_LATIN = {
    4.2: "é",
    5.5: "èàáíóäöüçñ©°£",
    6.2: "êâôãúîāīūžøåæßłōʻʼ\x98\x9c",
    7.2: "ëïûùòìõœěčšýćśżńąęăşţșțğıőḥṣṭḍṇṃṛẓʹºªėđ\ufe20\ufe21’«»§",
    8.5: "řůźűēĭŏŭļņķģųįľðþơưṅṁḷḳḏṯḫʺ\u030a\u031c‘“”„–—…·¿¡№\xa0،؛؟\u200c€℗®♭♯½²×",
    9.5: "ďňťǧ",
}
_ASCII_LETTER, _RARE_LETTER, _RARE_SIGN, _IMPOSSIBLE = 3.0, 11.5, 13.0, 25.0
_FINE = 7.0
_CLEAN = 6.3
"""Text whose other characters cost no more than this on average needs no second opinion."""

# l, u: ASCII letters; a, A: accented; c, C: Cyrillic; r: Arabic.
# d: a digit; h: ayn and its like; m: a mark; s: a sign; q: a closing quote.
_UNLIKELY = re.compile(
    "(?=[lac][AC]|[ac]u|[luaA][cCr]|[cCr][luaA]|[cC]r|r[cC]|[aA]{3}|[ sd]m|[luaAcCr]s[luaAcCr]"
    "|ss|[uAC][AC][lac]|Au[la]| q|[aA]d|dh)"
)
_MISREAD = re.compile("[àáâè][aeiou]|[ÁÂÃÈ][aeiou]|ðc|[€℗][A-Z]| ♭| [A-G]©| [ъьы]|ة[\u0627-\u064a]")
"""Chiefly what an accent before its letter looks like in another set: `Prâesident`."""


class _Costs(dict[str, float]):
    def __missing__(self, character: str) -> float:
        category = unicodedata.category(character)
        if character.isascii():
            return _ASCII_LETTER
        if category == "Lu" and (small := character.lower()) in self:
            return self[small] + 1.5
        if character == "\ufffd" or category in ("Cc", "Co"):
            return _IMPOSSIBLE
        return _RARE_LETTER if category[0] in "LM" else _RARE_SIGN


def _by_rank(letters: str) -> dict[str, float]:
    return {letter: -log(0.1) + rank * 0.105 for rank, letter in enumerate(dict.fromkeys(letters))}


_COSTS = _Costs(
    {letter: cost for cost, letters in _LATIN.items() for letter in letters}
    | _by_rank(_RUSSIAN)
    | _by_rank(_ARABIC)
    | dict.fromkeys("۰۱۲۳۴۵۶۷۸۹", 5.0)
    | dict.fromkeys(map(chr, range(0x80)), _ASCII_LETTER)
)


class _Shapes(dict[int, str]):
    """Bounded, as the candidates have a few hundred characters between them."""

    def __missing__(self, point: int) -> str:
        self[point] = _shape(chr(point))
        return self[point]


def _shape(character: str) -> str:
    category = unicodedata.category(character)
    if character.isascii():
        return {"Ll": "l", "Lu": "u", "Nd": "d"}.get(category, " ")
    if character in "\u030a\u031c":  # The first often stands for °, the second for an ogonek.
        return "-"
    if category == "Mn":
        return "r" if "\u0600" <= character <= "\u06ff" else "m"
    if character == "’":
        return "q"
    if character in "ʻʼ":
        return "h"
    if category in ("Lm", "Cf") or character in "·\x98\x9c":
        return "-"
    if category[0] != "L" or character in "ºª":
        return " " if category == "Nd" or character in "«»\xa0،ºª" else "s"
    if "\u0600" <= character <= "\u06ff":
        return "r"
    shape = "c" if "\u0400" <= character <= "\u04ff" else "a"
    return shape.upper() if category == "Lu" else shape


_SHAPES = _Shapes()


def guess(data: bytes, label: str | None = None, usual: str = "") -> str:
    """The likeliest set. The label, then the usual set, decide where the bytes leave doubt.

    MARC-8 and ISO 5426 are usual by custom. Any other is so by evidence, and rivals the label.
    """
    sample = _sample(data)
    rivalled = usual not in ("", MARC8, ISO5426, label)
    glance = _start(sample, _GLANCE_BYTES)
    if label and not rivalled and _is_clean(charsets.decode(glance, label, "replace")):
        return label
    handicaps = dict(_LATIN_SETS)
    if _WORD_IN_OTHER_SCRIPT.search(sample):
        handicaps |= ARABIC_SETS
        if usual not in ARABIC_SETS:
            handicaps |= _CYRILLIC_SETS
    if usual:
        handicaps[usual] = _LABELLED if rivalled else _USUAL
    if label:
        handicaps[label] = _LABELLED
    return min(handicaps, key=lambda name: handicaps[name] + _cost(sample, name))


def plausibility(data: bytes, name: str) -> float:
    """Higher for the set that makes better text of the same bytes."""
    return -_cost(_sample(data), name)


def _sample(data: bytes) -> bytes:
    """The words that are not ASCII, each once."""
    fields = b" ".join([field for field in data.split(b"\x1e") if not field.isascii()])
    words = [word for word in _SUBFIELD_CODE.sub(b" ", fields).split() if not word.isascii()]
    return _start(b" ".join([b"", *dict.fromkeys(words), b""]), _SAMPLE_BYTES)


def _start(sample: bytes, size: int) -> bytes:
    """Whole words, if it can be: an accent cut off from its letter would be fined."""
    end = sample.rfind(b" ", 1, size)
    return sample[: end + 1] if end > 0 else sample[:size]


def _cost(sample: bytes, name: str) -> float:
    text = charsets.decode(sample, name, "replace")
    fines = len(_UNLIKELY.findall(text.translate(_SHAPES))) + len(_MISREAD.findall(text))
    fines += "\x9c" in text and "\x98" not in text  # Non-sort markers come in pairs.
    return sum(map(_COSTS.__getitem__, text)) + fines * _FINE


def _is_clean(text: str) -> bool:
    others = [_COSTS[character] for character in text if not character.isascii()]
    if not others or sum(others) > _CLEAN * len(others):
        return False
    return not _UNLIKELY.search(text.translate(_SHAPES))
