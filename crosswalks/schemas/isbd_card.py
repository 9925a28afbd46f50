"""A catalogue card in plain text, with ISBD's punctuation. It is also Z39.50's SUTRS.

A paragraph is one line, for the reader's screen to wrap, because line breaks put in beforehand
would garble right-to-left text.
"""

from collections.abc import Iterable

from crosswalks.record import Record
from crosswalks.schemas import facts, heading_parts
from crosswalks.schemas.marc_view import Entry, MarcView
from crosswalks.text.isbd_punctuation import punctuate

# For each area's fields: the subfields shown, and the mark that goes before each.
_IMPRINT = {"a": ";", "b": ":", "c": ",", "e": "", "f": ":", "g": ","}
_PARTS = dict.fromkeys("nps", ".")
_SERIES = {"a": ".", **_PARTS, "x": ",", "v": ";"}
_MARKS = {
    "245": {"a": ";", "b": ":", "c": "/", "f": ",", "k": ":", **_PARTS, "g": "", "h": ""},
    "250": {"a": ",", "b": "/"},
    "254": {"a": ""},
    "255": {"a": "", "b": ";", "c": ""},
    "256": {"a": ""},
    "362": {"a": ""},
    "260": _IMPRINT,
    "264": _IMPRINT,
    "300": {"a": "+", "f": "", "b": ":", "c": ";", "e": "+", "g": ""},
    "440": _SERIES,
    "490": _SERIES,
}  # fmt: skip
_FIRST_PARAGRAPH = ("245", "250", "254", "255", "256", "362", "260", "264")
_NOTE_LABELS = {
    "310": "", "505": "Contents: ", "520": "Summary: ", "773": "In: ", "774": "Includes: ",
    "780": "Continues: ", "785": "Continued by: ", "765": "Translation of: ",
}  # fmt: skip
_NUMBER_LABELS = {"isbn": "ISBN", "issn": "ISSN", "ismn": "ISMN", "isrc": "ISRC", "doi": "DOI"}
_CLASS_LABELS = {"ddc": "Dewey", "lcc": "LC", "udc": "UDC", "nlm": "NLM"}
_HELD_LABELS = {"852": "Location", "866": "Held", "867": "Supplements", "868": "Indexes"}
_REFERENCE_LABELS = {"4": "Used for", "5": "See also", "7": "Equivalent"}
_RELATION_LABELS = {"a": "Earlier", "b": "Later", "g": "Broader", "h": "Narrower"}
_AUTHORITY_NOTES = {
    "260": "See",
    "360": "See also",
    "670": "Source",
    "678": "History",
    "680": "Note",
}
_ROMAN = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


def write(record: Record) -> str:
    """The card of a bibliographic, authority or holdings record."""
    view = MarcView(record, "A catalogue card")
    if view.is_authority:
        blocks = _authority(view)
    elif view.is_holdings:
        blocks = [[_labelled("Holdings of record", view.control("004")), *_holdings(view)]]
    else:
        blocks = _resource(view)
    texts = ["\n".join(filter(None, dict.fromkeys(lines))) for lines in blocks]
    return ("\n\n".join(filter(None, texts)) or f"Record {view.control('001')}".strip()) + "\n"


def _resource(view: MarcView) -> list[list[str]]:
    own = [entry for entry in view.entries if not (entry.is_880 and entry.group)]
    alternates = [entry for entry in view.entries if entry.is_880 and entry.group]
    numbers = [
        _labelled(_CLASS_LABELS.get(scheme, "Class"), number)
        for scheme, number, _ in facts.class_numbers(view)
    ]
    return [
        _description(own),
        _description(alternates),
        [*_notes(view), *_standard_numbers(view)],
        [_tracings(own)],
        [*numbers, *_holdings(view)],
    ]


def _description(entries: list[Entry]) -> list[str]:
    def areas(*tags: str) -> list[str]:
        return [_area(entry) for tag in tags for entry in entries if entry.tag == tag]

    heading = [
        _with_full_stop(heading_parts.heading(e)) for e in entries if "100" <= e.tag <= "130"
    ]
    uniform = [f"[{heading_parts.title_text(entry)}]" for entry in entries if entry.tag == "240"]
    series = " ".join([f"({text})" for text in areas("440", "490") if text])
    physical = _joined([*areas("300"), series])
    if not series:
        physical = _with_full_stop(physical)
    return [*heading, *uniform, _with_full_stop(_joined(areas(*_FIRST_PARAGRAPH))), physical]


