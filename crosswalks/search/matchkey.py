"""Whether two records describe the same edition. Where there is doubt, they are kept apart.

They must agree in material, level, carrier, volume and language. Beyond that they need either a
valid identifier and the title in common, or a full match key: title, name, year, publisher, extent
and edition. A record with too few elements for a key merges only with one that shares a control
number and contradicts nothing.
"""

from collections.abc import Set
from typing import TypeVar

from crosswalks.search.edition import Edition
from crosswalks.search.numbering import Numbering
from crosswalks.search.titles import same_title, share_a_script, sound_alike, whole

T = TypeVar("T")

_PUBLISHERS_NUMBERS = frozenset({"isbn", "issn", "ean"})
_UNIQUE_MATERIALS = "tdfpr"  # manuscripts, archives and objects have no editions
_SERIAL_LEVELS = ("s", "i")
_FIRST_EDITION = frozenset({(1,)})
_ROMANISED_LANGUAGES = frozenset(
    [
        "ara",
        "per",
        "urd",
        "pus",
        "kur",
        "rus",
        "ukr",
        "bel",
        "bul",
        "srp",
        "mac",
        "tgk",
        "gre",
        "heb",
    ]
)
_FEWEST_PAGES = 5


def rough_keys(edition: Edition) -> set[str]:
    """Cheap keys for finding candidates: two records of one edition share at least one."""
    return {*edition.titles, *whole(edition.titles), *edition.isbns}


def lookup_keys(edition: Edition) -> list[str]:
    """Narrower keys than `rough_keys`, which few records share even if all have one title."""
    numbers = [f"{scheme} {n}" for scheme, values in edition.identifiers.items() for n in values]
    numbers += edition.control_numbers
    titles = {*edition.titles, *whole(edition.titles)}
    return sorted(numbers) + sorted(f"{t} {year}" for t in titles for year in edition.years)


def same_edition(one: Edition, other: Edition) -> bool:
    """Whether the two may be merged, by the rules at the top of this module."""
    if (one.material, one.level, one.carrier) != (other.material, other.level, other.carrier):
        return False
    if _differ(one.languages, other.languages) or not _same_volume(one, other):
        return False
    schemes = one.identifiers.keys() & other.identifiers.keys()
    shared = {
        each
        for each in schemes
        if _one_contains_other(one.identifiers[each], other.identifiers[each])
    }
    opposed = schemes - shared  # this includes two volumes that share only their set's ISBN
    if opposed & _PUBLISHERS_NUMBERS:
        return False
    if shared & _PUBLISHERS_NUMBERS:
        return _same_by_number(one, other)
    if opposed & {"lccn", "issue"}:
        return False
    if not shared:
        return _nothing_differs(one, other) and (_is_a_copy(one, other) or _same_key(one, other))
    # A library's number, unlike a publisher's, is often copied to another publisher's edition.
    same_publisher = not _differ(one.words("publisher"), other.words("publisher"))
    return same_publisher and _same_by_number(one, other)


def _same_by_number(one: Edition, other: Edition) -> bool:
    """Whether two records that share an identifier agree in enough else.

    The number alone is not proof, because publishers reuse numbers and cataloguers copy them.
    """
    if one.level in _SERIAL_LEVELS:
        return same_title(one.titles, other.titles)
    if _differ(_numbered(one), _numbered(other)) or not _extents_agree(one.extent, other.extent):
        return False
    if _differ(one.years, other.years) and not _dated_a_year_apart(one, other):
        return False
    if same_title(one.titles, other.titles):
        return True
    return not set(one.isbns).isdisjoint(other.isbns) and _may_be_romanised(one, other)


def _dated_a_year_apart(one: Edition, other: Edition) -> bool:
    """Whether only a year separates them, as with a date of copyright and one of printing."""
    if one.statements != other.statements or not _same_pages(one, other):
        return False
    return bool(one.isbns and other.isbns) and any(
        abs(a - b) == 1 for a in one.years for b in other.years
    )


