"""A MARC 21 record made ready for the writers of the other schemas.

Non-sort markers, empty subfields and local fields are gone. Each 880, which repeats another field
in a different script, stands under that field's tag, so that one rule writes both.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from crosswalks import flavour
from crosswalks.codes import languages, scripts
from crosswalks.errors import NotConvertible
from crosswalks.record import DELIMITER, MARC21, Field, Record, Subfield
from crosswalks.text.isbd_punctuation import strip_punctuation

LETTERS = "abcdefghijklmnopqrstuvwxyz"

_NON_SORT = re.compile("\x1fa[\"'\\[«]?(?:[\x88\x98]([^\x1f\x89\x9c]*)[\x89\x9c]|<<([^\x1f>]*)>>)")
_MARKERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1e\x7f-\x9f]|<<([^\x1f<>]*)>>|¬([^\x1f¬]*)¬")
_MAY_HAVE_MARKERS = re.compile("[\x00-\x1e\x7f-\x9f<¬]")
_EDGES = " \t\r\n\xa0\u200e\u200f\u202a\u202b\u202c\ufeff"
_LINK = re.compile(r"(\d{3})-(\d+)(?:/([^/]*))?", re.ASCII)
_SCRIPTS = {
    "ca": "Cyrl", "da": "Jpan", "ea": "Hani", "fa": "Arab", "ga": "Grek", "ha": "Hebr",
    "ia": "Thai", "ja": "Deva", "ka": "Kore", "la": "Taml", "ma": "Geor", "mb": "Armn",
}  # fmt: skip
"""UNIMARC's codes, which `scripts.detect` gives, in ISO 15924."""
_SCRIPT_CODE = re.compile("[A-Z][a-z]{3}")
_UNUSED_FROM = "881"
"""From here on are parked and local fields."""
_NO_LANGUAGE = frozenset({"und", "zxx"})


class Entry(NamedTuple):
    """A data field."""

    tag: str
    ind1: str
    ind2: str
    subfields: list[Subfield]
    group: str = ""
    """The tag and occurrence number from $6, shared by a field and its 880; else empty."""
    script: str = ""
    """ISO 15924, for an 880 that is not in Latin script."""
    is_880: bool = False
    nonfiling: int = 0
    """How many characters at the start of $a were marked as not for sorting."""

    def first(self, code: str) -> str:
        for found, value in self.subfields:
            if found == code:
                return value
        return ""

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code in codes]

    def text(self, codes: str = LETTERS) -> str:
        """These subfields as running text, with their punctuation."""
        return " ".join([value for code, value in self.subfields if code in codes])

    def phrase(self, codes: str = LETTERS) -> str:
        """The same without the punctuation that closes it."""
        text = self.text(codes)
        return strip_punctuation(text) if text else ""

    def terms(self, codes: str) -> list[str]:
        """Each of these subfields without the punctuation that closes it."""
        return [
            term
            for code, value in self.subfields
            if code in codes and (term := strip_punctuation(value))
        ]

    def cut(self, codes: str) -> tuple["Entry", "Entry"]:
        """The field before the first of these subfields, and from it onwards."""
        for at, (code, _) in enumerate(self.subfields):
            if code in codes:
                before, after = self.subfields[:at], self.subfields[at:]
                return self._replace(subfields=before), self._replace(subfields=after)
        return self, Entry(self.tag, self.ind1, self.ind2, [])


