"""How much some text looks like writing, as a cost: the lower, the likelier.

A character costs about the negative logarithm of how often it occurs. The letters of the record's
own languages cost less, so that `études` is likelier than `ťudes` in a French record. So do, to a
lesser degree, letters that all belong to some one language. A penalty is added for each fault: a
sequence that real writing does not have, such as a capital inside a word, two scripts side by side,
or the letters of two languages in one word (`Pøíbìhy`).
"""

import functools
import re
import unicodedata
from collections import Counter
from math import log

from crosswalks.charsets.languages import ALPHABETS

_BY_FREQUENCY = (
    "оеаинтсрвлкмдпуяыиьгзбчйхіжшюцщэфъјёїєўњљћђџґѓќ",
    "ایيرنلمدهوتبسكکعفشقةزحجخصگطپأىآضثغذئچظإءژؤ",
    "αοιετνρσκηςπμλυίάόέγδήωχθύφώβξζψϊΐϋ",
    "יוהלרתמאבשנדםעקפחסכגטןצזךףץ",
    "านรอกเง่มย้ลวัิดีทสตะปบคหแพขจไใชุ์ูื็ำโศถึผษธซณภญฐฟฉฝฤฬฮๆ",
)
_LATIN = {
    4.2: "é\x88\x89\x98\x9c",
    5.5: "èàáíóäöüçñ©°£",
    6.2: "êâôãúîāīūžøåæßłōʻʼ",
    7.2: "ëïûùòìõœěčšýćśżńąęăşţșțğıőḥṣṭḍṇṃṛẓʹºªėđ\ufe20\ufe21’«»§İ",
    8.5: "řůźűēĭŏŭļņķģųįľðþơưṅṁḷḳḏṯḫʺ\u030a\u031c‘“”„–—…·¿¡№\xa0،؛؟\u200c€℗®♭♯½²×־׳״\u200e\u200f",
    9.5: "ďňťǧĺŕ",
}
_EAST_ASIAN_SIGNS = "\u3000、。，．：；！？（）「」『』《》〈〉【】［］・ー々〜～／－＝"
_VIETNAMESE = ("\u1ea0", "\u1ef9")
_ASCII_LETTER, _RARE_LETTER, _RARE_SIGN, _IMPOSSIBLE = 3.0, 11.5, 13.0, 25.0
_LOOSE_MARK = 15.0
"""A mark stays loose where no language puts it on that letter, so that Unicode has no such pair."""
_OWN_LETTER = 0.0
_ONE_LANGUAGE_LETTER, _ONE_LANGUAGE = 4.8, 4.0
"""The most that a letter costs once its language has been assumed, and the cost of assuming it."""
_KANA, _COMMON_IDEOGRAPH, _LESS_COMMON_IDEOGRAPH, _RARE_IDEOGRAPH = 5.0, 7.0, 12.0, 16.0
_JAMO = {
    1.9: "ᄋᄀᄉᄌ",
    2.6: "ᄃᄅᄒᄂᄆᄇ",
    3.6: "ᄎᄐᄑᄏ",
    5.5: "ᄁᄄᄈᄊᄍ",
    1.8: "ᅡᅵᅳᅥᅩ",
    2.8: "ᅮᅧᅢᅦ",
    4.0: "ᅪᅴᅭᅲᅬᅯᅱᅣᅨ",
    7.0: "ᅤᅫᅰ",
    2.2: "ᆫᆼᆯᆨ",
    3.5: "ᆷᆸ",
    4.5: "ᆺᆻ",
}
"""A Hangul syllable costs what its first consonant, its vowel and its last consonant do."""
_JAMO_COSTS = {jamo: cost for cost, each in _JAMO.items() for jamo in each}
_OPEN_SYLLABLE, _RARE_JAMO = 0.7, 6.5
_IDEOGRAPH_LEVELS = (("gb2312", b"\xd8"), ("big5", b"\xc7"), ("shift_jis", b"\x98\x73"))
"""These sets put their common ideographs first. The others start at these bytes."""
_PENALTY = 7.0
_MOST_STORED = 20_000

