"""Converting a few fields, and checking a converted record against its format."""

import re
from collections import Counter

from crosswalks.marc.convert import convert
from crosswalks.marc.definitions import DEFINITIONS, is_local
from crosswalks.options import Options
from crosswalks.record import MARC21, UNIMARC
from tests.support.records import lines, record

_TITLES = {MARC21: "245 00$aTitle.", UNIMARC: "200 1#$aTitle"}
_ALWAYS = {MARC21: {"008"}, UNIMARC: {"100", "101", "102", "105", "106", "110", "801"}}


def other(flavour):
    return UNIMARC if flavour == MARC21 else MARC21


def converted(flavour, *fields, leader=None, **options):
    """The conversion of a record with these fields, and a title if they have none."""
    title = _TITLES[flavour]
    titled = fields if any(line[:3] == title[:3] for line in fields) else (title, *fields)
    return convert(record(flavour, *titled, leader=leader), other(flavour), Options(**options))


def _fields(flavour, fields, settings):
    """The converted fields as lines, without coded data or a title that `converted` added."""
    found = converted(flavour, *fields, **settings)
    is_titled = any(line[:3] == _TITLES[flavour][:3] for line in fields)
    hidden = _ALWAYS[found.flavour] | (set() if is_titled else {_TITLES[found.flavour][:3]})
    return [line for line in lines(found) if line[:3] not in hidden]


def as_marc21(*fields, **settings):
    return _fields(UNIMARC, fields, settings)


def as_unimarc(*fields, **settings):
    return _fields(MARC21, fields, settings)


def there_and_back(flavour, *fields, **settings):
    """The fields with these tags, and any 886, after a conversion and its reverse."""
    back = convert(converted(flavour, *fields, **settings), flavour)
    return lines(back, "886", *(line[:3] for line in fields))


def faults(found):
    """What breaks the field definitions. Local fields and 886 have none."""
    definitions = DEFINITIONS[found.flavour]
    regular = Counter(
        f.tag for f in found.fields if not (found.flavour == UNIMARC and f.first("7"))
    )
    for field in found.fields:
        tag = field.first("6")[:3] if field.tag == "880" else field.tag
        if field.is_control or tag == "886" or is_local(tag, found.flavour):
            continue
        if tag not in definitions:
            yield f"undefined: {field}"
            continue
        definition = definitions[tag]
        codes = Counter(code for code, _ in field.subfields if code not in "679")
        if regular[tag] > 1 and not definition.repeatable:
            yield f"repeated: {field}"
        is_filled = found.flavour == UNIMARC and tag in ("101", "146") and field.text[:2] == "| "
        if definition.indicators(field.indicators) != field.indicators and not is_filled:
            yield f"indicators: {field}"
        if not codes or not all(text.strip() for _, text in field.subfields):
            yield f"empty: {field}"
        if any(
            c not in definition.codes or (n > 1 and c in definition.once) for c, n in codes.items()
        ):
            yield f"subfields: {field}"
        if found.flavour == MARC21 and re.search("[\x88\x89\x98\x9c]", field.text):
            yield f"marker: {field}"
