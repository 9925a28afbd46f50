"""ISBD punctuation, which MARC 21 stores and UNIMARC leaves to the display.

A mark introduces the next element, but MARC 21 stores it at the end of the subfield before:
`$aParis :$bGallimard`. `punctuate` adds such a mark and `strip_punctuation` removes it. `join` and
`cut` do the same for elements inside one subfield, and `close` adds a field's final period. Text in
Arabic script gets the Arabic comma and semicolon.
"""

import re
from collections.abc import Mapping

from crosswalks.record import Subfield
from crosswalks.text.abbreviations import is_abbreviation

BRACKETS = {"(": ")", "[": "]"}
_WRITTEN = {mark: " " + mark for mark in ":;/=+"} | {"-": " --", ",": ",", ".": "."}
_FIRST_ARABIC = "\u0600"
_PERSIAN = {",": "،", ";": " ؛"}
SPACES = " \xa0\u202f"
"""What may stand before a mark. French typography has a no-break space there."""
BLANKS = SPACES + "\t\r\n\u3000\u200e\u200f"
"""What is trimmed from the ends of a subfield: spaces, and the direction marks of a display."""
_SPACE = BLANKS + "\u202a\u202b\u202c"
_SEPARATORS = ",:;/=،؛٬"
_TRAILING = _SPACE + _SEPARATORS
ENDINGS = frozenset(_TRAILING + ".+-")
"""The last characters that `strip_punctuation` may remove."""
_LEADING_MARKS = "=:;/,."
_SENTENCE_ENDS = ".?!؟。…"
_ARABIC_LAST = re.compile("[\u0620-\u06ff\ufb50-\ufefc][^A-Za-z]*$")
_ASSOCIATED = re.compile(r"(?:^|\s)(?:--|\+)$|(?<=\S)--$")


def punctuate(text: str, mark: str) -> str:
    """End text with the mark that introduces the next element, in the text's own script."""
    if text[-1:].isalpha() and text[-1] < _FIRST_ARABIC:  # such as Latin, Greek or Cyrillic
        return text + _WRITTEN.get(mark, "")
    text = text.rstrip(_TRAILING)
    last = text[-1:]
    if mark == ".":
        return text if last in _SENTENCE_ENDS or last == "-" else text + "."
    if mark in _PERSIAN:
        if last == "-" and mark == "," and not text[-2:-1].isalpha():
            return text  # an open date takes no comma
        if _ARABIC_LAST.search(text[-40:]):
            return text + _PERSIAN[mark]
    return text + _WRITTEN.get(mark, "")


def join(text: str, mark: str, more: str) -> str:
    """Two elements in one subfield."""
    if mark in BRACKETS:
        return f"{text} {enclose(more, mark)}"
    return f"{text if mark in '_' else punctuate(text, mark)} {more}"


def enclose(text: str, bracket: str = "(") -> str:
    """Text in brackets, unless it has them."""
    text = text.rstrip(_TRAILING)
    return text if text[:1] == bracket else bracket + text + BRACKETS[bracket]


def unenclose(text: str, bracket: str = "(") -> str:
    """Text without the brackets that hold the whole of it."""
    if text[:1] == bracket and text.find(BRACKETS[bracket]) == len(text) - 1:
        return text[1:-1].strip()
    return text


def strip_punctuation(text: str) -> str:
    """Text without the punctuation at its end. An abbreviation keeps its period."""
    last = text[-1:]
    if last == ".":
        if text[-2:] == ".." and text[-3:-2].isalpha():
            return strip_punctuation(text[:-1])  # a doubled period, not an ellipsis
        if text[-2:] == "/." and _URL_LAST.search(text):
            return text[:-1]
        return text if is_abbreviation(text[:-1]) else text[:-1].rstrip(_TRAILING)
    if last in _SEPARATORS:
        return text if last == "/" and _URL_LAST.search(text) else text.rstrip(_TRAILING)
    if last not in ENDINGS:
        return text
    if last in _SPACE:
        return strip_punctuation(text.strip(_SPACE))
    bare = (text[:-4] + _ASSOCIATED.sub("", text[-4:])).rstrip(_TRAILING)
    return strip_punctuation(bare) if last == "-" and bare[-1:] == "." else bare


def strip_marks(text: str) -> str:
    """`strip_punctuation` for a record that omits punctuation, where a word keeps its period."""
    bare = text.rstrip(_SPACE)
    is_text = bare[-1:] == "." and not bare[-5:-1].isdigit() and bare[-2:-1] not in ")]"
    return bare if is_text else strip_punctuation(bare)


