"""How well two records agree in each element. What that is worth is for `rules` to say."""

from crosswalks.search.consonants import ROMANISED_LANGUAGES
from crosswalks.search.merging import romanised, titles
from crosswalks.search.merging.edition import Edition
from crosswalks.search.merging.names import likeness, publisher
from crosswalks.search.merging.numbering import value
from crosswalks.search.merging.physical import FEWEST_PAGES
from crosswalks.search.merging.titles import Verdict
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
    vocabulary,
)
from crosswalks.search.summary import Summary
from crosswalks.search.title_words import MINOR, letters

_STANDARD_NUMBERS = frozenset({"isbn", "issn", "ean"})
_DECADE = 10
_FIRST_ISBD_YEAR = 1974
_USUAL_CARRIERS = frozenset({"cd", "dvd"})
_ANY_EDITION = {word for word in MINOR if len(word) > 1} | vocabulary(
    "ed edition edizione aufl auflage ausg ausgabe изд چاپ"
)
_AS_FIRST_ISSUED = vocabulary(
    "orig original originale originalausg originalausgabe erstausg erstausgabe dt deutsche"
    " ungekurzte vollst vollstandige unabridged integrale integral urtext partitur score partition"
    " partitura klavierauszug stimmen parts"
)


def title(one: Edition, other: Edition) -> Verdict:
    """The best agreement of any of one's titles with any of the other's."""
    if any(
        a[:2] == b[:2] and not (a.parallel or b.parallel) for a in one.titles for b in other.titles
    ):
        return Verdict(SAME, SAME if one.titles[0].rest else UNKNOWN)
    pairs = [(a, b) for a in one.titles for b in other.titles]
    pairs += _as_volume_of_set(one, other) + _as_volume_of_set(other, one)
    verdicts = [titles.compare(a, b, one.context, other.context) for a, b in pairs]
    found = min(verdicts, key=lambda each: (each.title, each.subtitle is DIFFERENT))
    if found.title is DIFFERENT and _may_be_romanised(one, other):
        return Verdict(CLOSE, UNKNOWN)
    if found.title is DIFFERENT and found.subtitle is not DIFFERENT and _is_reworded(one, other):
        return Verdict(DOUBTFUL, UNKNOWN)
    return found


def _is_reworded(one: Edition, other: Edition) -> bool:
    """Whether, under one number, each took the title from another place: the cover, or the disc."""
    if SAME not in (standard_number(one, other), publishers_number(one, other)):
        return False
    return any(
        titles.is_within(a, b, other.context) or titles.is_within(b, a, one.context)
        for a in one.titles
        for b in other.titles
    )


def _numbers_in_set(one: Edition, other: Edition) -> list[frozenset[int]]:
    """The other's numbers in each series that has one's title."""
    proper = tuple(word for word in one.titles[0].proper if word not in MINOR)
    return [each.numbers for each in other.series if likeness(proper, each.title) is SAME]


def _as_volume_of_set(one: Edition, other: Edition) -> list[tuple[titles.Form, titles.Form]]:
    """One may give a volume's own title as a part, and the other the set's title as a series."""
    if not one.part_names or other.part_names or not _numbers_in_set(one, other):
        return []
    return [(part, form) for part in one.part_names for form in other.titles]


def _may_be_romanised(one: Edition, other: Edition) -> bool:
    """Whether titles under one ISBN may be one title in two scripts or two romanisations."""
    if one.summary.isbns.isdisjoint(other.summary.isbns):
        return False
    if romanised.share_a_script(one.titles, other.titles):
        if ROMANISED_LANGUAGES.isdisjoint(one.summary.languages + other.summary.languages):
            return False
        if not all(any(is_latin(form.proper[0]) for form in each.titles) for each in (one, other)):
            return False
        if any(a.proper == b.proper for a in one.titles for b in other.titles):
            return False  # so it is the subtitles that differ
    elif year(one, other) is SAME and extent(one, other) is SAME:
        return True  # Chinese, for one, which has no consonants to compare
    return romanised.sound_alike(one.titles, other.titles)


