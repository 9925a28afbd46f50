"""Which MARC format a record is in, and what kind of record it is.

The same tags mean different things in each format, so the evidence is the shape of the fields
that every record of a format has. Leaders are often wrong, and only break ties.
"""

import re
from collections.abc import Container, Sequence
from typing import Literal

from crosswalks.record import (
    DELIMITER,
    IRANMARC,
    MARC21,
    UNIMARC,
    UNIMARC_FAMILY,
    Field,
    Note,
    Record,
)

AUTO = "auto"
INTERMARC = "intermarc"
UNKNOWN = "unknown"

Fields = Sequence[tuple[str, str]]
"""Tags and texts; a `Field` is such a pair."""
Kind = Literal["bibliographic", "authority", "holdings", "classification", "community"]

_MARC21_KINDS: dict[str, Kind] = {
    "z": "authority",
    **dict.fromkeys("uvxy", "holdings"),
    "w": "classification",
    "q": "community",
}
_GENERAL_DATA = re.compile(r"[\d۰-۹ |#-]{8}.{12}|.{8}[a-z|][\d ]{4}.{20}")
"""UNIMARC 100$a: a date, then codes. MARC 21 has a name there."""
_INTERMARC_CODES = re.compile("\x1fw[ .0-9]{4}[ .0-9a-z]{6}\x1f")
_INTERMARC_ROLE = re.compile(r"\x1f4\d{4}(?!\d)")
_MAY_BE_IRANIAN = re.compile(rb"\x1fa *[Ii][Rr] *[\x1e\x1f]")
_SHORTEST_008 = 12
"""The Sudoc has a local 008 of four characters."""
_CERTAIN = 5

_MARC21_SIGNS = {"245": 3, "260": 1, "264": 1, "040": 1, "650": 1, "153": 2, "866": 1}
_UNIMARC_SIGNS = {"200": 4, "101": 1, "102": 1, "801": 1, "152": 2, "171": 2, "606": 1, "215": 1}


def obvious(leader: str, tags: Container[bytes], data: bytes) -> str | None:
    """The flavour of an ordinary ISO 2709 record, from its tags; `None` if it needs `settle`.

    This shortcut saves 15 µs a record, 6% of a request.
    """
    if b"200" in tags:
        ordinary = b"101" in tags and b"100" in tags and b"245" not in tags
        return UNIMARC if ordinary and not _MAY_BE_IRANIAN.search(data) else None
    if b"245" in tags and b"008" in tags and b"280" not in tags and leader[6].isalpha():
        return MARC21 if b"040" in tags or (b"300" in tags and b"FRBN" not in data) else None
    return None


def detect(leader: str, fields: Fields) -> str:
    """`marc21`, `unimarc`, `iranmarc`, `intermarc` or `unknown`."""
    return _weigh(leader, fields)[0]


def settle(leader: str, fields: Fields, named: str) -> tuple[str, tuple[Note, ...]]:
    """The flavour to read a record as, and a note if that overrules the `named` one.

    A named flavour stands unless the record is certainly of the other family.
    """
    found, certain = _weigh(leader, fields)
    if named == AUTO:
        return found, ()
    if certain and (found in UNIMARC_FAMILY) != (named in UNIMARC_FAMILY):
        return found, (Note("repaired", "LDR", f"read as {found}, though said to be {named}"),)
    return named, ()


