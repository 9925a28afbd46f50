"""Identifiers (0XX)."""

import re
from itertools import accumulate
from operator import itemgetter

from crosswalks.marc.engine.compiled_rule import CompiledRule, cut_at_repeats
from crosswalks.marc.engine.context import Context
from crosswalks.marc.engine.rules import both, only_marc21, to_marc21, to_unimarc
from crosswalks.record import DELIMITER, MARC21, Field, Subfield
from crosswalks.text import isbd_punctuation as isbd

_NUMBER = re.compile(r"(?:ISBN:? ?)?(\d[\d-]{7,}[\dXx]|\d(?:[\d ]{11}|[\d ]{15})[\dXx])(?!\w)(.*)")
_ISBN = re.compile(r"[0-9]{9}[0-9X]|97[89][0-9]{10}")
_DIGIT_VALUES = bytes.maketrans(b"0123456789X", bytes(range(11)))
_TRANSACTION = re.compile(r"\d{14}\.\d")
_COUNTRY = re.compile(r"\(?([A-Z]{2})\)?")
_LCCN = re.compile(r"([a-z]{0,3}) *(\d{8}|\d{10})")
_QUALIFIED = re.compile(r"(\S+) (\([^()]+\))[ :]*")
_BIBLIOGRAPHIES = {"AT": "oeb", "AU": "anb", "CA": "can", "DE": "dnb", "FR": "bnf", "GB": "bnb"}
"""MARC 21 names a national bibliography by a code, and UNIMARC by its country."""
_COUNTRIES = {code: country for country, code in _BIBLIOGRAPHIES.items()}
_URI = "(uri)"


def control_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """Also written to 035, after its owner's code, if the record shows whose number it is."""
    number = field.text.strip()
    if not number or "001" in context.written:
        return
    context.put(Field("001", number))
    if context.to == MARC21 and context.agency:
        context.put(Field("003", context.agency))
    if context.agency:
        context.put(Field("035", f"  {DELIMITER}a({context.agency}){number}"))


def number_agency(context: Context, field: Field, rule: CompiledRule) -> None:
    """Names the agency in 035 and 801."""
    context.handled = True


def version(context: Context, field: Field, rule: CompiledRule) -> None:
    """Carried if it is a date and time."""
    stamp = field.text.strip()
    if stamp.isdigit() and len(stamp) in (8, 12, 14):
        stamp = stamp.ljust(14, "0") + ".0"
    if (found := _TRANSACTION.match(stamp)) and "005" not in context.written:
        context.put(Field("005", found[0]))


def record_address(context: Context, field: Field, rule: CompiledRule) -> None:
    """An address is written after `(uri)`."""
    subfields = [("a", field.text)] if field.is_control else field.subfields
    carried = rule.map_subfields(context, subfields)
    context.add("035", "  ", [(c, _URI + t if "://" in t else t) for c, t in carried])


def other_system(context: Context, field: Field, rule: CompiledRule) -> None:
    """An address after `(uri)` goes to 033."""
    if _URI in field.text:
        rule.apply(context, Field(field.tag, field.text.replace(_URI, "")), tag="033")
    else:
        rule.apply(context, field)


def agency_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """Written after its agency's code."""
    agency = field.first("2") or "CaOONL"
    carried = rule.map_subfields(context, [s for s in field.subfields if s != ("2", agency)])
    context.add("035", "  ", [(code, f"({agency}){text}") for code, text in carried])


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
        found = _NUMBER.match(text.strip()) if code in "az" else None
        if found and not text.startswith("ISBN"):
            apart.append((code, found[1]))
            code, text = qualifier, found[2].strip()
        if text := isbd.strip_punctuation(text):
            apart.append((code, text))
    return apart


def isbn_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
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
        if run and run[0][0] in "bd":
            run.sort(key=lambda subfield: subfield[0] not in "az")
        carried = rule.map_subfields(context, run)
        isbd.group(carried, "q")
        context.add("020", "  ", carried)


def isbn_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """A qualifier in $a or $z goes to $b."""
    for run in cut_at_repeats(_split_isbn_qualifiers(field.subfields, "q"), "a"):
        context.add("010", "  ", rule.map_subfields(context, map(_without_parentheses, run)))


def _without_parentheses(subfield: Subfield) -> Subfield:
    code, text = subfield
    return (
        (code, isbd.strip_punctuation(isbd.ungroup(isbd.strip_punctuation(text))))
        if code == "q"
        else subfield
    )


