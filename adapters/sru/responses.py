"""SRU responses, joined from bytes.

Records arrive already serialised, so a response is a list of byte strings and never a tree. Its
elements all have a prefix, so that a record inherits no default namespace from them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.catalog import ScanEntry, Source, TargetReport
from adapters.sru.protocol import (
    DIAGNOSTIC_SCHEMA,
    DIAGNOSTIC_URI,
    EXTENSION,
    FACETS,
    PRECISION_URI,
    V1_2,
    V2_0,
    ZEEREX,
    Version,
)
from crosswalks.errors import TarjomanError
from crosswalks.formats.safe_xml import attribute, escape

_LONGEST_MESSAGE = 1000


class Outcome(NamedTuple):
    """What a response says beside its records or terms."""

    diagnostics: Sequence[TarjomanError] = ()
    reports: Sequence[TargetReport] = ()
    remarks: Sequence[str] = ()


class RecordWriter:
    """Wraps records of one schema as `<record>` elements."""

    def __init__(self, version: Version, schema: str, as_string: bool) -> None:
        self._as_string = as_string
        packing = "string" if as_string else "xml"
        self._head = (
            f"<zs:record><zs:recordSchema>{escape(schema)}</zs:recordSchema>"
            f"<zs:{version.escaping}>{packing}</zs:{version.escaping}><zs:recordData>"
        ).encode()

    def record(
        self, data: bytes, position: int, sources: Sequence[Source] = (), work: str = ""
    ) -> tuple[bytes, bytes, bytes]:
        tail = f"</zs:recordData><zs:recordPosition>{position}</zs:recordPosition>"
        extra = "".join(map(_source, sources))
        if work:
            extra += f'<work xmlns="{EXTENSION}" key="{attribute(work)}"/>'
        if extra:
            tail += f"<zs:extraRecordData>{extra}</zs:extraRecordData>"
        if self._as_string:
            data = escape(data.decode()).encode()
        return self._head, data, (tail + "</zs:record>").encode()


def surrogate(
    version: Version,
    error: TarjomanError,
    position: int,
    sources: Sequence[Source] = (),
    as_string: bool = False,
) -> tuple[bytes, bytes, bytes]:
    """A diagnostic in a record's place. Its schema fixes the 1.x namespace, even under 2.0."""
    data = _diagnostic(V1_2, error).encode()
    return RecordWriter(version, DIAGNOSTIC_SCHEMA, as_string).record(data, position, sources)


def search_response(
    version: Version,
    outcome: Outcome,
    count: int = 0,
    records: Sequence[bytes] = (),
    next_position: int | None = None,
    precision: str = "unknown",
    result_id: str = "",
    facets: str = "",
) -> list[bytes]:
    head = (
        f'<zs:searchRetrieveResponse xmlns:zs="{version.response}">'
        f"<zs:version>{version.number}</zs:version><zs:numberOfRecords>{count}</zs:numberOfRecords>"
    )
    if result_id:
        head += f"<zs:resultSetId>{escape(result_id)}</zs:resultSetId>"
    tail = ""
    if records:
        head += "<zs:records>"
        tail += "</zs:records>"
    if next_position is not None:
        tail += f"<zs:nextRecordPosition>{next_position}</zs:nextRecordPosition>"
    stated = f"{PRECISION_URI}{precision}"
    if version is V2_0:
        tail += _outcome(version, outcome)
        tail += f"<zs:resultCountPrecision>{stated}</zs:resultCountPrecision>"
        if facets:
            tail += f"<zs:facetedResults>{facets}</zs:facetedResults>"
    else:  # 1.x has neither element, so they go in extraResponseData
        extra = f'<facetedResults xmlns="{FACETS}">{facets}</facetedResults>' if facets else ""
        if precision in ("minimum", "estimate"):
            extra += f'<resultCountPrecision xmlns="{EXTENSION}">{stated}</resultCountPrecision>'
        tail += _outcome(version, outcome, extra)
    return [head.encode(), *records, (tail + "</zs:searchRetrieveResponse>").encode()]


