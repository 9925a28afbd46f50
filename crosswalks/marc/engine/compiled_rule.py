"""One rule, prepared for one direction, with the operations that handlers build on.

`apply` converts a whole field as the rule's line says. A handler that needs more control calls
`map_subfields`, adjusts the result, and writes it with `Context.add`. MARC 21 stores ISBD
punctuation and UNIMARC does not, so mapping adds the marks in one direction and removes them in
the other. `rules.py` has examples.
"""

from collections.abc import Callable, Iterable, Mapping

from crosswalks.marc.definitions import DEFINITIONS, Definition
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.control_numbers import code_in_sudoc_form
from crosswalks.marc.engine.rules import PARKED, RUN_ON, Handler, Rule
from crosswalks.record import DELIMITER, MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text import nonfiling

_UNPUNCTUATED = frozenset("012346789u")
"""MARC 21 subfields that hold a code or an address, where a final mark is part of the value."""
_PREPOSITIONS = (" of", " from", " by", " de", " von")
_NO_LANGUAGE = frozenset({"", "und", "zxx"})
_PROSE = frozenset({"330"})
"""UNIMARC fields whose last period ends a sentence."""

MapSubfields = Callable[[Context, Iterable[Subfield]], list[Subfield]]


class CompiledRule:
    """Converts the fields that one rule reads."""

    def __init__(self, rule: Rule, to: str, definitions: Mapping[str, Definition]) -> None:
        source, head = rule.heads(to)
        self.declaration = rule
        self.tag = head[:3]
        """The tag written."""
        self.reads = source[4:].replace("#", " ")
        """The indicators of the head read."""
        self.pattern = head[4:].replace("#", " ") or "  "
        """The indicators of the head written, which may hold `=` and `n`."""
        self._non_filing = -1 if to == MARC21 else self.reads.find("n")
        definition = definitions.get(self.tag)
        self._once = definition.once if definition else ""
        if to != MARC21 and definition and rule.steps(to).get("3") == ("a", ":"):
            self._once += "a"  # the part that a note is about opens its text
        self._is_checked = definition is not None
        self._has_materials = definition is not None and "3" in definition.codes
        self.steps = {
            code: step
            for code, step in rule.steps(to).items()
            if definition is None or step[0] in definition.codes + RUN_ON
        }
        """`Rule.steps`, without the subfields that the destination field does not define."""
        self._split = rule.split
        is_text = not definitions or ("100" <= rule.marc21 < "840" and self.tag not in _PROSE)
        self._stripped = frozenset(self.steps.keys() - _UNPUNCTUATED if is_text else ())
        self._simple_codes = {
            code: step[0] for code, step in self.steps.items() if _is_simple(code, *step)
        }
        self.map_subfields: MapSubfields = (
            self._map_to_marc21 if to == MARC21 else self._map_to_unimarc
        )
        """The subfields under their new codes. The rest go to `context.unmapped`."""
        self.handler: Handler = rule.handlers.get(to) or (
            _write_nothing if self.tag == PARKED else _apply_rule
        )

    def apply(self, context: Context, field: Field, tag: str = "", indicators: str = "") -> None:
        """Convert a field as the line says, perhaps to another tag or other indicators."""
        repeats = self._split and field.text.count(DELIMITER + self._split) > 1
        runs = _runs(field.subfields, self._split) if repeats else [field.subfields]
        for run in runs:
            if carried := self.map_subfields(context, run):
                self.mark_non_filing(field, carried)
                written = self.indicators(context, field, carried, indicators)
                context.add(tag or self.tag, written, carried)

    def indicators(
        self, context: Context, field: Field, carried: list[Subfield], pattern: str = ""
    ) -> str:
        """The indicators to write: the pattern with its `=` and `n` filled in."""
        pattern = pattern or self.pattern
        if "n" in pattern:
            pattern = pattern.replace("n", non_filing(context, carried[0][1]))
        if "=" not in pattern:
            return pattern
        one, two = pattern[0], pattern[1]
        return (field.text[:1] if one == "=" else one) + (field.text[1:2] if two == "=" else two)

    def mark_non_filing(self, field: Field, carried: list[Subfield]) -> None:
        """Turn the source's non-filing indicator into markers around the title's first word."""
        at = self._non_filing
        if at >= 0 and carried and (indicator := field.text[at : at + 1]) > "0":
            carried[0] = carried[0][0], nonfiling.mark(carried[0][1], indicator)

    def _map_to_marc21(self, context: Context, subfields: Iterable[Subfield]) -> list[Subfield]:
        """Add ISBD punctuation, and put the control subfields ($0-$9) last."""
        texts: list[Subfield] = []
        controls: list[Subfield] = []
        steps = self.steps
        seen = RUN_ON
        for source, value in subfields:
            if not (text := value.strip(isbd.BLANKS)):
                continue
            if source not in steps:
                context.unmapped.append((source, value))
                continue
            code, mark = steps[source]
            if code == "5" and self._is_checked and code not in seen:
                controls += self._institution(context, text)
            elif code in seen and (code == RUN_ON or code in self._once):
                if not _run_on(texts, code, mark, text) and (code, text) not in controls:
                    context.unmapped.append((source, value))
            elif code <= "9" or source == "0":
                if code == "0" or source == "0":
                    text = context.linked_number(source, text)
                if text:
                    controls.append((code, text))
            elif mark and (texts or mark in isbd.BRACKETS):
                _append(texts, code, mark, text)
            else:
                texts.append((code, text))
            seen += code
        if "5" in seen:  # $3, which names the copy, comes first
            return sorted(texts + controls, key=lambda subfield: subfield[0] != "3")
        return texts + controls

    def _institution(self, context: Context, text: str) -> list[Subfield]:
        code, copy = institution(context, text)
        if copy and not self._has_materials:
            context.unmapped.append(("5", text))
        subfields = [("5", code), ("3", copy if self._has_materials else "")]
        return [subfield for subfield in subfields if subfield[1]]

    def _map_to_unimarc(self, context: Context, subfields: Iterable[Subfield]) -> list[Subfield]:
        """Remove ISBD punctuation, except between subfields that are joined into one.

        `_map_one_to_unimarc` can map any subfield. Mapping the simple ones in this loop saves 6% of
        the CPU time of `tarjoman convert` from MARC 21.
        """
        carried: list[Subfield] = []
        raw: list[Subfield] = []  # the source of each, with its punctuation
        seen = ""
        for subfield in subfields:
            source, text = subfield[0], subfield[1].strip()
            code = self._simple_codes.get(source)
            if code is None or (code in seen and code in self._once):
                if text and self._map_one_to_unimarc(context, subfield, carried, raw):
                    seen += carried[-1][0]
                continue
            if text[-1:] in isbd.ENDINGS and source in self._stripped:
                text = context.strip(text)
            if text:
                carried.append((code, text))
                raw.append(subfield)
                seen += code
        return carried

    def _map_one_to_unimarc(
        self, context: Context, subfield: Subfield, carried: list[Subfield], raw: list[Subfield]
    ) -> bool:
        """Add a subfield to `carried` or join it to one there. Return whether it was added."""
        code, mark = self.steps.get(subfield[0], ("", ""))
        at = len(carried) - 1 if code == RUN_ON else -1
        if code and code in self._once:
            at = next((at for at, each in enumerate(carried) if each[0] == code), -1)
        if at >= 0 and mark:
            source, before = raw[at]
            if source == "3":  # the part of the item that the text is about
                source, mark = subfield[0], "_"
                before = (
                    before
                    if before.rstrip().endswith(":")
                    else isbd.strip_punctuation(before) + ":"
                )
            raw[at] = source, _join_keeping_marks(before.strip(), mark, subfield[1].strip())
            carried[at] = carried[at][0], self._cleaned(context, *raw[at])
        elif at >= 0 or code in ("", RUN_ON):
            context.unmapped.append(subfield)
        elif text := self._cleaned(context, *subfield):
            carried.append((code, text))
            raw.append(subfield)
            return True
        return False

    def _cleaned(self, context: Context, source: str, text: str) -> str:
        """MARC 21 text without its final punctuation, its brackets or its agency prefix."""
        code, mark = self.steps[source]
        text = text.strip()
        if source == "0" or code == "0":
            return context.numbers.bare(text)
        if source in self._stripped:
            text = context.strip(text)
        return isbd.unenclose(text, mark) if mark in isbd.BRACKETS else text


