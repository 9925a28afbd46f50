"""The leader of a bibliographic record."""

import re

from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.positions import Codes
from crosswalks.record import LEADER_LENGTH
from crosswalks.text.patterns import regex

STATUS = Codes("[cdnp] o>n c<a")
TYPE = Codes("[acdefgijkr] b=t l=m m=o m<p b<b a<h")
LEVEL = Codes("[acims] a<b a<d")
ENCODING = Codes("# 1 2=8 3=7 #<I #<L 3<2 3<3 3<4 3<5 3<K 3<M 3<J 3<u 3<z")
DESCRIPTION = Codes("#=i i>i n>i x>i #<a #<c i<u n<# n<n")

_HIERARCHY = {"a": "1", "b": "2", "c": "2"}
_BY_CONTENT = {"txt": "a", "ntm": "c", "cri": "e", "sti": "k", "prm": "j", "spw": "i", "tdi": "g"}
_BY_ISBD_CONTENT = {"i": "a", "h": "i"}
_BY_CODED_FIELD = {"120": "e", "125": "c", "115": "g", "116": "k", "105": "a"}
_SOFTWARE_OR_DATA = tuple("abefgij")
"""135$a/0 of what MARC 21 too calls a computer file."""
_PERIODICALS = tuple("abc")
_SET_LINKS = ("461", "462", "463")
_PAGES_OF_ONE_VOLUME = regex(r"(?![^(]*\b(?:v|vols?|volumes|t|bde?|zv|т)\b).*\d", re.IGNORECASE)


def to_marc21(draft: Draft, leader: str, archival: bool) -> str:
    """Leader/18 claims ISBD, whose punctuation the conversion generates, or AACR2 if 801 does."""
    old = leader.ljust(LEADER_LENGTH)
    kind = _translate(draft, TYPE.to_marc21, old, 6, "a")
    level = _translate(draft, LEVEL.to_marc21, old, 7, "s" if "110" in draft.by_tag else "m")
    if kind == "m":
        kind = _content_of_electronic(draft)
    if archival:
        kind = "p" if kind == "o" else kind
        level = "d" if level == "a" else level
    part = _multipart_level(draft, old[8]) if level == "m" and old[8] in "12" else " "
    status = STATUS.to_marc21.get(old[5], "n")
    encoding = ENCODING.to_marc21.get(old[17].replace("-", " "), "u")
    rules = "a" if draft.first("801", "g").upper() == "AACR2" else "i"
    return (
        f"00000{status}{kind}{level}{'a' if archival else ' '}a2200000{encoding}{rules}{part}4500"
    )


def to_unimarc(draft: Draft, leader: str, archival: bool) -> str:
    old = leader.ljust(LEADER_LENGTH)
    kind = _translate(draft, TYPE.to_unimarc, old, 6, "a")
    level = _translate(draft, LEVEL.to_unimarc, old, 7, "m")
    hierarchy = _HIERARCHY.get(old[19], " ")
    if level == "a" or "773" in draft.by_tag:
        hierarchy = "2"
    elif "774" in draft.by_tag:
        hierarchy = "1"
    status = STATUS.to_unimarc.get(old[5], "n")
    levels = ENCODING.to_unimarc.get(old[17], "3") + DESCRIPTION.to_unimarc.get(old[18], "i")
    return f"00000{status}{kind}{level}{hierarchy}{'a' if archival else ' '}2200000{levels} 450 "


def _content_of_electronic(draft: Draft) -> str:
    """Leader/06. MARC 21 keeps `m` for software, data and services. The rest goes by content."""
    stated = draft.first("135", "a")
    if stated.startswith(_SOFTWARE_OR_DATA):
        return "m"
    if fields := draft.by_tag.get("181"):
        rda = next(filter(None, (field.first("c") for field in fields)), "")
        return _BY_CONTENT.get(rda) or _BY_ISBD_CONTENT.get(fields[0].first("a")[:1], "m")
    if stated.startswith("d") or draft.first("110", "a").startswith(_PERIODICALS):
        return "a"
    return next((kind for tag, kind in _BY_CODED_FIELD.items() if tag in draft.by_tag), "m")


def _multipart_level(draft: Draft, hierarchy: str) -> str:
    """Leader/19. UNIMARC's levels also serve for series and for works that are bound together."""
    if hierarchy == "1":
        return " " if _PAGES_OF_ONE_VOLUME.match(draft.first("215", "a")) else "a"
    if draft.by_tag.keys().isdisjoint(_SET_LINKS) and not draft.first("200", "v"):
        return " "
    return "c" if any(field.text.startswith("0") for field in draft.by_tag.get("200", ())) else "b"


def _translate(draft: Draft, table: dict[str, str], leader: str, at: int, default: str) -> str:
    if code := table.get(leader[at].lower()):
        return code
    draft.note("guessed", "LDR", f"Leader/{at:02} {leader[at]!r} is no code: read as {default!r}")
    return default
