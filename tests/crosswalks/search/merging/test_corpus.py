"""False and missed merges on real records. `pytest -s` prints the figures of the manual."""

import csv
import random
from collections import Counter
from itertools import combinations

import pytest

from crosswalks.formats.stream import read_records
from crosswalks.marc.convert import convert
from crosswalks.record import Record
from tests.support.merging import groups
from tests.support.shared import shared

NOVELS = "odd/marc4j_pride-and-prejudice-with-many-errors.mrc"
SEED, TUNED_ON = 12, 1200

# Model-labelled: one record of each pair that describes one edition in different words.
SAME = {
    *("", "001395440", "1934501", "72778", "001937037", "3670416", "001681984", "001678421"),
    *("012681377", "1336991", "1337001", "5560983", "5233168", "1225896", "1281040", "2244606"),
    *("11296962", "DUKE000128782", "ru\\nlrt\\1534151"),
}
# These merge, but may be two settings of a hymnal and two states of a map.
UNCERTAIN = {"SK01SNK1999000028/02", "FRBNF408605980000000"}
COMPARED = ("020", "245", "250", "260", "264", "300", "010", "200", "205", "210", "214", "215")


def load(*names):
    records = []
    for name in names:
        with shared(f"corpus/{name}").open("rb") as file:
            records += [each for each in read_records(file) if isinstance(each, Record)]
    return records


def labelled_pairs():
    records = {each.identifier: each for each in load("merging/cdl.a.mrc", "merging/cdl.b.mrc")}
    with shared("corpus/merging/pairs.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    random.Random(SEED).shuffle(rows)
    return [(records[row["one"]], records[row["other"]], row["same"] == "1") for row in rows]


@pytest.mark.parametrize("part", [slice(TUNED_ON), slice(TUNED_ON, None)], ids=["tuned", "held"])
def test_precision_and_recall_on_pairs_that_others_labelled(part):
    seen = Counter((same, bool(groups(pair))) for *pair, same in labelled_pairs()[part])
    right, false, missed = seen[True, True], seen[False, True], seen[True, False]
    print(f"\n{seen.total()} pairs: {right} rightly merged, {false} falsely, {missed} missed")
    assert right / (right + false) >= 0.995
    assert right / (right + missed) >= 0.85


@pytest.mark.parametrize(("names", "most"), [([NOVELS], 6), (["marc21.mrc", "unimarc.mrc"], 18)])
def test_no_two_editions_merge(names, most):
    records = load(*names)
    pairs = [(records[a], records[b]) for each in groups(records) for a, b in combinations(each, 2)]
    reworded = [a.identifier for a, b in pairs if a.select(COMPARED) != b.select(COMPARED)]
    print(f"\n{len(records)} records: {len(pairs)} pairs merge, {len(reworded)} in different words")
    assert 0 < len(reworded) <= most
    assert set(reworded) <= SAME | UNCERTAIN


@pytest.mark.parametrize(("flavour", "other"), [("marc21", "unimarc"), ("unimarc", "marc21")])
def test_a_record_merges_with_its_own_conversion(flavour, other):
    records = load(f"{flavour}.mrc")[::8]
    merged = sum(bool(groups([each, convert(each, other)])) for each in records)
    print(f"\n{len(records)} records: {merged} merge with their conversion")
    assert merged > 0.9 * len(records)


@pytest.mark.parametrize(("name", "least"), [("tw_cataloguer_3", 3), ("tw_tool_38", 29)])
def test_records_that_others_converted_merge_with_their_originals_only(name, least):
    records = load(f"pairs/{name}.marc21.mrc", f"pairs/{name}.cmarc.mrc")
    found = groups(records)
    print(f"\n{len(records) // 2} records: {len(found)} merge with their CMARC version")
    assert len(found) >= least
    assert all(len({records[each].identifier for each in group}) == 1 for group in found)
