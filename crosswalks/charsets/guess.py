"""Which single-byte character set makes the most plausible text of some bytes.

Each candidate decodes the words that are not ASCII, and the one whose text has the lowest cost
wins. A character costs about the negative logarithm of how often it occurs. A penalty is added for
each sequence that real writing does not have, such as a capital inside a word or two scripts side
by side. The letters of the record's own languages cost less: `études` is likelier than `ťudes` in a
French record.
"""

import re
import unicodedata
from math import inf, log
from typing import NamedTuple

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
_PREVAILING, _LABELLED, _USUAL, _CLOSE_SECOND = -8.0, -4.0, -1.5, 1.0
"""The handicaps of candidates that a clue favours."""
_RECORDS_PER_DISSENTER = 6
_FIRST_CJK = 0x2E80
_SAMPLE_BYTES = 400
_ASCII = bytes(range(0x80))
_ASCII_RUN = re.compile("[\x00-\x7f]+")
_SUBFIELD_CODE = re.compile(rb"\x1f.")

_RUSSIAN = "оеаинтсрвлкмдпуяыиьгзбчйхжшюцщэфіъёїєўґ"
_ARABIC = "ایيرنلمدهوتبسكکعفشقةزحجخصگطپأىآضثغذئچظإءژؤ"
_LATIN = {
    4.2: "é\x88\x89\x98\x9c",
    5.5: "èàáíóäöüçñ©°£",
    6.2: "êâôãúîāīūžøåæßłōʻʼ",
    7.2: "ëïûùòìõœěčšýćśżńąęăşţșțğıőḥṣṭḍṇṃṛẓʹºªėđ\ufe20\ufe21’«»§",
    8.5: "řůźűēĭŏŭļņķģųįľðþơưṅṁḷḳḏṯḫʺ\u030a\u031c‘“”„–—…·¿¡№\xa0،؛؟\u200c€℗®♭♯½²×",
    9.5: "ďňťǧ",
}
_ASCII_LETTER, _RARE_LETTER, _RARE_SIGN, _IMPOSSIBLE = 3.0, 11.5, 13.0, 25.0
_OWN_LETTER, _LOOSE_MARK = 0.0, 15.0
"""A mark stays loose where no language puts it on that letter, so that Unicode has no such pair."""
_PENALTY = 7.0
_CLEAN = 6.3
"""A label is accepted at once if the non-ASCII characters cost no more than this on average."""

# A pattern over the characters' shapes, in which capitals stand for capitals.
# l, u: ASCII letters; a, A: accented; c, C: Cyrillic; r: Arabic.
# d: a digit; h: ayn and its like; m: a mark; s: a sign; q: a closing quote.
_UNLIKELY = re.compile(
    "(?=[lac][AC]|[ac]u|[luaA][cCr]|[cCr][luaA]|[cC]r|r[cC]|[aA]{3}|[ sd]m|[luaAcCr]s[luaAcCr]"
    "|ss|[uAC][AC][lac]|Au[la]| q|[aA]d|dh)"
)
_MISREAD = re.compile(
    "[àáâåèÁÂÃÈ][aeiou]|òh|ðc|€[A-Za-z]|℗[A-Z]| ♭| [A-G]©| [ъьы]|ة[\u0627-\u064a]"
    "|ʻ(?<=[ \\d(][FNfn]ʻ)(?![a-r])"
)
"""Chiefly what an accent before its letter looks like in another set, `Prâesident`, and an ayn
where a degree sign belongs: `nʻ 4`."""


class _Costs(dict[str, float]):
    """The cost of each character, filled as it is used. CJK is not stored, which bounds it."""

    def __missing__(self, character: str) -> float:
        cost = self._of_unlisted(character)
        if ord(character) < _FIRST_CJK or character == "\ufffd":
            self[character] = cost
        return cost

    def _of_unlisted(self, character: str) -> float:
        category = unicodedata.category(character)
        if category == "Lu" and (small := character.lower()) in _LISTED:
            return _LISTED[small] + 1.5
        if character == "\ufffd" or category in ("Cc", "Co"):
            return _IMPOSSIBLE
        if "\u0300" <= character <= "\u036f":
            return _LOOSE_MARK
        return _RARE_LETTER if category[0] in "LM" else _RARE_SIGN


def _by_rank(letters: str) -> dict[str, float]:
    return {letter: -log(0.1) + rank * 0.105 for rank, letter in enumerate(dict.fromkeys(letters))}


_LISTED = (
    {letter: cost for cost, letters in _LATIN.items() for letter in letters}
    | _by_rank(_RUSSIAN)
    | _by_rank(_ARABIC)
    | dict.fromkeys("۰۱۲۳۴۵۶۷۸۹", 5.0)
    | dict.fromkeys(map(chr, range(0x80)), _ASCII_LETTER)
)
_COSTS = _Costs(_LISTED)


class _Shapes(dict[int, str]):
    """A table for `str.translate` from characters to their shapes, bounded as `_Costs` is."""

    def __missing__(self, point: int) -> str:
        shape = _shape(chr(point))
        if point < _FIRST_CJK:
            self[point] = shape
        return shape


