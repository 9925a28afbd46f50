"""Titles, names and subjects, each read from a field of either flavour into one shape."""

import re
from collections.abc import Callable
from typing import NamedTuple

from crosswalks.record import Field
from crosswalks.search.index_fields import own_tag
from crosswalks.text import nonfiling
from crosswalks.text.folding import fold

_NON_SORT = re.compile("[\x88\x98][^\x89\x9c]*[\x89\x9c]|<<[^<>]*>>")
_SPACED_MARK = re.compile(" ([:=/]) ")
_FINAL_STOP = re.compile(r"(?<=\w\w\w)\.$|(?<=[)\]])\.$")
_DATES = re.compile(r"[,،]? *[(<][^()<>]*\d[^()<>]*[)>]|[,،] *(?:[bd]\. |ca\. )?\d{3,4}\b.*")
_DIGIT = re.compile(r"\d")
_COMMA = re.compile("[,،]")
_SUBDIVIDED = re.compile(" ?-- ?")
_PUNCTUATION = " ,:;/=،؛\u200e\u200f"
_MAIN_NAMES = (frozenset({"100", "110", "111"}), frozenset({"700", "710", "720"}))
_PERSONS = (
    frozenset({"100", "600", "700", "720"}),
    frozenset({"600", "602", "604", "700", "701", "702", "720", "721", "722", "730"}),
)
_BODIES = (frozenset({"610", "611"}), frozenset({"601"}))
_NON_FILING_INDICATOR = {"130": 0, "740": 0, "240": 1, "242": 1, "245": 1, "440": 1, "830": 1}


def finder(codes: str) -> Callable[[str], list[str]]:
    """A quicker `Field.values` for these codes, which takes the field's text."""
    return re.compile(f"\x1f[{codes}]([^\x1f]*)").findall


_ENTRIES, _UNITS = finder("a"), finder("ab")
_SUBDIVISIONS = (finder("tvxyz"), finder("jtxyz"))


class Text(NamedTuple):
    written: str
    """As the record has it."""
    folded: str
    """As `fold` gives it, and without a title's non-filing words."""

    @property
    def shown(self) -> str:
        return shown(self.written)


NO_TEXT = Text("", "")


class Title(NamedTuple):
    """A title statement. What it lacks is `NO_TEXT`."""

    proper: Text
    subtitle: Text
    part: Text
    """The number and name of a part."""
    parallel: tuple[Text, ...]
    """Parallel titles, each with any subtitle of its own."""


class Name(NamedTuple):
    written: str
    """`Austen, Jane`: without dates or role."""
    key: str
    """`austen jane`: the folded name, the same in every flavour."""
    main: bool
    personal: bool
    alternate: bool
    """Whether it is another of the record's names in a second script."""

    @property
    def surname(self) -> str:
        """Folded. For a body, the same as the key."""
        return fold(_COMMA.split(self.written, 1)[0]) if self.personal else self.key

    @property
    def shown(self) -> str:
        return shown(self.written)


class Subject(NamedTuple):
    written: str
    """The heading without its subdivisions, and a name without its dates."""
    key: str
    """That heading folded, the same in every flavour."""
    rest: str
    """Its subdivisions, as written."""

    @property
    def subdivisions(self) -> str:
        """Folded."""
        return fold(self.rest)

    @property
    def shown(self) -> str:
        return shown(self.written)


def shown(text: str) -> str:
    """Text without non-sort markers, and without the punctuation that led to the next subfield."""
    return _FINAL_STOP.sub("", nonfiling.strip(text).strip(_PUNCTUATION))


def without_non_sort(text: str) -> str:
    return text if text.isascii() and "<" not in text else _NON_SORT.sub("", text)


def filing_title(field: Field, indicator: int = 1) -> str:
    """The `$a` of a MARC 21 title, less the characters that its indicator sets aside."""
    title, skip = field.first("a"), field.text[indicator : indicator + 1]
    if not "1" <= skip <= "9" or _NON_SORT.search(title):
        return title
    # An accent counts as a character of its own, so the count may overshoot composed text.
    for at in (int(skip), int(skip) - 1):
        if 0 < at < len(title) and not title[at - 1].isalnum():
            return title[at:]
    return title if title.isascii() else title[int(skip) :] or title


def marc21_title(field: Field) -> Title | None:
    """Field 245. Only the punctuation tells a parallel title in `$b` from a subtitle."""
    proper = rest = part = before = ""
    for code, value in field.subfields:
        if code == "a" and not proper:
            proper = value
        elif code in "abk":
            rest += (" = " if before.rstrip().endswith("=") else " ") + value
        elif code in "np":
            part += " " + value
        before = value
    filed = filing_title(field) if "1" <= field.text[1:2] <= "9" else proper
    subtitle, *parallel = f"{rest} ".split(" = ")
    return _title(proper, filed, subtitle, part, parallel)


