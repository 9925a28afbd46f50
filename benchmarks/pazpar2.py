"""Pazpar2, configured for the same work as the gateway, and a client of its web service.

It is set up to be cheap: TurboMARC, a stylesheet that reads only what is merged, ranked, counted or
shown, one request to each target, no threads and no log. A client keeps its session from one search
to the next. It ignores case and punctuation, as it does when shipped. Ignoring accents as well, as
the gateway does, costs it a fifth more, so that is on only where its ranking is judged.
"""

import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from pathlib import Path

import aiohttp
from lxml import etree

from benchmarks import load
from rig.processes import Server, serving
from rig.zebra import SYNTAXES

_MOST_WAITS = 1000
_FACETS = "author,subject,date,language,medium,xtargets"

# An element's attributes, then where it is in MARC 21 and in UNIMARC, as XPath over TurboMARC.
_ELEMENTS = {
    "id": ('brief="yes"', "m:c001", "m:c001"),
    "title": (
        'brief="yes" merge="longest" rank="6" mergekey="required"',
        "m:d245/m:sa",
        "m:d200/m:sa[1]",
    ),
    "subtitle": ('brief="yes" merge="longest" rank="3"', "m:d245/m:sb", "m:d200/m:se"),
    "creator": (
        'brief="yes" merge="longest" rank="2" mergekey="optional"',
        "m:d100/m:sa|m:d110/m:sa",
        "m:d700/m:sa|m:d710/m:sa",
    ),
    "author": (
        'termlist="yes" rank="1"',
        "m:d100/m:sa|m:d110/m:sa|m:d700/m:sa|m:d710/m:sa",
        "m:d700/m:sa|m:d701/m:sa|m:d702/m:sa|m:d710/m:sa|m:d712/m:sa",
    ),
    "subject": (
        'termlist="yes" rank="1"',
        "m:d600/m:sa|m:d610/m:sa|m:d650/m:sa|m:d651/m:sa",
        "m:d600/m:sa|m:d601/m:sa|m:d606/m:sa|m:d607/m:sa",
    ),
}
_CODES = {
    "date": (
        'brief="yes" type="year" merge="range" termlist="yes" mergekey="optional"',
        "substring(m:c008, 8, 4)",
        "substring(m:d100/m:sa, 10, 4)",
    ),
    "language": ('termlist="yes"', "substring(m:c008, 36, 3)", "m:d101/m:sa"),
    "medium": ('termlist="yes" mergekey="optional"', *["substring(m:l, 7, 2)"] * 2),
}
_CONFIG = """\
<pazpar2 xmlns="http://www.indexdata.com/pazpar2/1.0">
  <server>
    <listen host="127.0.0.1" port="{port}"/>
    <service>
      <timeout session="3600" z3950_operation="60" z3950_session="7200"/>
      <rank follow="1" lead="0.1"/>
      <icu_chain id="relevance" locale="en">{words}</icu_chain>
      <icu_chain id="mergekey" locale="en">{words}</icu_chain>
      <icu_chain id="facet" locale="en"><casemap rule="l"/></icu_chain>
      {metadata}
      <settings target="*">
        <set name="pz:cclmap:term" value="u=1016 s=al"/>
        <set name="pz:cclmap:ti" value="u=4 s=al"/>
        <set name="pz:elements" value="F"/>
        <set name="pz:nativesyntax" value="txml;utf-8"/>
        <set name="pz:maxrecs" value="{window}"/>
        <set name="pz:present_chunk" value="0"/>
        {targets}
      </settings>
    </service>
  </server>
</pazpar2>
"""
_ACCENTS = '<transform rule="NFD; [:Mark:] Remove"/>'
_WORDS = (
    '<tokenize rule="l"/><transform rule="[[:WhiteSpace:][:Punctuation:]] Remove"/>'
    '<casemap rule="l"/>'
)
_TARGET = """\
<set target="127.0.0.1:{port}/books" name="pz:name" value="{port}"/>
<set target="127.0.0.1:{port}/books" name="pz:requestsyntax" value="{syntax}"/>
<set target="127.0.0.1:{port}/books" name="pz:xslt" value="{flavour}.xsl"/>
"""
_STYLESHEET = """\
<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.indexdata.com/turbomarc" xmlns:pz="http://www.indexdata.com/pazpar2/1.0">
  <template match="/m:r"><pz:record>{elements}</pz:record></template>
</stylesheet>
"""

