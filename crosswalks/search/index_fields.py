"""Which parts of a record each index searches."""

import re
from collections import defaultdict
from collections.abc import Callable

from crosswalks.flavour import kind
from crosswalks.record import DELIMITER, UNIMARC_FAMILY, Field, Record

_ONE_VALUE_EACH = frozenset({"isbn", "issn", "lccn", "identifier", "language", "publisher"})

# An index, then groups of tags, each with the subfields that it searches.
_MARC21 = {
    "title": {"245 246 247 242": "abnp", "130 240 730 740": "anp", "700 710 711": "t"},
    "name": {"100 700": "abcdq", "110 710 111 711": "abcdn", "720": "a"},
    "corporate_name": {"110 710": "abcdn"},
    "conference_name": {"111 711": "acden"},
    "subject": {"600 610 611 630 647 648 650 651 653 655": "abcdnpqtvxyz"},
    "series": {"440 490 830": "anp", "800 810 811": "t"},
    "uniform_title": {"130 240 730": "aklnp"},
    "publisher": {"260 264": "b"},
    "isbn": {"020": "az"},
    "issn": {"022": "alyz"},
    "lccn": {"010": "az"},
    "identifier": {"010 015 020 022 024 027 028 030 035": "az"},
    "dewey": {"082": "a"},
    "call_number": {"050": "ab"},
    "language": {"041": "a"},
}
_UNIMARC = {
    "title": {"200": "acdehi", "500 501 503 510 512 513 514 515 516 517 518 532 540 541": "aehi"},
    "name": {
        "700 701 702 720 721 722": "abcdfg",
        "710 711 712": "abcdefg",
        "730": "a",
    },
    "corporate_name": {"710 711 712": "abcg"},
    "conference_name": {"710 711 712": "abdef"},
    "subject": {"600 601 602 604 605 606 607 608 610": "abcdfjtxyz"},
    "series": {"225": "aehi", "410": "t"},
    "uniform_title": {"500 501 503": "ahilm"},
    "publisher": {"210 214": "c"},
    "isbn": {"010": "az"},
    "issn": {"011": "afyz"},
    "identifier": {"010 011 013 015 016 017 020 035 071 072 073": "az"},
    "dewey": {"676": "a"},
    "call_number": {"680": "ab"},
    "language": {"101": "a"},
}
_MARC21_AUTHORITY = {
    "title": {"130 430": "anp", "100 110 111 400 410 411": "t"},
    "name": {"100 110 111 400 410 411": "abcdnq"},
    "corporate_name": {"110 410": "abcdn"},
    "conference_name": {"111 411": "acden"},
    "subject": {"100 110 111 130 148 150 151 155 448 450 451 455": "abcdtvxyz"},
    "uniform_title": {"130 430": "aklnp"},
    "lccn": {"010": "az"},
    "identifier": {"010 024 035": "az"},
}
_UNIMARC_AUTHORITY = {
    "title": {"230 231 430 431": "ahi", "240 241 440 441": "t"},
    "name": {"200 210 220 400 410 420": "abcdfg"},
    "corporate_name": {"210 410": "abcg"},
    "conference_name": {"210 410": "abdef"},
    "subject": {"200 210 215 220 230 250 280 415 450 480": "abcfjxyz"},
    "uniform_title": {"230 231 430 431": "ahilm"},
    "identifier": {"010 035": "az"},
}

_Values = Callable[[str], list[str]]
_ByTag = dict[str, list[tuple[str, _Values]]]


def _values(codes: str) -> _Values:
    """Finds these subfields in a field's text."""
    return re.compile(f"{DELIMITER}[{codes}]([^{DELIMITER}]+)").findall


def _by_tag(table: dict[str, dict[str, str]]) -> _ByTag:
    found: _ByTag = defaultdict(list)
    for index, groups in table.items():
        for tags, codes in groups.items():
            for tag in tags.split():
                found[tag].append((index, _values(codes)))
    return dict(found)


_TEXT = _values("a-z")
_TABLES = {
    (False, False): _by_tag(_MARC21),
    (True, False): _by_tag(_UNIMARC),
    (False, True): _by_tag(_MARC21_AUTHORITY),
    (True, True): _by_tag(_UNIMARC_AUTHORITY),
}


def own_tag(field: Field) -> str:
    """The field's tag, or for an 880 the tag that it stands for."""
    return field.first("6")[:3] if field.tag == "880" else field.tag


def indexed_text(record: Record) -> dict[str, list[str]]:
    """For each index that the record has text for, that text, one string to a field."""
    unimarc = record.flavour in UNIMARC_FAMILY
    table = _TABLES[unimarc, kind(record) == "authority"]
    found: dict[str, list[str]] = defaultdict(list)
    anywhere = found["anywhere"]
    for field in record.fields:
        tag = own_tag(field)
        if not (unimarc and tag.startswith("1")):  # coded data
            anywhere.append(" ".join(_TEXT(field.text)))
        for index, values in table.get(tag, ()):
            if index in _ONE_VALUE_EACH:
                found[index] += values(field.text)
            elif unimarc and index == "name" and not field.first("a"):
                found[index].append(unimarc_name(field))
                anywhere.append(unimarc_name(field))
            elif not (unimarc and _other_kind_of_body(index, field)):
                found[index].append(" ".join(values(field.text)))
    found["id"].append(record.identifier)
    if oclc := _oclc_numbers(record, found.get("identifier", [])):
        found["oclc"] = oclc
    if not unimarc:
        found["language"].append(record.control("008")[35:38])
    return {index: list(filter(None, texts)) for index, texts in found.items()}


def _oclc_numbers(record: Record, identifiers: list[str]) -> list[str]:
    """Those in 035, and the control number if OCLC gave it."""
    numbers = [text for text in identifiers if text[:7].lower() == "(ocolc)"]
    own = record.identifier
    if own.startswith(("ocm", "ocn")) or record.control("003").strip() == "OCoLC":
        numbers.append(own)
    return numbers


def unimarc_name(field: Field, codes: str = "abcdefg9") -> str:
    """The name in a UNIMARC field.

    `$9` is read only where there is no `$a`: some Iran MARC has the name there, and elsewhere it is
    a local link.
    """
    return " ".join(field.values(codes.replace("9", "") if field.first("a") else codes))


def _other_kind_of_body(index: str, field: Field) -> bool:
    """UNIMARC keeps bodies and meetings under one tag, and tells them apart by an indicator."""
    return index == ("corporate_name" if field.text.startswith("1") else "conference_name")