def institution(context: Context, text: str) -> tuple[str, str]:
    """A UNIMARC $5 as the institution's code, for MARC 21's $5, and the rest, for $3.

    UNIMARC may add a shelfmark after a colon, and may name the institution in words. In the Sudoc
    the number after the colon is that of its item record.
    """
    name, _, copy = (part.strip() for part in text.partition(":"))
    code = code_in_sudoc_form(name)
    if not code:
        return "", text
    if code.startswith("FR-") and len(copy) >= 9 and copy[:-1].isdigit():
        context.leave_out([("5", text)], "local item number in")
        return code, ""
    return code, copy


def _is_simple(source: str, code: str, mark: str) -> bool:
    """Whether a step only changes the code: no brackets, appending or control number."""
    return mark not in isbd.BRACKETS and code not in (RUN_ON, "0") and source != "0"


def _apply_rule(context: Context, field: Field, compiled: CompiledRule) -> None:
    compiled.apply(context, field)


def _write_nothing(context: Context, field: Field, compiled: CompiledRule) -> None:
    """The engine then parks the field, as it does any that was not handled."""


def compile_rule(rule: Rule) -> CompiledRule:
    """A one-way bibliographic rule that a handler uses beside its own."""
    (to,) = rule.writes
    return CompiledRule(rule, to, DEFINITIONS[to])


