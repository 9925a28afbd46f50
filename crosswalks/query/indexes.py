"""The indexes that the gateway knows, with their names in CQL and in Bib-1."""

from collections.abc import Mapping
from typing import NamedTuple

from crosswalks.query.tree import Term


class Index(NamedTuple):
    """The first CQL name and the first use attribute are the ones sent to a target."""

    name: str
    title: str
    cql: tuple[str, ...]
    use: tuple[int | str, ...]


_TABLE = (
    Index("anywhere", "Anywhere", ("cql.serverChoice", "cql.anywhere"), (1016, 1035, 1017)),
    Index("title", "Title", ("dc.title", "bib.title"), (4,)),
    Index(
        "name", "Name", ("dc.creator", "dc.author", "bath.name", "bib.name"), (1003, 1, 1002, 1004)
    ),
    Index("subject", "Subject", ("dc.subject",), (21,)),
    Index("publisher", "Publisher", ("dc.publisher",), (1018,)),
    Index("year", "Year", ("dc.date",), (31, 30)),
    Index("isbn", "ISBN", ("bath.isbn",), (7,)),
    Index("issn", "ISSN", ("bath.issn",), (8,)),
    Index("lccn", "LCCN", ("bath.lccn",), (9,)),
    Index(
        "identifier", "Standard identifier", ("dc.identifier", "bath.standardIdentifier"), (1007,)
    ),
    Index("oclc", "OCLC number", ("local.oclc",), (1211,)),
    Index("id", "Control number", ("rec.id",), (12,)),
    Index("series", "Series", ("bath.seriesTitle",), (5,)),
    Index("uniform_title", "Uniform title", ("bath.uniformTitle",), (6,)),
    Index("corporate_name", "Corporate name", ("bath.corporateName",), (2,)),
    Index("conference_name", "Conference name", ("bath.conferenceName",), (3,)),
    Index("dewey", "Dewey number", ("bath.deweyClassification",), (13,)),
    Index("call_number", "LC call number", ("bath.lcCallNumber",), (16,)),
    Index("language", "Language code", ("dc.language",), (54,)),
    Index("type", "Type of material", ("dc.type",), (1031,)),
    Index("illustration", "Kind of illustration", ("local.illustration",), ("illustration",)),
)

INDEXES = {index.name: index for index in _TABLE}
BY_CQL = {name.lower(): index for index in _TABLE for name in index.cql}
BY_USE = {use: index for index in _TABLE for use in index.use}

IDENTIFIERS = frozenset({"isbn", "issn", "lccn", "identifier", "oclc", "id"})
MATERIAL_TYPES = (
    *("book", "serial", "article", "score", "map", "recording", "film", "image", "software"),
    *("kit", "archive", "object", "manuscript", "authority", "holdings"),
)
"""The values of the index `type`."""
FACETS = ("name", "subject", "year", "language", "type")
"""The indexes that take the relation modifier `local.facet`."""


def listed_as(
    name: str, indexes: Mapping[str, str | int | bool], default: bool
) -> str | int | bool:
    """What a target's `indexes` say of an index, under its name or as `bib1.` and its use."""
    by_use = f"bib1.{INDEXES[name].use[0]}" if name in INDEXES else ""
    return indexes.get(by_use, indexes.get(name.lower(), default))


def is_material_type(term: Term) -> bool:
    """Whether a term asks for a type of material in our words, and not by a catalogue's code."""
    words = term.text.lower().split() if term.index == "type" else []
    return bool(words) and set(words) <= set(MATERIAL_TYPES)
