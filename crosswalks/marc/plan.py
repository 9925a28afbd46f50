"""A rule compiled for one direction."""

from collections.abc import Iterable, Mapping

from crosswalks.marc import isbd, nonsort
from crosswalks.marc.definitions import DEFINITIONS, Definition
from crosswalks.marc.job import Job
from crosswalks.marc.rules import RUN_ON, Rule
from crosswalks.record import MARC21, Field, Subfield

_UNPUNCTUATED = frozenset("0123456789u")
"""MARC 21 subfields that hold a code or an address, where a final mark is part of the value."""
_PROSE = frozenset({"330"})
"""UNIMARC fields whose last period ends a sentence."""


class Plan:
    """Converts the fields that one rule reads."""

    def __init__(self, rule: Rule, to: str, definitions: Mapping[str, Definition]) -> None:
        source, head = rule.heads(to)
        self.rule = rule
        self.tag = head[:3]
        self.reads = source[4:].replace("#", " ")
        self.pattern = head[4:].replace("#", " ") or "  "
        self._is_fixed = "=" not in self.pattern and "n" not in self.pattern
        self._to_marc21 = to == MARC21
        self._non_filing = -1 if self._to_marc21 else self.reads.find("n")
        definition = definitions.get(self.tag)
        self._once = definition.once if definition else ""
        self.steps = {
            code: step
            for code, step in rule.steps(to).items()
            if definition is None or step[0] in definition.codes + RUN_ON
        }
        self._split = rule.split
        is_text = "100" <= rule.marc21 < "840" and self.tag not in _PROSE
        self._strips = is_text or (not definitions and not self._to_marc21)
        self.handler = rule.handlers.get(to)

    def apply(self, job: Job, field: Field, tag: str = "", indicators: str = "") -> None:
        """Convert a field as the line says, perhaps to another tag or other indicators."""
        subfields = field.subfields
        runs = _runs(subfields, self._split) if self._split else (subfields,)
        for run in runs:
            carried = self.carry(job, run)
            if carried:
                if self._non_filing >= 0:
                    self.mark_non_filing(field, carried)
                written = indicators or self.pattern
                if indicators or not self._is_fixed:
                    written = self.indicators(job, field, carried, written)
                job.add(tag or self.tag, written, carried)

    def indicators(self, job: Job, field: Field, carried: list[Subfield], pattern: str = "") -> str:
        """Fill in the `=` and `n` of the head."""
        pattern = pattern or self.pattern
        if "n" in pattern:
            pattern = pattern.replace("n", non_filing(job, carried[0][1]))
        if "=" not in pattern:
            return pattern
        source = field.text[:2].ljust(2)
        return (source[0] if pattern[0] == "=" else pattern[0]) + (
            source[1] if pattern[1] == "=" else pattern[1]
        )

    def mark_non_filing(self, field: Field, carried: list[Subfield]) -> None:
        """Turn the source's non-filing indicator into markers around the title's first word."""
        at = self._non_filing
        if at >= 0 and carried and (indicator := field.text[at : at + 1]) > "0":
            carried[0] = carried[0][0], nonsort.mark(carried[0][1], indicator)

    def carry(self, job: Job, subfields: Iterable[Subfield]) -> list[Subfield]:
        """The subfields under their new codes. Those with no home are left with the job."""
        if self._to_marc21:
            return self._punctuated(job, subfields)
        return self._unpunctuated(job, subfields)

    def _punctuated(self, job: Job, subfields: Iterable[Subfield]) -> list[Subfield]:
        texts: list[Subfield] = []
        controls: list[Subfield] = []
        seen = ""
        for subfield in subfields:
            step = self.steps.get(subfield[0])
            if not (text := subfield[1].strip()):
                continue
            if step is None:
                job.left.append(subfield)
                continue
            code, mark = step
            if code == RUN_ON or (code in seen and code in self._once):
                if not _run_on(texts, code, mark, text) and (code, text) not in controls:
                    job.left.append(subfield)
            elif code <= "9":
                controls.append((code, _with_agency(job, text) if code == "0" else text))
            elif subfield[0] == "0":  # a record's number, in $w
                controls.append((code, _with_agency(job, text)))
            elif mark:
                _append(texts, code, mark, text)
            else:
                texts.append((code, text))
            seen += code
        return texts + controls if controls else texts

    def _unpunctuated(self, job: Job, subfields: Iterable[Subfield]) -> list[Subfield]:
        joined: list[tuple[str, str, str, str]] = []
        seen = ""
        for subfield in subfields:
            step = self.steps.get(subfield[0])
            if not (text := subfield[1].strip()):
                continue
            if step is None:
                job.left.append(subfield)
                continue
            code, mark = step
            if code == RUN_ON or (code in seen and code in self._once):
                if mark and joined:
                    at = -1 if code == RUN_ON else seen.index(code)
                    code, before, first_mark, source = joined[at]
                    joined[at] = code, _as_written(before, mark, text), first_mark, source
                else:
                    job.left.append(subfield)
            else:
                joined.append((code, text, mark, subfield[0]))
                seen += code
        carried = []
        for code, text, mark, source in joined:
            if source == "0" or code == "0":
                text = _without_agency(job, text)
            elif self._strips and source not in _UNPUNCTUATED:
                text = isbd.bare(text)
            if mark in isbd.BRACKETS:
                text = isbd.unenclose(text, mark)
            if text:
                carried.append((code, text))
        return carried


