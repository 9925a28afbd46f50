"""Places: of publication (102 against 008/15-17 and 044) and as subject (660 against 043)."""

import re

from crosswalks.codes import cities, countries
from crosswalks.marc.coded.draft import Draft
from crosswalks.record import Subfield
from crosswalks.text.patterns import regex

_AREA = regex(r"[a-z][-a-z]{0,6}")
_AREA_LENGTH = 7
_NO_PLACE = regex(r"\[?(?:s\. ?l\b|n\. ?p\b|б\. ?м\b|o\. ?o\b|بی.?جا)", re.IGNORECASE)
_NOT_ISO = ("XX", "ZZ")
_TAIWAN = "cw"
"""In lower case, as Taiwan's CMARC writes it. ISO's `CW` is Curaçao."""

Place = tuple[str, str]
"""An ISO country, and its subdivision or nothing."""


def country_to_marc21(draft: Draft) -> str:
    """Write 044 if one code does not say it all, and return 008/15-17 or nothing."""
    places: list[Place] = []
    local: list[Subfield] = []
    for code, value in draft.subfields("102"):
        if code == "a" and value == _TAIWAN:
            places.append(("TW", ""))
        elif code == "a" and (place := countries.parse_iso(value)):
            places.append(place)
        elif code == "c" and places:
            country, earlier = places[-1]
            places[len(places) - (not earlier) :] = [(country, value.upper().rpartition("-")[2])]
        elif code in "b2":
            local.append((code, value))
        elif value.strip("|#- "):
            draft.park("102")
    codes = [countries.to_marc(*place) or countries.UNKNOWN for place in places]
    finer = [
        ("c", "-".join(filter(None, place)).lower())
        for place, code in zip(places, codes, strict=True)
        if countries.to_iso(code) != place
    ]
    if any(code == "b" for code, _ in local):
        finer += local if local[-1][0] == "2" else [*local, ("2", "local")]
    if finer or len(set(codes)) > 1:
        draft.add("044", "  ", [*[("a", code) for code in dict.fromkeys(codes)], *finer])
    return codes[0].ljust(3) if codes else ""


def from_imprint(draft: Draft, tags: tuple[str, str], stated: str) -> str:
    """008/15-17: `stated` if that names a country, or else that of a well-known place."""
    if stated.strip("| ") not in ("", countries.UNKNOWN):
        return stated
    tag = tags[0] if tags[0] in draft.by_tag else tags[1]
    name = draft.first(tag, "a")
    if place := cities.country_of(name):
        draft.note("guessed", tag, f"the country {place[0]} is taken from the place in $a")
        return (countries.to_marc(*place) or "").ljust(3)
    return countries.UNKNOWN.ljust(3) if stated.strip("| ") or _NO_PLACE.match(name) else "|||"


def country_to_unimarc(draft: Draft, stated: str) -> None:
    """Write 102 from 044 and `stated`, which is 008/15-17."""
    main = countries.to_iso(stated)
    if not main and stated.strip("|#- "):
        draft.note("dropped", "008", f"008/15-17 {stated!r} is not the code of a country")
    places = [main] if main else []
    local: list[Subfield] = []
    for code, value in draft.subfields("044"):
        if code in "b2":
            local.append((code, value))
        elif code == "a" and (place := countries.to_iso(value)):
            places.append(place)
        elif code == "c" and (place := countries.parse_iso(value)):
            places = _refined(places, place)
        else:
            draft.park("044")
    known = [place for place in places if place[0] not in _NOT_ISO]
    subfields = []
    for country, part in dict.fromkeys(known or places):
        subfields += [("a", country), ("c", part)] if part else [("a", country)]
    draft.add("102", "  ", subfields + local)


def _refined(places: list[Place], exact: Place) -> list[Place]:
    """An ISO code takes the place of the coarser MARC code that stood for it."""
    coarse = countries.to_iso(countries.to_marc(*exact) or "")
    if coarse not in places:
        return [*places, exact]
    return [exact if place == coarse else place for place in places]


def _areas(draft: Draft, tag: str) -> list[Subfield]:
    areas: dict[Subfield, None] = {}
    for code, value in draft.subfields(tag):
        area = value.lower().rstrip("-. ")
        if code == "a" and _AREA.fullmatch(area):
            areas["a", area.ljust(_AREA_LENGTH, "-")] = None
        else:
            draft.park(tag)
    return list(areas)


def areas_to_marc21(draft: Draft) -> None:
    draft.add("043", "  ", _areas(draft, "660"))


def areas_to_unimarc(draft: Draft) -> None:
    for area in _areas(draft, "043"):
        draft.add("660", "  ", [area])