def final_mark(text: str) -> str:
    """The last character that is not a space: it says what the next subfield is."""
    mark = text.rstrip(_SPACE)[-1:]
    return ";" if mark == "؛" else mark


def own_mark(text: str, mark: str) -> tuple[str, str]:
    """Split off a mark that UNIMARC text begins with, as parallel data does: `= Title`."""
    if text[0] == "=" or (text[0] in _LEADING_MARKS and text[1:2] and text[1] in SPACES):
        return text[0], text[1:].lstrip() or text
    return mark, text


_INNER = re.compile(f"[{SPACES}]([:;/=؛])[{SPACES}]")
_INNER_OR_SEMICOLON = re.compile(f"(?:[{SPACES}]|(?=[;؛]))([:;/=؛])[{SPACES}]")
_ENTITY = re.compile(r"&#?\w+$")


def cut(text: str, code: str, codes: Mapping[str, str], loosely: bool = False) -> list[Subfield]:
    """Split text at the marks in `codes`, each of which names the subfield that it opens.

    A mark inside parentheses does not count. With `loosely`, a semicolon needs no space before it.
    """
    marks = _INNER_OR_SEMICOLON if loosely else _INNER
    if not marks.search(text):
        return [(code, text)]
    parts = []
    start = depth = counted = 0
    for found in marks.finditer(text):
        at = found.start()
        depth = max(0, depth + text.count("(", counted, at) - text.count(")", counted, at))
        counted = at
        if depth or (loosely and _ENTITY.search(text[max(0, at - 8) : at])):
            continue
        if following := codes.get(found[1].replace("؛", ";")):
            parts.append((code, text[start:at].strip()))
            code, start = following, found.end()
    parts.append((code, text[start:].strip()))
    return [part for part in parts if part[1]]


def group(subfields: list[Subfield], codes: str) -> None:
    """Put one pair of parentheses around the run of these subfields."""
    run = [at for at, (code, _) in enumerate(subfields) if code in codes]
    if not run or subfields[run[0]][1].startswith("("):
        return
    code, text = subfields[run[0]]
    subfields[run[0]] = code, "(" + text
    if run[0]:
        code, text = subfields[run[0] - 1]
        subfields[run[0] - 1] = code, text.rstrip(_TRAILING)
    code, text = subfields[run[-1]]
    inner = text.rstrip(_TRAILING) if run[-1] + 1 == len(subfields) else strip_punctuation(text)
    subfields[run[-1]] = code, inner + ")" + text[len(inner) :].rstrip(" ")


def ungroup(text: str) -> str:
    """One element of a group in parentheses, without the group's opening or closing one."""
    opened = text.count("(") - text.count(")")
    if opened > 0:
        return text.removeprefix("(")
    return text.removesuffix(")") if opened else unenclose(text)


def _tags(listed: str, closers: str) -> dict[str, str]:
    return dict.fromkeys(listed.split(), _SENTENCE_ENDS + closers)


CLOSERS: Mapping[str, str] = {
    **_tags("242 245 250 254 255 256 351", ""),
    **_tags("500 501 502 504 505 508 511 515 516 518 520 521 524 525 530 533 534", '-"”»>'),
    **_tags("506 538 540 541 544 545 546 550 555 561 562 563 580 584 588", '-"”»>'),
    **_tags("100 110 111 130 700 710 711 730 740 752 800 810 811 830", '-)]"”»'),
    **_tags("600 610 611 630 650 651 655 656 657 662", '-)]"”»'),
}
"""The MARC 21 fields that end in a period, each with the characters that stand for one."""
DATE_CLOSERS = _SENTENCE_ENDS + "-)]>"
AFTER_THE_PERIOD = "0123456789uw"
_URL_LAST = re.compile(r"://\S*$")


def close(subfields: list[Subfield], closers: str, after: str = AFTER_THE_PERIOD) -> None:
    """End a field's text with a period, which comes before its control subfields.

    In a note, one inside a closing bracket is enough.
    """
    at = len(subfields) - 1
    while at >= 0 and subfields[at][0] in after:
        at -= 1
    if at < 0:
        return
    code, text = subfields[at]
    if text and text[-1] not in closers and not ("://" in text and _URL_LAST.search(text)):
        text = text.rstrip(_TRAILING) or text
        is_closed = text[-1] in closers or (text[-2:] in (".]", ".)") and ">" in closers)
        subfields[at] = code, text if is_closed else text + "."
