"""The single-byte character sets that Python lacks. A tilde stands at a byte with no character."""

import codecs
import re

from crosswalks.charsets.accents import UNDEFINED, AccentSet

_LIGATURE_START = re.compile("\ufe22(?=[^\ufe22\ufe23]{1,4}\ufe21)")


def _rows(rows: dict[int, str]) -> dict[int, str]:
    return {
        byte: character
        for first, row in rows.items()
        for byte, character in enumerate(row, first)
        if character != "~"
    }


class _Iso5426(AccentSet):
    """One byte opens both the ligature and the double tilde; the second half tells which."""

    def decode(self, data: bytes, errors: str = "strict") -> str:
        text = super().decode(data, errors)
        return _LIGATURE_START.sub("\ufe20", text) if "\ufe21" in text else text


ISO_5426 = _Iso5426(
    "iso5426",
    _rows(
        {
            0x88: "\x98\x9c",
            0xA1: "¡„£$¥†§′‘“«♭©℗®",
            0xB0: "ʻʼ‚~~~‡·″’”»♯ʹʺ¿",
            0xC0: "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307",
            0xC8: "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c",
            0xD0: "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324",
            0xD8: "\u0332\u0333\u0329\u032d~\ufe22\ufe21\ufe23",
            0xE1: "ÆĐ~~~Ĳ~ŁØŒ~Þ",
            0xF1: "æđð~ıĳ~łøœßþ",
        }
    ),
    also={"\ufe20": 0xDD},
)

ISO_5428 = AccentSet(
    "iso5428",
    _rows(
        {
            0x88: "\x98\x9c",
            0xA1: "\u0300\u0301\u0308\u0342\u0313\u0314\u0345",
            0xB0: "«»”“\u02b9\u0375~~~~~·~~~;",
            0xC1: "ΑΒ~ΓΔΕϚϜΖΗΘΙΚΛΜ",
            0xD0: "ΝΞΟΠϞΡΣ~ΤΥΦΧΨΩϠ",
            0xE1: "αβϐγδεϛϝζηθικλμ",
            0xF0: "νξοπϟρσςτυφχψωϡ",
        }
    ),
)

ISO_6937 = AccentSet(
    "iso6937",
    _rows(
        {
            0x88: "\x98\x9c",
            0xA0: "\xa0¡¢£$¥#§¤‘“«←↑→↓",
            0xB0: "°±²³×µ¶·÷’”»¼½¾¿",
            0xC1: "\u0300\u0301\u0302\u0303\u0304\u0306\u0307",
            0xC8: "\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c",
            0xD0: "—¹®©™♪¬¦~~~~⅛⅜⅝⅞",
            0xE0: "\u03a9ÆĐªĦ~ĲĿŁØŒºÞŦŊŉ",
            0xF0: "ĸæđðħıĳŀłøœßþŧŋ\xad",
        }
    ),
    also={"Ð": 0xE2, "―": 0xD0},
)


class PlainSet:
    """A single-byte set whose characters come in Unicode's order."""

    def __init__(self, upper: dict[int, str]) -> None:
        table = {byte: chr(byte) for byte in range(0x80)} | upper
        self._decoding = "".join(table.get(byte, UNDEFINED) for byte in range(0x100))
        self._codes = {ord(table[byte]): byte for byte in sorted(table, reverse=True)}

    def decode(self, data: bytes, errors: str = "strict") -> str:
        return codecs.charmap_decode(data, errors, self._decoding)[0]

    def encode(self, text: str) -> bytes:
        return codecs.charmap_encode(text, "strict", self._codes)[0]


ISO_5427 = PlainSet(
    _rows(
        {
            0x88: "\x98\x9c",
            0xA1: "!\"#¤%&'()*+,-./0123456789:;<=>?",
            0xC0: "юабцдефгхийклмнопярстужвьызшэщчъ",
            0xE0: "ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ",
        }
    )
)
"""Basic Cyrillic (ISO registration 37), which iconv calls ISO 5427, above ASCII."""

ISO_5427_EXTENSION = PlainSet(
    _rows(
        {
            0x88: "\x98\x9c",
            0xC0: "ґђѓєёѕіїјљњћќўџ~ѣѳѵѫ~~~~~~~[~]~_",
            0xE0: "ҐЂЃЄЁЅІЇЈЉЊЋЌЎЏЪѢѲѴѪ",
        }
    )
)

ISIRI_3342 = PlainSet(
    _rows(
        {
            0xA0: " \u200c\u200d!¤٪.٬)(×+،-٫/",
            0xB0: "۰۱۲۳۴۵۶۷۸۹:؛<=>؟",
            0xC0: "آاءبپتثجچحخدذرزژ",
            0xD0: "سشصضطظعغفقکگلمنو",
            0xE0: "هی][}{«»*ـ|\\",
            0xF0: "\u064e\u0650\u064f\u064b\u064d\u064c\u0651\u0652أؤإئةكي",
        }
    )
)

DOS_LATIN_1 = PlainSet(
    {byte: chr(chr(byte).encode("cp850")[0]) for byte in range(0xA0, 0x100)},
)
"""Latin-1 that CDS/ISIS took for DOS text and converted once more: `Civilizaþ\xd2o`."""
