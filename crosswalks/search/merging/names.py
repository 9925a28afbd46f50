"""How well two records agree in their authors, contributors, publishers and places."""

from crosswalks.search.headings import Name
from crosswalks.search.merging.edition import Edition
from crosswalks.search.merging.wording import (
    CLOSE,
    DIFFERENT,
    DOUBTFUL,
    SAME,
    UNKNOWN,
    Agreement,
    Words,
    best,
    is_among,
    is_latin,
    overlap,
    spelled,
    vocabulary,
)
from crosswalks.search.title_words import MINOR

_COMMON_IN_NAMES = vocabulary(
    "university univ universite universitat universita universitaires institute institut istituto"
    " society societe societa gesellschaft association verein national nationale state states"
    " united department dept office bureau library college school american new deutsche deutscher"
    " schweizerische schweizerischer suisse international home entertainment film films media"
    " pictures classics taschenbuch buch"
)


def likeness(one: Words, other: Words) -> Agreement:
    """`SAME` if one name is the other in a fuller form, `CLOSE` if they share a telling word."""
    if "".join(one) == "".join(other):
        return SAME
    found = DIFFERENT
    for a, b in ((one, other), (other, one)):
        whole = [word for word in a if len(word) > 1]
        shared = [word for word in whole if is_among(word, b, abbreviated=True)]
        if whole and shared == whole:
            return SAME
        if any(
            len(word) > 3 and word not in _COMMON_IN_NAMES and is_among(word, b) for word in shared
        ):
            found = CLOSE
    return found


def author(one: Edition, other: Edition) -> Agreement:
    """Whether a name of one is in the other. Rules differ on which is the main one."""
    mine, theirs = one.summary.names, other.summary.names
    main, other_main = ([each for each in names if each.main] for names in (mine, theirs))
    if main and other_main and _are_namesakes(main[0], other_main[0]):
        return DIFFERENT
    if any(_is_credited(name, other) for name in mine[:4]):
        return SAME
    if any(_is_credited(name, one) for name in theirs[:4]):
        return SAME
    if one.people and other.people and not _strangers(one, other):
        return SAME
    if not (main and other_main):
        return UNKNOWN
    if is_latin(main[0].key) != is_latin(other_main[0].key):
        return UNKNOWN
    return DIFFERENT if main[0].personal and other_main[0].personal else DOUBTFUL


def _are_namesakes(one: Name, other: Name) -> bool:
    """Whether two persons have one surname, and forenames with no initial in common."""
    if not (one.personal and other.personal) or one.surname != other.surname:
        return False
    mine, theirs = (
        {word[0] for word in each.key[len(each.surname) :].split()} for each in (one, other)
    )
    return overlap(mine, theirs) is DIFFERENT


def _is_credited(name: Name, other: Edition) -> bool:
    found = [word for word in spelled(name.surname) if word not in MINOR]
    among = [is_among(word, other.credits, abbreviated=not name.personal) for word in found]
    return any(among) if name.personal else bool(among) and all(among)


def contributors(one: Edition, other: Edition) -> Agreement:
    """`DIFFERENT` if each names someone whom the other does not: another editor or performer."""
    if not (one.people and other.people):
        return UNKNOWN
    if is_latin(one.people[0]) != is_latin(other.people[0]):
        return UNKNOWN
    fewest = min(len(_strangers(one, other)), len(_strangers(other, one)))
    return (SAME, DOUBTFUL, DIFFERENT)[min(fewest, 2)]


def _strangers(one: Edition, other: Edition) -> list[str]:
    """The names in one that are nowhere in the other."""
    said = other.credits + other.titles[0].proper + other.titles[0].rest
    return [word for word in one.people if not is_among(word, said)]


def publisher(one: Edition, other: Edition) -> Agreement:
    found = _best_likeness(one.publishers, other.publishers)
    if found is not DIFFERENT:
        return found
    if _has_initials(one, other) or _has_initials(other, one):
        return SAME
    # One may name the printer or the distributor, and the other the issuing body.
    for a, b in ((one, other), (other, one)):
        if any(likeness(name, b.context) is SAME for name in a.publishers if b.context):
            return DOUBTFUL
    return DIFFERENT


def _has_initials(one: Edition, other: Edition) -> bool:
    written = {word for name in one.publishers for word in (*name, "".join(name))}
    return not written.isdisjoint(other.acronyms)


def _best_likeness(one: list[Words], other: list[Words]) -> Agreement:
    """Names in different scripts cannot be compared."""
    return best(likeness(a, b) for a in one for b in other if is_latin(a[0]) == is_latin(b[0]))


def place(one: Edition, other: Edition) -> Agreement:
    found = _best_likeness(one.places, other.places)
    return SAME if found is CLOSE else found
