"""One list of terms from the lists of several targets."""

from collections.abc import Sequence

from adapters.catalog import ScanEntry, ScanResult
from crosswalks.search.sortkey import filing


def merge_scans(scans: Sequence[ScanResult], before: int, size: int) -> ScanResult:
    """Join the terms that file alike and add their counts; the preferred spelling is shown.

    Each target says which of its terms precede the one asked for, as only it knows its order.
    """
    if len(scans) == 1:
        return scans[0]
    entries: dict[str, ScanEntry] = {}
    earlier: set[str] = set()
    for scan in scans:
        for at, entry in enumerate(scan.entries):
            key = filing(entry.term) or entry.term
            if (known := entries.get(key)) is not None:
                entries[key] = known._replace(hits=_total(known.hits, entry.hits))
                continue
            entries[key] = entry
            if at < scan.before:
                earlier.add(key)
    ahead = sorted(earlier)[max(len(earlier) - min(before, size), 0) :]
    following = sorted(entries.keys() - earlier)[: size - len(ahead)]
    return ScanResult([entries[key] for key in ahead + following], len(ahead))


def _total(one: int | None, other: int | None) -> int | None:
    return None if one is None and other is None else (one or 0) + (other or 0)
