"""Standard numbers and addresses, which MODS and Dublin Core both call identifiers."""

import re

from crosswalks.formats.non_marc.draft import Draft, is_link

_FIELDS = {
    "lccn": ("010", "  "),
    "isbn": ("020", "  "),
    "issn": ("022", "  "),
    "isrc": ("024", "0 "),
    "upc": ("024", "1 "),
    "ismn": ("024", "2 "),
    "ean": ("024", "3 "),
    "sici": ("024", "4 "),
    "issue number": ("028", "00"),
    "matrix number": ("028", "10"),
    "music plate": ("028", "20"),
    "music publisher": ("028", "30"),
    "videorecording identifier": ("028", "40"),
    "stock number": ("037", "  "),
}
_WITH_SOURCE = frozenset({"doi", "hdl", "urn", "uri", "ark", "isan", "iswc", "istc", "isni"})
_LABELLED = re.compile(r"(?i)(?:urn:|info:)?(isbn|issn|ismn|doi|hdl|lccn)(?:-1[03])?[:/ ]+(.+)")
_QUALIFIED = re.compile(r"([\d-]{9,16}[\dXx]) (?:\(([^()]*)\)|(\D.*))")
_SYSTEM_NUMBER = re.compile(r"\([\w-]+\)\S+")


def kind_of(text: str) -> tuple[str, str]:
    """The kind that an identifier shows by its label or its form, and the identifier itself."""
    if labelled := _LABELLED.fullmatch(text):
        return labelled[1].lower(), labelled[2]
    if re.fullmatch(r"10\.\d{4,9}/\S+", text):
        return "doi", text
    if text.lower().startswith(("urn:", "ark:")):
        return text[:3].lower(), text
    return "isbn" if _is_isbn(text.partition(" ")[0]) else "", text


def _is_isbn(text: str) -> bool:
    """Ten bare digits are not taken for one: so is every eleventh system number of that length."""
    digits = [10 if each in "Xx" else int(each) for each in re.findall("[0-9Xx]", text)]
    if re.fullmatch(r"97[89](?:-?[0-9]){10}", text):
        return (sum(digits[::2]) + 3 * sum(digits[1::2])) % 10 == 0
    if re.fullmatch(r"(?:[0-9]-?){9}[0-9Xx]", text) and not text.isdigit():
        return sum(digit * place for place, digit in enumerate(digits, 1)) % 11 == 0
    return False


def add(draft: Draft, text: str, kind: str = "", is_invalid: bool = False) -> None:
    """Add the field for an identifier. `kind` is MODS's name for its type, if that is stated."""
    shown, bare = kind_of(text)
    if shown and kind in ("", "uri", "urn", shown):
        kind, text = shown, bare
    code = "z" if is_invalid else "a"
    if is_link(text) and not is_invalid:
        draft.add("856", "1 " if text.lower().startswith("ftp") else "4 ", ("u", text))
    elif kind == "isbn" and (qualified := _QUALIFIED.fullmatch(text)):
        draft.add("020", "  ", (code, qualified[1]), ("q", qualified[2] or qualified[3]))
    elif kind == "issn-l":
        draft.add("022", "  ", ("m" if is_invalid else "l", text))
    elif kind in _FIELDS and not (is_invalid and _FIELDS[kind][0] > "024"):
        tag, indicators = _FIELDS[kind]
        if tag == "010" and draft.has(tag):
            draft.add("024", "8 ", (code, text), ("q", kind))
        else:
            draft.add(tag, indicators, (code, text))
    elif kind in _WITH_SOURCE:
        draft.add("024", "7 ", (code, text), ("2", kind))
    elif _SYSTEM_NUMBER.fullmatch(text):
        draft.add("035", "  ", (code, text))
    elif kind == "oclc" and text:
        draft.add("035", "  ", (code, f"(OCoLC){text}"))
    elif text:
        draft.add("024", "8 ", (code, text), ("q", kind))
