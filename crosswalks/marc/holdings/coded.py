"""A holdings record's leader, and its 008 against 100 and 170-172."""

import re
from string import digits

from crosswalks.codes import languages, scripts
from crosswalks.marc.coded import control, dates
from crosswalks.marc.coded.draft import Draft
from crosswalks.marc.coded.general import UTF8
from crosswalks.marc.coded.positions import Codes, Layout, fill_in, row
from crosswalks.marc.engine.context import Context
from crosswalks.record import LEADER_LENGTH, Field, by_tag
from crosswalks.text.patterns import regex

UNIMARC_TAGS = frozenset({"100", "170", "171", "172"})
MARC21_TAGS = frozenset({"008"})

TYPE = Codes("a=x b=v c=y d>y u")
LEVEL = Codes("[1234] 4<5 #=u")
LAYOUT = Layout(
    "Holdings",
    "||||||0u####0###||||uu|||0||||||",
    row("Receipt", "170a/0 6", "#=0 a=2 b=3 c=4 d=5 z=1 u>0 z<6"),
    row(
        "Method of acquisition",
        "170a/1 7",
        "a=p b=g c=d d=l e f>e g=f h>g j>g z u>u x>u |<u a<c a<n z<m z<q",
    ),
    row("Retention", "171a/0 12", "#=0 a=8 b=4 c=5 d=6 e=3 f=7 z=1 c<2"),
    row("Kind of limit", "171a/2 13", "a=p b=l #"),
    row("Number of units kept", "171a/3 14", "[123456789#]"),
    row("Unit kept", "171a/4 15", "a=w b=m c=y d=e e=i f=s #"),
    row("Lending", "172a/1 20", "[abu] d=l c>l d<c"),
    row("Reproduction", "172a/2 21", "[abu] c>a"),
)

_TEMPLATES = {"170a": " " * 10, "171a": "     ||||", "172a": "   "}
_CANCELLED = regex(r"(?:19|20)(\d\d(?:0[1-9]|1[012]))00", re.ASCII)
"""The month in which a subscription ends: 170$a/2-9, and 008/08-11."""
_LENGTH = 32
_HANDLED_ELSEWHERE = (*range(6), *range(22, _LENGTH))
_IMPLIED_CODES = ((16, "4"), (19, "1"))
"""008 codes that are not reported as lost: completeness does not apply; there is one copy."""
_ITEMS = ("530", "531", "532", "876", "877", "878")


def to_marc21(context: Context) -> str:
    """Write 008 and return the leader."""
    source = context.source
    old = source.leader.ljust(LEADER_LENGTH)
    draft = Draft(by_tag(source.select(UNIMARC_TAGS)))
    general = draft.first("100", "a")
    cancelled = _CANCELLED.fullmatch(draft.first("170", "a")[2:])
    read = [("170a", at, digits) for at in range(2, 10)] if cancelled else []
    text = control.to_marc21(draft, LAYOUT, handled=read)
    text = fill_in(text, {8: cancelled[1] if cancelled else "    "})
    entered = dates.entered(general[:8], source)[2:]
    language = languages.normalise(general[8:11]) or languages.UNDETERMINED
    composite = "1" if old[8] in "bc" else "0"
    draft.fields.append(Field("008", f"{entered}{text[6:22]}{language}{composite}000000"))
    control.copy_to_context(draft, context)
    kind, level = TYPE.to_marc21.get(old[6], "u"), LEVEL.to_marc21.get(old[17], "u")
    items = "n" if context.tags.isdisjoint(_ITEMS) else "i"
    return f"00000{_status(old)}{kind}  a2200000{level}{items} 4500"


def to_unimarc(context: Context) -> str:
    """Write 100 and 170-172 and return the leader."""
    source = context.source
    old = source.leader.ljust(LEADER_LENGTH)
    draft = Draft(by_tag(source.select(MARC21_TAGS)))
    text = control.read_008(draft, _LENGTH)
    language = languages.normalise(text[22:25]) or languages.UNDETERMINED
    general = f"{dates.entered(text[:6], source)}{language}y{UTF8}{scripts.LATIN}0"
    draft.add("100", "  ", [("a", general)])
    if text[26:].strip("0| "):
        draft.note("dropped", "008", "UNIMARC has no code for 008/26-31, the date of the report")
    handled = [*_HANDLED_ELSEWHERE, *(at for at, plain in _IMPLIED_CODES if text[at] == plain)]
    month = text[8:12] if _CANCELLED.fullmatch(f"20{text[8:12]}00") else ""
    handled += range(8, 12) if month else ()
    stated = _TEMPLATES | control.to_unimarc(draft, LAYOUT, text, _TEMPLATES, handled)
    if month:
        stated["170a"] = stated["170a"][:2] + dates.entered(month + "01", source)[:6] + "00"
    for name, value in stated.items():
        draft.add(name[:3], "  ", [("a", value)])
    control.copy_to_context(draft, context)
    kind, level = TYPE.to_unimarc.get(old[6], "u"), LEVEL.to_unimarc.get(old[17], " ")
    copies = "b" if text[25] == "1" else "a"
    items = "0" if context.tags.isdisjoint(_ITEMS) else "1"
    return f"00000{_status(old)}{kind} {copies} 2200000{level}{items} 450 "


def _status(leader: str) -> str:
    return leader[5] if leader[5] in "cd" else "n"
