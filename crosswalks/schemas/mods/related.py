"""Series, linked resources, and the works that a resource contains."""

from crosswalks.schemas import descriptors, facts, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves
from crosswalks.schemas.mods import access, locations

_LINK_TYPES = {
    "760": "series", "762": "constituent", "765": "otherVersion", "767": "otherVersion",
    "770": "constituent", "772": "host", "773": "host", "774": "constituent",
    "775": "otherVersion", "776": "otherFormat", "780": "preceding", "785": "succeeding",
    "786": "original",
}  # fmt: skip
_LINK_IDENTIFIERS = {"x": ' type="issn"', "z": ' type="isbn"', "w": ' type="local"', "o": ""}
_ADDED_ENTRIES = frozenset({"700", "710", "711", "730", "740"})


def related_items(view: MarcView) -> str:
    written = [_series(entry) for entry in view.select(facts.SERIES)]
    written += [_link(entry) for entry in view.select(facts.LINKS)]
    written += [_work(entry) for entry in view.select(_ADDED_ENTRIES)]
    written += [_original(entry) for entry in view.each("534")]
    written += [_citation(entry) for entry in view.each("510")]
    related = [entry for entry in view.each("856") if entry.ind2 == locations.RELATED]
    written += [branch("relatedItem", locations.online(entry)) for entry in related]
    return "".join(dict.fromkeys(written))


def holdings_host(view: MarcView) -> str:
    """The bibliographic record that holdings belong to."""
    number = leaf("identifier", view.control("004"), ' type="local"')
    return branch("relatedItem", number, ' type="host"')


def _item(entry: Entry, kind: str, content: str) -> str:
    """A related item cannot have an `altRepGroup`, so its title carries it."""
    label = attribute("displayLabel", entry.phrase("i").rstrip(":"))
    return branch("relatedItem", content, attribute("type", kind) + label)


def _series(entry: Entry) -> str:
    if entry.tag == "490":
        title, author = leaf("title", entry.phrase("a")), ""
    elif heading_parts.is_name(entry):
        title, author = (
            descriptors.title_parts(heading_parts.name_and_title(entry)[1]),
            _author(entry),
        )
    else:
        title, author = descriptors.title_parts(entry), ""
    title += leaves("partNumber", entry.terms("v"))
    content = branch("titleInfo", title, access.script_attributes(entry)) + author
    return _item(entry, "series", content + leaves("identifier", entry.terms("x"), ' type="issn"'))


def _author(entry: Entry) -> str:
    return access.name(entry._replace(group=""))


def _work(entry: Entry) -> str:
    analytic = access.is_analytic(entry)
    if heading_parts.is_name(entry) and entry.first("t"):
        title, author = (
            descriptors.title_parts(heading_parts.name_and_title(entry)[1]),
            _author(entry),
        )
    elif analytic and not heading_parts.is_name(entry):
        title, author = descriptors.title_parts(entry), ""
    else:
        return ""
    content = branch("titleInfo", title, access.script_attributes(entry)) + author
    return _item(entry, "constituent" if analytic else "", content)


def _original(entry: Entry) -> str:
    """What a reproduction reproduces. The whole of 534 is also a note."""
    origin = leaves("publisher", entry.terms("c")) + leaves("edition", entry.terms("b"))
    content = (
        branch("titleInfo", leaf("title", entry.phrase("t")))
        + branch("name", leaf("namePart", entry.phrase("a")))
        + branch("originInfo", origin)
        + "".join([leaves("identifier", entry.terms(c), _LINK_IDENTIFIERS[c]) for c in "xz"])
    )
    return _item(entry, "original", content)


def _citation(entry: Entry) -> str:
    """A bibliography or index that cites the resource. The whole of 510 is also a note."""
    title = branch("titleInfo", leaf("title", entry.phrase("a")))
    return _item(entry, "isReferencedBy", title + branch("part", leaves("text", entry.terms("c"))))


def _link(entry: Entry) -> str:
    origin = leaves("publisher", entry.terms("d")) + leaves("edition", entry.terms("b"))
    content = (
        branch("titleInfo", leaf("title", entry.phrase("t")), access.script_attributes(entry))
        + branch("titleInfo", leaf("title", entry.phrase("s")), ' type="uniform"')
        + branch("titleInfo", leaf("title", entry.phrase("p")), ' type="abbreviated"')
        + branch("name", leaf("namePart", entry.phrase("a")))
        + branch("originInfo", origin)
        + branch("physicalDescription", leaves("extent", entry.terms("h")))
        + leaves("note", entry.values("n"))
        + "".join([leaves("identifier", entry.terms(c), a) for c, a in _LINK_IDENTIFIERS.items()])
        + branch("part", leaves("text", entry.terms("g")))
    )
    return _item(entry, _LINK_TYPES.get(entry.tag, ""), content)
