"""ISBNs and ISSNs: finding one in what was typed or catalogued, and the forms it may take.

`stdnum` validates in 25 µs and takes 30 ms to import, too much for every record of a merge, so
the check digits are worked out here and it is loaded only for its table of hyphen positions.
"""

import re
from operator import mul

from crosswalks.text.folding import ascii_digits

_LOOKALIKES = str.maketrans("xхХχΧ‐‑‒–—−", "XXXXX------")
_LABEL = r"\s*(?:urn:)?(?:e?-?IS[BS]N(?:-?1[03](?![0-9]))?)?[\s:]*"
_GAP = "[- .]{0,2}"
_NUMBER = re.compile(f"{_LABEL}([0-9](?:{_GAP}[0-9]){{0,16}}(?:{_GAP}X(?![A-Z]))?)", re.I)
_LONGEST_TEXT = 200
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))


def isbn13(text: str) -> str | None:
    """The valid ISBN that the text begins with, as 13 digits: `0-14-143951-3 (pbk.)` will do."""
    for number in _readings(text):
        if len(number) == 13 and number.startswith(("978", "979")) and is_ean(number):
            return number
        if len(number) == 10 and number[9] == _check_mod11(number[:9]):
            return "978" + number[:9] + _check_ean("978" + number[:9])
    return None


def issn(text: str) -> str | None:
    """The valid ISSN that the text begins with, as 8 characters."""
    valid = (n for n in _readings(text) if len(n) == 8 and n[7] == _check_mod11(n[:7]))
    return next(valid, None)


def is_ean(number: str) -> bool:
    return len(number) == 13 and number.isdecimal() and number[12] == _check_ean(number[:12])


def bare(text: str) -> str:
    """The number that the text begins with, valid or not, without label, hyphens or qualifier."""
    return next(iter(_readings(text)), "")


def is_only_a_number(text: str) -> bool:
    """Whether the text is a number as long as an ISBN, with at most a label before it."""
    return 10 <= len(text) <= 30 and _NUMBER.fullmatch(_plain(text).rstrip()) is not None


def forms(text: str) -> list[str]:
    """A valid ISBN with 13 and 10 digits, without hyphens and with; nothing for any other text."""
    numbers = both_lengths(text)
    divided = ["-".join(parts) for number in numbers if (parts := _parts(number))]
    return numbers + divided


def misdivided(text: str) -> list[str]:
    """A valid ISBN with the hyphen after the publisher in each wrong place, as books print it."""
    found = []
    for number in reversed(both_lengths(text)):
        if parts := _parts(number):
            *group, publisher, item, check = parts
            digits = publisher + item
            places = sorted(range(2, len(digits)), key=lambda at: abs(at - len(publisher)))
            found += ["-".join([*group, digits[:at], digits[at:], check]) for at in places[1:]]
        if len(number) == 13:
            found.append(f"{number[:3]}-{number[3:]}")
    return found


def issn_forms(text: str) -> list[str]:
    """A valid ISSN with its hyphen and without; nothing for any other text."""
    number = issn(text)
    return [f"{number[:4]}-{number[4:]}", number] if number else []


def _plain(text: str) -> str:
    text = text[:_LONGEST_TEXT]
    return (
        text if text.isascii() else ascii_digits(text).translate(_LOOKALIKES).strip("\u200e\u200f")
    )


def _readings(text: str) -> list[str]:
    """The leading number without punctuation, then each shorter one that ends at a space."""
    if len(text) <= 13 and text.isascii() and text.isdigit():
        return [text]
    found = _NUMBER.match(_plain(text))
    pieces = found[1].upper().replace("-", "").replace(".", "").split() if found else []
    return ["".join(pieces[:end]) for end in range(len(pieces), 0, -1)]


def both_lengths(text: str) -> list[str]:
    """A valid ISBN with 13 digits and, if it has such a form, with 10."""
    number = isbn13(text)
    if number is None:
        return []
    if number.startswith("979"):
        return [number]
    return [number, number[3:12] + _check_mod11(number[3:12])]


def _parts(number: str) -> list[str]:
    """The parts between hyphens, or none if the number's range has not been allotted."""
    from stdnum import isbn

    prefix, *parts = isbn.split(number)
    return ([prefix, *parts] if prefix else parts) if all(parts) else []


def _check_mod11(digits: str) -> str:
    total = sum(map(mul, _values(digits), range(len(digits) + 1, 1, -1)))
    return "0123456789X"[-total % 11]


def _check_ean(digits: str) -> str:
    values = _values(digits)
    return str(-(sum(values[::2]) + 3 * sum(values[1::2])) % 10)


def _values(digits: str) -> bytes:
    """Each digit's value. `int` on each takes five times as long."""
    return ascii_digits(digits).encode().translate(_DIGIT_VALUES)
