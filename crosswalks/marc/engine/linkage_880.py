"""Fields that give the same data in two scripts.

UNIMARC repeats the tag, pairs the fields by a number in $6, and names each script in $7. MARC 21
has a *regular* field under the tag itself and an *alternate* one under 880:

    UNIMARC  200 1#$6a01$7ba$aGulistan     200 1#$6a01$7ca$aГулистан
    MARC 21  245 00$6880-01$aGulistan.     880 00$6245-01/(N$aГулистан.

Rules never see this. Each field is stripped of its linkage and converted by the usual rule, and
the results are then linked in the other format's way. Coming from UNIMARC, the field in Latin
script is the regular one.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from operator import attrgetter
from string import ascii_lowercase

from crosswalks.codes import scripts
from crosswalks.marc.engine.context import Context
from crosswalks.record import DELIMITER, MARC21, Field
from crosswalks.text.patterns import regex

_LOOSELY_PAIRED = ("51", "57", "70", "71", "72")
_UNLINKED = "00"
_UNNUMBERED = "?"
"""For UNIMARC fields that are paired by 00, which MARC 21 keeps for an 880 with no partner."""
_UNIMARC_LINK = regex(r"[az]?(\d\d?)")
_DIRECTION_MARKS = regex("[\u200e\u200f\u202a-\u202e]")
_FIRST_CODE = regex("^(..\x1f)[^\x00-\x7f]")
_regular_first = attrgetter("is_alternate")
_MARC21_LINK = regex(r"\W*(\d{3})(?:-(\d+))?([^\u200e\u200f]*)")
_CONTROLS = {MARC21: re.compile("\x1f6[^\x1f]*"), "unimarc": re.compile("\x1f[67][^\x1f]*")}

Convert = Callable[[Context, Field, Field], None]
"""Converts a field, given without its linkage and as it was."""


@dataclass(slots=True)
class LinkedField:
    """A field that has linkage."""

    plain: Field
    """Under the tag that it stands for, without $6 and $7."""
    original: Field
    number: str
    script: str
    """UNIMARC's code, or empty if the field does not say."""
    is_alternate: bool


class LinkedFields:
    """The linked fields of one record."""

    def __init__(self, context: Context, fields: list[Field]) -> None:
        self._context = context
        self._groups: dict[tuple[str, str], list[LinkedField]] = {}
        read = _read_marc21 if context.origin == MARC21 else _read_unimarc
        self._members = {field: read(field) for field in fields}
        if context.to == MARC21:
            _pair_by_script(self._members.values())
        for member in self._members.values():
            if member.number != _UNLINKED:
                self._groups.setdefault((member.plain.tag, member.number), []).append(member)
        self._used = {_UNNUMBERED}
        self._spare = _unused_numbers({number for _, number in self._groups})

    def convert(self, fields: Iterable[Field], convert: Convert) -> None:
        """Convert each field together with those linked to it. No field is converted twice."""
        for field in fields:
            self._convert(field, convert)

    def _convert(self, field: Field, convert: Convert) -> None:
        member = self._members[field]
        if member.number == _UNLINKED:
            group = [member]
        elif not (group := self._groups.pop((member.plain.tag, member.number), [])):
            return
        regular, *others = sorted(group, key=_regular_first)
        self._context.regular = regular.original
        if not others:
            self._convert_single(regular, convert)
            return
        context = self._context
        before = set(context.written)
        places = self._run(regular, convert)
        numbers: dict[int, str] = {}
        for other in others:
            # Rules look at `written`, so each alternate must see what the regular field saw.
            after, context.written = context.written, set(before)
            self._link(regular, places, other, self._run(other, convert), numbers)
            context.written |= after

    def _run(self, member: LinkedField, convert: Convert) -> list[int]:
        """Convert one field, and return the indexes of what it wrote, other than 886."""
        context = self._context
        start = len(context.fields)
        convert(context, member.plain, member.original)
        return [at for at in range(start, len(context.fields)) if context.fields[at].tag != "886"]

    def _convert_single(self, member: LinkedField, convert: Convert) -> None:
        """An alternate with no partner becomes a regular field, unless its tag has one."""
        context = self._context
        if not member.is_alternate or all(map(self._is_alternate, context.every(member.plain.tag))):
            convert(context, member.plain, member.original)
            return
        written, context.written = context.written, set()
        for at in self._run(member, convert):
            context.fields[at] = self._alternate(context.fields[at], member, _UNLINKED)
        context.written = written

    def _is_alternate(self, field: Field) -> bool:
        member = self._members.get(field)
        return member is not None and member.is_alternate

    def _link(
        self,
        regular: LinkedField,
        places: list[int],
        other: LinkedField,
        other_places: list[int],
        numbers: dict[int, str],
    ) -> None:
        """Pair the fields written from an alternate with those written from its regular field."""
        fields = self._context.fields
        free = list(places)
        for at in other_places:
            for partner in free:
                if self._may_pair(fields[partner].tag, fields[at].tag):
                    break
            else:
                fields[at] = self._alternate(fields[at], other, _UNLINKED)
                continue
            free.remove(partner)
            if partner not in numbers:
                numbers[partner] = self._number(regular.number)
                fields[partner] = self._regular(fields[partner], numbers[partner])
            if fields[partner].tag != fields[at].tag:
                fields[at] = Field(fields[partner].tag, fields[at].text)
            fields[at] = self._alternate(fields[at], other, numbers[partner])

    def _may_pair(self, tag: str, other: str) -> bool:
        """Whether the tags match. In UNIMARC 51X, 57X and 70X-72X the last digit may differ."""
        is_like = tag[:2] == other[:2] and tag[:2] in _LOOSELY_PAIRED and self._context.to != MARC21
        return tag == other or is_like

    def _number(self, wanted: str) -> str:
        """The source's own number where it is free. UNIMARC may use one number for many tags."""
        number = wanted
        while number in self._used:
            number = next(self._spare)
        self._used.add(number)
        return number

    def _regular(self, field: Field, number: str) -> Field:
        if self._context.to == MARC21:
            return _with_linkage(field.tag, field, f"6880-{number}")
        return _with_linkage(field.tag, field, f"6a{number}{DELIMITER}7{self._script(field)}")

    def _script(self, field: Field) -> str:
        """By the entry element, where it has another script than Latin. The rest may be English."""
        language = self._context.facts.language
        script = scripts.detect(field.text, language)
        if script == scripts.LATIN and "5" < field.tag < "8":
            return scripts.detect(field.first("a"), language)
        return script

    def _alternate(self, field: Field, member: LinkedField, number: str) -> Field:
        if self._context.to == MARC21:
            code = scripts.to_marc21(member.script or scripts.detect(field.text))
            return _with_linkage(
                "880", field, f"6{field.tag}-{number}" + (f"/{code}" if code else "")
            )
        script = self._script(field)
        if script == scripts.LATIN and not any(
            map(str.isalpha, "".join(field.values(ascii_lowercase)))
        ):
            script = member.script or script  # figures alone do not show their script
        link = "" if number == _UNLINKED else f"6a{number}{DELIMITER}"
        return _with_linkage(field.tag, field, f"{link}7{script}")