class MarcView:
    """The record's entries, in its order but with each 880 after the field that it repeats.

    Raises NotConvertible, naming `schema`, for a record that is not MARC 21.
    """

    def __init__(self, record: Record, schema: str) -> None:
        if record.flavour != MARC21:
            raise NotConvertible(f"{schema} is written from MARC 21, not from {record.flavour}")
        self.leader = record.leader.ljust(24)
        self.controls: dict[str, str] = {}
        self.physical = [field.text for field in record.fields if field.tag == "007"]
        self.entries: list[Entry] = []
        for field in record.fields:
            tag = field.tag
            if tag < "010":
                self.controls.setdefault(tag, field.text)
            elif tag < _UNUSED_FROM and (entry := _entry(field)).subfields:
                self.entries.append(entry)
        if any(entry.is_880 for entry in self.entries):
            self.entries = _pair(self.entries)
        if any(entry.tag == "544" for entry in self.entries):
            self.entries = _without_repeated_links(self.entries)
        self._by_tag: dict[str, list[Entry]] = {}
        for entry in self.entries:
            self._by_tag.setdefault(entry.tag, []).append(entry)
        self.fixed = self.controls.get("008", "").ljust(40)
        kind = flavour.kind(record)
        self.is_authority = kind == "authority"
        self.is_holdings = kind == "holdings"

    def select(self, tags: Collection[str]) -> list[Entry]:
        """The entries with any of these tags, in order."""
        return [entry for entry in self.entries if entry.tag in tags]

    def each(self, tag: str) -> list[Entry]:
        """The entries with this tag, in order."""
        return self._by_tag.get(tag, [])

    def first(self, tag: str, code: str) -> str:
        for entry in self.each(tag):
            if value := entry.first(code):
                return value
        return ""

    def control(self, tag: str) -> str:
        return _unmarked(self.controls.get(tag, "")).strip()

    @property
    def heading(self) -> Entry | None:
        """The 1XX."""
        return next((entry for entry in self.entries if entry.tag[0] == "1"), None)

    def languages(self) -> list[str]:
        """The codes of the languages that the resource is in."""
        stated = [self.fixed[22:25] if self.is_holdings else self.fixed[35:38]]
        if self.is_authority:
            stated = []
        stated += [value for entry in self.each("041") for value in entry.values("ad")]
        codes = [code for text in stated for code in languages.split(text)]
        return [code for code in dict.fromkeys(codes) if code not in _NO_LANGUAGE]

    def years(self) -> tuple[str, str]:
        """The coded year and, if it starts a closed range, the last year. Either may be empty."""
        if self.is_authority or self.is_holdings:
            return "", ""
        kind, first, last = self.fixed[6], self.fixed[7:11], self.fixed[11:15]
        if not _is_year(first):
            return "", ""
        return first, last if kind in "dikmq" and _is_year(last) and last > first else ""


def _is_year(text: str) -> bool:
    return text.isascii() and text.isdigit() and "0000" < text < "3000"


def _unmarked(text: str) -> str:
    return _MARKERS.sub(lambda found: found[1] or found[2] or "", text)


def _entry(field: Field) -> Entry:
    tag, text = field
    nonfiling = 0
    if _MAY_HAVE_MARKERS.search(text):
        if found := _NON_SORT.search(text):
            nonfiling = len(_unmarked(found[0])) - 2
        text = _unmarked(text)
    head, *parts = text.split(DELIMITER)
    ind1, ind2 = head[:1] or " ", head[1:2] or " "
    subfields = [(part[0], value) for part in parts if (value := part[1:].strip(_EDGES))]
    link = _LINK.search(field.first("6")) if "\x1f6" in text else None
    if link is None:
        return Entry(tag, ind1, ind2, subfields, "", "", False, nonfiling)
    is_880 = tag == "880"
    tag = link[1] if is_880 else tag
    script = (link[3] or "").strip(_EDGES)
    if not _SCRIPT_CODE.fullmatch(script):
        script = _SCRIPTS.get(scripts.detect(text), "") if is_880 else ""
    group = f"{tag}-{link[2]}" if link[2].strip("0") else ""
    return Entry(tag, ind1, ind2, subfields, group, script, is_880, nonfiling)


def _without_repeated_links(entries: list[Entry]) -> list[Entry]:
    """Leave out each 544 (related materials) that only repeats the title of a 773 or 774."""
    linked = {entry.phrase("t") for entry in entries if entry.tag in ("773", "774")} - {""}
    return [
        entry
        for entry in entries
        if entry.tag != "544" or len(entry.subfields) > 1 or entry.phrase("d") not in linked
    ]


def _pair(entries: list[Entry]) -> list[Entry]:
    """Move each 880 after its linked field, whose second indicator it takes if it has none."""
    partners = {entry.group for entry in entries if entry.group and not entry.is_880}
    alternates: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.is_880 and entry.group in partners:
            alternates.setdefault(entry.group, []).append(entry)
    paired = []
    for entry in entries:
        if not entry.is_880:
            found = alternates.pop(entry.group, [])
            paired.append(entry if found or not entry.group else entry._replace(group=""))
            paired += [t._replace(ind2=entry.ind2) if t.ind2 == " " else t for t in found]
        elif entry.group not in partners:
            paired.append(entry._replace(group=""))
    return paired
