"""Every schema is valid and clean for whatever record it is given."""

import random
import re

import pytest

from crosswalks import flavour, render
from crosswalks.formats.stream import read_records
from crosswalks.options import DEFAULT_OPTIONS
from crosswalks.record import FLAVOURS, Field, Record
from crosswalks.schemas import dc, ead, isbd_card, mads, mods
from tests.support.schemas import parsed, texts
from tests.support.shared import shared

MARKERS = re.compile("[\x88\x89\x98\x9c\x1f]")
STRAY = re.compile(r"(?:\s[:;/=]|[,،])$")
BARE = "//title | //subTitle | //namePart | //publisher | //placeTerm | //topic | //unittitle"


def check(record):
    kind = flavour.kind(record)
    writers = {"bibliographic": [ead], "authority": [mads]}.get(kind, [])
    assert not MARKERS.search(isbd_card.write(record))
    for writer in (mods, dc, *writers):
        text = writer.write(record)
        assert not MARKERS.search(text)
        yield parsed(text)


@pytest.mark.parametrize(
    ("pattern", "step"),
    [("marc21.mrc", 4), ("unimarc.mrc", 3), ("authority/*", 3), ("holdings/*", 3), ("odd/*", 4)],
)
def test_corpus_records_give_valid_output_without_stray_punctuation(pattern, step):
    count = 0
    for path in sorted(shared("corpus").glob(pattern)):
        with path.open("rb") as file:
            found = [each for each in read_records(file) if isinstance(each, Record)]
        for record in [each for each in found if each.flavour in FLAVOURS][::step]:
            for root in check(render.prepare(record, "marc21", DEFAULT_OPTIONS)):
                assert [text for text in texts(root, BARE) if STRAY.search(text)] == []
            count += 1
    assert count > 20


TAGS = (
    "010 020 022 024 028 035 040 041 043 046 050 082 084 100 110 111 130 150 151 240 242 245"
    " 246 250 255 260 264 300 336 338 351 370 371 377 400 450 490 500 505 506 520 521 540 546 550"
    " 583 600 611 630 650 653 655 662 700 710 720 730 750 773 774 800 830 852 853 856"
    " 863 866 880 880 ABC"
)
VALUES = [
    *("", " ", ".", " :", ",", "/", "(", "]", "-", "a", "x.", "<&\"'>", "\x00\x1b", "\ufffe"),
    *("\x98The\x9c", "\x9c", "<<", "245-01/(3", "880-01", "650-²", "%", "http://[", "a b:c#d#e"),
    *("۱۳۷۷", "²²²²", "،", "\u200f", "eng", "aut", "9780140449136", "\ud800"),
]


def test_random_records_give_valid_output():
    chance = random.Random(38)

    def noise(length):
        return "".join(chance.choices("0123456789  acdmqsz|²۱<", k=length))

    for _ in range(600):
        fields = [Field(tag, noise(chance.choice([0, 6, 14, 40]))) for tag in ("001", "005", "008")]
        for tag in chance.choices(TAGS.split(), k=chance.randrange(25)):
            codes = chance.choices("aaabcdefghinpqtuvwxz0234668", k=chance.randrange(5))
            subfields = [(code, chance.choice(VALUES)) for code in codes]
            fields.append(Field.of(tag, noise(chance.choice([0, 2, 2, 2])), subfields))
        leader = f"00000n{chance.choice('aagptzzy')}{noise(17)}"
        assert len(list(check(Record(leader, fields, "marc21")))) >= 2
