"""Which parts of a record each index searches."""

import re
from collections import defaultdict
from collections.abc import Callable

from crosswalks.flavour import kind
from crosswalks.record import DELIMITER, UNIMARC_FAMILY, Field, Record
from crosswalks.text import nonfiling

TITLE_PROPER = "title_proper"
"""An index of our own, for ranking."""

_TITLES = frozenset({"title", "series", "uniform_title", TITLE_PROPER})
_NONFILING_INDICATOR = {"130": 0, "730": 0, "740": 0}
_NONFILING_INDICATOR |= dict.fromkeys(("240", "242", "245", "430", "440", "830"), 1)
_OCLC_PREFIXED = re.compile(r"\s*(?:\(ocolc\)|(?:ocm|ocn|ocl7)\s*[0-9]|on[0-9]{10})", re.IGNORECASE)
_ONE_VALUE_EACH = frozenset({"isbn", "issn", "lccn", "oclc", "identifier", "language", "publisher"})

# An index, then groups of tags, each with the subfields that it searches.
_MARC21 = {
    "title": {"245 246 247 242": "abnp", "130 240 730 740": "anp", "700 710 711": "t"},
    TITLE_PROPER: {"245": "a"},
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
    "oclc": {"019": "a"},
    "identifier": {"010 015 020 022 024 027 028 030 035": "az"},
    "dewey": {"082": "a"},
    "call_number": {"050": "ab"},
    "language": {"041": "a"},
}
_UNIMARC = {
    "title": {"200": "acdehi", "500 501 503 510 512 513 514 515 516 517 518 532 540 541": "aehi"},
    TITLE_PROPER: {"200": "a"},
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
    TITLE_PROPER: {"130 150 151 155": "a"},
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
    TITLE_PROPER: {"215 230 231 250 280": "a"},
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
    """For each index that the record has text for, that text, one string to a field.

    A title's leading article is between non-sort markers.
    """
    unimarc = record.flavour in UNIMARC_FAMILY
    table = _TABLES[unimarc, kind(record) == "authority"]
    language = record.first("101", "a") if unimarc else record.control("008")[35:38]
    found: dict[str, list[str]] = defaultdict(list)
    anywhere = found["anywhere"] = _all_text(record.fields, unimarc)
    for field in record.fields:
        tag, text = field
        if tag == "880":
            tag = own_tag(field)
        for index, values in table.get(tag, ()):
            if index in _ONE_VALUE_EACH:
                found[index] += values(text)
            elif index in _TITLES:
                at = None if unimarc else _NONFILING_INDICATOR.get(tag)
                indicator = "" if at is None else text[at : at + 1]
                found[index].append(_marked(" ".join(values(text)), indicator, language))
            elif unimarc and index == "name" and not field.first("a"):
                found[index].append(unimarc_name(field))
                anywhere.append(unimarc_name(field))
            elif not (unimarc and _other_kind_of_body(index, field)):
                found[index].append(" ".join(values(text)))
    found["id"].append(record.identifier)
    _add_control_numbers(record, found)
    if not unimarc:
        found["language"].append(language)
    return {index: list(filter(None, texts)) for index, texts in found.items()}


def _all_text(fields: list[Field], unimarc: bool) -> list[str]:
    """The lettered subfields of each field but UNIMARC's coded data, found in one pass.

    A field terminator is put between the fields, as a subfield of its own.
    """
    texts = [text for tag, text in fields if not (unimarc and tag[:1] == "1")]
    values = _TEXT(f"{DELIMITER}a\x1e{DELIMITER}0".join(texts))
    return list(map(str.strip, " ".join(values).split("\x1e")))


def _marked(title: str, indicator: str, language: str) -> str:
    """The article is known by markers, by the indicator, or else by the record's language."""
    if "1" <= indicator <= "9":
        title = nonfiling.mark(title, indicator)
    hidden = nonfiling.count(title)
    if hidden is None:
        hidden = nonfiling.article_length(title, language)
    if not hidden:
        return title
    title = nonfiling.strip(title)
    return nonfiling.BEGIN + title[:hidden] + nonfiling.END + title[hidden:]


def _add_control_numbers(record: Record, found: dict[str, list[str]]) -> None:
    """OCLC numbers and LCCNs that stand in 001, in 035, or in UNIMARC's 020."""
    if record.flavour in UNIMARC_FAMILY:
        agency = ""
        for field in record.select(("020",)):
            if field.first("a").strip().upper() == "US":
                found["lccn"] += field.values("bz")
    else:
        agency = record.control("003").strip()
    own = f"({agency}){record.identifier}" if agency in ("OCoLC", "DLC") else record.identifier
    for text in (own, *found.get("identifier", ())):
        if _OCLC_PREFIXED.match(text):
            found["oclc"].append(text)
        elif text.startswith("(DLC)"):
            found["lccn"].append(text.removeprefix("(DLC)"))


def unimarc_name(field: Field, codes: str = "abcdefg9") -> str:
    """The name in a UNIMARC field.

    `$9` is read only where there is no `$a`: some Iran MARC has the name there, and elsewhere it is
    a local link.
    """
    return " ".join(field.values(codes.replace("9", "") if field.first("a") else codes))


def _other_kind_of_body(index: str, field: Field) -> bool:
    """UNIMARC keeps bodies and meetings under one tag, and tells them apart by an indicator."""
    return index == ("corporate_name" if field.text.startswith("1") else "conference_name")
