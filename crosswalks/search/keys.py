"""What each index holds of a record, in the form in which it is compared."""

import functools
import re
from itertools import filterfalse

from crosswalks.codes import illustrations, languages
from crosswalks.query.indexes import IDENTIFIERS
from crosswalks.record import UNIMARC_FAMILY, Record
from crosswalks.search import identifiers, isbn, readings
from crosswalks.search.control_numbers import oclc_number
from crosswalks.search.summary import Summary, summary_of
from crosswalks.text import hijri
from crosswalks.text.folding import ascii_digits, fold

GREGORIAN = "gregorian"
"""An index of our own, for comparing years. `year` also holds a Hijri year as it is written."""

_BETWEEN_TEXTS = " \x1e "
"""No field holds its own terminator."""
_FOLD_ASCII = bytes(ord(fold(chr(c)) or " ") if c != 0x1E else c for c in range(128)).ljust(256)
_NUMBER_THEN_QUALIFIER = re.compile(r"([0-9][0-9 ]{6,}[0-9x])(?![^ ])")
_MAY_BE_HIJRI = re.compile(r"(?<![0-9])1[0-4][0-9]{2}(?![0-9])")


def searchable(record: Record, texts: dict[str, list[str]]) -> dict[str, list[str]]:
    """The keys of every index, given the record's `indexed_text`."""
    found = {index: held(index, values) for index, values in texts.items() if index != "anywhere"}
    found["anywhere"] = _in_any_order(texts["anywhere"])
    found["anywhere"] += found.get("identifier", []) + found["id"]
    summary = summary_of(record)
    derived = {"illustration": illustration_kinds(record), "type": [summary.type]}
    return found | years(summary) | derived


def held(index: str, texts: list[str]) -> list[str]:
    """The keys of one index: each identifier in all its forms, or each text folded.

    The texts' other readings follow, after the last of them.
    """
    if index == "language":
        codes = [code for text in texts for code in languages.split(text) or [fold(text)]]
        return list(dict.fromkeys(codes))
    if index in IDENTIFIERS:
        return _identifiers(index, texts)
    return [*map(fold, texts), *readings.of_fields(texts)]


def _in_any_order(texts: list[str]) -> list[str]:
    """As `held`, but with all the ASCII texts folded in one call, which is much quicker."""
    plain = _BETWEEN_TEXTS.join(filter(str.isascii, texts)).encode().translate(_FOLD_ASCII)
    folded = b" ".join(plain.split()).decode().split("\x1e")
    return [
        *map(str.strip, folded),
        *map(fold, filterfalse(str.isascii, texts)),
        *readings.of_fields(texts),
    ]


def illustration_kinds(record: Record) -> list[str]:
    return sorted([_ILLUSTRATIONS[name] for name in illustrations.kinds(record)])


def years(summary: Summary) -> dict[str, list[str]]:
    """The two indexes of the year of publication."""
    year, record = summary.year, summary.record
    gregorian = [] if year is None else [str(year)]
    dates = [text for text in _dates(record) if _MAY_BE_HIJRI.search(ascii_digits(text))]
    written = [each.digits for text in dates for each in hijri.years(text)]
    return {GREGORIAN: gregorian, "year": list(dict.fromkeys(gregorian + written))}


def solid(text: str) -> str:
    """The text folded, with its words run together."""
    return fold(text).replace(" ", "")


_ILLUSTRATIONS = {name: solid(name) for name in illustrations.NAMES}


@functools.lru_cache(maxsize=64)  # a record's number is in several indexes
def identifier(text: str) -> str:
    """An identifier as one word, without a qualifier such as `(pbk.)`."""
    if text.isascii() and text.isalnum():
        return text.lower()
    folded = fold(text)
    number = _NUMBER_THEN_QUALIFIER.match(folded)
    if number and not folded[number.end() :].strip()[:1].isdigit():
        folded = number[1]
    return folded.replace(" ", "")


_both_lengths = functools.lru_cache(maxsize=64)(isbn.both_lengths)


def _identifiers(index: str, texts: list[str]) -> list[str]:
    if index == "oclc":
        return list(dict.fromkeys(filter(None, map(oclc_number, texts))))
    found = [identifier(text) for text in texts]
    for text in texts:
        if text[:7].lower() == "(ocolc)" and (number := oclc_number(text)):
            found += [number, f"ocolc{number}"]
    if index == "lccn":
        found += [identifiers.lccn(ascii_digits(text).replace("#", " ")) or "" for text in texts]
    elif index != "id":
        numbers = [text for text in found if len(text) in (10, 13)]
        found += [form.lower() for text in numbers for form in _both_lengths(text)]
    found += [solid(text.partition(")")[2]) for text in texts if text.startswith("(")]
    return list(dict.fromkeys(filter(None, found)))


def _dates(record: Record) -> list[str]:
    if record.flavour not in UNIMARC_FAMILY:
        return [field.first("c") for field in record.select(("260", "264"))]
    imprints = record.select(("210", "214"))
    return [record.first("100", "a")[9:13], *(field.first("d") for field in imprints)]
