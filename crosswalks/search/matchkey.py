"""Whether two records describe the same edition. In doubt they do not.

Nothing that both records state may disagree. Beyond that they need either a valid identifier
and the title in common, or a full match key: title, name, year, publisher, extent and edition.
"""

from collections.abc import Set
from typing import TypeVar

from crosswalks.search.edition import Edition

T = TypeVar("T")

_PUBLISHERS_NUMBERS = ("isbn", "issn", "ean")
_STANDARD_NUMBERS = (*_PUBLISHERS_NUMBERS, "lccn")
_UNIQUE_MATERIALS = "tdfpr"  # manuscripts, archives and objects have no editions
_FIRST_EDITION = frozenset({(1,)})
_LATIN_END = "\u0250"
_FEWEST_PAGES = 5


def lookup_keys(edition: Edition) -> list[str]:
    """Two records can be the same edition only if they have one of these in common."""
    numbers = [f"{scheme} {n}" for scheme, values in edition.identifiers.items() for n in values]
    titles = edition.titles | edition.full_titles
    return sorted(numbers) + sorted(f"{t} {year}" for t in titles for year in edition.years)


def same_edition(one: Edition, other: Edition) -> bool:
    if one.form != other.form or not _same_volume(one, other):
        return False
    if _both(one.language, other.language) and one.language != other.language:
        return False
    schemes = one.identifiers.keys() & other.identifiers.keys()
    nested = {each for each in schemes if _nested(one.identifiers[each], other.identifiers[each])}
    if nested.isdisjoint(("isbn", "issn")) and (schemes - nested).intersection(_STANDARD_NUMBERS):
        return False
    if "isbn" in schemes - nested:  # as two volumes that share only the number of their set
        return False
    if not nested:
        return _same_by_key(one, other)
    # A library's number, unlike a publisher's, is often copied to another publisher's edition.
    if nested.isdisjoint(_PUBLISHERS_NUMBERS) and _differ(_imprint(one), _imprint(other)):
        return False
    return _same_by_number(one, other)


def _same_by_number(one: Edition, other: Edition) -> bool:
    """Publishers reuse numbers and cataloguers copy them, so the rest must not contradict."""
    if one.form[1] in "si":
        return _same_title(one, other)
    if _differ(set(one.years), set(other.years)) or _differ(one.statements, other.statements):
        return False
    if _both(one.extent, other.extent) and not _near(one.extent, other.extent):
        return False
    if _scripts(one).isdisjoint(_scripts(other)):  # the titles cannot be compared
        return _both(one.years, other.years) and one.extent == other.extent >= _FEWEST_PAGES
    return _same_title(one, other)


def _same_by_key(one: Edition, other: Edition) -> bool:
    material, level, _ = one.form
    if material in _UNIQUE_MATERIALS or level == "c" or not _same_title(one, other):
        return False
    if set(one.years).isdisjoint(other.years) or not _same_statement(one, other):
        return False
    if _differ(one.places, other.places) or _differ(one.series, other.series):
        return False
    if not _same_people(one, other):
        return False
    if level == "a":
        return bool(one.host) and one.host == other.host and one.extent == other.extent
    if one.publishers.isdisjoint(other.publishers):
        return False
    if level in "si":
        return _both(one.places, other.places)
    if _both(one.height, other.height) and abs(one.height - other.height) > 1:
        return False
    return one.extent == other.extent >= _FEWEST_PAGES


def _same_title(one: Edition, other: Edition) -> bool:
    """One record may lack the other title information, cut it short or run it into the title."""
    if one.full_titles and other.full_titles:
        pairs = ((a, b) for a in one.full_titles for b in other.full_titles)
        return any(a.startswith(b) or b.startswith(a) for a, b in pairs)
    return not (one.titles | one.full_titles).isdisjoint(other.titles | other.full_titles)


def _same_volume(one: Edition, other: Edition) -> bool:
    if one.part_numbers != other.part_numbers:
        return False
    if one.part_numbers:
        if _differ(one.part_names, other.part_names):
            return False
    elif (one.part_names or other.part_names) and one.part_names.isdisjoint(other.part_names):
        return False
    return not _both(one.volume, other.volume) or one.volume == other.volume


def _same_statement(one: Edition, other: Edition) -> bool:
    """An edition with no statement is the first."""
    return not (one.statements or _FIRST_EDITION).isdisjoint(other.statements or _FIRST_EDITION)


def _same_people(one: Edition, other: Edition) -> bool:
    """Another editor or illustrator makes another edition."""
    if _differ(one.names, other.names):
        return False
    if not _both(one.responsibility, other.responsibility):
        return bool(one.names) == bool(other.names)
    common = len(one.responsibility & other.responsibility)
    return common >= 0.75 * min(len(one.responsibility), len(other.responsibility))


def _imprint(edition: Edition) -> set[str]:
    return {word for publisher in edition.publishers for word in publisher}


def _scripts(edition: Edition) -> set[bool]:
    """Whether each of its titles is in the Latin alphabet."""
    return {max(title) < _LATIN_END for title in edition.titles}


def _near(one: int, other: int) -> bool:
    """Cataloguers count the unnumbered pages differently."""
    return abs(one - other) <= min(max(one, other) // 20, 12)


def _nested(one: Set[T], other: Set[T]) -> bool:
    return one <= other or other <= one


def _differ(one: Set[T], other: Set[T]) -> bool:
    return _both(one, other) and one.isdisjoint(other)


def _both(one: object, other: object) -> bool:
    return bool(one and other)