_ASCII_RUN = re.compile("[\x00-\x7f]+")
# A pattern over the characters' shapes, in which capitals stand for capitals.
# l, u: ASCII letters; a, A: accented; c, C: Cyrillic or Greek; r: a script without capitals.
# k: East Asian; d: a digit; h: ayn and its like; m: a mark; s: a sign; q: a closing quote.
_UNLIKELY = re.compile(
    "(?=[lac][AC]|[ac]u|[luaA][cCr]|[cCr][luaA]|[cC]r|r[cC]|[aA]{4}|[ sd]m"
    "|[luaAcCr]s[luaAcCr]|ss|[uAC][AC][lac]|Au[la]| q|[aA]d|dh"
    "|[lu]k[^k]|[^k]kl|lkkl|k[cCraA]|[cCraA]k)"
)
_THREE_ACCENTED = re.compile("(?<![^\\W\\d])[À-ž]{3}(?![^\\W\\d])|[À-ÿ]{3}")
_MISREAD = re.compile(
    "[àáâåèÁÂÃÈ][aeiou]|òh|ðc|€[A-Za-z]|℗[A-Z]| ♭| [A-G]©| [ъьы]|ة[\u0627-\u064a]"
    "|ʻ(?<=[ \\d(][FNfn]ʻ)(?![a-r])"
    "|[ÐĞ][a-z]|[©®¥¤£§°±¶][a-zа-яα-ω]{2}|[가-힣][一-鿿]"
    "|ς[ά-ώ]|σ(?<=[ά-ώ]{2}σ) |[άέήίόύώ][α-ω]?[άέήίόύώ]|[ךםןףץ][א-ת]|[כמנצ](?<=[א-ת]{3}) "
    "|[\u0e31\u0e34-\u0e3a\u0e47](?<![ก-ฮ].)|[เ-ไ](?![ก-ฮ])| [\u0e30-\u0e3a\u0e47-\u0e4e]"
)
"""Chiefly what an accent before its letter looks like in another set, `Prâesident`, and an ayn
where a degree sign belongs: `nʻ 4`. Then signs and letters out of their places."""
_SIGN_BEFORE_NUMBER, _IN_ITS_PLACE = re.compile("[©℗£€§№] ?[0-9]"), 3.5
_IN_CAPITALS = re.compile("(?<=[Α-ΫЁ-Я]{2})[Α-ΫЁ-Я]+")
_CAPITAL, _FURTHER_CAPITAL = 1.5, 0.3
_ALPHABET_LETTERS = frozenset().union(*ALPHABETS) - frozenset("āēīū")
"""Vowels with macrons are left out, since romanisation joins them to any other letter."""
_ACCENTED = "".join(sorted(_ALPHABET_LETTERS))
_WORD_OF_TWO_ACCENTS = re.compile(f"[{_ACCENTED}](?:[a-z]*+[{_ACCENTED}])+")


def _by_rank(letters: str) -> dict[str, float]:
    """Each letter's cost, where the shares fall evenly from the first letter to the last."""
    step = 4.2 / max(len(letters), 40)
    return {letter: rank * step - log(step) for rank, letter in enumerate(dict.fromkeys(letters))}


_LISTED = (
    {letter: cost for cost, letters in _LATIN.items() for letter in letters}
    | {letter: cost for letters in _BY_FREQUENCY for letter, cost in _by_rank(letters).items()}
    | dict.fromkeys("۰۱۲۳۴۵۶۷۸۹", 5.0)
    | dict.fromkeys(_EAST_ASIAN_SIGNS, 6.5)
    | dict.fromkeys(map(chr, range(0x80)), _ASCII_LETTER)
)


class _Costs(dict[str, float]):
    """The cost of each character, filled as it is used, up to a limit."""

    def __missing__(self, character: str) -> float:
        cost = _cost_of_unlisted(character)
        if len(self) < _MOST_STORED:
            self[character] = cost
        return cost


def _cost_of_unlisted(character: str) -> float:
    category = unicodedata.category(character)
    if category == "Lu" and (small := character.lower()) in _LISTED:
        return _LISTED[small] + _CAPITAL
    if character == "\ufffd" or category in ("Cc", "Co"):
        return _IMPOSSIBLE
    if "\u0300" <= character <= "\u036f":
        return _LOOSE_MARK
    if _VIETNAMESE[0] <= character <= _VIETNAMESE[1]:
        return 7.5
    if "ぁ" <= character <= "ヶ":
        return _KANA
    if "０" <= character <= "ｚ":
        return 8.5
    if "가" <= character <= "힣":
        parts = [
            _JAMO_COSTS.get(each, _RARE_JAMO) for each in unicodedata.normalize("NFD", character)
        ]
        return sum(parts) + _OPEN_SYLLABLE * (len(parts) == 2)
    if "\u3400" <= character <= "\u9fff":
        return _cost_of_ideograph(character)
    return _RARE_LETTER if category[0] in "LM" else _RARE_SIGN


