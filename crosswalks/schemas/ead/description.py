"""One unit of description: the elements of ISAD(G), in EAD's names."""

import re

from crosswalks.codes import languages, levels
from crosswalks.schemas import descriptors, facts, heading_parts
from crosswalks.schemas.ead.links import Link, stated_level
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.schemas.markup import attribute, branch, leaf, leaves, uri

_NOTES = {
    "351": "arrangement", "340": "phystech", "504": "bibliography", "506": "accessrestrict",
    "510": "bibliography", "520": "scopecontent", "505": "scopecontent", "524": "prefercite",
    "530": "altformavail", "533": "altformavail", "535": "originalsloc", "538": "phystech",
    "540": "userestrict", "541": "acqinfo", "544": "relatedmaterial", "545": "bioghist",
    "555": "otherfindaid", "561": "custodhist", "581": "bibliography", "583": "appraisal",
    "584": "accruals",
}  # fmt: skip
_NAME_ELEMENTS = {
    "personal": "persname", "family": "famname", "corporate": "corpname", "conference": "corpname",
}  # fmt: skip
_TERM_ELEMENTS = {
    "630": "title", "730": "title", "740": "title", "130": "title", "240": "title",
    "651": "geogname", "655": "genreform", "656": "occupation", "657": "function",
}  # fmt: skip
_ACCESS_POINTS = (heading_parts.SUBJECTS | heading_parts.NAMES | set(_TERM_ELEMENTS)) - {
    "100",
    "110",
    "111",
}
_LEADER_LEVELS = {"c": "collection", "d": "file", "s": "series"}
_PROCESSING = re.compile(r"\b(?:process|describ|catalog|arrang|encod)", re.IGNORECASE)
_NOT_IN_TOKEN = re.compile(r"[^A-Za-z0-9\u0621-\u063a\u0641-\u064a\u0671-\u06b7\u06c0-\u06ce.-]+")


def describe(view: MarcView) -> tuple[str, str, str]:
    """The `eadheader`, the attributes that give the level, and the content of the unit."""
    did = _identity(view) + _dates(view) + _creators(view) + _physical(view)
    did += _languages(view) + _locations(view)
    body = branch("did", did or "<unittitle/>") + _notes(view) + _access_points(view)
    return _header(view), _level(view), body


def container(title: str) -> tuple[str, str, str]:
    """As `describe`, for a made-up top unit that holds records which share no whole."""
    header = f"<eadheader><eadid/>{_file_description(title)}</eadheader>"
    return header, ' level="collection"', branch("did", leaf("unittitle", title))


def cited(link: Link) -> str:
    """The title and numbers of the record that a link names."""
    return leaf("unittitle", link.title) + leaves("unitid", list(link.numbers), ' type="record"')


def _file_description(title: str) -> str:
    return branch("filedesc", branch("titlestmt", leaf("titleproper", title) or "<titleproper/>"))


def _header(view: MarcView) -> str:
    titles = view.each("245") or view.select(("130", "240"))
    changed = descriptors.changed(view)
    day = changed.date().isoformat() if changed and changed.year < 3000 else ""
    spoken = languages.normalise(view.first("040", "b"))
    rules = [rule for entry in view.each("040") for rule in entry.values("e")]
    profile = (
        branch("creation", leaf("date", day, attribute("normal", day)))
        + branch("langusage", _language(spoken) if spoken else "")
        + leaf("descrules", "; ".join(rules))
    )
    return (
        f"<eadheader>{leaf('eadid', view.control('001')) or '<eadid/>'}"
        f"{_file_description(heading_parts.title_text(_undated(titles[0])) if titles else '')}"
        f"{branch('profiledesc', profile)}</eadheader>"
    )


def _level(view: MarcView) -> str:
    stated = stated_level(view)
    if not stated:
        return attribute("level", _LEADER_LEVELS.get(view.leader[7], "item"))
    if level := levels.resolve(stated):
        return attribute("level", level)
    return ' level="otherlevel"' + attribute(
        "otherlevel", _NOT_IN_TOKEN.sub("-", stated).strip("-")
    )


def _identity(view: MarcView) -> str:
    codes = [entry.text("hijlm") for entry in view.each("852")]
    titles = view.each("245") or view.select(("130", "240"))
    return (
        leaves("unitid", codes, ' encodinganalog="852"')
        + leaf("unitid", view.control("001"), ' type="record"')
        + leaves("unittitle", [heading_parts.title_text(_undated(entry)) for entry in titles])
    )


