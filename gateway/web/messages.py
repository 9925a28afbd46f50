"""What the rest of the gateway says, in the visitor's language.

Errors and remarks arrive as English sentences, some of them from a cache. Those that visitors
commonly meet are recognised by the patterns here and translated. Any other is shown in English,
under a translated sentence on its kind of error.
"""

import re
from typing import NamedTuple

from crosswalks import errors
from crosswalks.errors import TarjomanError
from gateway.web.language import N_, SOURCE_LANGUAGE, FormError, Language

KNOWN = (
    N_("the count includes a target's estimate"),
    N_("the count is a minimum: {count} of {total} candidates were examined"),
    N_("the facets count only {count} of the {total} hits"),
    N_("duplicates are merged within the first {count} records of each target"),
    N_("duplicates are merged within only the first {count} records of {name}"),
    N_("hits are ranked within the first {count} records of each target"),
    N_("hits are ranked within only the first {count} records of {name}"),
    N_("the sort is exact within the first {count} records of each target"),
    N_("the sort is exact within only the first {count} records of {name}"),
    N_("{name} was searched only for the spelling that was typed"),
    N_("there is no number"),
    N_("this is not an ISBN, ISSN, LCCN or OCLC number"),
    N_("the check digit is wrong for an {kind}"),
    N_("an ISBN of 13 digits begins with 978 or 979"),
    N_("an ISBN has 10 or 13 digits, and this has {count}"),
    N_("an ISSN has 8 digits, and this has {count}"),
    N_("if it is an LCCN or an OCLC number, write LCCN or OCLC before it"),
    N_(
        "a spreadsheet has rounded this number to scientific notation, and its last digits are"
        " lost: format the column as text, and enter it again"
    ),
    N_("the record does not give this {kind} as its own"),
    N_("{name} mentions it, but has another {kind} as its own"),
    N_("time ran out before this number was looked up"),
)
_PATTERNS = {
    message: re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.{1,100})", re.escape(message)))
    for message in KNOWN
}

_KINDS = (
    (errors.LoginRequired, 401, N_("Sign in to use this database.")),
    (errors.LoginFailed, 401, N_("The user name or the password is wrong.")),
    (errors.AccessDenied, 403, N_("This database is not open to you.")),
    (errors.UnknownDatabase, 404, N_("There is no database of that name.")),
    (errors.TooBusy, 429, N_("There are too many requests just now. Wait a moment and try again.")),
    (errors.LimitExceeded, 400, N_("The search is too long. Use fewer words.")),
    (errors.QueryError, 400, N_("The query cannot be understood.")),
    (errors.Unsupported, 400, N_("The catalogues cannot do this kind of search. Try another box.")),
    (errors.UnknownSchema, 400, N_("There is no format of that name.")),
    (errors.ResultGone, 400, N_("These results are no longer kept. Search again.")),
    (errors.RequestError, 400, N_("The request cannot be carried out.")),
    (errors.NotConvertible, 422, N_("This record cannot be converted to that format.")),
    (errors.RecordTooLarge, 422, N_("This record is too large for that format. Try MARCXML.")),
    (errors.RecordError, 422, N_("The catalogue did not send this record, or sent it damaged.")),
    (errors.ResultChanged, 502, N_("The catalogue has changed since the search. Search again.")),
    (errors.TargetTimeout, 502, N_("A catalogue did not answer in time. Try again.")),
    (TarjomanError, 502, N_("A catalogue failed to answer, so it may still have what you want.")),
)
"""Each kind of error, the narrowest first, with its HTTP status and what to tell a visitor."""


class Sentence(NamedTuple):
    text: str
    language: str


class Explanation(NamedTuple):
    text: str
    detail: str = ""
    """The error's own words, in English."""


def translated(text: str, language: Language) -> list[Sentence]:
    """Return each part of a remark or a note, in English where it is not a known one."""
    return [_sentence(part, language) for part in text.split("; ") if part]


def explained(error: TarjomanError, language: Language) -> Explanation:
    if isinstance(error, FormError):
        return Explanation(language.gettext(error.message, **error.values))
    return Explanation(language.gettext(_kind(error)[1]), str(error))


def http_status(error: TarjomanError) -> int:
    return _kind(error)[0]


def _kind(error: TarjomanError) -> tuple[int, str]:
    return next((status, text) for kind, status, text in _KINDS if isinstance(error, kind))


def _sentence(text: str, language: Language) -> Sentence:
    for message, pattern in _PATTERNS.items():
        if found := pattern.fullmatch(text):
            values = {k: int(v) if v.isdecimal() else v for k, v in found.groupdict().items()}
            said = language.gettext(message, **values)
            start = said[0] if message.startswith("{") else said[0].upper()
            return Sentence(f"{start}{said[1:]}.", language.code)
    return Sentence(text, SOURCE_LANGUAGE)
