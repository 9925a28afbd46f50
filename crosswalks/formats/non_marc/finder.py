"""Finding MODS and Dublin Core in whatever wraps them: SRU, OAI-PMH, METS or RDF."""

from typing import TYPE_CHECKING

from crosswalks.formats.marcxml.reader import local_name
from crosswalks.formats.non_marc import dublin_core, mods
from crosswalks.formats.non_marc.draft import attribute, children, content
from crosswalks.record import Field, Note, Record

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_BESIDE_THE_RECORD = ("about", "extrarecorddata", "amdsec")
"""Where OAI-PMH, SRU and METS describe the record or its files, and not the item."""


def descriptions(element: "Element") -> list["Element"]:
    """The MODS and Dublin Core records that the element is or holds."""
    name = local_name(element)
    if name == "mets":
        return _in_mets(element)
    if name == "mods" or name in dublin_core.WRAPPERS or any(map(dublin_core.is_term, element)):
        return [element]
    inner = [each for each in element if local_name(each) not in _BESIDE_THE_RECORD]
    return [found for each in inner for found in descriptions(each)]


def read(description: "Element", identifier: str = "") -> Record:
    """One of `descriptions` as MARC 21. Raises RecordError.

    `identifier` is the wrapper's for the record, which stands in 001 if the record has none.
    """
    record = (mods.read if local_name(description) == "mods" else dublin_core.read)(description)
    fields, notes = record.fields, record.notes + _parts_left_out(description)
    if not record.identifier and (identifier := identifier or _oai_identifier(description)):
        fields = [Field("001", identifier), *fields]
    return Record(record.leader, fields, record.flavour, notes)


def _oai_identifier(description: "Element") -> str:
    for wrapper in description.iterancestors():
        for header in children(wrapper, "header"):
            return next(map(content, children(header, "identifier")), "")
    return ""


def _in_mets(mets: "Element") -> list["Element"]:
    """One for each outermost division that is described: the book, and not its chapters."""
    sections = {
        attribute(section, "ID"): found[0]
        for section in children(mets, "dmdsec")
        if (found := descriptions(section))
    }
    maps = children(mets, "structmap")
    maps.sort(key=lambda each: attribute(each, "TYPE").lower() != "logical")
    for structure in maps:
        if chosen := _outermost(structure, sections):
            return list(dict.fromkeys(chosen))
    return _best(list(sections.values()))


def _outermost(division: "Element", sections: dict[str, "Element"]) -> list["Element"]:
    names = attribute(division, "DMDID").split()
    if own := [sections[name] for name in names if name in sections]:
        return _best(own)
    return [found for inner in children(division, "div") for found in _outermost(inner, sections)]


def _best(alternatives: list["Element"]) -> list["Element"]:
    """MODS says more than Dublin Core."""
    return sorted(alternatives, key=lambda each: local_name(each) != "mods")[:1]


def _parts_left_out(description: "Element") -> tuple[Note, ...]:
    mets = next((each for each in description.iterancestors() if local_name(each) == "mets"), None)
    if mets is None:
        return ()
    return (Note("dropped", "METS", "its files, its structure and the descriptions of its parts"),)
