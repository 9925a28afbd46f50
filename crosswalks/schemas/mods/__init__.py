"""MODS 3.8.

Some clients, SLiMS among them, read only the first element of each name. So the title proper,
the publication statement, the place in words, the ISBN and the series each come first of their
kind, and a publisher is a `publisher` rather than an `agent`.
"""

from crosswalks.record import Record
from crosswalks.schemas import descriptors
from crosswalks.schemas.marc_view import MarcView
from crosswalks.schemas.markup import XLINK, XSI
from crosswalks.schemas.mods import access, description, locations, origin, related

NAMESPACE = "http://www.loc.gov/mods/v3"

_START = (
    f'<mods xmlns="{NAMESPACE}" {XLINK} {XSI} version="3.8"'
    f' xsi:schemaLocation="{NAMESPACE} http://www.loc.gov/standards/mods/v3/mods-3-8.xsd">'
)
_RESOURCE = (
    access.titles,
    access.names,
    description.resource_type,
    description.genres,
    origin.origins,
    description.languages,
    description.physical,
    description.notes,
    access.subjects,
    description.classifications,
    related.related_items,
    description.identifiers,
    locations.locations,
)
_AUTHORITY = (access.authority_heading, description.classifications, description.identifiers)
_HOLDINGS = (related.holdings_host, description.notes, description.identifiers, locations.locations)


def write(record: Record) -> str:
    """A MARC 21 record of any kind. For an authority, MADS says more."""
    view = MarcView(record, "MODS")
    sections = _AUTHORITY if view.is_authority else _HOLDINGS if view.is_holdings else _RESOURCE
    content = "".join([section(view) for section in sections])
    return f"{_START}{content}{descriptors.record_info(view, 'MODS 3.8')}</mods>"
