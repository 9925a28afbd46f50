"""Titles, names and subjects."""

from crosswalks.codes import roles
from crosswalks.schemas import descriptors, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves

_TITLE_TYPES = {
    "245": "", "246": "alternative", "130": "uniform", "240": "uniform", "242": "translated",
    "243": "uniform", "210": "abbreviated", "222": "alternative", "247": "alternative",
    "730": "uniform", "740": "alternative",
}  # fmt: skip
_VARIANT_LABELS = {
    "1": "Parallel title", "2": "Distinctive title", "3": "Other title", "4": "Cover title",
    "5": "Added title page title", "6": "Caption title", "7": "Running title", "8": "Spine title",
}  # fmt: skip
_TITLE_LABELS = {"222": "Key title", "247": "Former title"}
_KEYWORD_ELEMENTS = {"4": "temporal", "5": "geographic", "6": "genre"}
_KEYWORD_NAMES = {"1": "personal", "2": "corporate", "3": "conference"}
_PLACE_LEVELS = {
    "a": "country", "b": "state", "c": "county", "d": "city", "f": "citySection", "g": "area",
    "h": "extraTerrestrialArea",
}  # fmt: skip
_CODED_SUBJECTS = frozenset({"043", "255", "662", "752"})
_PRIMARY = ' usage="primary"'
_NAME_AND_TITLE = ' nameTitleGroup="1"'


def script_attributes(entry: Entry) -> str:
    """The attributes that tie an element to the same one in another script."""
    if not (entry.group or entry.script):
        return ""
    return attribute("altRepGroup", entry.group) + attribute("script", entry.script)


def titles(view: MarcView) -> str:
    entries = [entry for entry in view.select(_TITLE_TYPES) if not is_analytic(entry)]
    entries.sort(key=lambda entry: entry.tag != "245")
    has_author = bool(view.select(("100", "110", "111")))
    return "".join([_title(entry, has_author) for entry in entries])


def is_analytic(entry: Entry) -> bool:
    """Whether an added entry names a work that the resource contains."""
    return entry.tag[0] == "7" and entry.ind2 == "2"


def _title(entry: Entry, has_author: bool) -> str:
    kind, label = _TITLE_TYPES[entry.tag], _TITLE_LABELS.get(entry.tag, "")
    if entry.tag == "246":
        kind = "translated" if entry.ind2 == "1" else kind
        label = entry.phrase("i").rstrip(":") or _VARIANT_LABELS.get(entry.ind2, "")
    attributes = (
        attribute("type", kind) + attribute("displayLabel", label) + script_attributes(entry)
    )
    if entry.tag == "242":
        attributes += attribute("lang", entry.first("y"))
    elif entry.tag == "240" and has_author and not entry.is_880:
        attributes += _NAME_AND_TITLE
    return branch("titleInfo", descriptors.title_parts(entry), attributes)


def names(view: MarcView) -> str:
    """A name that is followed by a title belongs to a related item instead."""
    written: list[str] = []
    for entry in sorted(view.select(heading_parts.NAMES), key=lambda entry: entry.tag[0]):
        if entry.tag[0] == "1" and not entry.is_880 and not written:
            written.append(name(entry, _PRIMARY + (_NAME_AND_TITLE if view.each("240") else "")))
        elif entry.tag[0] == "1" or not entry.first("t"):
            written.append(name(entry))
    return "".join(written)


def name(entry: Entry, attributes: str = "") -> str:
    if not (parts := descriptors.name_parts(entry)):
        return ""
    kind = attribute("type", heading_parts.name_kind(entry))
    address = attribute("valueURI", descriptors.link(entry))
    numbers = [value for value in entry.values("0") if "://" not in value]
    parts += leaves("affiliation", entry.terms("u")) + _roles(entry)
    parts += leaves("nameIdentifier", numbers)
    return branch("name", parts, kind + attributes + address + script_attributes(entry))


def _roles(entry: Entry) -> str:
    """Each role as a term and a code, and any word for it that is not the list's own."""
    codes = heading_parts.role_codes(entry)
    terms = [roles.term(code) for code in codes]
    written = [
        leaf("roleTerm", term, ' type="text" authority="marcrelator"')
        + leaf("roleTerm", code, ' type="code" authority="marcrelator"')
        for code, term in zip(codes, terms, strict=True)
    ]
    for word in heading_parts.role_words(entry):
        if word.lower() not in terms:
            own = leaf("roleTerm", word, ' type="text"')
            if (code := roles.resolve(word)) and code in codes:
                written[codes.index(code)] += own
            else:
                written.append(own)
    return "".join([branch("role", role) for role in written])


def subjects(view: MarcView) -> str:
    written = []
    for entry in view.select(heading_parts.SUBJECTS):
        if entry.tag == "653":
            written += [
                branch("subject", _keyword(entry, t), script_attributes(entry))
                for t in entry.terms("a")
            ]
        else:
            written.append(_subject(entry))
    written += [_place(entry) for entry in view.select(_CODED_SUBJECTS)]
    return "".join(dict.fromkeys(written))


def _subject(entry: Entry) -> str:
    attributes = attribute("authority", heading_parts.thesaurus(entry))
    attributes += attribute("valueURI", descriptors.link(entry)) + script_attributes(entry)
    return branch("subject", descriptors.terms(entry), attributes)


def _keyword(entry: Entry, term: str) -> str:
    if kind := _KEYWORD_NAMES.get(entry.ind2):
        return branch("name", leaf("namePart", term), attribute("type", kind))
    return leaf(_KEYWORD_ELEMENTS.get(entry.ind2, "topic"), term)


def _place(entry: Entry) -> str:
    if entry.tag == "043":
        content = leaves("geographicCode", entry.values("a"), ' authority="marcgac"')
        content += leaves("geographicCode", entry.values("c"), ' authority="iso3166"')
    elif entry.tag == "255":
        content = branch(
            "cartographics",
            leaf("scale", entry.phrase("a"))
            + leaf("projection", entry.phrase("b"))
            + leaves("coordinates", entry.terms("c")),
        )
    else:
        levels = [leaves(level, entry.terms(code)) for code, level in _PLACE_LEVELS.items()]
        content = branch("hierarchicalGeographic", "".join(levels))
    return branch("subject", content, script_attributes(entry))


def authority_heading(view: MarcView) -> str:
    """An authority record describes no resource, so its heading stands as title and subject."""
    if (entry := view.heading) is None:
        return ""
    return (
        branch("titleInfo", leaf("title", heading_parts.heading(entry)))
        + (name(entry) if heading_parts.is_name(entry) else "")
        + leaf("genre", "authority record")
        + branch("subject", descriptors.terms(entry))
    )
