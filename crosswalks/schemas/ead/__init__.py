"""EAD 2002: a finding aid for one record, or for all the linked records of a file.

Each record is a unit of description. A link between two units makes one a part and the other its
whole, as a series is part of a fonds. `links` finds the record that a link means, `direction`
decides which end is the whole, `hierarchy` builds the tree, and `description` writes each unit.
"""

import tempfile
from collections.abc import Iterable, Iterator
from typing import IO

from crosswalks import flavour
from crosswalks.errors import NotConvertible
from crosswalks.record import Record
from crosswalks.schemas.ead import description, links
from crosswalks.schemas.ead.hierarchy import Tree
from crosswalks.schemas.marc_view import MarcView
from crosswalks.schemas.markup import XLINK, XSI, branch, leaf

NAMESPACE = "urn:isbn:1-931666-22-9"

_START = (
    f'<ead xmlns="{NAMESPACE}" {XLINK} {XSI}'
    f' xsi:schemaLocation="{NAMESPACE} http://www.loc.gov/ead/ead.xsd">'
)
_BYTES_IN_MEMORY = 8 << 20
_SEPARATOR = "\x00"
_SEVERAL = "Records of this file"


def check(record: Record) -> None:
    """Raise NotConvertible for a record that describes no resource."""
    if flavour.kind(record) != "bibliographic":
        raise NotConvertible("EAD describes resources, and this is not a bibliographic record")


def write(record: Record) -> str:
    """One record. The parts that it links to become components."""
    return "".join(nest([record]))


def nest(records: Iterable[Record]) -> Iterator[str]:
    """The text of one finding aid, in pieces. The records may come in any order.

    Only their links stay in memory; their descriptions wait in a temporary file.
    """
    with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY) as spool:
        tree = Tree([_store(record, spool) for record in records])
        if len(tree.roots) == 1:
            root = tree.roots[0]
            header, level, body = _load(tree, root, spool)
            inside = _components(tree, tree.parts[root], spool)
            absent = _absent_parts(tree, root)
            has_parts = bool(tree.parts[root] or absent)
        else:
            header, level, body = description.container(_SEVERAL)
            inside, absent, has_parts = _components(tree, tree.roots, spool), "", bool(tree.roots)
        yield f"{_START}{header}<archdesc{level}>{body}"
        if has_parts:
            yield '<dsc type="combined">'
            yield from inside
            yield f"{absent}</dsc>"
        yield "</archdesc></ead>"


def _store(record: Record, spool: IO[bytes]) -> links.Unit:
    check(record)
    view = MarcView(record, "EAD")
    text = _SEPARATOR.join(description.describe(view)).encode(errors="replace")
    start = spool.tell()
    spool.write(text)
    return links.unit(view, (start, len(text)))


def _load(tree: Tree, at: int, spool: IO[bytes]) -> list[str]:
    """A unit's header, level and description, which cites any whole that it is not nested in."""
    start, length = tree.units[at].stored
    spool.seek(start)
    header, level, body = spool.read(length).decode().split(_SEPARATOR)
    wholes = [branch("archref", description.cited(link)) for link in tree.other_wholes(at)]
    if any(wholes):
        body += branch("relatedmaterial", leaf("head", "Part of") + "".join(wholes))
    return [header, level, body]


def _components(tree: Tree, members: list[int], spool: IO[bytes]) -> Iterator[str]:
    for at in members:
        _, level, body = _load(tree, at, spool)
        yield f"<c{level}>{body}"
        yield from _components(tree, tree.parts[at], spool)
        yield f"{_absent_parts(tree, at)}</c>"


def _absent_parts(tree: Tree, at: int) -> str:
    """A part whose own record is not at hand is described by the link to it."""
    cited = [description.cited(link) for link in tree.absent_parts[at]]
    return "".join([branch("c", branch("did", text)) for text in cited])
