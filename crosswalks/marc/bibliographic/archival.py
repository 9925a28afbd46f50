"""The elements of ISAD(G), for which archives give several note fields a meaning of their own.

These rules replace the common ones for their tags, and only in archival records: in a serial, 326
is a frequency. The reference code, title proper, extent, creator, language and rules of description
need no rule here, because the common ones already put them where ISAD(G) wants them.
"""

from crosswalks.codes import levels
from crosswalks.marc import blocks
from crosswalks.marc.blocks import links_4xx, titles_5xx
from crosswalks.marc.coded.dates import from_imprint
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Handler, Rule, both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import MARC21, UNIMARC, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd

_SHARED_FIELDS = {
    "300": "read as a note; it may be the administrative or biographical history",
    "325": "read as the location of copies; it may be the conditions of reproduction",
}
_LINK_TAGS = {code[-1]: tag for tag, code in levels.LINKED.items()}
"""By the last position of $7, the bibliographic level."""


def finish(context: Context) -> None:
    """In MARC 21 the unit's language is always in 041, and its dates, 210 $h, are coded."""
    at = next((at for at, field in enumerate(context.fields) if field.tag == "008"), None)
    if context.to != MARC21 or at is None:
        return
    fixed = context.fields[at].text
    if (
        "041" not in context.written
        and fixed[35:38].isalpha()
        and fixed[35:38] not in ("und", "zxx")
    ):
        context.add("041", "  ", [("a", fixed[35:38])])
    dates = fixed[6:15]
    if dates[0] == "n" and (found := from_imprint(context.first("210", "h"), continuing=False)):
        dates = found
        context.note("guessed", "210", f"the coded dates {dates[1:].strip()} are taken from $h")
    if context.first("210", "h"):
        context.fields[at] = Field("008", fixed[:6] + dates.replace("m", "i") + fixed[15:])
    _join_level_and_arrangement(context)


def _join_level_and_arrangement(context: Context) -> None:
    """303 and 313 are the two halves of one 351."""
    halves = [field for field in context.fields if field.tag == "351"]
    if sorted("".join(code for code, _ in each.subfields) for each in halves) == ["a", "c"]:
        texts = dict(halves[0].subfields + halves[1].subfields)
        level = isbd.punctuate(isbd.strip_punctuation(texts["c"]), ";").replace(" ;", ";")
        context.fields.remove(halves[1])
        joined = Field.of("351", "  ", [("c", level), ("a", texts["a"])])
        context.fields[context.fields.index(halves[0])] = joined


def _dates(context: Context, field: Field, rule: CompiledRule) -> None:
    """The dates of the unit, in 210 $h, are 260 $c."""
    subfields = rule.map_subfields(context, field.subfields)
    isbd.group(subfields, "ef")
    if subfields and subfields[-1][0] == "c":
        isbd.close(subfields, isbd.DATE_CLOSERS)
    context.add(rule.tag, rule.pattern, subfields)


def _creation(context: Context, field: Field, rule: CompiledRule) -> None:
    """A manuscript is marked as not published."""
    rule.apply(context, field, indicators=" 1" if context.facts.is_manuscript else "  ")


def _guessed(context: Context, field: Field, rule: CompiledRule) -> None:
    """The field serves two elements; the report says which one it was read as."""
    rule.apply(context, field)
    context.note("guessed", field.tag, _SHARED_FIELDS[field.tag])


def _conditions(context: Context, field: Field, rule: CompiledRule) -> None:
    """$9, where older practice put the conditions of reproduction, goes to 540."""
    rule.apply(
        context, Field.of(field.tag, "  ", [each for each in field.subfields if each[0] != "9"])
    )
    for text in filter(None, map(str.strip, field.values("9"))):
        context.add("540", "  ", [("a", text)])