def non_filing(context: Context, title: str) -> str:
    """The indicator for a UNIMARC title: by its markers, or else by its language's articles."""
    hidden = nonfiling.count(title)
    if hidden is None:
        language = context.first("101", "a")
        if language in _NO_LANGUAGE:  # then the cataloguer gave the title
            language = context.first("100", "a")[22:25]
        hidden = nonfiling.article_length(title, language)
        if hidden:
            context.note(
                "guessed", context.current.tag, f"{title[:hidden].strip()!r} is an article"
            )
    return str(hidden)


def _append(texts: list[Subfield], code: str, mark: str, text: str) -> None:
    """Start a MARC 21 subfield, with its mark at the end of the one before."""
    if mark in isbd.BRACKETS:
        text = isbd.enclose(text, mark)
    elif mark != "_":
        mark, text = isbd.own_mark(text, mark)
        last, before = texts[-1]
        texts[-1] = last, isbd.punctuate(before, "," if code == "p" and last == "n" else mark)
    texts.append((code, text))


def _run_on(texts: list[Subfield], code: str, mark: str, text: str) -> bool:
    """Append text to an earlier MARC 21 subfield. Return False if there is none, or no mark."""
    if not mark or not texts:
        return False
    at = len(texts) - 1
    while code not in (RUN_ON, texts[at][0]) and at:
        at -= 1
    mark, text = isbd.own_mark(text, mark)
    code, before = texts[at]
    ending = before[len(isbd.strip_punctuation(before)) :] if at < len(texts) - 1 else ""
    texts[at] = code, isbd.join(before.removesuffix(ending), mark, text) + ending
    return True


def _join_keeping_marks(before: str, mark: str, text: str) -> str:
    """Join two MARC 21 subfields, keeping the punctuation between them if they have any."""
    if isbd.final_mark(before) in ".,:;/=+-،" or text[0] in "([" or before.endswith(_PREPOSITIONS):
        return f"{before} {text}"
    return isbd.join(before, mark, text)


def _runs(subfields: list[Subfield], split: str) -> list[list[Subfield]]:
    """`cut_at_repeats`, with the source of the terms ($2) copied to every part."""
    runs = cut_at_repeats(subfields, split)
    if source := dict(subfields).get("2"):
        for run in runs:
            if ("2", source) not in run:
                run.append(("2", source))
    return runs


def cut_at_repeats(subfields: list[Subfield], code: str) -> list[list[Subfield]]:
    """Cut before each repeat of a code: at `a`, `$a1$bx$a2` gives `$a1$bx` and `$a2`."""
    runs: list[list[Subfield]] = [[]]
    seen = False
    for subfield in subfields:
        if subfield[0] == code:
            if seen:
                runs.append([])
            seen = True
        runs[-1].append(subfield)
    return runs