def _shape(character: str) -> str:
    """The class of a character, as one of the letters that `_UNLIKELY` uses."""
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
    if category in ("Lm", "Cf") or character in "·\x88\x89\x98\x9c":
        return "-"
    if category[0] != "L" or character in "ºª":
        return " " if category == "Nd" or character in "«»\xa0،ºª" else "s"
    if "\u0600" <= character <= "\u06ff":
        return "r"
    shape = "c" if "\u0400" <= character <= "\u04ff" else "a"
    return shape.upper() if category == "Lu" else shape


_SHAPES = _Shapes()


class Clues(NamedTuple):
    """What is known of a record besides its bytes. It decides where they leave doubt."""

    usual: str = ""
    """The set that such records are in by custom."""
    prevailing: str = ""
    """The set that its neighbours are in, which counts for more than its label."""
    letters: str = ""
    """The non-ASCII letters of its languages."""


NO_CLUES = Clues()


def guess(data: bytes, label: str | None = None, clues: Clues = NO_CLUES) -> str:
    """The name of the likeliest set. `label` is the one that the record declares."""
    usual, of_neighbours, letters = clues
    sample = _sample(data)
    neighbours_agree = of_neighbours in ("", label)
    if label and neighbours_agree and _is_clean(charsets.decode(sample, label, "replace"), letters):
        return label
    handicaps = dict(_LATIN_SETS)
    if _WORD_IN_OTHER_SCRIPT.search(sample):
        handicaps |= ARABIC_SETS
        if usual not in ARABIC_SETS:
            handicaps |= _CYRILLIC_SETS
        else:  # In an Iranian record the national set is not rare.
            handicaps[ISIRI3342] = _CLOSE_SECOND
    if usual:
        handicaps[usual] = _USUAL
    if label == ISO5426:  # UNIMARC has no code for the similar ISO 6937, so this covers both.
        handicaps[ISO6937] = _CLOSE_SECOND
    if label:
        handicaps[label] = _LABELLED
    if of_neighbours:
        handicaps[of_neighbours] = _PREVAILING
    return _cheapest(sample, handicaps, letters)


def _cheapest(sample: bytes, handicaps: dict[str, float], letters: str) -> str:
    best, lowest = "", inf
    for name in sorted(handicaps, key=handicaps.__getitem__):
        text = charsets.decode(sample, name, "replace")
        cost = handicaps[name] + _cost(text, letters)
        # Penalties only add, so a candidate that has already lost needs none counted.
        if cost < lowest and (cost := cost + _penalties(text)) < lowest:
            best, lowest = name, cost
    return best


def prevailing(records: list[bytes]) -> str:
    """The set that nearly all these records are in, or an empty string.

    A file merged from several sources has none, and each of its records is judged alone.
    """
    together = b"".join(records)
    if len(records) < 2 or (found := guess(together, MARC8)) != guess(together, ISO5426):
        return ""
    dissenters = sum(guess(each, clues=Clues(prevailing=found)) != found for each in records)
    return found if dissenters * _RECORDS_PER_DISSENTER <= len(records) else ""


def plausibility(data: bytes, name: str) -> float:
    """Higher for the set that makes better text of the same bytes."""
    text = charsets.decode(_sample(data), name, "replace")
    return -_cost(text, "") - _penalties(text)


def _sample(data: bytes) -> bytes:
    """The words that are not ASCII, each once, and first those that show a new byte."""
    fields = b" ".join([field for field in data.split(b"\x1e") if not field.isascii()])
    words = [word for word in _SUBFIELD_CODE.sub(b" ", fields).split() if not word.isascii()]
    sample = b" ".join([b"", *dict.fromkeys(words), b""])
    if len(sample) <= _SAMPLE_BYTES:
        return sample
    firsts = {byte: word for word in reversed(words) for byte in word.translate(None, _ASCII)}
    sample = b" ".join([b"", *dict.fromkeys([*firsts.values(), *words]), b""])
    end = sample.rfind(b" ", 1, _SAMPLE_BYTES)  # Cut between words, so no accent loses its letter.
    return sample[: end + 1] if end > 0 else sample[:_SAMPLE_BYTES]


def _cost(text: str, letters: str) -> float:
    saved = sum(text.count(each) * (_COSTS[each] - _OWN_LETTER) for each in letters if each in text)
    return sum(map(_COSTS.__getitem__, text)) - saved


def _penalties(text: str) -> float:
    count = len(_UNLIKELY.findall(text.translate(_SHAPES))) + len(_MISREAD.findall(text))
    for start, end in ("\x88\x89", "\x98\x9c"):  # Non-sort markers come in pairs.
        count += 2 * ((start in text) != (end in text))
    return count * _PENALTY


def _is_clean(text: str, letters: str) -> bool:
    """Whether the text is plausible enough for no other set to be tried."""
    others = _ASCII_RUN.sub("", text)
    costs = [_COSTS[character] for character in others if character not in letters]
    return bool(others) and sum(costs) <= _CLEAN * len(costs) and not _penalties(text)
