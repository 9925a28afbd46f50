"""Sort keys by title, name, date or role, the same for a record in any flavour."""

import re

from crosswalks.flavour import kind
from crosswalks.query.tree import Node
from crosswalks.record import IRANMARC, UNIMARC_FAMILY, Field, Record
from crosswalks.search.index_fields import unimarc_name
from crosswalks.search.roles import role_rank
from crosswalks.text import hijri
from crosswalks.text.folding import ascii_digits, fold

_NON_SORT = re.compile("[\x88\x98][^\x89\x9c]*[\x89\x9c]|<<[^<>]*>>")
_CODED_YEAR = re.compile(r"[12][0-9][0-9u ]{2}")
_ARABIC_SCRIPT = re.compile("[\u0600-\u06ff]")
_ALPHABET = "ءابپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
# Unicode puts the letters that Persian adds after all of Arabic's.
_IN_ALPHABET_ORDER = str.maketrans(_ALPHABET, "".join(sorted(_ALPHABET)))

_MARC21_NAMES = ("100", "110", "111", "700", "710", "711")
_UNIMARC_NAMES = ("700", "710", "720", "701", "711", "721", "702", "712", "722")
_MARC21_HEADINGS = ("100", "110", "111", "130", "148", "150", "151", "155")
_UNIMARC_HEADINGS = ("200", "210", "215", "220", "230", "240", "250", "280")


def sort_value(record: Record, key: str, root: Node) -> str:
    """The text that the record sorts by for this key, or an empty string if it has none."""
    if key == "date":
        return f"{found:04}" if (found := year(record)) else ""
    if key == "role":
        return f"{role_rank(record, root):04}"
    if kind(record) == "authority":
        tags = _UNIMARC_HEADINGS if record.flavour in UNIMARC_FAMILY else _MARC21_HEADINGS
        field = _first_of(record, tags)
        return filing(" ".join(field.values("abcdftxyz"))) if field else ""
    return filing(_title(record) if key == "title" else main_name(record))


def filing(text: str) -> str:
    """Text folded so that comparing it gives the order of a catalogue, word by word."""
    folded = fold(without_non_sort(text))
    return folded if folded.isascii() else folded.translate(_IN_ALPHABET_ORDER)


def without_non_sort(text: str) -> str:
    return _NON_SORT.sub("", text)


def filing_title(field: Field) -> str:
    """The `$a` of a MARC 21 title, less the characters that its second indicator sets aside."""
    title, skip = field.first("a"), field.text[1:2]
    if not "1" <= skip <= "9" or _NON_SORT.search(title):
        return title
    # An accent counts as a character of its own, so the count may overshoot composed text.
    for at in (int(skip), int(skip) - 1):
        if 0 < at < len(title) and not title[at - 1].isalnum():
            return title[at:]
    return title if title.isascii() else title[int(skip) :] or title


def main_name(record: Record) -> str:
    """The name with the highest responsibility."""
    unimarc = record.flavour in UNIMARC_FAMILY
    field = _first_of(record, _UNIMARC_NAMES if unimarc else _MARC21_NAMES)
    if field is None:
        return ""
    return unimarc_name(field, "ab9") if unimarc else " ".join(field.values("ab"))


def year(record: Record) -> int | None:
    """The Gregorian year of publication; of two that a Hijri year overlaps, the earlier."""
    return next(iter(possible_years(record)), None)


def possible_years(record: Record) -> tuple[int, ...]:
    """The year of publication, from coded data or else the imprint. A Hijri year gives two."""
    unimarc = record.flavour in UNIMARC_FAMILY
    coded = ascii_digits(record.first("100", "a")[9:13] if unimarc else record.control("008")[7:11])
    is_coded = _CODED_YEAR.fullmatch(coded) is not None
    if is_coded and coded >= "15" and coded.isdigit():
        return (int(coded),)
    if unimarc:
        imprint = record.first("210", "d") or record.first("214", "d")
    else:
        imprint = record.first("260", "c") or record.first("264", "c")
    written = hijri.years(imprint) or hijri.years(coded.replace(" ", "u") if is_coded else "")
    if not written:
        return ()
    gregorian = [each for each in written if each.calendar == "gregorian"]
    if gregorian or not (_may_be_hijri(record, imprint) or written[0].mark):
        return ((gregorian or written)[0].span[0],)
    first = written[0].gregorian[0]
    return first, first + 1


def _may_be_hijri(record: Record, imprint: str) -> bool:
    """Whether the record is Iranian or Persian. In any other, a bare 1400 is Gregorian."""
    if record.flavour == IRANMARC or _ARABIC_SCRIPT.search(imprint):
        return True
    unimarc = record.flavour in UNIMARC_FAMILY
    return (record.first("101", "a") if unimarc else record.control("008")[35:38]) == "per"


def _title(record: Record) -> str:
    if record.flavour in UNIMARC_FAMILY:
        field = record.get("200")
        return " ".join(field.values("aehi")) if field else ""
    field = record.get("245")
    return " ".join([filing_title(field), *field.values("bnp")]) if field else ""


def _first_of(record: Record, tags: tuple[str, ...]) -> Field | None:
    return min(record.select(tags), key=lambda field: tags.index(field.tag), default=None)
