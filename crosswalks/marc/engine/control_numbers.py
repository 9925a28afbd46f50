"""Whose a control number is, and the code that names that organization.

MARC 21 writes a number after its owner's code, `(DLC)123`, and names the owner of 001 in 003.
UNIMARC writes the number alone. Its 801s list the agencies that worked on the record, by code or
by name, and the first of them often did not give the number. So the owner is worked out from
evidence, and where there is none, or the owner has no code, the number gets no prefix.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from crosswalks.record import Field
from crosswalks.text.memoize import memoized
from crosswalks.text.patterns import regex

ABES, BNF = "FR-341725201", "FR-751131015"

_CODES = {
    name: code
    for code, names in {
        ABES: "abes sudoc idref ppn",
        BNF: "bnf frbnf",
        "OCoLC": "oclc ocolc",
        "DLC": "dlc",
        "RuSpRNB": "nlr рнб",
        "RuMoRGB": "rsl ргб",
        "RuMoRKP": "rkp ркп",
        "IT-RM0267": "iccu",
    }.items()
    for name in names.split()
}
"""The codes of agencies that UNIMARC records call by their initials."""

_OWN_PREFIX = regex(
    r"(FRBNF)\d|RU[\\/](NLR|RSL|RKP)[\\/]|IT\\(ICCU)\\|https?://(?:\w+\.)?(sudoc|idref|bnf)\.fr/"
)
_OCLC_NUMBER = regex(r"(?:ocm|ocn|on)\d{8,}")
_NUMBER_FORMS = {
    ABES: re.compile(r"(?:PPN)?\d{8}[\dX]"),
    BNF: re.compile(r"\d{8}|FRBNF.*"),
    "OCoLC": _OCLC_NUMBER,
    "RuSpRNB": re.compile(r"RU.*"),
    "RuMoRKP": re.compile(r"RU.*"),
    "IT-RM0267": re.compile(r"\w{3}[\dV]\d{6}"),
}
"""Agencies whose records are widely copied. A number of another form is the copier's."""

_ISIL = regex(r"(?:[A-Z]{2}|OCLC|ZDB|EUR|O)-[A-Za-z0-9:/-]{1,11}")
_MIXED_CASE = regex(r"(?=.*[a-z])(?:[A-Z][a-z]{0,2}){2,}(?:-[A-Za-z]+)?|Uk|Sz|Sw|Ne")
_CAPITALS = regex(r"[A-Z]{1,7}(?:-[A-Z][A-Za-z]*)?")
_RCR = regex(r"\d[\dAB]\d{7}")
_PREFIXED = regex(r"\(([^()]+)\) *(.+)")


def code_in_sudoc_form(name: str) -> str:
    """`organization_code` where no country is given, and nine digits are a French library's."""
    return organization_code(name, "FR" if name.strip()[:1].isdigit() else "")


def organization_code(name: str, country: str = "") -> str:
    """The ISIL or MARC organization code of the agency in an 801 $b, or an empty string.

    Only in the United States is a MARC code all capitals. Elsewhere such a name is initials,
    which stand for a well-known agency only in its own country: `NLR` is Romania's library too.
    """
    name = name.strip()
    if code := _code_in_any_country(name):
        is_namesake = code != name and code != "OCoLC" and country not in ("", _country(code))
        return "" if is_namesake else code
    if country == "FR" and _RCR.fullmatch(name):
        return "FR-" + name  # a French library's ISIL is its number in the Sudoc
    return name if country in ("", "US") and name != "ISSN" and _CAPITALS.fullmatch(name) else ""


def _country(code: str) -> str:
    return "US" if code == "DLC" else code[:2].upper()


@memoized
def _code_in_any_country(name: str) -> str:
    if code := _CODES.get(name.lower()):
        return code
    is_code = len(name) <= 16 and (_ISIL.fullmatch(name) or _MIXED_CASE.fullmatch(name))
    return name if is_code else ""


