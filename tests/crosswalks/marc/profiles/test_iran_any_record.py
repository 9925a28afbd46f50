"""The profile and the archival rules cope with whatever a record holds."""

import random

from crosswalks.formats import iso2709
from crosswalks.marc.convert import convert
from crosswalks.options import Options
from crosswalks.record import Field, Record

TAGS = {
    "iranmarc": "100 100 101 122 200 210 211 310 320 345 461 462 463 500 503 660 676 680 700 801",
    "marc21": "043 045 050 245 260 351 535 540 541 544 555 583 773 774 880",
}
VALUES = [
    *("", " ", "،", "\u200f", "\u200d", "-", "/", "۱۳۷۷", "۱۳xx", "0", "۰۰۰ق", "9999ق", "9999ش"),
    *("e0000", "e9999", "f9999", "f13771399", "e14000101", "13771399", "a-ir-x", "|||d"),
    *(
        "13771332j13771399",
        "20200101j1377",
        "20200101f13  14uu",
    ),
    *("20200101d 00 ", "20200101g0001²²²²", "واژه‌نامه"),
    *("20200101j000u0101", "۱۳۷۷-۱۳۷۰ = 19--", "علی، ۱۳۱۲", "، ،x", "001R7", "2001 ", "245-01"),
]


def test_nonsense_converts_without_an_error():
    chance = random.Random(12)
    for _ in range(1500):
        flavour = chance.choice(["iranmarc", "iranmarc", "marc21"])
        fields = [Field("005", chance.choice(VALUES))]
        for tag in sorted(chance.choices(TAGS[flavour].split(), k=6)):
            codes = chance.choices("aaaabcddhmt0167999", k=chance.randrange(4))
            fields.append(Field.of(tag, "1 ", [(code, chance.choice(VALUES)) for code in codes]))
        source = Record(f"00000{chance.choice('ni')}am  22000005  450 ", fields, flavour)
        to = chance.choice(["marc21", "unimarc"]) if flavour == "iranmarc" else "iranmarc"
        found = convert(source, to, Options(archival=chance.random() < 0.5))
        assert found.flavour == to
        assert to != "marc21" or len(found.control("008")) == 40
        assert len(iso2709.read(iso2709.write(found), to).fields) > 0
