"""Tables of coded positions, and the code that applies them in either direction.

A row joins a position of a UNIMARC subfield to a position of a MARC 21 control field:

    row("Literary form", "105a/11 33", "a=1 a<f i>d")

    a=1    105$a/11 `a` becomes 008/33 `1`, and `1` becomes `a`
    a<f    008/33 `f` also becomes `a`
    i>d    105$a/11 `i` becomes 008/33 `d`, but not the reverse

A `Layout` is the rows of one kind of control field. It reads from a `Source`, marking each position
that it translates, so that the caller can park or report the rest. It collects the translated
values in a `Sheet`, which `fill_in` writes over a template of defaults.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from crosswalks.text.patterns import regex

CONTROL = ""
"""The name of the MARC 21 side of a row. The UNIMARC side is named like `105a`."""

_TOKEN = regex(r"([^=<>]+)(?:([=<>])(.+))?")


class Codes:
    """One element's values, UNIMARC first, with `#` for a blank.

    `a=j` holds both ways, `c>l` only going to MARC 21 and `e<m` only coming from it. A code
    alone is the same in both formats, and `[abc]` is short for `a b c`. With `numbers`, any
    digits stand for themselves.
    """

    def __init__(self, spec: str, numbers: bool = False) -> None:
        self.spec = spec
        self.numbers = numbers
        self.to_marc21: dict[str, str] = {}
        self.to_unimarc: dict[str, str] = {}
        for token in re.sub(r"\[(\S+)]", lambda run: " ".join(run[1]), spec).split():
            found = _TOKEN.fullmatch(token.replace("#", " "))
            assert found, token
            unimarc, sign, marc21 = found[1], found[2], found[3] or found[1]
            self.widths = len(unimarc), len(marc21)
            if sign != "<":
                self.to_marc21.setdefault(unimarc, marc21)
            if sign != ">":
                self.to_unimarc.setdefault(marc21, unimarc)


class Row(NamedTuple):
    label: str
    subfield: str
    """A UNIMARC tag and code: `105a`."""
    unimarc: int
    marc21: int
    codes: Codes
    room: tuple[int, int] = (1, 1)
    """How many codes each format has room for."""


def row(label: str, where: str, codes: str | Codes, room: tuple[int, int] = (1, 1)) -> Row:
    """A row from `105a/11 33`: the UNIMARC position, then the MARC 21 one."""
    subfield, unimarc, marc21 = where.replace("/", " ").split()
    table = Codes(codes) if isinstance(codes, str) else codes
    return Row(label, subfield, int(unimarc), int(marc21), table, room)


class Source:
    """Coded text, and which of its positions have not been translated yet."""

    __slots__ = ("tag", "text", "unread")

    def __init__(self, tag: str, text: str) -> None:
        self.tag = tag
        self.text = text
        self.unread = list(text)

    def mark_read(self, start: int, width: int = 1) -> None:
        self.unread[start : start + width] = " " * width

    def unread_positions(self, empty: str) -> list[int]:
        """The positions that still hold something other than one of the `empty` characters."""
        return [at for at, character in enumerate(self.unread) if character not in empty]


Sheet = dict[int, str]
"""Values by their starting position."""


def fill_in(template: str, sheet: Sheet) -> str:
    characters = list(template)
    for start, value in sheet.items():
        characters[start : start + len(value)] = value
    return "".join(characters)


class _Place:
    __slots__ = ("name", "room", "start", "width")

    def __init__(self, name: str, start: int, width: int, room: int) -> None:
        self.name, self.start, self.width, self.room = name, start, width, room


class _Step:
    """One row in one direction."""

    __slots__ = ("destination", "end", "numbers", "origin", "start", "table")

    def __init__(
        self, origin: _Place, destination: _Place, table: dict[str, str], numbers: bool
    ) -> None:
        self.origin, self.destination, self.table, self.numbers = (
            origin,
            destination,
            table,
            numbers,
        )
        self.start, self.end = origin.start, origin.start + origin.width

    def read(self, source: Source) -> str | None:
        if self.origin.room > 1:
            return self._read_several(source)
        code = source.text[self.start : self.end]
        value = self.table.get(code)
        if value is None and self.numbers and len(code) == self.origin.width and _is_number(code):
            value = code
        if value is not None:
            source.mark_read(self.start, self.origin.width)
        return value

    def _read_several(self, source: Source) -> str | None:
        """Translate a list of codes, such as illustrations: sorted, and as many as fit."""
        width = self.origin.width
        values: list[str] = []
        blank = None
        for at in range(self.start, self.start + width * self.origin.room, width):
            value = self.table.get(source.text[at : at + width])
            if value is None:
                continue
            if value.isspace() or source.text[at] == " ":
                blank = blank or value
            elif value not in values:
                if len(values) == self.destination.room:
                    continue
                values.append(value)
            source.mark_read(at, width)
        found = "".join(sorted(values)) or blank
        return found and found.ljust(self.destination.width * self.destination.room)


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit()


class Layout:
    """The rows of one kind of control field. Where two rows fill one place, the first wins.

    An empty list of codes gives way to a later one.
    """

    def __init__(self, label: str, template: str, *rows: Row) -> None:
        self.label = label
        self.template = template.replace("#", " ")
        self.rows = rows
        self._to_marc21: list[_Step] = []
        self._to_unimarc: list[_Step] = []
        for each in rows:
            codes = each.codes
            unimarc = _Place(each.subfield, each.unimarc, codes.widths[0], each.room[0])
            marc21 = _Place(CONTROL, each.marc21, codes.widths[1], each.room[1])
            if codes.to_marc21:
                self._to_marc21.append(_Step(unimarc, marc21, codes.to_marc21, codes.numbers))
            if codes.to_unimarc:
                self._to_unimarc.append(_Step(marc21, unimarc, codes.to_unimarc, codes.numbers))

    def to_marc21(self, sources: Mapping[str, Source]) -> str:
        """The control field's text, from UNIMARC subfields by name."""
        sheet: Sheet = {}
        for step in self._to_marc21:
            source = sources.get(step.origin.name)
            if source is not None and (value := step.read(source)) is not None:
                place = step.destination
                if place.start not in sheet or (place.room > 1 and sheet[place.start].isspace()):
                    sheet[place.start] = value
        return fill_in(self.template, sheet)

    def to_unimarc(self, source: Source, sheets: dict[str, Sheet]) -> None:
        """Add what a control field says to the UNIMARC subfields' sheets."""
        for step in self._to_unimarc:
            if (value := step.read(source)) is not None:
                sheets.setdefault(step.destination.name, {}).setdefault(
                    step.destination.start, value
                )
