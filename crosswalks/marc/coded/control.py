"""The 008 of an authority or holdings record, which has one layout, against its UNIMARC fields."""

from collections.abc import Iterable, Mapping

from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.fixed import BLANKS_IN_MARC21, BLANKS_IN_UNIMARC, report
from crosswalks.marc.coded.positions import Layout, Sheet, Source, fill_in
from crosswalks.marc.engine.context import Context


def to_marc21(
    draft: Draft, layout: Layout, general: str = "", handled: Iterable[tuple[str, int, str]] = ()
) -> str:
    """008 from the subfields that the layout names. `general` is what it should see of 100$a.

    `handled` gives the subfield, position and codes of what other rules read.
    """
    processing = Source("100", general)
    first = {"100a": processing}
    sources = []
    for tag in {row.subfield[:3] for row in layout.rows} - {"100"}:
        for field in draft.by_tag.get(tag, ()):
            for code, value in field.subfields:
                sources.append(Source(tag, value.translate(BLANKS_IN_UNIMARC)))
                first.setdefault(tag + code, sources[-1])
    text = layout.to_marc21(first)
    for name, position, codes in handled:
        if name in first and first[name].text[position : position + 1] in codes:
            first[name].mark_read(position)
    report(draft, sources, processing, for_marc21=True)
    return text


def read_008(draft: Draft, length: int) -> str:
    """008 at its proper length."""
    fields = draft.by_tag.get("008")
    text = fields[0].text.translate(BLANKS_IN_MARC21) if fields else ""
    if len(text) != length:
        draft.note("repaired", "008", f"008 has {len(text)} characters, not {length}")
    return text[:length].ljust(length, "|")


def to_unimarc(
    draft: Draft, layout: Layout, text: str, templates: Mapping[str, str], handled: Iterable[int]
) -> dict[str, str]:
    """The UNIMARC subfields translated from 008. `handled` positions are read by other rules."""
    source = Source("008", text)
    sheets: dict[str, Sheet] = {}
    layout.to_unimarc(source, sheets)
    for position in handled:
        source.mark_read(position)
    report(draft, [], source, for_marc21=False)
    return {name: fill_in(templates[name], sheet) for name, sheet in sheets.items()}


def copy_to_context(draft: Draft, context: Context) -> None:
    """Add the draft's fields and notes to the context, and park what was not translated."""
    coded = draft.finish("")
    for field in coded.fields:
        context.put(field)
    context.notes += coded.notes
    for field in coded.parked:
        context.park(field, "it says more than the other format can")