def _area(entry: Entry) -> str:
    """Keep the record's own punctuation, and supply it where the record has none."""
    marks, text, previous = _MARKS[entry.tag], "", ""
    for code, value in entry.subfields:
        if code not in marks:
            continue
        mark = "," if (previous, code) == ("n", "p") else marks[code]
        if text and text[-1] not in ":;/=+,،؛" and value[0] not in ":;/=+(":
            text = punctuate(text, mark)
        text, previous = f"{text} {value}".lstrip(), code
    return text.rstrip(" :;/=+,،؛")


def _with_full_stop(text: str) -> str:
    return text if text[-1:] in ".?!؟-" else text + "."


def _joined(areas: Iterable[str]) -> str:
    *others, last = [area for area in areas if area] or [""]
    return " -- ".join(
        [*[area + " ." if area[-1] == "-" else _with_full_stop(area) for area in others], last]
    )


def _labelled(label: str, text: str) -> str:
    return f"{label}: {text}" if text else ""


def _notes(view: MarcView) -> list[str]:
    lines = []
    for entry in view.entries:
        if entry.tag in _NOTE_LABELS or "500" <= entry.tag < "590":
            text = facts.related_title(entry) if entry.tag[0] == "7" else facts.note_text(entry)
            if text and not facts.is_private(entry):
                lines.append(_NOTE_LABELS.get(entry.tag, "") + text)
    return lines


def _standard_numbers(view: MarcView) -> list[str]:
    return [
        f"{_NUMBER_LABELS[kind]} {value}" + (f" ({qualifier})" if qualifier else "")
        for kind, value, valid, qualifier in facts.identifiers(view)
        if valid and kind in _NUMBER_LABELS
    ]


def _tracings(entries: list[Entry]) -> str:
    """Subjects in Arabic numerals, then added entries in Roman."""
    subjects: list[str] = []
    added = []
    for entry in entries:
        if entry.tag == "653":
            subjects += entry.terms("a")
        elif entry.tag in heading_parts.SUBJECTS or entry.tag == "655":
            subjects.append(heading_parts.heading(entry, " -- "))
        elif "700" <= entry.tag <= "740":
            added.append(
                ", ".join(
                    filter(None, [heading_parts.heading(entry), *heading_parts.role_words(entry)])
                )
            )
    traced = [f"{n}. {_with_full_stop(text)}" for n, text in enumerate(_distinct(subjects), 1)]
    traced += [
        f"{_roman(n)}. {_with_full_stop(text)}" for n, text in enumerate(_distinct(added), 1)
    ]
    return " ".join(traced)


def _distinct(texts: list[str]) -> list[str]:
    return [text for text in dict.fromkeys(texts) if text]


def _roman(number: int) -> str:
    text = ""
    for letters, value in _ROMAN.items():
        count, number = divmod(number, value)
        text += letters * count
    return text


def _holdings(view: MarcView) -> list[str]:
    lines = []
    for entry in view.entries:
        if entry.tag in _HELD_LABELS:
            shown = "abchijklmz" if entry.tag == "852" else "az"
            lines.append(_labelled(_HELD_LABELS[entry.tag], entry.text(shown)))
        elif entry.tag in ("863", "864", "865"):
            lines.append(_labelled("Held", _issues(view, entry)))
        elif entry.tag == "856":
            lines += [_labelled("Online", address) for address in entry.values("u")]
    return lines


def _issues(view: MarcView, entry: Entry) -> str:
    """Coded holdings under the captions of their pattern; a caption in parentheses is not shown."""
    number = entry.first("8").partition(".")[0]
    patterns = [each for each in view.each("85" + entry.tag[2]) if each.first("8") == number]
    captions = dict(patterns[0].subfields) if patterns else {}
    levels = [
        value if captions.get(code, "(").startswith("(") else f"{captions[code]} {value}"
        for code, value in entry.subfields
        if code in "abcdef"
    ]
    dates = ":".join(entry.values("ijkl"))
    return f"{':'.join(levels)} ({dates})" if levels and dates else ":".join(levels) or dates


def _authority(view: MarcView) -> list[list[str]]:
    heading, references, notes = [], [], []
    for entry in view.entries:
        if entry.tag[0] == "1":
            heading.append(heading_parts.heading(entry, " -- "))
        elif label := _REFERENCE_LABELS.get(entry.tag[0]):
            if entry.tag[0] == "5":
                label = _RELATION_LABELS.get(entry.first("w")[:1], label)
            label = entry.phrase("i").rstrip(":") or label
            references.append(_labelled(label, heading_parts.heading(entry, " -- ")))
        elif entry.tag in _AUTHORITY_NOTES:
            notes.append(_labelled(_AUTHORITY_NOTES[entry.tag], entry.text()))
    return [heading, references, notes]
