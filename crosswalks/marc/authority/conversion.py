"""An authority record from one format to the other."""

import re

from crosswalks.codes import scripts
from crosswalks.errors import NotConvertible
from crosswalks.marc.authority import access_points, coded, rules
from crosswalks.marc.blocks import authority_holdings_common
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.crosswalk import Crosswalk
from crosswalks.options import DEFAULT_OPTIONS, Options
from crosswalks.record import DELIMITER, MARC21, UNIMARC, Field, Record
from crosswalks.text.patterns import regex

CROSSWALK = Crosswalk((*rules.RULES, *access_points.RULES), checked=False)

_HEADINGS = frozenset(rule.unimarc for rule in access_points.RULES if rule.unimarc[0] == "2")
_SCRIPT = regex(f"{DELIMITER}7([^{DELIMITER}]*)")
_LINK = regex(f"{DELIMITER}6[^{DELIMITER}]*")
_HEADING_LINK = f"{DELIMITER}6a99"


def convert(record: Record, to: str, options: Options = DEFAULT_OPTIONS) -> Record:
    """`to` is `marc21` or `unimarc`, and the record is in the other."""
    if to == MARC21:
        return _to_marc21(authority_holdings_common.start(_with_one_heading(record), to, options))
    return _to_unimarc(authority_holdings_common.start(record, to, options))


def _to_marc21(context: Context) -> Record:
    leader, for_040 = coded.to_marc21(context)
    CROSSWALK.run(context, coded.UNIMARC_TAGS, ("375",))
    _check_heading(context, "1")
    if language := coded.cataloguing_language(context.source):
        for_040.append(("b", language))
    authority_holdings_common.finish(context, for_040)
    return context.record(leader)


def _to_unimarc(context: Context) -> Record:
    heading = next((field for field in context.source.fields if field.tag[0] == "1"), None)
    script = scripts.detect(heading.first("a") if heading else "")
    coded.to_unimarc(context, script)
    CROSSWALK.run(context, coded.MARC21_TAGS, coded.UNIMARC_TAGS)
    _check_heading(context, "2")
    authority_holdings_common.finish(context)
    context.fields = [_with_full_script(field, script) for field in context.fields]
    return context.record(coded.unimarc_leader(context))


def _check_heading(context: Context, block: str) -> None:
    """Only a deleted record may lack its heading."""
    if context.source.leader[5:6] not in ("d", "s", "x") and all(
        tag[0] != block for tag in context.written
    ):
        flavour = "MARC 21" if context.to == MARC21 else "UNIMARC"
        raise NotConvertible(f"the authority record has no heading that {flavour} can hold")


def _with_one_heading(record: Record) -> Record:
    """MARC 21 has one heading. A second becomes an 880 if in another script, or else a 7XX.

    $7 is removed: a reference in another script is an ordinary one, and scripts are detected.
    """
    kept = [
        Field(field.tag, _SCRIPT.sub("", field.text)) if DELIMITER + "7" in field.text else field
        for field in record.fields
    ]
    places = [at for at, field in enumerate(kept) if field.tag in _HEADINGS]
    seen = set()
    for at in places if len(places) > 1 else ():
        tag, text = kept[at].tag, _LINK.sub("", kept[at].text)
        script = scripts.detect(text)
        if script in seen or tag != kept[places[0]].tag:
            kept[at] = Field("7" + tag[1:], text)
        else:
            seen.add(script)
            kept[at] = Field(tag, text[:2] + _HEADING_LINK + text[2:])
    return Record(record.leader, kept, UNIMARC, record.notes)


def _with_full_script(field: Field, own: str) -> Field:
    """An authority's $7 gives the record's script and the field's, each with its direction."""
    if field.tag == "886" or DELIMITER + "7" not in field.text:
        return field

    def spell(found: re.Match[str]) -> str:
        parts = (f"{each}{int(scripts.is_right_to_left(each))}y" for each in (own, found[1][:2]))
        return f"{DELIMITER}7{''.join(parts)}" if len(found[1]) == 2 else found[0]

    return Field(field.tag, _SCRIPT.sub(spell, field.text))
