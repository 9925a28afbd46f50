"""A record's label: the place where it declares its character set.

MARC 21 declares it in Leader/09. UNIMARC declares it in 100$a, the general processing data, at a
position that depends on the kind of record. Labels are often wrong, so a reader takes one only as
evidence (see `charsets.detect`), and a writer always sets it to the truth.
"""

import re
from collections.abc import Sequence

from crosswalks.charsets import ISO5426, ISO5427, ISO5427_EXTENSION, ISO5428, MARC8, UTF8
from crosswalks.charsets.guess import Clues
from crosswalks.charsets.languages import letters_of, sets_of
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.record import DELIMITER, IRANMARC, MARC21, UNIMARC, UNIMARC_FAMILY, Field, Record

_UNIMARC_CODES = {
    UTF8: "50",
    ISO5426: "0103",
    ISO5427: "0102",
    ISO5427_EXTENSION: "0104",
    ISO5428: "0105",
    "ascii": "01",
    "cp866": "0179",
    "cp1251": "0189",
    "koi8-r": "0199",
}
"""The last three codes are RUSMARC's. A set that has no code is labelled with blanks."""
_UNIMARC_SETS = {code[-2:]: name for name, code in _UNIMARC_CODES.items() if name != "ascii"}
_USUAL_SETS = {MARC21: MARC8, UNIMARC: ISO5426, IRANMARC: "cp1256", "intermarc": ISO5426}
_MARC21_LANGUAGES = {
    b"008": re.compile(rb"(?<=^.{15})[a-z]{2}(?![a-z])|(?<=^.{35})[a-z]{3}"),
    b"040": re.compile(rb"\x1fb([a-z]{3})"),
    b"041": re.compile(rb"\x1f[ah]([a-z]{3})"),
}
_UNIMARC_LANGUAGES = {
    b"100": re.compile(rb"\x1fa(?:.{22}|.{9}(?=.{3}\d\d.{,10}$))([a-z]{3})"),
    b"101": re.compile(rb"\x1f[ac]([a-z]{3})"),
    b"102": re.compile(rb"\x1fa([A-Z]{2})\b"),
    b"801": re.compile(rb"\x1fa([A-Z]{2})\b"),
}
"""Where a record names the languages of the item, its original and its cataloguing, and the
countries of its publisher and its cataloguer."""
_WIDTH = 8
_A = DELIMITER + "a"


def _code_span(general: str) -> tuple[int, int]:
    """The start and end of the character set codes in the text of field 100, or (0, 0).

    The length of $a tells which kind of record's layout it has.
    """
    start = general.find(_A) + len(_A)
    if start < len(_A):
        return 0, 0
    length = len(general[start:].partition(DELIMITER)[0])
    if length >= 28:
        at = 26  # Bibliographic, and the authorities of some systems.
    elif (
        length == 23 and general[start + 8 : start + 12].isalpha() and _is_holdings(general[start:])
    ):
        at = 12
    elif length >= 15 and general[start + 9 : start + 12].isalpha():
        at = 13  # Authorities.
    else:
        return 0, 0
    return start + at, start + min(at + _WIDTH, length)


def _is_holdings(data: str) -> bool:
    """Holdings have no status code at /08, so their sets start one place before an authority's."""
    return data[12].isdigit()


def unimarc_codes(general: str) -> str:
    """The codes of up to four sets, in the text of field 100."""
    start, end = _code_span(general)
    return general[start:end]


def read(leader: str, general: str, flavour: str) -> str | None:
    """The set that the record claims to be in. `general` is the text of its field 100."""
    if flavour not in UNIMARC_FAMILY:
        return UTF8 if leader[9] == "a" else MARC8 if flavour == MARC21 else None
    codes = unimarc_codes(general)
    named = _UNIMARC_SETS.get(codes[:2]) or _UNIMARC_SETS.get(codes[2:4])
    # Iran MARC's own codes for Persian sets are not published, and may clash with RUSMARC's.
    return None if flavour == IRANMARC and named not in (UTF8, ISO5426) else named


def clues(
    tags: Sequence[bytes], fields: Sequence[bytes], flavour: str, neighbours: Neighbours | None
) -> Clues:
    """What else an undecoded record says about its character set."""
    places = _UNIMARC_LANGUAGES if flavour in UNIMARC_FAMILY else _MARC21_LANGUAGES
    codes = [
        code.decode()
        for tag, field in zip(tags, fields, strict=True)
        if tag in places
        for code in places[tag].findall(field)
    ]
    return Clues(_USUAL_SETS.get(flavour, ""), letters_of(codes), sets_of(codes), neighbours)


def expected_sets(record: Record) -> frozenset[str]:
    """The sets that were made for a record's languages and countries."""
    tags, fields = ([part.encode() for part in parts] for parts in zip(*record.fields, strict=True))
    return clues(tags, fields, record.flavour, None).expected


def relabel(
    leader: str, fields: list[Field], flavour: str, charset: str
) -> tuple[str, list[Field]]:
    """The leader and fields, labelled as being in this set. The arguments are not changed."""
    if flavour == MARC21:
        return f"{leader[:9]}{'a' if charset == UTF8 else ' '}{leader[10:]}", fields
    if flavour not in UNIMARC_FAMILY:
        return leader, fields
    if charset != UTF8 and leader[9] == "a" and leader[6] not in "bmxyz":
        leader = f"{leader[:9]} {leader[10:]}"  # Many tools read it as "Unicode".
    for at, field in enumerate(fields):
        if field.tag == "100":
            if (text := general_data(field.text, charset)) != field.text:
                fields = [*fields[:at], Field("100", text), *fields[at + 1 :]]
            break
    return leader, fields


def general_data(general: str, charset: str) -> str:
    """The text of UNIMARC 100, naming this set."""
    start, end = _code_span(general)
    if start == end or (charset == UTF8 and general.startswith("50", start)):
        return general
    codes = _UNIMARC_CODES.get(charset, "").ljust(_WIDTH)
    return general[:start] + codes[: end - start] + general[end:]
