"""Cache entries as data: a version byte, a checksum, a line of JSON, and a record's own bytes.

Decoding runs no code, and gives `None` for anything but a whole entry of this version.
"""

import json
import secrets
import zlib
from typing import Any, NamedTuple

from adapters.catalog import Hit, ResultSet, Source
from adapters.opac import storing
from adapters.opac.holdings import attach, attached
from crosswalks.record import Field, Note, Record

_VERSION = b"\x01"
_HEADER = len(_VERSION) + 4
_MALFORMED = (ValueError, TypeError, KeyError, RecursionError)


class Summary(NamedTuple):
    total: int
    exact: bool
    remarks: tuple[str, ...]
    mirror: str = ""


def encode_summary(result: ResultSet) -> bytes:
    """No two are equal, so records are never filed under another search's count."""
    values = {"count": result.count, "exact": result.exact, "remarks": list(result.remarks)}
    return _seal({**values, "mirror": result.mirror, "search": secrets.token_hex(8)})


def decode_summary(data: object) -> Summary | None:
    try:
        values, _ = _unseal(data)
        count = values["count"]
        if type(count) is not int or count < 0:
            return None
        remarks = tuple(map(str, values["remarks"]))
        return Summary(count, bool(values["exact"]), remarks, str(values.get("mirror", "")))
    except _MALFORMED:
        return None


def encode_hit(hit: Hit) -> bytes | None:
    """`None` for a surrogate: a failure is not shared."""
    if not isinstance(record := hit.content, Record):
        return None
    values: dict[str, Any] = {"flavour": record.flavour, "notes": record.notes, "from": hit.sources}
    if record.raw is None:
        values |= {"leader": record.leader, "fields": record.fields}
    if holdings := attached(record):  # older replicas pass over this key
        values["holdings"] = list(map(storing.to_json, holdings))
    return _seal(values, record.raw or b"")


def decode_hit(data: object) -> Hit | None:
    try:
        values, raw = _unseal(data)
        flavour = str(values["flavour"])
        notes = tuple(Note(kind, str(tag), str(detail)) for kind, tag, detail in values["notes"])
        sources = tuple(Source(str(target), str(id_)) for target, id_ in values["from"])
        if raw:
            record = Record.lazy(raw, flavour, notes)
        else:
            fields = [Field(str(tag), str(text)) for tag, text in values["fields"]]
            record = Record(str(values["leader"]), fields, flavour, notes)
        holdings = list(map(storing.from_json, values.get("holdings", ())))
        return Hit(attach(record, holdings), sources)
    except _MALFORMED:
        return None


def _seal(values: dict[str, Any], raw: bytes = b"") -> bytes:
    body = json.dumps(values, separators=(",", ":")).encode() + b"\n" + raw
    return _header(body) + body


def _unseal(data: object) -> tuple[Any, bytes]:
    if not isinstance(data, bytes) or data[:_HEADER] != _header(body := data[_HEADER:]):
        raise ValueError("not a whole entry of this version")
    line, _, raw = body.partition(b"\n")
    return json.loads(line), raw


def _header(body: bytes) -> bytes:
    return _VERSION + zlib.crc32(body).to_bytes(4, "big")
