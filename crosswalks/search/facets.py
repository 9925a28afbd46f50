"""A record's values for each facet.

A value has a key, which is the same however a catalogue wrote it (in either flavour, with or
without dates, in any case), and a text to show.
"""

from collections.abc import Callable

from crosswalks.search.summary import Summary
from crosswalks.text.folding import words

Values = dict[str, str]
"""From each key to the text as the record has it."""


def _names(summary: Summary) -> Values:
    return {name.key: name.written for name in summary.names if not name.alternate}


def _subjects(summary: Summary) -> Values:
    return {subject.key: subject.written for subject in summary.subjects}


def _year(summary: Summary) -> Values:
    return {str(year): str(year)} if (year := summary.year) else {}


VALUES: dict[str, Callable[[Summary], Values]] = {
    "name": _names,
    "subject": _subjects,
    "year": _year,
    "language": lambda summary: {code: code for code in summary.languages},
    "type": lambda summary: {summary.type: summary.type},
}
"""By the name of the index."""


def has_value(summary: Summary, index: str, text: str) -> bool:
    """Whether a record has a value that was shown, or that someone typed, perhaps with dates."""
    keys, typed = VALUES[index](summary), words(text)
    undated = [word for word in typed if not word.isdigit()] if index == "name" else typed
    return " ".join(typed) in keys or " ".join(undated) in keys
