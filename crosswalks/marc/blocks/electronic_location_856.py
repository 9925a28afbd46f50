"""An electronic location: field 856 in both formats.

The second indicators differ. MARC 21's says whether the address is of the item, a version of it or
a related resource. UNIMARC's says which part of the item it is: all, a thumbnail, or front matter.
"""

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield

_METHODS = {"http": "4", "https": "4", "ftp": "1", "mailto": "0", "telnet": "2"}
_RELATIONSHIPS = {"0": "0", "1": "2", "2": "2"}
_CONSTANTS = {"1": "Electronic version", "2": "Related resource"}
_ACCESS = {"0": "Open access", "1": "Restricted access"}


def _method(field: Field) -> str:
    """The first indicator. Where the source has none, the address shows it."""
    stated = field.text[:1]
    scheme = field.first("u").partition(":")[0].strip().lower()
    return stated if stated.isdigit() else _METHODS.get(scheme, " ")


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A thumbnail or front matter is a related resource. A lone note joins the address before."""
    carried = rule.map_subfields(context, field.subfields)
    is_note = bool(carried) and all(code == "z" for code, _ in carried)
    last = context.fields[-1] if context.fields else field
    if is_note and field is context.regular and last.tag == "856" and last.first("u"):
        context.fields[-1] = Field.of("856", last.text, carried)
        context.handled = True
        return
    context.add("856", _method(field) + _RELATIONSHIPS.get(field.text[1:2], " "), carried)


def to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Each address gets a field. The relationship and the access status are put in words in $z."""
    status = field.first("7").strip() if context.facts.is_in_english else ""
    subfields = [s for s in field.subfields if s[0] != "7" or status not in _ACCESS]
    addresses = [("u", text) for code, text in subfields if code in "ug" and text.strip()]
    notes: list[Subfield] = [("z", _ACCESS[status])] if status in _ACCESS else []
    if (constant := _CONSTANTS.get(field.text[1:2])) and addresses and not field.values("3yz"):
        if context.facts.is_in_english:
            notes.insert(0, ("z", constant))
        else:
            context.note("dropped", field.tag, f"second indicator: {constant.lower()}")
    if len(addresses) > 1:
        subfields = [subfield for subfield in subfields if subfield[0] not in "ug"]
    carried = rule.map_subfields(context, subfields) + notes
    indicators = _method(field) + ("0" if field.text[1:2] == "0" else " ")
    if len(addresses) < 2:
        context.add("856", indicators, carried)
        return
    for _, address in addresses:
        context.add("856", indicators, [("u", address.strip()), *carried])
