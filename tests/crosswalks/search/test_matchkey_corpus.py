"""False and missed merges on real records. `pytest -s` prints the figures of the manual."""

from collections import defaultdict
from itertools import combinations

import pytest

from crosswalks.formats.stream import read_records
from crosswalks.marc.convert import convert
from crosswalks.record import Record
from crosswalks.search.edition import describe
from crosswalks.search.matchkey import lookup_keys, rough_keys, same_edition
from tests.support.shared import shared

NOVELS = "odd/marc4j_pride-and-prejudice-with-many-errors.mrc"

# Model-labelled: the pairs of control numbers that describe one edition in different words.
SAME = {
    ("", "1074414"),
    ("001395440", "13113436"),
    ("001678421", "001678421"),
    ("001937037", "001937037"),
    ("1281040", "1735255"),
    ("1336991", "1189582"),
    ("1934501", ""),
    ("3670416", "001949176"),
    ("5233168", "1281046"),
    ("5560983", "1281046"),
    ("72778", "ocm34096165"),
    ("DUKE000128782", "038708582"),
    ("ru\\nlrt\\1534151", "ru\\nlrt\\1541316"),
}
COMPARED = ("020", "245", "250", "260", "264", "300", "010", "200", "205", "210", "214", "215")


def load(*names):
    records = []
    for name in names:
        with shared(f"corpus/{name}").open("rb") as file:
            records += [each for each in read_records(file) if isinstance(each, Record)]
    return records


def merged_pairs(records):
    by_key = defaultdict(list)
    for record in records:
        if edition := describe(record):
            for key in lookup_keys(edition):
                by_key[key].append((record, edition))
    pairs = {pair for bucket in by_key.values() for pair in combinations(bucket, 2)}
    return [
        (a, b)
        for (a, one), (b, other) in pairs
        if same_edition(one, other) and rough_keys(one) & rough_keys(other)
    ]


@pytest.mark.parametrize("names", [[NOVELS], ["marc21.mrc", "unimarc.mrc"]])
def test_no_two_editions_merge(names):
    records = load(*names)
    pairs = merged_pairs(records)
    reworded = [(a, b) for a, b in pairs if a.select(COMPARED) != b.select(COMPARED)]
    print(f"\n{len(records)} records: {len(pairs)} pairs merge, {len(reworded)} in different words")
    assert reworded
    assert {(a.identifier, b.identifier) for a, b in reworded} <= SAME


@pytest.mark.parametrize(("flavour", "other"), [("marc21", "unimarc"), ("unimarc", "marc21")])
def test_a_record_merges_with_its_own_conversion(flavour, other):
    records = load(f"{flavour}.mrc")
    merged = sum(bool(merged_pairs([each, convert(each, other)])) for each in records)
    print(f"\n{len(records)} records: {merged} merge with their conversion")
    assert merged > 0.95 * len(records)


@pytest.mark.parametrize(("name", "least"), [("tw_cataloguer_3", 3), ("tw_tool_38", 29)])
def test_records_that_others_converted_merge_with_their_originals_only(name, least):
    originals = load(f"pairs/{name}.marc21.mrc")
    pairs = merged_pairs(originals + load(f"pairs/{name}.cmarc.mrc"))
    print(f"\n{len(originals)} records: {len(pairs)} merge with their CMARC version")
    assert len(pairs) >= least
    assert all(one.identifier == other.identifier for one, other in pairs)
