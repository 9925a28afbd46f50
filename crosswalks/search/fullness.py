"""Which record of an edition a copy cataloguer would want: the one that leaves least to add.

Each element earns points up to a limit, and counts alike in every flavour. Local fields and sheer
length earn nothing.
"""

from crosswalks.record import Record
from crosswalks.search.summary import Where, summary_of

_FULL, _CORE, _MINIMAL, _PRELIMINARY = 12, 9, 5, 0
# Leader/17 in MARC 21, with OCLC's letters, and in UNIMARC. Any other code counts as minimal.
_ENCODING_LEVELS = (
    {**dict.fromkeys(" #1IL", _FULL), "4": _CORE, **dict.fromkeys("358", _PRELIMINARY)},
    {**dict.fromkeys(" #1", _FULL), "2": _PRELIMINARY},
)

# An element, and the points for its first occurrence, its second, and so on.
_ELEMENTS = (
    (Where("600 610 611 630 647 650 651 a", "600 601 602 604 605 606 607 a"), [8, 2, 2, 2]),
    (Where("653 655 a", "608 610 a"), [1, 1]),
    (Where("050 060 080 082 084 a", "675 676 680 686 a"), [5, 2]),
    (Where("100 110 111 700 710 711 a", "700 701 702 710 711 712 720 721 722 a"), [2, 2, 2, 2]),
    (Where("130 240 765 at", "454 500 at"), [2]),
    (Where("246 730 740 a", "510 512 513 514 515 516 517 a"), [1]),
    (Where("440 490 830 a", "225 410 at"), [2]),
    (Where("245 c", "200 f"), [2]),
    (Where("250 a", "205 a"), [1]),
    (Where("260 264 a", "210 214 a"), [1]),
    (Where("260 264 b", "210 214 c"), [2]),
    (Where("260 264 c", "210 214 d"), [2]),
    (Where("300 b", "215 c"), [1]),
    (Where("020 022 024 028 a", "010 011 013 071 073 a"), [2]),
    (Where("505 at", "327 464 at"), [2]),
    (Where("520 a", "330 a"), [2]),
    (Where("500 502 504 511 546 a", "300 304 320 323 328 a"), [1, 1]),
)
# These count only with a figure in them: a record made before publication has `p. cm.`
_MEASURES = ((Where("300 a", "215 a"), 5), (Where("300 c", "215 d"), 1))
_SECOND_SCRIPT = 3


def fullness(record: Record) -> int:
    """The record's points: the more, the fuller. A record marked as deleted has none."""
    if record.leader[5:6] == "d":
        return 0
    summary = summary_of(record)
    total = _ENCODING_LEVELS[summary.unimarc].get(record.leader[17:18], _MINIMAL)
    for where, each_earns in _ELEMENTS:
        codes = where.codes[summary.unimarc]
        own = [each for each in summary.fields(where) if each.tag != "880" and not each.first("5")]
        total += sum(each_earns[: len({text for each in own for text in each.values(codes)[:1]})])
    for where, points in _MEASURES:
        total += points * any(map(str.isdigit, "".join(summary.values(where))))
    return total + _SECOND_SCRIPT * (len(summary.titles) > 1)
