"""The crosswalk on records that libraries made, judged by tools that know nothing of it."""

import functools
import re
import subprocess

import pymarc
import pytest

from crosswalks.formats import iso2709
from crosswalks.marc.convert import convert
from crosswalks.record import MARC21, UNIMARC
from tests.support.conversion import other
from tests.support.shared import need, shared, tool

FLOORS = {"placed": 98, "valid": 97, "kept": 95, "not_lost": 99.9, "round_trip": 90}
EVERY = {UNIMARC: 1, MARC21: 3}
"""The scorer is slow, so it sees every third MARC 21 record. From UNIMARC, `not_lost` is too near
its floor for a sample to tell."""


@functools.cache
def corpus(flavour):
    """Each record's bytes: as it was, converted, and converted back."""
    chunks = shared(f"corpus/{flavour}.mrc").read_bytes().split(b"\x1d")
    sources = [chunk + b"\x1d" for chunk in chunks[:: EVERY[flavour]] if chunk.strip()]
    there = [iso2709.write(convert(iso2709.read(s, flavour), other(flavour))) for s in sources]
    back = [iso2709.write(convert(iso2709.read(data), flavour)) for data in there]
    return sources, there, back


@pytest.mark.filterwarnings("ignore::pymarc.exceptions.BadSubfieldCodeWarning")
@pytest.mark.parametrize("flavour", [UNIMARC, MARC21])
def test_the_score_is_above_its_floor(flavour):
    scorer = tool("score_crosswalk")
    score = scorer.score(flavour, *([scorer.parse(r) for r in each] for each in corpus(flavour)))
    assert {name: score[name] for name, floor in FLOORS.items() if score[name] < floor} == {}


def test_pymarc_reads_every_converted_record_without_complaint(caplog):
    for flavour in (UNIMARC, MARC21):
        for data in corpus(flavour)[1]:
            assert pymarc.Record(data, force_utf8=True).fields
    assert caplog.messages == []


NOT_OURS = re.compile(
    r"886: "  # marclint does not allow for the foreign subfields that 886 is defined to hold
    r"|245: (Subfield _c initials|First word|MARC21 allows \?)"  # the cataloguer's own words
    r"|245: Subfield _h must have matching"  # it takes an accent or an apostrophe for a bracket
    r"|041: "  # the source's own language codes
)


def test_marclint_finds_no_fault_of_the_conversion(tmp_path):
    path = tmp_path / "converted.mrc"
    path.write_bytes(b"".join(corpus(UNIMARC)[1]))
    command = [need("marclint", "libmarc-lint-perl"), "--quiet", str(path)]
    report = subprocess.run(command, capture_output=True, check=False).stdout.decode("latin-1")
    warnings = re.findall(r"^\d{3}: .*", report, re.MULTILINE)
    assert warnings
    # One source has a 200$c, another author's title, which follows a period in 245.
    assert [warning[:36] for warning in warnings if not NOT_OURS.match(warning)] == [
        "245: Subfield _b should be preceded "
    ]