def unimarc_title(field: Field) -> Title | None:
    """Field 200. A further `$a` is another work in the same item, and counts as a subtitle."""
    proper = subtitle = part = ""
    parallel: list[str] = []
    for code, value in field.subfields:
        if code == "a" and not proper:
            proper = value
        elif code == "d":
            parallel.append(value.lstrip("= "))
        elif code == "e" and parallel:
            parallel[-1] += " : " + value
        elif code in "ae":
            subtitle += " : " + value
        elif code in "hiv":
            part += " " + value
    return _title(proper, proper, subtitle[3:], part, parallel)


def _title(proper: str, filed: str, subtitle: str, part: str, parallel: list[str]) -> Title | None:
    if mark := _SPACED_MARK.search(proper):  # the whole statement was typed into `$a`
        proper, rest = proper[: mark.start()], proper[mark.start() :].partition(" / ")[0]
        filed = _SPACED_MARK.split(filed, 1)[0]
        run_in, *others = rest.split(" = ")
        subtitle, parallel = f"{run_in[3:]} {subtitle}", others + parallel
    if not (folded := fold(without_non_sort(filed)) or fold(proper)):
        return None
    parallels = tuple([text for text in map(_text, parallel) if text.folded]) if parallel else ()
    return Title(Text(proper, folded), _text(subtitle), _text(part), parallels)


def _text(written: str) -> Text:
    return Text(written, fold(written)) if (written := written.strip()) else NO_TEXT


def added_title(field: Field, codes: str, unimarc: bool) -> Text:
    """A variant, uniform or series title, or the title in a linking field."""
    values = field.values(codes)
    if unimarc and not values and field.first("1"):
        values = _embedded_title(field)
    written = filed = " ".join(values)
    if not unimarc and (at := _NON_FILING_INDICATOR.get(own_tag(field))) is not None:
        filed = written.replace(field.first("a"), filing_title(field, at), 1)
    return Text(written, fold(without_non_sort(filed)))


def _embedded_title(field: Field) -> list[str]:
    """The title in a UNIMARC link that embeds whole fields, each after a `$1` with its tag."""
    tag = ""
    for code, value in field.subfields:
        if code == "1":
            tag = value[:3]
        elif code == "a" and tag in ("200", "500"):
            return [value]
    return []


def names(fields: list[Field], unimarc: bool) -> tuple[Name, ...]:
    found = []
    links = set()
    for field in fields:
        if "\x1f5" in field.text:  # a former owner, say, of one library's copy
            continue
        tag, alternate = field.tag, False
        if "\x1f6" in field.text:
            link = field.first("6")[:3]
            tag, alternate = own_tag(field), link in links if unimarc else tag == "880"
            links.add(link)
        personal = tag in _PERSONS[unimarc]
        written = _person(field, unimarc) if personal else _body(field)
        if key := fold(written):
            found.append(Name(written, key, tag in _MAIN_NAMES[unimarc], personal, alternate))
    return tuple(found)


def surname(field: Field) -> str:
    return fold((field.first("a") or field.first("9")).partition(",")[0].partition("،")[0])


def _person(field: Field, unimarc: bool) -> str:
    """The surname and forenames, and the numeral of a king or pope."""
    name = field.first("a")
    if not unimarc:
        numeral = field.first("b")
    else:
        # Some Iran MARC has the name in `$9`. Elsewhere that is a local link.
        name = name or ("" if field.first("9").isdigit() else field.first("9"))
        numeral = field.first("d")
        if forenames := (field.first("b") or field.first("g")).strip(_PUNCTUATION):
            name = name.rstrip(_PUNCTUATION)
            name += ("، " if "\u0600" <= name[:1] <= "\u06ff" else ", ") + forenames
    if _DIGIT.search(name):
        name = _DATES.sub("", name)
    return f"{name.rstrip(_PUNCTUATION)} {numeral}" if numeral else name


def _body(field: Field) -> str:
    """The body and its subordinate units, without qualifiers: UNIMARC keeps those apart."""
    units = [unit.partition(" (")[0].strip(_PUNCTUATION) for unit in _UNITS(field.text)]
    return ". ".join([unit.removesuffix(".") for unit in units[:-1]] + units[-1:])


def subjects(fields: list[Field], unimarc: bool) -> tuple[Subject, ...]:
    found = []
    for field in fields:
        tag, rest = own_tag(field), _SUBDIVISIONS[unimarc](field.text)
        if tag in _PERSONS[unimarc]:
            written = [_person(field, unimarc)]
        elif tag in _BODIES[unimarc]:
            written = [_body(field)]
        else:
            written = _ENTRIES(field.text)  # keywords repeat it
        for each in written:
            heading, *typed = _SUBDIVIDED.split(each) if "--" in each else (each,)
            if key := fold(heading):
                found.append(Subject(heading, key, " ".join(typed + rest)))
    return tuple(found)
