"""How well two records agree in their title and subtitle.

The words of both are aligned, so it does not matter where each cataloguer ended the title proper.
What counts is each gap between them: whether both have words there or only one, whether it lies
in the title proper or after it, and whether it holds a number.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from crosswalks.search.headings import NO_TEXT, Text, Title
from crosswalks.search.merging import numbering
from crosswalks.search.merging.wording import (
    CLOSE,
    DIFFERENT,
    DOUBTFUL,
    MOST_WORDS,
    SAME,
    UNKNOWN,
    Agreement,
    Gap,
    Words,
    gaps,
    is_among,
    spelled,
    vocabulary,
)
from crosswalks.search.title_words import MINOR, significant, without_umlauts
from crosswalks.text.folding import fold

_MOST_FORMS = 6
_LONG = 4
"""Beside this many words that agree, some that only one has may have been left out."""
_BREAK = re.compile(r"[;:,(\[\"«]|\w\w\.\s|\.\.\.| - ")
_ABBREVIATION = re.compile(r"\b(\w+)\.")
_VOLUME = vocabulary(
    "v vol volume part pt book t tome partie livre bd band teil tl heft folge staffel saison season"
    " disc episode stagione parte tomo libro том т часть جلد ج"
)
COMPANION = vocabulary(
    "supplement appendix appendices index addendum summary draft workbook teacher teachers answers"
    " solutions annexes corrige corriges maitre professeur eleve cahier supplemento appendice"
    " soluzioni anhang register nachtrag erganzungsband kurzfassung losungen arbeitsbuch"
    " arbeitsheft ubungsbuch lehrerband lehrerhandbuch lehrerausgabe kommentarband"
)


class Form(NamedTuple):
    """One of a record's titles: in one script, or a parallel title."""

    proper: Words
    rest: Words
    """The subtitle."""
    head: int
    """How many words come before the first punctuation, where another might end the title."""
    abbreviations: frozenset[str]
    parallel: bool = False


class Verdict(NamedTuple):
    title: Agreement
    subtitle: Agreement


def forms(titles: Iterable[Title]) -> list[Form]:
    found = []
    for title in titles:
        found.append(form(title.proper, title.subtitle))
        if (whole := fold(title.proper.written)) != title.proper.folded:  # it has non-filing words
            found.append(form(Text(title.proper.written, whole), title.subtitle))
        for parallel in title.parallel:
            proper, _, subtitle = parallel.written.partition(" : ")
            each = form(Text(proper, fold(proper)), Text(subtitle, fold(subtitle)))
            found.append(each._replace(parallel=True))
    return [each for each in dict.fromkeys(found) if each.proper][:_MOST_FORMS]


def form(proper: Text, subtitle: Text = NO_TEXT) -> Form:
    proper, subtitle = _without_scale(proper), _without_scale(subtitle)
    found, rest = _words(proper.folded), _words(subtitle.folded)
    head = len(found)
    if mark := _BREAK.search(proper.written, 1):
        head -= len(significant("- " + fold(proper.written[mark.end() :]))) - 1
    written = f"{proper.written.rstrip('. /:')} {subtitle.written}"
    abbreviations = spelled(" ".join(_ABBREVIATION.findall(written))) if "." in written else ()
    return Form(found, rest, max(head, 1), frozenset(abbreviations))


def _without_scale(text: Text) -> Text:
    """Some rules keep a map's scale in its title, and others do not."""
    if ":" not in text.written or not numbering.RATIO.search(text.written):
        return text
    written = numbering.RATIO.sub("", text.written)
    return Text(written, fold(written)) if fold(written) else text


def _words(folded: str) -> Words:
    return tuple(without_umlauts(" ".join(significant(folded)[:MOST_WORDS])).split())


