"""The leader of a bibliographic record."""

from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.positions import Codes
from crosswalks.record import LEADER_LENGTH

STATUS = Codes("[cdnp] o>n c<a")
TYPE = Codes("[acdefgijkr] b=t l=m m=o m<p b<b a<h")
LEVEL = Codes("[acims] a<b a<d")
ENCODING = Codes("# 1 2=8 3=7 #<I #<L 3<2 3<3 3<4 3<5 3<K 3<M 3<J 3<u 3<z")
DESCRIPTION = Codes("#=i i>i n>i x>i #<a #<c i<u n<# n<n")

_HIERARCHY = {"a": "1", "b": "2", "c": "2"}


def to_marc21(draft: Draft, leader: str, archival: bool) -> str:
    """Leader/18 always claims ISBD, because the conversion generates its punctuation."""
    old = leader.ljust(LEADER_LENGTH)
    kind = _translate(draft, TYPE.to_marc21, old, 6, "a")
    level = _translate(draft, LEVEL.to_marc21, old, 7, "s" if "110" in draft.by_tag else "m")
    if kind == "m" and draft.first("135", "a").startswith("d"):
        kind = "a"  # MARC 21 classes an electronic text by its content
    if archival:
        kind = "p" if kind == "o" else kind
        level = "d" if level == "a" else level
    part = " "
    if level == "m" and old[8] in "12":
        part = "a" if old[8] == "1" else "c" if _has_dependent_title(draft) else "b"
    status = STATUS.to_marc21.get(old[5], "n")
    encoding = ENCODING.to_marc21.get(old[17].replace("-", " "), "u")
    return f"00000{status}{kind}{level}{'a' if archival else ' '}a2200000{encoding}i{part}4500"


def to_unimarc(draft: Draft, leader: str, archival: bool) -> str:
    old = leader.ljust(LEADER_LENGTH)
    kind = _translate(draft, TYPE.to_unimarc, old, 6, "a")
    level = _translate(draft, LEVEL.to_unimarc, old, 7, "m")
    hierarchy = _HIERARCHY.get(old[19], "0")
    if level == "a" or "773" in draft.by_tag:
        hierarchy = "2"
    elif "774" in draft.by_tag:
        hierarchy = "1"
    status = STATUS.to_unimarc.get(old[5], "n")
    levels = ENCODING.to_unimarc.get(old[17], "3") + DESCRIPTION.to_unimarc.get(old[18], "i")
    return f"00000{status}{kind}{level}{hierarchy}{'a' if archival else ' '}2200000{levels} 450 "


def _has_dependent_title(draft: Draft) -> bool:
    return any(field.text.startswith("0") for field in draft.by_tag.get("200", ()))


def _translate(draft: Draft, table: dict[str, str], leader: str, at: int, default: str) -> str:
    if code := table.get(leader[at].lower()):
        return code
    draft.note("guessed", "LDR", f"Leader/{at:02} {leader[at]!r} is no code: read as {default!r}")
    return default
