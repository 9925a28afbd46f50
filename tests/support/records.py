"""Records written as a cataloguer would write them."""

from crosswalks.record import DELIMITER, MARC21, Field, Record

LEADERS = {MARC21: "00000nam a2200000 i 4500"}
UNIMARC_LEADER = "00000nam0 2200000   450 "


def field(line):
    """`245 10$aTitle`, with `#` for a blank indicator, or `001 123`."""
    tag, text = line[:3], line[4:]
    if tag < "010":
        return Field(tag, text)
    return Field(tag, text[:2].replace("#", " ") + text[2:].replace("$", DELIMITER))


def record(flavour, *lines, leader=None):
    leader = leader or LEADERS.get(flavour, UNIMARC_LEADER)
    return Record(leader, [field(line) for line in lines], flavour)


def lines(found, *tags):
    """The record's fields, or those with these tags, in the notation of `field`."""
    return [str(each) for each in found.fields if not tags or each.tag in tags]
