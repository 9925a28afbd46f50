"""The imprint: UNIMARC 210 and 214, and MARC 21 260 and 264.

Both formats repeat the field when a serial's publisher changes, and mark the later ones in the
first indicator. UNIMARC records also repeat it, unmarked, for co-publishers and for changes.
MARC 21 allows one unmarked 260, so co-publishers are joined, and changes are put in order.
"""

import re
from string import ascii_letters

from crosswalks.marc.engine.compiled_rule import CompiledRule
from crosswalks.marc.engine.context import Context
from crosswalks.record import MARC21, UNIMARC, Field, Subfield, split_subfields
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_WORD = regex(r"[^\W_]+")
_YEAR = regex(r"\d{4}|\d{2}[\dXx.?u-]{2}")
_DATE = regex(r"\[?(?:ca\.? )?(?:1[4-9]|20)\d\d(?:-(?:\d{4})?)?\??\]?\.?")
_WITH_ADDRESS = regex(r"([^(;]*[^(;\s]) \(((?=[^()]*\d)[^()]+)\)")
_EARLY_BRACKET = regex(r"\[(\x1f.)")
"""A bracket keyed before the code of the subfield that it opens."""
_NEWER_IMPRINT = {UNIMARC: ("214", "c", "0"), MARC21: ("264", "b", "1")}
"""Its tag, its subfield for the publisher, and its second indicator for publication."""
_SEQUENCE = {"0": "2", "1": "3"}
_SEQUENCE_BACK = {"2": "0", "3": "1"}
_EARLIEST, _INTERVENING, _LATEST = " ", "2", "3"


def words(field: Field, codes: str) -> set[str]:
    """The words of these subfields, in lower case."""
    return set(_WORD.findall(" ".join(field.values(codes)).casefold()))


def _discard_if_repeated(context: Context, field: Field) -> bool:
    """Drop or park a 210 or 260 that 214 or 264 repeats. Return whether that was done."""
    newer, publisher, _ = _NEWER_IMPRINT[context.origin]
    if field.tag == newer or newer not in context.tags:
        return False
    said, publishers = context.memo(_newer_imprints)
    if (own := words(field, ascii_letters)) and own <= said:
        context.drop(field, f"the same as {newer}")
        return True
    if (names := words(field, publisher)) and (field.text[0], frozenset(names)) in publishers:
        context.park(field, f"{newer} names the same publisher")
        return True
    return False


def _newer_imprints(context: Context) -> tuple[set[str], set[tuple[str, frozenset[str]]]]:
    """The words of every 214 or 264, and each publisher as a first indicator and its words."""
    newer, publisher, published = _NEWER_IMPRINT[context.origin]
    statements = context.every(newer)
    return set().union(*(words(each, ascii_letters) for each in statements)), {
        (sequence, frozenset(words(each, publisher)))
        for each in statements
        if each.text[1:2] == published
        for sequence in (" ", each.text[0])
    }


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Co-publishers share a 260. A later publisher's dates go to $3. Unpublished gives 264.

    Manufacture goes in parentheses, and a statement that 214 repeats is written once.
    """
    if _discard_if_repeated(context, field):
        return
    subfields = field.subfields if "\x1fd" in field.text else _with_date(field.subfields)
    if "-...." in field.text:  # the French way to leave a date open
        subfields = [(c, t.replace("-....", "-") if c == "d" else t) for c, t in subfields]
    sequence = _SEQUENCE.get(field.text[:1], _EARLIEST)
    is_repeated = len(context.every(field.tag)) > 1
    if is_repeated and sequence == _EARLIEST:
        sequence = context.memo(_changes).get(context.regular, sequence)
        if len(together := context.memo(_co_publishers)) > 1 and field in together:
            if field != next(iter(together)):
                context.handled = True
                return
            subfields = _joined(list(together))
    dates = []
    if is_repeated and sequence != _EARLIEST and context.memo(_has_first_date):
        dates = [text.strip() for code, text in subfields if code == "d" and text.strip()]
        subfields = [s for s in subfields if s[0] != "d"] if field.values("ac") else subfields
    if not (carried := rule.map_subfields(context, subfields)):
        return
    if carried[-1][0] in "efg":
        isbd.group(carried, "efg")
    if carried[-1][0] == "c" and rule.pattern[1] != "4":
        isbd.close(carried, isbd.DATE_CLOSERS)
    if dates and field.values("ac"):
        span = ", ".join(dates)
        carried.insert(0, ("3", isbd.punctuate(span, ":")))
    if _is_produced(context, field):
        context.add("264", sequence + "0", carried)
    else:
        context.add(rule.tag, sequence + rule.pattern[1], carried)


def _with_date(subfields: list[Subfield]) -> list[Subfield]:
    """Split a whole statement that was keyed in $a, and move a date that was keyed in $c."""
    if len(subfields) == 1 and subfields[0][0] == "a":
        parts = isbd.cut(subfields[0][1].strip(), "a", {";": "a", ":": "c"})
        name, _, date = parts[-1][1].rpartition(", ") if parts else ("", "", "")
        if name.strip() and _DATE.fullmatch(date):
            return [*parts[:-1], (parts[-1][0], name), ("d", date)]
        return parts
    if len(subfields) > 1 and subfields[-1][0] == "c" and _DATE.fullmatch(subfields[-1][1].strip()):
        return [*subfields[:-1], ("d", subfields[-1][1])]
    return subfields


def _is_produced(context: Context, field: Field) -> bool:
    """Whether 210 says `not published`, which a 260 only says of a manuscript."""
    is_unpublished = field.tag == "210" and field.text[1:2] == "1"
    return is_unpublished and not context.facts.is_manuscript and not field.values("efgh")


def _unmarked(context: Context, tag: str) -> list[Field]:
    """The statements of publication that are not marked as later ones."""
    published = ("0", " ") if tag == "214" else (" ", "#", "|", "0")
    return [
        field
        for field in dict.fromkeys(context.every(tag))
        if field.text[:1] not in _SEQUENCE and field.text[1:2] in published
    ]


def first_year(dates: str) -> str:
    """The first year in a statement, with zeros for unknown digits. Empty if there is none."""
    found = _YEAR.search(dates)
    return re.sub(r"\D", "0", found[0]) if found else ""


def _first_year(field: Field) -> str:
    return first_year(field.first("d"))


def _changes(context: Context) -> dict[Field, str]:
    """MARC 21's first indicator for each unmarked imprint of a serial, if they follow in time."""
    sequences: dict[Field, str] = {}
    for tag in ("210", "214") if context.facts.is_continuing else ():
        fields = [field for field in _unmarked(context, tag) if not field.first("6")]
        years = [_first_year(field) for field in fields]
        if len(fields) < 2 or (all(years) and len(set(years)) == 1):
            continue
        if all(years):
            fields.sort(key=_first_year)
        sequences |= dict.fromkeys(fields[1:], _INTERVENING)
        if all(field.text[:1] != "1" for field in context.every(tag)):
            sequences[fields[-1]] = _LATEST
    return sequences


