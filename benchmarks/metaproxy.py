"""Metaproxy, configured for the same work as the gateway, with its log off."""

import contextlib
from pathlib import Path
from xml.sax.saxutils import quoteattr

from rig.processes import Server, serving
from rig.zebra import SYNTAXES

_CQL_MAP = """\
set.cql = info:srw/cql-context-set/1/cql-v1.2
set.dc = info:srw/cql-context-set/1/dc-v1.1
index.dc.title = 1=4
relation.eq = 2=3
structure.* = 4=2
position.any = 3=3
truncation.none = 5=100
"""
_CONFIG = """\
<metaproxy xmlns="http://indexdata.com/metaproxy" version="1.0">
  <start route="main"/>
  <routes>
    <route id="main">
      <filter type="frontend_net"><threads>8</threads><port>127.0.0.1:{port}</port></filter>
      {sru}
      <filter type="virt_db"><virtual><database>books</database>{targets}</virtual></filter>
      {multi}
      {shared}
      <filter type="z3950_client"><timeout>30</timeout></filter>
      <filter type="bounce"/>
    </route>
  </routes>
</metaproxy>
"""
_SRU = """\
<filter type="sru_z3950"><database name="books"/></filter>
<filter type="cql_rpn"><conversion file="cql.properties"/></filter>
<filter type="record_transform">
  <retrievalinfo xmlns="http://indexdata.com/yaz" version="1.0">
    <retrieval syntax="xml" name="marcxml">
      <backend syntax="{syntax}" name="F">
        <marc inputformat="marc" inputcharset="utf-8" outputformat="marcxml"/>{xslt}
      </backend>
    </retrieval>
  </retrievalinfo>
</filter>
"""


def metaproxy(
    protocol: str, flavour: str, targets: list[Server], stylesheet: Path | None, folder: Path
) -> contextlib.AbstractContextManager[Server]:
    """Only the filters that the case needs. SRU has no sessions, so it shares the targets'."""
    xslt = f"<xslt stylesheet={quoteattr(str(stylesheet))}/>" if stylesheet else ""

    def command(port: int) -> list[str]:
        config = _CONFIG.format(
            port=port,
            sru=_SRU.format(syntax=SYNTAXES[flavour], xslt=xslt) if protocol == "sru" else "",
            targets="".join(f"<target>127.0.0.1:{each.port}/books</target>" for each in targets),
            multi='<filter type="multi"/>' if len(targets) > 1 else "",
            shared='<filter type="session_shared"/>' if protocol == "sru" else "",
        )
        (folder / "cql.properties").write_text(_CQL_MAP)
        (folder / f"{port}.xml").write_text(config)
        return ["metaproxy", "-v", "none,fatal", "-c", f"{port}.xml"]

    return serving(command, folder)