def owner_by_form(number: str) -> str:
    """The code of the agency that a number or address itself names, as `FRBNF123` does."""
    if found := _OWN_PREFIX.match(number):
        return _CODES[found[found.lastindex or 0].lower()]
    return "OCoLC" if _OCLC_NUMBER.fullmatch(number) else ""


def _may_own(code: str, number: str) -> bool:
    return code not in _NUMBER_FORMS or bool(_NUMBER_FORMS[code].fullmatch(number))


class ControlNumbers:
    """The owners of one record's numbers. `default` is the code that the site gives its source."""

    def __init__(
        self, by_tag: Mapping[str, Sequence[Field]], is_marc21: bool, default: str
    ) -> None:
        self._by_tag = by_tag
        named = self._named_in_003() if is_marc21 else self._owner_of_001()
        self.owner = named or default
        """The code of the organization whose number 001 is, or an empty string."""

    def qualified(self, number: str) -> str:
        """A number as MARC 21 wants it in 035, $0 and $w. Empty if no code can be given.

        For a number that points into the source's own system, as 001, $3 and $0 do. An address,
        and a number that has its prefix, stay as they are.
        """
        number = number.strip()
        if not number or number[0] == "(" or "://" in number:
            return number
        code = "" if number[0].isdigit() else owner_by_form(number)
        if not code and self.owner and _may_own(self.owner, number):
            code = self.owner
        code = code or (ABES if _is_ppn(number) and self._is_from_the_sudoc else "")
        return f"({code}){number}" if code else ""

    def bare(self, number: str) -> str:
        """A MARC 21 number as UNIMARC wants it. Another system's number keeps its prefix."""
        return number.strip().removeprefix(f"({self.owner})").removeprefix("(uri)").strip()

    def _control(self, tag: str) -> str:
        fields = self._by_tag.get(tag)
        return fields[0].text.strip() if fields else ""

    def _named_in_003(self) -> str:
        """Libraries that put their own number in a record from OCLC often leave its 003."""
        code = self._control("003")
        if code != "OCoLC" or not (number := self._control("001")):
            return code
        given = [field.first("a") for field in self._by_tag.get("035", ())]
        known = [each for each in given if each.startswith("(OCoLC)")]
        is_listed = not known or any(each.endswith(number) for each in known)
        is_bare = number.isdigit() and number[0] != "0" and is_listed
        return code if is_bare or _OCLC_NUMBER.match(number) else ""

    @cached_property
    def _is_from_the_sudoc(self) -> bool:
        named = [organization_code(field.first("b")) for field in self._by_tag.get("801", ())]
        return ABES in named or owner_by_form(self._control("003")) == ABES

    def _owner_of_001(self) -> str:
        """By the number's form, the record's address, an 035 that repeats it, or else the 801s."""
        number = self._control("001")
        if code := owner_by_form(number):
            return code
        address = self._control("003") if "003" in self._by_tag else ""
        if number and number in address and (code := owner_by_form(address)):
            return code
        for field in self._by_tag.get("035", ()):
            found = (
                ")" in field.text and number in field.text and _PREFIXED.fullmatch(field.first("a"))
            )
            if found and found[2] == number and (code := organization_code(found[1])):
                return code
        code = self._last_agency(number)
        return code if not number or _may_own(code, number) else ""

    def _last_agency(self, number: str) -> str:
        """The code of the agency that issued the record, or of the only one that worked on it."""
        codes = set()
        for field in self._by_tag.get("801", ()):
            name, own_number = field.first("b").strip(), field.first("h").strip()
            if not name or name.startswith("ISSN") or own_number not in ("", number):
                continue
            code = organization_code(name, field.first("a").strip().upper())
            if own_number or field.text[1:2] == "3":
                return code
            codes.add(code)
        return codes.pop() if len(codes) == 1 else ""


def _is_ppn(number: str) -> bool:
    """Whether it has the form and the check character of a Sudoc or IdRef number."""
    if len(number) != 9 or not (number.isascii() and number[:8].isdigit()):
        return False
    total = sum(int(digit) * (9 - at) for at, digit in enumerate(number[:8]))
    return number[8] == "0123456789X"[-total % 11]