def _weigh(leader: str, fields: Fields) -> tuple[str, bool]:
    """The flavour, and whether it is certain."""
    texts = dict(reversed(fields))
    general = texts.get("100", "").partition(DELIMITER + "a")[2].partition(DELIMITER)[0]
    fixed = texts.get("008", "")
    marc21 = sum(weight for tag, weight in _MARC21_SIGNS.items() if tag in texts)
    unimarc = sum(weight for tag, weight in _UNIMARC_SIGNS.items() if tag in texts)
    if _GENERAL_DATA.match(general):
        unimarc += 4
    elif any(map(str.isalpha, general)):
        marc21 += 2
    if len(fixed) >= _SHORTEST_008 and DELIMITER not in fixed:
        marc21 += 3
    if unimarc > marc21 and (unimarc - marc21 >= _CERTAIN or not _is_intermarc(leader, texts)):
        return _unimarc_or_iranmarc(fields), unimarc - marc21 >= _CERTAIN
    if DELIMITER in fixed and DELIMITER in texts.get("001", ""):
        return UNKNOWN, False  # danMARC and its kin: MARC 21's tags, but no control fields.
    if _is_intermarc(leader, texts):
        return INTERMARC, True
    if marc21 > unimarc:
        return MARC21, marc21 - unimarc >= _CERTAIN
    return _by_leader(leader, fields), False


def _is_intermarc(leader: str, texts: dict[str, str]) -> bool:
    """Whether the record has two or more signs of INTERMARC, the BnF's own format.

    It has 245 and 260 as MARC 21 does, but its extent in 280 and codes in each $w. Its Leader/06 is
    a digit or a blank, not a type of record, and its roles have four digits.
    """
    headings = [text for tag, text in texts.items() if tag[0] in "1467"]
    names = [texts[tag] for tag in ("100", "110", "700", "710") if tag in texts]
    imprint = texts.get("260", "")
    signs = (
        texts.get("001", "").startswith("FRBN"),
        "280" in texts,
        leader[6:7].isdigit(),
        leader[20:22] == "45" and leader[22:23].isalpha(),
        len(texts.get("008", "")) > 44,
        any(map(_INTERMARC_CODES.search, headings)),
        any(map(_INTERMARC_ROLE.search, names)),
        "\x1fd" in imprint and "\x1fb" not in imprint and "\x1ff" in texts.get("245", ""),
        any("\x1fm" in name and "\x1ft" not in name for name in names),
    )
    return sum(signs) >= 2


def _unimarc_or_iranmarc(fields: Fields) -> str:
    for tag, text in fields:
        if tag == "801" and Field(tag, text).first("a").strip().upper() == "IR":
            return IRANMARC
    return UNIMARC


def _by_leader(leader: str, fields: Fields) -> str:
    """The flavour of a record whose fields do not tell, from the leader's entry map."""
    tags = {tag for tag, _ in fields}
    if not tags or not all(map(str.isdigit, tags)):
        return UNKNOWN
    if leader[20:24] == "450 ":
        return _unimarc_or_iranmarc(fields)
    return MARC21 if leader[20:24] == "4500" else UNKNOWN


def kind(record: Record) -> Kind:
    """What the record describes. Where the leader contradicts the fields, the fields win."""
    code = record.leader[6:7]
    if record.flavour in UNIMARC_FAMILY:
        return _unimarc_kind(record, code)
    if record.flavour == INTERMARC:
        return "authority" if record.leader[8] == "a" else "bibliographic"
    found = _MARC21_KINDS.get(code, "bibliographic")
    if found in ("holdings", "authority") and record.get("245"):
        described = not record.get("004") or record.select(("260", "264", "300"))
        return "bibliographic" if described else found
    return found


def _unimarc_kind(record: Record, code: str) -> Kind:
    if code in "abcdefgijklmr" and len(record.first("100", "a")) > 30:
        return "bibliographic"
    tags = {field.tag for field in record.fields}
    if code == "w":
        return "classification"
    if "200" not in tags and (
        tags & {"170", "171", "252", "256"} or ("004" in tags and not tags & {"152", "210", "215"})
    ):
        return "holdings"
    if code in "xyz":
        return "bibliographic" if _describes_a_publication(record, tags) else "authority"
    return "authority" if "152" in tags else "bibliographic"


def _describes_a_publication(record: Record, tags: set[str]) -> bool:
    """Whether a record coded as an authority has a bibliographic 100$a, title and description."""
    if "152" in tags or "200" not in tags:
        return False
    return len(record.first("100", "a")) >= 34 and bool(tags & {"101", "210", "214", "215"})
