"""Names, titles and subjects taken apart, for every schema to put together in its own way."""

from collections.abc import Mapping
from typing import NamedTuple

from crosswalks.codes import roles
from crosswalks.record import Subfield
from crosswalks.schemas.marc_view import Entry
from crosswalks.text.isbd_punctuation import punctuate, strip_punctuation

NAMES = frozenset({"100", "110", "111", "700", "710", "711", "720"})
SUBJECTS = frozenset(
    {"600", "610", "611", "630", "647", "648", "650", "651", "653", "656", "657", "658"}
)
SUBDIVISIONS = {"v": "genre", "x": "topic", "y": "temporal", "z": "geographic"}

_NAME_KINDS = {"00": "personal", "10": "corporate", "11": "conference"}
_NAME_CODES = {"00": "abcdgjq", "10": "abcdgn", "11": "acdegnq"}
_NAME_MARKS = {"00": {"c": ",", "d": ","}, "10": {"b": "."}, "11": {"e": "."}}
_TRANSCRIBED = frozenset({"210", "222", "242", "245", "246", "247"})
_QUALIFIED = ("210", "222")
"""Here $b is a qualifier, which is part of the title, and not a subtitle."""
_TITLE_MARKS = {"a": ";", "b": ":", "o": ";", "m": ",", "r": ",", **dict.fromkeys("fklnps", ".")}
_THESAURI = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "csh", "6": "rvm"}
_NON_FILING_IN_FIRST = frozenset({"130", "630", "730", "740"})
_NON_FILING_IN_SECOND = frozenset({"222", "240", "242", "243", "245", "440", "830"})
_ARTICLE_ENDS = " '’-‐ʾʼ\"«[(¿¡"
_JOINED_ARTICLES = ("ال", "ה")


class Title(NamedTuple):
    """A title's parts, none with closing punctuation."""

    article: str
    """What is not sorted on, with the space after it."""
    main: str
    other: str
    parts: list[tuple[str, str]]
    """`n` and a number, or `p` and a name, in order."""


def is_name(entry: Entry) -> bool:
    return entry.tag[1:] in _NAME_KINDS


def name_kind(entry: Entry) -> str:
    """`personal`, `family`, `corporate`, `conference`, or nothing where it is not known."""
    if entry.tag == "720":
        return "personal" if entry.ind1 == "1" else ""
    kind = _NAME_KINDS.get(entry.tag[1:], "")
    return "family" if kind == "personal" and entry.ind1 == "3" else kind


def name_and_title(entry: Entry) -> tuple[Entry, Entry]:
    """A heading's name, and the title that follows it; either may have no subfields."""
    return entry.cut("t")


def name(entry: Entry) -> str:
    """The name with its dates and additions, without role or title."""
    codes = _NAME_CODES.get(entry.tag[1:], "a")
    subfields = [each for each in name_and_title(entry)[0].subfields if each[0] in codes]
    return _as_phrase(subfields, _NAME_MARKS.get(entry.tag[1:], {}))


def role_words(entry: Entry) -> list[str]:
    words = entry.terms("j" if entry.tag[1:] == "11" else "e")
    return [word.strip("()") for word in words]


def role_codes(entry: Entry) -> list[str]:
    """MARC relator codes, whether the field gives codes or words."""
    codes = [code for value in entry.values("4") if (code := roles.resolve(value))]
    codes += [code for word in role_words(entry) for code in roles.resolve_all(word)]
    return list(dict.fromkeys(codes))


def title(entry: Entry) -> Title:
    """Take apart a transcribed or a uniform title."""
    main: list[Subfield] = []
    other: list[Subfield] = []
    parts: list[tuple[str, list[Subfield]]] = []
    current = main
    for subfield in _title_subfields(entry):
        if subfield[0] in "np":
            current = []
            parts.append((subfield[0], current))
        elif subfield[0] == "b" and entry.tag not in _QUALIFIED:
            current = other
        current.append(subfield)
    text = _as_phrase(main, _TITLE_MARKS)
    skipped = _article_length(entry, text)
    return Title(
        text[:skipped],
        text[skipped:],
        _as_phrase(other, _TITLE_MARKS).lstrip(":= "),
        [(code, _as_phrase(part, _TITLE_MARKS)) for code, part in parts],
    )


def title_text(entry: Entry) -> str:
    """The whole title in one string, without its statement of responsibility."""
    return _as_phrase(_title_subfields(entry), _TITLE_MARKS)


def _title_subfields(entry: Entry) -> list[Subfield]:
    """The medium, $h, is left out, but the mark after it belongs to the title."""
    codes = "abfgknps" if entry.tag in _TRANSCRIBED else "adfgklmnoprst"
    kept: list[Subfield] = []
    for code, value in entry.subfields:
        if code in codes:
            kept.append((code, value))
        elif code == "h" and kept and value[-1] in ":=;":
            kept[-1] = kept[-1][0], punctuate(kept[-1][1], value[-1])
    return kept


def _as_phrase(subfields: list[Subfield], marks: Mapping[str, str]) -> str:
    """Subfields as one phrase. Where the record has no mark between two, the usual one is put."""
    text = ""
    for code, value in subfields:
        if not text:
            text = value
            continue
        if code in marks and (text[-1].isalnum() or text[-1] in ")]") and value[0] not in "([:;=,":
            text = punctuate(text, marks[code])
        text = f"{text} {value}"
    return strip_punctuation(text) if text else ""


def _article_length(entry: Entry, text: str) -> int:
    """How many leading characters of the title are not sorted on.

    A count that would cut a word in two is corrected by one if that ends an article, since accents
    may have been counted apart, and is otherwise ignored.
    """
    indicator = ""
    if entry.tag in _NON_FILING_IN_SECOND:
        indicator = entry.ind2
    elif entry.tag in _NON_FILING_IN_FIRST:
        indicator = entry.ind1
    count = entry.nonfiling or (int(indicator) if "1" <= indicator <= "9" else 0)
    if not 0 < count < len(text):
        return 0
    if text[count] in " '’":
        return count + 1 if count + 1 < len(text) else 0
    if text[count - 1] in _ARTICLE_ENDS or text[:count] in _JOINED_ARTICLES:
        return count
    return count - 1 if count > 2 and text[count - 2] in _ARTICLE_ENDS else 0


def thesaurus(entry: Entry) -> str:
    """The code of the list that a subject heading comes from."""
    if entry.tag == "653":
        return ""
    return _THESAURI.get(entry.ind2) or entry.first("2").rstrip(".")


def heading(entry: Entry, separator: str = "--") -> str:
    """Any heading in one string, its subdivisions set off by the separator."""
    head, rest = entry.cut("vxyz")
    if is_name(entry):
        who, work = name(head), title_text(name_and_title(head)[1])
        text = f"{punctuate(who, '.')} {work}" if who and work else who or work
    elif entry.tag[1:] == "30":
        text = title_text(head)
    else:
        text = head.phrase("abcdg")
    return separator.join(filter(None, [text, *rest.terms("vxyz")]))
