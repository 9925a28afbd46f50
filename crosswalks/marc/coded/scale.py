"""A map's scale and coordinates: 123 against 034."""

import re

from crosswalks.marc.coded.draft import Draft, content
from crosswalks.marc.coded.positions import Codes
from crosswalks.text.patterns import regex

SUBFIELDS = Codes("[abcdefgh] i=j j=k k=m m=n n=p")
KIND_OF_SCALE = Codes("0 1 3 2>1 4>1")

_REPEATABLE = "bch"
_HEMISPHERES = {"d": ("e", "w"), "e": ("e", "w"), "f": ("n", "s"), "g": ("n", "s")}
_SEXAGESIMAL = regex(r"[ewns]\d{7}", re.ASCII)
_DECIMAL = regex(r"([-+ewns]?)(\d{1,3}[.,]\d+)", re.ASCII)
_EARTH = ("p", "eay")


def _coordinate(code: str, value: str) -> str:
    """`hdddmmss`, which is the only form that UNIMARC has, or nothing."""
    value = value.lower().replace(" ", "")
    if _SEXAGESIMAL.fullmatch(value):
        return value
    if not (found := _DECIMAL.fullmatch(value)):
        return ""
    positive, negative = _HEMISPHERES[code]
    minutes, seconds = divmod(round(float(found[2].replace(",", ".")) * 3600), 60)
    hemisphere = negative if found[1] in ("-", negative) else positive
    return f"{hemisphere}{minutes // 60:03}{minutes % 60:02}{seconds:02}"


def _swap_signs(value: str, signs: str, others: str) -> str:
    return value[0].translate(str.maketrans(signs, others)) + value[1:]


def _convert(draft: Draft, tag: str, to: str) -> None:
    for_marc21 = to == "034"
    table = SUBFIELDS.to_marc21 if for_marc21 else SUBFIELDS.to_unimarc
    for field in draft.by_tag[tag]:
        carried: list[tuple[str, str]] = []
        for code, value in content(field):
            if (code, value) == _EARTH:
                continue
            new = table.get(code, "")
            if code in _HEMISPHERES:
                value = _coordinate(code, value)
                value = value.upper() if for_marc21 else value
            elif {code, new} in ({"i", "j"}, {"j", "k"}):  # declinations
                value = _swap_signs(value, *(("+-", "NS") if for_marc21 else ("NS", "+-")))
            if new and value and (new in _REPEATABLE or new not in dict(carried)):
                carried.append((new, value))
            else:
                draft.park(tag)
        scales = sum(code == "b" for code, _ in carried)
        if scales and carried[0][0] != "a" and "a" not in dict(carried):
            carried.insert(0, ("a", "a"))
        kind = KIND_OF_SCALE.to_marc21.get(field.text[:1], "0")
        kind = "1" if scales and kind == "0" else kind
        draft.add(
            to, ("2" if scales > 1 and kind == "1" and not for_marc21 else kind) + " ", carried
        )


def to_marc21(draft: Draft) -> None:
    _convert(draft, "123", "034")


def to_unimarc(draft: Draft) -> None:
    _convert(draft, "034", "123")
