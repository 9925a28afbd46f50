"""Zebra servers that hold the rig's catalogue. Every test shares them, so none may change them."""

import pytest

from rig.catalogue import catalogue
from rig.relay import Relay
from tests.support.records import record
from tests.support.servers import zebra


def faustus(number, year, isbn):
    return record(
        "marc21",
        f"001 faustus-{number}",
        f"008 260105s{year}    enk           000 0 eng d",
        f"020 ##$a{isbn}",
        "100 1#$aMarlowe, Christopher.",
        "245 10$aDoctor Faustus /$cChristopher Marlowe.",
        f"260 ##$aLondon :$bQuince Press,$c{year}.",
    )


ONE_EDITION_THRICE = [faustus(number, 1995, "9781861972712") for number in range(3)]
ANOTHER_EDITION = faustus(3, 2010, "9780306406157")
MISPLACED_HYPHEN = record(
    "unimarc",
    "001 hyphen",
    "010 ##$a2-0808-0033-7",
    "100 ##$a20260105d1999    m  y0frey50      ba",
    "200 1#$aContes choisis",
)


@pytest.fixture(scope="session")
def marc21_zebra():
    """The loopback port of database `db`, in MARC 21, over Z39.50 and SRU."""
    with zebra("marc21", [*catalogue("marc21"), *ONE_EDITION_THRICE, ANOTHER_EDITION]) as server:
        yield server.port


@pytest.fixture(scope="session")
def unimarc_zebra():
    """The loopback port of database `db`, in UNIMARC, over Z39.50 and SRU."""
    with zebra("unimarc", [*catalogue("unimarc"), MISPLACED_HYPHEN]) as server:
        yield server.port


@pytest.fixture
def relay(marc21_zebra):
    """A relay before the MARC 21 Zebra, for this test alone."""
    with Relay(marc21_zebra) as running:
        yield running
