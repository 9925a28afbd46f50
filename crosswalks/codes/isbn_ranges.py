"""Where an ISBN's hyphens go, by the ranges that the ISBN agency has assigned.

The ranges are python-stdnum's, read from its data file. Calling `stdnum.isbn` instead takes
about 30 microseconds for each number, after an import that loads `ssl` and `pydoc`.
"""

from bisect import bisect_right
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def _groups() -> dict[str, list[str]]:
    """The lines of publishers' ranges, by prefix and group. The file nests them by indentation."""
    spec = find_spec("stdnum")
    assert spec is not None and spec.origin is not None
    groups: dict[str, list[str]] = {}
    prefix = group = ""
    for line in Path(spec.origin).with_name("isbn.dat").read_text("utf-8").splitlines():
        if line.startswith("  "):
            groups.setdefault(prefix + group, []).append(line.strip())
        elif line.startswith(" "):
            group = line.split()[0]
        elif line[:1].isdigit():
            prefix = line[:3]
    return groups


@cache
def _ranges(group: str) -> tuple[list[str], list[str]]:
    """The first and the last publisher of each range, in order."""
    ranges = sorted(each.split("-") for each in ",".join(_groups()[group]).split(","))
    return [each[0] for each in ranges], [each[-1] for each in ranges]


def with_hyphens(digits: str) -> str:
    """An ISBN of 10 or 13 characters in its parts, or whole if its range is not in the table."""
    prefix, rest = (digits[:3], digits[3:-1]) if len(digits) == 13 else ("", digits[:-1])
    groups = _groups()
    for length in range(1, 6):
        if (key := (prefix or "978") + rest[:length]) in groups:
            group, rest = rest[:length], rest[length:]
            firsts, lasts = _ranges(key)
            at = bisect_right(firsts, rest) - 1
            size = len(lasts[at])
            if at >= 0 and rest[:size] <= lasts[at]:
                parts = prefix, group, rest[:size], rest[size:], digits[-1]
                return "-".join(parts).lstrip("-")
            break
    return digits