def standard_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """A qualifier goes to $b, without its parentheses."""
    kind = " " if rule.tag != "017" else "7" if field.first("2") else "8"
    for run in cut_at_repeats(_split_qualifiers(field.subfields), "a"):
        carried = rule.map_subfields(
            context,
            [_without_parentheses((code, isbd.strip_punctuation(text))) for code, text in run],
        )
        context.add(rule.tag, kind + _difference(field), carried)


def _split_qualifiers(subfields: list[Subfield]) -> list[Subfield]:
    apart: list[Subfield] = []
    for code, text in subfields:
        found = _QUALIFIED.fullmatch(text) if code == "a" else None
        apart += [("a", found[1]), ("q", found[2])] if found else [(code, text)]
    return apart


def without_hyphens(context: Context, field: Field, rule: CompiledRule) -> None:
    """Hyphens are removed."""
    subfields = [(c, t.replace("-", "") if c in "az" else t) for c, t in field.subfields]
    rule.apply(context, Field.of(field.tag, field.indicators, subfields))


def other_identifier(context: Context, field: Field, rule: CompiledRule) -> None:
    """The first indicator says whether $2 names the source."""
    rule.apply(context, field, indicators=("7" if field.first("2") else "8") + _difference(field))


def _difference(field: Field) -> str:
    """Whether the printed and the scanned number differ. UNIMARC's codes are one higher."""
    codes = {"1": "0", "2": "1"} if field.tag != "024" else {"0": "1", "1": "2"}
    return codes.get(field.text[1:2], " ")


def bar_code(context: Context, field: Field, rule: CompiledRule) -> None:
    """The difference indicator is translated."""
    rule.apply(context, field, indicators=rule.pattern[0] + _difference(field))


def publisher_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The second indicator says whether to make a note."""
    has_note = field.text[1:2] in ("1", "2")
    note = ("2" if context.to == MARC21 else "1") if has_note else "0"
    subfields = [_without_parentheses(subfield) for subfield in field.subfields]
    for run in cut_at_repeats(subfields, "a"):
        context.add(
            rule.tag,
            field.text[:1] + note,
            rule.map_subfields(context, sorted(run, key=itemgetter(0))),
        )


def deposit_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The country stands for the agency, after the number."""
    subfields = sorted(field.subfields, key=lambda subfield: subfield[0] == "a")
    context.add("017", "  ", rule.map_subfields(context, subfields))


def national_number_to_marc21(context: Context, field: Field, rule: CompiledRule) -> None:
    """A number from the United States is an LCCN, for 010. Some countries give a code in $2."""
    subfields = field.subfields
    numbers = [subfield for subfield in subfields if subfield[0] != "a"]
    country = field.first("a").strip()
    if country == "US" and "010" not in context.written:
        context.add(
            "010",
            "  ",
            [(code, _padded(text)) for code, text in rule.map_subfields(context, numbers)],
        )
    elif country in _BIBLIOGRAPHIES:
        if carried := rule.map_subfields(context, numbers):
            context.add("015", "  ", [*carried, ("2", _BIBLIOGRAPHIES[country])])
    else:
        context.add(
            "015",
            "  ",
            rule.map_subfields(context, numbers + [s for s in subfields if s[0] == "a"]),
        )


def _padded(lccn: str) -> str:
    """An LCCN has twelve characters: its prefix is padded with blanks."""
    found = _LCCN.fullmatch(lccn)
    if not found:
        return lccn
    return (
        found[1].ljust(3) + found[2] + " " if len(found[2]) == 8 else found[1].ljust(2) + found[2]
    )


def national_number_to_unimarc(context: Context, field: Field, rule: CompiledRule) -> None:
    """Only a country's code goes to $a, or the country of a bibliography that $2 names."""
    countries: list[Subfield] = []
    numbers = []
    for code, text in field.subfields:
        if code == "2" and text in _COUNTRIES:
            countries = [("a", _COUNTRIES[text])]
        elif rule.steps.get(code, ("",))[0] != "a":
            numbers.append((code, text))
        elif found := _COUNTRY.fullmatch(text.strip()):
            countries = [("a", found[1])]
        else:
            context.unmapped.append((code, text))
    for run in cut_at_repeats(numbers, "a"):
        if carried := rule.map_subfields(context, run):
            context.add(rule.tag, "  ", countries + carried)


