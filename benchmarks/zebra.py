"""A Zebra catalogue that searches titles, over Z39.50 and SRU on one port."""

import contextlib
import glob
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks.processes import Server, free_port, serving
from benchmarks.records import TITLE_TAGS

CQL_MAP = """\
set.cql = info:srw/cql-context-set/1/cql-v1.2
set.dc = info:srw/cql-context-set/1/dc-v1.1
index.dc.title = 1=4
relation.eq = 2=3
structure.* = 4=2
position.any = 3=3
truncation.none = 5=100
"""
_SETTINGS = """\
profilePath: .:{tables}
modulePath: {modules}
attset: bib1.att
recordType: dom.filter.xml
encoding: utf-8
database: books
"""
_FILTER = """\
<dom xmlns="http://indexdata.com/zebra-2.0">
  <input syntax="xml"><xmlreader level="1"/></input>
  <extract><xslt stylesheet="title.xsl"/></extract>
  <retrieve name="stored"/>
</dom>
"""
_TITLE = """\
<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"
            xmlns:zebra="http://indexdata.com/zebra-2.0">
  <template match="/*">
    <zebra:record>
      <zebra:index name="Title:w"><value-of select="*[@tag={tag}]/*[@code='a']"/></zebra:index>
    </zebra:record>
  </template>
</stylesheet>
"""
_FRONT = """\
<yazgfs>
  <server>
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <retrievalinfo>
      <retrieval syntax="{syntax}">
        <backend syntax="xml" name="stored">
          <marc inputformat="xml" inputcharset="utf-8" outputformat="marc" outputcharset="utf-8"/>
        </backend>
      </retrieval>
      <retrieval syntax="xml"><backend syntax="xml" name="stored"/></retrieval>
    </retrievalinfo>
  </server>
</yazgfs>
"""
SYNTAXES = {"marc21": "usmarc", "unimarc": "unimarc"}


@contextlib.contextmanager
def zebra(flavour: str, records: Path, folder: Path) -> Iterator[Server]:
    """Serve a file of UTF-8 ISO 2709 as the database `books`."""
    port = free_port()
    home = folder / f"zebra-{port}"
    home.mkdir()
    modules = glob.glob("/usr/lib/*/idzebra-2.0/modules")[0]
    files = {
        "zebra.cfg": _SETTINGS.format(tables="/usr/share/idzebra-2.0/tab", modules=modules),
        "filter.xml": _FILTER,
        "title.xsl": _TITLE.format(tag=TITLE_TAGS[flavour]),
        "front.xml": _FRONT.format(syntax=SYNTAXES[flavour]),
        "cql.properties": CQL_MAP,
    }
    for name, text in files.items():
        (home / name).write_text(text)
    leader = ["-l", "9=32"] if flavour == "unimarc" else []
    with (home / "records.xml").open("wb") as xml:
        subprocess.run(["yaz-marcdump", "-o", "marcxml", *leader, records], stdout=xml, check=False)
    subprocess.run(["zebraidx", "update", "records.xml"], cwd=home, check=True, capture_output=True)
    command = ["zebrasrv", "-f", "front.xml", "-v", "none,fatal", f"tcp:127.0.0.1:{port}"]
    with serving(command, port, home) as server:
        yield server
