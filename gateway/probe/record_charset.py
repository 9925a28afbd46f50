"""Finds the `charset` to advise for a target.

A named set is applied to every record without question, so wrong advice would garble text in
silence. A set is therefore advised only if naming it gives the whole sample as detection gave it,
and no other likely set would do so too.
"""

from dataclasses import replace

from crosswalks import charsets
from crosswalks.charsets import ISO5426, ISO5427, ISO5428, LATIN1, MARC8, UTF8, detect
from crosswalks.charsets.candidates import RARITY
from crosswalks.charsets.plausibility import beyond_ascii
from crosswalks.errors import TarjomanError
from crosswalks.formats import charset_labels
from crosswalks.record import Record
from gateway.probe.sample import Sample, is_sru, opened

_LABELLED_SETS = (MARC8, ISO5426, "cp1251", "cp866", "koi8-r", ISO5427, ISO5428)
_CLEARLY_RARER = 2.0
_LEFT = "so charset is left to detection."


async def advise_charset(sample: Sample) -> tuple[str, str]:
    """Return the set's name, or else an empty string and a remark that says why there is none."""
    if sample.doubt:
        return "", f"Ask the library for its charset. For some records, {sample.doubt}."
    if is_sru(sample.target):
        return "", "Records come as XML, which names its own character set."
    records = list(sample.records.values())
    text = "".join(beyond_ascii(field.text) for record in records for field in record.fields)
    if not text:
        return "", f"The records were all ASCII, {_LEFT}"
    guessed = set(filter(None, map(detect.guessed_set, records)))
    # Valid UTF-8 is read as such whatever is named, so it is the same under two unrelated sets.
    if not guessed and await _is_same(sample, "cp866") and await _is_same(sample, "koi8-r"):
        return UTF8, ""
    for name in sorted(guessed) or _LABELLED_SETS:
        if await _is_same(sample, name):
            if guessed and (rival := _rival(name, text, records)):
                return "", f"The records fit both {_usual(name)} and {_usual(rival)}, {_LEFT}"
            return _usual(name), ""
    return "", f"The records were not all in one character set, {_LEFT}"


async def _is_same(sample: Sample, charset: str) -> bool:
    """Whether naming this set gives the same records as detection did."""
    try:
        async with opened(replace(sample.target, charset=charset)) as catalog:
            size = max(sample.records) + 1
            hits = await (await catalog.search(sample.query, 0, size)).fetch(0, size)
    except TarjomanError:
        return False
    named = {
        at: hit.content.fields for at, hit in enumerate(hits) if isinstance(hit.content, Record)
    }
    return all(named.get(at) == record.fields for at, record in sample.records.items())


def _rival(name: str, text: str, records: list[Record]) -> str:
    """Another likely set that has the same bytes for this text, if there is one."""
    expected = [charset_labels.expected_sets(record) for record in records]

    def is_likely(other: str) -> bool:
        votes, own = (sum(each in sets for sets in expected) for each in (other, name))
        if votes > own and 2 * votes >= len(records):
            return True
        return votes >= own and RARITY[other] < RARITY.get(name, 0.0) + _CLEARLY_RARER

    for other in RARITY:
        if other != name and {other, name} != {LATIN1, "cp1252"} and is_likely(other):
            try:
                if charsets.encode(text, other) == charsets.encode(text, name):
                    return other
            except UnicodeError:
                continue
    return ""


def _usual(name: str) -> str:
    """The spelling that people know: windows-1250 for cp1250."""
    return name.replace("cp125", "windows-125").replace("iso8859", "iso-8859")