def _undated(entry: Entry) -> Entry:
    if entry.tag != "245":
        return entry
    return entry._replace(subfields=[each for each in entry.subfields if each[0] not in "fg"])


def _dates(view: MarcView) -> str:
    """The dates as written, the first with its Gregorian years."""
    normal = "/".join(filter(None, view.years()))
    titles = view.each("245")
    stated = [date for entry in titles for date in entry.terms("f")]
    stated += [date for entry in facts.imprints(view) for date in facts.imprint_terms(entry, "c")]
    first, *others = dict.fromkeys(stated or [normal])
    kind = ' type="inclusive"' if "/" in normal else ""
    return (
        leaf("unitdate", first, attribute("normal", normal) + kind)
        + leaves("unitdate", others)
        + leaves(
            "unitdate", [date for entry in titles for date in entry.terms("g")], ' type="bulk"'
        )
    )


def _creators(view: MarcView) -> str:
    entries = view.select(("100", "110", "111"))
    return "".join([branch("origination", _access_point(entry)) for entry in entries])


def _physical(view: MarcView) -> str:
    written = []
    for entry in view.each("300"):
        parts = [
            leaf("extent", entry.phrase("3af")),
            leaf("physfacet", entry.phrase("b")),
            leaf("dimensions", entry.phrase("cg")),
            leaf("extent", entry.phrase("e")),
        ]
        written.append(branch("physdesc", " ".join(filter(None, parts))))
    return "".join(written) + leaves("materialspec", [e.phrase() for e in view.each("255")])


def _language(code: str) -> str:
    return leaf("language", code, attribute("langcode", code))


def _languages(view: MarcView) -> str:
    coded = branch("langmaterial", " ".join([_language(code) for code in view.languages()]))
    return coded + leaves("langmaterial", [entry.text() for entry in view.each("546")])


def _locations(view: MarcView) -> str:
    shelves = view.each("852")
    holders = [leaf("corpname", e.phrase("a")) + leaves("subarea", e.terms("b")) for e in shelves]
    written = [branch("repository", holder) for holder in dict.fromkeys(holders)]
    written.append(leaves("physloc", [entry.phrase("c") for entry in shelves]))
    for entry in view.each("856"):
        label = attribute("xlink:title", entry.phrase("y3z"))
        for address in entry.values("u"):
            target = attribute("xlink:href", uri(address))
            written.append(f'<dao xlink:type="simple"{target}{label}/>')
    return "".join(written)


def _notes(view: MarcView) -> str:
    paragraphs: dict[tuple[str, str], str] = {}
    for entry in view.entries:
        is_note = entry.tag in _NOTES or ("500" <= entry.tag < "590" and entry.tag != "546")
        if is_note and not facts.is_private(entry):
            text = entry.text("3ab") if entry.tag == "351" else facts.note_text(entry)
            key = (_note_element(entry), entry.tag)
            paragraphs[key] = paragraphs.get(key, "") + leaf("p", text)
    return "".join(
        [
            branch(element, content, attribute("encodinganalog", tag))
            for (element, tag), content in paragraphs.items()
        ]
    )


def _note_element(entry: Entry) -> str:
    """583 serves both appraisal and the note on processing, which may name no action."""
    if entry.tag == "583" and (not entry.first("a") or _PROCESSING.search(entry.first("a"))):
        return "processinfo"
    return _NOTES.get(entry.tag, "odd")


def _access_points(view: MarcView) -> str:
    points = [_access_point(entry) for entry in view.select(_ACCESS_POINTS)]
    return branch("controlaccess", "".join(dict.fromkeys(points)))


def _access_point(entry: Entry) -> str:
    attributes = attribute("encodinganalog", entry.tag)
    if entry.tag == "653":
        return leaves("subject", entry.terms("a"), attributes)
    if entry.tag[0] == "6":
        attributes += attribute("source", _NOT_IN_TOKEN.sub("-", heading_parts.thesaurus(entry)))
    if heading_parts.is_name(entry) or entry.tag == "720":
        attributes += attribute("role", " ".join(heading_parts.role_codes(entry)))
        element = _NAME_ELEMENTS.get(heading_parts.name_kind(entry), "name")
    else:
        element = _TERM_ELEMENTS.get(entry.tag, "subject")
    return leaf(element, heading_parts.heading(entry), attributes)
