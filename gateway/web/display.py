"""What the page shows of a record. All of it is read after the withheld fields have gone."""

import logging
from typing import NamedTuple
from unicodedata import bidirectional

from adapters.catalog import Hit
from adapters.opac.publishing import Copy, availability
from adapters.service import Database
from crosswalks.errors import RecordError, TarjomanError
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC_FAMILY, Record
from crosswalks.render import prepare
from crosswalks.search.headings import shown
from crosswalks.search.index_fields import own_tag
from crosswalks.search.summary import summary_of

_HEADINGS = " ".join(map(str, range(100, 200)))
_TITLE_SOURCES = (
    ("245", "abfnp"),
    (_HEADINGS, "abcdjtvxyz"),  # an authority or a class
    ("852", "abchi"),  # holdings
)
_UNPRINTABLE = dict.fromkeys([*range(0x09), *range(0x0E, 0x20), *range(0x7F, 0xA0)])
_NON_SORT_MARKERS = str.maketrans("\x88\x89\x98\x9c", "⟦⟧⟦⟧")
_MOST_NUMBERS = 3

logger = logging.getLogger(__name__)


class Holder(NamedTuple):
    """A catalogue that has the record, and what it says of its copies."""

    target: str
    copies: list[Copy]

    @property
    def available(self) -> int:
        return sum(copy.available is True for copy in self.copies)

    @property
    def counted(self) -> int:
        """The copies that are known to be in or out."""
        return sum(copy.available is not None for copy in self.copies)

    @property
    def call_number(self) -> str:
        return next((copy.call_number for copy in self.copies if copy.call_number), "")


class Description(NamedTuple):
    """A hit in a list. The second title, if any, is in another script."""

    titles: list[str]
    holders: dict[str, Holder]
    name: str = ""
    edition: str = ""
    imprint: str = ""
    extent: str = ""
    series: str = ""
    type: str = ""
    carriers: frozenset[str] = frozenset()
    languages: tuple[str, ...] = ()
    numbers: tuple[tuple[str, str], ...] = ()
    """Each ISBN or ISSN, after that word."""
    error: TarjomanError | None = None

    @property
    def direction(self) -> str:
        return direction("".join([*self.titles, self.imprint]))


class Line(NamedTuple):
    """A field as a cataloguer reads it. Coded data has one part, with no code."""

    tag: str
    indicators: str
    parts: tuple[tuple[str, str], ...]

    @property
    def is_coded(self) -> bool:
        return len(self.parts) == 1 and not self.parts[0][0]

    @property
    def direction(self) -> str:
        return direction("".join(text for code, text in self.parts if code.isalpha()))


def describe(database: Database, hit: Hit) -> Description:
    """A record that is missing or cannot be converted has an `error`."""
    holders = {source.target: Holder(source.target, []) for source in hit.sources}
    if isinstance(hit.content, TarjomanError):
        return Description([], holders, error=hit.content)
    try:
        return _described(database, hit, hit.content, holders)
    except Exception:  # a fault of ours, which must cost only this record
        logger.exception("cannot describe the record %r", hit.sources)
        return Description([""], holders, error=RecordError("the record cannot be described"))


def _described(
    database: Database, hit: Hit, content: Record, holders: dict[str, Holder]
) -> Description:
    for copy in availability(database, hit):
        if copy != Copy(copy.target) and copy.target in holders:
            holders[copy.target].copies.append(copy)
    options = options_of(database, hit)
    source = prepare(content, None, options)
    try:
        record = prepare(content, MARC21, options)
    except TarjomanError as error:
        return Description([source.identifier], holders, error=error)
    titles = next(filter(None, (_texts(record, *each) for each in _TITLE_SOURCES)), [])
    summary = summary_of(source)
    if summary.kind != "bibliographic":
        return Description(titles[:2] or [""], holders, type=summary.type)
    carriers = summary.edition.carriers
    numbers = [("ISBN", text) for text in _texts(record, "020", "a")]
    numbers += [("ISSN", text) for text in _texts(record, "022", "a")]
    return Description(
        titles[:2] or [""],
        holders,
        name=shown(_first(record, "100 110 111", "abcdq") or _first(record, "245", "c")),
        edition=_first(record, "250", "ab"),
        imprint=_first(record, "260 264", "abc") or _first(record, "773", "tg"),
        extent=_first(record, "300", "abcef"),
        series=_first(record, "440 490", "anpv"),
        type=summary.type,
        carriers=frozenset() if "print" in carriers else carriers,
        languages=summary.languages[:_MOST_NUMBERS],
        numbers=tuple(dict.fromkeys(numbers))[:_MOST_NUMBERS],
    )


def options_of(database: Database, hit: Hit) -> Options:
    return database.options(hit.sources[0].target if hit.sources else "")


def lines(record: Record) -> list[Line]:
    """Return a record's leader and fields for the tagged display."""
    found = [Line("LDR", "", (("", _show_blanks(record.leader)),))]
    for field in record.fields:
        if field.is_control:
            found.append(Line(field.tag, "", (("", _show_blanks(field.text)),)))
            continue
        coded = record.flavour in UNIMARC_FAMILY and field.tag.startswith("1")
        parts = tuple(
            (code, _show_blanks(text) if coded else text.translate(_NON_SORT_MARKERS))
            for code, text in field.subfields
        )
        found.append(Line(field.tag, _show_blanks(field.indicators), parts))
    return found


def printable(value: object) -> object:
    """Return text without non-sort markers and other controls, which a browser draws as boxes."""
    return value.translate(_UNPRINTABLE) if type(value) is str else value


def direction(text: str, default: str = "ltr") -> str:
    """Return "rtl" or "ltr" by the first letter of the text, or the default if it has none."""
    for each in text:
        if each.isalpha():
            return "rtl" if bidirectional(each) in ("R", "AL") else "ltr"
    return default


def _texts(record: Record, tags: str, codes: str) -> list[str]:
    wanted = tags.split()
    texts = [" ".join(field.values(codes)) for field in record.fields if own_tag(field) in wanted]
    return [text.rstrip(" /:;,،؛=") for text in texts if text]


def _first(record: Record, tags: str, codes: str) -> str:
    return next(iter(_texts(record, tags, codes)), "")


def _show_blanks(text: str) -> str:
    return text.replace(" ", "#")