def _prose(context: Context, field: Field, rule: CompiledRule) -> None:
    """The subfields that UNIMARC does not tell apart are run together in $a."""
    text = ""
    others: list[Subfield] = []
    for code, value in field.subfields:
        if code != "a" and (code in rule.steps or not (code.isalpha() or code == "3")):
            others.append((code, value))
        elif value := value.strip():
            text = isbd.punctuate(text, ",") if text[-1:].isalnum() else text
            text += f" {value}:" if code == "3" and value[-1].isalnum() else f" {value}"
    rule.apply(context, Field.of(field.tag, field.indicators, [("a", text), *others]))


def _reproduction(context: Context, field: Field, rule: CompiledRule) -> None:
    """325 also holds the location of copies, and the report says so."""
    _prose(context, field, rule)
    context.note("guessed", field.tag, "written to 325, which also holds the location of copies")


def _level_and_arrangement(context: Context, field: Field, rule: CompiledRule) -> None:
    """The level, $c, goes to 303."""
    for level in filter(None, map(isbd.strip_punctuation, field.values("c"))):
        context.add("303", "  ", [("a", level)])
    _prose(context, Field.of(field.tag, "  ", [s for s in field.subfields if s[0] != "c"]), rule)


def _action(context: Context, field: Field, rule: CompiledRule) -> None:
    """One that holds only a public note is the archivist's note, 830."""
    if {code for code, _ in field.subfields} == {"z"}:
        context.add("830", "  ", [("a", isbd.strip_punctuation(" ".join(field.values("z"))))])
    else:
        rule.apply(context, field)


def _points_down(tag: str, context: Context, is_top: bool) -> bool:
    """Whether 462 or 463 names a part: by the record's level, or else by its leader."""
    stated = (
        context.first("303", "a") or context.first("934", "a")
        if context.to == MARC21
        else _level(context)
    )
    depth = levels.depth(stated)
    if is_top or tag == "462":
        return is_top or (depth == levels.TOP and context.tags.isdisjoint(("461", "773")))
    if "464" in context.tags or any(not link.first("7") for link in context.every("774")):
        return False  # its parts are analytics, so it is not above the pieces
    return context.source.leader[7] in "cs" if depth is None else depth < levels.ITEM


def _level(context: Context) -> str:
    return next((text for field in context.every("351") for text in field.values("c")), "")


def _link_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """$7 tells a subset from a piece. Without a 311, a set or subset is also a related unit."""
    before, level = len(context.fields), levels.LINKED.get(field.tag)
    is_top = context.source.leader[8] == "1" and context.source.leader[7] != "a"
    is_down = level and _points_down(field.tag, context, is_top)
    links_4xx.link_to_marc21(context, field, rule, "774" if is_down else "773")
    if len(context.fields) == before:
        return
    link = context.fields[-1]
    if level:
        context.fields[-1] = Field.of(link.tag, link.indicators, [("7", level), *link.subfields])
    title = isbd.strip_punctuation(link.first("t"))
    if title and field.tag != "463" and "311" not in context.tags and not field.first("6"):
        context.add("544", "1 ", [("d", title)])


def _link_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """$7 gives 462 or 463, where that tag would be read as pointing the same way."""
    tag = _LINK_TAGS.get(field.first("7")[3:4])
    is_top = "773" not in context.tags and context.source.leader[7] in "cms"
    if tag and _points_down(tag, context, is_top) == (field.tag == "774"):
        field = Field.of(field.tag, field.indicators, [s for s in field.subfields if s[0] != "7"])
        links_4xx.link_to_unimarc(context, field, rule, tag)
    else:
        links_4xx.link_to_unimarc(context, field, rule)


def _uniform_title(context: Context, field: Field, rule: CompiledRule) -> None:
    """240 under a creator and 130 without one. Only a further title is an added entry."""
    tag, indicators = ("240", "1n") if context.memo(titles_5xx.has_main_name) else ("130", "n ")
    if tag in context.written:
        tag, indicators = "730", "n "
    rule.apply(context, field, tag, indicators)


def _related_unit(context: Context, field: Field, rule: CompiledRule) -> None:
    """One that only repeats the title of a link is left to that link."""
    linked = [
        isbd.strip_punctuation(link.first("t")) for link in context.source.select(("773", "774"))
    ]
    if (
        len(field.subfields) == 1
        and field.first("d")
        and isbd.strip_punctuation(field.first("d")) in linked
    ):
        context.handled = True
    else:
        _prose(context, field, rule)


