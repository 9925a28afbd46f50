"""Languages: 101 against 008/35-37 and 041."""

from crosswalks.codes import languages
from crosswalks.marc.coded.draft import Draft, content
from crosswalks.marc.coded.evidence import HAS_TRANSLATIONS, IS_TRANSLATION
from crosswalks.marc.coded.positions import Codes
from crosswalks.record import Subfield

SUBFIELDS = Codes("a b=k c=h d=b e=f h=e i=g j a<d j<i j<p")
TRANSLATION = Codes("0 1 2>1 |=#")
UNSTATED = "|||"

_NO_LANGUAGE = ("   ", "N/A", UNSTATED)
_ORIGINAL, _NOT_KNOWN = "0|"
_ISO_639_3 = "iso639-3"
"""The one other list of three letters. It gives some withdrawn MARC codes to other languages."""


def _is_iso_639_3(draft: Draft, tag: str) -> bool:
    return "639-3" in draft.first(tag, "2")


def _carry(draft: Draft, tag: str, table: dict[str, str]) -> list[Subfield]:
    carried: dict[Subfield, None] = {}
    for field in draft.by_tag.get(tag, ()):
        for code, value in content(field):
            if code == "2" or not value.strip("|#- "):
                continue
            found = languages.split(value)
            if "639-3" not in field.first("2"):
                found = tuple(map(languages.current, found))
            if code in table and found:
                carried.update({(table[code], language): None for language in found})
            elif not (found and code in "fg" and all(("a", each) in carried for each in found)):
                draft.park(tag)  # unless $f or $g only repeats the language of the text
    return list(carried)


def _indicator(draft: Draft, tag: str, table: dict[str, str], default: str) -> str:
    fields = draft.by_tag.get(tag)
    return table.get(fields[0].text[:1], default) if fields else default


def _of(subfields: list[Subfield], codes: str) -> set[str]:
    return {language for code, language in subfields if code in codes}


def to_marc21(draft: Draft, kind: str) -> str:
    """Write 041 if one code does not say it all, and return 008/35-37. `kind` is Leader/06."""
    subfields = _carry(draft, "101", SUBFIELDS.to_marc21)
    main = next((language for code, language in subfields if code == "a"), UNSTATED)
    indicator = _indicator(draft, "101", TRANSLATION.to_marc21, " ")
    if indicator == " " and _of(subfields, "hk") - _of(subfields, "a"):
        indicator = IS_TRANSLATION
    is_other_list = _is_iso_639_3(draft, "101") and not languages.is_name(main)
    if subfields != [("a", main)] or indicator == IS_TRANSLATION or is_other_list:
        if kind in "ij":
            subfields = [("d" if code == "a" else code, value) for code, value in subfields]
        if is_other_list and subfields:
            draft.add("041", indicator + "7", [*subfields, ("2", _ISO_639_3)])
            return UNSTATED
        draft.add("041", indicator + " ", subfields)
    return main


def to_unimarc(draft: Draft, stated: str, shown: str, original: str) -> None:
    """Write 101 from 041 and `stated`, which is 008/35-37.

    `shown` and `original` are the indicator and the original language that the description shows.
    """
    subfields = _carry(draft, "041", SUBFIELDS.to_unimarc)
    if _has_original_in_a(draft, subfields):
        subfields[1] = "c", subfields[1][1]
    main = None if stated in _NO_LANGUAGE else languages.normalise(stated)
    if main and ("a", main := languages.current(main)) not in subfields:
        subfields.insert(0, ("a", main))
    elif not main and stated.strip("|#- ") and stated not in _NO_LANGUAGE:
        draft.note("dropped", "008", f"008/35-37 {stated!r} is not a language code")
    if original and not _of(subfields, "bc") and original not in _of(subfields, "a"):
        subfields.append(("c", original))
    if not _of(subfields, "a"):
        subfields.append(("a", languages.UNDETERMINED))
    subfields.sort(key=lambda subfield: subfield[0])
    coded = _indicator(draft, "041", TRANSLATION.to_unimarc, _NOT_KNOWN)
    indicator = _translation(subfields, coded, shown)
    if indicator == _ORIGINAL:
        subfields = [subfield for subfield in subfields if subfield[0] != "c"]
    elif shown and coded != IS_TRANSLATION and ("041" not in draft.by_tag or original):
        draft.note("guessed", "041", "the description shows that the item is a translation")
    draft.add("101", indicator + " ", subfields)


def _has_original_in_a(draft: Draft, subfields: list[Subfield]) -> bool:
    """Older records of translations have no $h: `041 1#$aengger` is English from German."""
    if [code for code, _ in subfields] != ["a", "a"]:
        return False
    field = draft.by_tag["041"][0]
    return field.text[:1] == IS_TRANSLATION and len(field.first("a").strip(". ")) == 6


def _translation(subfields: list[Subfield], coded: str, shown: str) -> str:
    """101's first indicator. 041's is 1 for an item that is, or only includes, a translation."""
    text, originals = _of(subfields, "a"), _of(subfields, "c")
    if _of(subfields, "b") or (originals and not originals & text):
        return IS_TRANSLATION
    if originals:
        return _ORIGINAL if text == originals and coded != IS_TRANSLATION else HAS_TRANSLATIONS
    if shown or coded == IS_TRANSLATION:
        return HAS_TRANSLATIONS if len(text) > 1 else shown or IS_TRANSLATION
    return coded
