"""Scripts: UNIMARC's two letters, and the code that ends a MARC 21 $6."""

import re
from functools import cache

from crosswalks.text.patterns import regex

LATIN = "ba"
OTHER = "zz"

# UNIMARC code, MARC 21 code, ISO 15924 code and number, letters. Kana and Hangul come before
# the ideographs that Japanese and Korean also use.
_SCRIPTS = (
    ("fa", "(3/r", "Arab 160", "\u0620-\u064a\u066e-\u06d3\u0750-\u077f\ufb50-\ufdff\ufe70-\ufefc"),
    ("ca", "(N", "Cyrl 220", "\u0400-\u052f"),
    ("ha", "(2/r", "Hebr 125", "\u05d0-\u05f2\ufb1d-\ufb4f"),
    ("ga", "(S", "Grek 200", "\u0386-\u03ff\u1f00-\u1fff"),
    ("da", "$1", "Jpan 413", "\u3041-\u30fa"),
    ("ka", "$1", "Kore 287", "\u1100-\u11ff\uac00-\ud7af"),
    ("ea", "$1", "Hani 500", "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0002ffff"),
    ("ia", "Thai", "Thai 352", "\u0e01-\u0e5b"),
    ("ja", "Deva", "Deva 315", "\u0900-\u097f"),
    ("la", "Taml", "Taml 346", "\u0b82-\u0bfa"),
    ("ma", "Geor", "Geor 240", "\u10a0-\u10ff"),
    ("mb", "Armn", "Armn 230", "\u0531-\u0587"),
)

_TO_MARC21 = {code: marc for code, marc, _, _ in _SCRIPTS} | {LATIN: "(B", "db": "$1", "dc": "$1"}
_TO_UNIMARC = {
    name: code for code, marc, iso, _ in _SCRIPTS for name in (marc.split("/")[0], *iso.split())
} | {"(B": LATIN, "Latn": LATIN, "215": LATIN, "(4": "fa", "(Q": "ca", "Hans": "ea", "Hant": "ea"}

_CHINESE = "ea"
_IDEOGRAPHS = {"jpn": "db", "kor": "ka"}
_BY_LANGUAGE = {
    language: script
    for script, *languages in map(
        str.split,
        (
            *("fa ara per urd ota pus", "ca rus ukr bel bul mac", "ha heb yid", "ga gre", "da jpn"),
            *("ka kor", "ea chi", "ia tha", "ja hin mar nep", "la tam", "ma geo", "mb arm"),
        ),
    )
    for language in languages
}

_LETTERS = {code: letters for code, _, _, letters in _SCRIPTS}
_NOT_LATIN = regex(r"[^\W\d_\x00-\u036f\u1e00-\u1eff\u2070-\u218f\ufb00-\ufb06]+")
_NOT_LETTERS = bytes(byte for byte in range(128) if not chr(byte).isalpha())
_SAMPLE = 200


def to_marc21(script: str) -> str:
    """The end of a MARC 21 $6, such as `(3/r`, for a UNIMARC $7; empty if there is none."""
    return _TO_MARC21.get(script[:2], "")


def to_unimarc(script: str) -> str:
    """The UNIMARC code for the end of a MARC 21 $6; empty if it is unknown."""
    return _TO_UNIMARC.get(script.partition("/")[0].strip(), "")


def is_right_to_left(script: str) -> bool:
    """Whether a UNIMARC script code names a script that is written from the right."""
    return to_marc21(script).endswith("/r")


def of_language(language: str) -> str:
    """The script of a language that is not printed in Latin letters; empty for any other."""
    return _BY_LANGUAGE.get(language, "")


def detect(text: str, language: str = "") -> str:
    """The UNIMARC code of a text's script. A few foreign letters leave a Latin text Latin.

    Ideographs alone are Chinese, unless the record's `language` is Japanese or Korean.
    """
    if text.isascii():
        return LATIN
    text = text[:_SAMPLE]
    foreign = "".join(_NOT_LATIN.findall(text))
    if len(foreign) * 3 <= len(text.encode("ascii", "ignore").translate(None, _NOT_LETTERS)):
        return LATIN
    for code in _LETTERS:
        if _letter_of(code).search(foreign):
            return _IDEOGRAPHS.get(language, code) if code == _CHINESE else code
    return OTHER


@cache
def _letter_of(script: str) -> re.Pattern[str]:
    """Compiled when needed, as the ideographs take milliseconds."""
    return re.compile(f"[{_LETTERS[script]}]")
