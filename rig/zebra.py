"""A real catalogue on loopback: Index Data's Zebra, answering Z39.50 and SRU on one port.

Like many targets it is literal. It folds case and accents, but takes the Persian and Arabic forms
of a letter for different letters, and finds an ISBN only with the hyphens that the record has.
Needs Debian's `idzebra-2.0` and `yaz`.
"""

import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from crosswalks.record import Record
from rig.processes import Command, Server, reserved_port
from rig.records import write

SYNTAXES = {"marc21": "usmarc", "unimarc": "unimarc"}


class _Index(NamedTuple):
    """A Bib-1 use attribute by Zebra's name for it, and its fields as `tag$codes`."""

    name: str
    marc21: str
    unimarc: str


_INDEXES = (
    _Index("Title", "245$ab", "200$ae"),
    _Index(
        "Author",
        "100$a 110$a 111$a 700$a 710$a 711$a",
        "700$ab 701$ab 702$ab 710$ab 711$ab 712$ab",
    ),
    _Index(
        "Subject-heading",
        "600$axyz 610$axyz 650$axyz 651$axyz",
        "600$axyz 601$axyz 606$axyz 607$axyz",
    ),
    _Index("Publisher", "260$b 264$b", "210$c 214$c"),
    _Index("ISBN", "020$az", "010$az"),
    _Index("ISSN", "022$a", "011$a"),
)
_YEAR = {
    "marc21": "substring(*[@tag='008'], 8, 4)",
    "unimarc": "substring(*[@tag='100']/*[@code='a'], 10, 4)",
}
_SETTINGS = """\
profilePath: .:/usr/share/idzebra-2.0/tab
modulePath: {modules}
attset: bib1.att
attset: explain.att
recordType: dom.filter.xml
index: {registers}
encoding: {query_charset}
database: {database}
"""
_STYLESHEET = """\
<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"
            xmlns:zebra="http://indexdata.com/zebra-2.0">
  <template match="/*"><zebra:record>{entries}</zebra:record></template>
</stylesheet>
"""
_FRONT_END = """\
<yazgfs>
  <server>
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <retrievalinfo>
      <retrieval syntax="{syntax}">
        <backend syntax="xml" name="stored">
          <marc inputformat="xml" inputcharset="utf-8"
                outputformat="marc" outputcharset="{charset}"/>
        </backend>
      </retrieval>
      <retrieval syntax="xml"><backend syntax="xml" name="stored"/></retrieval>
    </retrievalinfo>
  </server>
</yazgfs>
"""


class Zebra(Server):
    """Its records and its port outlast `stop`, `start` and `restart`."""

    def __init__(self, flavour: str, port: int, folder: Path) -> None:
        command = ["zebrasrv", "-f", "front.xml", "-v", "none,fatal", f"tcp:127.0.0.1:{port}"]
        super().__init__(command, port, folder)
        self.flavour = flavour

    def add(self, records: Path | Iterable[Record]) -> None:
        """Index more records, or a file of them in UTF-8 ISO 2709. The server may be running."""
        if not isinstance(records, Path):
            records = write(records, self.folder / "added.mrc")
        # yaz-marcdump sets leader/09 to MARC 21's "a" for Unicode. UNIMARC has a blank there.
        blank = ["-l", "9=32"] if self.flavour == "unimarc" else []
        dump: Command = ["yaz-marcdump", "-o", "marcxml", *blank, records.resolve()]
        # Its status is not checked, since one odd record in a real file makes it non-zero.
        dumped = subprocess.run(dump, capture_output=True, check=False)
        if b"<record" not in dumped.stdout:
            raise RuntimeError(f"yaz-marcdump read no record in {records}: {dumped.stderr!r}")
        (self.folder / "added.xml").write_bytes(dumped.stdout)
        update = ["zebraidx", "update", "added.xml"]
        indexed = subprocess.run(update, cwd=self.folder, capture_output=True, check=False)
        if indexed.returncode:
            raise RuntimeError(f"zebraidx failed:\n{indexed.stderr.decode(errors='replace')}")


@contextlib.contextmanager
def zebra(
    flavour: str,
    records: Path | Iterable[Record],
    *,
    database: str = "db",
    charset: str = "utf-8",
    query_charset: str = "utf-8",
    titles_only: bool = False,
) -> Iterator[Zebra]:
    """Serve records until the block ends.

    `charset` is that of the ISO 2709 that it sends, and `query_charset` that of the terms that it
    reads, both by YAZ's names. With `titles_only` it indexes just the Latin words of the title
    proper, which makes it the fastest target that a benchmark can have.
    """
    with tempfile.TemporaryDirectory(prefix="zebra-") as name, reserved_port() as port:
        folder = Path(name)
        shutil.copytree(Path(__file__).with_name("zebra_files"), folder, dirs_exist_ok=True)
        settings = _SETTINGS.format(
            modules=next(Path("/usr/lib").glob("*/idzebra-2.0/modules")),
            registers="default.idx" if titles_only else "unicode.idx",
            query_charset=query_charset,
            database=database,
        )
        entries = _title_entry(flavour) if titles_only else "".join(_entries(flavour))
        front_end = _FRONT_END.format(syntax=SYNTAXES[flavour], charset=charset)
        (folder / "zebra.cfg").write_text(settings)
        (folder / "indexes.xsl").write_text(_STYLESHEET.format(entries=entries))
        (folder / "front.xml").write_text(front_end)
        server = Zebra(flavour, port, folder)
        server.add(records)
        try:
            server.start()
            yield server
        finally:
            server.stop()


def _title_entry(flavour: str) -> str:
    tag = getattr(_INDEXES[0], flavour).partition("$")[0]
    return _entry("Title", "w", f"*[@tag='{tag}']/*[@code='a']")


def _entries(flavour: str) -> Iterator[str]:
    for index in _INDEXES:
        for source in getattr(index, flavour).split():
            tag, codes = source.split("$")
            entry = _entry(index.name, "wps", f"*[contains('{codes}', @code)]")
            yield f"""<for-each select="*[@tag='{tag}']">{entry}</for-each>"""
    yield _entry("Local-number", "w", "*[@tag='001']")
    yield _entry("Any", "w", "*/*")
    year = f'<value-of select="{_YEAR[flavour]}"/>'
    yield f'<zebra:index name="{_registers("Date-of-publication", "wns")}">{year}</zebra:index>'


def _entry(name: str, kinds: str, nodes: str) -> str:
    """XSLT that indexes the text of `nodes`, joined by spaces."""
    text = f'<for-each select="{nodes}"><value-of select="."/><text> </text></for-each>'
    return f'<zebra:index name="{_registers(name, kinds)}">{text}</zebra:index>'


def _registers(name: str, kinds: str) -> str:
    """`kinds` are letters of unicode.idx: words, whole fields (p), numbers and sort keys."""
    return " ".join(f"{name}:{kind}" for kind in kinds)