def part(one: Edition, other: Edition) -> Agreement:
    """The number and name of a volume. One that only one gives must be somewhere in the other."""
    if overlap(one.isbn_volumes, other.isbn_volumes) is DIFFERENT:
        return DIFFERENT
    numbered = bool(one.part_numbers and other.part_numbers)
    if numbered and one.part_numbers != other.part_numbers:
        return DIFFERENT
    named = bool(one.part_names and other.part_names)
    if named:
        pairs = [(a, b) for a in one.part_names for b in other.part_names]
        if all(DIFFERENT in titles.compare(a, b, one.context, other.context) for a, b in pairs):
            return DIFFERENT
    if not (numbered or (_mentions_part(one, other, named) and _mentions_part(other, one, named))):
        return DIFFERENT
    return SAME if numbered or named else UNKNOWN


def _mentions_part(one: Edition, other: Edition, named: bool) -> bool:
    """Whether the other says somewhere which part the one is."""
    if not (one.part_numbers or one.part_names):
        return True
    mine = {each for each in one.part_numbers if isinstance(each, int)}
    if any(overlap(mine, theirs) is DIFFERENT for theirs in _numbers_in_set(one, other)):
        return False
    said = other.context + tuple(word for form in other.titles for word in form.proper + form.rest)
    if one.part_names and not named:
        return any(all(is_among(word, said) for word in form.proper) for form in one.part_names)
    return named or set(one.part_numbers) <= {*said, *map(value, said)}


def standard_number(one: Edition, other: Edition) -> Agreement:
    """ISBN, ISSN and EAN. Two volumes that share only their set's ISBN are `DOUBTFUL`."""
    found = []
    for scheme in _STANDARD_NUMBERS:
        mine, theirs = (each.summary.identifiers.get(scheme, frozenset()) for each in (one, other))
        found.append(overlap(mine, theirs))
    return DIFFERENT if DIFFERENT in found else best(found)


def have_other_isbns(one: Summary, other: Summary) -> bool:
    """A quick test that `standard_number` is `DIFFERENT`."""
    return one.level == other.level == "m" and overlap(one.isbns, other.isbns) is DIFFERENT


def record_number(one: Edition, other: Edition) -> Agreement:
    """An LCCN or an agency's number, or any other long control number.

    Only LCCNs can differ: other agencies often hold two records of one edition.
    """
    mine, theirs = one.summary.identifiers, other.summary.identifiers
    schemes = (mine.keys() & theirs.keys()) - _STANDARD_NUMBERS
    if "lccn" in schemes and mine["lccn"].isdisjoint(theirs["lccn"]):
        return DIFFERENT
    is_shared = any(mine[scheme] & theirs[scheme] for scheme in schemes)
    if not (is_shared or one.control_numbers & other.control_numbers):
        return UNKNOWN
    # Such a number is often copied to the record of another publisher's edition.
    return UNKNOWN if publisher(one, other) is DIFFERENT else SAME


def publishers_number(one: Edition, other: Edition) -> Agreement:
    """Issue, plate and order numbers. Only two of the same kind can differ."""
    mine, theirs = one.publishers_numbers, other.publishers_numbers
    if mine.keys() & theirs.keys():
        return SAME
    pairs = [(a, b) for a in mine for b in theirs]
    if any(
        a.isdigit() and b.isdigit() and min(len(a), len(b)) > 4 and (a in b or b in a)
        for a, b in pairs
    ):
        return CLOSE
    return DIFFERENT if any(mine[a] == theirs[b] for a, b in pairs) else UNKNOWN


def year(one: Edition, other: Edition) -> Agreement:
    """`CLOSE` is one year apart, and `DOUBTFUL` agreement in a year of copyright or printing."""
    mine, theirs = one.summary.years, other.summary.years
    if not (mine and theirs):
        return UNKNOWN
    apart = min(abs(a - b) for a in mine for b in theirs)
    if not apart:
        return SAME
    if apart < _DECADE and (one.is_roughly_dated or other.is_roughly_dated):
        return UNKNOWN
    if apart == 1:
        return CLOSE
    if one.written_years and one.written_years == other.written_years:
        return SAME  # they differ only in which year was coded
    return DOUBTFUL if one.all_years & other.all_years else DIFFERENT


