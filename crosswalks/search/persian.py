"""The spellings in which a literal catalogue may hold a Persian or Arabic term.

Yeh and kaf each have a Persian and an Arabic form, digits have three, and a half-space may have
become a space or been left out. A spelling is one choice of spacing, of letters and of digits.
Each choice has a rarity, and spellings come in the order of its sum, so that the bound cuts off
only the improbable.
"""

import re
from collections.abc import Iterator
from itertools import islice, product

from crosswalks import charsets
from crosswalks.text.folding import ARABIC_LETTERS, HALF_SPACE, ascii_digits

MOST_VARIANTS = 64
_ALWAYS_SENT = 18
_MOST_CHARACTERS = 1600  # beyond those always sent
_LONGEST_TERM = 300
_MOST_TRIED = 10 * MOST_VARIANTS
_MOST_PLACES = 12
"""Of gaps or letters that are changed one at a time."""

_USUAL, _COMMON, _RARE, _VERY_RARE = 0, 1, 3, 4

_ARABIC_SCRIPT = re.compile("[\u0600-\u06ff]")
_STRAY_MARKS = re.compile("[\u0640\u200b\u200d-\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_TO_PERSIAN = str.maketrans("يىك", "ییک")
_TO_ARABIC = str.maketrans("یک", "يك")
_DIGITS = [
    (rarity, str.maketrans("0123456789", digits))
    for rarity, digits in ((_USUAL, "0123456789"), (_USUAL, "۰۱۲۳۴۵۶۷۸۹"), (_COMMON, "٠١٢٣٤٥٦٧٨٩"))
]
_GAPS = (HALF_SPACE, " ", "")

_LETTER = f"[{ARABIC_LETTERS}]"
_JOINING = f"(?![اآأإدذرزژوؤةء]){_LETTER}"  # a half-space is needed only after one of these
_WORD_START, _WORD_END = f"(?<!{_LETTER})", f"(?!{_LETTER})"
_PREFIXES = "می|نمی|بی|هم|محمد|غلام|علی|عبد|سید|امیر"
_SUFFIXES = (
    "ها|های|هایی|هایم|هایت|هایش|ای|ام|اش|اند|ایم|اید|تر|ترین|نامه|نامهها|شناسی|شناس|شناختی"
    "|سازی|نویسی|نگاری|گذاری|ریزی|بندی|گرایی|گیری|پژوهی|آموز|آموزان|خانه|زاده|پور|الله|الدین"
)
_AFTER_PREFIX = re.compile(f"{_WORD_START}({_PREFIXES}) ?(?={_LETTER}{{2}})")
_BEFORE_SUFFIX = re.compile(f"(?:(?<={_LETTER}) |(?<={_LETTER}{_JOINING}))({_SUFFIXES}){_WORD_END}")
_GAP = re.compile(f"(?<={_LETTER})[ {HALF_SPACE}]+(?={_LETTER})")
_INSIDE_A_WORD = re.compile(f"(?<={_LETTER}{{2}})(?={_LETTER}{{2}})")
_WORD_WITH_YEH_OR_KAF = re.compile(f"{_WORD_START}{_LETTER}*[یک]{_LETTER}*")
_YEH_OR_KAF = re.compile("[یک]")
_MAY_VARY = re.compile(rf"[یيىکك{HALF_SPACE}\d]")
_FINAL_YEH = re.compile(f"ی{_WORD_END}")

_Choices = dict[str, int]
"""Texts, each with its rarity."""


def variants(text: str, charset: str = "utf-8", *, persian: bool = False) -> list[str]:
    """The term as typed and its other spellings, each of which `charset` can encode.

    `persian` says that the catalogue is Persian, so that a bare number is respelled too.
    """
    if len(text) > _LONGEST_TERM or not (persian or _ARABIC_SCRIPT.search(text)):
        return [text]
    if not _encodable(_MAY_VARY.sub("", _STRAY_MARKS.sub("", text)), charset):
        return [text]
    most = max(_ALWAYS_SENT, min(MOST_VARIANTS, _MOST_CHARACTERS // max(len(text), 1)))
    found: dict[str, None] = {}
    for spelling in islice(_spellings(text), _MOST_TRIED):
        if spelling not in found and _encodable(spelling, charset):
            found[spelling] = None
            if len(found) == most:
                break
    return list(found) or [text]


def _spellings(text: str) -> Iterator[str]:
    yield text
    plain = ascii_digits(_STRAY_MARKS.sub("", text)).translate(_TO_PERSIAN) or text
    spacings = _lowest_rarities(_spacings(plain))
    numbers = _DIGITS if any(map(str.isdigit, plain)) else _DIGITS[:1]
    letterings: dict[str, _Choices] = {}
    for total in range(2 * _VERY_RARE + 1):
        for (spacing, spent), (rarity, digits) in product(spacings.items(), numbers):
            if (left := total - spent - rarity) < 0:
                continue
            if spacing not in letterings:
                letterings[spacing] = _lowest_rarities(_letterings(spacing))
            for lettering, its_rarity in letterings[spacing].items():
                if its_rarity == left:
                    yield lettering.translate(digits)


def _lowest_rarities(choices: Iterator[tuple[int, str]]) -> _Choices:
    """Each text once. The choices come commonest first."""
    found: _Choices = {}
    for rarity, text in choices:
        found.setdefault(text, rarity)
    return found


def _spacings(text: str) -> Iterator[tuple[int, str]]:
    """The half-spaces that were typed, those that affixes suggest, then one place at a time."""
    affixed = _BEFORE_SUFFIX.sub(HALF_SPACE + r"\1", _AFTER_PREFIX.sub(r"\1" + HALF_SPACE, text))
    for marked, gap in product((text, affixed), _GAPS):
        yield _USUAL, marked.replace(HALF_SPACE, gap)
    for rarity, pattern in ((_RARE, _GAP), (_VERY_RARE, _INSIDE_A_WORD)):
        for place, gap in product(islice(pattern.finditer(text), _MOST_PLACES), _GAPS):
            yield rarity, _spliced(text, place, gap)


def _letterings(text: str) -> Iterator[tuple[int, str]]:
    """Spellings of yeh and kaf: first one form throughout, then mixtures of the two keyboards."""
    arabic, arabic_yeh = text.translate(_TO_ARABIC), text.replace("ی", "ي")
    dotless_at_end = _FINAL_YEH.sub("ى", text)
    yield _USUAL, text
    yield _USUAL, arabic
    yield _COMMON, arabic_yeh
    yield _COMMON, dotless_at_end.translate(_TO_ARABIC)
    yield _COMMON, text.replace("ک", "ك")
    yield _COMMON, dotless_at_end.replace("ی", "ي")
    for place in islice(_FINAL_YEH.finditer(text), _MOST_PLACES):
        yield _RARE, _spliced(arabic, place, "ى")  # as Arabic itself spells some words
    for each in (dotless_at_end, text.replace("ی", "ى")):
        yield _RARE, each
        yield _RARE, each.replace("ک", "ك")
    for pattern in (_WORD_WITH_YEH_OR_KAF, _YEH_OR_KAF):
        for place in islice(pattern.finditer(text), _MOST_PLACES):
            yield _VERY_RARE, _spliced(text, place, place[0].translate(_TO_ARABIC))
            yield _VERY_RARE, _spliced(arabic, place, place[0])


def _spliced(text: str, place: re.Match[str], new: str) -> str:
    return text[: place.start()] + new + text[place.end() :]


def _encodable(text: str, charset: str) -> bool:
    try:
        charsets.encode(text, charset)
    except UnicodeEncodeError:
        return False
    return True