def _cost_of_ideograph(character: str) -> float:
    codes = [(character.encode(name, "ignore"), end) for name, end in _IDEOGRAPH_LEVELS]
    levels = [code < end for code, end in codes if code]
    if not any(levels):
        return _LESS_COMMON_IDEOGRAPH if levels else _RARE_IDEOGRAPH
    return _COMMON_IDEOGRAPH


_COSTS = _Costs(_LISTED)


class _Shapes(dict[int, str]):
    """A table for `str.translate` from characters to their shapes, bounded as `_Costs` is."""

    def __missing__(self, point: int) -> str:
        shape = _shape(chr(point))
        if len(self) < _MOST_STORED:
            self[point] = shape
        return shape


def _shape(character: str) -> str:
    """The class of a character, as one of the letters that `_UNLIKELY` uses."""
    category = unicodedata.category(character)
    if character.isascii():
        return {"Ll": "l", "Lu": "u", "Nd": "d"}.get(category, " ")
    if character in "\u030a\u031c":  # The first often stands for °, the second for an ogonek.
        return "-"
    if character in _EAST_ASIAN_SIGNS or (character >= "\u3040" and category == "Lo"):
        return "k"
    if category[0] in "LM" and "\u0590" <= character <= "\u0e7f":
        return "r"
    if category == "Mn":
        return "m"
    if character == "’":
        return "q"
    if character in "ʻʼ":
        return "h"
    if category in ("Lm", "Cf") or character in "·־׳״\x88\x89\x98\x9c" or "０" <= character <= "ｚ":
        return "-"
    if category[0] != "L" or character in "ºª":
        return " " if category == "Nd" or character in "«»\xa0،ºª" else "s"
    shape = "c" if "\u0370" <= character <= "\u04ff" or "\u1f00" <= character <= "\u1fff" else "a"
    return shape.upper() if category == "Lu" else shape


_SHAPES = _Shapes()


def beyond_ascii(text: str) -> str:
    return _ASCII_RUN.sub("", text)


def of_characters(text: str) -> float:
    """The cost of the characters, whatever their order and language."""
    return sum(map(_COSTS.__getitem__, text))


def of_letters(text: str, own: str) -> float:
    """The cost of the characters, in a record whose languages have the letters `own`."""
    cost = of_characters(text)
    cost -= (_CAPITAL - _FURTHER_CAPITAL) * sum(map(len, _IN_CAPITALS.findall(text)))
    cost -= _IN_ITS_PLACE * len(_SIGN_BEFORE_NUMBER.findall(text))
    savings: dict[frozenset[str], float] = {}
    for letter, count in Counter(_LATIN_LETTER.findall(text)).items():
        if letter in own:
            cost -= count * (_COSTS[letter] - _OWN_LETTER)
            continue
        alphabets, saving = _alphabets_with(letter)
        for alphabet in alphabets:
            savings[alphabet] = savings.get(alphabet, -_ONE_LANGUAGE) + count * saving
    return cost - max([0.0, *savings.values()])


_LATIN_LETTER = re.compile("[À-ț]")


@functools.cache
def _alphabets_with(letter: str) -> tuple[list[frozenset[str]], float]:
    """The alphabets that have a Latin letter, and how much less it costs in them."""
    small = "ı" if letter == "İ" else letter.lower()
    saving = max(0.0, _COSTS[small] - _ONE_LANGUAGE_LETTER)
    return [each for each in ALPHABETS if small in each], saving


def faults(text: str) -> int:
    """How many sequences the text has that real writing does not."""
    count = len(_UNLIKELY.findall(text.translate(_SHAPES))) + len(_MISREAD.findall(text))
    for start, end in ("\x88\x89", "\x98\x9c"):  # Non-sort markers come in pairs.
        count += 2 * ((start in text) != (end in text))
    count += len(_THREE_ACCENTED.findall(text))
    return count + sum(map(_mixes_languages, _WORD_OF_TWO_ACCENTS.findall(text.lower())))


@functools.lru_cache(maxsize=4096)
def _mixes_languages(word: str) -> bool:
    letters = _ALPHABET_LETTERS.intersection(word)
    return not any(letters <= alphabet for alphabet in ALPHABETS)


def of_faults(text: str) -> float:
    return faults(text) * _PENALTY


def cost(text: str, own: str = "") -> float:
    """The whole cost of the text, in a record whose languages have the letters `own`."""
    return of_letters(text, own) + of_faults(text)
