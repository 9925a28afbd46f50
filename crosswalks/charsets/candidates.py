"""The sets that detection considers, and the cost of reading a sample in each.

`plausibility` scores every reading. It knows letters but not words, so where code pages compete,
chardet's statistics of byte pairs reorder them. chardet knows none of the sets of libraries, and
has no say for or against those.
"""

import codecs
import functools
import re
from collections.abc import Mapping

from crosswalks import charsets
from crosswalks.charsets import (
    DOS_LATIN1,
    ISIRI3342,
    ISO5426,
    ISO5428,
    ISO6937,
    LATIN1,
    MARC8,
    plausibility,
)

EBCDIC = "cp037"
ARABIC_SETS = {"cp1256": 3.0, ISIRI3342: 6.0}
LIBRARY_SETS = {MARC8: 2.0, ISO5426: 2.0, ISO6937: 4.0}
_LATIN_PAGES = {
    LATIN1: 1.0,
    "cp1252": 1.5,
    "cp850": 6.0,
    DOS_LATIN1: 11.0,
    "cp1250": 5.0,
    "iso8859-2": 6.0,
    "cp852": 8.0,
    "cp1257": 7.0,
    "iso8859-13": 9.0,
    "iso8859-4": 10.0,
    "cp775": 11.0,
    "cp1254": 6.0,
    "cp857": 10.0,
}
_OTHER_SCRIPTS = {
    **ARABIC_SETS,
    "cp1251": 3.0,
    "cp866": 4.0,
    "koi8-r": 4.0,
    "koi8-u": 8.0,
    "iso8859-5": 8.0,
    "cp1253": 6.0,
    "iso8859-7": 6.5,
    ISO5428: 9.0,
    "cp737": 10.0,
    "cp869": 12.0,
    "cp1255": 6.0,
    "cp862": 10.0,
    "gb18030": 5.0,
    "big5": 6.0,
    "euc_kr": 6.0,
    "shift_jis": 6.0,
    "euc_jp": 8.0,
}
ONLY_IF_NAMED = {
    "mac-roman": 9.0,
    "mac-latin2": 12.0,
    "cp1258": 10.0,
    "cp874": 8.0,
    EBCDIC: 12.0,
    "mac-cyrillic": 12.0,
    "mac-greek": 12.0,
    "cp855": 12.0,
    "iso8859-6": 9.0,
    "cp720": 12.0,
}
"""These are scored so that they are not taken for another set. A record in one is refused."""
RARITY = LIBRARY_SETS | _LATIN_PAGES | _OTHER_SCRIPTS | ONLY_IF_NAMED
"""Every candidate, with a cost for how seldom records are in it."""
LATIN_SETS = frozenset({*LIBRARY_SETS, *_LATIN_PAGES, "mac-roman", "mac-latin2", "cp1258"})

_NO_ASCII = RARITY.keys() - {*LATIN_SETS, "gb18030", "big5", "shift_jis"}
"""In these a word has no ASCII bytes."""
_TWO_HIGH_BYTES = re.compile(rb"[\x80-\xff]{2}")
_LONE_LETTER = 4.5
"""The added cost of each of their letters, in a sample that has only single ones."""

EXTENSIONS = {"big5": ("cp950", "big5hkscs"), "euc_kr": ("cp949",), "shift_jis": ("cp932",)}
"""Makers' versions of a standard, which have more characters."""
_CHARDET_NAMES = {
    "big5": "big5hkscs",
    "euc_kr": "cp949",
    "shift_jis": "cp932",
    "euc_jp": "euc_jis_2004",
}
_CODE_PAGES = RARITY.keys() - {*LIBRARY_SETS, ISO5428, ISIRI3342, DOS_LATIN1, EBCDIC}

OUT_OF_REACH = 40.0
"""A reading that costs this much more than the best cannot win, and is not scored exactly."""
_CLOSE = 15.0
_CHARDET_PER_BYTE, _CHARDET_LEAST, _CHARDET_MOST = 0.6, 4.0, 30.0
"""What a code page loses if chardet gives it no chance, by the number of bytes beyond ASCII."""
_ISIRI_PUNCTUATION = re.compile(
    rb"[\xa3\xa6\xa8\xa9\xab\xad\xaf\xba\xbc-\xbe\xe2-\xe5\xe8\xea\xeb]"
)
_SECOND_CODE = 3.0
"""ISIRI 3342 has ASCII's signs a second time, which would make cheap text of any bytes."""
_TONE_WITHOUT_VOWEL = re.compile("(?i)(?<![aeiouyăâêôơư])[\u0300-\u0323]")
"""Windows-1258 has Vietnamese tones where Latin-1 has ì and ò."""
_SAMPLE_BYTES = 400
_ASCII = bytes(range(0x80))
_SUBFIELD_CODE = re.compile(rb"\x1f.")


