"""MODS's relatedItem, as MARC 21's series statement and linking entries."""

from typing import TYPE_CHECKING

from crosswalks.formats.non_marc import mods_headings
from crosswalks.formats.non_marc.draft import Draft, attribute, children, content, kind
from crosswalks.record import Subfield

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_LINKS = {
    "host": ("773", "0 "),
    "constituent": ("774", "0 "),
    "otherversion": ("775", "0 "),
    "otherformat": ("776", "0 "),
    "preceding": ("780", "00"),
    "succeeding": ("785", "00"),
    "original": ("786", "0 "),
}
_PHRASES = {"references": "References:", "reviewof": "Review of:"}
_NUMBERS = {"issn": "x", "isbn": "z", "local": "w"}


def add(draft: Draft, item: "Element") -> None:
    which = kind(item)
    titles = [each for each in children(item, "titleinfo") if content(each)]
    titles.sort(key=lambda each: bool(kind(each)))
    title = str(mods_headings.title(draft, titles[0])) if titles else ""
    if which == "series" and title:
        numbers = [each for each in children(item, "identifier") if kind(each) == "issn"]
        issns = [("x", draft.text(each)) for each in numbers]
        draft.add("490", "0 ", ("a", title), *issns, ("v", ", ".join(_parts(draft, item))))
    elif which == "isreferencedby" and title:
        draft.add("510", "0 ", ("a", title))
    elif not which and not title and (urls := _urls(draft, item)):
        draft.add("856", "42", ("3", attribute(item, "displayLabel")), *[("u", u) for u in urls])
    else:
        tag, indicators = _LINKS.get(which, ("787", "0 "))
        phrase = attribute(item, "displayLabel") or attribute(item, "otherType")
        if (phrase := phrase or _PHRASES.get(which, "")) and indicators[1] == " ":
            indicators = "08"
        if not content(item):
            draft.text(item)  # It is only an address, which the link takes.
        draft.add(tag, indicators, ("i", phrase), *_description(draft, item, title))


def _description(draft: Draft, item: "Element", title: str) -> list[Subfield]:
    names = [str(mods_headings.name(draft, each)) for each in children(item, "name")[:1]]
    origins = children(item, "origininfo")
    extents = [
        text
        for each in children(item, "physicaldescription")
        for text in draft.texts(each, "extent")
    ]
    subfields = [
        *[("a", name) for name in names],
        ("t", title),
        ("b", ", ".join(text for origin in origins for text in draft.texts(origin, "edition"))),
        ("d", " ; ".join(filter(None, (_imprint(draft, origin) for origin in origins)))),
        *[("g", part) for part in _parts(draft, item)],
        ("h", " ; ".join(extents)),
        *[("n", note) for note in draft.texts(item, "note")],
    ]
    has_issn = False
    for identifier in children(item, "identifier"):
        code = _NUMBERS.get(kind(identifier), "o")
        if kind(identifier, "invalid") != "yes":
            subfields.append(("o" if code == "x" and has_issn else code, draft.text(identifier)))
            has_issn |= code == "x"
    for info in children(item, "recordinfo"):
        for number in children(info, "recordidentifier"):
            source = attribute(number, "source")
            subfields.append(("w", f"({source})" * bool(source) + draft.text(number)))
    return subfields + [("o", url) for url in _urls(draft, item)]


def _urls(draft: Draft, item: "Element") -> list[str]:
    urls = [url for place in children(item, "location") for url in draft.texts(place, "url")]
    return list(filter(None, [attribute(item, "href"), *urls]))


def _imprint(draft: Draft, origin: "Element") -> str:
    terms = [term for place in children(origin, "place") for term in children(place, "placeterm")]
    places = " ; ".join(draft.text(term) for term in terms if kind(term) != "code")
    publishers = " : ".join(filter(None, [places, *draft.texts(origin, "publisher")]))
    return ", ".join(filter(None, [publishers, *draft.texts(origin, "dateissued")]))


def _parts(draft: Draft, item: "Element") -> list[str]:
    """Where in the related item this one is: `volume 3, issue 2, 1999, pages 10-20`.

    Many records have the host's `part` beside the relatedItem, not in it.
    """
    parts = children(item, "part")
    if not parts and kind(item) == "host" and (mods := item.getparent()) is not None:
        parts = children(mods, "part")
    return [text for part in parts if (text := _part(draft, part))]


def _part(draft: Draft, part: "Element") -> str:
    pieces = []
    for detail in children(part, "detail"):
        if values := draft.texts(detail, "number", "title"):
            label = kind(detail) if values[0].isdigit() and kind(detail) != "part" else ""
            pieces.append(" ".join([*(draft.texts(detail, "caption") or [label]), *values]).strip())
    pieces += draft.texts(part, "date", "text")
    for extent in children(part, "extent"):
        span = "-".join(draft.texts(extent, "start", "end")) or " ".join(
            draft.texts(extent, "list")
        )
        if span:
            pieces.append(f"{attribute(extent, 'unit')} {span}".strip())
    return ", ".join(pieces)
