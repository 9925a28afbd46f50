"""What the item physically is: online, on microfiche, on a videodisc.

A record may say so in its codes, in RDA's media and carrier types, in the general material
designation or only in the extent, and these often leave each other out. `carrier` reads them all,
so that the leader, 007, 008, 338 and UNIMARC's 1XX are written from one answer.

The answer is in the letters of 007/00-01, which RDA's carrier codes share: `cr` is online, `c` is
electronic with no more known, and `n` (`nc` a volume, `nb` a sheet) needs no device.
"""

from crosswalks.marc.coded.draft import Draft
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

ELECTRONIC, MICROFORM, UNMEDIATED = "chn"

FRENCH_CARRIERS = {"nga": "nc", "nda": "nb", "nez": "nr", "ceb": "cr", "vcc": "vd"}
"""The codes of the Sudoc's list that its own record templates show."""

_ISBD_MEDIA = {"a": "s", "b": "c", "c": "h", "g": "v", "n": "n"}
_BY_106 = {"s": ELECTRONIC, "t": MICROFORM}
_TYPES_ON = {"s": "ij", "v": "g", "m": "g", "g": "g"}
"""The types of record whose main carrier may be of this medium. Any type may be of the others."""
_SEVERAL_MEDIA = "op"

_EXTENT = regex(
    r"(?P<cr>on-?line|en ligne|dématérialis|en línea|em linha|برخط)"
    r"|(?P<co>(?:cd|dvd)-?rom|cédérom|computer (?:laser )?optical|disque optique|опт\. диск)"
    r"|(?P<he>mi[ck]rofich|микрофиш)|(?P<hd>mi[ck]rofilm|микрофильм)"
    r"|(?P<vd>vid[eé]o ?dis[ckq]|disques? vidéo|\bdvd|blu-ray)"
    r"|(?P<vf>vid[eé]o ?[ck]ass|cass\S+ vidéo)"
    r"|(?P<ss>(?:sound|audio) ?cass|cass\S+ (?:audio|son))"
    r"|(?P<sd>\bdis[ck]s?\b|\bdisques?\b|phonodis|\bcds?\b|schallpl)"
    r"|(?P<gs>\bslides?\b|diapositiv)|(?P<mr>film reel)"
    r"|(?P<nb>\bsheets?\b|\bfeuilles?\b|\bflles?\b)"
    r"|(?P<nc>\bvol(?:umes?|s)?\b|\bpages\b|\bseiten\b|(?<![^\W\d])[vpsсص]\b)"
)
_DESIGNATION = regex(
    r"(?P<c>[eé]le[ck]tr[oó]ni|computer file|электрон|الکترونیک|电子)|(?P<h>mi[ck]rofo|микрофор)"
)
_NUMBERS = regex(r"[0-9\[\],]+")
_FORMS = {"cr": "o", "he": "b", "hf": "b", "hg": "c"} | dict.fromkeys(
    ("hb", "hc", "hd", "hh", "hj"), "a"
)


def _in_extent(text: str) -> str:
    """Without its numbers an extent is one of few, so the answer is nearly always cached."""
    return _in_words(_NUMBERS.sub("", text))


@memoized
def _in_words(text: str) -> str:
    """A device named anywhere wins over pages: `200 p. on 3 microfiches`."""
    found = [str(each.lastgroup) for each in _EXTENT.finditer(text.lower())]
    return min(found, key=lambda code: code[0] == UNMEDIATED, default="")


@memoized
def _in_designation(text: str) -> str:
    found = _DESIGNATION.search(text.lower())
    return str(found.lastgroup) if found else ""


def _from_unimarc(draft: Draft, is_electronic: bool) -> list[str]:
    """What each part of the record says, the surest first and the extent last."""
    found = [ELECTRONIC * is_electronic]
    extent = _in_extent(draft.first("215", "a"))
    if "183" in draft.by_tag:
        stated = (draft.first("183", "a") or draft.first("183", "c")).strip()
        if len(stated) == 3:  # a code from a list that is not named counts for less than the extent
            is_sure = draft.first("183", "2") or extent[:1] != stated[0]
            stated = FRENCH_CARRIERS.get(stated, stated[0]) if is_sure else extent
        found.append(stated)
    if "182" in draft.by_tag:
        isbd = _ISBD_MEDIA.get(draft.first("182", "a")[:1], "")
        found.append(draft.first("182", "c")[:1] or isbd)
    found.append(_BY_106.get(draft.first("106", "a")[:1], ""))
    return [*found, _in_designation(draft.first("200", "b")), extent]


def _from_marc21(draft: Draft, is_electronic: bool) -> list[str]:
    return [
        ELECTRONIC * is_electronic,
        draft.first("338", "b")[:2],
        draft.first("337", "b")[:1],
        _in_designation(draft.first("245", "h")),
        _in_extent(draft.first("300", "a")),
    ]


def carrier(draft: Draft, kind: str, is_electronic: bool, is_marc21: bool) -> str:
    """The main carrier, its medium alone, or nothing. `kind` is Leader/06 in MARC 21's codes."""
    if kind in _SEVERAL_MEDIA:
        return ""
    *stated, extent = (_from_marc21 if is_marc21 else _from_unimarc)(draft, is_electronic)
    if extent[:1] == UNMEDIATED and not any(stated):
        return ""  # an electronic book has pages too
    found = ""
    for code in (*stated, extent):
        if (
            len(code) > len(found)
            and code.startswith(found)
            and kind in _TYPES_ON.get(code[0], kind)
        ):
            found = code
    return extent if (found, extent) == ("cd", "co") else found  # RDA's `cd` is any disc


def form_of_item(carrier: str) -> str:
    """008's form of item, for an electronic or microform carrier that is known well enough."""
    if carrier in _FORMS or not carrier.startswith(ELECTRONIC):
        return _FORMS.get(carrier, "")
    return "s" if carrier[1:] in "uz|" else "q"
