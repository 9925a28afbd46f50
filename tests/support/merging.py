"""Merging, as the gateway does it."""

from crosswalks.search.merging.grouping import Grouping
from crosswalks.search.merging.rules import weigh
from crosswalks.search.summary import summary_of


def groups(records):
    grouping = Grouping()
    for record in records:
        grouping.add(summary_of(record))
    for number in range(len(records)):
        grouping.place(number)
    return grouping.groups()


def merges(one, other):
    """Whether the two merge, which must not depend on which comes first."""
    found = bool(groups([one, other]))
    assert found == bool(groups([other, one])), (reasons(one, other), reasons(other, one))
    return found


def reasons(one, other):
    found = weigh(summary_of(one), summary_of(other))
    return ", ".join(f"{name} {how.name} {points:+}" for name, how, points in found if points)
