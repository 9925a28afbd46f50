"""Languages: 101 against 008/35-37 and 041."""

from crosswalks.codes import languages
from crosswalks.marc.coded.draft import Draft, content
from crosswalks.marc.coded.positions import Codes
from crosswalks.record import Subfield

SUBFIELDS = Codes("a b=k c=h d=b e=f h=e i=g j a<d j<i j<p")
TRANSLATION = Codes("0 1 2>1 |>#")
UNSTATED = "|||"

_NO_LANGUAGE = ("   ", "N/A", UNSTATED)


def _carry(draft: Draft, tag: str, table: dict[str, str]) -> list[Subfield]:
    carried: dict[Subfield, None] = {}
    for field in draft.by_tag.get(tag, ()):
        for code, value in content(field):
            if code == "2" or not value.strip("|#- "):
                continue
            found = languages.split(value)
            if code in table and found:
                carried.update({(table[code], language): None for language in found})
            elif not (found and code in "fg" and all(("a", each) in carried for each in found)):
                draft.park(tag)  # unless $f or $g only repeats the language of the text
    return list(carried)


def _indicator(draft: Draft, tag: str, table: dict[str, str], default: str) -> str:
    fields = draft.by_tag.get(tag)
    return table.get(fields[0].text[:1], default) if fields else default


def to_marc21(draft: Draft, kind: str) -> str:
    """Write 041 if one code does not say it all, and return 008/35-37. `kind` is Leader/06."""
    subfields = _carry(draft, "101", SUBFIELDS.to_marc21)
    main = next((language for code, language in subfields if code == "a"), UNSTATED)
    has_original = any(code in "hk" for code, _ in subfields)
    indicator = _indicator(draft, "101", TRANSLATION.to_marc21, "1" if has_original else " ")
    if subfields != [("a", main)] or indicator == "1":
        if kind in "ij":
            subfields = [("d" if code == "a" else code, value) for code, value in subfields]
        draft.add("041", indicator + " ", subfields)
    return main


def to_unimarc(draft: Draft, stated: str) -> None:
    """Write 101 from 041 and `stated`, which is 008/35-37."""
    subfields = _carry(draft, "041", SUBFIELDS.to_unimarc)
    main = None if stated in _NO_LANGUAGE else languages.normalise(stated)
    if main and ("a", main) not in subfields:
        subfields.insert(0, ("a", main))
    elif not main and stated.strip("|#- ") and stated not in _NO_LANGUAGE:
        draft.note("dropped", "008", f"008/35-37 {stated!r} is not a language code")
    subfields.sort(key=lambda subfield: subfield[0])
    if not subfields or subfields[0][0] != "a":
        subfields.insert(0, ("a", languages.UNDETERMINED))
    has_original = any(code in "bc" for code, _ in subfields)
    indicator = _indicator(draft, "041", TRANSLATION.to_unimarc, "0")
    draft.add("101", ("1" if has_original else indicator) + " ", subfields)
