"""Puts the records of each edition in a group, without comparing each with every other.

A record is compared only with groups that share a key with it: an ISBN, its title, or one end of
its title with its year, which survives a typo elsewhere. Where many records share a key, narrower
keys come first. Each record meets a bounded number of groups, so the work grows with the number
of records and not with its square.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from crosswalks.record import FIELD_END, FLAVOURS
from crosswalks.search.merging.rules import same_edition
from crosswalks.search.summary import Summary
from crosswalks.search.title_words import letters

_END = 4
"""How many letters make the start or the end of a title."""
_CROWD = 6
"""How many groups are tried for one key, the latest first."""
_MOST_TRIED = 18
_COMPARED = 4
"""A new member must agree with this many of a group's first members, and as many of its last."""


@dataclass(slots=True, eq=False)
class _Group:
    members: list[int] = field(default_factory=list)
    summaries: list[Summary] = field(default_factory=list)


class Grouping:
    """`add` every record, then `place` each in the order of preference, then read `groups`.

    The steps are apart so that a caller can let other work run between them.
    """

    def __init__(self) -> None:
        self._records: list[Summary] = []
        self._keys: dict[Summary, list[Hashable]] = {}
        self._counts: dict[Hashable, int] = defaultdict(int)
        self._compared = 0
        self._groups: list[_Group] = []
        self._by_key: dict[Hashable, list[_Group]] = defaultdict(list)
        self._by_content: dict[Hashable, _Group] = {}

    def add(self, summary: Summary) -> None:
        if summary not in self._keys:
            self._keys[summary] = _keys(summary)
        self._records.append(summary)
        for key in self._keys[summary]:
            self._counts[key] += 1

    def place(self, number: int) -> int:
        """Put a record, counted from 0, in the first group whose members it agrees with.

        Returns how much work that was: 1 if it shared a key, and 1 for each group that it met.
        """
        summary, counts = self._records[number], self._counts
        keys = [key for key in self._keys[summary] if counts[key] > 1]
        if not keys:
            return 0
        content, self._compared = _content(summary), 0
        if (group := self._by_content.get(content)) is None:
            group = self._by_content[content] = self._find(summary, keys)
        group.members.append(number)
        return 1 + self._compared

    def groups(self) -> list[list[int]]:
        """The numbers of the records in each group of two or more."""
        for summary in self._keys:
            summary.forget_edition()
        return [group.members for group in self._groups if len(group.members) > 1]

    def _find(self, summary: Summary, keys: list[Hashable]) -> _Group:
        if not _is_comparable(summary):
            keys = []
        elif crowded := [key for key in keys if self._counts[key] > _CROWD]:
            keys = [(key, detail) for detail in _details(summary) for key in crowded] + keys
        sharing = [self._by_key[key] for key in keys]
        likely = dict.fromkeys([each for groups in sharing for each in groups[: -_CROWD - 1 : -1]])
        for group in islice(likely, _MOST_TRIED):
            self._compared += 1
            if all(same_edition(summary, each) for each in group.summaries):
                break
        else:
            self._groups.append(group := _Group())
        group.summaries.append(summary)
        del group.summaries[_COMPARED:-_COMPARED]
        for groups in sharing:
            if group not in groups[-_CROWD:]:
                groups.append(group)
        return group


def _is_comparable(summary: Summary) -> bool:
    is_bibliographic = summary.record.flavour in FLAVOURS and summary.kind == "bibliographic"
    return is_bibliographic and bool(summary.titles)


def _keys(summary: Summary) -> list[Hashable]:
    """Keys that are cheap to read. Two records of one edition nearly always share one."""
    keys: list[Hashable] = [*sorted(summary.isbns)]
    spellings = []
    for proper, subtitle, part, parallel in summary.titles[:4]:
        spellings.append(letters(proper.folded))
        if part.folded or parallel:
            spellings += [letters(text.folded) for text in (part, *parallel[:3]) if text.folded]
        if subtitle.folded:  # another record may run it into the title
            spellings.append(letters(f"{proper.folded} {subtitle.folded}"))
    if summary.material != "a":  # these have other numbers, and a map its scale in the title
        keys += sorted({*summary.barcodes, *summary.edition.publishers_numbers})
        spellings += ["".join(form.proper[: form.head]) for form in summary.edition.titles]
    # As texts, and not tuples, these keys are hashed only once.
    years = summary.years or (None,)
    for each in spellings:
        keys.append(each)
        for year in years:
            keys += (f"{year} {each[:_END]}-", f"{year} -{each[-_END:]}")
    return list(dict.fromkeys(keys)) or [summary.record.identifier]


def _details(summary: Summary) -> Iterator[Hashable]:
    """What tells apart records with one title, the most telling first."""
    edition = summary.edition
    for scheme, numbers in summary.identifiers.items():
        yield from ((scheme, number) for number in sorted(numbers)[:4])
    yield from sorted(edition.control_numbers)[:4]
    yield from sorted(edition.publishers_numbers)[:4]
    title, year = edition.titles[0], summary.year
    volume = edition.part_numbers, tuple(each.numbers for each in edition.series[:1])
    details = (
        (title.proper + title.rest, *(each.proper for each in edition.part_names[:1])),
        edition.extent.pages[:1],
        tuple(summary.surnames[:1]),
        tuple(edition.publishers[:1]),
        volume if any(volume) else (),
    )
    yield year, details
    yield from ((year, detail) for detail in details if detail)


def _content(summary: Summary) -> Hashable:
    """What two copies of one record have in common, even if it says too little to be compared."""
    record, tags, texts = summary.record, summary.tags.split(" "), summary.encoded
    if "850" in tags:
        texts = [text for tag, text in zip(tags, texts, strict=False) if tag != "850"]
        tags = [tag for tag in tags if tag != "850"]
    return record.flavour, record.leader[6:8], "".join(tags), FIELD_END.join(texts)
