"""Rules for text that takes no ISBD punctuation: call numbers, citations, authority notes."""

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import Rule, both, to_marc21, to_unimarc
from crosswalks.record import MARC21, UNIMARC, Field, Subfield


def copy_subfields(
    context: Context, subfields: list[Subfield], compiled: CompiledRule
) -> list[Subfield]:
    """The subfields under their new codes, with no punctuation added or taken away."""
    carried: list[Subfield] = []
    for code, text in subfields:
        new, mark = compiled.steps.get(code, ("", ""))
        if not text.strip():
            continue
        if not new:
            context.unmapped.append((code, text))
        elif mark and carried and carried[-1][0] == new:
            carried[-1] = new, f"{carried[-1][1]} {text.strip()}"
        else:
            carried.append((new, text.strip()))
    return carried


def verbatim(context: Context, field: Field, compiled: CompiledRule) -> None:
    """The text is carried as it stands."""
    runs: list[list[Subfield]] = [[]]
    for code, text in field.subfields:
        if code in compiled.declaration.split and any(code == seen for seen, _ in runs[-1]):
            runs.append([])
        runs[-1].append((code, text))
    for run in runs:
        carried = copy_subfields(context, run, compiled)
        context.add(compiled.tag, compiled.indicators(context, field, carried), carried)


def plain(unimarc: str, marc21: str, codes: str, label: str, to: str = "", split: str = "") -> Rule:
    """A rule whose text is carried as it stands: both ways, or only `to` one flavour."""
    rule = {MARC21: to_marc21, UNIMARC: to_unimarc}.get(to, both)
    return rule(unimarc, marc21, codes, label, split=split, to_marc21=verbatim, to_unimarc=verbatim)