Command = Callable[..., Awaitable[etree._Element]]
"""Sends a command with its parameters, and gives the reply."""


def pazpar2(
    targets: Sequence[tuple[str, int]], window: int, folder: Path, *, fold_accents: bool = False
) -> contextlib.AbstractContextManager[Server]:
    """`targets` has each one's flavour and port. It fetches `window` records from each."""

    def command(port: int) -> list[str]:
        config = _CONFIG.format(
            port=port,
            words=_ACCENTS + _WORDS if fold_accents else _WORDS,
            window=window,
            metadata="".join(
                f'<metadata name="{name}" {row[0]}/>' for name, row in (_ELEMENTS | _CODES).items()
            ),
            targets="".join(
                _TARGET.format(port=at, syntax=SYNTAXES[flavour], flavour=flavour)
                for flavour, at in targets
            ),
        )
        for column, flavour in enumerate(("marc21", "unimarc"), 1):
            (folder / f"{flavour}.xsl").write_text(_stylesheet(column))
        (folder / f"{port}.xml").write_text(config)
        return ["pazpar2", "-v", "none,fatal", "-f", f"{port}.xml"]

    return serving(command, folder)


def _stylesheet(column: int) -> str:
    value = '<pz:metadata type="{}"><value-of select="{}"/></pz:metadata>'.format
    elements = [
        f'<for-each select="{row[column]}">{value(name, ".")}</for-each>'
        for name, row in _ELEMENTS.items()
    ]
    elements += [value(name, row[column]) for name, row in _CODES.items()]
    return _STYLESHEET.format(elements="".join(elements))


@contextlib.asynccontextmanager
async def session(port: int) -> AsyncIterator[Command]:
    async with aiohttp.ClientSession(f"http://127.0.0.1:{port}") as http:
        fixed: dict[str, str] = {}

        async def send(command: str, **parameters: str | int) -> etree._Element:
            parameters |= {"command": command, **fixed}
            async with http.get("/search.pz2", params=parameters, raise_for_status=True) as reply:
                return etree.fromstring(await reply.read())

        fixed["session"] = (await send("init")).findtext("session", "")
        yield send


async def search(send: Command, query: str, **parameters: str) -> list[int]:
    """Search in CCL, and wait for every target. Gives the number of records that each sent."""
    await send("search", query=query, **parameters)
    for _ in range(_MOST_WAITS):
        targets = (await send("bytarget", block=1)).findall("target")
        if not {"Client_Connecting", "Client_Working"} & {t.findtext("state") for t in targets}:
            return [int(each.findtext("records", "0")) for each in targets]
    raise RuntimeError(f"Pazpar2 never finished the search for {query}")


def first_page(window: int) -> load.Client:
    """Asks for what `load.sru` with facets does. It takes the queries of `ranked.queries`."""

    @contextlib.asynccontextmanager
    async def connect(port: int) -> AsyncIterator[load.Ask]:
        async with session(port) as send:

            async def ask(query: str) -> bool:
                sent = await search(send, query.replace("dc.title=", "ti="))
                page = await send("show", num=load.PAGE, sort="relevance")
                facets = await send("termlist", name=_FACETS, num=load.FACET_VALUES)
                return (
                    set(sent) == {window}
                    and len(page.findall("hit/md-title")) == load.PAGE
                    and facets.find("list[@name='author']/term") is not None
                )

            yield ask

    return connect