def sample_of(data: bytes) -> bytes:
    """The words that are not ASCII, each once, and first those that show a new byte."""
    fields = b" ".join([field for field in data.split(b"\x1e") if not field.isascii()])
    words = [word for word in _SUBFIELD_CODE.sub(b" ", fields).split() if not word.isascii()]
    sample = b" ".join([b"", *dict.fromkeys(words), b""])
    if len(sample) <= _SAMPLE_BYTES:
        return sample
    firsts = {byte: word for word in reversed(words) for byte in word.translate(None, _ASCII)}
    # Cut between words where there are any, so that no accent loses its letter.
    chosen = [word[: _SAMPLE_BYTES // 2] for word in dict.fromkeys([*firsts.values(), *words])]
    sample = b" ".join([b"", *chosen, b""])
    return sample[: sample.rfind(b" ", 1, _SAMPLE_BYTES) + 1]


def high_bytes(sample: bytes) -> int:
    return len(sample.translate(None, _ASCII))


def reading(sample: bytes, name: str) -> str:
    """The sample as text, with U+FFFD for what the set does not have."""
    if name == EBCDIC:
        sample = sample.replace(b" ", " ".encode(EBCDIC))
    text = charsets.decode(sample, EXTENSIONS.get(name, (name,))[0], "replace")
    return charsets.compose(_TONE_WITHOUT_VOWEL.sub("\ufffd", text)) if name == "cp1258" else text


@functools.lru_cache(maxsize=128)
def costs(sample: bytes, letters: str, label: str | None) -> Mapping[str, float]:
    """How much more each set's reading costs than the best one, up to `OUT_OF_REACH`."""
    texts = {name: reading(sample, name) for name in (*RARITY, *filter(None, [label]))}
    by_text = {text: plausibility.of_letters(text, letters) for text in texts.values()}
    lowest = float("inf")
    for text in sorted(by_text, key=by_text.__getitem__):
        if by_text[text] > lowest + OUT_OF_REACH:
            break
        by_text[text] += plausibility.of_faults(text)
        lowest = min(lowest, by_text[text])
    found = {name: by_text[text] for name, text in texts.items()}
    found[ISIRI3342] += _SECOND_CODE * len(_ISIRI_PUNCTUATION.findall(sample))
    if not _TWO_HIGH_BYTES.search(sample):
        found |= {name: found[name] + _LONE_LETTER * high_bytes(sample) for name in _NO_ASCII}
    lowest = min(found.values())
    found = {name: cost - lowest for name, cost in found.items()}
    pages = {name: found[name] for name in _CODE_PAGES if found[name] < OUT_OF_REACH}
    is_library = min(found[name] for name in LIBRARY_SETS) == 0
    if not is_library and len({texts[name] for name in pages if pages[name] < _CLOSE}) > 1:
        found |= _reordered(pages, texts, sample)
    return {name: min(cost, OUT_OF_REACH) for name, cost in found.items()}


def _reordered(pages: dict[str, float], texts: dict[str, str], sample: bytes) -> dict[str, float]:
    """The code pages' costs with chardet's opinion added. The lowest cost stays what it was."""
    confidence = _confidences(sample, list(pages))
    by_text: dict[str, float] = {}
    for name in pages:  # Sets that give the same text are equally good.
        by_text[texts[name]] = max(by_text.get(texts[name], 0.0), confidence[name])
    if not (highest := max(by_text.values())):
        return pages
    weight = min(_CHARDET_LEAST + _CHARDET_PER_BYTE * high_bytes(sample), _CHARDET_MOST)
    added = {name: pages[name] + weight * (1 - by_text[texts[name]] / highest) for name in pages}
    rise = min(added.values()) - min(pages.values())
    return {name: cost - rise for name, cost in added.items()}


def _confidences(sample: bytes, names: list[str]) -> dict[str, float]:
    import chardet  # With its models it takes a quarter of a second and 30 MB.

    theirs = {name: _CHARDET_NAMES.get(name, name) for name in names}
    results = chardet.detect_all(
        sample,
        ignore_threshold=True,
        include_encodings=theirs.values(),
        no_match_encoding=theirs[names[0]],
        compat_names=False,
    )
    found = {
        codecs.lookup(each["encoding"]).name: each["confidence"]
        for each in results
        if each["encoding"]
    }
    return {name: found.get(theirs[name], 0.0) for name in names}
