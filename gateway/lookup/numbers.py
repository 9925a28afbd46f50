"""What a typed or exported number can be: an ISBN, an ISSN, an LCCN or an OCLC number.

ISBNs and ISSNs have a check digit, so they show what they are. Bare digits without one could be an
LCCN, an OCLC number or a mistyped ISBN, and reading them wrongly would fetch another book. So they
are read by their label or their column's heading, and failing that by the rest of their list.
"""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from crosswalks.search import isbn
from crosswalks.search.control_numbers import oclc_number
from crosswalks.search.identifiers import lccn
from crosswalks.text.folding import ascii_digits

Kind = Literal["isbn", "issn", "lccn", "oclc"]
NAMES: dict[Kind, str] = {"isbn": "ISBN", "issn": "ISSN", "lccn": "LCCN", "oclc": "OCLC number"}

_LABELS: dict[Kind, str] = {
    "isbn": r"(?:e-?)?isbn(?:[-_ ]?1[03](?![0-9-]))?s?|ean(?:-?13(?![0-9]))?|شابک",
    "issn": r"(?:[ep]-?)?issn(?:-l)?s?|شاپا",
    "lccn": r"lccns?|lc control|\(dlc\)",
    "oclc": r"\(ocolc\)|oclc|oc[mn]|on(?=[0-9]{10})",
}
_LABEL = {
    kind: re.compile(rf"(?:urn:)?(?:{each})(?!(?<=[a-z])[a-z])", re.I)
    for kind, each in _LABELS.items()
}
_AFTER_LABEL = re.compile(r"\s*(?:n(?:o|um(?:ber)?)?\b\.?)?[\s:#]*", re.I)
_DASHES = re.compile("[‐‑‒–—−]")
_SCIENTIFIC = re.compile(r"([0-9])(?:[.,]([0-9]+))?E\+?([0-9]{1,2})", re.I)
_WHOLE_NUMBER = re.compile(r"([0-9]{1,3}(?:([,.'])[0-9]{3})(?:\2[0-9]{3})+|[0-9]+)(?:[.,]00?)?")
_ISSN_AS_PRINTED = re.compile(r"[0-9]{4}-[0-9]{3}[0-9Xx]\b")
_LCCN_AS_PRINTED = re.compile(r"[a-z]{1,3} *[0-9-]{4,11}|(?:[0-9]{2}|20[0-9]{2})-[0-9]{1,6}", re.I)
_ISBN_IN_TEXT = re.compile(r"(?<![\w-])[0-9][0-9-]{8,15}[0-9Xx](?![\w-])")
_SHORTEST_WITHOUT_ZEROS = 7  # 0-00-7 begins many ISBNs


class Number(NamedTuple):
    kind: Kind
    value: str
    """In its normal form. An ISBN has 13 digits."""


class Reading(NamedTuple):
    numbers: Sequence[Number] = ()
    """What the text can be, the likeliest first."""
    problem: str = ""
    """Why it is invalid, if it has no numbers or none of them is found."""


class Company(NamedTuple):
    """What the rest of a list says about its bare digits."""

    checked_share: float = 0
    """The share of its entries that are valid ISBNs or ISSNs."""
    looks_like_oclc: bool = False

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Company":
        cleaned = [text for text in map(_cleaned, texts) if _has_digits(text)]
        unchecked = [text for text in cleaned if not _checked(text) and not _is_ruined(text)]
        bare = [text for text in unchecked if text.isdecimal()]
        not_lccns = sum(not _may_be_lccn(text) for text in bare)
        share = 1 - len(unchecked) / max(len(cleaned), 1)
        return cls(share, share < 0.3 and not_lccns > 0.3 * len(bare))


