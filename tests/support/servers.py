"""The rig's servers, for a test that skips where their programs are missing."""

import rig.zebra
from rig.processes import serving
from tests.support.shared import need


def zebra(flavour, records, **options):
    """See `rig.zebra.zebra`."""
    need("zebrasrv", "idzebra-2.0")
    need("yaz-marcdump", "yaz")
    return rig.zebra.zebra(flavour, records, **options)


def yaz_ztest():
    """YAZ's test server, whose database is `Default`."""
    program = need("yaz-ztest", "yaz")
    return serving(lambda port: [program, f"tcp:127.0.0.1:{port}"])
