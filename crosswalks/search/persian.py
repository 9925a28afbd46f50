"""The spellings in which a literal catalogue may hold a Persian or Arabic term.

Catalogues mix Persian and Arabic yeh and kaf and three sets of digits, and write a half-space
as itself, a space or nothing. Each variant spells the whole term one way, and the likeliest
come first, so that the bound cuts off only the improbable.
"""

import re
from collections.abc import Iterator
from itertools import islice

from crosswalks import charsets
from crosswalks.search.folding import ARABIC_LETTERS, HALF_SPACE, ascii_digits

MOST_VARIANTS = 48
_ALWAYS_SENT = 12
_MOST_CHARACTERS = 800  # beyond those always sent; percent-encoded, it still fits a URL
_LONGEST_TERM = 300

_ARABIC_SCRIPT = re.compile("[\u0600-\u06ff]")
_STRAY_MARKS = re.compile("[\u200d-\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
_TO_PERSIAN = str.maketrans("يىك", "ییک")
_FINAL_YEH = re.compile(f"ی(?![{ARABIC_LETTERS}])")
_DIGIT_SETS = [str.maketrans("0123456789", each) for each in ("۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩")]

_LETTER = f"[{ARABIC_LETTERS}]"
_JOINING = f"(?![اآأإدذرزژوؤةء]){_LETTER}"  # a half-space is needed only after one of these
_PREFIXES = "می|نمی|بی|هم"
_SUFFIXES = (
    "ها|های|هایی|هایم|هایت|هایش|ای|ام|اش|اند|ایم|اید|تر|ترین|نامه|نامهها|شناسی|شناس|شناختی"
    "|سازی|نویسی|نگاری|گذاری|ریزی|بندی|گرایی|گیری|پژوهی|آموز|آموزان|خانه|زاده|پور|الله|الدین"
)
_WORD_END = f"(?!{_LETTER})"
_GAP = re.compile(f"(?<={_LETTER})[ {HALF_SPACE}]+(?={_LETTER})")
_BREAK = re.compile(f"(?<={_LETTER}{_JOINING})(?={_LETTER}{{2}})")
_AFTER_PREFIX = re.compile(f"(?<!{_LETTER})({_PREFIXES}) ?(?={_LETTER}{{2}})")
_BEFORE_SUFFIX = re.compile(f"(?:(?<={_LETTER}) |(?<={_LETTER}{_JOINING}))({_SUFFIXES}){_WORD_END}")


def variants(text: str, charset: str = "utf-8", *, persian: bool = False) -> list[str]:
    """The term as typed and its other spellings, each of which `charset` can encode.

    `persian` says that the catalogue is Persian, so that a bare number is respelled too.
    """
    if len(text) > _LONGEST_TERM or not (persian or _ARABIC_SCRIPT.search(text)):
        return [text]
    found: dict[str, None] = {}
    characters = 0
    for spelling in islice(_spellings(text), 20 * MOST_VARIANTS):
        if spelling in found or not _encodable(spelling, charset):
            continue
        characters += len(spelling)
        if len(found) >= _ALWAYS_SENT and characters > _MOST_CHARACTERS:
            break
        found[spelling] = None
    return list(found)[:MOST_VARIANTS] or [text]


def _spellings(text: str) -> Iterator[str]:
    yield text
    plain = ascii_digits(_STRAY_MARKS.sub("", text)).translate(_TO_PERSIAN)
    likely = list(_likely_spacings(plain))
    for spacings, common in ((likely, True), (likely, False), (_other_spacings(plain), True)):
        for spacing in spacings:
            for lettering in _letterings(spacing, common):
                yield lettering
                yield from (lettering.translate(digits) for digits in _DIGIT_SETS)


def _letterings(text: str, common: bool) -> list[str]:
    arabic_yeh = text.replace("ی", "ي")
    if common:
        return [text, arabic_yeh.replace("ک", "ك"), arabic_yeh]
    dotless_at_end = _FINAL_YEH.sub("ى", text).replace("ی", "ي")
    return [dotless_at_end.replace("ک", "ك"), dotless_at_end, text.replace("ک", "ك")]


def _likely_spacings(text: str) -> Iterator[str]:
    """Each way of writing the half-spaces that were typed, then those that affixes suggest."""
    affixed = _BEFORE_SUFFIX.sub(HALF_SPACE + r"\1", _AFTER_PREFIX.sub(r"\1" + HALF_SPACE, text))
    for marked in (text, affixed):
        for gap in (HALF_SPACE, " ", ""):
            yield marked.replace(HALF_SPACE, gap)


def _other_spacings(text: str) -> Iterator[str]:
    """Change one gap, or open one where a compound may have been written solid."""
    for pattern in (_GAP, _BREAK):
        for place in pattern.finditer(text):
            for gap in (HALF_SPACE, "", " "):
                yield text[: place.start()] + gap + text[place.end() :]


def _encodable(text: str, charset: str) -> bool:
    try:
        charsets.encode(text, charset)
    except UnicodeEncodeError:
        return False
    return True
