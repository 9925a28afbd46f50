"""Coded data in, coded data out, in a cataloguer's notation."""

from crosswalks.marc import coded
from crosswalks.options import DEFAULT_OPTIONS
from tests.support.records import record

GENERAL = "100 ##$a20010912d1999    u  y0frey50      ba"


def fixed(middle=" " * 11 + "000 0 ", dates="s1999    ", place="fr ", language="fre"):
    return f"008 010912{dates}{place}{middle}{language} d"


def from_unimarc(*lines, kind="am", options=DEFAULT_OPTIONS):
    if not any(line.startswith("100") for line in lines):
        lines = (GENERAL, *lines)
    leader = f"00000n{kind}0 2200000   450 "
    return coded.to_marc21(record("unimarc", *lines, leader=leader), options)


def from_marc21(*lines, kind="am"):
    if not any(line.startswith("008") for line in lines):
        lines = (fixed("|" * 17), *lines)
    return coded.to_unimarc(record("marc21", *lines, leader=f"00000n{kind} a2200000 i 4500"))


def text(result, tag):
    """The first such control field's data, or data field's $a."""
    field = next(field for field in result.fields if field.tag == tag)
    return field.text if field.is_control else field.first("a")


def parked(result):
    return [str(field) for field in result.parked]