def language(one: Edition, other: Edition) -> Agreement:
    return overlap(set(one.summary.languages), set(other.summary.languages))


def carrier(one: Edition, other: Edition) -> Agreement:
    """`DOUBTFUL` if only one names it, and it is not the usual one."""
    if not (one.carriers and other.carriers):
        named = one.carriers | other.carriers
        return UNKNOWN if named <= _USUAL_CARRIERS else DIFFERENT if "online" in named else DOUBTFUL
    return SAME if one.carriers == other.carriers else DIFFERENT


def edition(one: Edition, other: Edition) -> Agreement:
    """The edition statement. `DOUBTFUL` if only one has it, unless that says `first`."""
    if one.statements and other.statements:
        return best(_same_statement(a, b) for a in one.statements for b in other.statements)
    stated = one.statements or other.statements
    if any(not titles.COMPANION.isdisjoint(each) and len(each) <= 2 for each in stated):
        return DIFFERENT  # the teacher's edition, say
    is_dated = any(_edition_number(each) in one.all_years | other.all_years for each in stated)
    return UNKNOWN if is_dated or all(map(_is_first, stated)) else DOUBTFUL


def omitted_edition(one: Edition, other: Edition) -> Agreement:
    """Older records often leave the statement out. Since the ISBDs, its absence means something."""
    is_recent = min(one.summary.year or 0, other.summary.year or 0) >= _FIRST_ISBD_YEAR
    return DOUBTFUL if is_recent and edition(one, other) is DOUBTFUL else UNKNOWN


def _same_statement(one: Words, other: Words) -> Agreement:
    mine, theirs = _edition_number(one), _edition_number(other)
    if mine and theirs and (mine > 1000) == (theirs > 1000):  # a year is not a number
        return SAME if mine == theirs else DIFFERENT
    if _is_first(one) and _is_first(other):
        return CLOSE
    a, b = (tuple(word for word in each if word not in _ANY_EDITION) for each in (one, other))
    if likeness(a, b) is SAME:
        return CLOSE
    return DOUBTFUL if mine or theirs or _is_first(one) or _is_first(other) else DIFFERENT


def _edition_number(statement: Words) -> int | None:
    return next(filter(None, map(value, statement)), None)


def _is_first(statement: Words) -> bool:
    if number := _edition_number(statement):
        return number == 1
    return all(word in _ANY_EDITION or word in _AS_FIRST_ISSUED for word in statement)


def series(one: Edition, other: Edition) -> Agreement:
    """`SAME` is one number in a series, and `DIFFERENT` two. `DOUBTFUL` is two series."""
    found = []
    for a in one.series:
        for b in other.series:
            alike = likeness(a.title, b.title)
            numbered = overlap(a.numbers, b.numbers)
            if numbered is SAME:
                found.append(SAME if alike is not DIFFERENT else CLOSE)
            elif alike is SAME and numbered is not UNKNOWN:
                found.append(DIFFERENT)
            else:
                found.append(DOUBTFUL if alike is DIFFERENT else CLOSE)
    return DIFFERENT if DIFFERENT in found and SAME not in found else best(found)


def host(one: Edition, other: Edition) -> Agreement:
    if not (one.host and other.host):
        return UNKNOWN
    mine, theirs = ({word for word in each.host if word.isdigit()} for each in (one, other))
    if overlap(mine, theirs) in (DOUBTFUL, DIFFERENT):
        return DIFFERENT
    a, b = (tuple(word for word in each.host if not word.isdigit()) for each in (one, other))
    return likeness(a, b)


