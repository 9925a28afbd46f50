"""What the page shows of a record."""

from typing import NamedTuple
from unicodedata import bidirectional

from crosswalks.errors import TarjomanError
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC_FAMILY, Record
from crosswalks.render import prepare
from crosswalks.search.index_fields import own_tag

FLAVOUR_NAMES = {"marc21": "MARC 21", "unimarc": "UNIMARC", "iranmarc": "Iran MARC"}

_MAIN_ENTRIES = frozenset({"100", "110", "111", "130"})
_HEADINGS = frozenset(map(str, range(100, 200)))
_TITLE_SOURCES = (
    (frozenset({"245"}), "abfnp"),
    (_HEADINGS, "abcdjtvxyz"),  # an authority or a class
    (frozenset({"852"}), "abchi"),  # holdings
)
_UNPRINTABLE = dict.fromkeys([*range(0x09), *range(0x0E, 0x20), *range(0x7F, 0xA0)])
_NON_SORT_MARKERS = str.maketrans("\x88\x89\x98\x9c", "⟦⟧⟦⟧")


class Summary(NamedTuple):
    """A line of the results. The second title, if any, is in another script."""

    titles: list[str]
    name: str = ""
    imprint: str = ""
    error: str = ""

    @property
    def direction(self) -> str:
        return _direction("".join(self.titles))


class Line(NamedTuple):
    """A field as a cataloguer reads it. Coded data has one part, with no code."""

    tag: str
    indicators: str
    parts: list[tuple[str, str]]

    @property
    def direction(self) -> str:
        return _direction("".join(text for code, text in self.parts if code.isalpha()))


def summary(content: Record | TarjomanError, options: Options) -> Summary:
    """Return the line for a hit. A record that is missing or cannot be converted has an `error`."""
    if isinstance(content, TarjomanError):
        return Summary([], error=str(content))
    try:
        record = prepare(content, MARC21, options)
    except TarjomanError as error:
        return Summary([content.identifier or "[No title]"], error=str(error))
    titles = next(filter(None, (_texts(record, *each) for each in _TITLE_SOURCES)), ["[No title]"])
    names = _texts(record, _MAIN_ENTRIES, "abcdqt") if record.get("245") else []
    imprints = _texts(record, frozenset({"260", "264"}), "abc")
    return Summary(titles[:2], names[0] if names else "", imprints[0] if imprints else "")


def lines(record: Record) -> list[Line]:
    """Return a record's leader and fields for the tagged display."""
    found = [Line("LDR", "", [("", _show_blanks(record.leader))])]
    for field in record.fields:
        if field.is_control:
            found.append(Line(field.tag, "", [("", _show_blanks(field.text))]))
            continue
        coded = record.flavour in UNIMARC_FAMILY and field.tag.startswith("1")
        parts = [
            (code, _show_blanks(text) if coded else text.translate(_NON_SORT_MARKERS))
            for code, text in field.subfields
        ]
        found.append(Line(field.tag, _show_blanks(field.indicators), parts))
    return found


def printable(value: object) -> object:
    """Return text without non-sort markers and other controls, which a browser draws as boxes."""
    return value.translate(_UNPRINTABLE) if type(value) is str else value


def _direction(text: str) -> str:
    """Return "rtl" or "ltr", by the first letter of the text."""
    classes = (bidirectional(each) for each in text if each.isalpha())
    return "rtl" if next(classes, "L") in ("R", "AL") else "ltr"


def _texts(record: Record, tags: frozenset[str], codes: str) -> list[str]:
    texts = [" ".join(field.values(codes)) for field in record.fields if own_tag(field) in tags]
    return [text.rstrip(" /:;,،=") for text in texts if text]


def _show_blanks(text: str) -> str:
    return text.replace(" ", "#")
