"""Naming the catalogues that hold a record in its field 850, which both formats define alike."""

from collections.abc import Mapping

from adapters.catalog import Hit
from adapters.opac.holdings import attach, attached
from crosswalks.flavour import kind
from crosswalks.record import FLAVOURS, Field, Record


def name_holders(codes: Mapping[str, str], hit: Hit) -> Hit:
    """Add an 850 for each of the hit's sources that it lacks. `codes` names each target."""
    record = hit.content
    if not isinstance(record, Record) or record.flavour not in FLAVOURS:
        return hit
    if kind(record) != "bibliographic":
        return hit
    named = {code for field in record.select(("850",)) for code in field.values("a")}
    holders = dict.fromkeys(codes[source.target] for source in hit.sources)
    added = [Field.of("850", "  ", [("a", code)]) for code in holders if code not in named]
    fields = record.fields
    at = max((at + 1 for at, field in enumerate(fields) if field.tag <= "850"), default=0)
    fields = fields[:at] + added + fields[at:]
    with_850 = Record(record.leader, fields, record.flavour, record.notes)
    return Hit(attach(with_850, attached(record)), hit.sources, hit.members)