def from_the_united_states(context: Context, field: Field, rule: CompiledRule) -> None:
    """The country is `US`."""
    if carried := rule.map_subfields(context, field.subfields):
        context.add(rule.tag, "  ", [("a", "US"), *carried])


def government_number(context: Context, field: Field, rule: CompiledRule) -> None:
    """The countries `US` and `CA` are first indicators 0 and 1."""
    scheme = {"US": "0", "CA": "1"}.get(field.first("a").strip(), " ")
    subfields = [s for s in field.subfields if s[0] != "a" or scheme == " "]
    context.add("086", scheme + " ", rule.map_subfields(context, subfields))


def government_country(context: Context, field: Field, rule: CompiledRule) -> None:
    """First indicators 0 and 1 are the countries `US` and `CA`."""
    country = {"0": [("a", "US")], "1": [("a", "CA")]}.get(field.text[:1], [])
    if carried := rule.map_subfields(context, field.subfields):
        context.add("022", "  ", country + carried)


_STANDARD = "a b(q d:c z"

# fmt: off
RULES = (
    both("001", "001", "", "Control number", to_marc21=control_number, to_unimarc=control_number),
    to_marc21("003", "035", "a", "Persistent record identifier", to_marc21=record_address),
    to_unimarc("035", "003", "", "Control number identifier", to_unimarc=number_agency),
    both("005", "005", "", "Version", to_marc21=version, to_unimarc=version),
    both("010", "020", "a b;q d:c z bb", "ISBN",
         to_marc21=isbn_to_marc21, to_unimarc=isbn_to_unimarc),
    to_unimarc("010", "350", "d;a d;b", "Price (obsolete)"),
    both("011 =#", "022 =#", "a fl gm y z", "ISSN", split="a"),
    to_unimarc("011", "023", "fa gz", "Cluster ISSN"),
    both("012", "026", "ae 2 5", "Fingerprint"),
    both("017 =#", "024 7#", _STANDARD + " 2", "Other standard identifier",
         to_marc21=other_identifier, to_unimarc=standard_number),
    to_unimarc("017 8#", "024 8#", _STANDARD, "Unspecified identifier", to_unimarc=standard_number),
    both("013", "024 2#", _STANDARD, "ISMN", split="a",
         to_marc21=without_hyphens, to_unimarc=standard_number),
    both("014", "024 4#", "a z", "Article identifier", split="a"),
    both("015", "027", "a b(q z", "Technical report number", split="a", to_unimarc=standard_number),
    both("016", "024 0#", _STANDARD, "ISRC", split="a",
         to_marc21=without_hyphens, to_unimarc=standard_number),
    both("020", "015", "ba a(q z", "National bibliography number",
         to_marc21=national_number_to_marc21, to_unimarc=national_number_to_unimarc),
    to_unimarc("020", "010", "ba z", "LCCN", to_unimarc=from_the_united_states),
    both("021", "017", "ba ab z", "Legal deposit number",
         to_marc21=deposit_number, to_unimarc=national_number_to_unimarc),
    both("022", "086", "ba z", "Government publication number",
         to_marc21=government_number, to_unimarc=government_country),
    to_marc21("033", "035", "a z", "Persistent identifier elsewhere", to_marc21=record_address),
    both("035", "035", "a z", "Other system's number", split="a", to_unimarc=other_system),
    to_unimarc("035", "016", "a z", "National agency's number", to_unimarc=agency_number),
    both("036", "031", "a b c dm e fd gr mg n o p q rs t u 2", "Music incipit"),
    both("040", "030", "a z", "CODEN", split="a"),
    both("071 ==", "028 ==", "a b c(q", "Publisher's number",
         to_marc21=publisher_number, to_unimarc=publisher_number),
    both("072 ##", "024 1#", _STANDARD + " cd", "UPC",
         to_marc21=bar_code, to_unimarc=standard_number),
    both("073 ##", "024 3#", _STANDARD + " cd", "EAN",
         to_marc21=bar_code, to_unimarc=standard_number),
    only_marc21("013", "Patent control"),
    only_marc21("018", "Copyright article-fee code"),
    only_marc21("025", "Overseas acquisition number"),
    only_marc21("032", "Postal registration number"),
    only_marc21("033", "Coded date and place of an event"),
    only_marc21("036", "Original study number"),
    only_marc21("038", "Record content licensor"),
    only_marc21("042", "Authentication code"),
    only_marc21("046", "Special coded dates"),
    only_marc21("074", "GPO item number"),
    only_marc21("088", "Report number"),
)
# fmt: on