def extent(one: Edition, other: Edition) -> Agreement:
    """Pages, or else volumes or discs. Cataloguers count unnumbered pages differently."""
    (pages, units), (other_pages, other_units) = one.extent, other.extent
    if pages and other_pages:
        most, apart = max(pages[0], other_pages[0]), abs(pages[0] - other_pages[0])
        if not apart:
            return SAME if most >= FEWEST_PAGES else CLOSE
        totals = {sum(pages), sum(pages[:2]), pages[0]}
        if totals & {sum(other_pages), sum(other_pages[:2]), other_pages[0]}:
            return CLOSE
        if apart <= min(most // 20, 2):
            return CLOSE
        return DOUBTFUL if apart <= max(min(most // 20, 12), 1) else DIFFERENT
    if units and other_units:
        if units.isdisjoint(other_units):
            return DIFFERENT
        return CLOSE if max(units & other_units) > 1 else UNKNOWN
    is_set_and_volume = (pages or other_pages) and min(units | other_units, default=1) > 1
    return DIFFERENT if is_set_and_volume else UNKNOWN


def height(one: Edition, other: Edition) -> Agreement:
    if not (one.height and other.height):
        return UNKNOWN
    apart = abs(one.height - other.height)
    return SAME if apart <= 1 else CLOSE if apart <= 3 else DIFFERENT


def thesis(one: Edition, other: Edition) -> Agreement:
    """A thesis as it was submitted has no ISBN or series, and often no publisher."""
    for a, b in ((one, other), (other, one)):
        if a.is_thesis and not _is_in_the_trade(a) and _is_in_the_trade(b):
            return DIFFERENT
        if a.is_thesis and not (b.is_thesis or a.series or a.summary.isbns):
            return DIFFERENT if b.series or b.summary.isbns else DOUBTFUL
    return UNKNOWN if one.is_thesis == other.is_thesis else DOUBTFUL


def _is_in_the_trade(one: Edition) -> bool:
    academic = ("univ", "hochsch", "ecole", "eth", "facul", "fakul", "selbstverl")
    names = [name for name in one.publishers if not any(word.startswith(academic) for word in name)]
    return bool(names or (one.summary.isbns and not one.is_thesis))


def issue(one: Edition, other: Edition) -> Agreement:
    """`DOUBTFUL` if only one is part of something else, as a journal's special issue is."""
    for a, b in ((one, other), (other, one)):
        if a.host and not (b.series or b.part_numbers or b.part_names or a.part_numbers):
            return DOUBTFUL
    return UNKNOWN


def succession(one: Edition, other: Edition) -> Agreement:
    """`DIFFERENT` if one serial seems to continue the other, as after a change of name."""
    for a, b in ((one, other), (other, one)):
        began = b.summary.year
        if a.last_year and began and a.last_year <= began != a.summary.year:
            return DIFFERENT
        if year(a, b) is DIFFERENT and a.successors and b.predecessors:
            return DIFFERENT
        title, own = (letters(each.summary.titles[0].proper.folded) for each in (b, a))
        if title != own and title in a.successors + a.predecessors:
            return DIFFERENT
    return UNKNOWN


def playing_time(one: Edition, other: Edition) -> Agreement:
    """`CLOSE` is within 5%: video in the PAL system runs 4% faster than film."""
    if not (one.minutes and other.minutes):
        return UNKNOWN
    apart = min(abs(a - b) for a in one.minutes for b in other.minutes)
    if apart <= 1:
        return SAME
    return CLOSE if apart <= max(one.minutes | other.minutes) / 20 else DIFFERENT


def music_format(one: Edition, other: Edition) -> Agreement:
    """A score, its parts, and its vocal or study score are different publications."""
    mine, theirs = one.music, other.music
    if mine.pieces != theirs.pieces and {"parts"} in (mine.pieces, theirs.pieces):
        return DIFFERENT
    if overlap(mine.reductions, theirs.reductions) is DIFFERENT:
        return DIFFERENT
    if mine.pieces and theirs.pieces and mine.pieces != theirs.pieces:
        return DOUBTFUL  # a score, and a score with parts
    if bool(mine.reductions) != bool(theirs.reductions):  # some rules call every score a score
        return CLOSE if extent(one, other) is SAME else DOUBTFUL
    return SAME if mine.pieces and theirs.pieces else UNKNOWN


def scale(one: Edition, other: Edition) -> Agreement:
    return overlap(one.scales, other.scales)