def _has_first_date(context: Context) -> bool:
    """Whether a serial's earliest imprint has a date, so that the later ones need no $c."""
    later = context.memo(_changes)
    earliest = [f for tag in ("210", "214") for f in _unmarked(context, tag) if f not in later]
    return context.facts.is_continuing and any(field.first("d") for field in earliest)


def _co_publishers(context: Context) -> dict[Field, None]:
    """The 210s that make one 260. Those that are linked to another script stay apart."""
    later = context.memo(_changes)
    fields = [f for f in _unmarked(context, "210") if f not in later and words(f, "acdegh")]
    is_apart = "214" in context.tags or any(field.values("67") for field in fields)
    return {} if is_apart else dict.fromkeys(fields)


def _joined(fields: list[Field]) -> list[Subfield]:
    """One statement from several: places and names, then the dates, then manufacture."""
    publishers: list[Subfield] = []
    rest: dict[Subfield, None] = {}
    place = ""
    for field in fields:
        for code, text in field.subfields:
            if code not in "abc":
                rest[code, text.strip()] = None
            elif code != "a" or text.strip() != place:
                publishers.append((code, text))
            place = text.strip() if code == "a" else place
    return publishers + sorted(rest, key=lambda subfield: subfield[0] != "d")


def to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """The dates in $3 go to $d, or else to a note. A manuscript is marked as not published.

    An address and manufacture lose their parentheses, and what 264 repeats is written once.
    """
    if _discard_if_repeated(context, field):
        return
    subfields = _with_parallels(field.subfields) if "=\x1f" in field.text else field.subfields
    if "[\x1f" in field.text:
        keyed = Field.of(field.tag, "  ", subfields).text
        subfields = split_subfields(_EARLY_BRACKET.sub(r"\1[", keyed))
    span = ""
    if "\x1f3" in field.text and field.values("abc"):
        span = " ".join(isbd.strip_punctuation(text.strip()) for text in field.values("3"))
        subfields = [subfield for subfield in subfields if subfield[0] != "3"]
    parts = []
    for code, text in rule.map_subfields(context, subfields):
        if code in "egh":
            parts.append((code, context.strip(isbd.ungroup(text))))
        elif code != "a":
            parts.append((code, text))
        elif found := text[-1] == ")" and _WITH_ADDRESS.fullmatch(text):
            parts += ("a", found[1]), ("b", found[2])
        else:
            parts += isbd.cut(text, code, {";": "a", ":": "a" if field.first("b") else "c"})
    if span and _YEAR.search(span) and not field.first("c"):
        at = next((at for at, part in enumerate(parts) if part[0] in "efgh"), len(parts))
        parts.insert(at, ("d", span))
        span = ""
    second = "1" if rule.tag == "210" and context.facts.is_manuscript else rule.pattern[1]
    context.add(rule.tag, _SEQUENCE_BACK.get(field.text[:1], " ") + second, parts)
    if span:
        statement = " ".join(text.strip() for text in field.values("ab") or field.values("c"))
        context.add("306", "  ", [("a", f"{span}: {context.strip(statement)}")])


def _with_parallels(subfields: list[Subfield]) -> list[Subfield]:
    """UNIMARC has no subfields for a parallel imprint, so it keys the sign before the text."""
    marks = ["", *(isbd.final_mark(text) for _, text in subfields)]
    return [
        (code, f"= {text}" if mark == "=" and text.strip()[:1] not in "=" else text)
        for mark, (code, text) in zip(marks, subfields, strict=False)
    ]


def of_a_recording(context: Context, field: Field, rule: CompiledRule) -> None:
    """In the oldest records the date is in $d, and $c is the publisher's number."""
    subfields = field.subfields
    if field.first("d") and (number := isbd.strip_punctuation(field.first("c").strip())):
        label = [("b", isbd.strip_punctuation(name)) for name in field.values("b")[:1]]
        if number not in context.memo(_publishers_numbers):
            context.convert(Field.of("028", "02", [("a", number), *label]))
        subfields.remove(("c", field.first("c")))
    context.add("210", "  ", rule.map_subfields(context, subfields))


def _publishers_numbers(context: Context) -> set[str]:
    return {field.first("a").strip() for field in context.every("028")}
