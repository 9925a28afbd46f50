"""The leader, the notes, the headings and the national fields."""

from crosswalks.codes import illustrations, languages
from crosswalks.marc.profiles.profile import Edit
from crosswalks.record import MARC21, Field, FieldNote, Subfield
from crosswalks.text.folding import fold, words
from crosswalks.text.patterns import regex

STAFF = ("910", "911")
COUNTRY = "IR"

_CONVERTER = ("b", "Tarjoman")
_GLOSSARY = regex("واژه ?نامه")
_BIBLIOGRAPHY = regex("کتاب ?(?:نامه|شناس)|منابع|ماخذ|نمایه")
_QUOTING_NOTES = ("300", "327", "330")
_FORM_TITLE_CODES = {"a": "a", "b": "l", "i": "i", "j": "k", "k": "h", "l": "h"}
_LOCALITY = "m"
"""In UNIMARC's 503. As the language subfield, it counts only if it names a language."""
_PERSONS = ("600", "700", "701", "702")
_NAMES = (*_PERSONS, "601", "602", "710", "711", "712", "720", "721", "722", "730")
_COMMA = regex(r"\s*[،٬,]\s*")
_YEAR = regex(r"\d{3,4}|قرن")
_YEAR_AT_END = regex(r"(.*\S)\s+(\d{4}[a-z]?)")


def drop_staff(edit: Edit) -> None:
    """Drop the fields that name staff, even if other local fields are kept."""
    if not edit.options.keep_staff:
        for field in edit.each(*STAFF):
            edit.fields.remove(field)
            edit.notes.append(FieldNote("dropped", field.tag, "it names staff"))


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
    """Status `i` (incomplete) becomes UNIMARC's nearest: a new record of less than full level."""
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
    """Move a glossary note to 300. It has no tag of its own, so it is known by its first word."""
    for field in [each for each in edit.fields if each.tag[0] == "3"]:
        if field.tag not in _QUOTING_NOTES and "نامه" in field.text.replace("\u200d", ""):
            text = fold(field.first("a"))
            if _GLOSSARY.match(text) and not _BIBLIOGRAPHY.search(text):
                edit.replace(field, Field("300", "  " + field.text[2:]))


def form_titles(edit: Edit) -> None:
    """UNIMARC's 503 has no language, so one that gives it becomes a uniform title, 500."""
    for field in edit.each("503"):
        if language := _language_subfield(field, edit.options.form_title_language):
            codes = {**_FORM_TITLE_CODES, language: "m"}
            subfields = [(codes.get(c, "n" if c.isalpha() else c), v) for c, v in field.subfields]
            significant = "0" if field.indicators[0] == "0" else "1"
            edit.replace(field, Field.of("500", significant + "0", subfields))


def _language_subfield(field: Field, setting: str) -> str:
    """The one that is set or, if the field lacks it, any that holds only names of languages."""
    if stated := field.first(setting):
        is_language = setting != _LOCALITY or any(map(languages.is_name, words(stated)))
        return setting if is_language else ""
    for code, text in field.subfields[1:]:
        named = [word for word in words(text) if word != "و"]
        if code.isalpha() and named and all(map(languages.is_name, named)):
            return code
    return ""


def code_illustrations(edit: Edit) -> None:
    """Where a book's 105 $a/0-3 are missing, they follow from the words of 215."""
    old = next(iter(edit.each("105")), None)
    coded = old.first("a") if old else ""
    if edit.leader[6] not in "ab" or edit.leader[7] in "is" or coded[:4].strip(" |#"):
        return
    texts = [text for field in edit.each("215") for text in field.values("ac")]
    if found := illustrations.codes_from_words(*texts):
        new = Field.of("105", "  ", [("a", found.ljust(4) + coded[4:].ljust(9, "|"))])
        edit.fields = [field for field in edit.fields if field is not old]
        edit.add(new)
        edit.note("guessed", "215", f"the illustration codes {found!r} are taken from the words")


def names_in_9(edit: Edit) -> None:
    """Move a name from $9 to an empty $a. A $9 of digits is an authority link, and stays."""
    for field in edit.each(*_NAMES):
        name = field.first("9").strip()
        if field.first("a").strip() or not any(letter.isalpha() for letter in name):
            continue
        others = [each for each in field.subfields if each[0] not in "a9"]
        parts, indicators = [("a", name)], field.indicators
        if field.tag in _PERSONS:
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


def join_book_numbers(edit: Edit) -> None:
    """Plain UNIMARC's 680 has one $b."""

    def join(field: Field) -> list[Subfield]:
        others = [each for each in field.subfields if each[0] != "b"]
        parts = field.values("b")
        return [*others, ("b", " ".join(parts))] if len(parts) > 1 else field.subfields

    edit.rewrite(("680",), join)


def name_country(edit: Edit) -> None:
    """Add an 801 for Iran, which is the only sign that a record is Iran MARC."""
    if not any(field.first("a").upper() == COUNTRY for field in edit.each("801")):
        edit.fields = [f for f in edit.fields if f != Field.of("801", " 2", [_CONVERTER])]
        edit.add(Field.of("801", " 2", [("a", COUNTRY), _CONVERTER]))