def compiled(rule: Rule) -> Plan:
    """A one-way bibliographic rule that a handler uses beside its own."""
    (to,) = rule.writes
    return Plan(rule, to, DEFINITIONS[to])


def non_filing(job: Job, title: str) -> str:
    """The indicator for a UNIMARC title: by its markers, or else by its language's articles."""
    hidden = nonsort.count(title)
    if hidden is None:
        hidden = nonsort.article_length(title, job.source.first("101", "a"))
        if hidden:
            job.note("guessed", job.current.tag, f"{title[:hidden].strip()!r} is an article")
    return str(hidden)


def _append(texts: list[Subfield], code: str, mark: str, text: str) -> None:
    """Start a MARC 21 subfield, with its mark at the end of the one before."""
    if mark in isbd.BRACKETS:
        text = isbd.enclose(text, mark)
    elif texts and mark != "_":
        mark, text = isbd.own_mark(text, mark)
        last, before = texts[-1]
        texts[-1] = last, isbd.punctuate(before, "," if last + code == "np" else mark)
    texts.append((code, text))


def _run_on(texts: list[Subfield], code: str, mark: str, text: str) -> bool:
    """Add text to a MARC 21 subfield that has begun, if a mark says how."""
    if not mark or not texts:
        return False
    at = len(texts) - 1
    while code not in (RUN_ON, texts[at][0]) and at:
        at -= 1
    mark, text = isbd.own_mark(text, mark)
    code, before = texts[at]
    ending = before[len(isbd.bare(before)) :] if at < len(texts) - 1 else ""
    texts[at] = code, isbd.join(before.removesuffix(ending), mark, text) + ending
    return True


def _as_written(before: str, mark: str, text: str) -> str:
    """Join two MARC 21 subfields, keeping the punctuation between them if they have any."""
    if isbd.final_mark(before) in ".,:;/=+-،" or text[0] in "([":
        return f"{before} {text}"
    return isbd.join(before, mark, text)


def _with_agency(job: Job, number: str) -> str:
    """MARC 21 says whose number it is."""
    is_qualified = number[0] == "(" or "://" in number
    return number if is_qualified or not job.agency else f"({job.agency}){number}"


def _without_agency(job: Job, number: str) -> str:
    return number.removeprefix(f"({job.agency})") if number[0] == "(" else number


def _runs(subfields: list[Subfield], split: str) -> list[list[Subfield]]:
    """Cut before each repeat of the codes. A source of terms ($2) serves every run."""
    runs: list[list[Subfield]] = [[]]
    seen = False
    for subfield in subfields:
        if subfield[0] in split:
            if seen:
                runs.append([])
            seen = True
        runs[-1].append(subfield)
    if len(runs) > 1 and (source := dict(subfields).get("2")):
        for run in runs:
            if ("2", source) not in run:
                run.append(("2", source))
    return runs
