"""Names, titles and subjects taken apart, for every schema to put together in its own way."""

import re
from typing import NamedTuple

from crosswalks.codes import roles
from crosswalks.marc.isbd import bare
from crosswalks.schemas.source import Entry

NAMES = frozenset({"100", "110", "111", "700", "710", "711", "720"})
SUBJECTS = frozenset(
    {"600", "610", "611", "630", "647", "648", "650", "651", "653", "656", "657", "658"}
)
SUBDIVISIONS = {"v": "genre", "x": "topic", "y": "temporal", "z": "geographic"}

_NAME_KINDS = {"00": "personal", "10": "corporate", "11": "conference"}
_NAME_CODES = {"00": "abcdgjq", "10": "abcdgn", "11": "acdegnq"}
_TITLE_CODES = "adfghklmnoprst"
_THESAURI = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "csh", "6": "rvm"}
_NON_FILING_IN_FIRST = frozenset({"130", "630", "730", "740"})
_NON_FILING_IN_SECOND = frozenset({"222", "240", "242", "243", "245", "440", "830"})
_ARTICLE_ENDS = " '’-‐ʾʼ\"«[(¿¡"
_JOINED_ARTICLES = ("ال", "ה")
_AFTER_MEDIUM = re.compile(r"\s[:=;/]$")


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
    return name_and_title(entry)[0].phrase(_NAME_CODES.get(entry.tag[1:], "a"))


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
    transcribed = entry.tag in ("210", "222", "242", "245", "246", "247")
    main: list[str] = []
    other: list[str] = []
    parts: list[tuple[str, str]] = []
    current = main
    for code, value in entry.subfields:
        if code in "np":
            parts.append((code, value))
        elif code == "b" and transcribed:
            current = other
            other.append(value)
        elif code == "h":
            if current and (mark := _AFTER_MEDIUM.search(value)):
                current[-1] += mark[0]
        elif code in ("afgks" if transcribed else _TITLE_CODES):
            if parts and not transcribed:
                parts[-1] = (parts[-1][0], f"{parts[-1][1]} {value}")
            else:
                current.append(value)
    text = bare(" ".join(main))
    skipped = _article_length(entry, text)
    subtitle = bare(" ".join(other)).lstrip(":= ")
    return Title(text[:skipped], text[skipped:], subtitle, [(c, bare(v)) for c, v in parts])


def title_text(entry: Entry) -> str:
    """The whole title in one string, without its statement of responsibility."""
    found = title(entry)
    text = found.article + found.main
    previous = ""
    for code, part in found.parts:
        mark = "," if (previous, code) == ("n", "p") else "" if text[-1:] in ".?!؟" else "."
        text, previous = f"{text}{mark} {part}".lstrip(), code
    if found.other and text:
        before = entry.cut("b")[0].text()[-1:]
        return f"{text} {before if before in ('=', ';') else ':'} {found.other}"
    return text or found.other


def _article_length(entry: Entry, text: str) -> int:
    """A count that would cut a word in two is a mistake, or counted accents apart."""
    indicator = ""
    if entry.tag in _NON_FILING_IN_SECOND:
        indicator = entry.ind2
    elif entry.tag in _NON_FILING_IN_FIRST:
        indicator = entry.ind1
    count = entry.marked or (int(indicator) if "1" <= indicator <= "9" else 0)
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
        text = f"{who.removesuffix('.')}. {work}" if who and work else who or work
    elif entry.tag[1:] == "30":
        text = title_text(head)
    else:
        text = head.phrase("abcdg")
    return separator.join(filter(None, [text, *rest.terms("vxyz")]))
