"""A target's XML records that are not MARCXML: MODS, Dublin Core, or input for its stylesheet.

A reply is read without waiting, but a stylesheet runs in another process. So a reader puts an
`Unconverted` in the record's place, and the client awaits `converted` before anyone sees it.
"""

import asyncio
from typing import TYPE_CHECKING

from adapters.catalog import Hit, Source
from adapters.target import Target
from crosswalks.errors import NotConvertible, RecordError
from crosswalks.record import Note, Record

if TYPE_CHECKING:
    from lxml.etree import _Element as Element


class Unconverted(NotConvertible):
    def __init__(self, element: "Element") -> None:
        from lxml import etree

        super().__init__("the target's record has not been converted to MARC")
        self.xml = etree.tostring(element, encoding="utf-8", with_tail=False)
        self.identifier = ""
        """What the protocol calls the record, for one that has no identifier of its own."""
        self.notes: list[Note] = []
        """On how its bytes were decoded."""


def is_described(element: "Element") -> bool:
    """Whether the element is, or holds, MODS or Dublin Core."""
    from crosswalks.formats.non_marc import finder

    return bool(finder.descriptions(element))


async def converted(record: Unconverted, target: Target) -> Record | RecordError:
    from crosswalks.formats import safe_xml
    from crosswalks.formats.marcxml.transformed import read_result
    from crosswalks.formats.non_marc import finder
    from crosswalks.formats.repair import with_notes

    try:
        if target.stylesheet is not None:
            result = await asyncio.wrap_future(target.stylesheet.submit(record.xml))
            return with_notes(read_result(result, target.flavour), record.notes)
        await asyncio.sleep(0)
        description = finder.descriptions(safe_xml.parse(record.xml))[0]
        return with_notes(finder.read(description, record.identifier), record.notes)
    except RecordError as error:
        return error.with_traceback(None)


async def converted_hits(hits: list[Hit], target: Target) -> list[Hit]:
    for at, hit in enumerate(hits):
        if isinstance(hit.content, Unconverted):
            content = await converted(hit.content, target)
            identifier = content.identifier if isinstance(content, Record) else ""
            hits[at] = Hit(content, (Source(target.name, identifier),))
    return hits
