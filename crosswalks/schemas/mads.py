"""MADS 2.1, for authority records."""

from crosswalks.codes import languages
from crosswalks.errors import NotConvertible
from crosswalks.record import Record
from crosswalks.schemas import descriptors, facts, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import XLINK, XSI, attribute, branch, leaf, leaves, uri

NAMESPACE = "http://www.loc.gov/mads/v2"

_START = (
    f'<mads xmlns="{NAMESPACE}" {XLINK} {XSI} version="2.1"'
    f' xsi:schemaLocation="{NAMESPACE} http://www.loc.gov/standards/mads/mads-2-1.xsd">'
)
_THESAURI = {
    "a": "lcsh", "b": "lcshac", "c": "mesh", "d": "nal", "k": "csh", "r": "aat", "s": "sears",
    "v": "rvm",
}  # fmt: skip
_SUBDIVIDED = {" ": "none", "d": "direct", "i": "indirect", "n": "not applicable"}
_RELATIONS = {"a": "earlier", "b": "later", "g": "broader", "h": "narrower", "t": "parentOrg"}
_NOTE_TYPES = {
    "260": "see", "360": "see also", "663": "see also", "664": "see", "665": "history",
    "666": "explanatory", "667": "nonpublic", "670": "source", "672": "related title",
    "675": "notFound", "677": "definition", "678": "biographical/historical", "680": "general",
    "681": "subject example", "682": "deleted heading information", "688": "application history",
}  # fmt: skip


def write(record: Record) -> str:
    """One `mads` element. Raises NotConvertible for a record that is not an authority."""
    view = MarcView(record, "MADS")
    if not view.is_authority:
        raise NotConvertible("MADS holds authority records, and this is not one; ask for MODS")
    content = (
        _authority(view)
        + "".join([_related(entry) for entry in view.entries if _is_related(entry)])
        + "".join([_variant(entry) for entry in view.entries if _is_variant(entry, view)])
        + _entity(view)
        + _activities(view)
        + _notes(view)
        + _numbers(view)
        + descriptors.record_info(view, "MADS 2.1")
    )
    return f"{_START}{content}</mads>"


def _authority(view: MarcView) -> str:
    """MADS demands a heading, so a record that has lost its own gets an empty one."""
    entry = view.heading
    if entry is None:
        return "<authority><topic/></authority>"
    listed = view.first("040", "f") or _THESAURI.get(view.fixed[11], "")
    if listed == "lcsh" and view.fixed[14] == "a":
        listed = "naf"
    terms = descriptors.terms(entry, attribute("authority", listed)) or "<topic/>"
    subdivided = _SUBDIVIDED.get(view.fixed[6], "") if view.control("008") else ""
    attributes = attribute("geographicSubdivision", subdivided) + attribute("script", entry.script)
    return branch("authority", terms, attributes)


def _is_related(entry: Entry) -> bool:
    return entry.tag[0] in "57" and entry.tag[1:] < "86"


def _is_variant(entry: Entry, view: MarcView) -> bool:
    return "400" <= entry.tag < "486" or (entry.tag[0] == "1" and entry is not view.heading)


def _relationship(entry: Entry) -> str:
    words = entry.phrase("i").rstrip(":")
    return attribute("otherType", words or entry.first("4"))


def _related(entry: Entry) -> str:
    kind = "equivalent" if entry.tag[0] == "7" else _RELATIONS.get(entry.first("w")[:1], "other")
    attributes = attribute("type", kind) + (_relationship(entry) if kind == "other" else "")
    attributes += attribute("xlink:href", descriptors.link(entry)) + attribute(
        "script", entry.script
    )
    listed = heading_parts.thesaurus(entry) if entry.tag[0] == "7" else ""
    return branch("related", descriptors.terms(entry, attribute("authority", listed)), attributes)


def _variant(entry: Entry) -> str:
    kind = ' type="acronym"' if entry.first("w")[:1] == "d" else ' type="other"'
    attributes = kind + _relationship(entry) + attribute("script", entry.script)
    return branch("variant", descriptors.terms(entry), attributes)


def _entity(view: MarcView) -> str:
    """The dates and places of a person, a body, a family or a work."""

    def fact(element: str, tag: str, codes: str) -> str:
        found = [term for entry in view.each(tag) for term in entry.terms(codes)]
        return leaf(element, found[0] if found else "")

    entry = view.heading
    if entry is None:
        return ""
    if entry.tag == "130" or entry.first("t"):
        dates = fact("creationStartDate", "046", "k") + fact("creationEndDate", "046", "l")
        return branch("workInfo", dates + fact("originPlace", "370", "g"))
    kind = heading_parts.name_kind(entry)
    if kind == "personal":
        dates = fact("birthDate", "046", "f") + fact("deathDate", "046", "g")
        places = fact("birthPlace", "370", "a") + fact("deathPlace", "370", "b")
        others = fact("gender", "375", "a") + fact("nationality", "370", "c")
        return branch("personInfo", dates + places + others + fact("descriptor", "368", "cd"))
    dates = fact("startDate", "046", "qs") + fact("endDate", "046", "rt")
    if kind == "family":
        return branch("familyInfo", dates + fact("hereditaryTitle", "376", "c"))
    return branch("organizationInfo", dates + fact("descriptor", "368", "a")) if kind else ""


def _activities(view: MarcView) -> str:
    written = []
    for entry in view.entries:
        if entry.tag == "370":
            written += [branch("locale", leaf("place", place)) for place in entry.terms("ef")]
        elif entry.tag == "371":
            written.append(branch("affiliation", _address(entry)))
        elif entry.tag == "372":
            written.append(leaves("fieldOfActivity", entry.terms("a")))
        elif entry.tag == "373":
            written += [branch("affiliation", leaf("organization", a)) for a in entry.terms("a")]
        elif entry.tag == "374":
            written += [branch("fieldOfEndeavor", leaf("profession", a)) for a in entry.terms("a")]
        elif entry.tag == "377":
            codes = [code for value in entry.values("a") for code in languages.split(value)]
            written.append(descriptors.language(codes))
    return "".join(written)


def _address(entry: Entry) -> str:
    parts = zip(("street", "city", "state", "country", "postcode"), "abcde", strict=True)
    address = "".join([leaves(element, entry.terms(code)) for element, code in parts])
    return branch("address", address) + leaves("email", entry.values("m"))


def _notes(view: MarcView) -> str:
    written = [
        leaf("note", entry.text(), attribute("type", _NOTE_TYPES[entry.tag]))
        for entry in view.select(_NOTE_TYPES)
    ]
    addresses = [uri(address) for entry in view.each("856") for address in entry.values("u")]
    return "".join(written) + leaves("url", addresses)


def _numbers(view: MarcView) -> str:
    written = [
        leaf("identifier", value, attribute("type", kind) + ("" if valid else ' invalid="yes"'))
        for kind, value, valid, _ in facts.identifiers(view)
    ]
    numbers = [(scheme, number) for scheme, number, _ in facts.class_numbers(view)]
    for entry in view.select(("053", "065", "083")):
        scheme = {"053": "lcc", "083": "ddc"}.get(entry.tag) or entry.first("2")
        numbers.append((scheme, "-".join(entry.values("ab"))))
    written += [leaf("classification", n, attribute("authority", scheme)) for scheme, n in numbers]
    return "".join(written)
