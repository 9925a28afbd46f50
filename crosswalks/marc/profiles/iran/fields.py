"""The leader, the notes, the headings and the national fields."""

import re

from crosswalks.codes import languages
from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import MARC21, Field, Note, Subfield
from crosswalks.search.folding import fold, words

STAFF = ("910", "911")
COUNTRY = "IR"

_GLOSSARY = re.compile("واژه ?نامه")
_BIBLIOGRAPHY = re.compile("کتاب ?(?:نامه|شناس)|منابع|ماخذ|نمایه")
_QUOTING_NOTES = ("300", "327", "330")
_FORM_TITLE_CODES = {"a": "a", "b": "l", "i": "i", "j": "k", "k": "h", "l": "h"}
_LOCALITY = "m"
"""In UNIMARC's 503. As the language subfield, it counts only if it names a language."""
_NAMES = ("700", "701", "702", "710", "711", "712", "720", "721", "722", "730")
_COMMA = re.compile(r"\s*[،٬,]\s*")
_YEAR = re.compile(r"\d{3,4}|قرن")
_YEAR_AT_END = re.compile(r"(.*\S)\s+(\d{4}[a-z]?)")


def drop_staff(edit: Edit) -> None:
    """Keeping local fields must not be enough to pass on the names of staff."""
    if not edit.options.keep_staff:
        for field in edit.each(*STAFF):
            edit.fields.remove(field)
            edit.notes.append(Note("dropped", field.tag, "it names staff"))


def language_codes(edit: Edit) -> None:
    """`fa`, `Per` and `فارسی` are all `per`."""
    edit.rewrite(
        ("101",),
        lambda field: [
            (code, language)
            for code, value in field.subfields
            for language in (code.isalpha() and languages.split(value)) or (value,)
        ],
    )


def read_incomplete(edit: Edit) -> None:
    """Plain UNIMARC's nearest is a new record of less than full level."""
    if edit.leader[5] == "i":
        edit.set_leader(5, "n")
        edit.set_leader(17, "3")


def mark_partial(edit: Edit) -> None:
    if edit.source.leader[5] == "i":
        edit.set_leader(17, "5")


def write_incomplete(edit: Edit) -> None:
    if edit.source.flavour == MARC21 and edit.source.leader[17] == "5" and edit.leader[5] != "d":
        edit.set_leader(5, "i")


def glossary_notes(edit: Edit) -> None:
    """The proposal gives this note no tag, so it is known by its first word."""
    for field in [each for each in edit.fields if each.tag[0] == "3"]:
        if field.tag not in _QUOTING_NOTES and "نامه" in field.text.replace("\u200d", ""):
            text = fold(field.first("a"))
            if _GLOSSARY.match(text) and not _BIBLIOGRAPHY.search(text):
                edit.replace(field, Field("300", "  " + field.text[2:]))


def form_titles(edit: Edit) -> None:
    """UNIMARC's 503 has no language, so one that gives it becomes a uniform title, 500."""
    language = edit.options.form_title_language
    codes = {**_FORM_TITLE_CODES, language: "m"}
    for field in edit.each("503"):
        stated = field.first(language)
        if any(map(languages.normalise, words(stated))) if language == _LOCALITY else stated:
            subfields = [(codes.get(c, "n" if c.isalpha() else c), v) for c, v in field.subfields]
            significant = "0" if field.indicators[0] == "0" else "1"
            edit.replace(field, Field.of("500", significant + "0", subfields))


def names_in_9(edit: Edit) -> None:
    """A $9 of digits alone is some system's link to an authority, and no name."""
    for field in edit.each(*_NAMES):
        name = field.first("9").strip()
        if field.first("a").strip() or not any(letter.isalpha() for letter in name):
            continue
        others = [each for each in field.subfields if each[0] not in "a9"]
        parts, indicators = [("a", name)], field.indicators
        if field.tag < "710":
            parts = [part for part in _person(name) if part[0] == "a" or not field.first(part[0])]
            indicators = " 1" if "b" in dict(parts + others) else " 0"
        edit.replace(field, Field.of(field.tag, indicators, parts + others))
        edit.note("repaired", field.tag, "the name was in $9")


def _person(name: str) -> list[Subfield]:
    """Surname, forename, any other words, and dates."""
    first, *rest = [part for part in _COMMA.split(name) if part]
    dates = [("f", rest.pop())] if rest and _YEAR.search(rest[-1]) else []
    return [("a", first), *[("c" if at else "b", part) for at, part in enumerate(rest)], *dates]


def split_book_numbers(edit: Edit) -> None:
    """The year of a call number has a $b of its own."""

    def split(field: Field) -> list[Subfield]:
        subfields: list[Subfield] = []
        for code, value in field.subfields:
            found = _YEAR_AT_END.fullmatch(value) if code == "b" else None
            subfields += [(code, part) for part in (found.groups() if found else [value])]
        return subfields

    edit.rewrite(("680",), split)


def name_country(edit: Edit) -> None:
    """An 801 for Iran is the only sign by which a reader can tell the format."""
    if not any(field.first("a").upper() == COUNTRY for field in edit.each("801")):
        edit.add(Field.of("801", " 2", [("a", COUNTRY), ("b", "Tarjoman")]))
