"""A holdings record from one format to the other."""

from crosswalks.marc.blocks import authority_holdings_common, location_852
from crosswalks.marc.blocks.authority_holdings_common import LOCATOR
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.crosswalk import Crosswalk
from crosswalks.marc.engine.rules import both
from crosswalks.marc.engine.verbatim import plain
from crosswalks.marc.holdings import coded, extent
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.record import MARC21, UNIMARC, Field, Record

_ITEM = "a b c d e h j l p r t x z"


def related_record(context: Context, field: Field, rule: CompiledRule) -> None:
    """Copied, as a converted bibliographic record keeps its control number."""
    context.put(field)


# fmt: off
RULES = (
    *authority_holdings_common.RULES,
    both("004", "004", "", "Bibliographic record",
         to_marc21=related_record, to_unimarc=related_record),
    plain("035 0#", "035", "a z", "Other system's number"),
    plain("035 1#", "014 1#", "a z", "Bibliographic record in another system"),
    both("252", "852", location_852.CODES, "Location and call number",
         to_marc21=location_852.location_to_marc21, to_unimarc=location_852.location_to_unimarc),
    plain("256 =#", "856 =#", LOCATOR, "Electronic location"),
    plain("310", "563", "a", "Binding"),
    plain("316", "562", "a 5", "Copy in hand", MARC21),
    plain("317", "561", "a u 5", "Provenance", MARC21),
    plain("318", "583", "a b c d e f h i j k l n o px rz u 5", "Action"),
    plain("345", "541", "a be dh 5", "Source of acquisition"),
    plain("371", "845", "a b c d z3", "Terms of use and reproduction"),
    plain("371", "506", "a b ce d z3", "Restrictions on access", UNIMARC),
    plain("372", "842", "a", "Physical form"),
    plain("373", "561", "a_a b_a", "History of the copy"),
    plain("375", "562", "a b c d e", "Copy and version"),
    plain("300", "852", "az", "General note", MARC21),
    *extent.RULES,
    plain("530", "876", _ITEM, "Item of the basic unit"),
    plain("531", "877", _ITEM, "Item of the supplements"),
    plain("532", "878", _ITEM, "Item of the indexes"),
)
# fmt: on

CROSSWALK = Crosswalk(RULES, checked=False)

_LOCATIONS_AND_PARTS = {
    UNIMARC: frozenset({"252", *(rule.unimarc for rule in extent.RULES)}),
    MARC21: frozenset({"852", *(rule.marc21 for rule in extent.RULES)}),
}
_CONVERTED_FIRST = {
    UNIMARC: coded.UNIMARC_TAGS | _LOCATIONS_AND_PARTS[UNIMARC],
    MARC21: coded.MARC21_TAGS | _LOCATIONS_AND_PARTS[MARC21],
}
"""The tags that are converted before the engine runs, and parked all together or not at all."""


def convert(record: Record, to: str, options: Options = DEFAULT_OPTIONS) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    if to == UNIMARC:
        record = _with_whole_locations(record)
    context = authority_holdings_common.start(record, to, options)
    leader = coded.to_marc21(context) if to == MARC21 else coded.to_unimarc(context)
    _convert_locations_and_parts(context)
    CROSSWALK.run(context, _CONVERTED_FIRST[context.origin], _CONVERTED_FIRST[to])
    if to == UNIMARC:
        context.fields = [_as_own_number(field) for field in context.fields]
    authority_holdings_common.finish(context)
    return context.record(leader)


def _with_whole_locations(record: Record) -> Record:
    """Join 852s that have no subfield in common. The ZDB gives one location in several."""
    fields: list[Field] = []
    for field in record.fields:
        last = fields[-1] if fields else field
        if fields and field.tag == last.tag == "852" and _are_parts(last, field):
            indicators = last.indicators if last.indicators.strip() else field.indicators
            subfields = sorted(last.subfields + field.subfields, key=lambda each: each[0] != "a")
            fields[-1] = Field.of("852", indicators, subfields)
        else:
            fields.append(field)
    return Record(record.leader, fields, record.flavour, record.notes)


def _are_parts(one: Field, other: Field) -> bool:
    codes = [{code for code, _ in field.subfields if code.isalpha()} for field in (one, other)]
    return all(codes) and codes[0].isdisjoint(codes[1])


def _convert_locations_and_parts(context: Context) -> None:
    """Convert locations and parts outside the engine, which reads $6 as a link between scripts.

    These fields differ by little, so leftover subfields could rejoin the wrong one. Where there
    are any, every field of the tag is parked whole instead.
    """
    fields = sorted(
        context.source.select(_LOCATIONS_AND_PARTS[context.origin]), key=extent.place_in_record
    )
    parked_tags = set()
    for field in fields:
        context.current, context.handled = field, False
        rule = CROSSWALK.compiled_rules[context.to][field.tag][0]
        assert rule.handler is not None
        rule.handler(context, field, rule)
        if any(code not in "69" for code, _ in context.unmapped):
            parked_tags.add(field.tag)
        elif context.unmapped or not context.handled:
            context.drop(field, "local or linking subfields" if context.unmapped else "empty field")
        context.unmapped = []
    for field in fields:
        if field.tag in parked_tags:
            context.park(field, "it says more than the other format can")


def _as_own_number(field: Field) -> Field:
    """035 says whether its number is of a holdings or a bibliographic record."""
    return (
        Field("035", "0" + field.text[1:]) if field.tag == "035" and field.text[0] == " " else field
    )
