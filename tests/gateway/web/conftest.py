import socket

import pytest

from crosswalks.formats import iso2709
from crosswalks.record import FLAVOURS
from gateway.demo import catalogues
from tests.support.gateway import serve
from tests.support.records import record

MARKUP = record(
    "unimarc",
    '001 "><i>x\r\nSet-Cookie: a=b',
    "100 ##$a20260105d2020    m  y0engy50      ba",
    "200 1#$aMarkup <script>document.title='ran'</script> & <img src=x>",
    "801 #0$aFR$bX",
    "856 4#$uhttps://example.org/" + "long" * 60,
    "995 ##$abarcode-withheld",
)
AUTHORITY, HOLDINGS = "00000nz  a2200000n  4500", "00000nx  a2200000un 4500"
ODD = [
    record("marc21", "001 a1", "100 1#$aGoethe, Johann \x98von\x9c", leader=AUTHORITY),
    record("marc21", "001 a2", "180 ##$xRites", leader=AUTHORITY),
    record("marc21", "001 h1", "004 m01", "852 0#$bStacks$hQA76", leader=HOLDINGS),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    files = {flavour: catalogues.write(flavour, folder) for flavour in FLAVOURS}
    files["markup"] = files["staff_only"] = folder / "markup.mrc"
    files["markup"].write_bytes(iso2709.write(MARKUP))
    files["odd"] = folder / "odd.mrc"
    files["odd"].write_bytes(b"".join(map(iso2709.write, ODD)))
    targets = "".join(
        f'[targets.{name}]\nurl = "file:{path}"\ndrop_fields = ["995"]\n'
        f'title = "{name.capitalize()} library"\n'
        for name, path in files.items()
    )
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings = f"""{targets}
            [targets.gone]
            url = "z3950://127.0.0.1:{deaf.getsockname()[1]}/db"
            breaker_failures = 1000
            [databases.union]
            targets = ["marc21", "unimarc", "iranmarc", "markup", "gone"]
            dedup = true
            [databases.works]
            targets = ["marc21", "unimarc", "iranmarc"]
            dedup = true
            works = true
            order = "relevance"
            [databases.withheld]
            targets = ["secretive", "markup"]
            [targets.secretive]
            url = "file:{files["marc21"]}"
            drop_fields = ["001", "020", "300", "651", "852"]
            [databases.with_odd]
            targets = ["odd"]
            [databases.dead]
            targets = ["gone"]
            [databases.private]
            targets = ["staff_only"]
            public = false
            [clients.staff]
            password = "open sesame"
            databases = ["private"]
        """
        with serve(settings) as running:
            yield running
