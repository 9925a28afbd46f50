"""Writes the manual's tables of bibliographic fields from the rules themselves.

python -m crosswalks.marc.docgen.bibliographic > docs/mapping.md
"""

from collections.abc import Iterable, Iterator

from crosswalks.marc.bibliographic.conversion import CROSSWALK
from crosswalks.marc.blocks import BLOCKS
from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.rules import PARKED, RUN_ON, Rule
from crosswalks.record import MARC21, UNIMARC

_INTRODUCTION = """\
# Mapping: bibliographic fields

`python -m crosswalks.marc.docgen.bibliographic > docs/mapping.md` generates this page from the
rules that the converter uses. [The crosswalk](crosswalk.md) explains what holds for every field,
and [coded data](mapping-coded.md) has tables of its own.

After a tag come its indicators: `#` is a blank, `=` is copied from the source, and `n` counts the
non-filing characters. `c→b` takes the source's $c to $b, `c→…` runs its text on in the subfield
before, and a code alone is kept. A subfield that neither the row nor its remark names goes to 886.
"""
_DIRECTIONS = {MARC21: ("UNIMARC", "MARC 21"), UNIMARC: ("MARC 21", "UNIMARC")}


def _subfields(compiled: CompiledRule) -> str:
    def pair(source: str, code: str) -> str:
        return source if source == code else f"{source}→{'…' if code == RUN_ON else code}"

    return " ".join(pair(source, code) for source, (code, _) in compiled.steps.items())


def _row(compiled: CompiledRule, to: str) -> tuple[str, ...]:
    rule = compiled.declaration
    handler = rule.handlers.get(to)
    remark = (handler.__doc__ or "").partition("\n")[0] if handler else ""
    if rule.split and not handler:
        remark = "Each number or statement gets a field of its own."
    source, destination = ("" if head == PARKED else f"`{head}`" for head in rule.heads(to))
    return source, rule.label, destination, _subfields(compiled), remark


def _rows(rules: Iterable[Rule], to: str) -> Iterator[tuple[str, ...]]:
    """A remark that repeats the one above is shortened."""
    compiled_rules = (
        compiled for found in CROSSWALK.compiled_rules[to].values() for compiled in found
    )
    chosen = [
        compiled
        for compiled in compiled_rules
        if compiled.declaration in rules
        and (compiled.tag != PARKED or compiled.declaration.handlers.get(to))
    ]
    above: tuple[str, ...] = ()
    for row in sorted(_row(compiled, to) for compiled in chosen):
        is_same = row[3:] == above and len(row[3] + row[4]) > 40
        yield (*row[:3], "as above", "") if is_same else row
        above = row[3:]


def _section(rules: Iterable[Rule], to: str) -> str:
    source, destination = _DIRECTIONS[to]
    table = [(source, "Field", destination, "Subfields", "Remarks"), ("---",) * 5]
    lines = ["| " + " | ".join(row) + " |" for row in (*table, *_rows(rules, to))]
    unmapped = [
        f"{rule.heads(to)[0]} ({rule.label})"
        for rule in rules
        if to in rule.writes and rule.heads(to)[1] == PARKED and not rule.handlers.get(to)
    ]
    parked = f"\nTo 886: {', '.join(unmapped)}.\n" if unmapped else ""
    return f"### To {destination}\n\n" + "\n".join(lines) + "\n" + parked


def page() -> str:
    """Markdown."""
    parts = [_INTRODUCTION]
    for block in BLOCKS:
        parts.append(f"## {(block.__doc__ or '').rstrip('.')}\n")
        parts += [_section(block.RULES, to) for to in _DIRECTIONS]
    return "\n".join(parts)


if __name__ == "__main__":
    print(page(), end="")
