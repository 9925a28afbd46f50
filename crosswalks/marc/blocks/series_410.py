"""Series entries: UNIMARC 410 and MARC 21 800-830."""

from crosswalks.marc.blocks import works
from crosswalks.marc.engine import name_headings
from crosswalks.marc.engine.compiled_rule import CompiledRule, non_filing
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text import nonfiling


def title_from_statement(context: Context, link: Field) -> list[Subfield]:
    """The title for a 410 that has only a record number, from the 225 that it belongs to.

    Nothing is returned if the 225 says that the series is established in another form.
    """
    statements, links = context.every("225"), context.every("410")
    number = link.first("v").strip()
    found = [each for each in statements if number and each.first("v").strip() == number]
    if len(found) != 1:
        is_in_step = len(statements) == len(links) and link in links
        found = [statements[links.index(link)]] if is_in_step else []
    if not found or found[0].text[:1] in ("0", "1") or not found[0].first("a").strip():
        return []
    first_language = Field("225", found[0].text.partition("\x1fd")[0])
    return [("t" if c == "a" else c, text) for c, text in first_language.subfields if c in "ahi"]


def without_own_date(context: Context, citation: list[Subfield]) -> list[Subfield]:
    """The BnF orders an unnumbered series by giving each item's year of publication in its link."""
    published = context.first("100", "a")[9:13] + context.first("210", "d")
    dates = [s for s in citation if s[0] == "d" and s[1].isdigit() and s[1] in published]
    context.leave_out(dates, "repeat of the item's date in")
    return [subfield for subfield in citation if subfield not in dates]


def add_entry(context: Context, subfields: list[Subfield], rule: CompiledRule) -> None:
    """Write 830 from a citation, or 800, 810 or 811 if it has an author."""
    author = next((text for code, text in subfields if code == "a" and text.strip()), "")
    carried = rule.map_subfields(context, [s for s in subfields if s != ("a", author)])
    if not author:
        context.add("830", " " + non_filing(context, carried[0][1]), carried)
        return
    title = [("t" if code == "a" else code, text) for code, text in carried]
    kind, form, entry = works.Work(works.name_from_text(context, author), title).entry()
    context.add("8" + kind, form + " ", entry)


def named_series(context: Context, field: Field, rule: CompiledRule) -> None:
    """The name becomes one string in $a."""
    subfields = field.subfields
    start = next((at for at, (code, _) in enumerate(subfields) if code == "t"), len(subfields))
    name = [s for s in subfields[:start] if s[0] in "abcdgnq"]
    carried = rule.map_subfields(context, [s for s in subfields if s not in name])
    author = name_headings.as_text(name)
    context.add("410", " 0", [("a", author), *carried] if author else carried)
    if field.tag[0] == "4" and (title := field.first("t").strip()):
        statement = [("a", nonfiling.strip(title)), *(("v", v) for v in field.values("v"))]
        context.convert(Field.of("490", "1 ", statement))
