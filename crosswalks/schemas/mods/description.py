"""Type, genre, language, physical description, notes, class numbers and identifiers."""

from crosswalks.codes import languages as language_codes
from crosswalks.schemas import descriptors, facts, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves, uri
from crosswalks.schemas.mods import codes
from crosswalks.schemas.mods.access import script_attributes

_LANGUAGE_PARTS = {
    "b": "summary", "e": "libretto", "f": "table of contents", "g": "accompanying material",
    "h": "translation", "j": "subtitle or caption",
}  # fmt: skip
_CARRIER_TYPES = {"337": ' type="media"', "338": ' type="carrier"'}

_NOTE_ELEMENTS = {
    "505": "tableOfContents", "506": "accessCondition", "520": "abstract",
    "521": "targetAudience", "540": "accessCondition",
}  # fmt: skip
_NOTE_TYPES = {
    "351": "arrangement", "362": "date/sequential designation", "502": "thesis",
    "504": "bibliography", "506": "restriction on access", "508": "creation/production credits",
    "510": "citation/reference", "511": "performers", "515": "numbering", "518": "venue",
    "524": "preferred citation", "530": "additional physical form", "533": "reproduction",
    "534": "original version", "535": "original location", "536": "funding",
    "538": "system details", "540": "use and reproduction", "541": "acquisition",
    "545": "biographical/historical", "546": "language", "561": "ownership",
    "562": "version identification", "581": "publications", "583": "action", "585": "exhibitions",
}  # fmt: skip


def resource_type(view: MarcView) -> str:
    attributes = ' collection="yes"' if view.leader[7] == "c" else ""
    attributes += ' manuscript="yes"' if view.leader[6] in "dfpt" else ""
    return leaf("typeOfResource", codes.RESOURCE_TYPES.get(view.leader[6], ""), attributes)


def genres(view: MarcView) -> str:
    written = []
    for entry in view.each("655"):
        attributes = attribute("authority", heading_parts.thesaurus(entry)) + script_attributes(
            entry
        )
        written.append(leaf("genre", heading_parts.heading(entry), attributes))
    written.append(leaves("genre", codes.genres(view), ' authority="marcgt"'))
    for entry in view.each("336"):
        written.append(leaves("genre", entry.terms("a"), attribute("authority", entry.first("2"))))
    return "".join(dict.fromkeys(written))


def languages(view: MarcView) -> str:
    written = descriptors.language(view.languages())
    for entry in view.each("041"):
        for code, value in entry.subfields:
            if part := _LANGUAGE_PARTS.get(code):
                found = list(language_codes.split(value))
                written += descriptors.language(found, attributes=attribute("objectPart", part))
    return written


def physical(view: MarcView) -> str:
    content = leaf("form", codes.form(view), ' authority="marcform"')
    categories, designations = codes.carriers(view)
    content += leaves("form", categories, ' authority="marccategory"')
    content += leaves("form", designations, ' authority="marcsmd"')
    for entry in view.each("245"):
        medium = entry.phrase("h").strip("[] ") if not entry.is_880 else ""
        content += leaf("form", medium, ' authority="gmd"')
    for entry in view.select(_CARRIER_TYPES):
        attributes = _CARRIER_TYPES[entry.tag] + attribute("authority", entry.first("2"))
        content += leaves("form", entry.terms("a"), attributes)
    content += leaves("internetMediaType", [entry.first("q") for entry in view.each("856")])
    for entry in view.each("300"):
        content += leaf("extent", entry.phrase("3abcefg"), attribute("script", entry.script))
    content += leaves("note", [facts.note_text(entry) for entry in view.each("340")])
    return branch("physicalDescription", content)


def notes(view: MarcView) -> str:
    """Notes in the record's order, then the statement of responsibility."""
    written = [
        _note(entry)
        for entry in view.entries
        if ("500" <= entry.tag < "590" or entry.tag in _NOTE_TYPES) and not facts.is_private(entry)
    ]
    for entry in view.each("245"):
        attributes = ' type="statement of responsibility"' + attribute("script", entry.script)
        attributes += attribute("altRepGroup", entry.group and entry.group + "c")
        written.append(leaf("note", entry.phrase("c"), attributes))
    written.append(leaf("targetAudience", codes.audience(view), ' authority="marctarget"'))
    return "".join(written)


def _note(entry: Entry) -> str:
    element = _NOTE_ELEMENTS.get(entry.tag, "note")
    attributes = attribute("type", _NOTE_TYPES.get(entry.tag, "")) + script_attributes(entry)
    if (address := entry.first("u")) and element != "targetAudience":
        attributes += attribute("xlink:href", uri(address))
        entry = entry._replace(subfields=[each for each in entry.subfields if each[0] != "u"])
    return leaf(element, facts.note_text(entry) or address, attributes)


def classifications(view: MarcView) -> str:
    written = []
    for scheme, number, edition in facts.class_numbers(view):
        attributes = attribute("authority", scheme) + attribute("edition", edition)
        written.append(leaf("classification", number, attributes))
    return "".join(written)


def identifiers(view: MarcView) -> str:
    written = []
    for kind, value, valid, qualifier in facts.identifiers(view):
        attributes = attribute("type", kind) + attribute("displayLabel", qualifier)
        written.append(leaf("identifier", value, attributes + ("" if valid else ' invalid="yes"')))
    return "".join(written)