def _title(context: Context, field: Field, rule: CompiledRule) -> None:
    """Where there is no imprint, the dates in $f and $g go to 210 $h."""
    dates = list(filter(None, map(isbd.strip_punctuation, field.values("fg"))))
    has_title = any(map(str.strip, field.values("ak")))
    if moved := dates and has_title and not context.tags & {"260", "264"}:
        kept = [each for each in field.subfields if each[0] not in "fg"]
        field = Field.of(field.tag, field.indicators, kept)
    if handler := _common("245", UNIMARC).handlers[UNIMARC]:
        handler(context, field, rule)
    else:
        rule.apply(context, field)
    if moved:
        context.add("210", "  ", [("h", date) for date in dates])


def _common(tag: str, to: str) -> Rule:
    rules: tuple[Rule, ...] = blocks.RULES
    return next(rule for rule in rules if to in rule.writes and rule.heads(to)[0][:3] == tag)


def _with_handler(tag: str, to: str, handler: Handler) -> Rule:
    """The common rule for a tag, with another handler."""
    return _common(tag, to)._replace(writes=(to,), handlers={to: handler})


RULES = [
    _with_handler("245", UNIMARC, _title),
    *[_with_handler(tag, MARC21, _uniform_title) for tag in ("500", "501")],
    *[_with_handler(tag, MARC21, _link_to_marc21) for tag in ("461", "462", "463")],
    *[_with_handler(tag, UNIMARC, _link_to_unimarc) for tag in ("773", "774")],
    both("210", "260", "a;a c:b h,c d,c e;e g:f", "Dates", to_marc21=_dates, to_unimarc=_creation),
    to_marc21("303", "351", "ac", "Level of description"),
    to_marc21("934", "351", "ac", "Level of description, in older practice"),
    both("313", "351", "a", "System of arrangement", to_unimarc=_level_and_arrangement),
    both("304", "545", "a", "Administrative or biographical history", to_unimarc=_prose),
    both("317", "561", "a u 5", "Archival history", to_unimarc=_prose),
    both("345", "541", "a be dh", "Immediate source of acquisition", split="a", to_unimarc=_prose),
    to_marc21("330", "520 2#", "a", "Scope and content"),
    both("318", "583", "a b c d e f h i j k l n o px rz u 5", "Appraisal", to_unimarc=_action),
    both("326", "584", "a b,&", "Accruals", to_unimarc=_prose),
    both("310", "506", "a", "Conditions of access", to_marc21=_conditions, to_unimarc=_prose),
    to_unimarc("325", "540", "a", "Conditions of reproduction", to_unimarc=_reproduction),
    both("337", "538", "a u", "Physical and technical characteristics", to_unimarc=_prose),
    to_marc21("307", "538", "a", "Physical characteristics, in older practice"),
    both("321", "555 0#", "a b,& c,& u", "Finding aids, external", to_unimarc=_prose),
    to_marc21("320", "555 0#", "a u", "Finding aids, internal"),
    both("324", "535 1#", "a", "Location of originals", to_unimarc=_prose),
    to_unimarc("325", "535 2#", "a", "Holder of duplicates", to_unimarc=_prose),
    both("325", "530", "a", "Location of copies", to_marc21=_guessed, to_unimarc=_prose),
    to_marc21("311", "544", "an", "Related units"),
    to_unimarc("311", "544", "a", "Related units", to_unimarc=_related_unit),
    both("306", "510 3#", "a", "Publication note", to_unimarc=_prose),
    to_unimarc("306", "581", "a", "Publications about the unit", to_unimarc=_prose),
    to_marc21("300", "500", "a", "Note", to_marc21=_guessed),
    to_unimarc("300", "504", "a", "Bibliography, since 320 is a finding aid", to_unimarc=_prose),
    to_marc21("830", "583", "az", "Archivist's note"),
    only_marc21("310", "Frequency, since 326 is accruals"),
    only_marc21("321", "Former frequency, since 326 is accruals"),
]