def scan_response(
    version: Version, outcome: Outcome, entries: Sequence[ScanEntry] = ()
) -> list[bytes]:
    number = "" if version is V2_0 else f"<zs:version>{version.number}</zs:version>"
    terms = f"<zs:terms>{''.join(map(_term, entries))}</zs:terms>" if entries else ""
    rest = _outcome(version, outcome)
    text = f'<zs:scanResponse xmlns:zs="{version.scan}">{number}{terms}{rest}</zs:scanResponse>'
    return [text.encode()]


def explain_response(
    version: Version, content: str | TarjomanError, as_string: bool = False
) -> list[bytes]:
    """Return an explain response. Its schema demands a record, so an error is a surrogate."""
    if isinstance(content, str):
        record = RecordWriter(version, ZEEREX, as_string).record(content.encode(), 1)
        rest = (  # SRUpy fails without the echoed request, though it is optional
            f"<zs:echoedExplainRequest><zs:version>{version.number}</zs:version>"
            "</zs:echoedExplainRequest>"
        )
    else:
        record = surrogate(version, content, 1)
        rest = _outcome(version, Outcome([content]))
    head = (
        f'<zs:explainResponse xmlns:zs="{version.response}">'
        f"<zs:version>{version.number}</zs:version>"
    )
    return [head.encode(), *record, f"{rest}</zs:explainResponse>".encode()]


def document(parts: list[bytes], envelope: str | None, stylesheet: str | None) -> bytes:
    head, tail = '<?xml version="1.0" encoding="UTF-8"?>\n', "\n"
    if envelope:
        head += f'<SOAP-ENV:Envelope xmlns:SOAP-ENV="{envelope}"><SOAP-ENV:Body>'
        tail = "</SOAP-ENV:Body></SOAP-ENV:Envelope>\n"
    elif stylesheet:
        head += f'<?xml-stylesheet type="text/xsl" href="{attribute(stylesheet)}"?>\n'
    return b"".join([head.encode(), *parts, tail.encode()])


def _outcome(version: Version, outcome: Outcome, extra: str = "") -> str:
    text = ""
    if outcome.diagnostics:
        listed = "".join([_diagnostic(version, error) for error in outcome.diagnostics])
        text = f"<zs:diagnostics>{listed}</zs:diagnostics>"
    for remark in outcome.remarks:
        extra += f'<remark xmlns="{EXTENSION}">{escape(remark)}</remark>'
    if outcome.reports:
        targets = "".join(map(_target, outcome.reports))
        extra = f'<targets xmlns="{EXTENSION}">{targets}</targets>{extra}'
    return f"{text}<zs:extraResponseData>{extra}</zs:extraResponseData>" if extra else text


def _diagnostic(version: Version, error: TarjomanError) -> str:
    return (
        f'<diag:diagnostic xmlns:diag="{version.diagnostic}">'
        f"<diag:uri>{DIAGNOSTIC_URI}{error.sru}</diag:uri>"
        f"<diag:details>{escape(error.detail[:_LONGEST_MESSAGE])}</diag:details>"
        f"<diag:message>{escape(str(error)[:_LONGEST_MESSAGE])}</diag:message></diag:diagnostic>"
    )


def _target(report: TargetReport) -> str:
    text = f'<target name="{attribute(report.name)}" status="{report.status}"'
    if report.hits is not None:
        text += f' hits="{report.hits}"'
    if report.ms is not None:
        text += f' ms="{report.ms}"'
    if not report.message:
        return text + "/>"
    # VuFind rejects a response that has a diagnostic's URI anywhere in it.
    message = report.message[:_LONGEST_MESSAGE].replace("info:srw/diagnostic", "diagnostic ")
    return f"{text}>{escape(message)}</target>"


def _source(source: Source) -> str:
    target, identifier = attribute(source.target), attribute(source.id)
    return f'<source xmlns="{EXTENSION}" target="{target}" id="{identifier}"/>'


def _term(entry: ScanEntry) -> str:
    text = f"<zs:term><zs:value>{escape(entry.term)}</zs:value>"
    if entry.hits is not None and entry.hits >= 0:
        text += f"<zs:numberOfRecords>{entry.hits}</zs:numberOfRecords>"
    if entry.display:
        text += f"<zs:displayTerm>{escape(entry.display)}</zs:displayTerm>"
    return text + "</zs:term>"