def _pair_by_script(members: Iterable[LinkedField]) -> None:
    """Pair two UNIMARC fields that have $7 but no $6, if their tag has one in each script."""
    unlinked: dict[str, list[LinkedField]] = {}
    for member in members:
        if member.number == _UNLINKED and member.original.first("7"):
            unlinked.setdefault(member.plain.tag, []).append(member)
    for tag, pair in unlinked.items():
        if tag[0] == "2" and len(pair) == 2 and pair[0].is_alternate != pair[1].is_alternate:
            pair[0].number = pair[1].number = _UNNUMBERED


def _unused_numbers(taken: set[str]) -> Iterator[str]:
    return (number for n in count(1) if (number := f"{n:02}") not in taken)


def _with_linkage(tag: str, field: Field, linkage: str) -> Field:
    text = field.text
    return Field(tag, f"{text[:2]}{DELIMITER}{linkage}{text[2:]}")


def _read_marc21(field: Field) -> LinkedField:
    found = _MARC21_LINK.match(field.first("6"))
    text = _DIRECTION_MARKS.sub("", _CONTROLS[MARC21].sub("", field.text))
    if not found:
        return LinkedField(Field(field.tag, text), field, _UNLINKED, "", False)
    number = (found[2] or "").lstrip("0").zfill(2)
    if field.tag != "880":
        return LinkedField(Field(field.tag, text), field, number, "", False)
    if "\x1fa" not in text:  # a damaged code
        text = _FIRST_CODE.sub("\\1a", text)
    script = scripts.to_unimarc(found[3].lstrip("/")) if len(found[3]) > 2 else ""
    return LinkedField(Field(found[1], text), field, number, script or "", True)


def _read_unimarc(field: Field) -> LinkedField:
    """`a` opens the link to another script. Some agencies put `z` or nothing, beside a $7."""
    link, script = field.first("6"), field.first("7")
    found = _UNIMARC_LINK.match(link) if script or link[:1] == "a" else None
    number = (found[1].zfill(2) if int(found[1]) else _UNNUMBERED) if found else _UNLINKED
    plain = Field(field.tag, _CONTROLS["unimarc"].sub("", field.text))
    script = script[4:6] if len(script) == 8 else script[:2]  # the long form of authority records
    script = script if script.isalpha() else scripts.detect(plain.text)
    return LinkedField(plain, field, number, script, script != scripts.LATIN)