def kinds_named(heading: str) -> list[Kind]:
    """The kinds of number that a column's heading names."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", heading)
    return [
        kind
        for kind, label in _LABEL.items()
        if any(not words[: each.start()][-1:].isalpha() for each in label.finditer(words))
    ]


def is_number(text: str) -> bool:
    """Whether a cell is meant as a number, valid or not, and is not a title or a heading."""
    text = _cleaned(text)
    if _labelled(text)[0] or _is_ruined(text) or _checked(text):
        return _has_digits(text)
    return _has_digits(text) and sum(map(str.isalpha, text)) <= 3 and not re.search("[/:]", text)


def is_checked(text: str) -> bool:
    """Whether a cell holds a valid ISBN or ISSN, or a number with a label."""
    text = _cleaned(text)
    return bool(_checked(text) or _is_ruined(text) or (_labelled(text)[0] and _has_digits(text)))


def read(text: str, company: Company, kind: Kind | None = None) -> Reading:
    """Read one entry. `kind` is what its column or the user says, and its own label wins."""
    label, text = _labelled(_cleaned(text))
    if not text:
        return Reading(problem="there is no number")
    if _is_ruined(text):
        return Reading(
            problem="a spreadsheet has rounded this number to scientific notation, and its last"
            " digits are lost: format the column as text, and enter it again"
        )
    kind = label or kind
    if kind in ("lccn", "oclc"):
        if value := lccn(text) if kind == "lccn" else oclc_number(text):
            return Reading([Number(kind, value)])
        return Reading(problem=f"this is not an {NAMES[kind]}")
    checked = _checked(text, kind)
    if kind is not None:  # ISBNs and ISSNs often share a column
        return Reading(checked, "" if checked else _fault(text, kind))
    if text.isdecimal():
        return _bare_digits(text, checked, company)
    if checked:
        return Reading(checked)
    if _ISSN_AS_PRINTED.match(text):
        return Reading(problem=_fault(text, "issn"))
    if _LCCN_AS_PRINTED.fullmatch(text.partition("/")[0].strip()) and (value := lccn(text)):
        return Reading([Number("lccn", value)])
    return Reading(problem=_fault(text, "isbn"))


def _bare_digits(digits: str, checked: list[Number], company: Company) -> Reading:
    if len(digits) == 13 or (checked and len(digits) > 8 and not company.looks_like_oclc):
        return Reading(checked, "" if checked else _fault(digits, "isbn"))
    others = [Number("lccn", digits)] if _may_be_lccn(digits) else []
    if not digits.startswith("0") and len(digits) <= 10:
        others.insert(0 if company.looks_like_oclc else 1, Number("oclc", digits))
    if (
        company.checked_share >= 0.3
    ):  # a ninth or tenth digit is likelier a slip than an OCLC number
        others = [each for each in others if each.kind == "lccn"]
    if company.checked_share >= 0.8 and len(digits) > 8:
        others = []
    numbers = others + checked if company.looks_like_oclc else checked + others
    is_doubtful = not checked and (len(digits) == 10 or not numbers)
    advice = "; if it is an LCCN or an OCLC number, write LCCN or OCLC before it"
    return Reading(numbers, _fault(digits, "isbn") + advice if is_doubtful else "")


def _checked(text: str, kind: Kind | None = None) -> list[Number]:
    """The readings whose check digit is right, with any zeros that a spreadsheet dropped."""
    as_isbn, as_issn = isbn.isbn13(text), isbn.issn(text)
    if re.fullmatch("[0-9]+[Xx]?", text):
        if len(text) >= _SHORTEST_WITHOUT_ZEROS:
            as_isbn = as_isbn or isbn.isbn13(text.zfill(10))
        if kind == "issn":
            as_issn = as_issn or isbn.issn(text.zfill(8))
    elif as_isbn:
        as_issn = None
    elif not as_issn:
        as_isbn = next(filter(None, map(isbn.isbn13, _ISBN_IN_TEXT.findall(text))), None)
    if (digits := isbn.bare(text)).startswith("977") and isbn.is_ean(digits):  # a serial's barcode
        as_issn = next(filter(None, (isbn.issn(digits[3:10] + end) for end in "0123456789X")))
    found = [Number("issn", as_issn)] if as_issn else []
    found += [Number("isbn", as_isbn)] if as_isbn else []
    return found[::-1] if kind == "isbn" else found


def _fault(text: str, kind: Kind) -> str:
    digits = isbn.bare(text)
    if len(digits) == 13 and not digits.startswith(("978", "979")):
        return "an ISBN of 13 digits begins with 978 or 979"
    if len(digits) in ((8,) if kind == "issn" else (10, 13)):
        return f"the check digit is wrong for an {NAMES[kind]}"
    if not _has_digits(text):
        return "this is not an ISBN, ISSN, LCCN or OCLC number"
    expected = "8" if kind == "issn" else "10 or 13"
    return f"an {NAMES[kind]} has {expected} digits, and this has {sum(map(str.isdigit, text))}"


def _may_be_lccn(digits: str) -> bool:
    """Since 2001 an LCCN has ten digits, and begins with its year."""
    if len(digits) == 10:
        return 2001 <= int(digits[:4]) <= datetime.date.today().year + 1
    return len(digits) == 8


def _labelled(text: str) -> tuple[Kind | None, str]:
    for kind, label in _LABEL.items():
        if found := label.match(text):
            rest = text[found.end() :]
            return kind, rest[gap.end() :] if (gap := _AFTER_LABEL.match(rest)) else rest
    return None, text


def _cleaned(text: str) -> str:
    """Undo what spreadsheets and word processors do to a number, where nothing was lost."""
    text = ascii_digits(unicodedata.normalize("NFKC", text[:300]))
    if not text.isascii():
        text = _DASHES.sub("-", "".join(c for c in text if unicodedata.category(c) != "Cf"))
    text = text.strip().removeprefix("=").strip(" '\"").rstrip(",;")
    if (found := _SCIENTIFIC.fullmatch(text)) and len(found[2] or "") == int(found[3]):
        return str(int(Decimal(text.replace(",", "."))))
    if found := _WHOLE_NUMBER.fullmatch(text):
        return re.sub("[^0-9]", "", found[1])
    return text


def _is_ruined(text: str) -> bool:
    return _SCIENTIFIC.fullmatch(text) is not None


def _has_digits(text: str) -> bool:
    return sum(map(str.isdigit, text)) >= 3
