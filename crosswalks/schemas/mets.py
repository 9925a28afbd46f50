"""METS 1, as a wrapper around the record's MODS. It lists no files: 856 is in the MODS."""

import hashlib

from crosswalks.formats.collection import METS_ROOT, mets_section
from crosswalks.record import Record
from crosswalks.schemas import heading_parts, mods
from crosswalks.schemas.marc_view import MarcView
from crosswalks.schemas.markup import attribute


def write(record: Record) -> str:
    view = MarcView(record, "METS")
    description = mods.write(record).encode()
    # An SRU response holds many records, and an ID may stand only once in a document.
    section = "dmd-" + hashlib.sha256(description).hexdigest()[:12]
    label = attribute("LABEL", next(map(heading_parts.title_text, view.each("245")), ""))
    return (
        f"<mets:mets {METS_ROOT}{attribute('OBJID', view.control('001'))}{label}>"
        f"{mets_section(section, description).decode()}"
        f'<mets:structMap TYPE="logical"><mets:div DMDID="{section}"{label}/></mets:structMap>'
        "</mets:mets>"
    )
