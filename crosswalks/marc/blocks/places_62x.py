"""Places and dates of an event in the item's history: UNIMARC 620 and 621."""

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text.patterns import regex

_EVENTS = {
    "1": ("Performance", "Représentation"),
    "2": ("First performance", "Création"),
    "3": ("Recording", "Enregistrement"),
    "4": ("Live recording", "Enregistrement public"),
    "5": ("Remastering", "Rematriçage"),
}
"""620's first indicator, in English and French."""
_NARROWEST_FIRST = "ekdcbamno"
_DATE = regex(r"(\d{4})(\d\d)?(\d\d)?")
_PUBLICATION = frozenset({"pup", "prp", "mfp"})


def _place(field: Field) -> str:
    """A country that is given as a code is written in capitals."""
    names = [text.strip() for code in _NARROWEST_FIRST for text in field.values(code)]
    return ", ".join([n.upper() if len(n) == 2 and n.isascii() else n for n in names if n])


def _date(text: str) -> str:
    """`20071002` is `2007-10-02`, and `19890000` is `1989`."""
    found = _DATE.fullmatch(text.strip())
    return (
        "-".join([part for part in found.groups("00") if part != "00"]) if found else text.strip()
    )


def _dates(field: Field) -> str:
    span = "/".join(filter(None, (", ".join(map(_date, field.values(code))) for code in "fi")))
    return ", ".join(filter(None, [*map(str.strip, field.values("hg")), span]))


def _set_aside(context: Context, field: Field, used: str) -> None:
    context.unmapped += [s for s in field.subfields if s[0] not in _NARROWEST_FIRST + "fghi" + used]


def event(context: Context, field: Field, rule: CompiledRule) -> None:
    """A performance or recording gives a 518."""
    if field.text[:1] not in _EVENTS:
        rule.apply(context, field)
        return
    place, dates = _place(field), _dates(field)
    if place or dates:
        _set_aside(context, field, "")
        kind = _EVENTS[field.text[0]][context.facts.cataloguing_language == "fre"]
        parts = [part for part in (("o", kind), ("d", dates), ("p", place)) if part[1]]
        context.add("518", "  ", parts)


def provenance(context: Context, field: Field, rule: CompiledRule) -> None:
    """The place and date are written as a note."""
    if text := ", ".join(filter(None, (_place(field), _dates(field)))):
        _set_aside(context, field, "5")
        copy: list[Subfield] = [subfield for subfield in field.subfields if subfield[0] == "5"]
        context.add("561", "  ", rule.map_subfields(context, [("a", text), *copy]))


def associated_place(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator claims a place of publication only if $4 does."""
    is_published = not _PUBLICATION.isdisjoint(field.values("4"))
    if not is_published:
        context.leave_out([s for s in field.subfields if s[0] == "4"], "relationship code")
    place = Field.of(field.tag, "  ", [s for s in field.subfields if s[0] != "4"])
    rule.apply(context, place, indicators="  " if is_published else "0 ")
