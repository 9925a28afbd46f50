"""Whether two records describe the same edition. In doubt they do not.

They must agree in material, level, carrier, volume and language. Beyond that they need either a
valid identifier and the title in common, or a full match key: title, name, year, publisher,
extent and edition. A record too slight for a key merges only with a copy of itself.
"""

from collections.abc import Set
from typing import TypeVar

from crosswalks.search.edition import Edition
from crosswalks.search.numbering import Numbering

T = TypeVar("T")

_PUBLISHERS_NUMBERS = frozenset({"isbn", "issn", "ean"})
_UNIQUE_MATERIALS = "tdfpr"  # manuscripts, archives and objects have no editions
_SERIAL_LEVELS = ("s", "i")
_FIRST_EDITION = frozenset({(1,)})
_LATIN_END = "\u0250"
_FEWEST_PAGES = 5
_FEWEST_LETTERS_CUT = 4


def lookup_keys(edition: Edition) -> list[str]:
    """Two records can be the same edition only if they have one of these in common."""
    numbers = [f"{scheme} {n}" for scheme, values in edition.identifiers.items() for n in values]
    numbers += edition.control_numbers
    titles = {*edition.titles, *_whole_titles(edition)}
    return sorted(numbers) + sorted(f"{t} {year}" for t in titles for year in edition.years)


def same_edition(one: Edition, other: Edition) -> bool:
    if (one.material, one.level, one.carrier) != (other.material, other.level, other.carrier):
        return False
    if _differ(one.languages, other.languages) or not _same_volume(one, other):
        return False
    schemes = one.identifiers.keys() & other.identifiers.keys()
    shared = {each for each in schemes if _nested(one.identifiers[each], other.identifiers[each])}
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
    """Publishers reuse numbers and cataloguers copy them, so the rest must not contradict."""
    if one.level in _SERIAL_LEVELS:
        return _same_title(one, other)
    if _differ(one.years, other.years) or _differ(_numbered(one), _numbered(other)):
        return False
    if one.extent and other.extent and not _near(one.extent, other.extent):
        return False
    if _scripts(one).isdisjoint(_scripts(other)):  # the titles cannot be compared
        return bool(one.years & other.years) and one.extent == other.extent >= _FEWEST_PAGES
    return _same_title(one, other)


def _nothing_differs(one: Edition, other: Edition) -> bool:
    if not (one.statements or _FIRST_EDITION) & (other.statements or _FIRST_EDITION):
        return False
    if not (_same_title(one, other) and _same_people(one, other)):
        return False
    if any(_differ(one.words(each), other.words(each)) for each in ("place", "series", "host")):
        return False
    if _differ(one.years, other.years) or _differ(one.each("publisher"), other.each("publisher")):
        return False
    if one.level in _SERIAL_LEVELS:
        return True
    if one.height and other.height and abs(one.height - other.height) > 1:
        return False
    return not (one.extent and other.extent) or one.extent == other.extent


def _is_a_copy(one: Edition, other: Edition) -> bool:
    """A number with no agency proves nothing alone, but does not meet the same title by chance."""
    return bool(one.control_numbers & other.control_numbers)


def _same_key(one: Edition, other: Edition) -> bool:
    """Whether both state enough for their agreement to count."""
    if one.material in _UNIQUE_MATERIALS or one.level == "c" or not one.years & other.years:
        return False
    if one.level == "a":
        return bool(one.each("host") & other.each("host")) and one.extent == other.extent
    if not one.each("publisher") & other.each("publisher"):
        return False
    if one.level in _SERIAL_LEVELS:
        return bool(one.words("place") & other.words("place"))
    return one.extent == other.extent >= _FEWEST_PAGES


def _same_title(one: Edition, other: Edition) -> bool:
    """One record may lack the other title information, cut it short or run it into the title."""
    common = one.titles.keys() & other.titles.keys()
    if any(_may_be_cut(one.titles[title], other.titles[title]) for title in common):
        return True
    return bool(_whole_titles(one) & _whole_titles(other))


def _may_be_cut(one: str, other: str) -> bool:
    """`part I` is not `part II` cut short, nor `essays` a short `essays, 1990`."""
    short, long = sorted((one, other), key=len)
    if not short or short == long:
        return True
    cut = long.removeprefix(short)
    return cut != long and len(cut) >= _FEWEST_LETTERS_CUT and cut.isalpha()


def _same_volume(one: Edition, other: Edition) -> bool:
    if one.part_numbers != other.part_numbers or _differ(one.part_names, other.part_names):
        return False
    if not one.part_numbers and bool(one.part_names) != bool(other.part_names):
        return False
    if _differ(one.isbn_volumes, other.isbn_volumes):
        return False
    return not (one.volume and other.volume) or one.volume == other.volume


def _same_people(one: Edition, other: Edition) -> bool:
    """Another editor or illustrator makes another edition."""
    names, other_names = one.each("name"), other.each("name")
    if names and other_names and not any(_nested(a, b) for a in names for b in other_names):
        return False
    said, other_said = one.words("responsibility"), other.words("responsibility")
    if not (said and other_said):
        return bool(names) == bool(other_names)
    return len(said & other_said) >= 0.8 * min(len(said), len(other_said))


def _whole_titles(edition: Edition) -> set[str]:
    return {title + rest for title, rest in edition.titles.items()}


def _numbered(edition: Edition) -> set[Numbering]:
    """The edition's number, if it has one. Statements in words are abbreviated in many ways."""
    return {each[:1] for each in edition.statements if each and isinstance(each[0], int)}


def _scripts(edition: Edition) -> set[bool]:
    """Whether each of its titles is in the Latin alphabet."""
    return {max(title) < _LATIN_END for title in edition.titles}


def _near(one: int, other: int) -> bool:
    """Cataloguers count the unnumbered pages differently."""
    return abs(one - other) <= min(max(one, other) // 20, 12)


def _nested(one: Set[T], other: Set[T]) -> bool:
    return one <= other or other <= one


def _differ(one: Set[T], other: Set[T]) -> bool:
    """Both say something, and it is not the same."""
    return bool(one and other) and one.isdisjoint(other)
