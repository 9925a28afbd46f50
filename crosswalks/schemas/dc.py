"""Simple Dublin Core."""

from collections.abc import Iterator

from crosswalks.record import Record
from crosswalks.schemas import facts, heading_parts
from crosswalks.schemas.marc_view import MarcView
from crosswalks.schemas.markup import XSI, leaf

_ELEMENTS = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
_OAI = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_SRW = "info:srw/schema/1/dc-schema"

_TYPES = {
    "a": "Text", "t": "Text", "c": "Text", "d": "Text", "e": "Image", "f": "Image",
    "g": "MovingImage", "i": "Sound", "j": "Sound", "k": "StillImage", "m": "Software",
    "o": "Collection", "p": "Collection", "r": "PhysicalObject",
}  # fmt: skip
_NOTES_ELSEWHERE = {
    "506": "rights", "540": "rights", "542": "rights", "522": "coverage", "530": "relation",
    "534": "source", "538": "format",
}  # fmt: skip
_AUTHORS = frozenset({"aut", "cre", "cmp", "art", "pht", "ctg", "dis"})
_URNS = {"isbn": "urn:isbn:", "issn": "urn:issn:", "lccn": "info:lccn/", "uri": ""}

Statement = tuple[str, str]


def write(record: Record) -> str:
    """The record in OAI's wrapper."""
    location = f"{_OAI} http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
    return _wrapped(record, "oai_dc", _OAI, location)


def write_srw(record: Record) -> str:
    """The same elements in SRU's wrapper."""
    location = f"{_SRW} http://www.loc.gov/standards/sru/recordSchemas/dc-schema.xsd"
    return _wrapped(record, "srw_dc", _SRW, location)


def _wrapped(record: Record, prefix: str, namespace: str, location: str) -> str:
    view = MarcView(record, "Dublin Core")
    statements = dict.fromkeys(_authority(view) if view.is_authority else _resource(view))
    content = "".join([leaf("dc:" + name, text) for name, text in statements])
    return (
        f'<{prefix}:dc xmlns:{prefix}="{namespace}" {_ELEMENTS} {XSI}'
        f' xsi:schemaLocation="{location}">{content}</{prefix}:dc>'
    )


def _authority(view: MarcView) -> Iterator[Statement]:
    for entry in view.entries:
        if entry.tag[0] in "15":
            yield "title" if entry.tag[0] == "1" else "relation", heading_parts.heading(entry)
        elif entry.tag in ("678", "680"):
            yield "description", entry.text()
    yield from _identifiers(view)
    yield "identifier", view.control("001")


def _resource(view: MarcView) -> Iterator[Statement]:
    for tag in ("245", "246", "130", "240"):
        yield from (("title", heading_parts.title_text(entry)) for entry in view.each(tag))
    yield from _names(view)
    yield from _subjects(view)
    yield from _notes(view)
    yield from _publication(view)
    yield "type", _TYPES.get(view.leader[6], "")
    yield "type", "Collection" if view.leader[7] in "cd" else ""
    yield from (("type", heading_parts.heading(entry)) for entry in view.each("655"))
    yield from (("format", entry.phrase()) for entry in view.each("300"))
    yield from (("format", entry.first("q")) for entry in view.each("856"))
    yield from _identifiers(view)
    yield from (("language", code) for code in view.languages())
    for entry in view.select(facts.SERIES | facts.LINKS):
        yield "source" if entry.tag == "786" else "relation", facts.related_title(entry)
    if view.is_holdings:
        yield "identifier", view.control("001")
        yield "relation", view.control("004")
        for entry in view.select(("852", "866", "867", "868")):
            yield "description", entry.text("abchijz")


def _names(view: MarcView) -> Iterator[Statement]:
    """The main entry and any other author are creators; every other name is a contributor."""
    for entry in view.select(heading_parts.NAMES):
        if entry.first("t") and entry.tag[0] == "7":
            yield "relation", heading_parts.heading(entry)
            continue
        creates = entry.tag[0] == "1" or not _AUTHORS.isdisjoint(heading_parts.role_codes(entry))
        yield "creator" if creates else "contributor", heading_parts.name(entry)


def _subjects(view: MarcView) -> Iterator[Statement]:
    for entry in view.select(heading_parts.SUBJECTS):
        if entry.tag == "653":
            yield from (("subject", term) for term in entry.terms("a"))
        else:
            yield "subject", heading_parts.heading(entry)
    for entry in view.select(("648", "651", "662", "752")):
        yield "coverage", "--".join(entry.terms("abcdfgh"))


def _notes(view: MarcView) -> Iterator[Statement]:
    """The summary is first, for clients that show one description."""
    notes = [entry for entry in view.entries if "500" <= entry.tag < "590"]
    for entry in sorted(notes, key=lambda entry: entry.tag != "520"):
        if not facts.is_private(entry):
            yield _NOTES_ELSEWHERE.get(entry.tag, "description"), facts.note_text(entry)
    yield from (("description", entry.phrase()) for entry in view.each("250"))


def _publication(view: MarcView) -> Iterator[Statement]:
    """The coded year is preferred: it is Gregorian, and has no brackets or copyright sign."""
    imprints = facts.imprints(view)
    for entry in imprints:
        yield from (("publisher", name) for name in facts.imprint_terms(entry, "b"))
    if any(years := view.years()):
        yield "date", "/".join(filter(None, years))
    else:
        yield from (("date", d) for entry in imprints for d in facts.imprint_terms(entry, "c"))


def _identifiers(view: MarcView) -> Iterator[Statement]:
    for kind, value, valid, _ in facts.identifiers(view):
        if valid and kind in _URNS:
            yield "identifier", _URNS[kind] + value.replace(" ", "")
        elif valid and kind != "local":
            yield "identifier", f"{kind}:{value}" if kind.isalpha() and ":" not in value else value
    for entry in view.each("856"):
        element = "relation" if entry.ind2 == "2" else "identifier"
        yield from ((element, address) for address in entry.values("u"))
