"""Where a resource is held, and where it is online."""

from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves, uri

RELATED = "2"
"""The second indicator of an 856 that links to another resource, such as a cover or a review."""

_UNIT_TYPES = {"866": "1", "867": "2", "868": "3"}


def locations(view: MarcView) -> str:
    """The `location` elements. Holdings (866-868) go inside the 852's if there is only one."""
    held = "".join(
        [
            leaf(
                "enumerationAndChronology",
                e.text("az").rstrip(","),
                attribute("unitType", _UNIT_TYPES[e.tag]),
            )
            for e in view.select(_UNIT_TYPES)
        ]
    )
    shelves = view.each("852")
    if len(shelves) == 1:
        written = [_shelf(shelves[0], held)]
    else:
        written = [_shelf(entry, "") for entry in shelves] + [branch("location", _copy(held))]
    for entry in view.each("850"):
        written += [branch("location", leaf("physicalLocation", a)) for a in entry.values("a")]
    return "".join(written + [online(e) for e in view.each("856") if e.ind2 != RELATED])


def _shelf(entry: Entry, held: str) -> str:
    copy = (
        leaves("subLocation", entry.terms("bc"))
        + leaves("note", entry.values("z"))
        + held
        + leaf("itemIdentifier", entry.first("p"))
    )
    place = leaf("physicalLocation", entry.phrase("ae")) + leaf(
        "shelfLocator", entry.text("hijklm").rstrip(",")
    )
    return branch("location", place + _copy(copy))


def _copy(content: str) -> str:
    return branch("holdingSimple", branch("copyInformation", content))


def online(entry: Entry) -> str:
    """The `location` of an 856."""
    attributes = attribute("displayLabel", entry.phrase("y3")) + attribute("note", entry.text("z"))
    if entry.ind2 == "0":
        attributes += ' usage="primary display"'
    return branch(
        "location", leaves("url", [uri(address) for address in entry.values("u")], attributes)
    )