def _may_be_romanised(one: Edition, other: Edition) -> bool:
    """Whether titles that differ may be one title in two scripts or two romanisations."""
    if share_a_script(one.titles, other.titles):
        romanised = (one.languages | other.languages) & _ROMANISED_LANGUAGES
        return bool(romanised) and sound_alike(one.titles, other.titles)
    if sound_alike(one.titles, other.titles):
        return True
    return bool(one.years & other.years) and _same_pages(one, other)  # Chinese, for one


def _nothing_differs(one: Edition, other: Edition) -> bool:
    if not (one.statements or _FIRST_EDITION) & (other.statements or _FIRST_EDITION):
        return False
    if not (same_title(one.titles, other.titles) and _same_people(one, other)):
        return False
    if any(_differ(one.words(each), other.words(each)) for each in ("place", "series", "host")):
        return False
    if _differ(one.years, other.years) or _names_differ(one, other, "publisher"):
        return False
    if one.level in _SERIAL_LEVELS:
        return True
    if one.height and other.height and abs(one.height - other.height) > 1:
        return False
    return not (one.extent and other.extent) or one.extent == other.extent


def _is_a_copy(one: Edition, other: Edition) -> bool:
    """Whether they share a control number. With no agency, that counts only beside the title."""
    return bool(one.control_numbers & other.control_numbers)


def _same_key(one: Edition, other: Edition) -> bool:
    """Whether both state enough for their agreement to count."""
    if one.material in _UNIQUE_MATERIALS or one.level == "c" or not one.years & other.years:
        return False
    if one.level == "a":
        return bool(one.each("host") & other.each("host")) and one.extent == other.extent
    if not (one.each("publisher") and other.each("publisher")):
        return False
    if one.level in _SERIAL_LEVELS:
        return bool(one.words("place") & other.words("place"))
    return _same_pages(one, other)


def _same_pages(one: Edition, other: Edition) -> bool:
    return one.extent == other.extent >= _FEWEST_PAGES


def _same_volume(one: Edition, other: Edition) -> bool:
    if one.part_numbers != other.part_numbers or _differ(one.part_names, other.part_names):
        return False
    if not one.part_numbers and bool(one.part_names) != bool(other.part_names):
        return False
    if _differ(one.isbn_volumes, other.isbn_volumes):
        return False
    return not (one.volume and other.volume) or one.volume == other.volume


def _same_people(one: Edition, other: Edition) -> bool:
    """Whether the names and statements of responsibility agree. A new editor is a new edition."""
    if _names_differ(one, other, "name"):
        return False
    said, other_said = one.words("responsibility"), other.words("responsibility")
    if not (said and other_said):
        return bool(one.each("name")) == bool(other.each("name"))
    return len(said & other_said) >= 0.8 * min(len(said), len(other_said))


def _names_differ(one: Edition, other: Edition, element: str) -> bool:
    """Both give names, and none of them is another in fuller form."""
    names, others = one.each(element), other.each(element)
    return bool(names and others) and not any(
        _one_contains_other(a, b) for a in names for b in others
    )


def _numbered(edition: Edition) -> set[Numbering]:
    """The edition's number, if it has one. Statements in words are abbreviated in many ways."""
    return {each[:1] for each in edition.statements if each and isinstance(each[0], int)}


def _extents_agree(one: int, other: int) -> bool:
    """Whether two page counts are close, or one is missing or only `1 v.`.

    Cataloguers count unnumbered pages differently.
    """
    if not (one and other) or (min(one, other) == 1 and max(one, other) >= _FEWEST_PAGES):
        return True
    return abs(one - other) <= min(max(one, other) // 20, 12)


def _one_contains_other(one: Set[T], other: Set[T]) -> bool:
    return one <= other or other <= one


def _differ(one: Set[T], other: Set[T]) -> bool:
    """Whether both have values, and none in common."""
    return bool(one and other) and one.isdisjoint(other)
