"""Which way UNIMARC's 462 and 463 point.

They name the level of the other record, a subset or a piece, which may be above the record in
hand or below it. One record allows only a guess; the rest of the file usually settles it.
"""

from collections import Counter
from typing import NamedTuple

from crosswalks.schemas.ead.links import Link, Unit


class Edge(NamedTuple):
    """A link, with the positions of the record that has it and of the record that it means."""

    start: int
    end: int
    link: Link

    @property
    def tag(self) -> str:
        """UNIMARC's tags run from the set, 461, down to the piece-analytic, 464."""
        return self.link.origin or ("464" if self.link.is_down else "461")


def downwards(units: list[Unit], edges: list[Edge]) -> list[bool]:
    """For each edge, whether it leads from a whole to a part."""
    incoming_tags = {
        edge.end: edge.tag for edge in sorted(edges, key=lambda edge: edge.link.origin)
    }
    known = [_by_level(edge, units, incoming_tags) for edge in edges]
    settled = [(edge, down) for edge, down in zip(edges, known, strict=True) if down is not None]
    have_whole = {edge.end if down else edge.start for edge, down in settled}
    list_parts = {edge.start for edge, down in settled if down}
    links_to_unplaced = Counter(
        (edge.start, edge.tag) for edge in edges if edge.end not in have_whole
    )

    def by_neighbours(edge: Edge) -> bool:
        if edge.end in have_whole:
            return edge.link.is_down and edge.start in incoming_tags
        if edge.end in list_parts or links_to_unplaced[edge.start, edge.tag] > 1:
            return True
        own, other = units[edge.start].is_collection, units[edge.end].is_collection
        return edge.link.is_down if own == other else own

    return [
        by_neighbours(e) if down is None else down for e, down in zip(edges, known, strict=True)
    ]


def _by_level(edge: Edge, units: list[Unit], incoming_tags: dict[int, str]) -> bool | None:
    """By the levels that the two records state, or else by the tags that link to them."""
    if not edge.link.origin:
        return edge.link.is_down
    own, other = units[edge.start].depth, units[edge.end].depth
    if own is not None and other is not None and own != other:
        return own < other
    tag = incoming_tags.get(edge.start, edge.tag)
    return None if tag == edge.tag else tag < edge.tag
