"""Zebra servers that hold the corpus, shared by every test of a run."""

import pytest

from tests.support.shared import need, shared, tool


def _zebra(flavour):
    need("zebrasrv", "idzebra-2.0")
    need("yaz-marcdump", "yaz")
    return tool("rig").zebra(flavour, shared(f"corpus/{flavour}.mrc"))


@pytest.fixture(scope="session")
def marc21_zebra():
    """The loopback port of database `db`, in MARC 21, over Z39.50 and SRU."""
    with _zebra("marc21") as port:
        yield port


@pytest.fixture(scope="session")
def unimarc_zebra():
    """The loopback port of database `db`, in UNIMARC, over Z39.50 and SRU."""
    with _zebra("unimarc") as port:
        yield port
