"""The ISBN: UNIMARC 010, which has its hyphens, and MARC 21 020, which has none."""

from itertools import accumulate

from crosswalks.codes.isbn_ranges import with_hyphens
from crosswalks.marc.engine.compiled_rule import CompiledRule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.record import Field, Subfield
from crosswalks.text import isbd_punctuation as isbd
from crosswalks.text.patterns import regex

_NUMBER = regex(r"(?:ISBN:? ?)?(\d[\d-]{7,}[\dXx]|\d(?:[\d ]{11}|[\d ]{15})[\dXx])(?!\w)(.*)")
_CHECK_LETTER = regex(r"(?<=[\d-])[\u0425\u0445\u03a7\u00d7](?!\w)")
"""X, keyed in Cyrillic or Greek or as a multiplication sign."""
_ISBN = regex(r"[0-9]{9}[0-9X]|97[89][0-9]{10}")
_DIGIT_VALUES = bytes.maketrans(b"0123456789X", bytes(range(11)))


def _is_isbn(digits: str) -> bool:
    if not _ISBN.fullmatch(digits):
        return False
    values = digits.encode().translate(_DIGIT_VALUES)
    if len(digits) == 13:
        return (sum(values[::2]) + 3 * sum(values[1::2])) % 10 == 0
    return sum(accumulate(values)) % 11 == 0  # the first digit counts ten times, the last once


def _split_isbn_qualifiers(subfields: list[Subfield], qualifier: str) -> list[Subfield]:
    """Older records qualify a number in its own subfield: `0802055311 (alk. paper)`."""
    apart = []
    for code, text in subfields:
        if code in "az" and not text.isascii():
            text = _CHECK_LETTER.sub("X", text)
        if found := _NUMBER.match(text.strip()) if code in "az" else None:
            apart.append((code, found[1]))
            text = found[2].strip()
            if _is_isbn(_digits(text)):  # its other form, keyed beside it
                apart.append((code, text))
                continue
            code = qualifier
        if text := isbd.strip_punctuation(text).removeprefix(": "):
            apart.append((code, text))
    return apart


def to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """Hyphens are removed, and a number that fails its check goes to $z."""
    for run in cut_at_repeats(_split_isbn_qualifiers(field.subfields, "b"), "a"):
        for at, (code, text) in enumerate(run):
            if code in "az":
                digits = text.replace("-", "").upper()
                if _is_isbn(digits.replace(" ", "")):
                    digits = digits.replace(" ", "")
                elif code == "a":
                    context.note(
                        "repaired", field.tag, f"{text} is not a valid ISBN, so it is in $z"
                    )
                    code = "z"
                run[at] = code, digits if digits[:-1].isdigit() else text
            elif code == "b":
                run[at] = code, isbd.unenclose(text)
        if run and all(code in "bd9" for code, _ in run):
            _without_a_number(context, run)
            continue
        if run and run[0][0] in "bd":
            run.sort(key=lambda subfield: subfield[0] not in "az")
        carried = rule.map_subfields(context, run)
        isbd.group(carried, "q")
        if not _is_written(context, carried):
            context.add("020", "  ", carried)


def _is_written(context: Context, subfields: list[Subfield]) -> bool:
    """Whether it is only a number that the 020 before has, perhaps keyed with other hyphens."""
    if len(subfields) != 1 or not context.fields or context.fields[-1].tag != "020":
        return False
    code, number = subfields[0]
    context.handled |= (is_repeat := context.fields[-1].first(code).rstrip(" :") == number)
    return is_repeat


def _without_a_number(context: Context, subfields: list[Subfield]) -> None:
    """020 $q qualifies a number. Without one, the binding follows the price, or is a note."""
    binding, price = (", ".join(t for c, t in subfields if c == code) for code in "bd")
    context.unmapped += [subfield for subfield in subfields if subfield[0] == "9"]
    if price:
        context.add("020", "  ", [("c", isbd.join(price, "(", binding) if binding else price)])
    else:
        context.add("500", "  ", [("a", binding)])


def to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Hyphens are added, a number that fails its check goes to $z, and a qualifier to $b."""
    for run in cut_at_repeats(_split_isbn_qualifiers(field.subfields, "q"), "a"):
        subfields = []
        for code, text in run:
            if code in "az" and _is_isbn(digits := _digits(text)):
                text = with_hyphens(digits)
            elif code == "a":
                context.note("repaired", field.tag, f"{text} is not a valid ISBN, so it is in $z")
                code = "z"
            subfields.append(without_parentheses((code, text)))
        context.add("010", "  ", rule.map_subfields(context, subfields))


def hyphenated(text: str) -> str:
    """A valid ISBN with its hyphens, and any other text as it is."""
    return with_hyphens(digits) if _is_isbn(digits := _digits(text)) else text


def _digits(text: str) -> str:
    """An ISBN's characters. The nine of an older Standard Book Number follow a zero."""
    digits = text.replace("-", "").replace(" ", "").upper()
    return "0" + digits if len(digits) == 9 else digits


def without_parentheses(subfield: Subfield) -> Subfield:
    """A qualifier, $q, as UNIMARC has it. Other subfields are returned as they are."""
    code, text = subfield
    if code != "q":
        return subfield
    text = isbd.strip_punctuation(text)
    inner = isbd.ungroup(text)
    return code, inner if text.endswith(".)") else isbd.strip_punctuation(inner)
