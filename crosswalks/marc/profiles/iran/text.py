"""Persian text: invisible characters, stored punctuation, and digits where a code is meant."""

from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import DELIMITER, Field
from crosswalks.text.folding import ARABIC_LETTERS, ascii_digits
from crosswalks.text.patterns import regex

_DIRECTION_MARKS = "\u200e\u200f\u061c\u202a-\u202e\u2066-\u2069\ufeff"
_INVISIBLE = regex(f"[\u200d{_DIRECTION_MARKS}]")
_DIRECTION = regex(f"[{_DIRECTION_MARKS}]")
_AT_EDGES = regex(f"^[{_DIRECTION_MARKS}]+|(?<![{_DIRECTION_MARKS}])[{_DIRECTION_MARKS}]+$")
# A joiner is needed only after a heh that stands alone for "Hijri".
_STRAY_JOINER = regex(
    f"(?<!ه)\u200d|(?<=[{ARABIC_LETTERS}\u200d]ه)\u200d|\u200d(?=[{ARABIC_LETTERS}])"
)
_LATIN = regex("[A-Za-z]")
_ARABIC = regex(f"[{ARABIC_LETTERS}]")

_OPENING_MARK = regex(r"(\x1f[a-z])\s*(?:[،٬,؛;]|[:/](?![!-~۰-۹])|\.\s|--)\s*")
_CLOSING_MARK = regex(r"(?:[،٬؛]|\s--)\s*(?=\x1f|$)")
_DESCRIPTION = regex("[25]..|6[01].|7..")

_NUMBERS = frozenset({"010", "011", "013", "071", "072", "073"})
_CODED = frozenset({f"1{number:02}" for number in range(100)} | {"211", "660", "661"})
_NAMES = frozenset(f"7{number:02}" for number in range(100))
_CLASSES = frozenset({"675", "676", "680", "686"})
_DECIMAL_SLASH = regex(r"(?<=[0-9])[/٫](?=[0-9])")
_CUTTER_SLASH = regex(r"/\s*(?=[^\W\d])")


def has_persian(text: str) -> bool:
    return _ARABIC.search(text) is not None


def remove_stray_marks(edit: Edit) -> None:
    """Remove joiners and direction marks, which break searching. Mixed text keeps inner marks."""
    touched = []
    for at, field in enumerate(edit.fields):
        if _INVISIBLE.search(field.text):
            head, *parts = field.text.split(DELIMITER)
            coded = field.tag < "200" or field.tag in _CLASSES
            cleaned = [_INVISIBLE.sub("", head)]
            for part in filter(None, parts):
                is_code = coded or part[0] in "234567"
                cleaned.append(
                    part[0] + (_INVISIBLE.sub("", part[1:]) if is_code else _clean(part[1:]))
                )
            edit.fields[at] = Field(field.tag, DELIMITER.join(cleaned))
            touched += [field.tag] * (edit.fields[at] != field)
    if touched:
        tags = ", ".join(dict.fromkeys(touched))
        edit.note("repaired", touched[0], f"stray joiners or direction marks removed from {tags}")


def _clean(value: str) -> str:
    marks = _AT_EDGES if _LATIN.search(value) and has_persian(value) else _DIRECTION
    return _STRAY_JOINER.sub("", marks.sub("", value))


def remove_display_punctuation(edit: Edit) -> None:
    """UNIMARC leaves the marks between subfields to the display; some records store them."""
    for at, (tag, text) in enumerate(edit.fields):
        if _DESCRIPTION.match(tag):
            edit.fields[at] = Field(tag, _CLOSING_MARK.sub("", _OPENING_MARK.sub(r"\1", text)))


def digits_in_codes(edit: Edit) -> None:
    """Codes and standard numbers get ASCII digits. Transcribed text keeps its own."""
    for at, (tag, text) in enumerate(edit.fields):
        if not text.isascii() and (tag in _CODED or tag == "005"):
            edit.fields[at] = Field(tag, ascii_digits(text))
    edit.respell(_NUMBERS, "ayz", ascii_digits)
    edit.respell(_NAMES, "4", ascii_digits)


def class_numbers(edit: Edit) -> None:
    """`۶۱۶/۸۵۲۷` is 616.8527. In UDC, and in a Dewey number that has a point, a slash is meant."""
    edit.respell(_CLASSES, "abv", ascii_digits)
    edit.respell(("676",), "ab", _decimal)
    edit.respell(("680",), "ab", lambda number: _CUTTER_SLASH.sub(".", _decimal(number)))


def _decimal(number: str) -> str:
    return number if "." in number else _DECIMAL_SLASH.sub(".", number, count=1)