def compare(one: Form, other: Form, context: Words, other_context: Words) -> Verdict:
    """How the titles agree. A context is what else its record says: names, series, other titles.

    Words that one has in its title and the other only elsewhere are no disagreement.
    """
    if one.proper + one.rest > other.proper + other.rest:  # the alignment is not symmetrical
        one, other, context, other_context = other, one, other_context, context
    mine, theirs = one.proper + one.rest, other.proper + other.rest
    title = CLOSE if one.parallel != other.parallel else SAME
    if "".join(mine) == "".join(theirs):
        return Verdict(title, SAME if one.rest or other.rest else UNKNOWN)
    abbreviations = one.abbreviations | other.abbreviations
    if "".join(one.proper) == "".join(other.proper):
        head = min(one.head, other.head)
        one, other = one._replace(head=head), other._replace(head=head, proper=one.proper)
        theirs = other.proper + other.rest
    found, slips = gaps(mine, theirs, abbreviations)
    agreeing = len(mine) - sum(len(gap.one) for gap in found)
    titles, subtitles = [CLOSE if slips else title], [SAME]
    for gap in found:
        extra, other_extra = _telling(gap.one), _telling(gap.other)
        if not (extra or other_extra):
            titles.append(CLOSE if gap.at < one.head else SAME)
        elif _is_another_number(gap) or _names_a_part(gap, mine, theirs, context, other_context):
            return Verdict(DIFFERENT, DIFFERENT)
        elif (extra and gap.at < one.head) or (other_extra and gap.other_at < other.head):
            if _all_in(extra, other_context) and _all_in(other_extra, context) and agreeing:
                titles.append(CLOSE)
            else:
                is_slight = agreeing >= _LONG and not (extra and other_extra)
                is_slight &= agreeing >= 2 * _LONG or not numerals(gap.one + gap.other)
                titles.append(DOUBTFUL if is_slight else DIFFERENT)
        else:
            subtitles.append(CLOSE)
    if len(subtitles) > 1:
        lacking = _lacking(mine[one.head :], theirs + other_context, abbreviations)
        other_lacking = _lacking(theirs[other.head :], mine + context, abbreviations)
        if lacking and other_lacking:
            is_slight = agreeing - one.head >= 2 * min(len(lacking), len(other_lacking))
            subtitles.append(DOUBTFUL if is_slight else DIFFERENT)
        elif one.rest and other.rest and numerals(lacking + other_lacking):
            subtitles.append(DOUBTFUL)
    has_subtitle = len(subtitles) > 1 or one.rest or other.rest
    return Verdict(max(titles), max(subtitles) if has_subtitle else UNKNOWN)


def is_within(one: Form, other: Form, other_context: Words) -> bool:
    """Whether every telling word of one's title proper is somewhere in the other record."""
    said = other.proper + other.rest + other_context
    is_numbered_alike = numerals(other.proper[: other.head]) <= numerals(one.proper + one.rest)
    return is_numbered_alike and not _lacking(
        one.proper[: one.head], said, one.abbreviations | other.abbreviations
    )


def numerals(found: Words) -> set[int]:
    """The figures, and a last word that is a number in letters."""
    said = [word for word in found[:-1] if not word.isalpha()] + list(found[-1:])
    return {number for word in said if (number := numbering.value(word)) is not None}


def _telling(found: Words) -> Words:
    """The words that could tell two titles apart. A lone letter can: `Sonata in A`."""
    if len(found) == 1 and len(found[0]) == 1 and found[0] not in "sld":
        return found
    return tuple([word for word in found if word not in MINOR])


def _is_another_number(gap: Gap) -> bool:
    mine, theirs = numerals(gap.one), numerals(gap.other)
    return bool(mine - theirs and theirs - mine)


def _names_a_part(gap: Gap, mine: Words, theirs: Words, context: Words, others: Words) -> bool:
    """Whether only one is called `volume 2` or `supplement`, or the like."""
    for extra, said in ((gap.one, theirs + others), (gap.other, mine + context)):
        if len(extra) > _LONG:  # in a longer phrase it only describes the contents
            continue
        for word, following in zip(extra, (*extra[1:], ""), strict=False):
            number = numbering.value(following) if word in _VOLUME else None
            if number is not None and number not in map(numbering.value, said):
                return True
            if word in COMPANION and not is_among(word, said, True):
                return True
    return False


def _all_in(found: Words, others: Words) -> bool:
    return all(is_among(word, others) for word in found)


def _lacking(found: Words, others: Words, abbreviations: frozenset[str]) -> Words:
    """The telling words that are not among the others, even as part of a compound."""
    letters = "".join(others)
    shortened = [word for word in others if word in abbreviations]
    return tuple(
        word
        for word in found
        if (word not in MINOR or len(word) == 1)
        and not (len(word) > 3 and word in letters)
        and not is_among(word, others, abbreviated=word in abbreviations)
        and not is_among(word, shortened, abbreviated=True)
    )
