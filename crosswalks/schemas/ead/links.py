"""What is kept of each record of a file, and which record a link means."""

import re
from typing import NamedTuple

from crosswalks.codes import levels
from crosswalks.schemas import heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.text.folding import ascii_digits, fold

_AGENCY = re.compile(r"^\([^)]*\)")
_OCLC_PADDING = re.compile(r"(?<=^\(ocolc\))(?:oc[mn]|on)?0*")


class Link(NamedTuple):
    numbers: tuple[str, ...]
    title: str
    is_down: bool
    """Whether it names a part, not a whole."""
    origin: str
    """`462` or `463` if it comes from that UNIMARC field, whose direction is a guess."""


class Unit(NamedTuple):
    """What is kept of a record while the rest of the file is read."""

    number: str
    agency: str
    other_numbers: tuple[str, ...]
    title: str
    depth: int | None
    """Of the level of description, if the record states one."""
    is_collection: bool
    links: tuple[Link, ...]
    stored: tuple[int, int]
    """The offset and length of its description in the temporary file."""


def stated_level(view: MarcView) -> str:
    return next((term for entry in view.each("351") for term in entry.terms("c")), "")


def unit(view: MarcView, stored: tuple[int, int]) -> Unit:
    others = [value for entry in view.each("035") for value in entry.values("a")]
    others += ["(DLC)" + value for entry in view.each("010") for value in entry.values("a")]
    titles = [heading_parts.title(entry) for entry in view.each("245")]
    entries = [e for e in view.select(("773", "774")) if not (e.is_880 and e.group)]
    return Unit(
        view.control("001"),
        view.control("003"),
        tuple(others),
        fold(titles[0].article + titles[0].main) if titles else "",
        levels.depth(stated_level(view)),
        view.leader[7] == "c",
        tuple(map(_link, entries)),
        stored,
    )


def _link(entry: Entry) -> Link:
    title = entry.phrase("t") or entry.phrase("sa")
    origin = next((tag for tag, code in levels.LINKED.items() if code == entry.first("7")), "")
    return Link(tuple(entry.values("w")), title, entry.tag == "774", origin)


def _key(number: str) -> str:
    return _OCLC_PADDING.sub("", "".join(ascii_digits(number).lower().split()))


def _bare(number: str) -> str:
    return _AGENCY.sub("", _key(number))


class Finder:
    """Finds a link's record, by its position in the file."""

    def __init__(self, units: list[Unit]) -> None:
        self._units = units
        self._exact: dict[str, int] = {}
        self._own: dict[str, int] = {}
        self._other: dict[str, int] = {}
        self._by_title: dict[str, int | None] = {}
        for at, each in enumerate(units):
            for number in (f"({each.agency}){each.number}", *each.other_numbers):
                self._exact.setdefault(_key(number), at)
                self._other.setdefault(_bare(number), at)
            self._own.setdefault(_bare(each.number), at)
            self._by_title[each.title] = None if each.title in self._by_title else at

    def find(self, link: Link, origin: int) -> int | None:
        """The position of the record that a link of unit `origin` means, or `None`.

        It goes by number, and one with no agency is first taken to be of the linking record's
        agency. A link that has no number goes by a title that only one unit has.
        """
        if not link.numbers:
            found = [self._by_title.get(fold(link.title))] if link.title else []
        else:
            agency = f"({self._units[origin].agency})"
            numbers = [_key(each) for each in link.numbers if _bare(each)]
            found = [self._exact.get(n if n[0] == "(" else _key(agency + n)) for n in numbers]
            found += [self._own.get(_bare(number)) for number in numbers]
            found += [self._other.get(number) for number in numbers]
        return next((at for at in found if at not in (None, origin)), None)
